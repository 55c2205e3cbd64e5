"""Starts jlxd and talks to it over a plain socket."""

import os
import signal
import socket
import subprocess
import time
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("JLX_BUILD", SOURCE)).resolve()
PATIENCE = 30  # seconds: only a hang reaches it, so no test depends on speed
TOKEN = "correct-horse-battery-staple"


def built_with(feature):
    return f"#define HAVE_{feature} 1" in (BUILD / "config.h").read_text()


def wait_until(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return result


def free_port():
    """A loopback port that the kernel will not hand to another test for a minute."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = server.getsockname()
        # The side that closes first lingers in TIME_WAIT, which only SO_REUSEADDR gets past.
        with socket.create_connection(address):
            server.accept()[0].close()
        return address[1]


def fields(reply):
    return dict(word.split("=", 1) for word in reply.split() if "=" in word)


class Picture:
    """rows[y][x] is 0 or 1, or 0 to 3 at depth 2."""

    def __init__(self, rows, depth=1):
        self.rows, self.depth = rows, depth
        self.width, self.height = len(rows[0]), len(rows)

    @classmethod
    def from_bytes(cls, data, width, height, depth=1):
        per_byte, mask = 8 // depth, (1 << depth) - 1
        rows = []
        for y in range(height):
            band = data[y // per_byte * width :][:width]
            rows.append([byte >> y % per_byte * depth & mask for byte in band])
        return cls(rows, depth)

    @classmethod
    def from_reply(cls, reply):
        f = fields(reply)
        size = (int(f[key]) for key in ("width", "height", "depth"))
        return cls.from_bytes(bytes.fromhex(f["data"]), *size)

    def crop(self, x, y, width, height):
        return Picture([row[x : x + width] for row in self.rows[y : y + height]], self.depth)

    def ink(self):
        return sum(map(bool, (level for row in self.rows for level in row)))

    def save(self, path, scale=4):
        from PIL import Image

        step = 255 // ((1 << self.depth) - 1)
        data = bytes(255 - level * step for row in self.rows for level in row)
        image = Image.frombytes("L", (self.width, self.height), data)
        image.resize((self.width * scale, self.height * scale), Image.NEAREST).save(path)

    def __eq__(self, other):
        return (self.rows, self.depth) == (other.rows, other.depth)

    def __repr__(self):
        shades = ".#" if self.depth == 1 else ".-+#"
        return "\n" + "\n".join("".join(shades[level] for level in row) for row in self.rows)


class Closing:
    """For a class whose close() ends a `with` block."""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


class Client(Closing):
    def __init__(self, connected):
        self.socket = connected
        self.socket.settimeout(PATIENCE)
        self.stream = connected.makefile("rb")

    def send(self, *lines):
        encoded = (line.encode() if isinstance(line, str) else line for line in lines)
        self.socket.sendall(b"".join(line + b"\n" for line in encoded))

    def read(self):
        """The next line; empty once the daemon has closed."""
        try:
            return self.stream.readline().decode().rstrip("\n")
        except ConnectionResetError:
            return ""

    def ask(self, line):
        self.send(line)
        return self.read()

    def ok(self, *lines):
        """Every line must succeed. Returns the fields of the last reply."""
        for line in lines:
            reply = self.ask(line)
            assert reply.split(" ")[0] == "OK", f"{line[:80]!r} -> {reply!r}"
        return fields(reply)

    def snapshot(self):
        return Picture.from_reply(self.ask("SNAPSHOT"))

    def glass(self):
        self.ok("SYNC")
        return Picture.from_reply(self.ask("SNAPSHOT source=glass"))

    def close(self):
        self.stream.close()
        self.socket.close()


class Daemon:
    """Keyword arguments are configuration sections, laid over a simulator on private sockets.

    A value of None leaves its key out.
    """

    def __init__(self, home, env=None, **sections):
        self.home, self.env = home, env or {}
        self.path, self.port = str(home / "sock"), free_port()
        self.config = home / "jlxd.conf"
        self.process = None
        self.sections = {
            "panel": {"model": "jlx12864g-906", "bus": "sim"},
            "listen": {"unix": self.path, "tcp": f"127.0.0.1:{self.port}"},
        }
        self.configure(**sections)

    def configure(self, **sections):
        for name, keys in sections.items():
            self.sections.setdefault(name, {}).update(keys)
        lines = []
        for name, keys in self.sections.items():
            lines.append(f"[{name}]")
            lines += [f"{key} = {value}" for key, value in keys.items() if value is not None]
        self.config.write_text("\n".join(lines) + "\n")

    def start(self, wait=True):
        with open(self.home / "log", "wb") as log:
            self.process = subprocess.Popen(
                [BUILD / "jlxd", "-c", self.config], stderr=log, env={**os.environ, **self.env}
            )
        if wait:
            wait_until(lambda: "jlxd: ready" in self.log or self.process.poll() is not None)
            assert self.process.poll() is None, self.log
        return self

    def stop(self, how=signal.SIGTERM):
        """Returns the exit status, or None if it was stopped before."""
        process, self.process = self.process, None
        if process is None:
            return None
        process.send_signal(how)
        try:
            return process.wait(PATIENCE)
        finally:
            process.kill()

    @property
    def log(self):
        return (self.home / "log").read_text(errors="replace")

    def connect(self):
        unix = socket.socket(socket.AF_UNIX)
        unix.connect(self.path)
        return Client(unix)

    def connect_tcp(self):
        return Client(socket.create_connection(("127.0.0.1", self.port)))
