"""jlx-lcdproc between plain sockets and a simulated panel."""

import random
import signal
import socket
import subprocess
import time

import pytest

import lcdproc_support
from harness import BUILD, PATIENCE, free_port, wait_until
from lcdproc_support import drawn, wait_for_picture

serve = lcdproc_support.serve

GREETING = "connect LCDproc 0.5.9 protocol 0.3 lcd wid {} hgt {} cellwid {} cellhgt {}"


@pytest.fixture
def gateway(serve, daemon):
    return serve(daemon, "--rows=8")


def has_layer(client, name="lcdproc"):
    return name in client.ask("LAYERS")


@pytest.mark.parametrize(
    "model, options, size",
    [
        ("jlx12864g-906", [], (21, 4, 6, 16)),
        ("jlx12864g-906", ["--rows=8"], (21, 8, 6, 8)),
        ("jlx12864g-906", ["-e", "utf-8"], (16, 4, 8, 16)),
        ("jlx19296g-780", ["--font", "7x8", "--rows=30"], (24, 12, 8, 8)),
    ],
)
def test_the_greeting_has_the_panel_in_cells(start, serve, model, options, size):
    peer = serve(start(panel={"model": model}), *options).connect()
    assert peer.ask("noop") == "huh? say hello first"
    assert peer.ask("hello") == GREETING.format(*size)
    assert peer.ask("info") == f"jlxd {model}"


@pytest.mark.needs("FREETYPE")
@pytest.mark.parametrize("width, height, rotate", [(480, 320, 0), (320, 480, 90), (341, 250, 0)])
def test_the_far_corner_of_a_large_screen(start, serve, width, height, rotate):
    size = f"{height}x{width}" if rotate else f"{width}x{height}"
    daemon = start(panel={"model": "framebuffer", "size": size, "rotate": rotate})
    columns, rows, left = width // 6, height // 8, width % 6 // 2
    peer = serve(daemon, "--rows=60").connect()
    assert peer.ask("hello") == GREETING.format(columns, rows, 6, 8)
    with daemon.connect() as client:
        expected = drawn(
            client,
            f"PRINT font=5x7 {rows - 1} {left} {'x' * columns}",
            f"RECT fill=yes {left} 1 {columns * 6} 6",
        )
        peer.show(f"string 1 {rows} {'x' * 99}", "hbar 1 1 999")
        wait_until(lambda: client.snapshot() == expected)


@pytest.mark.needs("FREETYPE")
def test_widgets_become_pixels(gateway, client):
    expected = drawn(
        client,
        "RECT fill=yes 1 0 126 8",
        "PRINT font=5x7 invert=yes 0 7 Fan",
        "PRINT font=5x7 1 13 Café 21°",
        "RECT fill=yes 1 17 40 6",
        "RECT fill=yes 121 44 5 20",
        "RECT fill=yes 1 56 6 8",
        "RECT fill=yes 62 24 4 4",
        "RECT fill=yes 62 36 4 4",
        "RECT fill=yes ink=xor 13 8 6 8",
    )
    peer = gateway.greet()
    peer.show("title Fan", b"string 3 2 {Caf\xe9 21\xb0}", "num 11 10", "hbar 1 3 40",
              "vbar 21 8 20", "icon 1 8 block_filled")
    peer.do("screen_set s cursor block", "screen_set s cursor_x 3", "screen_set s cursor_y 2")
    wait_for_picture(client, expected)
    assert peer.event() == "listen s"


@pytest.mark.needs("FREETYPE")
@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_chinese(serve, daemon, client, encoding):
    expected = drawn(client, "PRINT 2 8 你好 ok 乗")
    # The last character's second byte in GBK is a backslash.
    serve(daemon, "-e", encoding).greet().show("string 2 2 {你好 ok 乗}".encode(encoding))
    wait_for_picture(client, expected)


