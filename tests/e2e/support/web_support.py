"""Starts jlx-web and speaks HTTP to it."""

import http.client
import socket

import pytest

from gateway_support import Gateway, stop_all
from harness import PATIENCE, Closing, fields, free_port, wait_until


class Events(Closing):
    def __init__(self, connection):
        self.connection = connection
        self.response = connection.getresponse()

    def next(self):
        name, data, _ = (self.response.readline().decode().rstrip("\n") for _ in range(3))
        assert name.startswith("event: ") and data.startswith("data: "), (name, data)
        return name.removeprefix("event: "), data.removeprefix("data: ")

    def until(self, wanted, holds=lambda found: True):
        """The data of the first such event whose fields pass the test."""
        for _ in range(200):
            name, data = self.next()
            if name == wanted and holds(fields(data)):
                return data
        pytest.fail(f"no such {wanted} event came")

    def close(self):
        self.response.close()
        self.connection.close()


class Web(Gateway):
    def __init__(self, log_path, address, arguments, env):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        arguments = ["-s", address, "-l", f"127.0.0.1:{self.port}", *arguments]
        super().__init__("jlx-web", log_path, arguments, env)

    def open(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        connection.request(method, path, body, headers or {})
        return connection

    def request(self, method, path, body=None, headers=None):
        """The response, with its bytes in `body`."""
        connection = self.open(method, path, body, headers)
        try:
            response = connection.getresponse()
            response.body = response.read()
            return response
        finally:
            connection.close()

    def get(self, path, headers=None):
        return self.request("GET", path, headers=headers)

    def post(self, *lines):
        """The replies."""
        body = b"\n".join(line.encode() if isinstance(line, str) else line for line in lines)
        response = self.request("POST", "/commands", body)
        assert response.status == 200, response.body
        return response.body.decode().splitlines()

    def draw(self, *lines):
        assert self.post(*lines) == ["OK"] * len(lines)

    def await_daemon(self):
        """Returns once the gateway has restored what it keeps."""
        wait_until(lambda: self.request("POST", "/commands", b"PING").status == 200)

    def events(self):
        return Events(self.open("GET", "/events"))

    def raw(self, sent=b""):
        connection = socket.create_connection(("127.0.0.1", self.port), PATIENCE)
        connection.sendall(sent)
        return connection


@pytest.fixture
def start_web(folder, start):
    """`daemon` is a Daemon or an address. Each gateway must exit cleanly at the end."""
    gateways = []

    def start_gateway(daemon, *arguments, **env):
        address = getattr(daemon, "path", daemon)
        gateways.append(Web(folder / f"web{len(gateways)}.log", address, arguments, env))
        return gateways[-1]

    yield start_gateway
    stop_all(gateways)


@pytest.fixture
def web(start_web, daemon):
    return start_web(daemon)
