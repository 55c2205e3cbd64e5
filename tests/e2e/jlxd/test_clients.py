"""Clients that are many, rude or dead."""

import contextlib
import ctypes
import os
import resource
import signal
import socket
import struct
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from drawing import blank, layer_names, noise
from harness import Picture, fields, wait_until

SO_ATTACH_FILTER = 26


def cpu_ticks(daemon):
    words = Path(f"/proc/{daemon.process.pid}/stat").read_text().rsplit(")")[1].split()
    return int(words[11]) + int(words[12])


def is_asleep(daemon):
    before = cpu_ticks(daemon)
    time.sleep(0.3)
    return cpu_ticks(daemon) == before


def stuff(client, line):
    """Sends until the daemon stops reading, and returns how many whole lines went."""
    client.socket.settimeout(0.3)
    sent, block = 0, line * 1000
    try:
        while sent < 200_000_000:
            sent += client.socket.send(block[sent % len(line) :])
    except TimeoutError:
        client.socket.settimeout(30)
        return sent // len(line)
    pytest.fail("the daemon never stopped reading")


def test_256_clients_are_held_and_the_next_is_refused(daemon):
    with ExitStack() as stack:
        clients = [stack.enter_context(daemon.connect_tcp()) for _ in range(256)]
        for number, client in enumerate(clients):
            client.send(f"LAYER owned=yes c{number} {number % 128} {number // 128} 1 1", "PIXEL 0 0")
        assert all(client.read() == client.read() == "OK" for client in clients)
        assert clients[0].glass().ink() == 256
        with daemon.connect_tcp() as extra:
            assert extra.ask("PING").startswith("ERR limit too many clients")
            assert extra.read() == ""
        assert clients[1].ask("QUIT") == "OK" and clients[1].read() == ""
        with daemon.connect() as late:
            assert late.snapshot().ink() == 255


def test_one_that_never_reads_is_no_longer_read_and_loses_nothing(daemon, client):
    with daemon.connect() as deaf:
        count = stuff(deaf, b"HELP PING\n")
        assert int(client.ok("STATS")["commands"]) < count
        wait_until(lambda: is_asleep(daemon))
        deaf.socket.shutdown(socket.SHUT_WR)
        assert deaf.stream.read().count(b"\nOK\n") >= count


@pytest.mark.threads
def test_others_are_served_during_a_flood_and_an_endless_line(daemon, client):
    is_over = threading.Event()

    def flood(opening, block):
        with daemon.connect() as rude:
            rude.socket.sendall(opening)
            while not is_over.is_set():
                rude.socket.sendall(block)

    floods = [(b"QUIET on\n", b"RECT fill=yes ink=xor 0 0 128 64\n" * 999), (b"PRINT ", b"0" * 99999)]
    threads = [threading.Thread(target=flood, args=arguments) for arguments in floods]
    for thread in threads:
        thread.start()
    try:
        wait_until(lambda: int(client.ok("STATS")["commands"]) > 5000)
        client.ok(*["SYNC", "PING"] * 20)
    finally:
        is_over.set()
        for thread in threads:
            thread.join()


@pytest.mark.parametrize(
    "backlog",
    [
        ["GRAPH 0 0 128 64 " + "1,2," * 30 + "3"] * 1000,
        pytest.param(
            ["PRINT align=right 0 0 " + "".join(map(chr, range(0x4E00, 0x5000)))],
            marks=pytest.mark.needs("FREETYPE"),
        ),
    ],
    ids=["many commands", "many glyphs"],
)
def test_connections_take_turns(daemon, backlog):
    """Whichever comes second gets its first answer before the other's backlog is through."""
    with daemon.connect() as one, daemon.connect() as other:
        one.ok("PING")
        before = int(other.ok("STATS")["commands"]) + 1
        daemon.process.send_signal(signal.SIGSTOP)
        os.waitpid(daemon.process.pid, os.WUNTRACED)
        one.send("STATS", *backlog)
        other.send("STATS", *backlog)
        daemon.process.send_signal(signal.SIGCONT)
        for client in (one, other):
            assert int(fields(client.read())["commands"]) <= before + len(backlog)
            assert all(client.read() == "OK" for _ in backlog)


def test_a_slow_subscriber_skips_frames_and_ends_on_the_last(daemon, client):
    with daemon.connect() as slow:
        slow.ok("SUBSCRIBE frames")
        for seed in range(500):
            client.ok(f"BLIT 0 0 128 {noise(1024, seed).hex()}")
        last, frames = client.snapshot(), 1
        while Picture.from_reply(slow.read()) != last:
            frames += 1
        assert frames < 100


