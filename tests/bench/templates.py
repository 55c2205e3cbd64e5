"""What a template costs beside drawing by hand. Exits 1 if a target is missed."""

import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench import peers  # noqa: E402
from bench.kiosk import LARGEST  # noqa: E402
from bench.speed import Row, dice, report, six_characters, spread, wake_ups  # noqa: E402
from harness import SOURCE, Client  # noqa: E402

ROOM = [line for line in (SOURCE / "conf/templates/room.jlx").read_text().splitlines() if line[0] != "#"]
STILL_ROOM = [line for line in ROOM if "kind=clock" not in line]


def latencies(opening: list[str], lines: list[str]) -> list[int]:
    """To the reply of SYNC, with the wire's time modelled."""
    with peers.on_board() as (daemon, _), peers.connect(daemon.port) as client:
        client.ok(*opening, *lines[:100], "SYNC")
        samples = []
        for line in lines:
            time.sleep(dice.uniform(0.001, 0.004))
            sent = time.monotonic_ns()
            client.send(line, "SYNC")
            assert [client.read(), client.read()] == ["OK", "OK"]
            samples.append(time.monotonic_ns() - sent)
        return samples


def latency() -> Iterator[Row]:
    figures = [f"{text[0]}{text[1]}.{text[2]}".replace("0", "1").replace("3", "2") for text in six_characters(1000)]
    ours = latencies([line.replace(" above=30", "") for line in ROOM], [f"SET temperature {text}" for text in figures])
    by_hand = latencies([], [f"PRINT scale=2 2 16 {text}℃" for text in figures])
    ratio = statistics.median(ours) / statistics.median(by_hand)
    yield "`PRINT` of a large figure, to the glass", spread(by_hand), "", True
    yield "`SET` of the same figure in `room.jlx`", f"{spread(ours)}: {ratio:.2f}×", "1.5×", ratio <= 1.5


def bytes_for(client: Client, lines: list[str]) -> tuple[int, list[str]]:
    """The bus bytes that the lines cost, and the picture after each."""
    before, pictures = int(client.ok("SYNC", "STATS")["bus_bytes"]), []
    for line in lines:
        pictures.append(client.ok(line, "SYNC", "SNAPSHOT")["data"])
    return int(client.ok("STATS")["bus_bytes"]) - before, pictures


def bus_bytes() -> Iterator[Row]:
    sets = [f"SET {dice.choice(['temperature', 'humidity'])} {dice.uniform(0, 40):.2f}" for _ in range(200)]
    with peers.on_simulator({"refresh_s": "0"}) as daemon, daemon.connect() as client:
        first = client.ok(*STILL_ROOM, "SNAPSHOT")["data"]
        ours, pictures = bytes_for(client, sets)
        repeated, _ = bytes_for(client, sets[-1:] * 50)
        client.ok("CLEAR", f"BLIT 0 0 128 {first}")
        by_hand, _ = bytes_for(client, [f"BLIT 0 0 128 {picture}" for picture in pictures])
    yield "Bus bytes for 200 `SET`s", f"{ours}, and {by_hand} by hand", "no more", 0 < ours <= by_hand
    yield "Bus bytes for a `SET` that changes nothing", str(repeated), "0", repeated == 0


def idleness() -> Iterator[Row]:
    with peers.on_simulator({"refresh_s": "0"}) as daemon, daemon.connect() as client:
        client.ok(*STILL_ROOM, "SET ttl=600 temperature 23.5", "SYNC")
        rate = wake_ups(daemon.process.pid)
    yield "Wake-ups with an idle template", f"{rate:g} a second", "0", rate == 0


def slowest_commit() -> Iterator[Row]:
    long_text = "温度 word " * 60
    kinds = {
        "full rows": (["ROW optional=yes"] + ["CELL {v}"] * 8) * 6 + ["SET v 1"],
        "long texts": (["ROW optional=yes"] + ["CELL {v}"] * 3) * 16 + [f"SET v {long_text}"],
        "scrolling": ["ROW", "CELL scroll=yes {v}", "ROW", "CELL scroll=yes {v}", f"SET v {long_text * 3}"[:600]],
        "QR codes": ["ROW", "CELL kind=qr {v}", "CELL kind=qr {v}", "SET v " + "x" * 1000],
    }
    results = []
    with peers.on_simulator(LARGEST) as daemon, daemon.connect() as client:
        for kind, lines in kinds.items():
            times = []
            for _ in range(4):
                client.ok("BEGIN", *(line for n in range(12) for line in (f"LAYER t{n}", "TEMPLATE", *lines)))
                began = time.perf_counter()
                reply = client.ask("COMMIT")
                times.append((time.perf_counter() - began) * 1000)
                assert reply == "OK" or "several batches" in reply, reply
            results.append((statistics.median(times[1:]), kind))
    worst, kind = max(results)
    yield "Slowest `COMMIT` of templates, 256×160 in grey", f"{worst:.1f} ms, for {kind}", "20 ms", worst <= 20


if __name__ == "__main__":
    sys.exit(report(latency, bus_bytes, idleness, slowest_commit))
