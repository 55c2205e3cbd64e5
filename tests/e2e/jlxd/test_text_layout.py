"""Where text goes, and what becomes of text that does not fit."""

import pytest

from drawing import blank, drawn, paste, refused, solid
from harness import Picture

needs_fonts = pytest.mark.needs("FREETYPE")
BLACK = "RECT fill=yes 0 0 128 64"


def hexed(text):
    return text.encode().hex()


def measured(client, arguments):
    return tuple(map(int, client.ok(f"MEASURE {arguments}").values()))


@needs_fonts
def test_a_cut_number_never_reads_as_another(client):
    for options, text, shown in [
        ("width=32 align=right", "-12.5", "-12…"),
        ("width=32", "12345", "123…"),
        ("width=32 align=center", "123456", "123…"),
        ("width=24", "12.5", "12…"),
        ("width=32", "100.5", "100…"),
        ("width=16 align=right", "-.5", "-…"),
        ("width=24 align=right", "-$12", "-$…"),
        ("width=32 align=right", "− 125", "− 1…"),
        ("width=16", "47%", "4…"),
        ("width=24", "1.5e-3", "1.…"),
        ("width=40", "1 200 000", "1 20…"),
        ("width=16", "12:30", "1…"),
        ("width=32", "12\u200b34\u200b5", "123…"),
        ("width=32", "１２３", "１…"),
        ("width=32", "三百五十", "三…"),
        ("width=16", "12万", "1…"),
        ("width=28", "No 8", "No…"),
        ("width=8", "12", "…"),
        ("width=64 scale=2", "12345", "123…"),
        ("width=24 font=5x7", "12345", "123…"),
    ]:
        expected = drawn(client, BLACK, f"PRINT {options} overflow=clip 0 8 {shown}")
        assert drawn(client, BLACK, f"PRINT {options} 0 8 {text}") == expected, text
    assert drawn(client, "CLOCK width=24 0 0 %Y") == drawn(client, "PRINT 0 0 20…")


@needs_fonts
def test_other_text_is_clipped(client):
    for options, text in [
        ("width=28", "Closed"),
        ("width=32", "12 apples"),
        ("width=32", "Paid 125"),
        ("width=24 align=right", "Sum 125"),
        ("width=24", "125, or so"),
        ("width=24", "125   "),
        ("width=24", "统一"),
        ("width=17 font=5x7", "125"),
    ]:
        assert drawn(client, f"PRINT {options} 0 0 {text}") == drawn(
            client, f"PRINT {options} overflow=clip 0 0 {text}"
        ), text
    clipped = drawn(client, "PRINT width=32 align=right overflow=clip 0 0 -12.5")
    assert clipped == drawn(client, "PRINT 0 0 12.5")


@needs_fonts
def test_the_edges_of_the_layer_cut_no_number_unmarked(client):
    expected = drawn(client, BLACK, "PRINT width=28 0 100 12…")
    assert drawn(client, BLACK, "PRINT 0 100 12345") == expected
    assert drawn(client, BLACK, "PRINT width=99 0 100 12345") == expected
    assert drawn(client, "PRINT width=40 align=right 0 100 125") == drawn(client, "PRINT align=right 0 0 125")
    assert drawn(client, "PRINT wrap=yes width=32 6 0 123456") == drawn(client, "PRINT 6 0 123…")
    assert drawn(client, "PRINT wrap=yes width=32 4 0 123456") == drawn(client, "PRINT 4 0 1234", "PRINT 6 0 56")


@needs_fonts
def test_an_ellipsis_keeps_whole_characters(client):
    for width, text, shown in [
        (32, "Closed", "Clo…"),
        (39, "欢迎光临", "欢…"),
        (40, "欢迎光临", "欢迎…"),
        (32, "Open", "Open"),
        (32, "Open  ", "Open"),
        (16, "q\u0301q\u0301q", "q\u0301…"),
    ]:
        picture = drawn(client, f"PRINT width={width} overflow=ellipsis 0 0 {text}")
        assert picture == drawn(client, f"PRINT 0 0 {shown}"), text
    wrapped = drawn(client, "PRINT wrap=yes width=48 overflow=ellipsis 4 0 自助售货机欢迎光临")
    assert wrapped == drawn(client, "PRINT 4 0 自助售", "PRINT 6 0 货机…")
    refused(client, "PRINT overflow=hide 0 0 x", "syntax", "clip|ellipsis")


def test_the_st7920s_own_characters_mark_a_cut_too(start):
    with start(panel={"model": "st7920-12864"}).connect() as client:
        for width, col, shown in ((32, 0, "12…"), (40, 0, "12…"), (40, 8, "123…")):
            picture = drawn(client, f"PRINT font=cgrom width={width} 0 {col} 1234567")
            assert picture == drawn(client, f"PRINT font=cgrom 0 {col} {shown}")
        assert drawn(client, "PRINT font=cgrom dx=-16 dy=-16 2 0 你好") == drawn(client, "PRINT font=cgrom 0 0 好")
        for option in ("dx=4", "dy=8", "spacing=2"):
            refused(client, f"PRINT font=cgrom {option} 0 0 x", "range", "steps")


