"""libjlx's pipelined and non-blocking modes, with the real daemon."""

import contextlib
import ctypes
import random
import select
import signal
import socket

import pytest

from harness import PATIENCE, wait_until
from jlxctl_support import assert_drawn
from library_support import (BLOCKING, EVENT_CHANGED, EVENT_DONE, EVENT_FAILED, EVENT_NONE,
                             EVENT_RECONNECTED, INVALID, NONBLOCKING, OK, PATH, PIPELINED, REFUSED,
                             TIMEOUT, UNREACHABLE, Library)
from relay import Relay

pytestmark = [pytest.mark.unsanitized, pytest.mark.skipif(not PATH.exists(), reason="no libjlx.so")]

FRAME = [f"PIXEL {x} 1" for x in range(28)]
ahead = pytest.mark.parametrize("mode", [PIPELINED, NONBLOCKING])


@contextlib.contextmanager
def stopped(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        stat = f"/proc/{daemon.process.pid}/stat"
        wait_until(lambda: open(stat).read().split()[2] == "T")
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


def commit(lcd, mode):
    status = lcd.commit()
    if mode == NONBLOCKING:
        assert status == OK
        return lcd.outcome()
    assert (status == OK) == lcd.reply().startswith(b"OK")
    return lcd.reply().decode()


@ahead
def test_a_batch_takes_one_round_trip(daemon, client, mode):
    with Relay(daemon.port, 0.02) as relay, Library(relay.address, mode) as lcd:
        for frames in 1, 2:
            lcd.ok("BEGIN strict=yes", "LAYER a 0 0 128 64", *FRAME)
            assert commit(lcd, mode) == "OK" and len(relay.flights) == frames
    assert client.snapshot().ink() == len(FRAME)


@ahead
def test_a_commit_gives_the_first_cause(daemon, client, mode):
    with Library(daemon.path, mode) as lcd:
        lcd.ok("BEGIN strict=yes", "PIXEL 1 1", "CONTRAST 99", "NONSENSE")
        assert commit(lcd, mode) == "ERR range contrast must be 0..63 (call 2 of the batch)"
        lcd.ok("BEGIN strict=yes", "PIXEL 1 1")
        assert lcd.print(0, 0, None, None) == INVALID
        assert commit(lcd, mode).startswith("ERR invalid PRINT was given NULL")
        for begin in "BEGIN strict", "BEGIN age=-1":
            lcd.ok(begin, "PIXEL 1 1")
            assert commit(lcd, mode).split()[1] in ("syntax", "range")
        assert client.snapshot().ink() == 0

        lcd.ok("BEGIN", "CONTRAST 99", "PIXEL 1 1")
        assert lcd.print(0, 0, None, None) == INVALID
        assert commit(lcd, mode).endswith("0..63 (call 1 of the batch); the rest was drawn")
        assert lcd.error_code() == b"range" and lcd.refused() == 2
        assert_drawn(client, "PIXEL 1 1")


@pytest.mark.parametrize("mode", [BLOCKING, PIPELINED, NONBLOCKING])
def test_a_commit_with_no_daemon_says_so(folder, mode):
    with Library(str(folder / "none.sock"), mode) as lcd:
        lcd.begin_strict()
        lcd.pixel(1, 1, None)
        assert "is jlxd running?" in commit(lcd, mode)
        assert lcd.error_code() == (b"lost" if mode == BLOCKING else b"unreachable")


@pytest.mark.parametrize("begin", ["BEGIN strict", "BEGIN age=-1"])
def test_nothing_of_a_refused_begin_is_drawn_and_what_follows_it_is(daemon, client, begin):
    with Library(daemon.path) as lcd:
        assert lcd.command(begin) == REFUSED
        assert lcd.pixel(1, 1, None) < 0 and lcd.abort() == OK
        lcd.ok("PIXEL 2 2")
    assert_drawn(client, "PIXEL 2 2")


@ahead
def test_a_batch_that_is_done_is_skipped(daemon, client, mode):
    with Library(daemon.path, mode) as lcd:
        for reply, ink in ("OK", 1), ("OK done=yes", 0):
            lcd.ok("BEGIN once=order7", "PIXEL 1 1")
            assert commit(lcd, mode) == reply and client.snapshot().ink() == ink
            client.ok("CLEAR")


def test_a_question_in_a_pipelined_batch_is_answered(daemon, client):
    client.ok("CONTRAST 7")
    with Library(daemon.path, PIPELINED) as lcd:
        lcd.ok("BEGIN strict=yes", "PIXEL 1 1")
        assert lcd.get_contrast() == 7 and lcd.set_mode(BLOCKING) == INVALID
        lcd.ok("PIXEL 2 2")
        assert client.snapshot().ink() == 0 and lcd.commit() == OK
    assert_drawn(client, "PIXEL 1 1", "PIXEL 2 2")


def test_no_call_waits_for_a_stopped_daemon_and_outcomes_keep_their_order(daemon, client):
    client.ok("CONTRAST 7")
    with Library(daemon.path, NONBLOCKING) as lcd:
        lcd.set_timeout(-1)  # so a call that waited would never return
        with stopped(daemon):
            assert lcd.connect() == lcd.focus("a", None) == OK
            lcd.ok("CONTRAST 99", "CONTRAST", *["PIXEL 1 1"] * 3000, "PING" + " " * 250000, "NO")
            assert lcd.get_contrast() == lcd.commit_and_wait(0) == INVALID
            assert lcd.next_event(0) == lcd.next_answer(None, 0) == EVENT_NONE
        assert lcd.set_mode(BLOCKING) == lcd.sync() == OK  # which waits for all of them
        outcomes = [lcd.outcome()[:13] for _ in range(3006)]
        assert outcomes == ["OK", "OK", "ERR range con", "OK contrast=7", *["OK"] * 3001, "ERR unknown n"]
        assert lcd.next_event(0) == EVENT_NONE


def test_the_descriptor_alone_drives_a_loop_across_a_restart(daemon):
    def next_outcome():
        while True:
            assert select.select([descriptor], [], [], PATIENCE)[0]
            events.append(lcd.next_event(0))
            if events[-1] in (EVENT_DONE, EVENT_FAILED):
                return events[-1]

    with Library(f"127.0.0.1:{daemon.port}", NONBLOCKING) as lcd:
        descriptor, events = lcd.event_fd(), []
        daemon.stop()
        lcd.ok("PIXEL 1 1")
        assert next_outcome() == EVENT_FAILED and lcd.error_code() == b"unreachable"
        daemon.start()
        lcd.ok("PIXEL 2 2")
        assert next_outcome() == EVENT_DONE and EVENT_RECONNECTED in events
        assert not select.select([descriptor], [], [], 0)[0]
    with daemon.connect() as client:
        assert_drawn(client, "PIXEL 2 2")


def test_a_long_backlog_fails_in_order_and_spares_what_comes_after_it(daemon, client):
    with Library(daemon.path, NONBLOCKING) as lcd:
        with stopped(daemon):
            lcd.ok(*["PIXEL 1 1"] * 1000)
            daemon.stop(signal.SIGKILL)
            daemon.start()
        lcd.ok("PIXEL 2 2")
        assert [lcd.outcome()[:3] for _ in range(1001)] == ["ERR"] * 1000 + ["OK"]
    with daemon.connect() as other:
        assert_drawn(other, "PIXEL 2 2")


def test_what_waits_is_bounded_and_goes_with_its_connection(daemon, client):
    filler = "PING" + " " * 30000
    with Library(daemon.path, NONBLOCKING) as lcd:
        lcd.set_timeout(-1)
        with stopped(daemon):
            lcd.ok(*[filler] * 30, "PIXEL 1 1", *[filler] * 40)
            outcomes = [lcd.outcome() for _ in range(31)]
        assert all("over 2 MiB" in outcome for outcome in outcomes)
        assert lcd.set_mode(BLOCKING) == lcd.pixel(2, 2, None) == OK
    assert_drawn(client, "PIXEL 2 2")


@pytest.mark.parametrize("end", ["timeout", "free"])
@pytest.mark.parametrize("family", [socket.AF_UNIX, socket.AF_INET])
def test_half_a_line_never_passes_for_a_whole_one(folder, client, family, end):
    with socket.socket(family) as server:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        server.bind(str(folder / "deaf.sock") if family == socket.AF_UNIX else ("127.0.0.1", 0))
        server.listen()
        name = server.getsockname()
        with Library(name if family == socket.AF_UNIX else f"127.0.0.1:{name[1]}", NONBLOCKING) as lcd:
            lcd.ok(*["PRINT 0 0 $" + "1" * 250000] * 7)
            assert lcd.next_event(50) == EVENT_NONE
            if end == "timeout":
                lcd.set_mode(BLOCKING)
                lcd.set_timeout(1)
                assert lcd.ping() in (TIMEOUT, UNREACHABLE)
        with server.accept()[0] as connection, connection.makefile("rb") as stream:
            try:
                rest = stream.read().rpartition(b"\n")[2]
            except ConnectionResetError:
                return
    assert rest == b"" or client.ask(rest[:20] + rest[-1:]).startswith("ERR encoding")
    assert rest or family == socket.AF_INET  # whose kernel may have had room for all


@pytest.mark.needs("FREETYPE")
def test_settings_items_report_their_changes(daemon):
    choices = (ctypes.c_char_p * 3)("1,5 升".encode(), b"a b", None)
    with Library(daemon.path, PIPELINED) as lcd:
        assert not any([lcd.begin_strict(), lcd.focus("a", None), lcd.menu(None, None),
                        lcd.item_toggle("t", "T", False, None),
                        lcd.item_choice("c", "C", choices, "a b", None),
                        lcd.item_number("n", "N", ctypes.c_double(2.5), "℃", None), lcd.commit()])
        for keys, item, value in ("enter", "t", "on"), ("down enter", "c", "1,5 升"):
            lcd.ok(*(f"KEY {key}" for key in keys.split()))
            assert lcd.next_answer("a", PATIENCE * 1000) == EVENT_CHANGED
            assert (lcd.field("item"), lcd.field("value")) == (item.encode(), value.encode())


def random_lines(dice):
    """Batches and single commands, some of which fail."""

    def line():
        name, x = dice.choice("abc"), dice.randrange(0, 100, 20)
        return dice.choice([f"LAYER z={x} {name} {x} 8 20 20", f"LAYER {name}", f"DROP {name}",
                            f"PIXEL {dice.randrange(20)} 1", f"PIXEL {dice.randrange(20)} 2",
                            f"PIXEL layer={name} {dice.randrange(20)} 3", "LAYER a 999 0 1 1"])

    for _ in range(6):
        if dice.random() < 0.5:
            yield line()
        else:
            yield dice.choice(["BEGIN", "BEGIN strict=yes"])
            yield from (line() for _ in range(dice.randrange(4)))
            yield dice.choice(["COMMIT", "COMMIT", "ABORT"])


@pytest.mark.parametrize("seed", range(3))
def test_every_mode_draws_the_same_across_lost_connections(daemon, client, seed):
    def history(mode):
        dice, screens = random.Random(seed), []
        with Relay(daemon.port, 0) as relay, Library(relay.address, mode) as lcd:
            for _ in range(12):
                for line in random_lines(dice):
                    lcd.command(line)
                assert lcd.set_mode(BLOCKING) == lcd.ping() == OK
                screens.append((client.ask("LAYERS"), client.ask("SNAPSHOT")))
                relay.cut()  # with the next line, this is a restart to the library
                client.ok("CLEAR", *(f"DROP missing=ok {name}" for name in "abc"))
                assert wait_until(lambda: lcd.ping() == OK) and lcd.set_mode(mode) == OK
        return screens

    assert history(BLOCKING) == history(PIPELINED) == history(NONBLOCKING)
