"""The Python package's methods: that they match the verbs, and what they draw."""

import enum
import inspect
import io
import random
import re
import typing
from decimal import Decimal

import pytest

from drawing import layer_names
from harness import PATIENCE, SOURCE, Picture
from python_support import connect, jlx, refusal
from verb_table import read_verbs

pytestmark = pytest.mark.unsanitized


@pytest.fixture
def display(daemon):
    with connect(daemon) as connection:
        yield connection


def options_of(method):
    options = inspect.signature(method).parameters.get("options")
    name = options and re.fullmatch(r"Unpack\[opt\.(\w+)]", options.annotation)[1]
    return typing.get_type_hints(getattr(jlx.options, name)) if name else {}


def test_the_methods_are_in_step_with_the_table_of_verbs(client):
    verbs = read_verbs(client)
    methods = {name.upper(): it for name, it in vars(jlx.verbs.Verbs).items() if name[0] != "_"}
    assert set(verbs) == set(methods)
    for name, verb in verbs.items():
        _, *parameters = inspect.signature(methods[name]).parameters.values()
        arguments = [p for p in parameters if p.kind != p.VAR_KEYWORD]
        assert len(arguments) == len(verb.required + verb.optional), name
        assert sum(p.default is p.empty for p in arguments) == len(verb.required), name
        hints = options_of(methods[name])
        assert set(hints) == set(verb.options) - {"hex", *verb.required}, name
        for option, hint in hints.items():
            if typing.get_origin(hint) is typing.Literal:
                assert "|".join(typing.get_args(hint)) == verb.options[option], name


def test_the_version_is_the_projects():
    assert f"[jlxd], [{jlx.__version__}]" in (SOURCE / "configure.ac").read_text()


class Align(str, enum.Enum):
    RIGHT = "right"


DRAWINGS = {
    "PRINT align=right 2 0 温度 23.5": lambda d: d.print(2, 0, "温度 23.5", align=Align.RIGHT),
    "PRINT invert=yes 0 64 23.5": lambda d: d.print(0, 128 / 2, 23.5, invert=True, font=None),
    "LABEL fit=yes 1 2 90 40 ¥9": lambda d: d.label(1, 2, 90, 40, "¥9", fit=True),
    "TEXT 2 3 C4E3": lambda d: d.text(2, 3, "你".encode("gb2312")),
    "MARQUEE 2 3 short": lambda d: d.marquee(2, 3, "short", speed=9),
    "CLOCK 2 3 100%%": lambda d: d.clock(2, 3, "100%%"),
    "BLIT format=rows 1 2 8 F00F": lambda d: d.blit(1, 2, 8, b"\xf0\x0f", format="rows"),
    "CLEAR 0 1 2 3": lambda d: d.clear(0, 1, 2, 3),
    "PIXEL 30 40": lambda d: d.pixel(30, 40),
    "LINE 1 2 30 40": lambda d: d.line(1, 2, 30, 40),
    "RECT fill=yes ink=xor 1 2 30 40": lambda d: d.rect(1, 2, 30, 40, fill=True, ink="xor"),
    "BAR 1 2 90 8 47": lambda d: d.bar(1, 2, 90, 8, 47),
    "GRAPH max=9 1 2 90 40 1,0.00001,4": lambda d: d.graph(1, 2, 90, 40, iter([1, 1e-5, 4]), max=9),
    "QR 9 2 60 a=b c": lambda d: d.qr(9, 2, 60, "a=b c"),
    "GRAPH 1 2 90 40 1,2,,4,3": lambda d: d.graph(1, 2, 90, 40, [1, 2, None, 4, 3]),
    "LOG hex=yes 666F6E743D78": lambda d: d.log("font=x"),
    "ICON scale=2 9 2 ok": lambda d: d.icon(9, 2, "ok", scale=2),
    "COUNTDOWN width=8 2 3 90": lambda d: d.countdown(2, 3, 90.0, width=8),
    "MENU;ITEM value=5%2541%20元 a 茶": lambda d: (d.menu(), d.item("a", "茶", value="5%41 元")),
    "ENTRY kind=number value=2.5 PIN": lambda d: d.entry("PIN", kind="number", value=2.5),
    "TEMPLATE;ROW weight=2;CELL like=8%208%25 {t:.1f}%;CELL kind=bar {t};SET t 9": lambda d: (
        d.template(),
        d.row(weight=2),
        d.cell("{t:.1f}%", like="8 8%"),
        d.cell("{t}", kind="bar"),
        d.set("t", 9),
    ),
    "MENU;ITEM kind=toggle value=on a 灯": lambda d: (
        d.menu(),
        d.item("a", "灯", kind="toggle", value=True),
    ),
    "MENU;ITEM choices=a%2Cb,c%20d a 灯": lambda d: (
        d.menu(),
        d.item("a", "灯", choices=["a,b", "c d"]),
    ),
    "MENU;ITEM max=9.00 unit=%25 a 灯": lambda d: (
        d.menu(),
        d.item("a", "灯", max=Decimal("9.00"), unit="%"),
    ),
    "SCROLL -3": lambda d: d.scroll(-3),
    "GLYPH U+E000 1 0FF0;PRINT 2 0 \ue000": lambda d: (
        d.glyph("\ue000", 1, [0x0F, 0xF0]),
        d.print(2, 0, "\ue000"),
    ),
    "PRINT 2 0 你好": lambda d: (d.encoding("gbk"), d.print(2, 0, "你好")),
}


