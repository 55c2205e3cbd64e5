"""What is typed into a field arrives, or is visibly refused; on every kind of input."""

import os
import random
import re
from urllib.parse import quote, unquote

import pytest

from drawing import refused
from harness import wait_until
from keys_support import QUICK_HOLD, answers, events, focused, hold, typing

PRINTABLE = "".join(map(chr, range(32, 127)))


@pytest.fixture
def user(start):
    with focused(start(input=QUICK_HOLD)) as client:
        yield client


def entered(*values):
    return [f"entry layer=w value={quote(value, safe='')}" for value in values]


def check(user, rows):
    for options, keys, *values in rows:
        user.ok(f"ENTRY {options} 请输入")
        assert answers(user, keys) == entered(*values), (options, keys)


# The options, the value, and the keys for it: of a pad of twelve, an encoder, and a keyboard.
TABLE = [
    ("kind=digits", "20", "2 0", "up up up enter up enter", typing("20")),
    ("min=0 max=99.99 step=0.5", "1.50", "1 [0] 5", "up up up up", typing("1.5")),
    ("min=-40 max=-10 step=5", "-20", "2 0", "down down down", typing("-20")),
    ("min=-9.9 max=9.9 step=0.1", "-0.2", "[1] [0] 2", "down down down", typing("-.2")),
    ("kind=amount step=0.75", "1.50", "1 5 0", "up up", typing("1.5")),
    ("kind=ip value=10.0.0.1", "10.1.0.255", "1 0 enter 1 enter enter 2 5 5", "up down enter up enter enter down down", typing("10.1.0.255")),
    ("kind=text", "A2 b", "[2] 2 2 2 enter 2 [0] [2] 2 enter", "up " * 37 + "enter " + "up " + "down " * 34 + "enter up " + "up " * 60 + "enter up " + "down " * 51 + "enter", typing("A2 b")),
]
INPUTS = {"pad": {*"0123456789", "back", "enter"}, "encoder": {"up", "down", "enter"}, "keyboard": None}


@pytest.mark.parametrize("column, name", enumerate(INPUTS))
def test_every_kind_of_field_works_on_every_input(user, column, name):
    rows = [(options, keys[column] + " enter", value) for options, value, *keys in TABLE]
    assert not INPUTS[name] or {key.strip("[]") for row in rows for key in row[1].split()} <= INPUTS[name]
    check(user, rows)


def test_shift_and_caps_lock_give_every_character_of_a_us_keyboard(user):
    check(user, [("kind=text", typing(text) + " enter", text) for text in ("Ab_1@:?", PRINTABLE[:64], PRINTABLE[64:])])
    check(user, [("kind=text", "capslock a 1 +rightshift b 1 -rightshift capslock c kpasterisk D enter", "A1b!c*D")])
    check(user, [("kind=text", "+leftshift +rightshift -leftshift a -rightshift a enter", "Aa")])


def test_numbers_as_people_type_them(user):
    check(user, [
        ("min=0 max=99.99", "1 kpcomma 5 enter 2 comma 2 5 enter kpdot 5 enter", "1.50", "2.25", "0.50"),
        ("min=-40 max=-10", "2 0 enter minus 3 0 enter 2 back 1 5 enter", "-20", "-30", "-15"),
        ("min=-5 max=0", "0 enter 3 enter", "0", "-3"),
        ("min=-9.99 max=9.99", "1 [0] 2 5 [1] enter 2 [1] [1] enter kpplus 3 enter", "-1.25", "2.00", "3.00"),
        ("min=0 max=999", "[1] [0] enter", "10"),
        ("min=0 max=10 step=3 value=0", "up up enter up up enter down enter 5 enter", "6", "10", "7", "5"),
        ("step=1e-5 value=0", "up enter", "0.00001"),
        ("kind=amount", "enter 5 enter 0 0 1 5 0 enter 1 5 0 9 back enter 7 dot enter", "0.00", "0.05", "1.50", "1.50", "7.00"),
        ("kind=amount max=500", "1 5 0 enter 5 0 1 enter", "150"),
        ("kind=amount max=9.999 value=1.5", "enter back enter", "1.500", "0.150"),
        ("kind=amount min=1 max=20.00", "9 9 enter 1 0 0 enter", "1.00"),
        ("kind=amount min=-5", "minus 1 5 0 enter 2 5 [1] enter", "-1.50", "-0.25"),
    ])


