"""Templates: a screen is declared once, and then only values are sent."""

import random
import re
import shutil
import subprocess
from itertools import groupby
from urllib.parse import unquote

import pytest

from drawing import GREY, blank, drawn, layer_names, refused
from harness import SOURCE, fields, wait_until

PRICE = ["TEMPLATE", "CELL kind=qr {url}", "ROW", "CELL {price}"]
needs_codes = pytest.mark.needs("QRENCODE")


def one_cell(client, cell, *sets):
    return drawn(client, "TEMPLATE", "ROW", f"CELL {cell}", *sets)


def literal(client, text):
    escaped = text.replace("{", "{{").replace("}", "}}")
    return one_cell(client, f"hex=yes {escaped.encode().hex()}")


def scanned(picture, folder):
    if not shutil.which("zbarimg"):
        pytest.skip("needs zbarimg")
    picture.save(folder / "code.png")
    command = ["zbarimg", "-q", "--raw", "--nodbus", folder / "code.png"]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def columns_with_ink(picture):
    return [x for x in range(picture.width) if any(row[x] for row in picture.rows)]


@pytest.mark.parametrize(
    "cell, value, shown",
    [
        ("{v:.1f}℃", "23.46", "23.5℃"),
        ("{v:.0f}%", " 61% ", "61%"),
        ("{v:.1f}", "-0.04", "0.0"),
        ("{v:.2f}", "1e3", "1000.00"),
        ("{v:.1f}℃", "unavailable", "--℃"),
        ("{v:.1f}", "23,5", "--"),
        ("{v:.0f}", "12345678901234567", "--"),
        ("{v}", "007", "007"),
        ("{{{v}}}", "a", "{a}"),
        ("{v}", "{v} ttl=1", "{v} ttl=1"),
        ("T={v}", "1", "T=1"),
        ("  {v}\t ", "1  ", "1"),
        ("{v}.{w}", "1", "1.--"),
    ],
)
def test_a_value_is_filled_in_as_text(client, cell, value, shown):
    picture = one_cell(client, cell, f"SET v {value}")
    assert unquote(client.ok("GET v")["value"]) == value
    assert picture.ink() > 0 and picture == literal(client, shown)


def test_a_value_is_no_format_in_a_clock(client):
    percent = one_cell(client, "kind=clock %%Y")
    assert one_cell(client, "kind=clock {v}", "SET v %Y") == percent


def test_text_in_gbk_is_kept_as_unicode(client):
    wanted = one_cell(client, "温度{v}", "SET v 高")
    client.ok("CLEAR", "TEMPLATE", "ROW", "ENCODING gbk", "CELL 温度{v}".encode("gbk"))
    assert unquote(client.ok("SET v 高".encode("gbk"), "GET v")["value"]) == "高"
    assert client.snapshot() == wanted


