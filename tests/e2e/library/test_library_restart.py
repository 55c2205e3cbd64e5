"""libjlx with the real daemon: batches, and what comes back after a restart."""

import ctypes
import signal
import socket
import threading

import pytest

from harness import fields, wait_until
from library_support import (EVENT_INPUT, EVENT_KEY, EVENT_RECONNECTED, INVALID, LOST, OK, PATH,
                             REFUSED, UNREACHABLE, Library)
from relay import Relay

pytestmark = [pytest.mark.unsanitized, pytest.mark.skipif(not PATH.exists(), reason="no libjlx.so")]


@pytest.fixture
def lcd(daemon):
    library = Library(daemon.path)
    yield library
    library.free()


def restart(daemon):
    daemon.stop(signal.SIGKILL)
    daemon.start()


def layers(daemon):
    """Each layer but main, with its box, z and flags."""
    with daemon.connect() as client:
        listing = client.ok("LAYERS")
    return {name: listing[f"layer.{name}"] for name in listing["layers"].split(",")[1:]}


def ink(daemon, *box):
    with daemon.connect() as client:
        return client.snapshot().crop(*box).ink()


@pytest.mark.parametrize("end", ["dropped", "expired"])
def test_only_drawing_brings_a_layer_back(daemon, client, lcd, end):
    lcd.ok(f"LAYER ttl={0.01 if end == 'expired' else 0} pay 8 8 20 20")
    if end == "dropped":
        client.ok("DROP pay")
    wait_until(lambda: not layers(daemon))
    restart(daemon)
    lcd.ok("PING", "SYNC", "INFO", "CONTRAST 9", "SNAPSHOT", "BEGIN", "COMMIT")
    assert lcd.connect() == OK and lcd.next_event(0) == EVENT_RECONNECTED
    assert lcd.command("RECT 0 0 0 0") == REFUSED and lcd.reply().startswith(b"ERR range")
    assert not layers(daemon)


def test_a_layer_comes_back_with_all_that_was_asked(daemon, lcd):
    lcd.ok("LAYER z=3 owned=yes a 0 0 9 9", "LAYER a 8 16 20 10", "LAYER z=4 a")
    lcd.ok("LAYER z=5 b 40 0 9 9")
    before = layers(daemon)
    restart(daemon)
    lcd.ok("CLEAR layer=main", "PIXEL layer=a 0 0", "PIXEL 1 1")
    assert layers(daemon) == before
    assert (ink(daemon, 8, 16, 1, 1), ink(daemon, 41, 1, 1, 1), ink(daemon, 0, 0, 128, 64)) == (1, 1, 2)


@pytest.mark.needs("FREETYPE")
def test_text_is_measured_in_its_layer_without_showing_it(daemon, lcd):
    lcd.ok("LAYER narrow 0 0 40 64", "MEASURE wrap=yes one two three")
    before = lcd.reply()
    restart(daemon)
    lcd.ok("MEASURE wrap=yes one two three")
    assert lcd.reply() == before and b"lines=3" in before and not layers(daemon)


def test_a_saved_form_brings_the_drawing_back_too(daemon, lcd):
    lcd.ok("LAYER a 8 16 20 10", "RECT fill=yes 0 0 3 3")
    assert lcd.save("a", None) == OK
    form = fields(lcd.reply().decode())["data"]
    restart(daemon)
    assert lcd.restore("a", form) == OK and lcd.reply() == b"OK restored=yes"
    lcd.ok("PIXEL 9 9")
    assert ink(daemon, 8, 16, 20, 10) == 10


def test_a_layer_whose_time_has_passed_stays_away(daemon, lcd):
    assert lcd.layer_until("a", ctypes.c_int64(1000), None) == OK
    restart(daemon)
    lcd.ok("CLEAR layer=main", "PIXEL 0 0")
    assert ink(daemon, 0, 0, 128, 64) == 0


@pytest.mark.parametrize("meanwhile", ["PING", "DROP a"])
def test_a_layer_that_the_daemon_kept_stays_as_it_has_it(start, folder, meanwhile):
    daemon = start(panel={"state_file": folder / "state"})
    lcd = Library(daemon.path)
    lcd.ok("LAYER z=9 focus=yes keys 0 0 1 1", "LAYER z=2 a 0 0 9 9")
    with daemon.connect() as other:
        other.ok("LAYER z=1 ttl=600 a 8 16 20 10")
    daemon.stop()
    daemon.start()
    lcd.ok("SUBSCRIBE input", "CLEAR layer=keys", "KEY enter down")
    assert lcd.next_event(0) == EVENT_RECONNECTED and lcd.next_event(-1) == EVENT_INPUT
    with daemon.connect() as other:
        other.ok(meanwhile)
    if meanwhile == "PING":
        lcd.ok("PIXEL 0 0", "LAYER a")
        assert layers(daemon)["a"] == "8,16,20,10,1,ttl" and ink(daemon, 8, 16, 1, 1) == 1
    else:
        assert lcd.pixel(0, 0, None) == REFUSED and list(layers(daemon)) == ["keys"]
    lcd.free()


@pytest.mark.needs("FREETYPE")
def test_values_are_read_from_the_selected_layer_on_a_new_connection(daemon):
    text = "温度 100% a=b " * 12
    with Relay(daemon.port, 0) as relay, Library(relay.address) as lcd:
        lcd.ok("LAYER room", "TEMPLATE", "ROW", "CELL {a}")
        assert lcd.set("a", text, None) == OK
        relay.cut()
        wait_until(lambda: lcd.ping() == OK)
        assert lcd.get("a", None) == OK and lcd.field("value").decode() == text
        assert lcd.values(None) == OK and lcd.field("value.a").decode() == text