@pytest.mark.needs("FREETYPE", "QRENCODE")
def test_each_method_draws_what_its_verb_does(daemon, client):
    background = "CLEAR", "RECT fill=yes 0 0 8 8"
    for lines, draw in DRAWINGS.items():
        client.ok(*background)
        before = client.snapshot()
        with connect(daemon) as display:
            draw(display)
        drawn = client.snapshot()
        client.ok("UNGLYPH all", *background, *lines.split(";"))
        assert before != drawn == client.snapshot(), lines


def test_settings_and_questions(display):
    display.contrast(7), display.backlight(8), display.invert(True), display.display("off")
    assert (display.contrast()["contrast"], display.backlight()["backlight"]) == ("7", "8")
    assert (display.info()["invert"], display.info()["display"]) == ("on", "off")
    assert display.layers()["layers"] == "main" and display.stats()["clients"] == "1"
    assert display.help("ping").comments[0] == "PING" and display.sync() == display.ping() == {}
    assert refusal(display.cursor, "blink", 0, 0).code == "unsupported"
    display.layer("a"), display.glyph(0xE000, 1, "0FF0"), display.unglyph("\ue000")
    assert display.restore("a", display.save("a")["data"]) == {"restored": "no"}
    assert str(refusal(display.contrast, 99)) == "range: contrast must be 0..63"
    display.quit()
    assert refusal(display.ping).code == "invalid"


@pytest.mark.needs("FREETYPE")
@pytest.mark.parametrize("text", ["a\nCONTRAST 1", "a\rCONTRAST 1", "invert=yes", " a ", "", "\0a"])
def test_text_stays_text(display, client, text):
    commands = int(client.ok("STATS")["commands"])
    display.print(0, 0, text)
    assert int(client.ok("STATS")["commands"]) == commands + 2
    drawn = client.snapshot()
    client.ok("CLEAR", f"PRINT hex=yes 0 0 {text.encode().hex()}")
    assert drawn == client.snapshot()


@pytest.mark.needs("FREETYPE")
def test_random_text_is_never_taken_for_anything_else(display, client):
    """A template and an entry hand it back, and other text must draw as it does from plain hex."""
    pieces = [*"=＝ \t\u3000\u00a0#%,{}\r\n", "font", "size", "layer", "hex", "宋体", "41", "9"]
    dice = random.Random(19)
    display.subscribe("input")
    for _ in range(150):
        text = "".join(dice.choices(pieces, k=dice.randrange(6)))
        digits = text.encode().hex()
        assert display.measure(text) == client.ok(f"MEASURE hex=yes {digits}"), text
        verb, before = dice.choice([("LOG", ()), ("MENU", ()), ("ENTRY", ()), ("PRINT", (1, 2))])
        display.clear(), getattr(display, verb.lower())(*before, text)
        drawn = client.ask("SNAPSHOT")
        client.ok("CLEAR", " ".join([verb, "hex=yes", *map(str, before), digits]))
        assert drawn == client.ask("SNAPSHOT"), (verb, text)
        display.clear(), display.template(), display.row(), display.cell("{a}")
        display.set("a", text)
        assert display.get("a")["value"] == display.values()["value.a"] == text
        value = re.sub("[\t\r\n]", "", text)
        display.entry(kind="text", value=value), display.layer("main", focus=True)
        display.key("enter")
        assert next(e for e in display.events(PATIENCE) if e.kind == "entry")["value"] == value


@pytest.mark.parametrize("value, next_value", [(21.0, "22"), (0.1 + 0.2, "0.4"), (1e-05, "0.00002")])
def test_a_float_is_a_setting_with_the_decimals_it_needs(display, client, value, next_value):
    display.subscribe("input")
    display.layer("settings", focus=True)
    display.menu()
    display.item("heat", "Heat", kind="number", value=value, min=0, max=30)
    client.ok("KEY enter", "KEY up", "KEY enter")
    changes = (event for event in display.events(PATIENCE) if event.kind == "changed")
    assert next(changes)["value"] == next_value


def test_a_wrong_option_of_log_is_not_drawn_as_text(display, client):
    for options in ({"colour": "red"}, {"size": 9999}):
        assert refusal(display.log, "x", **options).code in ("syntax", "range")
    assert client.snapshot().ink() == 0


