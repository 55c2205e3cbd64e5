"""A small MQTT 3.1.1 client."""

import socket
import struct

from harness import PATIENCE, Closing

CONNECT, CONNACK, PUBLISH, SUBSCRIBE = 0x10, 0x20, 0x30, 0x82


def counted(text):
    return struct.pack(">H", len(text.encode())) + text.encode()


class Operator(Closing):
    """Publishes, and hears what the kiosks publish."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.stream = self.socket.makefile("rb")
        self.heard = []
        self.send(CONNECT, counted("MQTT") + b"\x04\x02\x00\x00" + counted(""))
        assert self.receive() == (CONNACK, b"\x00\x00")
        leaves = "reply key status availability state event".split()
        topics = [f"jlx/+/{leaf}" for leaf in leaves] + ["homeassistant/#"]
        self.send(SUBSCRIBE, b"\x00\x01" + b"".join(counted(topic) + b"\x00" for topic in topics))
        self.receive()

    def send(self, kind, body):
        header, size = bytearray([kind]), len(body)
        while size > 127:
            header.append(size & 127 | 128)
            size >>= 7
        self.socket.sendall(header + bytes([size]) + body)

    def receive(self):
        kind, size = self.stream.read(1)[0], 0
        for shift in range(0, 28, 7):
            digit = self.stream.read(1)[0]
            size |= (digit & 127) << shift
            if digit < 128:
                break
        return kind, self.stream.read(size)

    def publish(self, topic, *lines, retain=False):
        payload = b"\n".join(line.encode() if isinstance(line, str) else line for line in lines)
        self.send(PUBLISH | 2 | retain, counted(topic) + b"\x00\x01" + payload)

    def flush(self):
        """Returns once the broker has taken all that was published."""
        self.publish("jlx/operator/reply", "flushed")
        self.next("jlx/operator/reply")

    def next(self, topic):
        """The oldest message of that topic that has not been taken."""
        while not (found := [message for message in self.heard if message[0] == topic]):
            kind, body = self.receive()
            if kind & 0xF0 == PUBLISH:
                end = 2 + int.from_bytes(body[:2], "big")
                self.heard.append((body[2:end].decode(), body[end:].decode()))
        self.heard.remove(found[0])
        return found[0][1]

    def await_status(self, kiosk, start="online daemon=up"):
        while not (status := self.next(f"jlx/{kiosk}/status")).startswith(start):
            pass
        return status

    def ask(self, kiosk, *lines):
        self.publish(f"jlx/{kiosk}/cmd", *lines)
        return self.next(f"jlx/{kiosk}/reply")

    def settle(self, kiosk):
        """Returns once all that was published has been applied, with no error."""
        assert (reply := self.ask(kiosk, "PING")) == "OK", reply

    def close(self):
        self.stream.close()
        self.socket.close()