def test_lengths(user):
    check(user, [
        ("kind=digits length=6 min_length=6", "enter 1 2 3 4 5 enter 6 enter", "123456"),
        ("kind=digits length=3 submit=full", "1 2 3 enter 4 5 6 7 enter", "123", "456", "7"),
        ("kind=digits length=2 submit=full", "up enter up up enter", "01"),
        ("max=50 length=2 submit=full", "6 0 enter 4 0", "40"),
        ("kind=text", "a b enter c enter back d e enter", "ab", "c", "de"),
    ])
    user.ok("ENTRY kind=digits secret=yes length=2 submit=full")
    assert answers(user, "1 2 enter 3 4") == entered("12", "34")


@pytest.mark.parametrize("box", ["0 0 128 64", "0 0 128 16"])
def test_a_key_that_cannot_be_taken_shows_and_nothing_is_sent(user, box):
    user.ok(f"LAYER w {box}")
    for options, good, bad, rest in [
        ("kind=digits", "1 2", "x", "3"),
        ("kind=digits length=2", "1 2", "3", ""),
        ("kind=digits secret=yes", "1 2", "minus", "3"),
        ("kind=number", "1 2", "dot", "5"),
        ("kind=number", "1 2", "e", "3"),
        ("kind=number", "1 2", "minus", "3"),
        ("min=0 max=9999", "", "minus", "5"),
        ("min=0 max=9999.99", "1 comma 2 3", "4", ""),
        ("min=0 max=9999.99", "1 dot 2", "dot", "3"),
        ("kind=amount", "1", "space", "5 0"),
        ("kind=text", "a", "tab", "b"),
        ("kind=text", "a", "+leftctrl j -leftctrl", "b"),
        ("kind=ip", typing("1.2.3.25"), "6", ""),
        ("kind=ip", typing("1921"), "dot", typing("1.1")),
        ("kind=ip", typing("192.168.30"), "0", ""),
        ("kind=digits", "1", "x", "2 right 3"),
        ("kind=ip", typing("1.2.3.4"), "dot", "5"),
    ]:
        user.ok(f"ENTRY {options} 请输入")
        answers(user, good)
        before = user.snapshot()
        answers(user, bad)
        marked = user.snapshot()
        assert abs(marked.ink() - before.ink()) > 128 * 16 / 2, (options, bad)
        assert answers(user, f"{rest} enter enter") == [] and user.snapshot() == marked
        assert answers(user, "back") == [] and user.snapshot() == before


def test_a_long_range_is_shown_to_its_last_digit(user):
    headings = []
    for most in ("20000.1", "20000.2"):
        user.ok(f"ENTRY min=-1000.5 max={most} 温度")
        assert answers(user, "9 9 9 9 9 enter") == []
        headings.append(user.snapshot().crop(0, 0, 128, 16))
    assert headings[0] != headings[1]


def test_after_a_refusal_a_value_is_mended_or_typed_afresh(user):
    check(user, [
        ("kind=digits", "1 2 x 9 back 3 enter", "123"),
        ("kind=digits", "1 2 x 9 enter 5 6 enter", "56"),
        ("kind=digits", "1 x enter y 2 enter 3 enter", "3"),
        ("kind=ip", typing("1.2.x") + " enter " + typing("5.6.7.8") + " enter", "5.6.7.8"),
        ("kind=digits", "1 f1 leftshift 2 enter", "12"),
        ("kind=text", "+shift a 2 kp2 -shift kp5 enter", "A@25"),
    ])


