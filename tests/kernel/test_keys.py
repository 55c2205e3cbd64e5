"""Buttons and a keypad on GPIO lines, and input devices made through uinput."""

import errno
import fcntl
import time
from pathlib import Path
from urllib.parse import quote

import pytest

from board.events import SCAN, scanned
from harness import wait_until
from kernel import uinput
from kernel.real import EXPANDER, GROUND, SUPPLY

ROWS = (0, 1, 2, 3)
LAYOUT = "1 2 3 / 4 5 6 / 7 8 9 / back 0 enter"


def expect(client, state, *names):
    assert [client.read() for _ in names] == [f"EVENT key name={n} state={state}" for n in names]


def wake_ups(pid, seconds=2):
    def count():
        lines = (
            line
            for status in Path(f"/proc/{pid}/task").glob("*/status")
            for line in status.read_text().splitlines()
        )
        return sum(int(line.split()[1]) for line in lines if line.startswith("voluntary"))

    before = count()
    time.sleep(seconds)
    return count() - before


def check_sleeps(r):
    wait_until(lambda: wake_ups(r.daemon.process.pid) == 0, "the daemon to sleep")


def press_and_release(r, name, wire, other=GROUND):
    r.board.switch(wire, other, True)
    expect(r.client, "down", name)
    r.board.switch(wire, other, False)
    expect(r.client, "up", name)


@pytest.mark.parametrize("active, rail", [("low", GROUND), ("high", SUPPLY)])
def test_a_key_with_an_interrupt_costs_no_wake_ups(rig, active, rail):
    r = rig(keys={"ok": 4}, gpio={"keys_active": active})
    r.client.ok("SUBSCRIBE keys", "SYNC")
    press_and_release(r, "ok", 4, rail)
    check_sleeps(r)
    assert not r.log_lines("interrupt") and not r.log_lines("pull")


def test_keys_with_no_interrupt_are_polled(rig):
    r = rig(keys={"ok": 4, "up": "jlx-expander:4", "down": "EXP5"})
    r.client.ok("SUBSCRIBE keys", "SYNC")
    for name, wire in ("up", EXPANDER + 4), ("down", EXPANDER + 5), ("ok", 4):
        press_and_release(r, name, wire)
    assert wake_ups(r.daemon.process.pid) > 0
    assert len(r.log_lines("no interrupt")) == 1


def test_a_chip_with_no_pull_resistors_is_reported_once(rig):
    r = rig(keys={"up": "EXP4", "down": "EXP5"}, gpio={"keys_active": "high"})
    assert len(r.log_lines("pull resistor")) == 1


@pytest.mark.parametrize("first_column", [7, EXPANDER + 7], ids=["interrupts", "polled"])
def test_every_key_of_a_keypad(rig, first_column):
    columns = "7, 8, 9" if first_column < EXPANDER else "EXP7, EXP8, EXP9"
    r = rig(keypad={"rows": "0, 1, 2, 3", "columns": columns, "keys": LAYOUT})
    r.client.ok("SUBSCRIBE keys", "SYNC")
    for row, names in zip(ROWS, LAYOUT.split("/")):
        for column, name in enumerate(names.split(), first_column):
            press_and_release(r, name, row, column)
    if first_column < EXPANDER:
        check_sleeps(r)


def test_three_keys_of_a_keypad_make_no_ghost_and_no_short(rig):
    r = rig(keypad={"rows": "0, 1, 2, 3", "columns": "7, 8, 9", "keys": LAYOUT})
    r.client.ok("SUBSCRIBE keys", "SYNC")
    for name, row, column in ("1", 0, 7), ("4", 1, 7):
        r.board.switch(row, column, True)
        expect(r.client, "down", name)
    r.board.switch(0, 8, True)  # 2, which joins the wires of 5 as well
    press_and_release(r, "enter", 3, 9)
    r.board.switch(1, 7, False)
    assert {r.client.read(), r.client.read()} == {
        "EVENT key name=4 state=up",
        "EVENT key name=2 state=down",
    }


def is_grabbed(path):
    with open(path, "rb") as device:
        try:
            fcntl.ioctl(device, uinput.EVIOCGRAB, 1)
        except OSError as error:
            return error.errno == errno.EBUSY
    return False


def test_a_usb_keypad_is_grabbed_and_survives_unplugging(rig):
    keys = {"enter": uinput.KEY_KPENTER, "7": uinput.KEY_KP7, "back": uinput.KEY_ESC}
    with uinput.Device(uinput.EV_KEY, *keys.values()) as keypad:
        r = rig(input={"device": keypad.path})
        r.client.ok("SUBSCRIBE keys")
        assert is_grabbed(keypad.path)
        assert set(r.client.ok("INFO")["keys"].split(",")) == set(keys)
        for name, code in keys.items():
            keypad.send(code, 1, 0)
            expect(r.client, "down", name)
            expect(r.client, "up", name)
        keypad.send(uinput.KEY_KP7, 1)
        expect(r.client, "down", "7")
    expect(r.client, "up", "7")
    with uinput.Device(uinput.EV_KEY, *keys.values()) as again:
        assert again.path == keypad.path
        wait_until(lambda: r.log_lines("is there now"), "the daemon to open it again")
        again.send(uinput.KEY_ESC, 1)
        expect(r.client, "down", "back")


def test_a_rotary_encoder(rig):
    with uinput.Device(uinput.EV_REL, uinput.REL_X) as encoder:
        r = rig(input={"device": encoder.path})
        r.client.ok("SUBSCRIBE keys")
        encoder.send(uinput.REL_X, 2, -1)
        for name in "down", "down", "up":
            expect(r.client, "down", name)
            expect(r.client, "up", name)


@pytest.mark.parametrize("gap_s", [0.001, 0], ids=["at the pace of USB", "with no pause"])
def test_a_barcode_scanner(rig, gap_s):
    """A burst is far more than the 64 events that the kernel keeps for a reader."""
    with uinput.Device(uinput.EV_KEY, *range(1, 90)) as scanner:
        r = rig(input={"device": scanner.path})
        r.client.ok("SUBSCRIBE input", "LAYER focus=yes w", "ENTRY fit=yes", "SYNC")
        for code, value in scanned(f"{SCAN}\n" * 2):
            scanner.send(code, value)
            time.sleep(gap_s)
        for _ in range(2):
            while not (line := r.client.read()).startswith("EVENT entry "):
                pass
            assert line == f"EVENT entry layer=w value={quote(SCAN, safe='')}"
