"""Random batches from libjlx, jlx-web and jlx-mqtt, while the programs around them are killed.

The model is a second daemon, which gets the same batches directly and is never killed.
JLX_SEEDS=N tries N seeds.
"""

import os
import random
import signal
import subprocess

import pytest

from gateway_support import drawn_by, scene_of
from harness import BUILD
from mqtt_client import Operator

pytest_plugins = ["web_support", "mqtt_support", "machine"]
pytestmark = pytest.mark.needs("MOSQUITTO")

STEPS = 60
SHARED_LAYERS = ["main", "order", "payment", "提示"]


def random_drawing(pick):
    """Most of these give another picture if they are applied twice, or out of turn."""
    x, y, page = pick(range(20)), pick(range(20)), pick(range(3))
    return pick(
        [
            f"PRINT {page} {x} {pick(['Closed', '营业', '12.50', '9', chr(0xE000)])}",
            f"RECT fill=yes ink=xor {x} {y} 25 15",
            f"LINE ink=xor {x} {y} 60 30",
            f"BAR {x} {y} 30 8 {pick(range(101))}",
            f"SCROLL {pick([-3, 5])}",
            f"LOG 第{x}行",
        ]
    )


def random_batch(pick):
    lines = []
    for _ in range(pick([1, 1, 2, 3])):
        name, kind = pick(SHARED_LAYERS), pick(range(10))
        options = f"z={pick([1, 1, 2])} ttl={pick([0, 600])}"
        if kind == 0:
            lines += [pick([f"CONTRAST {pick(range(64))}", f"INVERT {pick(['on', 'off'])}"])]
        elif kind == 1:
            lines += [pick([f"GLYPH U+E000 8 {pick(['F0', '3C', '81']) * 16}", "UNGLYPH all"])]
        elif name == "main":
            lines += ["LAYER main", random_drawing(pick)]
        elif kind == 2:
            lines += [f"DROP missing=ok {name}"]
        elif kind == 3:
            lines += [f"LAYER {name} 60 0 68 48", "MENU 商品", f"ITEM a {pick(['Tea', '水'])}"]
        else:
            box = f"{pick([0, 40, 80])} {pick([0, 16, 32])} 48 32"
            lines += [f"LAYER {options} {name} {box}", random_drawing(pick), random_drawing(pick)]
    return lines + pick([[]] * 7 + [["PIXEL 999 0"]])


