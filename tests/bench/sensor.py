"""A sensor that floods jlx-mqtt --follow. Exits 1 if a target is missed."""

import contextlib
import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(TESTS), str(TESTS / "e2e/support")]

from bench import peers  # noqa: E402
from bench.speed import Row, report  # noqa: E402
from harness import Client, built_with, wait_until  # noqa: E402
from mqtt_client import Operator  # noqa: E402
from mqtt_support import MOSQUITTO, Broker, start_gateway  # noqa: E402

RATE, SECONDS = 1000, 10
TEMPLATE = ["LAYER room", "TEMPLATE", "ROW", "CELL {count}", "ROW", "CELL {temperature:.1f}"]


def send_for_a_second(operator: Operator, first: int) -> float:
    """Returns the time at which the last message was sent."""
    began = sent = time.perf_counter()
    for index in range(RATE):
        time.sleep(max(began + index / RATE - time.perf_counter(), 0))
        reading = {"count": first + index, "temperature": 20 + index % 100 / 10, "battery": 97}
        sent = time.perf_counter()
        operator.publish("sensor", json.dumps(reading))
    return sent


def await_glass(client: Client, count: int) -> None:
    wait_until(lambda: client.ask("GET count") == f"OK value={count}")
    client.ok("SYNC")


def flood() -> Iterator[Row]:
    with contextlib.ExitStack() as stack:
        broker = Broker(stack.enter_context(peers.scratch())).start()
        stack.callback(broker.stop)
        daemon = stack.enter_context(peers.on_simulator())
        client, operator = stack.enter_context(daemon.connect()), stack.enter_context(Operator(broker.port))
        client.ok(*TEMPLATE)
        gateway = start_gateway(daemon, f"127.0.0.1:{broker.port}", "k1", "--follow=room=sensor")
        stack.callback(gateway.stop)
        operator.await_status("k1")
        delays, memory = [], []
        for second in range(SECONDS):
            sent = send_for_a_second(operator, second * RATE)
            await_glass(client, (second + 1) * RATE - 1)
            delays.append(1000 * (time.perf_counter() - sent))
            memory.append(sum(peers.kibibytes(p.pid, "RssAnon") for p in (gateway.process, daemon.process)))
    what, worst, growth = f"{RATE} readings a second", max(delays), memory[-1] - memory[0]
    yield f"{what}: the last one to the glass, worst of {SECONDS}", f"{worst:.0f} ms", "100 ms", worst <= 100
    yield f"{what}: growth of jlx-mqtt and jlxd in {SECONDS - 1} s", f"{growth} KiB", "64 KiB", growth <= 64


if __name__ == "__main__":
    if MOSQUITTO and built_with("MOSQUITTO") and built_with("CJSON"):
        sys.exit(report(flood))
    print("skipped: this needs jlx-mqtt with cJSON, and the mosquitto program")