@pytest.mark.parametrize(
    "line, code, cause",
    [
        ("SET other 1", "state", "it uses v,w"),
        ("UNSET other", "state", "it uses v,w"),
        ("GET w", "state", "no value"),
        ("SET v " + "x" * 1025, "limit", "1024 bytes"),
        ("SET " + "n" * 65 + " 1", "limit", "64 bytes"),
        ("SET hex=yes v 4100", "encoding", "zero byte"),
        (b"SET v 12\xff", "encoding", ""),
        ("CELL {v", "syntax", "write {{"),
        ("CELL v}", "syntax", "write }}"),
        ("CELL {a b}", "syntax", "name"),
        ("CELL {v:d}", "syntax", ":.1f"),
        ("CELL {v：.1f}", "syntax", "full-width"),
        ("CELL knd=bar {v}", "syntax", "no option"),
        ("CELL kind=bar half", "syntax", "number"),
        ("CELL kind=bar min=100 {v}", "range", "below max"),
        ("CELL kind=icon smile", "range", "the icons are"),
        ("CELL kind=clock %Q", "syntax", "%"),
        ("CELL kind=qr invert=yes a", "syntax", "inverted"),
        ("CELL above=3 hot", "syntax", "need a value"),
        ("CELL min=3 {v}", "syntax", "kind=bar"),
        ("CELL font=none a", "range", "no font"),
        ("PRINT 0 0 a", "state", "has a template"),
        ("RECT fill=yes ink=white 0 0 128 64", "state", "has a template"),
        ("LOG a", "state", "has a template"),
        ("SCROLL 1", "state", "has a template"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_bad_line_changes_nothing(client, line, code, cause):
    client.ok("TEMPLATE", "ROW", "CELL {v} {w}", "SET v 1")
    refused(client, line, code, cause)
    client.ok("BEGIN")
    assert client.ask(line).startswith(f"ERR {code}") and client.ask("COMMIT") == "OK refused=1"
    assert client.ok("VALUES") == {"names": "v,w", "value.v": "1"}


def test_there_must_be_a_template_first(client):
    for line in ("ROW", "CELL a", "SET a 1", "SET missing=ok a 1", "UNSET a", "GET a", "VALUES"):
        refused(client, line, "state", "no template")


def test_an_unused_name_can_be_ignored_whatever_its_value(client):
    before = one_cell(client, "{v}")
    revision = client.ok("SAVE main")["revision"]
    client.ok("SET missing=ok other " + "x" * 5000, "UNSET missing=ok other")
    assert client.snapshot() == before and client.ok("SAVE main")["revision"] == revision


@pytest.mark.parametrize(
    "lines, last",
    [
        (["ROW optional=yes"] * 16, "ROW"),
        (["ROW optional=yes"] + ["CELL a"] * 8, "CELL a"),
        ((["ROW optional=yes"] + ["CELL a"] * 8) * 6 + ["ROW"], "CELL a"),
        (["ROW", "CELL " + "".join(f"{{v{n}}}" for n in range(64))], "CELL {more}"),
        (["ROW", "CELL kind=qr {a}", "CELL kind=qr {b}"], "CELL kind=qr {c}"),
        (["ROW"], "CELL " + "x" * 1025),
        ([line for n in range(63) for line in (f"LAYER t{n}", "TEMPLATE")] + ["LAYER u"], "TEMPLATE"),
    ],
    ids=["rows", "row", "cells", "values", "codes", "text", "templates"],
)
def test_the_limits(client, lines, last):
    client.ok("TEMPLATE", *lines)
    refused(client, last, "limit")


def test_values_outlive_their_template_but_not_the_layer(client):
    wanted = one_cell(client, "<{v}>", "SET v 1")
    one_cell(client, "{v}", "SET v 1")
    assert client.ok("TEMPLATE", "GET v")["value"] == "1" and client.snapshot() == blank()
    client.ok("ROW", "CELL <{v}>")
    assert client.snapshot() == wanted and client.ok("LAYERS")["templates"] == "main"
    for end in ("CLEAR", "CLEAR 0 0 1 1", "MENU", "ENTRY"):
        client.ok("SET v 1", "BEGIN", end, "PIXEL 0 0", "COMMIT", "TEMPLATE", "ROW", "CELL {v}")
        refused(client, "GET v", "state")


def test_old_values_make_room_for_those_in_use(client):
    for letter in "ab":
        names = [f"{letter}{n}" for n in range(64)]
        client.ok("TEMPLATE", "ROW", "CELL " + "".join(f"{{{name}}}" for name in names))
        client.ok(*(f"SET {name} 1" for name in names))
    assert set(client.ok("VALUES")) == {"names", *(f"value.{name}" for name in names)}


def test_a_value_expires_alone_and_a_set_counts_as_drawing(client):
    missing = one_cell(client, "{a} {b}", "SET b 2")
    client.ok("SET ttl=0.02 a 1")
    wait_until(lambda: client.glass() == missing)
    refused(client, "GET a", "state")
    client.ok("BEGIN age=5", "SET ttl=4 a 1", "COMMIT")
    assert client.snapshot() == missing

    def is_stale():
        return "stale" in client.ok("LAYERS")["layer.t"]

    client.ok("LAYER ttl=50 stale=mark t", "BEGIN age=60", "TEMPLATE", "ROW", "CELL {a}", "COMMIT")
    assert is_stale() and not client.ok("UNSET a") and is_stale()
    assert not client.ok("SET a 1") and not is_stale()


@needs_codes
def test_a_code_is_whole_or_absent_and_never_beside_a_new_price(client, folder):
    assert drawn(client, *PRICE, "SET price 1").crop(0, 0, 64, 64).ink() == 0
    client.ok("SET url https://pay.example/1")
    first = client.snapshot()
    assert scanned(first, folder) == "https://pay.example/1"
    refused(client, "SET url " + "x" * 900, "range", "QR")
    client.ok("BEGIN", "SET price 2", "SET url " + "x" * 900)
    assert client.ask("COMMIT").startswith("ERR range") and client.snapshot() == first
    client.ok("UNSET url")
    assert client.snapshot().crop(0, 0, 64, 64).ink() == 0
    assert one_cell(client, "kind=qr https://pay.example/?o={order}") == blank()


def test_an_unknown_bar_is_like_no_known_one(client):
    known = [one_cell(client, "kind=bar {v}", f"SET v {v}") for v in (0, 50, 100)]
    unknown = one_cell(client, "kind=bar {v}")
    assert known[0].ink() < unknown.ink() < known[1].ink() < known[2].ink()
    assert one_cell(client, "kind=bar {v}", "SET v off") == unknown
    assert one_cell(client, "kind=bar min=-10 max=30 {v}", "SET v 10") == known[1]


def test_a_graph_gets_a_point_for_each_set_and_a_gap_for_a_time_with_none(client):
    sets = ["SET v 1", "SET v 5", "SET v 5", "UNSET v", "SET v 2", "SET v 3"]
    history = one_cell(client, "kind=graph {v}", *sets)
    assert history == one_cell(client, "kind=graph 1,5,5,,2,3")
    assert history == one_cell(client, "kind=graph {v}", "SET v 1,5,5,,2,3")
    assert one_cell(client, "kind=graph {v}", *sets[:4]) == one_cell(client, "kind=graph {v}")
    long = one_cell(client, "kind=graph {v}", *(f"SET v {n % 7}" for n in range(200)))
    assert long == one_cell(client, "kind=graph " + ",".join(str(n % 7) for n in range(74, 200)))


def test_an_icon_is_chosen_by_its_value(client):
    assert one_cell(client, "kind=icon wifi{n}", "SET n 2") == one_cell(client, "kind=icon wifi2")
    one_cell(client, "kind=icon wifi{n}")
    refused(client, "SET n 9", "range", "no icon")


@pytest.mark.parametrize("height", [64, 8])
def test_a_countdown_starts_at_each_set_and_reports_even_if_left_out(client, height):
    client.ok("SUBSCRIBE input", f"LAYER t 0 0 128 {height}", "TEMPLATE", "ROW", "CELL {v}")
    client.ok("ROW optional=yes", "CELL kind=countdown {s}")
    for _ in range(2):
        client.send("SET s 0.02")
        assert {client.read(), client.read()} == {"OK", "EVENT countdown layer=t"}
    client.ok("SET v a text that moves the other row", "SYNC", "PING")


def test_a_cell_is_inverted_beyond_its_limits(client):
    for value, invert in (("31", "yes"), ("30", "no"), ("4.9", "yes"), ("off", "no")):
        shown = one_cell(client, "above=30 below=5 {v}", f"SET v {value}")
        assert shown == one_cell(client, f"invert={invert} {value}")


def test_cells_are_placed_by_their_order(client):
    ink = columns_with_ink(one_cell(client, "H"))
    assert abs(ink[0] - (127 - ink[-1])) <= 6
    assert columns_with_ink(one_cell(client, "align=left H"))[0] < 10
    ink = columns_with_ink(one_cell(client, "H", "CELL H"))
    assert ink[0] < 10 and ink[-1] > 118 and 64 not in ink


def test_two_figures_before_the_first_row_stand_apart(client):
    assert not set(columns_with_ink(drawn(client, "TEMPLATE", "CELL 12", "CELL 34"))) & set(range(58, 70))


def test_like_keeps_the_size_steady(client):
    def height(cell, value):
        return sum(map(any, one_cell(client, cell, f"SET v {value}").rows))

    assert height("like=888888 {v}", "8") == height("{v}", "888888") < height("{v}", "8")


def test_optional_rows_go_last_first_and_others_are_refused(client):
    rows = ["ROW optional=yes", "CELL A", "ROW", "CELL B"]
    client.ok("LAYER t 0 0 128 16")
    two = drawn(client, "TEMPLATE", *rows)
    client.ok("ROW optional=yes", "CELL C")
    assert client.snapshot() == two
    client.ok("ROW", "CELL D", "ROW")
    refused(client, "CELL E", "range", "optional=yes")
    refused(client, "LAYER t 0 0 128 8", "range", "optional=yes")


def test_a_narrow_row_wraps_and_a_strict_template_cuts_nothing(client):
    lines = ["ROW", "CELL Energy", "CELL {v}", "SET v 42.12kWh"]
    client.ok("LAYER t 0 0 64 64", "TEMPLATE strict=yes", *lines)
    refused(client, "SET v " + "1234567890" * 3, "range", "strict")
    client.ok("LAYER u 0 0 64 8", "TEMPLATE", *lines)
    cut = client.snapshot()
    client.ok("SET v 42.13kWh" + "0" * 9)
    assert client.snapshot() != cut


def heights_of_lines(picture):
    return [len(list(band)) for has_ink, band in groupby(map(any, picture.rows)) if has_ink]


def test_the_bars_of_a_table_line_up(client):
    def bars(*rows):
        lines = [line for name, figure in rows for line in ("ROW", f"CELL {name}", "CELL kind=bar 0", f"CELL {figure}")]
        rows = ("".join(map(str, row)) for row in drawn(client, "TEMPLATE", *lines).rows)
        return [found.span() for row in rows if (found := re.search("1{24,}", row))]

    edges = bars(("CPU", "5%"), ("Memory", "100%"), ("IO", "42%"))
    assert len(edges) == 6 and len(set(edges)) == 1


def test_a_light_row_is_never_larger_than_a_heavy_one(client):
    heavy, light = heights_of_lines(
        drawn(client, "TEMPLATE", "ROW weight=2", "CELL " + "H" * 20, "ROW", "CELL H")
    )
    assert light <= heavy


@pytest.mark.parametrize("cell", ["kind=clock %Y-%m-%d %Y-%m-%d", "abcdefghijklmnoqrstuvwxyz"])
def test_a_light_row_gets_further_lines_where_there_is_room(client, cell):
    client.ok("LAYER t 0 0 64 64", "TEMPLATE", "ROW weight=9", "CELL H", "ROW", f"CELL {cell}")
    assert sum(heights_of_lines(client.snapshot())[1:]) > 12


def test_an_optional_row_is_whole_before_a_later_one_shows(client):
    rows = ["ROW", "CELL A", "ROW optional=yes", "CELL Energy", "CELL {v}", "SET v 42.12kWh"]
    client.ok("LAYER t 0 0 64 24")
    whole = drawn(client, "TEMPLATE", *rows)
    assert drawn(client, "TEMPLATE", *rows, "ROW optional=yes", "CELL C") == whole


def test_a_text_that_scrolls_shows_several_letters(client):
    client.ok("LAYER t 0 0 32 64")
    assert max(heights_of_lines(one_cell(client, "scroll=yes " + "H" * 99))) <= 12


def test_only_a_text_that_does_not_fit_scrolls(client):
    client.ok("LAYER t 0 0 128 16")
    assert one_cell(client, "scroll=yes short") == one_cell(client, "short")
    first = one_cell(client, "scroll=yes {v}", "SET v " + "a long title " * 9)
    wait_until(lambda: client.snapshot() != first)


def test_it_fills_the_part_of_its_layer_that_is_on_the_screen(client):
    client.ok("LAYER t 64 0 64 64")
    inside = one_cell(client, "$1200.00")
    client.ok("LAYER t")
    client.ok("LAYER t 0 0 128 64", "LAYER t 64 0 128 64")
    assert client.snapshot() == inside


def test_the_same_picture_costs_no_bus_bytes(client):
    one_cell(client, "{v:.1f}", "SET v 23.46")
    before = client.ok("SYNC", "STATS")["bus_bytes"]
    assert client.ok("SET v 23.54", "SYNC", "STATS")["bus_bytes"] == before


def test_rights_apply(start, folder):
    (folder / "token").write_text("secret\n")
    section = {"token_file": folder / "token", "layers": "own", "may": "draw"}
    daemon = start(**{"client sensor": section})
    with daemon.connect() as admin, daemon.connect_tcp() as sensor:
        one_cell(admin, "{v}", "SET v 1")
        sensor.ok("AUTH secret", "LAYER own", "TEMPLATE", "ROW", "CELL {v}", "SET v 2")
        for line in ("SET layer=main v 2", "UNSET layer=main v", "TEMPLATE layer=main", "GET v"):
            assert sensor.ask(line).startswith("ERR auth")


@needs_codes
def test_it_comes_back_after_a_restart_without_what_has_expired(start, folder):
    daemon = start(panel={"state_file": folder / "state"})
    graph = ["ROW", "CELL kind=graph {g}", "SET g 1", "SET g 3", "SET g 2"]
    with daemon.connect() as client:
        wanted = drawn(client, *PRICE, *graph, "SET ttl=600 url a")
        client.ok("SET ttl=0.3 price 3.50", "SYNC")
    daemon.stop()
    with daemon.start().connect() as client:
        wait_until(lambda: client.glass() == wanted)
        assert client.ok("SET price 4", "GET url")["value"] == "a"


def test_the_splash_can_hold_a_template(start, folder):
    (folder / "splash").write_text("TEMPLATE\nROW\nCELL {v}\n")
    daemon = start(panel={"splash": folder / "splash"})
    with daemon.connect() as client:
        splash = client.glass()
        client.ok("SET v 1")
        assert client.glass() != splash and splash == literal(client, "--")


VALUES = ["1", "-12.5", "100", "99999.999", "off", "", "中文", "a long text " * 6, "x" * 40]


@needs_codes
@pytest.mark.parametrize("seed", range(4))
def test_the_picture_depends_only_on_the_present_values(start, folder, seed):
    chance = random.Random(seed)
    panels = [{}, {"rotate": 90}, GREY, {"model": "ssd1306-128x32"}]
    cells = ["{%s}", "{%s:.1f}℃", "above=50 {%s}", "kind=bar {%s}", "like=888 {%s}", "标签{%s}"]
    daemon = start(panel=panels[seed])
    with daemon.connect() as client:
        for _ in range(5):
            lines = ["CLEAR", "TEMPLATE"] + ["CELL kind=qr {u}"] * chance.randrange(2)
            for row in range(chance.randint(1, 4)):
                lines.append(f"ROW weight={chance.randint(1, 3)} optional={min(row, 1)}")
                for _ in range(chance.randint(1, 2)):
                    lines.append("CELL " + chance.choice(cells) % chance.choice("abc"))
            client.ok(*lines)
            for _ in range(25):
                name = chance.choice("abcu")
                change = chance.choice([f"SET missing=ok {name} {v}" for v in VALUES] + [f"UNSET missing=ok {name}"])
                assert client.ask(change).split(" ")[:2] in (["OK"], ["ERR", "range"])
            client.ok(f"SET missing=ok u order-{chance.randrange(999)}")
            after_history = client.glass(), client.snapshot()
            values = {k[6:]: unquote(v) for k, v in client.ok("VALUES").items() if k != "names"}
            client.ok("BEGIN", *lines, *(f"SET {k} {v}" for k, v in values.items()), "COMMIT")
            assert (client.glass(), client.snapshot()) == after_history
            if "u" in values and seed < 3:
                assert scanned(after_history[1], folder) == values["u"]


@needs_codes
@pytest.mark.unsanitized
@pytest.mark.parametrize("size", ["84 48", "48 84", "128 32", "32 128", "256 160"])
def test_every_example_fits_and_takes_the_values_that_it_names(start, size):
    with start(panel={"model": "jlx256160"}).connect() as client:
        for path in sorted((SOURCE / "conf/templates").glob("*.jlx")):
            lines = path.read_text().splitlines()
            client.ok(f"LAYER {path.stem} 0 0 {size}")
            client.ok(*(line for line in lines if line[0] != "#"))
            empty = client.snapshot()
            sets = [line[line.lower().index("set ") :] for line in lines if "layer=" in line]
            names = set(fields(client.ask("VALUES"))["names"].split(","))
            assert {line.split()[-2] for line in sets} == names
            client.ok(*sets)
            assert client.snapshot() != empty
            client.ok(f"DROP {path.stem}")
        assert layer_names(client) == ["main"]