def test_what_is_not_one_word_is_never_sent(display, client):
    commands = int(client.ok("STATS")["commands"])
    for bad in ("a\nCLEAR", "a b", "a\tb", "z=9", "z＝9", "a\u3000b", "", "\udc80", b"a", [1]):
        assert refusal(display.layer, bad).code == "invalid"
        assert refusal(display.print, 0, 0, "x", font=bad).code == "invalid"
        assert refusal(display.print, bad, 0, "x").code == "invalid"
    for call in (
        lambda: display.print(0, 0, "x", **{"a\nCLEAR": 1}),
        lambda: display.print(0, 0, None),
        lambda: display.print(0, 0, "\udc80"),
        lambda: display.text(0, 0, "25"),
        lambda: display.blit(0, 0, 1, "FF\nCLEAR"),
        lambda: display.blit(0, 0, 1, 255),
        lambda: display.graph(0, 0, 9, 9, ["1\nCLEAR"]),
        lambda: display.clear(0, None, 8, 1),
        lambda: display.auth("a\nCLEAR"),
        lambda: display.restore("a", "AAAA\nCLEAR"),
    ):
        assert refusal(call).code == "invalid"
    assert int(client.ok("STATS")["commands"]) == commands + 1


def test_a_batch_appears_whole_at_its_end(display, client):
    with display.batch():
        display.layer("a", 0, 0, 4, 4, ttl=1e3)
        with display.batch():
            display.pixel(0, 0)
        assert layer_names(client) == ["main"]
    assert layer_names(client) == ["main", "a"] and client.snapshot().ink() == 1
    display.drop("a"), display.pixel(50, 50)
    assert client.snapshot().rows[50][50] == 1


def fail_in_an_inner_batch(display):
    with display.batch():
        raise KeyError


@pytest.mark.parametrize("is_caught", [False, True])
@pytest.mark.parametrize(
    "fail", [lambda d: d.contrast(99), lambda d: d.layer("b c"), fail_in_an_inner_batch]
)
def test_any_failure_discards_the_batch(display, client, fail, is_caught):
    with pytest.raises(jlx.Error if is_caught else (jlx.Error, KeyError)), display.batch():
        display.layer("a"), display.pixel(0, 0)
        try:
            fail(display)
        except (jlx.Error, KeyError):
            if not is_caught:
                raise
    assert layer_names(client) == ["main"] and client.snapshot().ink() == 0
    display.pixel(1, 1)
    assert client.snapshot().ink() == 1


def test_a_batch_raises_its_first_refusal_at_its_end(display, client):
    with pytest.raises(jlx.Error) as raised, display.batch():
        assert display.pixel(0, 0) == display.contrast(99) == display.drop("none") == {}
    assert str(raised.value) == "range: contrast must be 0..63"
    assert raised.value.__notes__ == ["jlxd refused call 2 of the batch, CONTRAST."]
    assert client.snapshot().ink() == 0


def test_a_question_in_a_batch_is_answered_or_raises_an_earlier_refusal(display, client):
    with pytest.raises(jlx.Error, match="state: the batch is not shown"), display.batch():
        display.pixel(0, 0)
        assert display.contrast()["contrast"].isdigit()
        display.contrast(99)
        assert refusal(display.info).code == "range" and display.info()["width"] == "128"
    assert client.snapshot().ink() == 0


def test_a_batch_that_never_ends_meets_the_daemons_limit(display):
    with pytest.raises(jlx.Error, match="limit"), display.batch():
        for _ in range(20_000):
            display.blit(0, 0, 128, bytes(1024))
        pytest.fail("it was all collected")


def test_begin_and_commit_wait_for_each_reply(display, client):
    display.begin(), display.pixel(0, 0)
    assert refusal(display.contrast, 99).code == "range"
    assert display.commit() == {"refused": "1"} and client.snapshot().ink() == 1


@pytest.mark.parametrize("options", [{"age": -1}, {"once": "a b"}])
def test_nothing_is_drawn_after_a_begin_that_failed(display, client, options):
    refusal(display.begin, **options)
    assert "abort()" in refusal(display.pixel, 0, 0).message
    assert refusal(display.commit).code == "state"
    with pytest.raises(jlx.Error), display.batch(**options):
        pytest.fail("the block ran")
    display.pixel(1, 1)
    assert client.snapshot().ink() == 1


def test_a_batch_with_once_is_not_drawn_again(display, client):
    def show(order):
        with display.batch(once=f"order{order}"):
            display.layer("till"), display.clear(), display.pixel(order, 0)
            assert display.measure("")["lines"]

    show(1), show(2)
    newest = client.snapshot()
    display.layer("main"), show(1)
    assert client.snapshot() == newest and newest.rows[0][:3] == [0, 0, 1]
    assert display.begin(once="order1") == {"done": "yes"}
    display.pixel(9, 9)
    assert client.snapshot().ink() == 2


