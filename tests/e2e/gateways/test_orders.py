"""A till shows one order after another, by every road, while things around it fail.

The rule: the screen shows the newest confirmed order or nothing, and never an older one. An order
is confirmed once SYNC has answered for it, or once it has been seen. JLX_SEEDS=N tries N seeds.

Each fault leaves someone who knows of the newest order. Where all who knew are gone, an old saved
form can return; docs/gateways.md says so.
"""

import errno
import os
import random
import signal

import pytest

from daemon_support import reload
from drawing import b64, layer_names, noise
from gateway_support import drawn_by, layers_of
from harness import wait_until
from mqtt_client import Operator

pytest_plugins = ["web_support", "mqtt_support", "machine"]
pytestmark = pytest.mark.needs("MOSQUITTO")

STEPS = 24
ALL_RIGHTS = "draw, read, keys"
PHOTOGRAPH = b64(b"P5 256 256 255\n" + noise(256 * 256))
TOPIC = "jlx/k1/cmd"


class Till:
    """An order shows its number at two places, which tells a half-drawn one."""

    def __init__(self, has_layer_per_order):
        self.has_layer_per_order = has_layer_per_order
        self.number, self.undropped = 0, []

    def next_order(self, is_blank=False, is_slow=False):
        """Its lines. A blank order only takes the last one away."""
        self.number += 1
        name = f"order-{self.number}" if self.has_layer_per_order else "order"
        lines = [f"DROP missing=ok {old}" for old in self.undropped if old != name or is_blank]
        self.undropped = [] if is_blank else [name]
        if is_blank:
            return lines or ["DROP missing=ok order"]
        lines += [f"LAYER {name}", f"BLIT 0 0 2 {self.number:04X}"]
        lines += [f"IMAGE width=48 height=48 0 16 {PHOTOGRAPH}"] * is_slow
        return lines + [f"BLIT 0 126 2 {self.number:04X}"]


def batch(lines):
    return ["BEGIN strict=yes", *lines, "COMMIT"]


