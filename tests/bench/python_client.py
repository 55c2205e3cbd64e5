"""The Python package over a link with an 80 ms round trip. Exits 1 if a target is missed."""

import asyncio
import importlib
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

TESTS = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(TESTS), str(TESTS / "e2e/support"), str(TESTS.parent / "client/python")]

from bench import peers  # noqa: E402
from bench.speed import Row, report  # noqa: E402
from relay import Relay  # noqa: E402

jlx = importlib.import_module("jlx")
ROUND_TRIP, FRAMES = 0.08, 15


def calls(display: Any, frame: int) -> Iterator[Any]:
    """A frame of 30 commands."""
    yield display.layer("dashboard")
    yield display.clear()
    for n in range(14):
        yield display.print(n % 7, n // 7 * 64, f"{n}: {frame}", font="5x7")
        yield display.bar(n // 7 * 64 + 36, n % 7 * 8, 24, 7, frame + n)


def blocking_frames(address: str) -> list[float]:
    ends = []
    with jlx.Display(address) as display:
        for frame in range(FRAMES):
            with display.batch():
                list(calls(display, frame))
            ends.append(time.monotonic())
    return ends


async def asyncio_frames(address: str) -> list[float]:
    ends = []
    async with jlx.AsyncDisplay(address) as display:
        for frame in range(FRAMES):
            async with display.batch():
                for call in calls(display, frame):
                    await call
            ends.append(time.monotonic())
    return ends


def frames() -> Iterator[Row]:
    with peers.on_simulator() as daemon, Relay(daemon.port, round_trip=ROUND_TRIP) as relay:
        for name, ends in (
            ("Display", blocking_frames(relay.address)),
            ("AsyncDisplay", asyncio.run(asyncio_frames(relay.address))),
        ):
            trips = statistics.median(b - a for a, b in zip(ends, ends[1:])) / ROUND_TRIP
            what = f"A frame of 30 commands from Python's {name}"
            yield what, f"{trips:.2f} round trips", "1.2", trips <= 1.2


if __name__ == "__main__":
    sys.exit(report(frames))