def test_a_long_line_is_drawn_or_refused_like_a_short_one(display, client):
    assert refusal(display.blit, 0, 0, 128, bytes(1024), layer="none").message.count("none") == 1
    assert refusal(display.blit, 0, 999, 128, bytes(1024)).code == "range"
    assert display.blit(0, 0, 128, b"\xff" * 1024) == {} and client.snapshot().ink() == 128 * 64


@pytest.mark.parametrize("length", [300, 1500])
def test_a_label_tells_its_parts_in_a_batch_too(display, length):
    text = "a " * (length // 2)
    alone = display.label(0, 0, 128, 64, text, wrap=True, part=1)
    with display.batch():
        assert display.label(0, 0, 128, 64, text, wrap=True, part=1) == alone
    assert int(alone["parts"]) > 1


def test_replies_stay_in_step_under_quiet(display):
    for is_quiet in (True, True, False):
        display.quiet(is_quiet)
        assert display.pixel(0, 0) == display.sync() == {} and display.help().comments
        assert refusal(display.contrast, 99).code == "range"
        assert display.info()["width"] == "128"


@pytest.mark.parametrize("panel", [{}, {"model": "jlx19296g-780", "grey": "yes"}])
def test_images_go_there_and_back(start, panel):
    Image = pytest.importorskip("PIL.Image")
    shades = [0, 85, 170, 255] if panel else [0, 255]
    image = Image.new("L", (37, 21))
    image.putdata([shades[n * n // 7 % len(shades)] for n in range(37 * 21)])
    file = io.BytesIO()
    image.save(file, "PPM")
    deep = image.convert("I").point(lambda level: level * 257).convert("I;16")
    daemon = start(panel=panel)
    with connect(daemon) as display, daemon.connect() as client:
        for form in (image, image.convert("RGB"), image.convert("P"), deep, file.getvalue()):
            display.clear(), display.image(3, 5, form, dither="none")
            shown = display.snapshot().image().convert("L")
            assert shown.crop((3, 5, 40, 26)).tobytes() == image.tobytes()
        assert (shown.getpixel((3, 5)), client.snapshot().rows[5][3]) == (0, len(shades) - 1)


def test_an_oleds_picture_is_not_a_negative(start):
    Image = pytest.importorskip("PIL.Image")
    with connect(start(panel={"model": "ssd1306-128x64"})) as display:
        display.image(0, 0, Image.new("1", (3, 2), "white"))
        display.subscribe("frames")
        for picture in (display.next_event(PATIENCE), display.snapshot()):
            assert picture.image().getbbox() == (0, 0, 3, 2)


@pytest.mark.parametrize("rotate, size", [(0, (480, 320)), (90, (320, 480))])
def test_a_colour_screen_at_the_full_size(start, rotate, size):
    Image = pytest.importorskip("PIL.Image")
    panel = {"model": "framebuffer", "size": "480x320", "rotate": rotate, "bg": "000030"}
    corner = size[0] - 1, size[1] - 1
    with connect(start(panel=panel)) as display:
        display.image(0, 0, Image.new("L", size, "white"))
        display.clear(0, 0, 99, 8)
        display.layer("alarm", 10, 10, 20, 20, fg="ffffff", bg="ff0000")
        display.pixel(0, 0), display.pixel(1, 0, ink="light")
        display.subscribe("frames")
        for reply in (display.snapshot(), display.next_event(PATIENCE)):
            picture = reply.image()
            places = [(0, 0), corner, (10, 10), (11, 10), (29, 29), (30, 29)]
            assert picture.size == size
            assert [bytes(picture.getpixel(place)).hex() for place in places] == [
                *("000030", "ffffff", "ffffff", "ff5555", "ff0000", "000030")
            ]


@pytest.mark.needs("PNG")
def test_a_photograph_is_turned_and_fitted(display, client, folder):
    Image = pytest.importorskip("PIL.Image")
    photo = Image.new("RGB", (1280, 640), "white")
    photo.paste("black", (0, 0, 640, 640))
    display.image(0, 0, photo)
    assert client.snapshot().ink() == 128 * 64
    exif = Image.Exif()
    exif[0x0112] = 6  # the left side is the top
    photo.save(folder / "photo.jpg", exif=exif)
    display.clear(), display.image(0, 0, folder / "photo.jpg", height=64, dither="none")
    assert client.snapshot().crop(0, 0, 32, 32).ink() == client.snapshot().ink() == 32 * 32
    display.image(0, 0, Image.new("RGBA", (32, 32)))
    assert client.snapshot() == Picture([[0] * 128] * 64)
    assert "none.png" in refusal(display.image, 0, 0, folder / "none.png").message