@pytest.mark.parametrize("size", [2048, 2048 + 16384, 2048 + 16385])
def test_the_end_of_a_burst_is_not_held_back(daemon, size):
    """At these sizes the daemon's last read is full, or just not, and nothing follows it."""
    with daemon.connect() as watcher:
        watcher.ok("SUBSCRIBE frames")
        watcher.read()
        for x in range(20):
            with daemon.connect() as burster:
                last = f"PIXEL {x:02} 0"
                burster.ok("PING")
                burster.send("#" * (size - len(last) - 2), last)
                assert Picture.from_reply(watcher.read()).ink() == x + 1
                assert burster.read() == "OK"


def test_open_batches_share_a_bounded_pool(daemon, client):
    lines = ["QUIET on", "BEGIN"] + ["BLIT 0 0 128 " + "FF" * 1024] * 1500
    with ExitStack() as stack:
        replies = []
        for _ in range(6):
            hoarder = stack.enter_context(daemon.connect())
            threading.Thread(target=hoarder.send, args=(*lines, "PING")).start()
            replies.append([*iter(hoarder.read, "OK")])
        assert not replies[0] and replies[-1][0].startswith("ERR limit")
        client.ok("BEGIN", "PIXEL 0 0", "COMMIT")
        assert client.snapshot().ink() == 1


@pytest.mark.unsanitized
def test_out_of_descriptors_it_refuses_and_does_not_spin(daemon, client):
    client.ok("SYNC")
    pid = daemon.process.pid
    limits = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    highest = max(map(int, os.listdir(f"/proc/{pid}/fd")))
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (highest + 1, limits[1]))
    for _ in range(3):
        with daemon.connect() as extra:
            assert extra.read().startswith("ERR limit") and extra.read() == ""
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (3, limits[1]))
    with daemon.connect() as patient:
        wait_until(lambda: is_asleep(daemon))
        client.ok("PING")
        resource.prlimit(pid, resource.RLIMIT_NOFILE, limits)
        patient.ok("PING")


def test_a_dead_peers_layers_go(start):
    daemon = start(listen={"keepalive_s": 2})
    with daemon.connect() as client, daemon.connect_tcp() as dead, daemon.connect_tcp() as idle:
        idle.ok("LAYER owned=yes idle")
        dead.ok("LAYER owned=yes dead")
        # A filter that drops every packet makes this one socket as silent as a pulled cable.
        drop_all = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))
        program = struct.pack("HP", 1, ctypes.addressof(drop_all))
        try:
            dead.socket.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, program)
        except PermissionError:
            pytest.skip("this kernel lets only root filter a TCP socket")
        wait_until(lambda: layer_names(client) == ["main", "idle"])


@pytest.mark.parametrize(
    "opening",
    [
        b"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\n\r\n",
        b"POST /" + b"a" * 400_000 + b" HTTP/1.1\r\n",
        b"PING / HTTP/1.1\r\n",
        b"AUTH / HTTP/1.1\r\nhost: localhost\r\n\r\n",
        b"\x16\x03\x01\x02\x00\x01\n",
        b"\x00\x03\x00\x30\x21\x12\xa4\x42\n",
    ],
    ids=["post", "long-url", "verb-as-method", "auth-as-method", "tls", "stun"],
)
def test_what_a_browser_sends_cannot_draw(daemon, client, opening):
    with daemon.connect_tcp() as browser:
        browser.socket.sendall(opening + b"PIXEL 0 0\nPING\n")
        assert browser.stream.read().splitlines()[-1].startswith(b"ERR syntax this socket takes")
    assert client.snapshot() == blank()


def test_text_about_http_is_still_text(client):
    client.ok("PRINT 0 0 GET / HTTP/1.1", "PRINT 0 0 Host: a")
    assert client.ask("PRINT x 0 GET / HTTP/1.1").startswith("ERR syntax page")
    client.ok("PING")


def test_past_the_budget_for_unfinished_lines_the_longest_is_refused(daemon, client):
    holders = [daemon.connect() for _ in range(60)]
    client.socket.sendall(b"PIXEL 0")
    for holder in holders:
        holder.socket.sendall(b"PRINT 0 0 " + b" " * 250_000)
    replies = []
    for holder in holders:
        with holder:
            replies.append(holder.ask("")[:9])
            holder.ok("PING")
    assert set(replies) == {"OK", "ERR limit"} and client.ask(" 0") == "OK"


def test_a_long_line_that_has_ended_no_longer_counts_against_the_budget(daemon):
    with contextlib.ExitStack() as stack:
        for _ in range(60):
            holder = stack.enter_context(daemon.connect())
            holder.socket.sendall(b"PRINT 0 0 " + b" " * 250_000 + b"\nPI")
            assert holder.read() == "OK"
        assert holder.ok("NG", "STATS")["errors"] == "0"
