// Paints frames as the glass would show them.
import { byId } from "./dom.js";

/** @typedef {import("./gateway.js").Fields} Fields */
/** @typedef {[number, number, number]} Colour */
/** @typedef {{paper: Colour, dots: Colour[]}} Palette A dot's colour for each level of ink. */

/** @type {Record<string, {lit: Colour, unlit: Colour, ink: Colour}>} */
const TINTS = {
  green: { lit: [183, 211, 107], unlit: [128, 142, 100], ink: [20, 34, 14] },
  white: { lit: [228, 236, 238], unlit: [142, 152, 148], ink: [18, 22, 34] },
  blue: { lit: [36, 82, 220], unlit: [22, 34, 92], ink: [232, 240, 255] },
};
/** @type {Record<string, Colour>} */
const GLOWS = { oledWhite: [244, 248, 255], oledBlue: [79, 210, 255], oledYellow: [255, 213, 46] };
/** @type {Colour} */
const OLED_BLACK = [4, 4, 6];
const REST_OF_PAGE = 370; // pixels of height: the header, the frame and the command box
const LOWEST_ROOM = 260;
const NARROW = matchMedia("(max-width: 820px)");
const NARROW_SHARE = 0.3; // of the height, as the panel then stays in view above all else
const BLANK = { width: "128", height: "64", depth: "1", data: "" };

/** @type {HTMLCanvasElement} */
const canvas = byId("glass");
/** @type {{frame: Fields, info: Fields, tint: string, glow: string}} */
const look = { frame: BLANK, info: {}, tint: "green", glow: "oledWhite" };
let isPaintDue = false;

/**
 * @param {Colour} from
 * @param {Colour} to
 * @param {number} share
 * @returns {Colour}
 */
function mix(from, to, share) {
  const [red, green, blue] = from.map((value, i) => Math.round(value + (to[i] - value) * share));
  return [red, green, blue];
}

/**
 * A frame is the composed picture; the controller applies these settings afterwards.
 * @param {number} darkness 0 to 1.
 * @returns {number}
 */
function afterController(darkness) {
  if (look.info.display === "test") return 1;
  if (look.info.display === "off" || look.info.display === "sleep") return 0;
  if (look.info.idle === "blank") return 0;
  return look.info.invert === "on" ? 1 - darkness : darkness;
}

/**
 * An OLED's ink is light, and its contrast is how bright that is.
 * @param {number} levels
 * @returns {Palette}
 */
function glowingColours(levels) {
  const contrast = look.info.idle === "dim" ? 0 : Number(look.info.contrast ?? 63);
  const brightest = 0.45 + (0.55 * contrast) / 63;
  const dots = Array.from({ length: levels }, (_, level) => {
    const share = brightest * afterController(level / (levels - 1));
    return mix(OLED_BLACK, GLOWS[look.glow], share);
  });
  return { paper: OLED_BLACK, dots };
}

/**
 * Low contrast fades the ink, and high contrast shows the blank dots.
 * @param {number} levels
 * @returns {Palette}
 */
function colours(levels) {
  const { lit, unlit, ink } = TINTS[look.tint];
  const light = look.info.backlight_idle === "yes" ? 0 : Number(look.info.backlight ?? 100);
  const paper = mix(unlit, lit, light / 100);
  const contrast = Number(look.info.contrast ?? 32);
  const darkest = Math.min(1, 0.35 + contrast / 38);
  const lightest = 0.05 + Math.max(0, contrast - 40) / 70;
  const dots = Array.from({ length: levels }, (_, level) => {
    const share = lightest + (darkest - lightest) * afterController(level / (levels - 1));
    return mix(paper, ink, share);
  });
  return { paper, dots };
}

/**
 * A screen in colour has no paper of its own, and is dark when it is off.
 * @param {number} levels
 * @param {string} fg RRGGBB
 * @param {string} bg
 * @returns {Palette}
 */
function trueColours(levels, fg, bg) {
  const isDark = ["off", "sleep"].includes(look.info.display) || look.info.idle === "blank";
  const [ink, paper] = [fg, bg].map((hex) => (isDark ? OLED_BLACK : bytesOf(hex)));
  const dots = Array.from({ length: levels }, (_, level) => {
    return mix(paper, ink, afterController(level / (levels - 1)));
  });
  return { paper: OLED_BLACK, dots };
}

/**
 * @param {string} hex
 * @returns {any} An array of numbers.
 */
function bytesOf(hex) {
  return (hex.match(/../g) ?? []).map((digits) => parseInt(digits, 16));
}

/**
 * Every dot gets the same whole number of device pixels, which is what keeps it crisp.
 * @param {number} width
 * @param {number} height
 * @returns {number}
 */
