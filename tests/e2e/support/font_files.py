"""Small font files, made for the tests."""

import struct
from pathlib import Path

import pytest

from drawing import noise
from harness import Picture

X11 = Path("/usr/share/fonts/X11/misc")
LETTER_A = bytes.fromhex("00E09C829CE000000F00000000000F00")


def installed(path, package):
    if not Path(path).exists():
        pytest.skip(f"needs the package {package}")
    return Path(path)


def rom_dump():
    """Noise, apart from the letter by which a dump is known."""
    image = bytearray(noise(256 * 1024))
    image[0x3B9D0 : 0x3B9D0 + len(LETTER_A)] = LETTER_A
    return bytes(image)


def letter_f(side):
    """It looks different if it is mirrored, turned or shifted."""
    bars = {1: side - 1, side // 2: side // 2}
    return Picture([[int(1 <= x < bars.get(y, 3) and y > 0) for x in range(side)] for y in range(side)])


def row_bytes(picture):
    """Two bytes a row, with the high bit leftmost."""
    return b"".join(int("".join(map(str, row)).ljust(16, "0"), 2).to_bytes(2, "big") for row in picture.rows)


def hzk(side, glyphs, count=87 * 94):
    size = 2 * side
    data = bytearray(count * size)
    for character, picture in glyphs.items():
        row, cell = character.encode("gb2312")
        offset = ((row - 0xA1) * 94 + cell - 0xA1) * size
        data[offset : offset + size] = row_bytes(picture)
    return bytes(data)


def bdf(registry, code, picture):
    side = picture.height
    box = f"{side} {side} 0 -2"
    lines = ["STARTFONT 2.1", "FONT test", f"SIZE {side} 72 72", f"FONTBOUNDINGBOX {box}"]
    lines += ["STARTPROPERTIES 5", f"PIXEL_SIZE {side}", f"FONT_ASCENT {side - 2}", "FONT_DESCENT 2"]
    lines += [f'CHARSET_REGISTRY "{registry}"', 'CHARSET_ENCODING "0"', "ENDPROPERTIES", "CHARS 1"]
    lines += ["STARTCHAR only", f"ENCODING {code}", "SWIDTH 1000 0", f"DWIDTH {side} 0", f"BBX {box}"]
    lines += ["BITMAP", *row_bytes(picture).hex(" ", 2).split(), "ENDCHAR", "ENDFONT", ""]
    return "\n".join(lines).encode()


def collection(*paths):
    """Joins TrueType fonts. The offsets of their tables count from the start of the whole file."""
    body, starts = bytearray(), []
    header_size = 12 + 4 * len(paths)
    for path in paths:
        font = bytearray(path.read_bytes())
        starts.append(header_size + len(body))
        for table in range(struct.unpack_from(">H", font, 4)[0]):
            (offset,) = struct.unpack_from(">I", font, 20 + 16 * table)
            struct.pack_into(">I", font, 20 + 16 * table, offset + starts[-1])
        body += font + bytes(-len(font) % 4)
    return b"ttcf" + struct.pack(f">{2 + len(paths)}I", 0x10000, len(paths), *starts) + body
