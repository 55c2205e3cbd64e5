// Small helpers for the document and the browser's storage.

/**
 * @param {string} id
 * @returns {any} The element, whose kind the caller knows.
 */
export function byId(id) {
  return document.getElementById(id);
}

/**
 * Outside text reaches the page only through textContent, as here.
 * @param {string} tag
 * @param {string} text
 * @param {string} [className]
 * @returns {HTMLElement}
 */
export function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/**
 * Tells how the last action went, beside the panel, where it is in view on any screen.
 * @param {string} text Empty if it went well.
 * @returns {void}
 */
export function showError(text) {
  byId("error").textContent = text;
}

/**
 * A browser may refuse storage altogether; the page then forgets on reloading.
 * @param {"localStorage" | "sessionStorage"} store
 * @param {string} key
 * @param {string} [value] Replaces the stored one.
 * @returns {string} The value, or "" if there is none.
 */
export function stored(store, key, value) {
  try {
    if (value !== undefined) window[store].setItem(`jlx-${key}`, value);
    return window[store].getItem(`jlx-${key}`) ?? "";
  } catch {
    return value ?? "";
  }
}