def test_a_layer_comes_back_for_a_program_that_may_only_draw(start, folder):
    (folder / "token").write_text("only-allowed-to-draw-in-one-layer\n")
    (folder / "token").chmod(0o600)
    rights = {"token_file": folder / "token", "layers": "a", "may": "draw"}
    daemon = start(**{"client till": rights})
    lcd = Library(f"127.0.0.1:{daemon.port}")
    assert lcd.set_token_file(str(folder / "token")) == OK and lcd.layers() == REFUSED
    lcd.ok("LAYER a 8 16 20 10")
    restart(daemon)
    lcd.ok("BEGIN strict=yes", "PIXEL 0 0", "COMMIT")
    assert ink(daemon, 8, 16, 1, 1) == 1
    lcd.free()


def test_dropping_another_layer_keeps_the_selection(daemon, lcd):
    lcd.ok("LAYER old", "LAYER a 8 16 20 10")
    restart(daemon)
    lcd.ok("PIXEL 0 0", "DROP old", "CLEAR layer=main", "PIXEL 1 0")
    assert list(layers(daemon)) == ["a"] and ink(daemon, 8, 16, 2, 1) == 2


@pytest.mark.parametrize("end", ["ABORT", "refused COMMIT", "restart"])
@pytest.mark.parametrize("change", ["LAYER b 40 0 9 9", "LAYER z=7 a 0 0 5 5", "DROP a"])
def test_a_batch_that_fails_takes_its_layers_with_it(daemon, lcd, change, end):
    lcd.ok("LAYER a 8 16 20 10", "BEGIN strict=yes", change)
    if end == "refused COMMIT":
        assert lcd.command("NONSENSE") == lcd.commit() == REFUSED
    elif end == "ABORT":
        lcd.ok("ABORT")
    restart(daemon)
    if end == "restart":
        assert lcd.commit() == LOST
    lcd.ok("PIXEL 0 0")
    assert layers(daemon) == {"a": "8,16,20,10,1,-"} and ink(daemon, 8, 16, 1, 1) == 1


def test_a_layer_that_came_back_in_an_aborted_batch_comes_back_again(daemon, lcd):
    lcd.ok("LAYER a 8 16 20 10")
    restart(daemon)
    lcd.ok("BEGIN", "PIXEL 1 1", "ABORT", "PIXEL 0 0")
    assert layers(daemon) == {"a": "8,16,20,10,1,-"} and ink(daemon, 8, 16, 20, 10) == 1


def test_what_is_asked_before_the_daemon_is_up_counts(daemon, lcd):
    daemon.stop()
    for line in "LAYER z=2 a 8 16 20 10", "SUBSCRIBE keys", "ENCODING gbk", "PIXEL 5 5":
        assert lcd.command(line) == UNREACHABLE
    daemon.start()
    assert wait_until(lambda: lcd.next_event(1000)) == EVENT_RECONNECTED
    lcd.ok("PIXEL 0 0", "KEY enter down")
    assert layers(daemon) == {"a": "8,16,20,10,2,-"} and ink(daemon, 8, 16, 20, 10) == 1
    assert lcd.next_event(-1) == EVENT_KEY and fields(lcd.reply().decode())["name"] == "enter"
    assert lcd.print(0, 0, "你".encode("gbk"), None) == OK


def test_a_bad_setting_from_before_the_daemon_was_up_fails_one_call(daemon, lcd):
    daemon.stop()
    assert lcd.encoding("klingon") == UNREACHABLE
    daemon.start()
    assert lcd.ping() == REFUSED and b"klingon" in lcd.reply()
    assert lcd.ping() == OK


@pytest.mark.parametrize("text, status", [("x" * 40, REFUSED), (None, INVALID)])
def test_a_failed_call_spoils_a_strict_batch_and_is_counted_in_another(daemon, lcd, text, status):
    lcd.ok("CLEAR")
    for begin, committed, drawn in (lcd.begin_strict, REFUSED, 0), (lcd.begin, OK, 1):
        assert begin() == lcd.pixel(0, 0, None) == OK
        assert lcd.qr(0, 0, 21, text, None) == status and b"libjlx" not in lcd.reply()
        assert lcd.commit() == committed and lcd.refused() == drawn
        assert ink(daemon, 0, 0, 128, 64) == drawn


def test_a_full_backlog_is_waited_out(folder):
    path = str(folder / "busy.sock")
    with socket.socket(socket.AF_UNIX) as server, socket.socket(socket.AF_UNIX) as first:
        server.bind(path)
        server.listen(0)
        first.connect(path)
        lcd = Library(path)
        lcd.set_timeout(50)
        assert lcd.ping() == UNREACHABLE and b"timed out" in lcd.reply()

        def serve():
            server.accept()[0].close()
            with server.accept()[0] as connection:
                connection.recv(5)
                connection.sendall(b"OK\n")

        threading.Timer(0.05, serve).start()
        lcd.set_timeout(-1)
        assert lcd.ping() == OK
        lcd.free()


@pytest.mark.parametrize("is_local", [True, False])
def test_a_daemon_that_is_full_says_so(start, is_local):
    daemon = start(listen={"max_clients": 1})
    with daemon.connect() as first:
        first.ok("PING")
        for _ in range(50):  # its word may come before the command goes out, or after
            lcd = Library(daemon.path if is_local else f"127.0.0.1:{daemon.port}")
            assert lcd.ping() == REFUSED and lcd.reply().startswith(b"ERR limit")
            lcd.free()