def test_small_text_is_centred_in_tall_rows(serve, daemon, client):
    expected = drawn(client, "PRINT font=5x7 dy=4 6 1 last")
    serve(daemon).greet().show("string 1 4 last")
    wait_for_picture(client, expected)


@pytest.mark.needs("FREETYPE")
def test_text_stays_text(gateway, client):
    expected = drawn(client, "PRINT font=5x7 hex=yes 0 1 " + b"z=1 CONTRAST 1".hex())
    contrast = client.ok("CONTRAST")
    gateway.greet().show(r"string 1 1 {z=1\nCONTRAST 1\r\n}")
    wait_for_picture(client, expected)
    assert client.ok("CONTRAST") == contrast


def test_the_layer_goes_with_the_last_screen(gateway, client):
    client.ok("RECT 5 5 30 30")
    beneath = client.snapshot()
    second_picture = drawn(client, "PRINT font=5x7 0 1 two")
    first, second = gateway.greet(), gateway.greet()
    first.show("string 1 1 one")
    second.show("string 1 1 two")
    first.close()
    wait_for_picture(client, second_picture)
    second.send("bye")
    assert second.reply() == ""
    wait_for_picture(client, beneath)
    assert not has_layer(client)


def test_time_moves_scrollers_turns_and_timeouts(gateway, client):
    moved = drawn(client, "PRINT font=5x7 0 1 b")
    peer = gateway.greet()
    peer.show("scroller 1 1 1 1 h 2 ab")
    wait_for_picture(client, moved)
    peer.do("screen_set s duration 1", "screen_add t", "screen_set t timeout 1")
    assert [peer.event() for _ in range(5)] == [
        "listen s", "ignore s", "listen t", "ignore t", "listen s"]
    peer.send("screen_del t")
    assert peer.reply() == 'huh? there is no screen "t"'


def test_keys_reach_the_client(start, serve):
    daemon = start(keys={"up": 1, "enter": 2})
    peer = serve(daemon).greet()
    peer.show("string 1 1 x")
    peer.do("client_add_key Up Enter")
    with daemon.connect() as client:
        wait_until(lambda: has_layer(client))
        client.ok("KEY up", "KEY enter")
    assert [peer.event() for _ in range(3)] == ["listen s", "key Up", "key Enter"]


def test_the_backlight_is_borrowed_and_given_back(start, serve):
    daemon = start(backlight={"gpio": 1})
    with daemon.connect() as client:

        def wait_for_level(level):
            wait_until(lambda: client.ok("BACKLIGHT") == {"backlight": str(level)}, level)

        client.ok("BACKLIGHT 40")
        gateway = serve(daemon)
        peer = gateway.greet()
        peer.do("screen_add s", "screen_set s backlight off")
        wait_for_level(0)
        peer.do("backlight on")
        wait_for_level(40)
        peer.do("backlight blink")
        for level in 0, 40:
            wait_for_level(level)
        peer.do("backlight off")
        wait_for_level(0)
        peer.do("screen_del s")
        wait_for_level(40)
        peer.do("screen_add s")
        wait_for_level(0)
        gateway.stop()
        wait_for_level(40)


def test_a_restored_backlight_is_still_given_back(start, serve, folder):
    state = folder / "state"
    daemon = start(backlight={"gpio": 1}, panel={"state_file": state})
    with daemon.connect() as client:
        client.ok("BACKLIGHT 40")
        peer = serve(daemon).greet()
        peer.do("screen_add s", "backlight off")
        wait_until(lambda: client.ok("BACKLIGHT") == {"backlight": "0"})
    daemon.stop()
    peer.do("screen_del s")
    with daemon.start().connect() as client:
        wait_until(lambda: client.ok("BACKLIGHT") == {"backlight": "40"})


