"""Push buttons, from GPIO edges to a subscriber's events."""

import pytest

from board.support import Keys
from harness import wait_until

pytestmark = pytest.mark.threads
OK, BACK = 4, 14
KEYS = {"ok": OK, "back": f"GPIO{BACK}"}


def event(name, state):
    return f"EVENT key name={name} state={state}"


@pytest.mark.parametrize("active, pressed", [(None, 0), ("high", 1)])
def test_a_bouncing_key_gives_one_event_each_way(rig, active, pressed):
    r = rig(keys=KEYS, gpio={"keys_active": active})
    r.client.ok("SUBSCRIBE keys")
    for name, line in ("ok", OK), ("back", BACK):
        assert r.board.force(line, *[pressed, None] * 20, pressed) == 41
        assert r.client.read() == event(name, "down")
        r.board.force(line, None, pressed, None)
        assert r.client.read() == event(name, "up")
    r.client.ok("PING")


def test_a_held_key_repeats_for_the_focus_but_not_for_subscribers_to_keys(rig):
    r = rig(keys=KEYS, input={"repeat_delay_ms": 1, "repeat_ms": 10, "hold_ms": 5})
    keys = Keys(r)
    with r.daemon.connect() as owner:
        owner.ok("SUBSCRIBE input", "LAYER focus=yes front")
        r.board.force(OK, 0)
        states = [owner.read().split("state=")[1] for _ in range(6)]
    assert states[0] == "down" and sorted(states[1:]) == ["hold", *["repeat"] * 4]
    r.board.force(OK, None)
    keys.expect("ok down", "ok up")


def test_a_level_that_does_not_last_is_no_press(rig):
    r = rig(keys=KEYS, gpio={"debounce_ms": 1000})
    r.client.ok("SUBSCRIBE keys", "SYNC")
    r.board.force(OK, 0)
    r.client.ok("PING", "PING")  # by now the daemon has seen the edge, with the line still low
    r.board.force(OK, None)
    r.board.force(BACK, 0)
    assert r.client.read() == event("back", "down")


def test_a_busy_key_is_reported_once_and_taken_when_free(rig, make_board):
    board = make_board()
    board.take_line(OK, "doorbell")
    r = rig(board, keys=KEYS)
    r.client.ok("SUBSCRIBE keys")
    board.force(BACK, 0)
    assert r.client.read() == event("back", "down")
    board.force(OK, 0)
    board.take_line(OK, None)
    assert r.client.read() == event("ok", "down")
    assert len(r.log_lines("doorbell")) == 1


def test_a_key_whose_chip_fails_is_released_and_comes_back(rig):
    r = rig(keys={"ok": OK})
    r.client.ok("SUBSCRIBE keys", "SYNC")
    r.board.force(OK, 0)
    assert r.client.read() == event("ok", "down")
    r.board.unplug("gpiochip0")
    r.board.force(OK, None, 0)
    assert r.client.read() == event("ok", "up")
    r.board.repair()
    assert r.client.read() == event("ok", "down")


def test_only_a_line_with_no_interrupt_is_polled(rig, make_board):
    board = make_board()
    board.dials.chips[1].lacks_interrupts = True
    for offset, line in enumerate((OK, 15)):
        board.move_line(line, 1, offset)
    r = rig(board, keys={**KEYS, "ok": "expander:0", "menu": "expander:1"})
    keys = Keys(r)
    for name, line, edges in ("ok", OK, 0), ("back", BACK, 1), ("menu", 15, 0):
        assert board.force(line, 0) == edges
        keys.expect(f"{name} down")
        board.force(line, None)
        keys.expect(f"{name} up")
    assert len(r.log_lines("no interrupt")) == 1 and not r.log_lines("resistor")
    board.fail("gpiochip0")
    calls = board.meters().calls
    wait_until(lambda: board.meters().calls > calls + 6, "three more polls")
    assert board.meters().failed_calls == 0


@pytest.mark.parametrize("lacks_interrupts", [False, True])
def test_a_refused_pull_resistor_is_logged_once(rig, make_board, lacks_interrupts):
    board = make_board(is_before_5_5=True)
    board.dials.chips[0].lacks_interrupts = lacks_interrupts
    for line in OK, BACK:
        board.force(line, 1)  # the board's own resistors
    r = rig(board, keys=KEYS)
    keys = Keys(r)
    board.force(BACK, 0)
    keys.expect("back down")
    [line] = r.log_lines("pull resistor")
    assert "cannot set" in line and "10 kilohms to the supply" in line


def test_a_pull_resistor_that_is_silently_missing_is_logged_once(rig, make_board):
    board = make_board()
    board.dials.chips[0].lacks_pulls = True
    assert len(rig(board, keys=KEYS).log_lines("no pull resistor")) == 1


def test_a_key_ends_the_backlights_timeout(rig):
    r = rig(keys=KEYS, backlight={"gpio": 18, "timeout_s": 0.5})
    r.client.ok("SYNC")
    wait_until(lambda: r.board.level(18) == 0, "the light to go out")
    presses = iter([0, None] * 10_000)

    def press_and_look():
        r.board.force(OK, next(presses))
        assert r.client.read().startswith("EVENT key")
        return r.board.level(18)

    r.client.ok("SUBSCRIBE keys")
    wait_until(press_and_look, "the light to come on")


def test_a_likely_synonym_of_a_missing_key_is_warned_of(rig):
    keypad = {"rows": "5, 6", "columns": "12, 16", "keys": "next Cancel / down 1"}
    r = rig(keys={"ok": 4}, keypad=keypad)
    first, second = r.log_lines("menus and entry fields ignore")
    assert "[keys] has a key ok" in first and "call it enter" in first
    assert "[keypad] has a key cancel" in second and "call it back" in second
