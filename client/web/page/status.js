// The list of health, and what names the panel.
import { byId, element } from "./dom.js";
import { percentDecode } from "./gateway.js";
import { word } from "./words.js";

/** @typedef {import("./gateway.js").Fields} Fields */

/**
 * @param {number} seconds
 * @returns {string}
 */
function duration(seconds) {
  const days = Math.floor(seconds / 86400);
  const clock = new Date(seconds * 1000).toISOString().slice(11, 19);
  return days > 0 ? `${days} ${word("days")} ${clock}` : clock;
}

/**
 * @param {Fields} info
 * @param {Fields} stats
 * @returns {void}
 */
export function showHealth(info, stats) {
  const host = percentDecode(info.host ?? "");
  byId("host").textContent = host;
  document.title = host ? `${host} · jlxd` : "jlxd";
  if (!info.model || !stats.commands) return;
  const count = (/** @type {string} */ key) => Number(stats[key]).toLocaleString("en");
  const isDown = info.panel !== "ok";
  const activity = info.idle && info.idle !== "no" ? info.idle : info.panel;
  /** @type {[string, string, boolean?][]} */
  const rows = [
    ["panel", word(isDown ? info.panel : info.display === "on" ? activity : info.display), isDown],
    ["rom", word(info.rom)],
    ["uptime", duration(Number(stats.uptime_s))],
    ["clients", count("clients")],
    ["commands", count("commands")],
    ["flushes", count("flushes")],
    ["busBytes", count("bus_bytes")],
    ["busErrors", count("bus_errors"), stats.bus_errors !== "0"],
    ["version", info.version],
  ];
  byId("health").replaceChildren(
    ...rows.flatMap(([label, value, isBad]) => [
      element("dt", word(label)),
      element("dd", value, isBad ? "error" : ""),
    ]),
  );
  const parts = [info.model, `${info.width}×${info.height}`];
  if (info.depth === "2" && info.colour !== "yes") parts.push(word("greys"));
  parts.push(info.bus === "sim" ? word("simulated") : info.bus);
  byId("caption").textContent = parts.join(" · ");
}
