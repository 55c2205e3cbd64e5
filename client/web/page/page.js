// Ties the page together: events in, controls out.
import { byId, showError, stored } from "./dom.js";
import { follow } from "./events.js";
import { act, fetchSnapshot, hasToken, isError, percentDecode, setToken } from "./gateway.js";
import { showGlass } from "./glass.js";
import { hintIfHidden, reviewHint } from "./hidden.js";
import { showKeys } from "./keys.js";
import { findLayer, inSelectedLayer, showLayers } from "./layers.js";
import { pictureCommands } from "./picture.js";
import { showHealth } from "./status.js";
import { log, run } from "./terminal.js";
import { refreshValues } from "./values.js";
import { setLanguage, word } from "./words.js";

/** @typedef {import("./gateway.js").Fields} Fields */

const SLIDERS = ["contrast", "backlight"];
const DOWNLOAD_MS = 60000;

/** @type {Record<string, Fields>} */
const newest = { gateway: {}, info: {}, stats: {}, layers: {} };
/** @type {Set<string>} */
const slidersInUse = new Set();
let trouble = "connecting";

/** @returns {string} Why nothing can be shown, or "". */
function findOutage() {
  const cause = percentDecode(newest.gateway.cause ?? "");
  if (trouble || newest.gateway.daemon === "up") return trouble;
  if (cause.includes("ERR auth")) return "daemonRefuses";
  return cause.includes("upgrade it") ? "daemonOld" : "daemonDown";
}

/** @returns {void} */
function showSliders() {
  const { info } = newest;
  // The simulator takes a backlight for any module, but an OLED has none.
  const isOled = info.bus === "sim" && info.emissive === "yes" && info.colour !== "yes";
  for (const name of SLIDERS) {
    byId(name).parentElement.hidden = !(name in info) || (name === "backlight" && isOled);
    byId(name).disabled = findOutage() !== "";
    if (slidersInUse.has(name)) continue;
    byId(name).value = byId(`${name}-value`).textContent = info[name] ?? "";
  }
}

/** @returns {void} */
function showState() {
  const outage = findOutage();
  const isBlind = newest.gateway.may_read === "no";
  const state = outage || (newest.info.panel === "down" ? "panelDown" : isBlind ? "blind" : "live");
  const isReadOnly = newest.gateway.read_only === "yes";
  const cause = trouble ? "" : percentDecode(newest.gateway.cause ?? "");
  const isCalm = ["live", "connecting", "blind"].includes(state);
  if (isCalm && byId("outage").textContent) showError("");
  byId("outage").textContent = isCalm ? "" : word(state) + (cause && ` · ${cause}`);
  byId("state").dataset.state = state;
  byId("state").textContent = word(state);
  byId("read-only").hidden = !isReadOnly;
  byId("login").hidden = state !== "locked";
  byId("login-hint").textContent = word(hasToken() ? "tokenWrong" : "tokenNeeded");
  document.body.classList.toggle("stale", outage !== "");
  document.body.classList.toggle("locked", state === "locked");
  document.body.classList.toggle("writable", newest.gateway.read_only === "no");
  document.body.classList.toggle("blind", isBlind);
  byId("download").disabled = outage !== "" || isBlind;
  showKeys(newest.info, !isReadOnly);
  showSliders();
}

/**
 * @param {string} name
 * @param {Fields} fields
 * @returns {void}
 */
function onEvent(name, fields) {
  newest[name] = fields;
  trouble = "";
  if (name === "gateway" && fields.may_read === "no") onEvent("layers", {});
  if (name === "gateway" || name === "info") showState();
  if (name === "frame" || name === "info") showGlass({ [name]: fields });
  if (name === "info" || name === "stats") showHealth(newest.info, newest.stats);
  if (name === "layers") showLayers(fields);
  if (name === "layers") reviewHint(fields);
  if (name === "layers" || name === "stats") refreshValues();
}

/** @returns {void} */
function connect() {
  follow(onEvent, (cause) => {
    trouble = cause;
    showState();
  });
}

/**
 * One request at a time, and then the newest value, however fast the slider moves.
 * @param {string} name
 * @returns {Promise<void>}
 */
async function onSlide(name) {
  byId(`${name}-value`).textContent = byId(name).value;
  if (slidersInUse.has(name)) return;
  slidersInUse.add(name);
  let isAccepted = true;
  for (let sent; sent !== byId(name).value; ) {
    sent = byId(name).value;
    isAccepted = await act(`${name} ${sent}`);
  }
  slidersInUse.delete(name);
  if (!isAccepted) showSliders();
}