class Kiosk:
    """jlxd and jlx-mqtt run on the machine. jlx-web is elsewhere, and outlasts its reboots."""

    def __init__(self, machine, daemon, web, mqtt, operator, seed):
        self.machine, self.daemon, self.web, self.mqtt = machine, daemon, web, mqtt
        self.operator, self.pick = operator, random.Random(seed).choice
        self.state_file = daemon.sections["panel"]["state_file"]
        self.till = Till(has_layer_per_order=seed % 2 == 0)
        self.confirmed = 0
        self.await_gateways()

    def look(self):
        """Applies the rule. Returns the number on the screen, or 0."""
        with self.daemon.connect() as client:
            names, data = layer_names(client), client.ok("SNAPSHOT")["data"]
        shown = int(data[:4], 16)
        assert shown == int(data[252:256], 16), "half an order is drawn"
        assert shown == 0 or shown >= self.confirmed, f"order {shown} after {self.confirmed}"
        older = [n for n in names if n.startswith("order-") and int(n[6:]) < self.confirmed]
        assert not older, f"{older} after order {self.confirmed}"
        self.confirmed = max(self.confirmed, shown)
        return shown

    def await_gateways(self):
        self.web.await_daemon()
        self.operator.await_status("k1")
        self.operator.settle("k1")

    def send(self, road, lines):
        if road == "web":
            self.web.draw(*batch(lines), "SYNC")
        elif road == "socket":
            drawn_by(self.daemon, *batch(lines), "SYNC")
        else:
            self.operator.publish(TOPIC, *lines, "SYNC", retain=road == "retained")
        if self.mqtt.process.poll() is None:
            self.operator.settle("k1")

    def order(self, roads=("web", "socket", "mqtt", "retained")):
        is_blank = self.pick([False] * 3 + [True])
        self.send(self.pick(roads), self.till.next_order(is_blank, self.pick([False] * 7 + [True])))
        self.confirmed = self.till.number
        assert self.look() == (0 if is_blank else self.confirmed)

    def connections_that_never_read(self):
        for _ in range(self.pick([1, 3])):
            with self.daemon.connect() as client:
                client.send(*batch(self.till.next_order(is_slow=self.pick([True, False]))))
        self.order(["socket"])
        drawn_by(self.daemon, "BEGIN", f"IMAGE layer=main 0 0 {PHOTOGRAPH}", "ABORT")

    def refused_lines(self):
        before = self.look()
        begin, line = self.pick([("BEGIN strict", "PING"), ("BEGIN strict=yes", "PIXEL 999 0")])
        lines = [begin, "LAYER z=2 wrong", "BLIT 0 0 2 0001", line, "COMMIT"]
        road = self.pick(["web", "socket", "mqtt"])
        if road == "web":
            last = self.web.post(*lines)[-1]
        elif road == "mqtt":
            last = self.operator.ask("k1", *lines)
        else:
            with self.daemon.connect() as client:
                last = [client.ask(line) for line in lines][-1]
        assert last.startswith("ERR") and self.look() == before

    def many_orders(self):
        """More than jlxd remembers the names of, ten at a time."""
        road = self.pick(["web", "mqtt"])
        for _ in range(60):
            self.send(road, [line for _ in range(10) for line in self.till.next_order()])
        self.confirmed = self.till.number
        self.order()
        self.kill_daemon()

    def kill_in_a_burst(self):
        """The rest of the burst is lost, and with it the DROP for the order that shows."""
        goal = self.till.number + self.pick(range(1, 100))
        is_retained = self.pick([False, not self.till.has_layer_per_order])
        self.mqtt.process.send_signal(signal.SIGSTOP)
        for _ in range(400):
            self.operator.publish(TOPIC, *self.till.next_order(), retain=is_retained)
        self.operator.flush()
        self.mqtt.process.send_signal(signal.SIGCONT)
        wait_until(lambda: self.look() >= goal)
        self.stop_mqtt()
        drawn_by(self.daemon, "SYNC")
        self.look()
        self.till.undropped = [name for name in layers_of(self.daemon) if name != "main"]
        if self.pick([True, False]):
            self.restart_daemon()
        self.start_mqtt()
        self.look()
        self.order(["mqtt"])

    def stop_mqtt(self, how=signal.SIGKILL):
        self.mqtt.stop(how)
        self.operator.await_status("k1", "offline")

    def start_mqtt(self):
        self.operator.flush()
        self.mqtt.start()
        self.await_gateways()

    def restart_daemon(self, how=signal.SIGKILL):
        self.daemon.stop(how)
        self.daemon.start()
        self.look()
        self.web.await_daemon()

    def kill_daemon(self):
        self.daemon.stop(signal.SIGKILL)
        self.operator.await_status("k1", "online daemon=down")
        self.daemon.start()
        self.look()
        self.await_gateways()

    def an_order_outlasts_the_daemon(self):
        """The rule alone would be met by a screen that stays blank."""
        self.order(["web", "mqtt"])
        before = self.look()
        self.kill_daemon()
        assert self.look() == before

    def kill_mqtt(self):
        self.stop_mqtt()
        if self.pick([True, False]):
            self.restart_daemon()
        self.start_mqtt()

    def kill_web(self):
        self.web.stop(signal.SIGKILL)
        self.web.start()
        self.web.await_daemon()

    def step_clock(self):
        self.machine.step_clock(self.pick([-86400, -5, 3600]))

    def reboot(self, meanwhile=lambda: None):
        how = self.pick([signal.SIGKILL, signal.SIGTERM])
        self.stop_mqtt(how)
        self.daemon.stop(how)
        self.machine.reboot(uptime=self.pick([5, 20, 500]))
        self.machine.step_clock(-86400)
        self.daemon.start()
        self.look()
        meanwhile()
        self.start_mqtt()

    def reboot_with_late_gateways(self):
        """They hold yesterday's order, and come only after jlxd has been restarted."""

        def new_day():
            self.order(["socket"])
            self.daemon.stop()
            self.daemon.start()
            self.web.process.send_signal(signal.SIGCONT)

        if self.state_file != "none":
            self.web.process.send_signal(signal.SIGSTOP)
            self.reboot(new_day)

    def grant(self, rights):
        self.daemon.configure(**{"client gateway": {"may": rights}})
        reload(self.daemon)

    def reload_without_read(self):
        self.grant("draw")
        is_back_in_time = self.pick([True, False])
        if is_back_in_time:
            self.grant(ALL_RIGHTS)
        self.order(["socket"])
        self.grant(ALL_RIGHTS)
        self.kill_daemon()

    def failing_disk(self):
        self.machine.turn(disk_error=self.pick([errno.ENOSPC, errno.EROFS]))
        for _ in range(self.pick([1, 2])):
            self.order()
        for _ in range(self.pick([1, 2])):
            self.pick([self.kill_daemon, self.kill_mqtt, self.reboot])()
            self.look()
        self.stop_mqtt()
        self.daemon.stop(signal.SIGKILL)
        self.machine.turn(disk_error=0)
        self.daemon.start()
        self.start_mqtt()

    def take_a_step(self):
        often = [self.kill_daemon, self.kill_mqtt, self.connections_that_never_read] * 2
        seldom = [self.refused_lines, self.kill_in_a_burst, self.kill_web, self.step_clock]
        seldom += [self.reboot, self.reboot_with_late_gateways, self.reload_without_read]
        seldom += [self.failing_disk, self.an_order_outlasts_the_daemon]
        steps = [self.order] * 20 + (often + seldom) * 2 + [self.many_orders]
        step = self.pick(steps)
        print(f"{step.__name__}, after order {self.confirmed}")
        step()
        self.look()


@pytest.mark.parametrize("seed", range(int(os.environ.get("JLX_SEEDS", 3))))
def test_no_older_order_returns(machine, start, start_web, launch, broker, folder, seed):
    (folder / "token").write_text("gateway\n")
    (folder / "other").write_text("other\n")
    state_file = [machine.disk / "state", machine.memory / "state", "none"][seed % 3]
    rights = {"client gateway": {"token_file": folder / "token", "may": ALL_RIGHTS}}
    sections = {"panel": {"state_file": state_file}, "listen": {"token_file": folder / "other"}}
    daemon = start(env=machine.env, **sections, **rights)
    address, token = f"127.0.0.1:{daemon.port}", {"JLX_TOKEN": "gateway"}
    web = start_web(address, **token)
    on_machine = {**machine.env, **token, "STATE_DIRECTORY": machine.disk}
    with Operator(broker.port) as operator:
        mqtt = launch(daemon, broker.port, "k1", "-s", address, **on_machine)
        kiosk = Kiosk(machine, daemon, web, mqtt, operator, seed)
        try:
            for _ in range(STEPS):
                kiosk.take_a_step()
        finally:
            web.process.send_signal(signal.SIGCONT)