@pytest.mark.needs("FREETYPE")
def test_with_a_font_rom_a_degree_sign_keeps_to_its_cell(start, serve, folder):
    dump = folder / "rom"
    dump.write_bytes(random.Random(1).randbytes(256 * 1024))
    daemon = start(rom={"bus": "file", "file": dump})
    with daemon.connect() as client:
        expected = drawn(
            client, "PRINT 0 0 9", "PRINT font=5x7 width=8 dy=4 0 8 °", "PRINT 0 16 C温")
        serve(daemon, "-e", "utf-8").greet().show("string 1 1 9°C温")
        wait_for_picture(client, expected)


def test_it_waits_for_the_daemon_and_outlives_it(daemon, serve):
    with daemon.connect() as client:
        expected = drawn(client, "PRINT font=5x7 0 1 after")
    daemon.stop()
    peer = serve(daemon, "--rows=8").connect()
    peer.send("hello")
    daemon.start()
    assert peer.read() == GREETING.format(21, 8, 6, 8)
    peer.show("string 1 1 before")
    daemon.stop(signal.SIGKILL)
    peer.do("widget_set s 0 1 1 after")
    for _ in range(2):
        with daemon.start().connect() as client:
            wait_for_picture(client, expected)
        daemon.stop(signal.SIGKILL)


def test_line_endings_a_long_line_and_a_half_close(gateway):
    peer = gateway.connect()
    peer.socket.sendall(b"hello\r\n\n\nnoop\0" + b"x" * 100_000 + b"\nnoop\rnoop")
    peer.socket.shutdown(socket.SHUT_WR)
    assert peer.stream.read().decode().splitlines()[1:] == [
        "noop complete", "huh? a line can have at most 8192 bytes", *["noop complete"] * 2]


def test_a_client_that_never_reads_goes_on_drawing(gateway, client):
    expected = drawn(client, "PRINT font=5x7 0 1 end")
    deaf, other = gateway.greet(), gateway.greet()
    deaf.show("string 1 1 start")
    # Each line earns an error for each option: far more in all than the kernel will hold.
    flood = b"screen_set s" + b" a b" * 30 + b"\n"
    deaf.socket.sendall(flood * 5000)
    assert other.ask("noop") == "noop complete"
    deaf.send("widget_set s 0 1 1 end")
    wait_for_picture(client, expected)
    deaf.socket.shutdown(socket.SHUT_WR)
    assert 0 < deaf.stream.read().count(b"huh?") < 30 * 5000


def test_a_loop_that_waits_for_each_reply_gets_the_pace_of_lcdd(gateway):
    peer, began = gateway.greet(), time.monotonic()
    for _ in range(100 + 20):
        assert peer.ask("noop") == "noop complete"
    # Only a lower limit, which a slow machine cannot break.
    assert time.monotonic() - began > 16 / 32


def test_one_client_too_many_is_told_so(gateway):
    peers = [gateway.greet() for _ in range(64)]
    assert gateway.connect().read() == "huh? there can be at most 64 clients"
    assert peers[0].ask("bye") == ""
    gateway.greet()


@pytest.mark.parametrize("path", ["/", "/" + "a" * 9000])
def test_a_browser_cannot_draw(gateway, path):
    peer = gateway.connect()
    peer.send(f"POST {path} HTTP/1.1\r\nHost: localhost\r\n\r\nhello")
    assert not any(line.startswith("connect") for line in iter(peer.read, ""))


@pytest.mark.parametrize(
    "option, message",
    [
        ("--encoding=big5", '--encoding must be latin-1, utf-8 or gbk, not "big5"'),
        ("--font=arial", "--font must be 5x7, 7x8, 8x16 or bold"),
        ("--rows=0", "--rows must be 1..60"),
        ("--layer=main", "--layer must be a name other than main"),
        ("--layer=a b", "--layer must be a name"),
        ("--z=high", "--z must be -32767..32767"),
    ],
)
def test_wrong_usage(folder, option, message):
    command = [BUILD / "jlx-lcdproc", "-s", folder / "none", "-l", f"127.0.0.1:{free_port()}"]
    result = subprocess.run([*command, option], capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 2 and message in result.stderr
