"""A Mosquitto broker on loopback, and jlx-mqtt."""

import getpass
import os
import shutil
import subprocess

import pytest

from gateway_support import Gateway, stop_all
from harness import free_port, wait_until
from mqtt_client import Operator

MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")


class Broker:
    """`port` is open to anyone. `guarded_port` has the settings given."""

    def __init__(self, home, *guarded):
        self.home, self.process = home, None
        self.port, self.guarded_port = free_port(), free_port()
        lines = [f"user {getpass.getuser()}", "per_listener_settings true", "set_tcp_nodelay true"]
        lines += ["max_queued_messages 1000000"]
        lines += [f"listener {self.port} 127.0.0.1", "allow_anonymous true"]
        lines += [f"listener {self.guarded_port} 127.0.0.1", *guarded]
        (home / "mosquitto.conf").write_text("\n".join(lines) + "\n")

    def start(self):
        log = self.home / "mosquitto.log"
        with open(log, "wb") as stream:
            command = [MOSQUITTO, "-c", self.home / "mosquitto.conf"]
            self.process = subprocess.Popen(command, stderr=stream)
        wait_until(lambda: " running" in log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, log.read_text()
        return self

    def stop(self):
        self.process.kill()
        self.process.wait()


def start_gateway(daemon, broker_address, name, *arguments, **env):
    arguments = ["-s", daemon.path, "--broker", broker_address, "--id", name, *arguments]
    env = {"STATE_DIRECTORY": daemon.home / "mqtt", **env}
    return Gateway("jlx-mqtt", daemon.home / f"mqtt-{name}.log", arguments, env)


@pytest.fixture
def start_broker(folder):
    if not MOSQUITTO:
        pytest.skip("needs the mosquitto program")
    brokers = []

    def start_one(*guarded):
        brokers.append(Broker(folder, *guarded).start())
        return brokers[-1]

    yield start_one
    for broker in brokers:
        broker.stop()


@pytest.fixture
def broker(start_broker):
    return start_broker()


@pytest.fixture
def operator(broker):
    with Operator(broker.port) as connected:
        yield connected


@pytest.fixture
def launch(start):
    """Starts gateways, and at the end checks that each exits cleanly."""
    gateways = []

    def launch_one(daemon, port, name, *arguments, **env):
        address = f"127.0.0.1:{port}" if isinstance(port, int) else port
        gateways.append(start_gateway(daemon, address, name, *arguments, **env))
        return gateways[-1]

    yield launch_one
    stop_all(gateways)


@pytest.fixture
def kiosk(launch, daemon, broker, operator):
    gateway = launch(daemon, broker.port, "k1")
    operator.await_status("k1")
    return gateway