def test_measure(client):
    assert client.ask("MEASURE 温度 23.5") == "OK width=72 height=16 lines=1"
    for arguments, expected in [
        ("wrap=yes width=48 自助售货机", (48, 32, 2)),
        ("wrap=yes width=48 spacing=-3 自助售货机", (48, 29, 2)),
        ("wrap=yes " + "好" * 800, (128, 1600, 100)),
        ("好" * 100, (1600, 16, 1)),
        ("width=20 12345", (40, 16, 1)),
        ("font=5x7 scale=3 ab", (36, 24, 1)),
        ("hex=yes spacing=5 " + hexed("a\nbcd\n"), (24, 37, 2)),
        ("\x1b[1ma\u200b", (8, 16, 1)),
        ("", (0, 16, 1)),
    ]:
        assert measured(client, arguments) == expected, arguments
    assert measured(client, "width=44 overflow=ellipsis font=5x7 Closed today")[0] == 42
    assert client.snapshot() == blank()
    client.ok("LAYER narrow 0 0 32 16", "BEGIN", "GLYPH U+E000 3 " + "FF" * 6)
    assert measured(client, "wrap=yes 自助\ue000") == (32, 32, 2)
    client.ok("ABORT")
    refused(client, "MEASURE " + "x" * 2049, "limit", "2048")
    refused(client, "MEASURE font=none x", "range", "6x12")


def test_text_covers_what_was_measured(client):
    for options in ("font=arial", "font=6x12 wrap=yes", "scale=2 wrap=yes spacing=-2 font=5x7"):
        text = "Hi there, 欢迎!"
        width, height, _ = measured(client, f"{options} {text}")
        plain, inverse = (drawn(client, f"PRINT {options} invert={i} 0 0 {text}") for i in ("no", "yes"))
        covered = Picture([[a | b for a, b in zip(*rows)] for rows in zip(plain.rows, inverse.rows)])
        assert covered == paste(blank(), solid(width, height), 0, 0), options


def test_offsets(client):
    whole = drawn(client, "PRINT 0 0 你好ab")
    assert drawn(client, "PRINT dx=5 dy=27 0 0 你好ab") == paste(blank(), whole, 5, 27)
    assert drawn(client, "PRINT dx=-9 dy=-13 1 2 你好ab") == paste(blank(), whole.crop(7, 5, 99, 20), 0, 0)
    assert drawn(client, "PRINT dx=-4 align=right 0 0 你好ab") == paste(blank(), whole, 76, 0)
    assert drawn(client, BLACK, "PRINT dx=8 width=20 0 2 a") == drawn(client, BLACK, "PRINT width=20 0 10 a")
    assert drawn(client, "PRINT dx=-1584 0 0 " + "x" * 198 + "你好ab") == whole
    assert drawn(client, "PRINT dy=-1600 hex=yes 0 0 " + hexed("x\n" * 100 + "你好ab")) == whole
    for away in ("dx=500", "dx=-500", "dy=500", "dy=-500", "dx=500 wrap=yes", "dx=-500 width=9"):
        assert drawn(client, BLACK, f"PRINT {away} 0 0 你好 12") == solid(128, 64)
    refused(client, "CLOCK dy=-99 0 0 %H", "range", "inside the layer")
    moved = drawn(client, "MARQUEE speed=1 dx=-8 dy=-5 width=40 0 0 你好ab")
    assert moved == paste(blank(), whole.crop(0, 5, 32, 11), 0, 0)


def test_spacing(client):
    apart = drawn(client, "PRINT 0 0 你好", "PRINT dy=19 0 0 gy")
    assert drawn(client, "PRINT wrap=yes width=32 spacing=3 0 0 你好gy") == apart
    first, second = drawn(client, "PRINT 0 0 你好"), drawn(client, "PRINT 1 0 gy")
    both = Picture([[a | b for a, b in zip(*rows)] for rows in zip(first.rows, second.rows)])
    assert drawn(client, "PRINT wrap=yes width=32 spacing=-8 0 0 你好gy") == both


def test_a_marquee_can_keep_its_position(client):
    client.ok("GLYPH U+E000 32 " + "FF" * 64, "SUBSCRIBE frames")
    client.send("MARQUEE speed=1000 width=32 0 0 \ue000" + " " * 2000)
    seen = set()
    while seen != {"start", "moved on"}:
        if (line := client.read()).startswith("EVENT"):
            seen |= {"start"} if Picture.from_reply(line).ink() else {"moved on"} if seen else set()
    client.send("MARQUEE keep=yes speed=1 width=32 0 0 \ue000" + " " * 2001, "SNAPSHOT")
    client.send("MARQUEE speed=1 width=32 0 0 \ue000" + " " * 2002, "SNAPSHOT")
    snapshots = (line for line in iter(client.read, "") if line.startswith("OK width"))
    assert [Picture.from_reply(next(snapshots)).ink() > 0 for _ in range(2)] == [False, True]
