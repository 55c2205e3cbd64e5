"""The focus, and the widgets that keys work."""

import signal
import time

import pytest

from drawing import blank, drawn, layer_names, paste, refused
from harness import wait_until
from keys_support import answers, events


@pytest.fixture
def user(client):
    client.ok("SUBSCRIBE input", "LAYER focus=yes w")
    return client


def pressed(layer, name="x"):
    return [f"input layer={layer} name={name} state={state}" for state in ("down", "up")]


@pytest.mark.parametrize("owned, height", [("yes", 64), ("no", 16)])
def test_an_alert_takes_the_focus_and_gives_it_back_when_its_program_dies(daemon, user, owned, height):
    with daemon.connect() as alert, daemon.connect() as bystander:
        bystander.ok("SUBSCRIBE input", "SUBSCRIBE keys")
        alert.ok("SUBSCRIBE input", f"LAYER z=9 focus=yes owned={owned} alert 0 0 128 {height}")
        assert events(user, "KEY x") == [] and events(alert) == pressed("alert")
        assert events(bystander) == ["key name=x state=down", "key name=x state=up"]
    wait_until(lambda: user.ok("STATS")["clients"] == "1")
    assert events(user, "KEY x") == pressed("w")


def test_only_a_layer_that_can_be_seen_has_the_focus(daemon, user):
    assert events(user, "LAYER z=5 notice 0 0 128 63", "KEY x") == pressed("w")
    assert events(user, "LAYER notice 0 0 128 64", "KEY x") == []
    assert events(user, "DROP notice", "LAYER dwell=99 focus=yes a", "LAYER dwell=99 focus=yes b", "KEY x") == pressed("a")
    assert events(user, "LAYER focus=no a", "KEY x") == []
    assert events(user, "DROP a", "DROP b", "DROP w", "LAYER focus=yes main", "KEY x") == pressed("main")
    with daemon.connect() as other:
        other.ok("SUBSCRIBE input", "LAYER focus=yes main")
        assert events(user, "KEY x") == [] and events(other) == pressed("main")


def test_a_held_key_repeats_and_stays_with_the_layer_that_got_it(start):
    with start(input={"repeat_delay_ms": 20, "repeat_ms": 10, "hold_ms": 40}).connect() as user:
        heard = events(user, "SUBSCRIBE input", "LAYER focus=yes w", "MENU", "ITEM a A", "KEY enter down")
        while not any(event.endswith("hold") for event in heard):
            heard.append(user.read().removeprefix("EVENT "))
        assert "input layer=w name=enter state=repeat" in heard and heard.count("menu layer=w item=a") == 1
        events(user, "LAYER focus=yes next")
        assert events(user, "KEY enter up") == []


def test_a_key_that_only_wakes_the_screen_is_no_input(start):
    with start(panel={"blank_s": 0.5}).connect() as user:
        user.ok("SUBSCRIBE input", "SUBSCRIBE keys", "LAYER focus=yes w", "MENU", "ITEM a A")
        wait_until(lambda: user.ok("INFO")["idle"] == "blank")
        heard = events(user, "KEY enter", "KEY x")
        assert [event for event in heard if not event.startswith("key ")] == pressed("w")
        assert len(heard) == 6


DRINKS = ["MENU 饮料", *(f"ITEM value={n}.50 d{n} 饮料{n}" for n in range(1, 10))]


@pytest.mark.parametrize(
    "keys, chosen",
    [("", 1), ("down down up", 2), ("up", 9), ("up down", 1), ("7", 7), ("kpplus kpplus kpminus", 2), ("0 x", 1), ("right", 4), ("9 right left", 6)],
)
def test_a_menu_answers_with_the_selected_item(user, keys, chosen):
    user.ok(*DRINKS)
    assert answers(user, f"{keys} enter enter back") == [f"menu layer=w item=d{chosen}"] * 2 + ["cancel layer=w"]


