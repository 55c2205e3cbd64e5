// The simulator's keys, pressed with buttons or from the keyboard.
import { byId, element } from "./dom.js";
import { act } from "./gateway.js";

/** @typedef {import("./gateway.js").Fields} Fields */

// A shorter press is one command, so that a slow network cannot make it repeat.
const HOLD_MS = 250;
const SYMBOLS = { back: "↩", left: "←", up: "↑", down: "↓", right: "→", enter: "OK" };
const LABELS = { ...SYMBOLS, dot: ".", minus: "−" };
const STANDARD = [...Object.keys(SYMBOLS), ..."1234567890", "dot", "minus"];
// jlxd names keys as a US keyboard has them. Each gives its first sign, and its second with Shift.
const SIGNS = {
  space: " ", grave: "`~", minus: "-_", equal: "=+", leftbrace: "[{", rightbrace: "]}",
  backslash: "\\|", semicolon: ";:", apostrophe: "'\"", comma: ",<", dot: ".>", slash: "/?",
  1: "1!", 2: "2@", 3: "3#", 4: "4$", 5: "5%", 6: "6^", 7: "7&", 8: "8*", 9: "9(", 0: "0)",
};
const KEYBOARD = new Map(
  Object.entries({
    ArrowUp: "up",
    ArrowDown: "down",
    ArrowLeft: "left",
    ArrowRight: "right",
    Enter: "enter",
    Escape: "back",
    Backspace: "back",
  }),
);

/** @type {Map<string, {timer: number, isHeld: boolean}>} */
const pressed = new Map();
/** @type {string[]} */
let names = [];
/** @type {Promise<unknown>} */
let lastPost = Promise.resolve();

/**
 * @param {string} lines They follow those that were sent before.
 * @returns {void}
 */
function sendKey(lines) {
  lastPost = lastPost.then(() => act(lines, { keepalive: true }));
}

/** @returns {void} */
function showPressed() {
  for (const button of byId("keys").children) {
    button.classList.toggle("pressed", pressed.has(button.value));
  }
}

/**
 * A fast typist presses the next key before the last is up, and the order must hold.
 * @returns {void}
 */
function releaseTaps() {
  for (const [name, { isHeld }] of pressed) if (!isHeld) release(name);
}

/**
 * A character that has no key goes as one that a field refuses visibly. To drop it would change
 * the value unseen.
 * @param {string} character
 * @returns {void}
 */
function typeCharacter(character) {
  const [name, signs] = Object.entries(SIGNS).find(([, both]) => both.includes(character)) ?? [];
  const line = `KEY ${name ?? (/^[a-z]$/i.test(character) ? character : "tab")}`;
  releaseTaps();
  sendKey(signs?.[1] === character ? `KEY leftshift down\n${line}\nKEY leftshift up` : line);
}

/**
 * @param {string} name
 * @returns {void}
 */
function press(name) {
  if (pressed.has(name)) return;
  releaseTaps();
  const key = { timer: 0, isHeld: false };
  key.timer = setTimeout(() => {
    key.isHeld = true;
    sendKey(`KEY ${name} down`);
  }, HOLD_MS);
  pressed.set(name, key);
  showPressed();
}

/**
 * @param {string} name
 * @returns {void}
 */
function release(name) {
  const key = pressed.get(name);
  if (!key) return;
  clearTimeout(key.timer);
  pressed.delete(name);
  showPressed();
  sendKey(key.isHeld ? `KEY ${name} up` : `KEY ${name}`);
}

/**
 * @param {string} name
 * @returns {HTMLElement}
 */
function keyButton(name) {
  const label = Object.hasOwn(LABELS, name) ? LABELS[name] : name;
  const button = Object.assign(element("button", label), { value: name, title: name });
  button.setAttribute("aria-label", name);
  button.onpointerdown = (event) => {
    if (event.button === 0) press(name);
  };
  // The focus goes to the panel, so that Enter then means the key "enter" and not this button.
  button.onmousedown = (event) => {
    event.preventDefault();
    byId("glass").focus({ preventScroll: true });
  };
  button.onpointerup = button.onpointerleave = () => release(name);
  // A touch that turns into scrolling is no press.
  button.onpointercancel = () => {
    if (pressed.get(name)?.isHeld) return release(name);
    clearTimeout(pressed.get(name)?.timer);
    pressed.delete(name);
    showPressed();
  };
  button.oncontextmenu = (event) => event.preventDefault();
  // With no pointer: the space bar, or a screen reader.
  button.onclick = (event) => {
    if (event.detail === 0) sendKey(`KEY ${name}`);
  };
  return button;
}

/**
 * @param {Fields} info
 * @param {boolean} mayPress
 * @returns {void}
 */
export function showKeys(info, mayPress) {
  const listed = info.keys?.split(",").filter((name) => name !== "") ?? [];
  const wanted = mayPress && info.bus === "sim" ? [...new Set([...STANDARD, ...listed])] : [];
  byId("keypad").hidden = wanted.length === 0;
  if (String(wanted) === String(names)) return;
  names = wanted;
  byId("keys").replaceChildren(...names.map(keyButton));
}

/** @type {Map<string, string>} By the key's place, as Shift may change its name before it is up. */
const namesDown = new Map();

addEventListener("keydown", (event) => {
  const isOnPanel = event.target === document.body || event.target === byId("glass");
  // Windows reports AltGr, which many layouts need for signs, as Ctrl and Alt.
  const isShortcut = event.metaKey || event.ctrlKey !== event.altKey;
  const name = KEYBOARD.get(event.key) ?? event.key;
  const isNamed = names.includes(name);
  const isCharacter = names.length > 0 && [...name].length === 1;
  if (!isOnPanel || isShortcut || !(isNamed || isCharacter)) return;
  event.preventDefault();
  if (!isNamed) return typeCharacter(name);
  namesDown.set(event.code, name);
  if (!event.repeat) press(name);
});
addEventListener("keyup", (event) => release(namesDown.get(event.code) ?? ""));
// After a click, the keyboard is for the panel, and must not press that button again.
addEventListener("click", (event) => {
  const control = /** @type {Element} */ (event.target).closest("button, [type=radio]");
  if (event.detail > 0 && control === document.activeElement) control.blur();
});
for (const leaving of ["blur", "pagehide"]) {
  addEventListener(leaving, () => [...pressed.keys()].forEach(release));
}
