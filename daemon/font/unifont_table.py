"""Prints unifont_table.inc, the font in the program, from the unifont.hex that is named."""

import sys

# Latin-1 has ¥ and £. The rest are common beside prices and readings, or are other spellings of
# GB2312's dot and dash.
EXTRAS = [*map(chr, range(0xA0, 0x100)), *"€℉−–•\u30fb\u2015"]


def wanted() -> set[str]:
    codes = [bytes([row, cell]) for row in range(0xA1, 0xF8) for cell in range(0xA1, 0xFF)]
    gb2312 = {code.decode("gb18030") for code in codes if "\ufffd" not in code.decode("gb2312", "replace")}
    return {*map(chr, range(0x20, 0x7F)), *gb2312, *EXTRAS}


def main(path: str) -> None:
    with open(path, encoding="ascii", errors="replace") as lines:
        font = {code: rows.strip() for code, _, rows in (line.partition(":") for line in lines)}
    codes = sorted(f"{ord(character):04X}" for character in wanted())
    missing = [code for code in codes if len(font.get(code, "")) not in (32, 64)]
    if missing:
        sys.exit(f"{path} is not a whole unifont.hex: it lacks U+{missing[0]} and {len(missing) - 1} more")
    print("/* Part of GNU Unifont, under the licence in unifont.LICENSE. Made by unifont_table.py. */")
    for name, size in (("narrow", 16), ("wide", 32)):
        print(f"static const struct {name}_glyph {name}_glyphs[] = {{")
        for code in codes:
            rows = bytes.fromhex(font[code])
            if len(rows) == size:
                print(f"{{0x{code},{{{','.join(map(str, rows))}}}}},")
        print("};")


if __name__ == "__main__":
    main(sys.argv[1])
