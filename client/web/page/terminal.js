// The command box, with its history and its log.
import { byId, element, showError, stored } from "./dom.js";
import { isError, parseFields, percentDecode, request } from "./gateway.js";
import { hintIfHidden } from "./hidden.js";
import { inSelectedLayer, lockSelection } from "./layers.js";
import { word } from "./words.js";

const HISTORY_MAX = 100;
const REMEMBERED_MAX_CHARACTERS = 10000;
const LOG_MAX_LINES = 500;
const SHOWN_MAX_CHARACTERS = 600;
const BOX_MAX_ROWS = 8;

/** @type {HTMLTextAreaElement} */
const box = byId("command");
/** @type {string[]} */
const history = JSON.parse(stored("localStorage", "history") || "[]");
let recalled = history.length;
let draft = "";
/** @type {string[]} The lines of a batch that has not ended. */
let held = [];

/**
 * @param {string} text
 * @param {"sent" | "ok" | "note" | "error"} kind
 * @returns {void}
 */
export function log(text, kind) {
  const lines = byId("log");
  const isLong = text.length > SHOWN_MAX_CHARACTERS;
  lines.append(element("div", isLong ? `${text.slice(0, SHOWN_MAX_CHARACTERS)}…` : text, kind));
  if (lines.childElementCount > LOG_MAX_LINES) lines.firstElementChild.remove();
  lines.scrollTop = lines.scrollHeight;
}

/**
 * Runs commands, and logs their replies.
 * @param {string} body
 * @param {string} layer The one that they start in.
 * @param {(replies: string[]) => string[]} [shorten]
 * @returns {Promise<string>} The layer that is selected after them.
 */
export async function run(body, layer, shorten = (replies) => replies) {
  const route = `commands?layer=${encodeURIComponent(layer)}`;
  const { replies, headers } = await request(route, { method: "POST", body });
  for (const reply of shorten(replies)) {
    log(reply, isError(reply) ? "error" : reply.startsWith("#") ? "note" : "ok");
  }
  showError(replies.find(isError) ?? "");
  await hintIfHidden(parseFields(headers.get("Jlx-Drawn") ?? ""));
  return percentDecode(parseFields(headers.get("Jlx-Selected") ?? "").layer ?? "") || layer;
}

/**
 * Each post is a connection of its own, whose end would abort a batch. So the lines from a BEGIN
 * wait here for their COMMIT or ABORT.
 * @param {string} text
 * @returns {void}
 */
function send(text) {
  const lines = [...held, ...text.split("\n")];
  let start = -1;
  lines.forEach((line, i) => {
    if (start < 0 && /^\s*BEGIN(\s|$)/i.test(line)) start = i;
    if (/^\s*(COMMIT|ABORT)\s*$/i.test(line)) start = -1;
  });
  held = start < 0 ? [] : lines.splice(start);
  const body = lines.join("\n");
  const notes = [];
  if (/^\s*LAYER\s.*\bowned=(yes|on|true|1)\b/im.test(body)) notes.push("ownedGoes");
  if (/^\s*(ENCODING|QUIET)\s/i.test(lines.at(-1) ?? "")) notes.push("settingGoes");
  if (held.length > 0) notes.push("held");
  inSelectedLayer(async (layer) => {
    text.split("\n").forEach((line) => log(line, "sent"));
    const selected = body ? await run(body, layer) : layer;
    notes.forEach((note) => log(word(note), "note"));
    return selected;
  });
  lockSelection(held.length > 0);
}

/**
 * @param {string} text
 * @returns {void}
 */
function fillBox(text) {
  if (box.value !== text) box.value = text;
  box.rows = Math.min(BOX_MAX_ROWS, text.split("\n").length);
}

/**
 * @param {number} step -1 for older, 1 for newer.
 * @returns {void}
 */
function recall(step) {
  if (recalled === history.length) draft = box.value;
  recalled = Math.max(0, Math.min(history.length, recalled + step));
  fillBox(history[recalled] ?? draft);
}

/**
 * @param {string} text
 * @returns {void}
 */
function remember(text) {
  const holdsToken = /^\s*auth\s/im.test(text);
  if (text !== history.at(-1) && text.length <= REMEMBERED_MAX_CHARACTERS && !holdsToken) {
    history.push(text);
    history.splice(0, history.length - HISTORY_MAX);
    stored("localStorage", "history", JSON.stringify(history));
  }
  recalled = history.length;
}

/**
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function onKey(event) {
  // An input method uses these keys to choose hanzi. Safari shows that only in keyCode.
  if (event.isComposing || event.keyCode === 229 || event.shiftKey) return;
  const isOnFirstLine = !box.value.slice(0, box.selectionStart).includes("\n");
  const isOnLastLine = !box.value.slice(box.selectionEnd).includes("\n");
  if (event.key === "Enter") byId("prompt").requestSubmit();
  else if (event.key === "ArrowUp" && isOnFirstLine) recall(-1);
  else if (event.key === "ArrowDown" && isOnLastLine) recall(1);
  else return;
  event.preventDefault();
}

box.onkeydown = onKey;
box.oninput = () => fillBox(box.value);
byId("older").onclick = () => {
  recall(-1);
  box.focus();
};
byId("prompt").onsubmit = (/** @type {SubmitEvent} */ event) => {
  event.preventDefault();
  if (box.value.trim() === "") return;
  remember(box.value);
  send(box.value);
  fillBox("");
};
