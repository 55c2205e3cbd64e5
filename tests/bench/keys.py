"""From a key to a menu's last pixel, and what idle keys cost. Exits 1 if a target is missed."""

import contextlib
import random
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench import peers  # noqa: E402
from bench.speed import Row, report, spread  # noqa: E402
from board.events import EV_KEY, KEY_DOWN, InputDevice  # noqa: E402
from board.fake import Board  # noqa: E402
from board.support import wake_ups  # noqa: E402
from harness import Client, Daemon, built_with  # noqa: E402

DEBOUNCE_MS, PRESSES, IDLE_S = 20, 100, 5
BUTTON, ROW, COLUMN = 4, 19, 20
KEYPAD = {
    "rows": "5, 6, 13, 19",
    "columns": "12, 16, 20",
    "keys": "1 2 3 / 4 5 6 / 7 8 9 / up 0 down",
}
dice = random.Random(1)

# Its name, how long jlxd debounces it, and how to put its key `down` down or up.
Source = tuple[str, int, Callable[[bool], object]]


@contextlib.contextmanager
def kiosk() -> Iterator[tuple[Daemon, Board, Client, list[Source]]]:
    """Every kind of key at once, on wires that take as long as real ones."""
    with peers.scratch() as home:
        board = Board(home / "board", real_time=True)
        device = InputDevice(board, keys=[KEY_DOWN])
        sources: list[Source] = [
            ("button", DEBOUNCE_MS, lambda down: board.force(BUTTON, 0 if down else None)),
            ("keypad key", DEBOUNCE_MS, lambda down: board.switch(ROW, COLUMN, down)),
            ("key of an input device", 0, lambda down: device.send((EV_KEY, KEY_DOWN, down))),
        ]
        settings = board.settings(
            panel={"refresh_s": 0},
            gpio={"debounce_ms": DEBOUNCE_MS},
            keys={"down": BUTTON},
            keypad=KEYPAD,
            input={"device": device.path if built_with("EVDEV") else None},
        )
        daemon = Daemon(home, **settings).start()
        try:
            with daemon.connect() as client:
                yield daemon, board, client, sources if built_with("EVDEV") else sources[:2]
        finally:
            daemon.stop()


def show_menu(client: Client) -> None:
    """So long that nearly every press scrolls it, which changes more than any other step."""
    texts = ["".join(dice.sample("咖啡绿茶牛奶果汁可乐", 6)) for _ in range(30)]
    items = [f"ITEM i{number} {text}" for number, text in enumerate(texts)]
    client.ok("LAYER focus=yes menu", "MENU 请选择", *items, "SYNC")


def show_amount(client: Client) -> None:
    """Large figures, whose size is worked out again for each key."""
    client.ok("LAYER focus=yes menu", "ENTRY kind=amount value=9.99 max=999.99 fit=yes 金额", "SYNC")


def press(board: Board, client: Client, source: Source) -> int:
    """Nanoseconds from the end of debouncing to the last byte on the wire."""
    _, debounce_ms, move = source
    before = board.glass()
    pressed = time.monotonic_ns()
    move(True)
    time.sleep(debounce_ms / 1000 + 0.02)
    move(False)
    time.sleep(0.06)
    client.ok("SYNC")
    last_byte = board.meters().last_byte_ns
    assert board.glass() != before and board.violation() is None
    return last_byte - pressed - debounce_ms * 1_000_000


def dense_menu() -> Iterator[Row]:
    """A screenful of small hanzi that no text has had before."""
    hanzi = bytes(byte for n in range(504) for byte in (0xB0 + n // 94, 0xA1 + n % 94)).decode("gb2312")
    items = [f"ITEM i{start} {hanzi[start:start + 28]}" for start in range(0, len(hanzi), 28)]
    with peers.on_simulator({"model": "framebuffer", "size": "480x320"}) as daemon, daemon.connect() as client:
        client.ok("BEGIN", "MENU size=17 请选择", *items)
        began = time.perf_counter()
        client.ok("COMMIT", "PING")
        spent = (time.perf_counter() - began) * 1000
    yield "`COMMIT` of a menu with 500 new hanzi, 480×320", f"{spent:.1f} ms", "20 ms", spent <= 20


def measure() -> Iterator[Row]:
    yield from dense_menu()
    with kiosk() as (daemon, board, client, sources):
        cases = [(source, show_menu, "a menu's") for source in sources]
        for source, show, whose in [*cases, (sources[-1], show_amount, "a fitted amount's")]:
            samples = []
            for count in range(PRESSES):
                if count % 25 == 0:
                    show(client)
                samples.append(press(board, client, source))
            is_met = statistics.median(samples) <= 2_000_000
            yield f"A {source[0]} to {whose} last byte", spread(samples), "2 ms", is_met
        show_menu(client)
        time.sleep(2)
        before = wake_ups(daemon)
        time.sleep(IDLE_S)
        count = wake_ups(daemon) - before
        yield "Idle keys under a menu", f"{count} wake-ups in {IDLE_S} s", "0", count == 0


if __name__ == "__main__":
    sys.exit(report(measure))
