// The list of layers, and the selected one, where commands and pictures go.
import { byId, element } from "./dom.js";
import { outline } from "./glass.js";
import { word } from "./words.js";

/** @typedef {import("./gateway.js").Fields} Fields */
/**
 * @typedef {object} Layer
 * @property {string} name
 * @property {number} x
 * @property {number} y
 * @property {number} width
 * @property {number} height
 * @property {number} z
 * @property {string[]} flags
 * @property {boolean} hasTemplate
 */

/** @type {Layer[]} Empty without the right to read. */
let layers = [];
// Sends and clicks take effect in the order in which they were made, however slow the network is.
// This gives the layer that is selected after the last of them.
let selection = Promise.resolve("main");
let shownName = "main";
let clicks = 0;
let isLocked = false;

/**
 * @param {Fields} fields The reply to LAYERS.
 * @returns {Layer[]} The front one first.
 */
export function parseLayers(fields) {
  const listed = (/** @type {string} */ key) => fields[key]?.split(",") ?? [];
  return listed("layers").reverse().map((name) => {
    const parts = listed(`layer.${name}`);
    const [x, y, width, height, z] = parts.map(Number);
    const flags = parts[5] === "-" ? [] : parts[5].split("+");
    if (listed("hidden").includes(name)) flags.push("covered");
    return { name, x, y, width, height, z, flags, hasTemplate: listed("templates").includes(name) };
  });
}

/**
 * @param {string} name
 * @returns {Layer | undefined}
 */
export function findLayer(name) {
  return layers.find((layer) => layer.name === name);
}

/** @returns {Layer | undefined} The selected layer if it has a template, or the first that has. */
export function templateLayer() {
  return [findLayer(shownName), ...layers].find((layer) => layer?.hasTemplate);
}

/**
 * A layer stays selected when it has gone, so that what was meant for it cannot land in main.
 * @returns {void}
 */
function showSelection() {
  for (const button of byId("layers").querySelectorAll("button")) {
    button.setAttribute("aria-pressed", String(button.value === shownName));
    button.disabled = isLocked;
  }
  const isGone = layers.length > 0 && !findLayer(shownName);
  const place = word(isGone ? "inGoneLayer" : "inLayer", shownName);
  byId("target").textContent = isLocked ? `${place} · ${word("inBatch")}` : place;
  byId("target").className = isGone ? "error" : "";
}

/**
 * @param {(layer: string) => Promise<string>} work Gives the layer that it leaves selected.
 * @returns {void}
 */
export function inSelectedLayer(work) {
  const clicksBefore = clicks;
  selection = selection.then(async (layer) => {
    const name = await work(layer).catch(() => layer);
    if (clicks === clicksBefore) shownName = name;
    showSelection();
    return name;
  });
}

/**
 * @param {boolean} isInBatch A click would then change the layer of lines that are already typed.
 * @returns {void}
 */
export function lockSelection(isInBatch) {
  isLocked = isInBatch;
  showSelection();
}

/**
 * @param {Layer} layer
 * @returns {HTMLElement}
 */
function layerRow(layer) {
  const button = Object.assign(element("button", ""), { value: layer.name });
  button.append(
    element("b", layer.name),
    ...layer.flags.map((flag) => element("i", word(flag), flag === "stale" ? "error" : "")),
    element("small", `${layer.width}×${layer.height} @ ${layer.x},${layer.y} · z ${layer.z}`),
  );
  button.onclick = () => {
    clicks++;
    shownName = layer.name;
    selection = selection.then(() => layer.name);
    showSelection();
  };
  button.onpointerenter = button.onfocus = () => outline(layer);
  button.onpointerleave = button.onblur = () => outline(null);
  const row = element("li", "");
  row.append(button);
  return row;
}

/**
 * @param {Fields} fields The reply to LAYERS.
 * @returns {void}
 */
export function showLayers(fields) {
  layers = parseLayers(fields);
  outline(null);
  byId("layers").replaceChildren(...layers.map(layerRow));
  showSelection();
}