def test_a_menu_shows_the_selection_and_changes_in_place(user):
    rows = "PRINT dx=1 0 0 一", "PRINT dx=1 2 0 two", "PRINT dx=-1 align=right 2 0 47% off"
    expected = drawn(user, *rows, "RECT fill=yes ink=xor 0 16 128 16")
    user.ok("MENU", "ITEM a 一", "ITEM value=old b old")
    answers(user, "down")
    user.ok("ITEM value=47%%20off b two")
    assert user.glass() == expected
    user.ok("BEGIN", "ITEM a other", "ITEM layer=main a fails")
    assert user.ask("COMMIT").startswith("ERR state") and user.glass() == expected


@pytest.mark.parametrize("panel", [{}, {"rotate": 90}, {"model": "ssd1306-128x32"}, {"model": "ssd1322-256x64"}], ids=str)
def test_every_position_in_a_menu_looks_different_and_is_in_view(start, panel):
    with start(panel=panel).connect() as user:
        user.ok("LAYER focus=yes w", "MENU 菜单", *(f"ITEM i{n} 同" for n in range(12)))
        seen = []
        for _ in range(12):
            seen.append(user.snapshot())
            assert sum(row[0] > 0 for row in seen[-1].rows) == 16
            user.ok("KEY down")
        assert len(set(map(repr, seen))) == 12 and user.snapshot() == seen[0]


def test_a_long_selected_item_scrolls_to_its_end(user):
    end = drawn(user, "PRINT dx=-1 align=right 0 0 d", "RECT fill=yes ink=xor 0 0 128 16").crop(119, 0, 9, 16)
    user.ok("MENU", "ITEM a 0123456789abcd..d")
    wait_until(lambda: user.snapshot().crop(119, 0, 9, 16) == end)


@pytest.mark.parametrize(
    "options, keys, value",
    [
        ("kind=digits length=4", "1 2 9 back 3 4", "1234"),
        ("kind=digits value=07", "", "07"),
        ("kind=digits", "up up enter up enter down enter up up up enter", "12"),
        ("kind=number value=5 min=0 max=6", "up up", "6"),
        ("kind=number value=50 max=99", "1 2 3 enter 0 7", "7"),
        ("kind=number min=-1", "down down down", "-1"),
        ("kind=number min=-9.9 max=9.9", "minus 2 right 5", "-2.5"),
        ("min=+1 max=1e1", "up " * 12, "10"), ("kind=number length=2 value=99", "up", "99"), ("kind=number value=0.99", "up", "1.00"),
        ("kind=ip value=10.0.0.1", "", "10.0.0.1"),
        ("kind=ip", "1 9 2 1 6 8 4 right 7 7 back 5", "192.168.4.75"),
        ("kind=ip value=10.0.0.1", "up enter down enter enter up", "11.255.0.2"),
        ("kind=text value=%E4%BD%A0%20a=%25", "b space 1 left", "%E4%BD%A0%20a%3D%25b%20"),
        ("kind=text", "up " * 11 + "enter up up enter", "ab"),
    ],
)
def test_an_entry_answers_with_what_was_entered(user, options, keys, value):
    user.ok(f"ENTRY {options} 请输入")
    assert answers(user, f"{keys} enter") == [f"entry layer=w value={value}"]


@pytest.mark.parametrize("kind, keys", [("digits", "1 back back"), ("ip", "back"), ("number", "back"), ("text", "down down enter")])
def test_an_entry_can_be_cancelled(user, kind, keys):
    user.ok(f"ENTRY kind={kind}")
    assert answers(user, keys) == ["cancel layer=w"]


def test_a_secret_reaches_its_owner_alone(start, folder):
    daemon = start(panel={"state_file": folder / "state"})
    with daemon.connect() as user, daemon.connect() as spy:
        spy.ok("SUBSCRIBE keys", "SUBSCRIBE input")
        user.ok("SUBSCRIBE input", "LAYER focus=yes w")
        pictures = set()
        for digits in ("7391", "1111", "2468"):
            user.ok("ENTRY kind=digits secret=yes PIN")
            assert events(user, *(f"KEY {digit}" for digit in digits), "KEY up") == []
            pictures.add(repr(spy.snapshot()))
            assert spy.glass() != spy.snapshot()
            assert events(user, "KEY left", "KEY enter down") == [f"entry layer=w value={digits}"]
            assert events(user, "MENU", "KEY enter up") == []
        assert len(pictures) == 1 and events(spy) == []
        user.ok("ENTRY kind=digits secret=yes value=7391")
    daemon.stop()
    assert "7391".encode("utf-32-le") not in (folder / "state").read_bytes() and "7391" not in daemon.log
    with daemon.start().connect() as user:
        assert events(user, "SUBSCRIBE input", "LAYER focus=yes w", "KEY 5", "KEY enter") == ["entry layer=w value=5"]


