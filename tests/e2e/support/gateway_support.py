"""Starts jlx-web and jlx-mqtt."""

import os
import re
import shutil
import select
import signal
import socket
import subprocess
import threading
from pathlib import Path

import pytest

from drawing import layer_names
from harness import BUILD, PATIENCE, free_port, wait_until


def environment(extra):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("JLX_")}
    return {**inherited, **{name: str(value) for name, value in extra.items()}}


def run_once(program, *arguments, **env):
    """For a gateway that exits by itself. Returns its status and all that it printed."""
    done = subprocess.run(
        [BUILD / program, *map(str, arguments)],
        env=environment(env),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    return done.returncode, done.stdout + done.stderr


class Gateway:
    def __init__(self, program, log_path, arguments, env):
        self.log_path, self.env = log_path, environment(env)
        self.command = [BUILD / program, *map(str, arguments)]
        self.start()

    def start(self):
        with open(self.log_path, "wb") as log:
            self.process = subprocess.Popen(self.command, stderr=log, env=self.env)
        self.await_log(f"{self.command[0].name}: ready")

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def await_log(self, text):
        wait_until(lambda: text in self.log or self.process.poll() is not None, text)
        assert self.process.poll() is None, self.log

    def resident_kib(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1])

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()


def stop_all(gateways):
    statuses = [gateway.stop() for gateway in gateways]
    for gateway, status in zip(gateways, statuses):
        assert status in (0, -signal.SIGKILL), gateway.log


class Relay:
    """Passes bytes between a port of its own and another port, both on loopback.

    A connection ends when `ends_request` or `ends_reply` is true of the bytes that were to pass.
    """

    def __init__(self, port):
        self.target, self.port = port, free_port()
        self.ends_request = self.ends_reply = lambda data: False
        self.server = socket.create_server(("127.0.0.1", self.port))
        self.peers, self.clients, self.is_open = {}, set(), True
        self.thread = threading.Thread(target=self.run)
        self.thread.start()

    def run(self):
        while self.is_open:
            for ready in select.select([self.server, *self.peers], [], [], 0.02)[0]:
                if ready is self.server:
                    self.accept()
                elif ready in self.peers:
                    self.forward(ready)

    def accept(self):
        client = self.server.accept()[0]
        try:
            other = socket.create_connection(("127.0.0.1", self.target))
        except ConnectionError:
            client.close()
            return
        for end in (client, other):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.peers |= {client: other, other: client}
        self.clients.add(client)

    def forward(self, source):
        ends = self.ends_request if source in self.clients else self.ends_reply
        try:
            if (data := source.recv(65536)) and not ends(data):
                return self.peers[source].sendall(data)
        except ConnectionError:
            pass
        self.peers.pop(other := self.peers.pop(source))
        source.close()
        other.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.is_open = False
        self.thread.join()
        for end in (self.server, *self.peers):
            end.close()


def first_with(marker):
    """For a Relay: true once, of the first bytes that hold the marker."""
    unseen = [marker]
    return lambda data: any(part in data for part in unseen) and unseen.pop()


def make_certificate(folder, name, subject="IP:127.0.0.1"):
    """A self-signed certificate and its key."""
    if not shutil.which("openssl"):
        pytest.skip("needs the openssl program")
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
    names = ["-subj", f"/CN={name}", "-addext", f"subjectAltName={subject}"]
    files = ["-out", certificate, "-keyout", key]
    subprocess.run(request.split() + names + files, check=True, capture_output=True)
    return certificate, key


def limited_daemon(start, folder, may):
    """Over TCP, the token `limited` has these rights, in the layers `sign` and `notice`."""
    for name in ("limited", "everything"):
        (folder / name).write_text(name + "\n")
    rights = {"token_file": folder / "limited", "layers": "sign, notice", "z_max": 5, "may": may}
    return start(listen={"token_file": folder / "everything"}, **{"client gateway": rights})


def unplugged_panel(folder):
    return {"model": "jlx19296g-780", "bus": "i2c", "device": folder / "no-such-i2c"}


def drawn_by(daemon, *lines):
    """The picture that these lines make when they are sent straight to a daemon."""
    with daemon.connect() as client:
        client.ok(*lines)
        return client.snapshot()


def picture_of(daemon):
    with daemon.connect() as client:
        return client.snapshot()


def scene_of(daemon):
    with daemon.connect() as client:
        info = client.ok("INFO")
        settings = [info[key] for key in ("contrast", "invert", "display")]
        return client.snapshot(), client.ok("LAYERS"), settings


def layers_of(daemon):
    with daemon.connect() as client:
        return layer_names(client)
