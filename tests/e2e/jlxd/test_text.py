"""Fonts, encodings and the text options."""

from pathlib import Path

import pytest

from drawing import blank, drawn, noise, paste, refused, solid, unifont
from harness import Picture, wait_until

FIXED = Path("/usr/share/fonts/X11/misc/10x20.pcf.gz")
ROM = noise(256 * 1024)
needs_fonts = pytest.mark.needs("FREETYPE")


@pytest.fixture
def rom_client(start, folder):
    (folder / "rom").write_bytes(ROM)
    with start(rom={"bus": "file", "file": folder / "rom"}).connect() as client:
        yield client


def in_rom(address, width, height=16):
    return Picture.from_bytes(ROM[address:], width, height)


def alone(picture, x=0, y=0):
    return paste(blank(), picture, x, y)


@needs_fonts
def test_the_default_font_is_unifont_exactly(client):
    for text in ("自助售货机 Ag|_~", "镕喆℃±é·—Ωあ한"):
        assert drawn(client, f"PRINT 0 0 {text}") == alone(unifont(text))


def test_all_eight_sets_of_a_rom_dump(rom_client):
    assert rom_client.ok("INFO")["rom"] == "yes"
    c = ord("Q") - 32
    for line, glyph in [
        ("PRINT 0 0 啊", in_rom(0x69C0, 16)),
        ("PRINT 0 0 ·", in_rom(3 * 32, 16)),
        ("PRINT 0 0 ・", in_rom(3 * 32, 16)),
        ("TEXT 0 0 ABA1", in_rom(0x3B7D0 + 95 * 16, 8)),
        ("PRINT 0 0 Q", in_rom(0x3B7C0 + 16 * c, 8)),
        ("PRINT font=bold 0 0 Q", in_rom(0x3CF80 + 16 * c, 8)),
        ("PRINT font=5x7 0 0 Q", in_rom(0x3BFC0 + 8 * c, 6, 8)),
        ("PRINT font=7x8 0 0 Q", in_rom(0x66C0 + 8 * c, 8, 8)),
        ("PRINT font=arial 0 0 Q", in_rom(0x3C2C0 + 34 * c + 2, 16)),
        ("PRINT font=times 0 0 Q", in_rom(0x3D580 + 34 * c + 2, 16)),
    ]:
        assert drawn(rom_client, line) == alone(glyph), line


@needs_fonts
def test_glyph_comes_before_the_rom_and_the_rom_before_host_fonts(rom_client):
    rom_client.ok("GLYPH U+4F60 4 " + "FF" * 8)
    expected = paste(paste(alone(solid(4, 16)), in_rom(0x69C0, 16), 4, 0), unifont("镕"), 20, 0)
    assert drawn(rom_client, "PRINT 0 0 你啊镕") == expected


def test_with_no_font_at_all_text_is_boxes(start):
    daemon = start(fonts={"fallback": "none"})
    with daemon.connect() as client:
        picture = drawn(client, "PRINT 0 0 a 你")
        assert picture == drawn(client, "RECT 1 1 6 14", "RECT 17 1 14 14")
    assert "fonts-unifont" in daemon.log


@needs_fonts
def test_every_named_font_works_without_a_rom(client):
    for font, width, height in (("5x7", 6, 8), ("7x8", 8, 8), ("bold", 8, 16)):
        assert drawn(client, f"PRINT font={font} invert=yes 0 0   ") == alone(solid(2 * width, height))
    for font in ("5x7", "7x8", "bold", "arial", "times"):
        assert len({repr(drawn(client, f"PRINT font={font} 0 0 {c}")) for c in "EF0O8 "}) == 6
    narrow, wide = (drawn(client, f"PRINT font=arial invert=yes 0 0 {c}") for c in "iW")
    assert sum(narrow.rows[0]) < sum(wide.rows[0])


@needs_fonts
@pytest.mark.skipif(not FIXED.exists(), reason="needs xfonts-base")
def test_a_font_from_the_configuration_falls_back_for_hanzi(start):
    with start(fonts={"Big": FIXED}).connect() as client:
        assert drawn(client, "PRINT font=big invert=yes 0 0  ") == alone(solid(10, 20))
        assert drawn(client, "PRINT font=BIG 0 0 你") == alone(unifont("你"))


def test_the_encoding_is_never_guessed(rom_client):
    client, gbk = rom_client, "系统状态".encode("gb2312")
    expected = drawn(client, "PRINT 0 0 系统状态")
    assert drawn(client, b"PRINT 0 0 " + gbk) != expected
    assert drawn(client, "TEXT 0 0 " + gbk.hex()) == expected
    rare = drawn(client, "PRINT 0 0 镕㐀")
    for name in ("gbk", "GB2312", "gb18030"):
        assert drawn(client, f"ENCODING {name}", b"PRINT 0 0 " + gbk) == expected
    assert drawn(client, b"PRINT 0 0 " + "镕㐀".encode("gb18030")) == rare
    refused(client, b"PRINT 0 0 \xff", "encoding", "ENCODING utf-8")


