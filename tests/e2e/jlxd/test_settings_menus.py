"""Toggles, choices and numbers in a menu; its selection; and the size of menus and fields."""

import pytest

from drawing import refused
from keys_support import QUICK_HOLD, answers, events, focused

SETTINGS = [
    "ITEM kind=toggle value=on beep 按键音",
    "ITEM kind=choice choices=低,a%2Cb,c%20d value=a%2Cb fan 风速",
    "ITEM kind=number min=-5 max=30 step=0.5 unit=℃ value=21 heat 温度",
    "ITEM done 返回",
]


@pytest.fixture
def daemon(start, folder):
    return start(input=QUICK_HOLD, panel={"state_file": folder / "state"})


@pytest.fixture
def user(daemon):
    with focused(daemon) as client:
        client.ok("MENU", *SETTINGS)
        yield client


def changed(item, *values):
    return [f"changed layer=w item={item} value={value}" for value in values]


def items(ids):
    return [f"ITEM {each} {each}" for each in ids.split()]


def test_each_confirmed_change_is_one_event(user):
    for keys, expected in [
        ("enter enter", changed("beep", "off", "on")),
        ("2 enter enter enter", changed("fan", "c%20d", "%E4%BD%8E", "a%2Cb")),
        ("3 enter up up down enter", changed("heat", "21.5")),
        ("3 enter 2 [0] 5 [1] enter", changed("heat", "-2.5")),
        ("3 enter 1 9 left 8 dot 5 enter", changed("heat", "18.5")),
        ("3 enter 9 9 enter 7 enter", changed("heat", "7.0")),
        ("3 enter enter enter up down enter", []),
        ("3 enter 1 x 5 enter enter back", []),
        ("3 enter up back enter up enter", changed("heat", "21.5")),
        ("3 enter back back down enter", ["cancel layer=w", "menu layer=w item=done"]),
    ]:
        user.ok("MENU", *SETTINGS)
        assert answers(user, keys) == expected, keys


def test_a_changed_setting_looks_as_if_it_had_been_sent_so(user):
    seen = [repr(user.snapshot())]
    for key in "enter down enter down enter up enter".split():
        answers(user, key)
        seen.append(repr(user.snapshot()))
    assert len(set(seen)) == len(seen)
    again = (line.replace("=on", "=off").replace("value=a%2Cb", "value=c%20d").replace("=21", "=21.5") for line in SETTINGS)
    user.ok("MENU selected=heat", *again)
    assert repr(user.snapshot()) == seen[-1]


def test_defaults_and_kinds_that_options_imply(user):
    user.ok("MENU", "ITEM kind=toggle a a", "ITEM choices=x,y b b", "ITEM min=3 c c")
    assert answers(user, "enter down enter down enter up enter") == changed("a", "on") + changed("b", "y") + changed("c", 4)


@pytest.mark.parametrize(
    "lines",
    [
        ["LAYER z=9 focus=yes alert 0 0 9 9", "SYNC", "DROP alert"],
        ["LAYER z=9 modal=yes alert 0 0 9 9", "SYNC", "DROP alert"],
        ["LAYER z=9 cover", "SYNC", "DROP cover"],
        ["LAYER focus=no w", "LAYER focus=yes w"],
        ["BEGIN age=9", "LAYER ttl=1 stale=mark w", "COMMIT", "SYNC", "LAYER ttl=600 w", SETTINGS[0]],
    ],
    ids=["focus", "modal", "covered", "listener", "stale"],
)
def test_an_edit_is_undone_and_never_sent_when_it_is_interrupted(user, lines):
    answers(user, "3")
    before = user.snapshot()
    answers(user, "enter up")
    assert events(user, *lines) == [] and user.snapshot() == before
    assert answers(user, "enter enter") == []


def test_a_restart_keeps_what_was_confirmed_and_drops_an_edit(daemon, user):
    answers(user, "enter down enter down enter up enter")
    confirmed = user.snapshot()
    answers(user, "enter up up")
    daemon.stop()
    with focused(daemon.start()) as again:
        assert again.snapshot() == confirmed
        assert answers(again, "enter up enter up enter") == changed("heat", "22.0") + changed("fan", "%E4%BD%8E")


def test_an_edit_outlasts_the_same_item_but_not_another_value(user):
    answers(user, "3 enter up")
    user.ok(SETTINGS[2], "BEGIN", "MENU keep=yes", *SETTINGS[1:], "COMMIT")
    assert answers(user, "enter enter up") == changed("heat", "21.5")
    user.ok(SETTINGS[2].replace("=21", "=10"))
    assert answers(user, "enter up enter") == changed("heat", "10.5")
    answers(user, "enter up")
    user.ok("MENU keep=yes", SETTINGS[3])
    assert answers(user, "enter enter") == ["menu layer=w item=done"], "only for the second"


