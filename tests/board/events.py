"""Input devices on a board that is not there. The numbers are from linux/input-event-codes.h."""

import os
import struct
from collections.abc import Iterable

from board.fake import Board

EV_SYN, EV_KEY, EV_REL, EV_ABS = range(4)
REPORT, SYN_DROPPED = (EV_SYN, 0, 0), 3
REL_X, REL_Y, REL_DIAL, REL_WHEEL, REL_WHEEL_HI_RES = 0, 1, 7, 8, 11
KEY_1, KEY_ENTER, KEY_UP, KEY_DOWN = 2, 28, 103, 108
KEY_LEFTSHIFT, KEY_CAPSLOCK, KEY_KP1 = 42, 58, 79
GET_NAME, GET_KEYS_DOWN, GET_CODES, GET_AXIS = 0x06, 0x18, 0x20, 0x40


# The rows of a US keyboard, by the code of their first key: without Shift, and with it.
ROWS = {
    2: ("1234567890-=", "!@#$%^&*()_+"),
    16: ("qwertyuiop[]", "QWERTYUIOP{}"),
    30: ("asdfghjkl;'`", 'ASDFGHJKL:"~'),
    43: ("\\zxcvbnm,./", "|ZXCVBNM<>?"),
    57: (" ", ""),
    KEY_ENTER: ("\n", ""),
}
SCAN = "Ab_1@:?https://pay.example/Q?x=%20&y=[1]#~ {Z}|\\<'\">`;,+*!$^()-9"


def scanned(text: str) -> list[tuple[int, int]]:
    """The codes and values with which a barcode scanner types the text."""
    strokes = []
    for character in text:
        code, shifts = next(
            (first + row.index(character), [KEY_LEFTSHIFT] * level)
            for first, rows in ROWS.items()
            for level, row in enumerate(rows)
            if character in row
        )
        strokes += [(each, 1) for each in [*shifts, code]] + [(each, 0) for each in [code, *shifts]]
    return strokes


def _bits(numbers: Iterable[int]) -> bytes:
    return sum(1 << number for number in set(numbers)).to_bytes(96, "little")


class InputDevice:
    """/dev/input/event0 or event1. `dial` is the range of an absolute X axis that stands at 0."""

    def __init__(
        self,
        board: Board,
        number: int = 0,
        name: str = "Keypad",
        keys: Iterable[int] = (),
        axes: Iterable[int] = (),
        dial: int = 0,
    ) -> None:
        self.node, self.path = f"input/event{number}", f"/dev/input/event{number}"
        self._fifo = board.folder / f"event{number}"
        codes = {EV_KEY: list(keys), EV_REL: list(axes), EV_ABS: [0] * bool(dial)}
        self._answer(GET_NAME, name.encode())
        self._answer(GET_CODES, _bits([EV_SYN, *(kind for kind in codes if codes[kind])]))
        for kind, each in codes.items():
            self._answer(GET_CODES + kind, _bits(each))
        self._answer(GET_AXIS, struct.pack("6i", 0, 0, dial, 0, 0, 0))
        os.mkfifo(self._fifo)
        (board.folder / "dev" / self.node).touch()

    def _answer(self, query: int, data: bytes) -> None:
        self._fifo.with_suffix(f".{query:02x}").write_bytes(data)

    def send(self, *events: tuple[int, int, int]) -> None:
        """Each is a type, a code and a value. With none, an empty report wakes the reader."""
        reports = [each for event in events for each in (event, REPORT)] or [REPORT]
        data = b"".join(struct.pack("llHHi", 0, 0, *each) for each in reports)
        fifo = os.open(self._fifo, os.O_WRONLY | os.O_NONBLOCK)
        os.write(fifo, data)
        os.close(fifo)

    def press(self, *codes: int) -> None:
        self.send(*((EV_KEY, code, value) for code in codes for value in (1, 0)))

    def overflow(self, *keys_down: int) -> None:
        """The kernel's queue has run over, and these keys are down by now."""
        self._answer(GET_KEYS_DOWN, _bits(keys_down))
        self.send((EV_SYN, SYN_DROPPED, 0))