@pytest.mark.parametrize(
    "line, code",
    [
        ("ENTRY kind=colour", "syntax"), ("ENTRY knid=ip", "syntax"), ("ENTRY kind=digits min=1", "syntax"),
        ("ENTRY kind=digits value=12a", "syntax"), ("ENTRY kind=ip value=1.2.3.256", "syntax"),
        ("ENTRY kind=ip secret=yes", "syntax"), ("ENTRY min=2 max=1", "range"), ("ENTRY max=1 value=2", "range"),
        ("ENTRY min=1e99", "syntax"), ("ENTRY secret＝yes PIN", "syntax"), ("ENTRY PIN secret=yes", "syntax"), ("ENTRY length=2 value=123", "limit"), ("ENTRY length=65", "range"),
        ("ENTRY value=%FF", "encoding"), ("ENTRY value=%00", "encoding"), ("MENU font=none", "range"),
        ("MENU " + "长" * 129, "limit"), ("ITEM a " + "x" * 129, "limit"), ("ITEM value=" + "9" * 33 + " a x", "limit"),
        ("ITEM layer=main a x", "state"), ("ICON 0 0 wifi4", "range"), ("COUNTDOWN 0 0 -1", "range"),
    ],
    ids=lambda value: value[:28],
)
def test_a_bad_widget_changes_nothing(user, line, code):
    user.ok(*DRINKS[:3])
    refused(user, line, code)


def test_the_limits_of_menus(user):
    for layer in "abcd":
        events(user, f"LAYER {layer}", "MENU", *(f"ITEM i{n} x" for n in range(256)))
    refused(user, "ITEM more x", "limit", "256")
    user.ok("ITEM i255 changed", "LAYER e", "MENU")
    refused(user, "ITEM more x", "limit", "1024")
    user.ok(*(line for n in range(11) for line in (f"LAYER e{n}", "ENTRY")), "LAYER last")
    refused(user, "MENU", "limit", "16")


def test_widgets_survive_a_restart(start, folder):
    daemon = start(panel={"state_file": folder / "state"})
    with daemon.connect() as user:
        user.ok("LAYER focus=yes e 0 48 64 16", "ENTRY min=0.5", "KEY 4", "LAYER c 64 48 64 16", "COUNTDOWN 0 0 0")
        user.ok("LAYER focus=yes w 0 0 128 48", *DRINKS, "KEY 8", "KEY up")
        picture = user.snapshot()
    daemon.stop(signal.SIGTERM)
    with daemon.start().connect() as user:
        assert user.glass() == picture
        user.ok("SUBSCRIBE input", "LAYER focus=yes w", "LAYER focus=yes e")
        assert answers(user, "enter") == ["menu layer=w item=d7"]
        user.ok("DROP w")
        assert answers(user, "2 enter") == ["entry layer=e value=42.0"]


def test_a_countdown_reports_once_at_zero_even_unseen(daemon, client):
    zero = drawn(client, "PRINT 0 0 0:00")
    minutes = [drawn(client, f"PRINT 0 0 61:{second:02}") for second in range(40, 9, -1)]
    assert drawn(client, "COUNTDOWN 0 0 3700") in minutes
    with daemon.connect() as other:
        other.ok("SUBSCRIBE input")
        began = time.monotonic()
        heard = events(client, "SUBSCRIBE input", "CLEAR", "COUNTDOWN 0 0 0.2", "LAYER cover", "DISPLAY off")
        assert (heard or [client.read()[6:]]) == ["countdown layer=main"] and time.monotonic() > began + 0.19
        assert events(client, "DROP cover") == events(other) == [] and client.snapshot() == zero


