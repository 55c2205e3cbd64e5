// Reads PBM and PGM files, which browsers do not.

const HEADER_MAX_BYTES = 4096;
const PIXELS_MAX = 4096 * 4096;
const GAP = "(?:\\s|#[^\\r\\n]*[\\r\\n])+";
const NUMBER = `${GAP}(\\d+)`;
const HEADER = new RegExp(`^P(?:[14]${NUMBER.repeat(2)}|[25]${NUMBER.repeat(3)})\\s`);

/**
 * @param {Uint8Array} bytes
 * @returns {string} One character for each byte.
 */
function asText(bytes) {
  return new TextDecoder("latin1").decode(bytes);
}

/**
 * @param {Uint8Array} bytes At least the start of a file.
 * @returns {{kind: string, width: number, height: number, top: number, size: number} | undefined}
 */
export function netpbmHeader(bytes) {
  const match = HEADER.exec(asText(bytes.subarray(0, HEADER_MAX_BYTES)));
  if (!match) return undefined;
  const [width, height, top = 1] = match.slice(1).filter(Boolean).map(Number);
  return { kind: match[0][1], width, height, top, size: match[0].length };
}

/**
 * @param {Uint8Array} bytes
 * @param {boolean} isInkLight A PBM holds ink, and a PGM tones.
 * @returns {HTMLCanvasElement} It throws if the file is damaged.
 */
export function decodeNetpbm(bytes, isInkLight) {
  const { kind, width, height, top, size } = netpbmHeader(bytes);
  if (width * height > PIXELS_MAX) throw new RangeError("too large");
  const body = bytes.subarray(size);
  const plain = kind > "2" ? "" : asText(body).replace(/#.*/g, "");
  const words = plain.match(kind === "1" ? /\S/g : /\S+/g) ?? [];
  const stride = Math.ceil(width / 8);
  // It is not a number past the end of the file.
  const sample = (/** @type {number} */ i) => {
    if (kind <= "2") return Number(words[i]);
    if (kind === "5") return top > 255 ? 256 * body[2 * i] + body[2 * i + 1] : body[i];
    const byte = body[Math.floor(i / width) * stride + ((i % width) >> 3)];
    return byte === undefined ? NaN : (byte >> (7 - ((i % width) % 8))) & 1;
  };
  const isNegative = "14".includes(kind) && !isInkLight;
  const image = new ImageData(width, height);
  for (let i = 0; i < width * height; i++) {
    const share = sample(i) / top;
    if (!(share >= 0 && share <= 1)) throw new RangeError("damaged");
    const tone = 255 * (isNegative ? 1 - share : share);
    image.data[4 * i] = image.data[4 * i + 1] = image.data[4 * i + 2] = tone;
    image.data[4 * i + 3] = 255;
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}
