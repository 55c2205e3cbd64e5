"""Starts jlx-lcdproc, and plays its clients."""

import contextlib
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, PATIENCE, Client, free_port, wait_until


class Peer(Client):
    """An LCDproc client. Events are set aside in `events`."""

    def __init__(self, port):
        super().__init__(socket.create_connection(("127.0.0.1", port)))
        self.events = []

    def reply(self):
        while (line := self.read()).split(" ")[0] in ("listen", "ignore", "key"):
            self.events.append(line)
        return line

    def do(self, *lines):
        self.send(*lines)
        assert [self.reply() for _ in lines] == ["success"] * len(lines)

    def show(self, *widgets):
        """Each widget is its type and values. They go on the screen `s`."""
        self.do("screen_add s")
        for number, widget in enumerate(widgets):
            kind, values = (widget.encode() if isinstance(widget, str) else widget).split(b" ", 1)
            self.do(b"widget_add s %d %s" % (number, kind))
            self.do(b"widget_set s %d %s" % (number, values))

    def event(self):
        return self.events.pop(0) if self.events else self.read()


class Gateway:
    def __init__(self, daemon, *options):
        self.port, self.peers = free_port(), []
        self.log = daemon.home / f"lcdproc{self.port}"
        command = [BUILD / "jlx-lcdproc", "-s", daemon.path, "-l", f"127.0.0.1:{self.port}"]
        with open(self.log, "wb") as log:
            self.process = subprocess.Popen([*command, *options], stderr=log)
        wait_until(lambda: "ready" in self.log.read_text() or self.process.poll() is not None)

    def connect(self):
        self.peers.append(Peer(self.port))
        return self.peers[-1]

    def greet(self):
        peer = self.connect()
        assert peer.ask("hello").startswith("connect ")
        return peer

    def stop(self):
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0, self.log.read_text()
        finally:
            self.process.kill()
        for peer in self.peers:
            peer.close()


@pytest.fixture
def serve(start):
    gateways = []

    def start_gateway(daemon, *options):
        gateways.append(Gateway(daemon, *options))
        return gateways[-1]

    yield start_gateway
    for gateway in gateways:
        gateway.stop()
        assert "refused" not in gateway.log.read_text().replace("Connection refused", "")


def drawn(client, *commands):
    """What these commands look like. `main` is blank again afterwards."""
    client.ok("LAYER z=99 expected", *commands)
    picture = client.snapshot()
    client.ok("DROP expected", "LAYER main")
    assert picture.ink() > 0
    return picture


def wait_for_picture(client, expected):
    try:
        wait_until(lambda: client.glass() == expected)
    except AssertionError:
        assert client.glass() == expected


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found or pytest.skip(f"needs {name} (Debian: lcdproc)")


@contextlib.contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def real_lcdd(folder, driver, server="", settings=""):
    """Gives a client of LCDd, and its process."""
    lcdd, port = program("LCDd"), free_port()
    module = next(Path("/usr/lib").glob(f"*/lcdproc/{driver}.so"), None)
    if not module:
        pytest.skip(f"needs LCDd's {driver} driver")
    config = folder / "LCDd.conf"
    config.write_text(
        f"[server]\nDriverPath={module.parent}/\nDriver={driver}\nBind=127.0.0.1\nPort={port}\n"
        f"ServerScreen=no\nReportToSyslog=no\n{server}[{driver}]\nSize=21x4\n{settings}"
    )

    def is_listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.DEVNULL, "bufsize": 0}
    with running(lcdd, "-f", "-c", config, env={"TERM": "vt100"}, **pipes) as process:
        wait_until(is_listening, "LCDd")
        with Peer(port) as peer:
            yield peer, process