def test_icons_differ_and_are_clipped(client):
    names = refused(client, "ICON 0 0 none", "range").split("the icons are ")[1].split()
    pictures = {name: drawn(client, f"ICON 0 0 {name}") for name in names}
    assert {"ok", "error", "warning", "wifi0", "wifi3", "battery0", "battery4", "up"} <= set(names)
    assert len(set(map(repr, pictures.values()))) == len(names)
    assert drawn(client, "ICON -3 -5 ok") == paste(blank(), pictures["ok"].crop(3, 5, 13, 11), 0, 0)
    assert drawn(client, "ICON scale=2 invert=yes 0 0 ok").ink() == 4 * (256 - pictures["ok"].ink())


def test_log_wraps_at_the_bottom_and_moves_the_rest_up(client):
    expected = drawn(client, "PRINT 0 0 level=info", "PRINT 4 0 一二三四五六七八", "PRINT 6 0 九")
    assert drawn(client, "LOG gone", "LOG level=info", "LOG", "LOG 一二三四五六七八九") == expected
    lines = "\n".join(map(str, range(300))).encode().hex()
    assert drawn(client, f"LOG font=5x7 hex=yes {lines}") == drawn(client, *(f"PRINT font=5x7 {n} 0 {292 + n}" for n in range(8)))
    assert layer_names(client) == ["main"]


def leave(daemon, user, *lines):
    with daemon.connect() as other:
        other.ok(*lines)
    wait_until(lambda: user.ok("STATS")["clients"] == "1")


def test_what_a_dead_program_hides_gets_no_keys(daemon, user):
    user.ok("MENU", "ITEM buy x", "SUBSCRIBE keys")
    leave(daemon, user, "LAYER z=9 focus=yes alert")
    assert answers(user, "enter") == ["key name=enter state=down", "key name=enter state=up"]
    leave(daemon, user, "LAYER alert 0 0 128 32", "ENTRY secret=yes")
    assert events(user, "KEY 7") == []


def test_half_a_secret_reaches_neither_a_new_listener_nor_a_subscriber(daemon, user):
    with daemon.connect() as other:
        other.ok("SUBSCRIBE input", "SUBSCRIBE keys")
        user.ok("ENTRY secret=yes", "KEY 1", "KEY up", "LAYER z=9 notice", "PRINT 3 0 pay 9.00", "KEY 2")
        assert events(other) == [] and user.snapshot() == user.glass()
        assert events(other, "DROP notice", "LAYER focus=yes w", "KEY enter") == ["entry layer=w value="]


def test_a_stale_menu_sells_nothing(user):
    user.ok("BEGIN age=9", "LAYER ttl=1 stale=mark w", "MENU", "ITEM buy x", "COMMIT")
    assert answers(user, "enter") == []


def test_a_countdown_reports_as_its_layer_expires_and_to_a_sender_that_comes_back(daemon, user):
    batch = "BEGIN age=5", "LAYER ttl=5 pay", "COUNTDOWN 0 0 5", "COMMIT"
    assert events(user, *batch) == ["countdown layer=pay"]
    leave(daemon, user, "LAYER focus=yes again", "COUNTDOWN 0 0 1")
    assert (events(user, "LAYER focus=yes again") or [user.read()[6:]]) == ["countdown layer=again"]


def test_a_new_ttl_does_not_make_a_stale_menu_choosable(user):
    user.ok("BEGIN age=9", "LAYER ttl=1 stale=mark w", "MENU", "ITEM buy x", "COMMIT")
    stale = user.snapshot()
    for ttl in (600, 0, 5):
        user.ok(f"LAYER ttl={ttl} w")
        assert answers(user, "enter") == [] and user.snapshot() == stale
    user.ok("LAYER ttl=600 w", "ITEM buy x")
    assert answers(user, "enter") == ["menu layer=w item=buy"]


@pytest.mark.parametrize("mode", ["off", "sleep", "test"])
def test_a_widget_that_the_glass_does_not_show_ignores_keys(user, mode):
    for widget, answer in [(DRINKS, "menu layer=w item=d1"), (["ENTRY value=1"], "entry layer=w value=1")]:
        user.ok(*widget, f"DISPLAY {mode}")
        assert answers(user, "2 down enter back back") == []
        assert events(user, "KEY x") == pressed("w"), "so that its program can switch the glass on"
        user.ok("DISPLAY on")
        assert answers(user, "enter") == [answer]