@pytest.mark.parametrize("box", ["0 0 128 64", "0 0 128 16"])
def test_a_value_that_enter_does_not_send_looks_so(user, box):
    for options in ("min=5", "kind=digits min_length=2", "kind=amount min=1"):
        user.ok(f"LAYER w {box}", f"ENTRY {options}")
        answers(user, "1")
        before = user.snapshot()
        assert answers(user, "enter") == [] and user.snapshot().ink() > before.ink() + 128 * 16 / 2


def test_a_held_key_speeds_up_and_stops_at_the_end(start):
    with focused(start(input={"repeat_delay_ms": 1, "repeat_ms": 10})) as user:
        user.ok("ENTRY min=0 max=65535")
        hold(user, "up", "repeat", 45)  # as many as five seconds give by default
        assert answers(user, "enter down enter") == entered("65535", "65534")


def test_a_scan_that_wakes_the_screen_keeps_its_first_character(start):
    with focused(start(panel={"blank_s": 0.2})) as user:
        def scan(keys):
            user.ok("ENTRY kind=digits")
            wait_until(lambda: user.ok("INFO")["idle"] == "blank")
            return answers(user, keys)

        assert scan("1 enter") == entered("")
        wait_until(lambda: scan("1 2 3 enter") == entered("123"), "a burst that no stall has parted")


def test_bad_options_change_nothing(user):
    user.ok("ENTRY value=kept")
    for options, code, cause in [
        ("step=0", "range", "step"), ("step=-1", "range", "step"), ("kind=text step=1", "syntax", "step="),
        ("step=0.0000001", "syntax", "decimals"), ("kind=amount value=1.234", "syntax", "max="),
        ("kind=amount max=500 step=0.5", "syntax", "max="), ("kind=amount value=-1", "range", "value"),
        ("length=4 min_length=5", "range", "min_length"), ("submit=full", "syntax", "length="),
        ("kind=ip min_length=7", "syntax", "kind=ip"), ("size=65", "range", "fit=yes"),
    ]:
        refused(user, f"ENTRY {options}", code, cause)


def test_a_restart_keeps_the_options_and_a_refusal(start, folder):
    daemon = start(panel={"state_file": folder / "state"})
    with focused(daemon) as user:
        events(user, "ENTRY kind=amount step=0.25 min_length=3 fit=yes 金额", "KEY 1", "KEY 5", "KEY x")
        picture = user.snapshot()
    daemon.stop()
    with focused(daemon.start()) as user:
        assert user.snapshot() == picture
        assert answers(user, "0 enter back enter 0 up enter") == entered("1.75")


@pytest.mark.parametrize(
    "options, pattern",
    [
        ("kind=digits min_length=2 length=4", r"\d{2,4}"),
        ("kind=digits secret=yes length=3 submit=full", r"\d{0,3}"),
        ("min=-9.9 max=9.9 fit=yes", r"-?\d\.\d"),
        ("min=-99 max=-10", r"-[1-9]\d"),
        ("kind=amount min=-9.99 max=9.99 step=0.5", r"-?\d\.\d\d"),
        ("kind=ip", r"((1?\d?\d|2[0-4]\d|25[0-5])(\.|$)){4}"),
        ("kind=text length=3", r"[ -~]{0,3}"),
    ],
)
def test_whatever_is_pressed_only_valid_values_are_sent(user, options, pattern):
    dice = random.Random(os.environ.get("JLX_SEED", "1"))
    keys = [*"0125", "x", "dot", "minus", "up", "down", "left", "right", "back", "back", "enter", "enter", "enter"]
    user.ok(f"ENTRY {options}")
    held = [] if "secret" in options else ["[0]", "[1]"]  # a secret's holds are not reported
    heard = answers(user, " ".join(dice.choices(keys * 8 + held, k=500)))
    values = [unquote(event.split("value=")[1]) for event in heard if event.startswith("entry ")]
    assert values and all(re.fullmatch(pattern, value) for value in values), values