class Kiosk:
    """Every method returns when all is calm again."""

    def __init__(self, daemon, model, web, mqtt, broker):
        self.daemon, self.model, self.web, self.mqtt, self.broker = daemon, model, web, mqtt, broker
        self.operator, self.retained = Operator(broker.port), {}
        self.operator.await_status("k1")
        command = [BUILD / "jlxctl", "-s", daemon.path, "run", "-"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.program = subprocess.Popen(command, text=True, encoding="utf-8", **pipes)

    def close(self):
        self.operator.close()
        self.program.communicate()

    def tell_model(self, lines):
        """Returns whether the batch was accepted."""
        with self.model.connect() as client:
            replies = [client.ask(line) for line in ["BEGIN strict=yes", *lines, "COMMIT"]]
        return replies[-1] == "OK"

    def through_libjlx(self, lines):
        self.tell_model(lines)
        script = ["BEGIN strict=yes", *lines, "COMMIT", "LAYER main", "SYNC", "CONTRAST", ""]
        self.program.stdin.write("\n".join(script))
        self.program.stdin.flush()
        while "contrast=" not in (line := self.program.stdout.readline()):
            assert line, "jlxctl has ended"

    def through_web(self, lines):
        replies = self.web.post("BEGIN strict=yes", *lines, "COMMIT")
        assert (replies[-1] == "OK") == self.tell_model(lines)

    def publish(self, lines, topic, retain):
        if retain:
            self.retained[topic] = lines
        self.operator.publish(topic, *lines, retain=retain)
        return self.tell_model(lines)

    def settle_mqtt(self, is_accepted=True):
        if not is_accepted:
            assert self.operator.next("jlx/k1/reply").startswith("ERR range")
        self.operator.settle("k1")

    def kill_daemon(self, meanwhile=lambda: True):
        self.daemon.stop(signal.SIGKILL)
        self.operator.await_status("k1", "online daemon=down")
        is_accepted = meanwhile()
        self.daemon.start()
        self.web.await_daemon()
        self.operator.await_status("k1")
        self.settle_mqtt(is_accepted)

    def kill_web(self):
        drawn_by(self.daemon, "SYNC")  # what jlx-web keeps goes with it
        self.web.stop(signal.SIGKILL)
        self.web.start()

    def kill_mqtt(self, meanwhile=lambda: True):
        self.mqtt.stop(signal.SIGKILL)
        self.operator.await_status("k1", "offline")
        is_accepted = meanwhile()
        self.operator.flush()
        self.mqtt.start()
        self.operator.await_status("k1")
        self.settle_mqtt(is_accepted)

    def reboot_daemon(self):
        self.daemon.stop(signal.SIGKILL)
        self.daemon.start()
        self.web.await_daemon()
        return True

    def kill_broker(self):
        """It comes back with its retained messages, as one with persistence does."""
        self.mqtt.process.send_signal(signal.SIGSTOP)
        self.operator.close()
        self.broker.stop()
        self.operator = Operator(self.broker.start().port)
        for topic, lines in self.retained.items():
            self.operator.publish(topic, *lines, retain=True)
        self.operator.flush()
        self.mqtt.process.send_signal(signal.SIGCONT)
        self.operator.await_status("k1")
        self.settle_mqtt()


def take_a_step(kiosk, pick, number, has_state_file):
    """Without a state file, libjlx's drawing and a killed jlx-web's are lost by design."""
    topic, retain = pick(["jlx/all/cmd", "jlx/k1/cmd"]), pick([False, True])
    batch = random_batch(pick)
    # The state file holds no settings, so only a gateway that remembers them brings them back.
    drawing = [line for line in batch if not line.startswith(("CONTRAST", "INVERT"))]
    # A message that waits for jlxd may be applied before jlx-web has restored a shared layer.
    own = ["LAYER z=3 fleet 100 40 28 24", f"LINE ink=xor 0 0 27 {number % 24}", "SCROLL 1"]

    def sending(lines, is_retained):
        return lambda: kiosk.publish(lines, topic, is_retained)

    sends = {
        "web": lambda: kiosk.through_web(drawing if has_state_file else batch),
        "mqtt": lambda: kiosk.settle_mqtt(kiosk.publish(batch, topic, retain)),
    }
    kills = {
        "daemon": kiosk.kill_daemon,
        "daemon, with a message": lambda: kiosk.kill_daemon(sending(own, retain)),
        "jlx-mqtt": kiosk.kill_mqtt,
        "jlx-mqtt and daemon": lambda: kiosk.kill_mqtt(kiosk.reboot_daemon),
        "broker": kiosk.kill_broker,
    }
    if kiosk.retained.get(topic) != batch:
        kills["jlx-mqtt, with a message"] = lambda: kiosk.kill_mqtt(sending(batch, True))
    if has_state_file:
        sends["libjlx"] = lambda: kiosk.through_libjlx(drawing)
        kills["jlx-web"] = kiosk.kill_web
    name, step = pick(list(pick([sends, sends, kills]).items()))
    print(f"step {number}: {name}, {batch}")
    step()


@pytest.mark.parametrize("has_state_file", [True, False])
@pytest.mark.parametrize("seed", range(int(os.environ.get("JLX_SEEDS", 1))))
def test_kills_change_nothing(start, start_web, launch, broker, tmpfs, seed, has_state_file):
    daemon = start(panel={"state_file": tmpfs / "state" if has_state_file else None})
    kiosk = Kiosk(daemon, start(), start_web(daemon), launch(daemon, broker.port, "k1"), broker)
    pick = random.Random(seed).choice
    try:
        for number in range(STEPS):
            take_a_step(kiosk, pick, number, has_state_file)
            assert scene_of(daemon) == scene_of(kiosk.model)
    finally:
        kiosk.close()
