"""size=, LABEL, inks, and numbers at the screen's edge."""

import itertools

import pytest

from drawing import blank, drawn, paste, refused, solid, unifont
from font_files import bdf, installed, letter_f
from harness import Picture

DEJAVU = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
MICRO_HEI = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"
needs_fonts = pytest.mark.needs("FREETYPE")


@pytest.fixture
def sans(client):
    installed(MICRO_HEI, "fonts-wqy-microhei")
    installed("/usr/share/fonts/X11/misc/wenquanyi_9pt.pcf", "xfonts-wqy")
    return client


def measured(client, arguments):
    reply = client.ok(f"MEASURE {arguments}")
    return int(reply["width"]), int(reply["height"])


def ink_box(picture):
    rows = [y for y, row in enumerate(picture.rows) if any(row)]
    columns = [x for x, column in enumerate(zip(*picture.rows)) if any(column)]
    return columns[0], rows[0], columns[-1] + 1 - columns[0], rows[-1] + 1 - rows[0]


def lines(*texts):
    return "\n".join(texts).encode().hex()


def test_a_line_is_as_high_as_its_size_in_every_font(client):
    for font, size in itertools.product(("8x16", "sans", "bold", "5x7", "6x12"), (8, 11, 12, 15, 16, 17, 33, 160)):
        assert measured(client, f"font={font} size={size} Éǵ温度😀℃")[1] == size, (font, size)
    assert measured(client, f"size=20 hex=yes {lines('a', 'b')}")[1] == 40
    refused(client, "PRINT size=161 0 0 a", "range", "size")
    refused(client, "PRINT size=0 0 0 a", "range", "size")
    refused(client, "PRINT size=40 spacing=-21 0 0 a", "range", "spacing")


@needs_fonts
def test_small_sizes_are_the_bitmap_fonts(sans):
    for size, font, text in ((16, "8x16", "温度 23℃"), (12, "6x12", "温度 23℃"), (8, "5x7", "Ag 23℃")):
        assert drawn(sans, f"PRINT size={size} 0 0 {text}") == drawn(sans, f"PRINT font={font} 0 0 {text}")
    assert drawn(sans, "PRINT size=14 0 0 温a") == drawn(sans, "PRINT font=6x12 dy=1 0 0 温a")
    assert drawn(sans, "PRINT font=5x7 size=24 0 0 Ag") == drawn(sans, "PRINT font=5x7 scale=3 0 0 Ag")


@needs_fonts
def test_large_sizes_are_outlines_with_steady_digits(sans):
    assert drawn(sans, "PRINT size=48 0 0 8温") != drawn(sans, "PRINT scale=3 0 0 8温")
    for size in (17, 29, 64):
        assert len({measured(sans, f"size={size} {digit}") for digit in range(10)}) == 1
    # Micro Hei draws ℃ empty, and has no Thai.
    for character, least in (("温", 48), ("8", 38), ("℃", 38), ("℉", 38), ("ก", 24)):
        assert least <= ink_box(drawn(sans, f"PRINT size=64 0 0 {character}"))[3] <= 60, character
    sans.ok("GLYPH U+E000 2 FFFFFFFF")
    assert drawn(sans, "PRINT size=36 0 0 \ue000").ink() == 4 * 32
    sans.ok("GLYPH U+E000 1 FFFF")
    assert drawn(sans, "PRINT size=36 0 0 \ue000").ink() == 2 * 32


@needs_fonts
def test_sans_can_be_another_file_and_hanzi_keep_its_size(start):
    with start(fonts={"sans": installed(DEJAVU, "fonts-dejavu-core")}).connect() as named, start().connect() as found:
        installed(MICRO_HEI, "fonts-wqy-microhei")
        assert drawn(named, "PRINT size=40 0 0 Rg") != drawn(found, "PRINT size=40 0 0 Rg")
        assert drawn(named, "PRINT size=40 0 0 温") == drawn(found, "PRINT size=40 0 0 温")


def test_with_no_outline_font_bitmaps_are_enlarged(start, folder):
    (folder / "f.bdf").write_bytes(bdf("ISO10646", ord("啊"), letter_f(16)))
    with start(fonts={"8x16": folder / "f.bdf", "fallback": "none"}).connect() as client:
        tripled = drawn(client, "PRINT scale=3 0 0 啊")
        assert drawn(client, "PRINT size=48 0 0 啊") == drawn(client, "LABEL fit=yes 0 0 128 55 啊") == tripled
        assert drawn(client, "PRINT font=sans size=48 0 0 啊") == tripled
        assert ink_box(drawn(client, "PRINT size=24 0 0 啊")) == (1, 1, 22, 23)


