"""libjlx and jlxctl over a link with 80 ms of round trip. Exits 1 if a target is missed."""

import gc
import select
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(TESTS), str(TESTS / "e2e/support")]

from bench import peers  # noqa: E402
from bench.speed import Row, report  # noqa: E402
from harness import BUILD  # noqa: E402
from library_support import EVENT_DONE, NONBLOCKING, PATH, PIPELINED, Library  # noqa: E402
from relay import Relay  # noqa: E402

ROUND_TRIP = 0.08


def frame(number: int) -> list[str]:
    """30 commands."""
    bars = [f"BAR {4 * x} 16 4 48 {(number + 3 * x) % 100}" for x in range(26)]
    return ["BEGIN strict=yes", "LAYER remote", f"PRINT width=128 0 0 {number}", *bars, "COMMIT"]


def pipelined() -> Iterator[Row]:
    times = []
    with peers.on_simulator() as daemon, Relay(daemon.port, ROUND_TRIP) as relay:
        with Library(relay.address, PIPELINED) as lcd:
            lcd.ok("PING")
            for number in range(15):
                began = time.perf_counter()
                lcd.ok(*frame(number))
                times.append(time.perf_counter() - began)
    trips = statistics.median(times) / ROUND_TRIP
    yield "A frame of 30 commands from C, pipelined", f"{trips:.2f} round trips", "1.2", trips <= 1.2


def script() -> Iterator[Row]:
    times = []
    with peers.on_simulator() as daemon, Relay(daemon.port, ROUND_TRIP) as relay:
        command = [str(BUILD / "jlxctl"), "-s", relay.address, "run", "-"]
        for number in range(9):
            began = time.perf_counter()
            subprocess.run(command, input="\n".join(frame(number)) + "\n", text=True, check=True)
            times.append(time.perf_counter() - began)
    trips = statistics.median(times) / ROUND_TRIP
    yield "`jlxctl run` of 30 lines, with connecting", f"{trips:.2f} round trips", "3", trips <= 3


def stalled() -> Iterator[Row]:
    """50 frames a second, for long enough to time out and connect again."""
    times = []
    gc.disable()  # its pauses are not the library's
    with peers.on_simulator() as daemon:
        for address in daemon.path, f"127.0.0.1:{daemon.port}":
            with Library(address, NONBLOCKING) as lcd:
                lcd.set_timeout(1000)
                lcd.event_fd()
                daemon.process.send_signal(signal.SIGSTOP)
                for number in range(200):
                    calls = [(lcd.command, line) for line in frame(number)] + [(lcd.next_event, 0)]
                    for call, argument in calls:
                        began = time.perf_counter()
                        call(argument)
                        times.append(time.perf_counter() - began)
                    time.sleep(0.02)
                daemon.process.send_signal(signal.SIGCONT)
    worst = max(times) * 1000
    yield "Slowest non-blocking call while jlxd is stopped", f"{worst:.2f} ms", "1 ms", worst <= 1


def stream() -> Iterator[Row]:
    sent: list[float] = []
    done: list[float] = []
    with peers.on_simulator() as daemon, Relay(daemon.port, ROUND_TRIP) as relay:
        with Library(relay.address, NONBLOCKING) as lcd:
            descriptor, began = lcd.event_fd(), time.perf_counter()
            while len(done) < 100 and time.perf_counter() < began + 20:
                due = began + len(sent) / 20 - time.perf_counter() if len(sent) < 100 else 1
                if due <= 0:
                    sent.append(time.perf_counter())
                    lcd.ok(*frame(len(sent)))
                elif select.select([descriptor], [], [], due)[0] and lcd.next_event(0) == EVENT_DONE:
                    done.append(time.perf_counter())
    lag = (done[-1] - sent[-1]) / ROUND_TRIP
    yield ("100 non-blocking frames at 20 a second", f"{len(done)} drawn, the last after {lag:.2f} round trips",
           "all, with no backlog", len(done) == 100 and lag <= 1.5)


if __name__ == "__main__":
    if not PATH.exists():
        print("libjlx.so is not built")
        sys.exit(0)
    sys.exit(report(pipelined, script, stalled, stream))
