// Tells when a drawing has gone behind another layer.
import { byId } from "./dom.js";
import { parseFields, percentDecode, request } from "./gateway.js";
import { parseLayers } from "./layers.js";
import { word } from "./words.js";

/** @typedef {import("./gateway.js").Fields} Fields */
/** @typedef {{x: number, y: number, width: number, height: number}} Box */

/** @type {Fields} The one that the hint is about, as the header Jlx-Drawn gives it. */
let drawing = {};

/**
 * @param {Box} one
 * @param {Box} other
 * @returns {boolean}
 */
function overlap(one, other) {
  const isBeside = one.x >= other.x + other.width || other.x >= one.x + one.width;
  return !isBeside && one.y < other.y + other.height && other.y < one.y + one.height;
}

/**
 * @param {Box} layer
 * @returns {Box | undefined} The drawing's first pixel, or for aligned text the one that it is by.
 */
function startOf(layer) {
  if (!drawing.x) return undefined;
  const [left, y, align] = [drawing.x, drawing.y, drawing.align].map((n) => Math.max(+n, 0));
  const x = left + Math.floor(((layer.width - 1 - left) * align) / 2);
  return { x: layer.x + x, y: layer.y + y, width: 1, height: 1 };
}

/**
 * @param {import("./layers.js").Layer[]} layers
 * @returns {string} The hint, or "" if none is needed.
 */
function explain(layers) {
  const place = layers.findIndex((layer) => layer.name === percentDecode(drawing.layer ?? ""));
  if (place < 0) return "";
  const { name, flags } = layers[place];
  const isCovered = flags.includes("covered");
  if (!isCovered && flags.includes("waiting")) return word("waitsTurn", name);
  const area = isCovered ? layers[place] : startOf(layers[place]);
  const covers = layers
    .slice(0, place)
    .filter((layer) => area && !layer.flags.includes("waiting") && overlap(layer, area))
    .map((layer) => layer.name);
  if (covers.length === 0) return isCovered ? word("offScreen", name) : "";
  return word(isCovered ? "hiddenBy" : "startsBehind", name, covers.join(", "));
}

/**
 * Keeps the hint true, and forgets the drawing once it is in sight.
 * @param {Fields} fields The reply to LAYERS.
 * @returns {void}
 */
export function reviewHint(fields) {
  const hint = explain(parseLayers(fields));
  byId("hidden-hint").textContent = hint;
  if (!hint) drawing = {};
}

/**
 * @param {Fields} drawn Without `layer` if nothing was drawn.
 * @returns {Promise<void>}
 */
export async function hintIfHidden(drawn) {
  const answer = drawn.layer && (await request("commands", { method: "POST", body: "LAYERS" }));
  drawing = drawn;
  reviewHint(parseFields(answer ? answer.replies[0] : ""));
}