@needs_fonts
def test_edges_are_smooth_where_there_are_greys(start):
    installed(MICRO_HEI, "fonts-wqy-microhei")
    with start(panel={"model": "jlx256160", "grey": "yes"}).connect() as client:
        black = drawn(client, "PRINT size=40 0 0 8温").crop(0, 0, 56, 40)
        assert {level for row in black.rows for level in row} == {0, 1, 2, 3}
        white = drawn(client, "RECT fill=yes 0 0 56 40", "PRINT ink=white size=40 0 0 8温").crop(0, 0, 56, 40)
        assert white.rows == [[3 - level for level in row] for row in black.rows]
        assert drawn(client, "PRINT invert=yes size=40 0 0 8温").crop(0, 0, 56, 40) == white
        header = drawn(client, "RECT fill=yes ink=light 0 0 64 16", "PRINT transparent=yes 0 0 温")
        assert {level for row in header.crop(0, 0, 16, 16).rows for level in row} == {1, 3}


@pytest.mark.parametrize("verb", ["PRINT {} dy=3 0 5 Ag", "TEXT {} dy=3 0 5 4167", "LABEL {} 5 3 40 20 Ag"])
def test_transparent_text_changes_only_its_ink(client, verb):
    bar = "RECT fill=yes 0 0 12 64"
    text, behind = drawn(client, verb.format("")), drawn(client, bar)
    for options, ink in [("transparent=yes", "black"), ("ink=white", "white"), ("ink=xor", "xor"),
                         ("transparent=yes invert=yes", "white"), ("transparent=yes ink=dark", "dark")]:
        inked = drawn(client, bar, f"RECT fill=yes ink={ink} 0 0 128 64")
        rows = [[new if on else old for on, new, old in zip(*row)] for row in zip(text.rows, inked.rows, behind.rows)]
        assert drawn(client, bar, verb.format(options)) == Picture(rows), options


def test_a_label_blanks_its_box_and_nothing_else(client):
    black = "RECT fill=yes 0 0 128 64"
    for (align, x), (valign, y) in zip((("left", 3), ("center", 25), ("right", 47)), (("top", 5), ("middle", 12), ("bottom", 19))):
        expected = drawn(client, black, "RECT fill=yes ink=white 3 5 60 30", f"PRINT dy={y} 0 {x} Ag")
        assert drawn(client, black, f"LABEL align={align} valign={valign} 3 5 60 30 Ag") == expected
    assert drawn(client, "LABEL invert=yes 3 5 60 30 ") == paste(blank(), solid(60, 30), 3, 5)
    for box in ("0 0 0 16", "0 0 129 16", "100 0 64 16", "0 56 16 16", "128 0 1 16", "size=40 0 0 64 30", "0 0 64 7"):
        refused(client, f"LABEL {box} Ag", "range")


@needs_fonts
def test_what_does_not_fit_a_label_is_marked(sans):
    assert drawn(sans, "LABEL 0 0 32 16 Closed") == paste(blank(), unifont("Clo…"), 0, 0)
    # The third line would be nearly whole.
    assert drawn(sans, "LABEL wrap=yes 0 0 40 47 one two six") == drawn(sans, f"PRINT hex=yes 0 0 {lines('one', 'two…')}")
    assert drawn(sans, "LABEL fit=yes 0 0 30 40 12345678") == drawn(sans, "PRINT font=5x7 0 0 1234…")
    # Hanzi go no smaller than can be read.
    assert drawn(sans, "LABEL fit=yes 0 0 42 20 请扫码付款") == drawn(sans, "PRINT font=6x12 0 0 请扫码…")
    refused(sans, "LABEL fit=yes 0 0 128 8 请扫码", "range", "higher")


@needs_fonts
@pytest.mark.parametrize("text", ["-1,234.50", "23.5℃", "Wi-Fi", "3万5千", "100元", "1 234,50", "138 0013 8000"])
def test_fit_takes_the_largest_size_that_keeps_a_word_whole(sans, text):
    for width, height in ((128, 64), (90, 64), (128, 21)):
        sizes = [*range(height, 16, -1), 16, 12, 8]
        size = next(size for size in sizes if measured(sans, f"size={size} {text}")[0] <= width)
        assert drawn(sans, f"LABEL fit=yes 0 0 {width} {height} {text}") == drawn(sans, f"PRINT size={size} 0 0 {text}")


