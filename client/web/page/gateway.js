// Requests to jlx-web, and the forms of its answers.
import { showError, stored } from "./dom.js";
import { word } from "./words.js";

/** @typedef {Record<string, string>} Fields */

const PATIENCE_MS = 40000; // longer than jlx-web lets a post run

let token = stored("sessionStorage", "token");

/**
 * @param {string} value
 * @returns {void}
 */
export function setToken(value) {
  token = stored("sessionStorage", "token", value.trim());
}

/** @returns {boolean} */
export function hasToken() {
  return token !== "";
}

/** @returns {Record<string, string>} */
export function headers() {
  // fetch() would throw on other characters, and they cannot be the right token.
  return token ? { Authorization: `Bearer ${token.replace(/[^ -~]/g, "?")}` } : {};
}

/**
 * @param {string} route
 * @param {RequestInit} [options]
 * @returns {Promise<{replies: string[], headers: Headers}>} If jlx-web does not answer, the one
 *   reply says so.
 */
export async function request(route, options = {}) {
  try {
    const signal = AbortSignal.timeout?.(PATIENCE_MS);
    const response = await fetch(route, { headers: headers(), signal, ...options });
    const isText = response.headers.get("Content-Type")?.startsWith("text/plain");
    const text = isText ? await response.text() : `ERR HTTP ${response.status}`;
    return { replies: text.split("\n").filter((line) => line !== ""), headers: response.headers };
  } catch {
    return { replies: [word("notSent")], headers: new Headers() };
  }
}

/**
 * @param {string} reply
 * @returns {boolean}
 */
export function isError(reply) {
  return !/^(OK|#)/.test(reply);
}

/**
 * Posts what a control asks for, and shows the first refusal.
 * @param {string} body
 * @param {{route?: string, keepalive?: boolean}} [options] `keepalive` outlasts the page.
 * @returns {Promise<boolean>} Whether all of it was accepted.
 */
export async function act(body, { route = "commands", keepalive = false } = {}) {
  const { replies } = await request(route, { method: "POST", body, keepalive });
  showError(replies.find(isError) ?? "");
  return !replies.some(isError);
}

/** @returns {Promise<Blob>} A PNG file. It rejects with the reason if there is none. */
export async function fetchSnapshot() {
  const response = await fetch("snapshot.png?scale=4", { headers: headers() });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.blob();
}

/**
 * Unlike decodeURIComponent(), it does not throw on bytes that are not UTF-8.
 * @param {string} text
 * @returns {string}
 */
export function percentDecode(text) {
  return new URLSearchParams(`text=${text.replaceAll("+", "%2B")}`).get("text") ?? "";
}

/**
 * @param {string} text "key=value key=value"
 * @returns {Fields}
 */
export function parseFields(text) {
  return Object.fromEntries(text.split(" ").map((pair) => pair.split(/=(.*)/s, 2)));
}