/**
 * @param {File | undefined} file
 * @returns {void}
 */
function drawFile(file) {
  if (!file || !newest.info.width || newest.gateway.read_only !== "no") return;
  const style = {
    dither: byId("dither").value,
    background: byId("background").value,
    isEmissive: newest.info.emissive === "yes",
  };
  inSelectedLayer(async (layer) => {
    const size = findLayer(layer) ?? { width: +newest.info.width, height: +newest.info.height };
    log(`IMAGE ${file.name.replace(/\s/g, " ")}`, "sent");
    const commands = await pictureCommands(file, size, style).catch(() => "");
    if (commands) return run(commands, layer, (replies) => [replies.find(isError) ?? "OK"]);
    log(word("notPicture"), "error");
    showError(`${file.name}: ${word("notPicture")}`);
    return layer;
  });
}

/**
 * @param {string} text An empty one removes the notice.
 * @returns {Promise<void>}
 */
async function sendNotice(text) {
  const isShown = (await act(text, { route: "notice" })) && text !== "";
  await hintIfHidden(isShown ? { layer: "notice" } : {});
}

/**
 * A plain link could not carry the token.
 * @returns {Promise<void>}
 */
async function downloadSnapshot() {
  try {
    const href = URL.createObjectURL(await fetchSnapshot());
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
    const download = `${byId("host").textContent || "jlxd"}-${time}.png`;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  } catch (error) {
    showError(/** @type {Error} */ (error).message);
  }
}

/**
 * @param {string} language
 * @returns {void}
 */
function showLanguage(language) {
  setLanguage(language);
  showState();
  showHealth(newest.info, newest.stats);
  showLayers(newest.layers);
  reviewHint(newest.layers);
  refreshValues();
}

/** @returns {void} */
function wireImages() {
  byId("file").onchange = () => {
    drawFile(byId("file").files[0]);
    byId("file").value = "";
    byId("file").blur();
  };
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    drawFile(event.dataTransfer.files[0]);
  };
}

/** @returns {void} */
function wireTints() {
  for (const [kind, first] of Object.entries({ tint: "green", glow: "oledWhite" })) {
    const chosen = stored("localStorage", kind) || first;
    for (const choice of byId("tints").querySelectorAll(`[name=${kind}]`)) {
      choice.checked = choice.value === chosen;
      choice.onchange = () => showGlass({ [kind]: stored("localStorage", kind, choice.value) });
    }
    showGlass({ [kind]: chosen });
  }
}

/** @returns {void} */
function wireToken() {
  // A fragment is never sent to a server, and here it does not stay in the address bar.
  const offered = /^#token=(.+)/.exec(location.hash);
  if (offered) {
    setToken(percentDecode(offered[1]));
    history.replaceState(null, "", location.pathname);
  }
  byId("login").onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    setToken(byId("token").value);
    byId("token").value = "";
    trouble = "connecting";
    showState();
    connect();
  };
}

/**
 * On a phone the panel stays at the top. The browser must scroll a field clear of it, and it must
 * follow when the keyboard pushes the page up.
 * @returns {void}
 */
function wirePinning() {
  const { style } = document.documentElement;
  const measure = () => {
    style.setProperty("--pinned-height", `${byId("display").offsetHeight}px`);
    const top = visualViewport?.scale === 1 ? visualViewport.offsetTop : 0;
    style.setProperty("--pinned-top", `${top}px`);
  };
  new ResizeObserver(measure).observe(byId("display"));
  visualViewport?.addEventListener("scroll", measure);
}

for (const name of SLIDERS) byId(name).oninput = () => onSlide(name);
byId("language").onclick = () => {
  const other = document.documentElement.lang === "en" ? "zh" : "en";
  showLanguage(stored("localStorage", "language", other));
};
byId("download").onclick = downloadSnapshot;
byId("remove-notice").onclick = () => sendNotice("");
byId("notice-form").onsubmit = (/** @type {SubmitEvent} */ event) => {
  event.preventDefault();
  sendNotice(byId("notice").value);
};
wireImages();
wirePinning();
wireTints();
wireToken();
showLanguage(stored("localStorage", "language") || navigator.language);
connect();
