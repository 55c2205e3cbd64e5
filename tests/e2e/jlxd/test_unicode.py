"""Marks, invisible characters, escape sequences, emoji and right-to-left text."""

import unicodedata

import pytest

from drawing import blank, drawn, paste, unifont
from font_files import installed
from harness import Picture

pytestmark = pytest.mark.needs("FREETYPE")
needs_utf8proc = pytest.mark.needs("UTF8PROC")
needs_fribidi = pytest.mark.needs("FRIBIDI")


def shows(client, text, expected, options=""):
    assert drawn(client, f"PRINT {options} hex=yes 0 0 {text.encode().hex()}") == paste(blank(), expected, 0, 0), text


def overlaid(characters):
    glyphs = [unifont(character).rows for character in characters]
    return Picture([[max(levels) for levels in zip(*rows)] for rows in zip(*glyphs)])


def test_escape_sequences_draw_nothing(client):
    for text in (
        "\x1b[32mOK\x1b[0m",
        "\x1b[1;38;2;0;255;0mO\x1b[?25l\x1b[2 qK\x1b(B\x1b[m",
        "\x1b]0;title\x07O\x1b7K\x1b",
        "\x1b]8;;http://example.org/\x1b\\OK\x1b]8;;\x1b\\",
        "O\x1bP1$r\x1b\\K\x1b[3",
    ):
        shows(client, text, unifont("OK"))
    shows(client, "\x1b好\x1b[好", unifont("好好"))


def test_invisible_characters_draw_nothing(client):
    codes = [0, 7, 8, 0xD, 0x7F, 0x85, 0x9B, 0xAD, 0x34F, 0x61C, *range(0x200B, 0x2010), *range(0x2028, 0x202F)]
    codes += [*range(0x2060, 0x2070), 0x3164, 0xFE0F, 0xFEFF, 0xFFF9, 0x1F3FD, 0xE0001, 0xE0041, 0xE0100]
    expected = drawn(client, "PRINT 0 0 1.5x")
    for mark in map(chr, codes):
        assert drawn(client, f"PRINT 0 0 {mark}1.5{mark}x") == expected, hex(ord(mark))
    spaced = drawn(client, "PRINT 0 0 a b c d")
    assert drawn(client, "PRINT 0 0 a\tb\xa0c\u202fd") == spaced


@needs_utf8proc
def test_invisible_characters_of_other_scripts_take_no_room(client):
    assert client.ok("MEASURE x\u115f\u17b4\u180b\u180e\uffa0\U0001bca0\U0001d173")["width"] == "8"


def test_a_glyph_can_stand_for_an_invisible_character(client):
    client.ok("GLYPH U+200B 5 " + "FF" * 10)
    assert drawn(client, "PRINT 0 0 \u200b").ink() == 5 * 16


@needs_utf8proc
def test_what_has_a_composed_form_is_composed(client):
    shows(client, unicodedata.normalize("NFD", "がパ한글ệỹйά"), unifont("がパ한글ệỹйά"))
    shows(client, "e\u0302\u0323", unifont("ệ"))
    assert drawn(client, "PRINT font=5x7 0 0 и\u0306") == drawn(client, "PRINT font=5x7 0 0 й")


def test_other_marks_are_placed(client):
    for cluster in ("ที่", "น้", "ปู", "q\u0301", "x\u0323", "ש\u05b8"):
        shows(client, cluster, overlaid(cluster))
        shows(client, cluster, overlaid(cluster), "width=8")
        assert client.ok(f"MEASURE {cluster}")["width"] == "8"
    for options in ("font=5x7", "font=6x12", "font=arial", "font=bold", "scale=2"):
        bare, marked = (drawn(client, f"PRINT {options} 0 0 {text}") for text in ("ax|", "ax\u0301|"))
        assert marked.ink() > bare.ink(), options
    shows(client, "\u0301a" + "\u0316" * 500, overlaid("a\u0316"))


@needs_utf8proc
def test_no_line_starts_with_a_mark(client):
    wrapped = drawn(client, "PRINT wrap=yes width=32 0 0 你好\u0301界")
    assert wrapped == drawn(client, "PRINT 0 0 你好\u0301", "PRINT 2 0 界")


def test_emoji_come_from_the_upper_planes(start):
    upper = installed("/usr/share/fonts/opentype/unifont/unifont_upper.otf", "fonts-unifont")
    with start(fonts={"upper": upper}).connect() as client:
        face = drawn(client, "PRINT font=upper 0 0 😀", "PRINT 0 24 ok")
        assert drawn(client, "PRINT 0 0 😀 ok") == face != drawn(client, "PRINT 0 0 😎 ok")


@needs_fribidi
def test_right_to_left_text_is_ordered_and_joined(client):
    salam = "\ufee1\ufefc\ufeb3"
    shows(client, "שלום سلام", unifont(salam + " םולש"))
    shows(client, "ab אב 12.5 גד!", unifont("ab דג 12.5 בא!"))
    shows(client, "א (ב) 3", unifont("3 (ב) א"))
    shows(client, "بب\u200cب", unifont("\ufe8f\ufe90\ufe91"))
    shows(client, "א \u202e12\u202c", unifont("12 א"))
    shows(client, "אש\u05b8", paste(unifont("שא"), overlaid("ש\u05b8"), 0, 0))


@needs_fribidi
def test_right_to_left_text_is_wrapped_and_cut_in_reading_order(client):
    shows(client, "אבג דהו", Picture(unifont("גבא").rows + unifont("והד").rows), "wrap=yes width=40")
    shows(client, "א!\nb!", Picture(unifont("!א").rows + unifont("b!").rows))
    shows(client, "אבגדהו", unifont("גבא"), "width=28")
    shows(client, "אבגדהו", unifont("…גבא"), "width=32 overflow=ellipsis")
    shows(client, "א 12345", unifont("…12 א"), "width=40")
    client.ok("CLEAR")
    client.send("MARQUEE speed=1 width=24 0 0 אבגדהו", "SNAPSHOT")
    assert client.read() == "OK" and Picture.from_reply(client.read()) == paste(blank(), unifont("גבא"), 0, 0)
