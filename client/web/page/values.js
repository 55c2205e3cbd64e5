// The values of a template, to see and to set.
import { byId, element } from "./dom.js";
import { act, parseFields, percentDecode, request } from "./gateway.js";
import { templateLayer } from "./layers.js";
import { word } from "./words.js";

let shown = ""; // the layer and the names that the rows are for
let isAsking = false;
let changes = 0;

/**
 * @param {string} layer
 * @param {string} name
 * @param {string} text It goes as hex, so that it stays text. An empty one removes the value.
 * @returns {Promise<boolean>}
 */
function setValue(layer, name, text) {
  const bytes = new TextEncoder().encode(text);
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return act(hex ? `SET hex=yes layer=${layer} ${name} ${hex}` : `UNSET layer=${layer} ${name}`);
}

/**
 * @param {string} layer
 * @param {string} name
 * @returns {HTMLElement}
 */
function valueRow(layer, name) {
  const id = `named-${name}`;
  const field = Object.assign(document.createElement("input"), { id, placeholder: "--" });
  Object.assign(field, { autocomplete: "off", autocapitalize: "off", enterKeyHint: "send" });
  field.oninput = () => field.classList.add("edited");
  // What was typed and not sent must not pass for the value.
  field.onblur = () => field.classList.remove("edited");
  const row = element("form", "");
  row.append(Object.assign(element("label", name), { htmlFor: id }), field);
  row.onsubmit = async (event) => {
    event.preventDefault();
    const text = field.value;
    if ((await setValue(layer, name, text)) && field.value === text) field.className = "";
    changes++;
    refreshValues();
  };
  return row;
}

/**
 * @param {string} layer
 * @param {import("./gateway.js").Fields} fields The reply to VALUES.
 * @returns {void}
 */
function showValues(layer, fields) {
  const names = fields.names?.split(",").filter((name) => name !== "") ?? [];
  byId("template").hidden = names.length === 0;
  byId("values-title").textContent = word("values", layer);
  if (shown !== `${layer} ${names}`) {
    byId("values").replaceChildren(...names.map((name) => valueRow(layer, name)));
  }
  shown = `${layer} ${names}`;
  for (const name of names) {
    const field = byId(`named-${name}`);
    const value = percentDecode(fields[`value.${name}`] ?? "").replaceAll("\n", " ");
    field.readOnly = !document.body.classList.contains("writable");
    if (!field.classList.contains("edited") && field.value !== value) field.value = value;
  }
}

/** @returns {Promise<void>} */
export async function refreshValues() {
  const layer = templateLayer()?.name;
  if (!layer) return showValues("", {});
  if (isAsking) return;
  const changesBefore = changes;
  isAsking = true;
  const { replies } = await request(`values/${encodeURIComponent(layer)}`);
  isAsking = false;
  if (changes !== changesBefore || layer !== templateLayer()?.name) return refreshValues();
  showValues(layer, parseFields(replies[0]));
}
