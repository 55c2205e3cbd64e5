"""The time from one MQTT publish until the last of a fleet of kiosks shows it.

Each kiosk is a simulated jlxd and its own jlx-mqtt. They, Mosquitto and this script share one
machine. A kiosk counts once its receipt, sent after SYNC, is back through the broker. Exits 1 if
any glass then holds the wrong picture.
"""

import argparse
import contextlib
import statistics
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(TESTS), str(TESTS / "e2e/support")]

from harness import Daemon, Picture, built_with  # noqa: E402
from mqtt_client import Operator  # noqa: E402
from mqtt_support import MOSQUITTO, Broker, start_gateway  # noqa: E402


def screen(number: int) -> list[str]:
    return [
        "CLEAR",
        "PRINT align=center 0 0 今日特价",
        f"PRINT align=center 3 0 No. {number}",
        f"BAR 14 48 100 10 {number * 7 % 101}",
    ]


def start_daemon(stack: contextlib.ExitStack, home: Path) -> Daemon:
    home.mkdir()
    daemon = Daemon(home)
    stack.callback(daemon.stop)
    return daemon.start()


def glass_of(daemon: Daemon) -> Picture:
    with daemon.connect() as client:
        return Picture.from_reply(client.ask("SNAPSHOT source=glass"))


def time_publish(operator: Operator, names: list[str], lines: list[str]) -> float:
    """In milliseconds."""
    started = time.perf_counter()
    operator.publish("jlx/all/cmd", *lines, "SYNC", "PING")
    receipts = {operator.next(f"jlx/{name}/reply") for name in names}
    elapsed = time.perf_counter() - started
    if receipts != {"OK"}:
        sys.exit(f"a kiosk answered {receipts - {'OK'}}")
    return 1000 * elapsed


def measure(stack: contextlib.ExitStack, folder: Path, kiosks: int, rounds: int) -> None:
    broker = Broker(folder).start()
    stack.callback(broker.stop)
    operator = stack.enter_context(Operator(broker.port))
    daemons = {f"k{n}": start_daemon(stack, folder / f"k{n}") for n in range(kiosks)}
    gateways = []
    for name, daemon in daemons.items():
        gateways.append(start_gateway(daemon, f"127.0.0.1:{broker.port}", name))
        stack.callback(gateways[-1].stop)
        operator.await_status(name)

    times = [time_publish(operator, list(daemons), screen(n)) for n in range(rounds + 1)]
    with start_daemon(stack, folder / "reference").connect() as reference:
        reference.ok(*screen(rounds))
        expected = reference.glass()
    if wrong := [name for name, daemon in daemons.items() if glass_of(daemon) != expected]:
        sys.exit(f"the wrong picture is on {', '.join(wrong)}")

    first, *later = times
    median, memory = statistics.median(later), max(g.resident_kib() for g in gateways) / 1024
    print(f"{kiosks} kiosks, one publish until the last receipt:")
    print(f"  the first, with no glyph cached: {first:.0f} ms")
    print(f"  the next {rounds}: median {median:.0f} ms, worst {max(later):.0f} ms")
    print(f"  resident memory of a gateway: {memory:.1f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kiosks", type=int, default=100)
    parser.add_argument("--rounds", type=int, default=30)
    options = parser.parse_args()
    if options.kiosks < 1 or options.rounds < 1:
        parser.error("--kiosks and --rounds must be 1 or more")
    if not MOSQUITTO or not built_with("MOSQUITTO"):
        print("skipped: this needs jlx-mqtt and the mosquitto program")
        return
    with tempfile.TemporaryDirectory(prefix="jlx") as folder, contextlib.ExitStack() as stack:
        measure(stack, Path(folder), options.kiosks, options.rounds)


if __name__ == "__main__":
    main()
