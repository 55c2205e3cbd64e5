"""The glyph cache under long and large texts, fitted figures, and the memory that fonts take. Exits 1 if a target is missed."""

import contextlib
import random
import select
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench import peers  # noqa: E402
from bench.speed import Row, report  # noqa: E402

LONGEST = 2047


def marquee(number: int) -> str:
    """No two have a hanzi in common, and each is as long as its strip of pixels can be."""
    first = 0x4E00 + number * LONGEST
    return f"MARQUEE speed=1 {number % 4 * 2} 0 " + "".join(map(chr, range(first, first + LONGEST - 1)))


def send_marquees(count: int, is_at_once: bool) -> tuple[float, float, float]:
    """Milliseconds of processor for the first round and the second, and of the slowest PING."""
    with peers.on_simulator() as daemon, contextlib.ExitStack() as stack:
        other, *clients = (stack.enter_context(peers.connect(daemon.port)) for _ in range(count + 1))
        costs, slowest = [], 0
        for _ in range(2):
            before = peers.loop_cpu_ns(daemon.process.pid)
            for number, client in enumerate(clients):
                if is_at_once:
                    client.send(marquee(number))
                else:
                    client.ok(marquee(number))
            for client in clients if is_at_once else []:
                while not select.select([client.socket], [], [], 0.002)[0]:
                    sent = time.monotonic_ns()
                    other.ok("PING")
                    slowest = max(slowest, time.monotonic_ns() - sent)
                assert client.read() == "OK"
            other.ok("SYNC")
            costs.append((peers.loop_cpu_ns(daemon.process.pid) - before) / 1e6)
    return costs[0], costs[1], slowest / 1e6


def marquees() -> Iterator[Row]:
    for count in (4, 10):
        in_turn = send_marquees(count, False)[0]
        at_once, again, slowest = send_marquees(count, True)
        result = f"{at_once:.0f} ms of processor: {at_once / in_turn:.2f}× one by one"
        yield f"{count} marquees of 2046 new hanzi, at once", result, "1.5×", at_once <= 1.5 * in_turn
        yield "The slowest PING meanwhile", f"{slowest:.1f} ms", "20", slowest <= 20
        if count == 4:
            result = f"{again:.1f} ms: {again / at_once:.1%} of the first time"
            yield "The same four again", result, "10%", again <= at_once / 10


def slowest_ping(lines: list[str]) -> float:
    """Milliseconds, while ten clients share the lines between them."""
    with peers.on_simulator({"model": "jlx256160", "grey": "yes"}) as daemon, contextlib.ExitStack() as stack:
        other, *clients = (stack.enter_context(peers.connect(daemon.port)) for _ in range(11))
        slowest = 0
        for first in range(0, len(lines), len(clients)):
            for client, line in zip(clients, lines[first:]):
                client.send(line)
            for client, _ in zip(clients, lines[first:]):
                while True:
                    sent = time.monotonic_ns()
                    other.ok("PING")
                    slowest = max(slowest, time.monotonic_ns() - sent)
                    if select.select([client.socket], [], [], 0.001)[0]:
                        break
                assert client.read() == "OK"
    return slowest / 1e6


def hanzi(number: int, count: int) -> str:
    return "".join(chr(0x4E00 + (number * count + at) % 20000) for at in range(count))


def large_glyphs() -> Iterator[Row]:
    for what, line, count in (
        ("new hanzi of 160 pixels", "PRINT size=160 0 0", 2),
        ("screens of new hanzi of 17 pixels", "PRINT size=17 wrap=yes 0 0", 200),
        ("fitted labels of 2000 new hanzi", "LABEL fit=yes 0 0 256 160", 2000),
    ):
        slowest = slowest_ping([f"{line} {hanzi(number, count)}" for number in range(50)])
        yield f"The slowest PING while ten clients send {what}", f"{slowest:.1f} ms", "20", slowest <= 20
    with peers.on_simulator() as daemon, peers.connect(daemon.port) as client:
        costs = []
        for _ in range(2):
            before = peers.loop_cpu_ns(daemon.process.pid)
            client.ok(marquee(0), "CLEAR", "SYNC")
            costs.append(peers.loop_cpu_ns(daemon.process.pid) - before)
            for number in range(500):
                client.ok(f"PRINT size=160 0 0 {hanzi(number, 1)}")
    share = costs[1] / costs[0]
    yield "A small marquee again, after 500 hanzi of 160 pixels", f"{share:.1%} of the first time", "10%", share <= 0.1


def fitted_figure() -> Iterator[Row]:
    """Both cover the whole screen. One is inverted, so that all of it changes each time."""
    verbs = ("LABEL fit=yes invert={} 0 0 128 64 {}", "PRINT scale=4 invert={} 0 0 {}")
    samples: tuple[list[int], ...] = ([], [])
    with peers.on_board() as (daemon, board), peers.connect(daemon.port) as client:
        board.watch(127, 63)
        for number in range(-50, 500):
            for verb, taken in zip(verbs, samples):
                time.sleep(0.002)
                line = verb.format(int(taken is samples[0]), f"{10 + number % 90}.{number % 10}")
                sent = time.monotonic_ns()
                client.ok(line, "SYNC")
                if number >= 0:
                    taken.append(board.meters().watched_ns - sent)
    assert min(samples[0] + samples[1]) > 0
    fitted, plain = statistics.median(samples[0]), statistics.median(samples[1])
    result = f"{fitted / 1e6:.2f} ms: {fitted / plain:.2f}× a PRINT of that area"
    yield "A fitted figure to its last byte", result, "1.5×", fitted <= 1.5 * plain


def memory() -> Iterator[Row]:
    fonts = ("8x16", "bold", "5x7", "7x8", "arial", "times", "6x12")
    with peers.scratch() as home:
        (home / "rom").write_bytes(random.Random(1).randbytes(256 * 1024))
        with peers.on_simulator(rom={"bus": "file", "file": home / "rom"}) as daemon:
            with peers.connect(daemon.port) as client:
                for font in fonts:
                    client.ok(f"MEASURE font={font} 23.5℃ é Ж 😀 か\u3099", f"PRINT font={font} 0 0 שלום سلام ที่")
                    for code in range(0x4E00, 0x5E00, 8):
                        client.ok(f"PRINT font={font} 0 0 " + "".join(map(chr, range(code, code + 8))))
                size = peers.kibibytes(daemon.process.pid, "RssAnon")
                for pixels in range(17, 161, 4):
                    client.ok(f"PRINT size={pixels} 0 0 {hanzi(pixels, 8)}", f"PRINT size={pixels} 0 0 8.5℃")
                for number in range(200):
                    client.ok(f"PRINT size=160 0 0 {hanzi(number, 1)}")
                scaled = peers.kibibytes(daemon.process.pid, "RssAnon")
    yield "RssAnon with a ROM dump, a full cache and every font in use", f"{size} KiB", "2048", size <= 2048
    yield "The same with an outline font, and its cache full too", f"{scaled} KiB", "3072", scaled <= 3072


if __name__ == "__main__":
    sys.exit(report(marquees, large_glyphs, fitted_figure, memory))