@pytest.mark.parametrize("begin, commit", [("PING", "PING"), ("BEGIN", "COMMIT")])
def test_where_the_selection_starts(user, begin, commit):
    for options, ids, chosen in [
        ("keep=yes", "cancel b c d", "c"), ("keep=yes", "x y z a b c", "c"), ("keep=yes selected=a", "a b c", "c"),
        ("keep=yes", "cancel a b d e", "d"), ("keep=yes", "cancel a", "a"), ("keep=yes selected=a", "cancel a b d", "a"),
        ("selected=b", "a b c", "b"), ("selected=gone", "a b c", "a"), ("", "cancel c", "cancel"),
    ]:
        user.ok("MENU selected=c", *items("cancel a b c d"), begin, f"MENU {options}", *items(ids), commit)
        assert answers(user, "enter") == [f"menu layer=w item={chosen}"], (options, ids)
    ids = items("a b c d e f g h i")
    user.ok("MENU", *ids)
    answers(user, "8 up up")
    before = user.snapshot()
    user.ok(begin, "CLEAR" if begin == "BEGIN" else "PING", "MENU keep=yes", *ids, commit)
    assert user.snapshot() == before


def test_an_item_that_comes_late_does_not_move_a_selection_that_keys_have_made(user):
    user.ok("MENU selected=c", *items("a b"))
    answers(user, "down")
    user.ok(*items("c"))
    assert answers(user, "enter") == ["menu layer=w item=b"]


def test_a_pad_of_twelve_keys_reaches_every_item(user):
    user.ok("MENU", *(f"ITEM {n} x" for n in range(1, 26)))
    assert answers(user, "[3] enter [3] enter [3] enter [0] enter") == [f"menu layer=w item={n}" for n in (13, 23, 3, 20)]


def test_a_bad_setting_changes_nothing(user):
    for options, code, cause in [
        ("kind=toggle value=maybe", "syntax", "on or off"), ("kind=toggle min=1", "syntax", "kind=number"),
        ("kind=choice", "syntax", "choices="), ("choices=a,b value=c", "range", "one of"),
        ("choices=a,,b", "syntax", "choice 2"), ("choices=a,b,a", "syntax", "choice 3"),
        ("choices=a,%FF", "encoding", ""), ("choices=" + "x" * 33, "limit", "32"),
        ("choices=" + ",".join(f"{n:09}" for n in range(51)), "limit", "500"),
        ("kind=number choices=a", "syntax", "kind=choice"), ("kind=plain unit=V", "syntax", "kind=number"),
        ("min=2 max=1", "range", "min"), ("max=1 value=2", "range", "value"), ("step=0", "range", "step"),
        ("kind=number value=x", "syntax", "like"), ("unit=123456789", "limit", "8"),
    ]:
        refused(user, f"ITEM {options} heat x", code, cause)


def bar_height(client):
    return sum(row[0] > 0 for row in client.snapshot().rows)


@pytest.mark.parametrize("model, least, most", [("jlx256160", 32, 40), ("ssd1306-128x32", 16, 16)])
def test_a_fitted_menu_suits_its_panel(start, model, least, most):
    with focused(start(panel={"model": model})) as user:
        user.ok("MENU fit=yes", *items("a b c"))
        assert least <= bar_height(user) <= most
        fitted = user.snapshot()
        user.ok(f"MENU size={bar_height(user)}", *items("a b c"))
        assert user.snapshot() == fitted
        user.ok("MENU fit=yes", *items(" ".join("abcdefghijklmnop")), "ITEM q " + "长" * 20)
        assert bar_height(user) == 16


def test_size_sets_the_lines_of_a_menu_and_a_field(user):
    user.ok("MENU size=32", *items("a b c"))
    assert bar_height(user) == 32
    user.ok("MENU size=8 fit=yes", *items("a b c"))
    assert bar_height(user) == 8
    user.ok("ENTRY size=32")
    assert bar_height(user) == 32 + 2 * 4, "the sides of its frame"
    refused(user, "MENU size=65", "range")


def test_a_fitted_field_shrinks_to_show_all_of_its_value(start):
    with focused(start(panel={"model": "jlx256160"})) as user:
        user.ok("ENTRY fit=yes kind=digits")
        large = bar_height(user)
        answers(user, "1 " * 20)
        assert large > 40 and 16 <= bar_height(user) < large