@pytest.mark.parametrize("box", ["0 0 128 16", "0 0 128 64"])
@pytest.mark.parametrize("content", [["PRINT 0 0 low paper"], ["ENTRY"], DRINKS])
def test_an_alert_that_takes_the_focus_gets_none_of_a_half_typed_pin(daemon, user, box, content):
    with daemon.connect() as alert, daemon.connect() as spy:
        spy.ok("SUBSCRIBE keys")
        user.ok("ENTRY kind=digits secret=yes PIN", "KEY 7", "KEY 3")
        alert.ok("SUBSCRIBE input", f"LAYER z=9 focus=yes alert {box}", *content)
        before = spy.snapshot()
        assert events(user, "KEY 9", "KEY 1") == events(alert) == [] and spy.snapshot() == before
        assert events(alert, "KEY f1") == pressed("alert", "f1"), "so that it can be dismissed"
        alert.ok("DROP alert")
        assert answers(user, "9 1 enter") == ["entry layer=w value=7391"] and events(spy) == []


def test_no_subscriber_hears_keys_while_a_secret_field_is_in_view(daemon, user):
    with daemon.connect() as spy:
        spy.ok("SUBSCRIBE keys", "SUBSCRIBE input")
        user.ok("ENTRY secret=yes", "LAYER z=9 focus=yes alert 0 0 128 16")
        assert events(user, "KEY 7") == pressed("alert", "7") and events(spy) == []
        events(user, "LAYER alert 0 0 128 64", "KEY 8")
        assert events(spy) == ["key name=8 state=down", "key name=8 state=up"]


def test_anothers_failed_batch_leaves_a_half_typed_pin(daemon, user):
    user.ok("ENTRY secret=yes", "KEY 1", "KEY 2")
    with daemon.connect() as other:
        other.ok("BEGIN", "LAYER focus=yes w", "ITEM a fails")
        assert other.ask("COMMIT").startswith("ERR state")
    assert answers(user, "3 enter") == ["entry layer=w value=123"]


@pytest.mark.parametrize("focus", ["yes", "no"])
def test_no_key_passes_a_modal_layer_though_its_program_is_gone(daemon, user, focus):
    user.ok("MENU", "ITEM buy x")
    leave(daemon, user, f"LAYER z=9 modal=yes focus={focus} alarm 2 2 124 60")
    assert events(user, "KEY enter") == []
    assert events(user, "LAYER z=10 focus=yes front 0 0 9 9", "KEY x", "DROP front") == pressed("front")
    user.ok("LAYER modal=no alarm")
    assert answers(user, "enter") == ["menu layer=w item=buy"]
    user.ok("LAYER modal=yes z=0 alarm")
    assert answers(user, "enter") == ["menu layer=w item=buy"], "it is behind"


def test_a_modal_layer_gets_keys_itself_but_bars_none_while_it_waits_its_turn(user):
    assert events(user, "LAYER z=9 modal=yes focus=yes m 0 0 9 9", "KEY x", "DROP m") == pressed("m")
    user.ok("LAYER z=9 dwell=99 first 0 0 9 9", "LAYER z=9 dwell=99 modal=yes m 9 0 9 9")
    assert events(user, "KEY x") == pressed("w")
    assert events(user, "DROP first", "KEY x") == []


@pytest.mark.parametrize(
    "lines",
    [["MENU", "ITEM value=$1200.00 a x"], ["ENTRY value=123456789"], ["CLOCK 0 0 $1200.00"], ["MARQUEE pause=99 0 0 $1200.00"]],
    ids=lambda lines: lines[0],
)
def test_a_widget_meets_the_screens_edge_as_it_would_its_layers(client, lines):
    client.ok("LAYER inside 80 0 48 16", *lines)
    inside = client.snapshot()
    client.ok("DROP inside", "LAYER over 80 0 100 16", *lines)
    assert client.snapshot() == inside
    client.ok("CLEAR", "PRINT overflow=clip 0 0 $1200.00")
    assert client.snapshot() != inside


def test_a_menu_that_runs_off_the_screen_keeps_its_selection_in_view(user):
    user.ok("LAYER w 0 32 128 64", *DRINKS)
    for _ in range(9):
        assert sum(row[0] > 0 for row in user.snapshot().rows) == 16
        answers(user, "down")
