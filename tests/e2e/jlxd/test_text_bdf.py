"""BDF fonts as people write them, and the font in the program."""

import re
import subprocess
from pathlib import Path

import pytest

from drawing import blank, drawn, paste, unifont
from font_files import bdf, letter_f
from harness import BUILD, Daemon, Picture

FONTS = Path(__file__).parent / "fonts"
OVERHANG = (FONTS / "overhang.bdf").read_text()
LETTER_O = [".###.", *["#...#"] * 5, ".###."]


def picture(rows):
    return Picture([[int(pixel == "#") for pixel in row] for row in rows])


def at(rows, x, y, behind=None):
    return paste(behind or blank(), picture(rows), x, y)


def with_fonts(start, folder, files):
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return start(fonts={name: folder / name for name in files}).connect()


def test_ink_outside_a_cell_is_drawn(start, folder):
    moved = {"left": "BBX 5 7 -2 0", "right": "BBX 5 7 3 0", "low": "BBX 5 7 0 -3"}
    files = {"f": OVERHANG, **{name: OVERHANG.replace("BBX 5 7 0 0", box) for name, box in moved.items()}}
    with with_fonts(start, folder, files) as client:
        assert drawn(client, "PRINT font=f 0 0 O") == at(LETTER_O, 0, 0)
        assert drawn(client, "PRINT font=f 0 0 OÖ") == at([".#.#.", ".....", *LETTER_O], 6, 0, at(LETTER_O, 0, 2))
        assert drawn(client, "PRINT font=f size=20 0 0 OÖ") == drawn(client, "PRINT font=f scale=2 0 0 OÖ")
        for name, x, y in (("left", 0, 0), ("right", 3, 0), ("low", 0, 3)):
            assert drawn(client, f"PRINT font={name} 0 0 OO") == at(LETTER_O, x + 6, y, at(LETTER_O, x, y)), name
        assert drawn(client, "PRINT font=right align=right 0 0 O") == at(LETTER_O, 123, 0)


def test_files_with_no_charset_and_no_count(start):
    with start(fonts={"a": FONTS / "no-charset.bdf", "b": FONTS / "no-count.bdf"}).connect() as client:
        assert drawn(client, "PRINT font=a 0 0 °") == at(["###", "#.#", "###"], 0, 0)
        assert drawn(client, "PRINT font=b 0 0 A") == at(["########", "#......#", "#.####.#", "#......#", "########"], 0, 5)


def test_what_editors_leave_out_or_add(start, folder):
    head, first, second = OVERHANG.removesuffix("ENDFONT\n").split("STARTCHAR")
    files = {
        "count": OVERHANG.replace("CHARS 2", "CHARS 1"),
        "properties": OVERHANG.replace("STARTPROPERTIES 4", "STARTPROPERTIES 9").replace("ENDPROPERTIES\n", ""),
        "comment": "\nCOMMENT 字体\n" + OVERHANG.replace("BITMAP\n", "BITMAP\nCOMMENT x\n"),
        "bare": re.sub(r"(?m)^(SWIDTH|SIZE|FONT |ENDCHAR).*\n", "", OVERHANG),
        "spaces": "".join(f"\t{line} \r\n\r\n" for line in OVERHANG.splitlines()),
        "mac": OVERHANG.replace("\n", "\r"),
        "padded": OVERHANG.replace("\n88\n", "\n8800\n").replace("\n70\n", "\n7\n"),
        "order": "STARTCHAR".join([head, second, first.replace("88", "F8"), first]),
        "shared": OVERHANG.replace("DWIDTH 6 0\n", "").replace("CHARS 2", "DWIDTH 6 0"),
        "own": OVERHANG.replace("ISO10646", "FontSpecific"),
        "grey": OVERHANG.replace("75 75", "75 75 2").replace("\n88", "\nC4C0").replace("\n70", "\n3F00").replace("\n50", "\n3300"),
    }
    with with_fonts(start, folder, {"f": OVERHANG, **files}) as client:
        expected = drawn(client, "PRINT font=f 0 0 OÖO")
        for name in files:
            assert drawn(client, f"PRINT font={name} 0 0 OÖO") == expected, name


def test_a_font_in_a_one_byte_code_supplies_all_its_characters(start, folder):
    codes = {"Ő": ("ISO8859", "2", 0xD5), "Ж": ("KOI8", "R", 0xF6), "€": ("microsoft", "cp1252", 0x80)}
    files = {
        f"f{code}": OVERHANG.replace("ISO10646", registry).replace('"1"', f'"{variant}"').replace(" 79", f" {code}")
        for registry, variant, code in codes.values()
    }
    with with_fonts(start, folder, files) as client:
        for character, (_, _, code) in codes.items():
            assert drawn(client, f"PRINT font=f{code} 0 0 {character}") == at(LETTER_O, 0, 0)
        assert drawn(client, "PRINT font=f213 0 0 Õ") == drawn(client, "PRINT 0 0 Õ")


@pytest.mark.parametrize(
    "text, status, cause",
    [
        (OVERHANG.replace("50\n", "5O\n"), 1, "line 32: a row of a glyph must be hex"),
        (OVERHANG.replace("BBX 5 9", "BBX 500 9"), 1, "192"),
        (OVERHANG.split("STARTCHAR")[0], 1, "no glyph"),
        (OVERHANG.split("50\n")[0], 0, "cut short"),
    ],
    ids=["row", "huge", "empty", "cut"],
)
def test_a_damaged_file_says_what_is_wrong(folder, text, status, cause):
    (folder / "f.bdf").write_text(text)
    config = Daemon(folder, fonts={"f": folder / "f.bdf"}).config
    result = subprocess.run([BUILD / "jlxd", "-c", config, "--check"], capture_output=True, text=True)
    assert (result.returncode != 0) == status and cause in result.stderr, result.stderr


@pytest.mark.needs("BUILTIN_FONT")
def test_the_font_in_the_program_is_the_last_resort(start, folder):
    (folder / "f.bdf").write_bytes(bdf("ISO10646", ord("啊"), letter_f(16)))
    with start(fonts={"fallback": folder / "f.bdf"}).connect() as client:
        assert client.ok("INFO")["hanzi"] == "yes"
        assert drawn(client, "PRINT 0 0 啊") == paste(blank(), letter_f(16), 0, 0)
        for text in ("你好 Hello~!", "阿齄、¥€℃…ÿあЖ─"):
            assert drawn(client, f"PRINT 0 0 {text}") == paste(blank(), unifont(text), 0, 0)
        assert drawn(client, "PRINT 0 0 镕") == drawn(client, "RECT 1 1 14 14")


def test_info_and_check_say_when_there_are_no_hanzi(start):
    daemon = start(fonts={"fallback": "none"})
    with daemon.connect() as client:
        assert client.ok("INFO")["hanzi"] == "no"
    result = subprocess.run([BUILD / "jlxd", "-c", daemon.config, "--check"], capture_output=True, text=True)
    assert result.returncode == 0 and "boxes" in result.stderr
