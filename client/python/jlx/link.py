"""One connection to jlxd: its address, TLS and token, and a socket that never waits."""

from __future__ import annotations

import codecs
import errno
import math
import os
import re
import socket
import ssl
import struct
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path
from selectors import EVENT_READ, EVENT_WRITE
from typing import Any, NamedTuple

from .error import Error

DEFAULT_ADDRESS = "/run/jlxd/jlxd.sock"
TCP_PORT, TLS_PORT = 12864, 12866
CHUNK_BYTES = 1 << 16
NO_LINGER = struct.pack("ii", 1, 0)
STILL_CONNECTING = (errno.EINPROGRESS, errno.EALREADY, errno.EWOULDBLOCK)
WOULD_WAIT = (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError)


class Address(NamedTuple):
    text: str
    host: str | None = None  # None for a Unix socket
    port: int = 0
    is_tls: bool = False


def parse_address(text: str) -> Address:
    is_tls = text.startswith("tls://")
    if "://" not in text and ("/" in text or text.endswith(".sock")):
        return Address(text)
    rest = text.removeprefix("tls://")
    if rest.count(":") > 1 and not rest.startswith("["):
        rest = f"[{rest}]"
    match = re.fullmatch(r"(?:\[([^]/]+)]|([^][:/]+))(?::([0-9]{1,5}))?", rest)
    port = int(match[3]) if match and match[3] else TLS_PORT if is_tls else TCP_PORT
    if not match or not 0 < port < 65536:
        raise Error("invalid", f"{text!r} is not a socket path, HOST[:PORT] or tls://HOST[:PORT]")
    return Address(text, match[1] or match[2], port, is_tls)


def find_address(given: str | os.PathLike[str] | None) -> Address:
    if isinstance(given, os.PathLike):
        given = os.path.abspath(given)
    return parse_address(given or os.environ.get("JLX_SOCKET") or DEFAULT_ADDRESS)


def one_line(token: str) -> str:
    """A token without the blanks around it. The token never appears in a message."""
    token = str.strip(token)
    if not token or not token.isprintable():
        raise Error("invalid", "the token must be one line of text")
    return token


def find_token(token: str | None, path: str | os.PathLike[str] | None) -> str | None:
    path = path or os.environ.get("JLX_TOKEN_FILE")
    if token is None and path:
        try:
            data = Path(path).read_bytes()
            is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            return one_line(data.decode("utf-16" if is_wide else "utf-8-sig"))
        except (OSError, UnicodeError, Error) as cause:
            reason = cause.strerror if isinstance(cause, OSError) else "it is not one line of text"
            raise Error("invalid", f"cannot read the token from {path}: {reason}") from None
    token = (os.environ.get("JLX_TOKEN") or None) if token is None else token
    return None if token is None else one_line(token)


def tls_context(ca: str | os.PathLike[str] | None) -> ssl.SSLContext:
    ca = ca or os.environ.get("JLX_TLS_CA") or None
    try:
        context = ssl.create_default_context(cafile=ca)
    except OSError as cause:
        raise Error("invalid", f"cannot read CA certificates from {ca}: {cause}") from cause
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    # As in libjlx, a home-made certificate need not have the extensions that Python 3.13 asks for.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


class Interest(NamedTuple):
    """What to wait for, in the terms of the module selectors."""

    descriptor: int
    events: int


