"""Input devices, from the kernel's events through the real libevdev to a subscriber."""

import errno
from urllib.parse import quote

import pytest

from board import events
from board.events import EV_ABS, EV_KEY, EV_REL, KEY_1, KEY_ENTER, KEY_UP, InputDevice
from board.support import Keys
from harness import wait_until

pytestmark = pytest.mark.needs("EVDEV")
NAMES = {
    **{2: "1", 11: "0", 79: "1", 82: "0", 0x200: "0", 0x209: "9"},  # main row, number pad, phone
    **{28: "enter", 96: "enter", 0x160: "enter", 0x161: "enter", 0x20B: "enter"},
    **{1: "back", 14: "back", 158: "back", 174: "back", 0x20A: "back"},
    **{103: "up", 108: "down", 105: "left", 106: "right", 0x220: "up"},
    **{59: "f1", 30: "a", 139: "menu", 74: "kpminus", 0x100: "btn_0", 0x2F0: "key752"},
}


@pytest.fixture
def plug(rig, make_board):
    def run(board=None, sections={}, **kind):
        board = board or make_board()
        device = InputDevice(board, **kind)
        r = rig(board, input={"device": device.path}, **sections)
        return r, device, Keys(r)

    return run


def presses(*names):
    return [f"{name} {state}" for name in names for state in ("down", "up")]


def test_keys_get_the_standard_names_and_the_device_is_grabbed(plug):
    r, device, keys = plug(keys=NAMES)
    assert r.board.meters().grabs == 1
    device.press(*NAMES)
    keys.expect(*presses(*NAMES.values()))


def test_the_kernels_own_repeat_is_no_press(plug):
    _, device, keys = plug(keys=[KEY_UP, KEY_1])
    device.send(*((EV_KEY, KEY_UP, value) for value in (1, 2, 2, 0)))
    device.press(KEY_1)
    keys.expect(*presses("up", "1"))


@pytest.mark.parametrize("axis", [events.REL_X, events.REL_DIAL])
def test_each_step_of_an_encoder_is_a_press(plug, axis):
    r, device, keys = plug(axes=[axis])
    assert not r.log_lines("end stops")
    device.send((EV_REL, axis, 1), (EV_REL, axis, -2))
    keys.expect(*presses("down", "up", "up"))


def test_an_encoder_that_reports_its_position_may_roll_over(plug):
    r, device, keys = plug(dial=24)
    [warning] = r.log_lines("end stops")
    assert device.path in warning and "relative_axis=1" in warning
    device.send(*((EV_ABS, 0, position) for position in (1, 0, 23, 22, 23, 0)))
    keys.expect(*presses("down", "up", "up", "up", "down", "down"))


def test_of_a_mouse_only_the_wheel_turns(plug):
    axes = [events.REL_X, events.REL_Y, events.REL_WHEEL, events.REL_WHEEL_HI_RES]
    _, device, keys = plug(axes=axes, keys=[KEY_1])
    device.send(*((EV_REL, axis, value) for axis, value in zip(axes, (5, 5, 1, 120))))
    device.press(KEY_1)
    keys.expect(*presses("up", "1"))


def test_no_key_sticks_when_the_kernel_drops_events(plug):
    _, device, keys = plug(keys=[KEY_1, KEY_ENTER])
    device.send((EV_KEY, KEY_1, 1))
    keys.expect("1 down")
    device.overflow(KEY_ENTER)
    keys.expect("1 up", "enter down")


def test_unplugging_releases_the_keys_and_spares_the_other_device(rig, make_board):
    board = make_board()
    first, second = (InputDevice(board, number, keys=[KEY_1, KEY_UP]) for number in (0, 1))
    r = rig(board, input={"device": f"{first.path}, {second.path}"})
    keys = Keys(r)
    first.send((EV_KEY, KEY_1, 1))
    keys.expect("1 down")
    board.unplug(first.node)
    first.send()
    keys.expect("1 up")
    second.press(KEY_UP)
    keys.expect(*presses("up"))
    board.repair()
    wait_until(lambda: r.log_lines("is there now"), "the device to be opened again")
    first.press(KEY_1)
    keys.expect(*presses("1"))
    assert board.meters().grabs == 3 and len(r.log_lines("cannot")) == 1


@pytest.mark.parametrize(
    "error, cure",
    [(errno.ENOENT, "plug it in"), (errno.EACCES, "to the group"), (None, "has grabbed it")],
)
def test_a_device_that_cannot_be_had_is_named_with_a_cure(plug, make_board, error, cure):
    board = make_board(is_grabbed_elsewhere=not error)
    if error:
        board.unplug("input/event0", error=error)
    r, device, _ = plug(board, keys=[KEY_1])
    [line] = r.log_lines(device.path)
    assert cure in line


def test_a_file_that_is_no_device_is_named(start, folder):
    (folder / "keys").touch()
    log = start(input={"device": folder / "keys"}).log
    assert f"cannot set up {folder}/keys" in log and "event device?" in log


def test_the_simulator_takes_real_keys_too(plug):
    _, device, keys = plug(sections={"panel": {"bus": "sim"}}, keys=[KEY_1])
    device.press(KEY_1)
    keys.expect(*presses("1"))


def show_field(r):
    r.client.ok("SUBSCRIBE input", "LAYER focus=yes w", "ENTRY", "SYNC")


def type_on(device, text):
    device.send(*((EV_KEY, code, value) for code, value in events.scanned(text)))


def next_entry(r):
    while not (line := r.client.read()).startswith("EVENT entry "):
        pass
    return line.split("value=")[1]


def test_a_scanners_bursts_arrive_whole(plug):
    r, device, _ = plug(keys=range(1, 90))
    show_field(r)
    assert len(events.SCAN) == 64
    type_on(device, f"{events.SCAN}\n" * 2)
    assert [next_entry(r), next_entry(r)] == [quote(events.SCAN, safe="")] * 2


def test_shift_is_a_devices_own_and_leaves_its_number_pad_alone(rig, make_board):
    board = make_board()
    keyboard, scanner = (InputDevice(board, number, keys=range(1, 90)) for number in (0, 1))
    r = rig(board, input={"device": f"{keyboard.path}, {scanner.path}"})
    show_field(r)
    keyboard.press(events.KEY_CAPSLOCK)
    type_on(keyboard, "a")
    keyboard.send((EV_KEY, events.KEY_LEFTSHIFT, 1))
    keyboard.press(events.KEY_KP1, KEY_1, KEY_ENTER)
    assert next_entry(r) == "A1%21"
    type_on(scanner, "a1\n")
    assert next_entry(r) == "a1"


def test_a_value_from_which_the_kernel_dropped_keys_is_not_sent(plug):
    r, device, _ = plug(keys=range(1, 90))
    show_field(r)
    type_on(device, "12")
    while r.client.read() != "EVENT key name=2 state=up":
        pass
    device.overflow(KEY_1)
    while r.client.read() != "EVENT key name=1 state=down":
        pass
    type_on(device, "56\n789\n")
    assert next_entry(r) == "789"
