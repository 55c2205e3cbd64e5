"""What a closed connection sent never lands on top of what a later one drew."""

import io
import signal
import socket
import struct

import pytest
from PIL import Image

from drawing import b64, blank, drawn, layer_names, noise
from harness import wait_until

pytestmark = [pytest.mark.needs("QRENCODE", "PNG"), pytest.mark.threads]

CODE = "QR 0 0 64 https://pay.example/1"


@pytest.fixture(scope="module")
def photograph():
    """A line that is slow to draw, and too long for a TCP window."""
    file = io.BytesIO()
    Image.frombytes("L", (380, 380), noise(380 * 380)).save(file, "PNG")
    return f"IMAGE width=128 height=64 0 0 {b64(file.getvalue())}"


def send_and_close(connect, *lines):
    with connect() as client:
        client.send("QUIET on", *lines)


def settle(client):
    wait_until(lambda: client.ok("STATS")["clients"] == "1", "the others to end")


@pytest.mark.parametrize("first", ["connect", "connect_tcp"])
@pytest.mark.parametrize("second", ["connect", "connect_tcp", "old"])
def test_a_code_is_cleared_by_the_next_connection(daemon, client, first, second):
    client.ok("PING")
    for _ in range(20):
        send_and_close(getattr(daemon, first), CODE)
        if second == "old":
            client.ok("CLEAR")
        else:
            send_and_close(getattr(daemon, second), "CLEAR")
            with getattr(daemon, second)() as last:
                last.ok("PING")
        settle(client)
        assert client.snapshot() == blank()


@pytest.mark.parametrize(
    "earlier, later",
    [
        ([CODE], ["PRINT 0 70 3.50"]),
        (["BEGIN", CODE, "LAYER a", "PIXEL 0 0", "COMMIT"], ["BEGIN", "CLEAR layer=a", "COMMIT"]),
        ([CODE, "LAYER a 0 0 99 16"], ["PRINT layer=a 0 0 new"]),
        (["LAYER a", CODE, "DROP a", "PRINT 0 0 old"], ["PRINT 0 0 new"]),
        ([CODE, "INVERT on"], ["INVERT off"]),
        (["LAYER a", CODE, "LAYER a"], ["DROP a"]),
    ],
)
def test_the_result_is_that_of_one_connection(start, earlier, later):
    one, two = start(), start()
    with one.connect() as alone, two.connect() as client:
        alone.ok(*earlier, "LAYER main", *later)
        client.ok("PING")
        two.process.send_signal(signal.SIGSTOP)
        send_and_close(two.connect, *earlier)
        with two.connect() as second:
            second.send(*later)
            two.process.send_signal(signal.SIGCONT)
            assert [second.read() for _ in later] == ["OK"] * len(later)
        settle(client)
        assert (client.glass(), layer_names(client)) == (alone.glass(), layer_names(alone))


def test_a_closed_owner_does_not_take_a_later_layer_with_it(daemon, client):
    send_and_close(daemon.connect, "LAYER owned=yes a", "LAYER b", CODE)
    client.ok("LAYER a", "PIXEL 0 0")
    settle(client)
    assert "a" in layer_names(client)


def test_a_burst_of_more_connections_than_places_ends_on_the_last(start):
    daemon = start(listen={"max_clients": 40})
    with daemon.connect() as client:
        last = drawn(client, f"{CODE}99")
        for number in range(100):
            send_and_close(daemon.connect_tcp, "CLEAR", f"{CODE}{number}")
        with daemon.connect_tcp() as after:
            after.ok("LAYER main")
        assert client.snapshot() == last


def test_a_close_that_waits_behind_a_photograph_is_found(daemon, client, photograph):
    for _ in range(3):
        send_and_close(daemon.connect_tcp, photograph)
        with daemon.connect() as second:
            second.ok("CLEAR")
        settle(client)
        assert client.snapshot() == blank()


def stuck(daemon, *lines):
    """A connection that has closed, and gets no further until its replies are read."""
    client = daemon.connect()
    client.send(*["SNAPSHOT"] * 400, *lines)
    client.socket.shutdown(socket.SHUT_WR)
    return client


def rest_of(client):
    return [line for line in iter(client.read, "") if "data=" not in line]


def test_another_layer_does_not_wait(daemon, client):
    with stuck(daemon, "LAYER photo", "PIXEL 0 0") as earlier:
        client.ok("LAYER pay", CODE)
        assert layer_names(client) == ["main", "pay"]
        assert rest_of(earlier) == ["OK", "OK"]


@pytest.mark.unsanitized
def test_one_that_cannot_finish_is_overtaken_in_that_layer_alone(daemon, client):
    with stuck(daemon, "PRINT 0 0 old", "LAYER other 0 60 1 1") as earlier:
        new = drawn(client, "PRINT 0 0 new")
        refusal, other = rest_of(earlier)
    assert refusal.startswith("ERR state") and "a later one" in refusal and other == "OK"
    assert client.snapshot() == new


def test_drawing_that_strays_after_a_refused_layer_is_overtaken_too(daemon, client):
    with stuck(daemon, "LAYER a 500 0 9 9", "BEGIN", "PRINT 0 0 old", "COMMIT") as earlier:
        new = drawn(client, "PRINT 0 0 new")
        assert [line[:9] for line in rest_of(earlier)][:3] == ["ERR range", "OK", "ERR state"]
    assert client.snapshot() == new


@pytest.mark.parametrize("before", [b"", b"PING\n" * 50])
@pytest.mark.parametrize("is_reset", [False, True])
def test_only_an_orderly_end_finishes_a_line(daemon, client, before, is_reset):
    with daemon.connect_tcp() as cut:
        cut.ok("PING")
        daemon.process.send_signal(signal.SIGSTOP)
        cut.socket.sendall(before + b"PRINT 0 0 $12")
        if is_reset:
            cut.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    daemon.process.send_signal(signal.SIGCONT)
    settle(client)
    shown = client.snapshot()
    assert shown == (blank() if is_reset else drawn(client, "PRINT 0 0 $12"))
