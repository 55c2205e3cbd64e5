"""A slow link to a daemon, on loopback."""

import contextlib
import queue
import socket
import threading
import time


class Relay:
    """Passes TCP connections on to `port`, and adds `round_trip` seconds to each exchange.

    Connecting takes a round trip too, as over a real link. `flights` has, in order, what clients
    sent between one delivery of replies and the next, so its length counts their round trips
    without a clock.
    """

    def __init__(self, port: int, round_trip: float = 0.08) -> None:
        self.target, self.round_trip = port, round_trip
        self.flights: list[bytes] = []
        self._has_replied = True
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.port: int = self._listener.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                try:
                    far = socket.create_connection(("127.0.0.1", self.target))
                except OSError:
                    near.close()
                    continue
                self._sockets += [near, far]
                connected = time.monotonic() + self.round_trip
                for source, sink in (near, far), (far, near):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    chunks: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()
                    for work, end in (self._read, source), (self._write, sink):
                        arguments = end, chunks, source is near, connected
                        threading.Thread(target=work, args=arguments, daemon=True).start()

    def _read(self, source: socket.socket, chunks: "queue.SimpleQueue[tuple[float, bytes]]",
              is_from_client: bool, connected: float) -> None:
        while True:
            try:
                data = source.recv(65536)
            except OSError:
                data = b""
            if data and is_from_client:
                if self._has_replied:
                    self.flights.append(b"")
                self._has_replied = False
                self.flights[-1] += data
            chunks.put((max(time.monotonic(), connected) + self.round_trip / 2, data))
            if not data:
                return

    def _write(self, sink: socket.socket, chunks: "queue.SimpleQueue[tuple[float, bytes]]",
               is_from_client: bool, _connected: float) -> None:
        with contextlib.suppress(OSError):
            while True:
                due, data = chunks.get()
                time.sleep(max(due - time.monotonic(), 0))
                if not data:
                    sink.shutdown(socket.SHUT_WR)
                    return
                if not is_from_client:
                    self._has_replied = True
                sink.sendall(data)

    def cut(self) -> None:
        """Breaks the connections that there are."""
        for each in self._sockets[1:]:
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.cut()
        self._listener.shutdown(socket.SHUT_RDWR)
        for each in self._sockets:
            each.close()

    def __enter__(self) -> "Relay":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
