// Turns an image file into commands. The browser decodes and shrinks it, so any format it knows
// works and a photograph fits in a line; jlxd does the dithering.
import { decodeNetpbm, netpbmHeader } from "./netpbm.js";

/** @typedef {{width: number, height: number}} Size */
/** @typedef {{dither: string, background: string, isEmissive: boolean}} Style */

const FILE_MAX_BYTES = 190000; // which a line holds in base64

/**
 * @param {Uint8Array} bytes
 * @returns {string}
 */
function base64(bytes) {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/**
 * @param {File} file
 * @returns {Promise<HTMLImageElement>}
 */
async function decode(file) {
  const image = new Image();
  image.src = URL.createObjectURL(file);
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  return image;
}

/**
 * A small image is not enlarged, so it stays exact.
 * @param {HTMLImageElement | HTMLCanvasElement} image
 * @param {Size} room
 * @returns {ImageData}
 */
function shrink(image, room) {
  const scale = Math.min(1, room.width / image.width, room.height / image.height);
  const [width, height] = [image.width, image.height].map((n) => Math.round(n * scale) || 1);
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.imageSmoothingQuality = "high";
  context.drawImage(image, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

/**
 * Transparency goes by IMAGE's rule. It is applied here, as a jlxd without libpng takes no alpha.
 * @param {ImageData} image
 * @param {Style} style
 * @returns {Uint8Array}
 */
function toPgm({ width, height, data }, { dither, background }) {
  const contrast = dither === "none" ? 128 : 64;
  const [onWhite, onBlack] = [255, 0].map((paper) => {
    const tones = new Uint8ClampedArray(width * height).map((_, i) => {
      const tone = (77 * data[4 * i] + 150 * data[4 * i + 1] + 29 * data[4 * i + 2] + 128) >> 8;
      return paper + ((tone - paper) * data[4 * i + 3]) / 255;
    });
    return { tones, seen: tones.filter((tone) => Math.abs(tone - paper) >= contrast).length };
  });
  const vanishes = 100 * onWhite.seen < onBlack.seen;
  const isOnBlack = background === "black" || (background === "auto" && vanishes);
  const { tones } = isOnBlack ? onBlack : onWhite;
  return new Uint8Array([...new TextEncoder().encode(`P5 ${width} ${height} 255\n`), ...tones]);
}

/**
 * A batch that leaves the picture alone in the middle of the layer. A PBM or PGM file that fits is
 * drawn as it is, in the corner.
 * @param {File} file
 * @param {Size} layer
 * @param {Style} style
 * @returns {Promise<string>} It rejects if the file is no image.
 */
export async function pictureCommands(file, layer, style) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const netpbm = netpbmHeader(bytes);
  const fits = netpbm && netpbm.width <= layer.width && netpbm.height <= layer.height;
  const verb = `IMAGE dither=${style.dither}`;
  if (fits && bytes.length <= FILE_MAX_BYTES) return `${verb} 0 0 ${base64(bytes)}`;
  const image = shrink(netpbm ? decodeNetpbm(bytes, style.isEmissive) : await decode(file), layer);
  const corner = `${(layer.width - image.width) >> 1} ${(layer.height - image.height) >> 1}`;
  return `BEGIN strict=yes\nCLEAR\n${verb} ${corner} ${base64(toPgm(image, style))}\nCOMMIT`;
}