function fitCanvas(width, height) {
  const frameWidth = byId("bezel").offsetWidth - byId("pixels").offsetWidth;
  const room = Math.min(
    (byId("stage").clientWidth - frameWidth) / width,
    NARROW.matches
      ? (NARROW_SHARE * innerHeight) / height
      : Math.max(innerHeight - REST_OF_PAGE, LOWEST_ROOM, height) / height,
  );
  const pitch = Math.max(1, Math.floor(room * devicePixelRatio));
  canvas.width = width * pitch;
  canvas.height = height * pitch;
  // But a large panel is smoothed where whole pixels would not fit, or be too small on a phone.
  const isSmoothed = room * devicePixelRatio < (NARROW.matches ? 2 : 1);
  canvas.style.width = `${width * (isSmoothed ? room : pitch / devicePixelRatio)}px`;
  canvas.style.imageRendering = isSmoothed ? "auto" : "";
  return pitch;
}

/**
 * @param {Fields} frame
 * @param {Palette} palette For what has no colours of its own.
 * @returns {HTMLCanvasElement} With one pixel for each dot.
 */
function paintDots(frame, palette) {
  const [width, height, depth] = [frame.width, frame.height, frame.depth].map(Number);
  const bytes = bytesOf(frame.data);
  const rowsPerByte = 8 / depth;
  const areas = (frame.colours?.split(";") ?? []).map((area) => {
    const parts = area.split(",");
    return { box: parts.map(Number), dots: trueColours(1 << depth, parts[4], parts[5]).dots };
  });
  const image = new ImageData(width, height);
  image.data.fill(255);
  for (const { box, dots } of [{ box: [0, 0, width, height], dots: palette.dots }, ...areas]) {
    for (let y = box[1]; y < box[1] + box[3]; y++) {
      for (let x = box[0]; x < box[0] + box[2]; x++) {
        const byte = bytes[Math.floor(y / rowsPerByte) * width + x];
        const level = (byte >> ((y % rowsPerByte) * depth)) & ((1 << depth) - 1);
        image.data.set(dots[level], 4 * (y * width + x));
      }
    }
  }
  const small = Object.assign(document.createElement("canvas"), { width, height });
  small.getContext("2d")?.putImageData(image, 0, 0);
  return small;
}

/** @returns {void} */
function paint() {
  isPaintDue = false;
  const { frame } = look;
  const [width, height, levels] = [Number(frame.width), Number(frame.height), 1 << frame.depth];
  const pitch = fitCanvas(width, height);
  const isEmissive = look.info.emissive === "yes";
  const palette = frame.fg
    ? trueColours(levels, frame.fg, frame.bg)
    : (isEmissive ? glowingColours : colours)(levels);
  document.body.classList.toggle("emissive", isEmissive);
  byId("tints").hidden = Boolean(frame.fg);
  const context = canvas.getContext("2d");
  if (!context) return;
  const paper = `rgb(${palette.paper})`;
  byId("window").style.background = paper;
  context.imageSmoothingEnabled = false;
  context.drawImage(paintDots(frame, palette), 0, 0, canvas.width, canvas.height);

  // The gaps between dots are finer than a pixel of most screens, so they are drawn faint.
  const gap = Math.ceil(pitch / 12);
  context.fillStyle = paper;
  context.globalAlpha = pitch < 3 || frame.fg ? 0 : Math.min(1, pitch / 14 / gap);
  for (let x = 1; x <= width; x++) context.fillRect(x * pitch - gap, 0, gap, canvas.height);
  for (let y = 1; y <= height; y++) context.fillRect(0, y * pitch - gap, canvas.width, gap);
}

/**
 * @param {{frame?: Fields, info?: Fields, tint?: string, glow?: string}} change
 * @returns {void}
 */
export function showGlass(change) {
  Object.assign(look, change);
  if (!Object.hasOwn(TINTS, look.tint)) look.tint = "green";
  if (!Object.hasOwn(GLOWS, look.glow)) look.glow = "oledWhite";
  if (!isPaintDue) requestAnimationFrame(paint);
  isPaintDue = true;
}

/**
 * @param {{x: number, y: number, width: number, height: number} | null} box In the panel's pixels.
 * @returns {void}
 */
export function outline(box) {
  byId("outline").hidden = !box;
  if (!box) return;
  const across = 100 / Number(look.frame.width);
  const down = 100 / Number(look.frame.height);
  Object.assign(byId("outline").style, {
    left: `${box.x * across}%`,
    top: `${box.y * down}%`,
    width: `${box.width * across}%`,
    height: `${box.height * down}%`,
  });
}

addEventListener("resize", () => showGlass({}));