@needs_fonts
def test_fit_wraps_if_that_helps(sans):
    assert drawn(sans, "LABEL fit=yes 0 0 80 64 Sold out") == drawn(sans, f"PRINT size=32 hex=yes 0 0 {lines('Sold', 'out')}")
    assert drawn(sans, "LABEL fit=yes size=16 0 0 128 64 Sold out") == drawn(sans, "PRINT 0 0 Sold out")
    assert ink_box(drawn(sans, "LABEL fit=yes wrap=no 0 0 80 64 Sold out"))[3] < 24


def test_a_long_text_is_shown_in_parts_or_scrolls(client):
    text = "one two six 10.20.30.40"
    for part, shown in enumerate([("one", "two"), ("six", "10.20."), ("30.40",), ("",)], 1):
        assert client.ok("CLEAR", f"LABEL wrap=yes part={part} 0 0 48 40 {text}") == {"parts": "3"}
        assert client.snapshot() == drawn(client, f"PRINT hex=yes 0 0 {lines(*shown, '')}")
    assert drawn(client, "LABEL scroll=yes 0 0 48 40 one") == drawn(client, "PRINT 0 0 one")
    split = drawn(client, f"PRINT hex=yes 0 0 {lines('10.20.', '30.40')}")
    assert drawn(client, "LABEL fit=yes scroll=yes 0 0 48 40 10.20.30.40") == split
    # It rests at its start for longer than the test can take.
    scrolled = drawn(client, "RECT fill=yes 0 0 48 40", f"LABEL scroll=yes pause=600 valign=middle 0 0 48 40 {text}")
    assert scrolled == drawn(client, f"PRINT dy=12 width=48 overflow=clip 0 0 {text}")


def test_text_with_no_hex_points_to_print(client):
    refused(client, "TEXT 0 0 hello", "syntax", "PRINT")
    refused(client, "TEXT 0 0 abc", "syntax", "PRINT")


@pytest.mark.parametrize(
    "line",
    [
        "PRINT 0 0 $1200.00",
        "PRINT 0 0 $1200.00 each",
        "PRINT width=56 0 0 -12.5",
        "PRINT align=right 0 0 $1200",
        "PRINT align=center 0 0 1200",
        "PRINT overflow=ellipsis 0 0 12345",
        "PRINT wrap=yes 0 0 a 1200",
        "PRINT wrap=yes 2 0 1234567890",
        "PRINT size=24 0 0 1200",
        "TEXT 0 0 3132333435",
        "LOG 12345",
        "CLOCK 0 0 12345",
    ],
)
def test_the_screens_edge_cuts_a_number_as_a_layers_edge_does(client, line):
    def shown(size):
        client.ok(f"LAYER price 96 32 {size}", line)
        picture = client.snapshot()
        client.ok("DROP price")
        return picture

    assert shown("64 32" if line.startswith("LOG") else "64 64") == shown("32 32")


def test_the_screens_bottom_edge_and_labels(client):
    client.ok("LAYER a 0 48 32 32", "PRINT wrap=yes 0 0 123456", "LAYER b 96 0 64 16", "LABEL 0 0 64 16 $1200.00")
    shown = client.snapshot()
    client.ok("DROP a", "DROP b", "LAYER main")
    assert shown == drawn(client, "PRINT 6 0 123…", "PRINT 0 96 $12…")


def test_other_text_beyond_the_screens_edge_is_kept(client):
    client.ok("LAYER a 96 0 64 32", "PRINT 0 0 Price 12", "PRINT overflow=clip 2 0 12345678", "LAYER a 0 0 64 32")
    shown = client.snapshot()
    client.ok("DROP a", "LAYER main")
    assert shown == drawn(client, "PRINT 0 0 Price 12", "PRINT 2 0 12345678")


@needs_fonts
def test_a_decimal_point_shows_at_every_size(start):
    with start(fonts={"f": installed(DEJAVU, "fonts-dejavu-core")}).connect() as client:
        for size in range(8, 27):
            assert drawn(client, f"PRINT font=f size={size} 0 0 .").ink() >= (4 if size >= 20 else 1), size
