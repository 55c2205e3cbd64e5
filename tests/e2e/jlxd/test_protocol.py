"""Lines, replies and connections."""

import shutil
import socket
import subprocess

import pytest

from drawing import blank, drawn, paste, refused, solid, unifont
from harness import PATIENCE, Client, Picture, fields, free_port, wait_until

LINE_LIMIT = 256 * 1024


def exchange(daemon, data):
    with daemon.connect_tcp() as client:
        client.socket.sendall(data)
        client.socket.shutdown(socket.SHUT_WR)
        return client.stream.read().decode().splitlines()


@pytest.mark.needs("FREETYPE")
@pytest.mark.threads
def test_the_main_job_with_netcat(daemon, client):
    if not shutil.which("nc"):
        pytest.skip("needs nc")
    script = "CLEAR\nTEXT 0 0 C4E3BAC3\nPRINT align=center 2 0 温度 23.5℃\nCONTRAST 99\n"
    command = ["nc", "-N", "127.0.0.1", str(daemon.port)]
    done = subprocess.run(command, input=script.encode(), capture_output=True, timeout=PATIENCE)
    assert done.stdout == b"OK\nOK\nOK\nERR range contrast must be 0..63\n"
    second = unifont("温度 23.5℃")
    expected = paste(paste(blank(), unifont("你好"), 0, 0), second, (128 - second.width) // 2, 16)
    assert client.glass() == expected


def test_bash_with_and_without_reading(daemon, client):
    script = f"""
        port=/dev/tcp/127.0.0.1/{daemon.port}
        {{ echo QUIET on; for x in $(seq 0 97); do echo PIXEL $x 0; done; }} >$port
        echo PIXEL 98 0 >$port
        exec 3<>$port; echo PIXEL 99 0 >&3; head -n 1 <&3
    """
    assert subprocess.check_output(["bash", "-c", script]) == b"OK\n"
    wait_until(lambda: client.snapshot() == paste(blank(), solid(100, 1), 0, 0))


def test_a_closed_client_is_carried_out_to_its_last_line(daemon, client):
    with daemon.connect() as hasty:
        hasty.socket.sendall(b"SYNC\n" + b"SNAPSHOT\n" * 500 + b"PIXEL 5 5")
    wait_until(lambda: client.snapshot().ink() == 1)


def test_ipv6(start):
    port = free_port()
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("no IPv6 loopback")
    start(listen={"tcp": f"[::1]:{port}, 127.0.0.1:{port}"})
    for host in ("::1", "127.0.0.1"):
        with Client(socket.create_connection((host, port))) as client:
            assert client.ask("PING") == "OK"


def test_line_endings_marks_and_comments(daemon):
    data = b"\xef\xbb\xbf# note\r\n\r\n  \nping\r\ncontrast 010\n#\xff\nContrast"
    assert exchange(daemon, data) == ["OK", "OK", "OK contrast=10"]


def test_a_line_that_arrives_byte_by_byte(client, daemon):
    with daemon.connect() as slow:
        for byte in "\ufeffPRINT 0 0 你\r\n".encode():
            slow.socket.send(bytes([byte]))
            client.ok("PING")
        assert slow.read() == "OK"
    assert client.snapshot() == drawn(client, "TEXT 0 0 c4e3")


def test_pipelined_replies_keep_their_order(daemon):
    lines = [f"CONTRAST {n % 64}\nSYNC\nCONTRAST\n" for n in range(200)]
    expected = [reply for n in range(200) for reply in ("OK", "OK", f"OK contrast={n % 64}")]
    assert exchange(daemon, "".join(lines).encode()) == expected


def test_bad_input_gets_one_error_and_draws_nothing(client):
    client.ok("PRINT 0 0 kept")
    for line, code, cause in [
        ("DRAW 0 0", "unknown", '"DRAW"'),
        ("PRINT x 0 a", "syntax", "page"),
        ("PRINT 8 0 a", "range", "page must be 0..7"),
        ("PRINT 0 128 a", "range", "col must be 0..127"),
        ("PIXEL 0 64", "range", "y must be 0..63"),
        ("PRINT font=comic 0 0 a", "range", "8x16"),
        ("PRINT font=cgrom 0 0 a", "unsupported", "ST7920"),
        ("PRINT layer=none 0 0 a", "state", '"none"'),
        ("TEXT 0 0 41C4G3", "syntax", '"G" is not a hex digit'),
        ("TEXT 0 0 41C", "syntax", "odd"),
        ("TEXT 0 0 41C4", "encoding", "half a character"),
        (b"PRINT 0 0 a\xc4\xe3", "encoding", "ENCODING gbk"),
        (b"PING\0", "unknown", r"\x00"),
        ("BLIT 0 0 2 FFFFFF", "syntax", "whole pages"),
        ("BLIT depth=2 0 0 1 FF", "unsupported", "grey"),
        ("CURSOR line", "unsupported", "ST7920"),
        ("COMMIT", "state", "BEGIN"),
        ("ABORT", "state", "BEGIN"),
        ("HELP DRAW", "unknown", "DRAW"),
        ("PRINT 0 0 " + "x" * (LINE_LIMIT - 9), "limit", "256 KiB"),
        ("PRINT 0 0 " + "x" * (5 * LINE_LIMIT), "limit", "256 KiB"),
    ]:
        refused(client, line, code, cause)
    client.ok("PRINT 0 0 " + "x" * (LINE_LIMIT - 10) + "\r")


def test_echoed_text_is_shortened_and_escaped(client):
    reply = client.ask(b"\x1b[2J\x07\xe2\x80\xae" + b"x" * 5000)
    assert reply.isascii() and reply.isprintable() and len(reply) < 150 and r"\x1B" in reply


def test_quiet_leaves_out_only_the_bare_ok(daemon):
    data = b"QUIET on\nCLEAR\nCONTRAST 5\nCONTRAST\nNO\nSYNC\nPING\nQUIET off\nCLEAR\n"
    replies = [reply[:11] for reply in exchange(daemon, data)]
    assert replies == ["OK contrast", "ERR unknown", "OK", "OK", "OK", "OK"]


def test_quit_ends_the_conversation(daemon, client):
    with daemon.connect_tcp() as leaver:
        leaver.send("QUIT", "PIXEL 0 0")
        assert leaver.stream.read() == b"OK\n"
    assert client.snapshot() == blank()


def test_help_explains_every_verb(daemon):
    *listing, last = exchange(daemon, b"HELP")
    assert last == "OK" and len(listing) > 30
    for line in listing:
        usage, *_, last = exchange(daemon, b"HELP " + line.split()[1].lower().encode())
        assert usage.split()[:2] == line.split()[:2] and last == "OK"


def test_info_and_stats(client, daemon):
    expected = {"protocol": "1", "model": "jlx12864g-906", "width": "128", "height": "64"}
    expected |= {"depth": "1", "rom": "no", "panel": "ok"}
    assert expected.items() <= client.ok("INFO").items()
    with daemon.connect() as other:
        other.ask("NONSENSE")
        stats = client.ok("STATS")
    assert (stats["commands"], stats["errors"], stats["clients"]) == ("2", "1", "2")


@pytest.mark.threads
def test_an_identical_redraw_sends_no_byte(client):
    redraw = ("BEGIN", "CLEAR", "PRINT 0 0 自助售货机", "BAR 0 20 90 9 40", "COMMIT", "SYNC", "STATS")
    first, second = client.ok(*redraw), client.ok(*redraw)
    assert first["bus_bytes"] == second["bus_bytes"]
    assert client.ok("PIXEL 0 63", "SYNC", "STATS")["bus_bytes"] != first["bus_bytes"]


def test_invert_and_display_act_on_the_glass_alone(client):
    picture = drawn(client, "RECT 3 3 20 20")
    client.ok("INVERT on")
    assert client.glass().rows == [[1 - level for level in row] for row in picture.rows]
    client.ok("INVERT off")
    for mode, glass in (("off", blank()), ("test", solid(128, 64)), ("sleep", blank())):
        client.ok(f"DISPLAY {mode}")
        assert client.glass() == glass and client.snapshot() == picture
    client.ok("DISPLAY on")
    assert client.glass() == picture


def test_frames_and_keys_reach_subscribers(daemon, client):
    with daemon.connect() as watcher:
        watcher.ok("SUBSCRIBE keys", "SUBSCRIBE frames")
        assert Picture.from_reply(watcher.read()) == blank()
        client.ok("PIXEL 1 2")
        event = watcher.read()
        assert event.startswith("EVENT frame ") and fields(event) == client.ok("SNAPSHOT")
        client.ok("PIXEL 1 2", "KEY 确认", "KEY up down")
        assert [watcher.read() for _ in range(3)] == [
            "EVENT key name=确认 state=down",
            "EVENT key name=确认 state=up",
            "EVENT key name=up state=down",
        ]


def test_a_key_ends_the_backlights_idleness(start):
    with start(backlight={"timeout_s": 0.2}).connect() as client:
        client.ok("BACKLIGHT 40")
        wait_until(lambda: client.ok("INFO")["backlight_idle"] == "yes")

        def is_woken():
            client.send("KEY a", "INFO")
            return client.read() == "OK" and fields(client.read())["backlight_idle"] == "no"

        wait_until(is_woken)
        assert client.ok("BACKLIGHT") == {"backlight": "40"}