def test_an_accent_joins_its_letter(rom_client):
    assert drawn(rom_client, "PRINT 0 0 u\u0308\u0300 e\u0301") == drawn(rom_client, "PRINT 0 0 ǜ é")


def test_a_text_of_more_glyphs_than_a_turn_makes(rom_client):
    text = "".join(map(chr, range(0x4E00, 0x5600)))
    whole = drawn(rom_client, f"PRINT align=right 0 0 {text}")
    assert whole == drawn(rom_client, f"PRINT align=right 0 0 {text[-16:]}")
    refused(rom_client, f"MARQUEE scale=2 0 0 {text}", "limit")


def test_text_options(rom_client):
    client, glyph = rom_client, in_rom(0x69C0, 16)
    inverse = Picture([[1 - level for level in row] for row in glyph.rows])
    double = Picture([[row[x // 2] for x in range(32)] for row in glyph.rows for _ in "12"])
    black = "RECT fill=yes 0 0 128 64"
    assert drawn(client, "PRINT dy=5 1 3 啊") == alone(glyph, 3, 13)
    assert drawn(client, "PRINT invert=yes 0 0 啊") == alone(inverse)
    assert drawn(client, "PRINT scale=2 0 0 啊") == alone(double)
    assert drawn(client, "PRINT align=right 0 9 啊") == alone(glyph, 112)
    assert drawn(client, "PRINT 7 120 啊") == alone(glyph, 120, 56)
    assert drawn(client, "PRINT width=9 0 0 啊啊") == alone(glyph.crop(0, 0, 9, 16))
    assert drawn(client, black, "PRINT 0 8 啊") == paste(solid(128, 64), glyph, 8, 0)
    field = paste(blank(40, 16), glyph, 12, 0)
    assert drawn(client, black, "PRINT width=40 align=center 0 8 啊") == paste(solid(128, 64), field, 8, 0)
    lines = drawn(client, "PRINT 0 0 欢迎光", "PRINT 2 0 临，请进")
    assert drawn(client, "PRINT wrap=yes width=64 0 0 欢迎光临，请进") == lines


def test_glyph_definitions(client):
    bits = noise(20)
    client.ok(f"GLYPH u+e000 10 {bits.hex()}", "GLYPH format=rows U+1F600 8 " + "80" * 16)
    expected = paste(alone(Picture.from_bytes(bits, 10, 16)), solid(1, 16), 10, 0)
    assert drawn(client, "PRINT 0 0 \ue000😀") == expected
    refused(client, "GLYPH U+E000 10 FF", "syntax", "20 bytes")
    refused(client, "GLYPH E000 1 FFFF", "syntax", "U+E000")
    refused(client, "GLYPH U+D800 1 FFFF", "range")
    client.ok(*(f"GLYPH U+{0xE001 + n:X} 1 FFFF" for n in range(1022)))
    refused(client, "GLYPH U+F000 1 FFFF", "limit", "1024")
    client.ok("GLYPH U+E000 1 FFFF")


def test_a_marquee_moves_until_it_is_replaced(rom_client):
    client = rom_client
    still = drawn(client, "PRINT align=right width=64 0 0 欢迎光临")
    assert drawn(client, "MARQUEE speed=1000 align=right width=64 0 0 欢迎光临") == still
    client.ok("MARQUEE speed=1000 width=63 0 0 欢迎光临")
    first = client.glass()
    wait_until(lambda: client.glass() != first)
    client.ok("PRINT width=64 0 0 欢迎光临")
    # By the time that a slower one has moved twice, it would have moved too.
    client.ok("MARQUEE speed=100 width=63 4 0 欢迎光临")
    for _ in range(2):
        before = client.glass().crop(0, 32, 128, 16)
        wait_until(lambda: client.glass().crop(0, 32, 128, 16) != before)
        assert client.glass().crop(0, 0, 128, 32) == still.crop(0, 0, 128, 32)


def test_a_clock_shows_local_time_and_ticks(start, folder):
    (folder / "rom").write_bytes(ROM)
    with start(env={"TZ": "CST-8"}, rom={"bus": "file", "file": folder / "rom"}).connect() as client:
        assert drawn(client, "CLOCK 0 0 %z 时 100%%") == drawn(client, "PRINT 0 0 +0800 时 100%")
        client.ok("CLOCK 0 0 %T", "SUBSCRIBE frames")
        assert client.read() != client.read()


def test_a_clock_format_can_only_format_a_time(client):
    for wrong in ("%999999999Y", "%1$s", "%", "%E", "%n%q"):
        refused(client, f"CLOCK 0 0 {wrong}", "syntax", "%")
    refused(client, "CLOCK 0 0 " + "%c" * 100, "limit")
    refused(client, "CLOCK 0 0", "syntax", "format")