class Link:
    """After an Error, it is only good for closing."""

    def __init__(self, address: Address, tls: ssl.SSLContext | None, timeout: float | None) -> None:
        self.is_open = False
        self.failure: Error | None = None  # why it was closed
        self._address = address
        self._timeout = math.inf if timeout is None else timeout
        self._socket: socket.socket | None = None
        self._events = EVENT_READ
        self._opening = self._open(tls)
        # On time.monotonic(), for the present stage of opening, and then for the first replies.
        self.deadline = time.monotonic() + self._timeout

    def interest(self, has_output: bool) -> Interest | None:
        if not self._socket:
            return None
        writing = EVENT_WRITE if has_output and self.is_open else 0
        return Interest(self._socket.fileno(), self._events | writing)

    def open(self) -> bool:
        """Goes on with connecting, and tells whether that is done."""
        try:
            if not self.is_open:
                self._events = next(self._opening)
        except StopIteration:
            self.is_open, self._events = True, EVENT_READ
            self.deadline = time.monotonic() + self._timeout
        except (OSError, ValueError) as cause:
            hint = "; join the group jlxd" if isinstance(cause, PermissionError) else ""
            raise self._unreachable(f"{cause}{hint}") from cause
        return self.is_open

    def send(self, output: bytearray) -> None:
        """Takes from `output` what the socket has room for."""
        assert self._socket
        try:
            while output:
                del output[: self._socket.send(output[:CHUNK_BYTES])]
        except WOULD_WAIT:
            pass
        except (ConnectionError, ssl.SSLEOFError):
            pass  # jlxd says why before it closes, and receive() will find that line or the end
        except OSError as cause:
            raise self._broken(cause) from cause

    def receive(self) -> bytes:
        """What has come, which may be nothing."""
        assert self._socket
        try:
            data = self._socket.recv(CHUNK_BYTES)
        except WOULD_WAIT:
            return b""
        except OSError as cause:
            raise self._broken(cause) from cause
        if not data:
            raise self._broken("the other side closed it")
        return data

    def timed_out(self) -> Error:
        if not self.is_open:
            return self._unreachable("timed out")
        return Error("timeout", f"{self._address.text} did not answer in time")

    def close(self, cause: Error, is_idle: bool) -> None:
        """Unless it is idle, TCP ends in a reset: what is on its way must not arrive later."""
        self.failure = cause
        if self._socket and self.is_open and not is_idle:
            with suppress(OSError):
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, NO_LINGER)
        self._use(None)

    def _unreachable(self, cause: str) -> Error:
        return Error("unreachable", f"cannot connect to {self._address.text}: {cause}")

    def _broken(self, cause: object) -> Error:
        return Error("lost", f"the connection to {self._address.text} broke: {cause}")

    def _use(self, new: socket.socket | None) -> None:
        if self._socket:
            self._socket.close()
        self._socket = new
        if new:
            new.setblocking(False)

    def _wait(self, events: int) -> Iterator[int]:
        if time.monotonic() >= self.deadline:
            raise socket.timeout("timed out")
        yield events

    def _open(self, tls: ssl.SSLContext | None) -> Iterator[int]:
        """Yields the events to wait for."""
        if self._address.host is None:
            self._use(made := socket.socket(socket.AF_UNIX))
            made.connect(self._address.text)
            return
        found = yield from self._look_up()
        end = time.monotonic() + self._timeout
        for left, (family, _, _, _, target) in zip(range(len(found), 0, -1), found):
            # Each of a name's addresses gets its share, so a dead one cannot use up the time.
            self.deadline = time.monotonic() + (end - time.monotonic()) / left
            try:
                self._use(made := socket.socket(family))
                yield from self._dial(made, target)
                break
            except OSError:
                if left == 1:
                    raise
        if tls:
            yield from self._shake_hands(
                tls.wrap_socket(
                    made, server_hostname=self._address.host, do_handshake_on_connect=False
                )
            )

    def _look_up(self) -> Generator[int, None, list[Any]]:
        """A name is left to a thread, since the resolver can only wait."""
        place = self._address.host, self._address.port
        with suppress(socket.gaierror):
            return socket.getaddrinfo(*place, type=socket.SOCK_STREAM, flags=socket.AI_NUMERICHOST)
        outcome: list[list[Any] | Exception] = []
        here, there = socket.socketpair()
        self._use(here)

        def resolve() -> None:
            with there:
                try:
                    outcome.append(socket.getaddrinfo(*place, type=socket.SOCK_STREAM))
                except Exception as cause:
                    outcome.append(cause)

        try:
            threading.Thread(target=resolve, name="jlx.resolver", daemon=True).start()
        except RuntimeError:  # the interpreter is ending
            resolve()
        while not outcome:
            yield from self._wait(EVENT_READ)
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]

    def _dial(self, made: socket.socket, target: Any) -> Iterator[int]:
        made.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # A program that only waits for events must notice a kiosk that lost its power.
        made.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in (("TCP_KEEPIDLE", 30), ("TCP_KEEPINTVL", 10), ("TCP_KEEPCNT", 3)):
            if hasattr(socket, name):
                made.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
        code = made.connect_ex(target)
        while code in STILL_CONNECTING:
            yield from self._wait(EVENT_WRITE)
            code = made.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) or made.connect_ex(target)
        if code not in (0, errno.EISCONN):
            raise OSError(code, os.strerror(code))

    def _shake_hands(self, secured: ssl.SSLSocket) -> Iterator[int]:
        self._use(secured)
        self.deadline = time.monotonic() + self._timeout
        while True:
            try:
                return secured.do_handshake()
            except ssl.SSLWantReadError:
                events = EVENT_READ
            except ssl.SSLWantWriteError:
                events = EVENT_WRITE
            yield from self._wait(events)
