"""The routes of jlx-web, and its link to the daemon."""

import io
import re
import socket
import socketserver
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from gateway_support import drawn_by, layers_of, make_certificate, picture_of, run_once
from gateway_support import unplugged_panel
from harness import PATIENCE, Client, Picture, built_with, free_port, wait_until

pytest_plugins = ["web_support"]


def test_replies_are_those_of_the_daemon(web, daemon, start):
    lines = ["CLEAR", "", "# note", "print 0 0 温度 23.5℃", "CONTRAST 99", "PRNT 0 0 x", "HELP BAR"]
    lines += ["PRINT 40 0 low", "QUIET on", "RECT 1 20 30 9", "CONTRAST", "SYNC", "QUIET off"]
    lines += ["QUIT", "CLEAR"]
    twin = start()
    with twin.connect() as direct:
        direct.send(*lines)
        assert web.post(*lines) == list(iter(direct.read, ""))
    assert picture_of(daemon) == picture_of(twin)
    assert picture_of(daemon).ink() > 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_script_saved_by_notepad(web, daemon, start, encoding):
    choice = "utf-8" if encoding == "utf-8" else "gbk"
    assert web.post(f"ENCODING {choice}\r\nPRINT 0 0 温度\r\n".encode(encoding)) == ["OK"] * 2
    assert picture_of(daemon) == drawn_by(start(), "PRINT 0 0 温度")


def test_text_cannot_become_a_command(web, daemon):
    replies = web.post("PRINT 0 0 a\rLAYER one", "PRINT 0 0 a\0LAYER two", "PING")
    assert [reply.split(" the ")[0] for reply in replies] == ["ERR syntax", "ERR syntax", "OK"]
    assert layers_of(daemon) == ["main"]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_a_cr_in_utf16_ends_a_line_only_in_a_file_of_such_lines(web, daemon, encoding):
    web.draw("LAYER payment")
    for ending in ("", "\n", "\r\n"):
        (reply,) = web.post(f"\ufeffPRINT 0 0 note\rDROP payment{ending}".encode(encoding))
        assert reply.startswith("ERR syntax the line holds a CR")
    assert layers_of(daemon) == ["main", "payment"]
    assert web.post("\ufeffPRINT 0 0 note\rDROP payment\r".encode(encoding)) == ["OK"] * 2
    assert layers_of(daemon) == ["main"]


# jlxd refuses the first, and never sees the others.
@pytest.mark.parametrize("line", ["PRINT 40 0 low", "PRNT 0 0 x", "QR 0 0 64 a\rb", "AUTH secret"])
def test_every_refused_line_counts_against_its_batch(web, daemon, line):
    replies = web.post("BEGIN strict=yes", "PIXEL 0 0", "# note", line, "COMMIT", "PIXEL 1 0")
    assert replies[3] == f"ERR state nothing was drawn, as line 4 was refused: {replies[2][4:]}"
    assert web.post("BEGIN", "PIXEL 2 0", line, "CONTRAST 99", "COMMIT")[-1] == "OK refused=2"
    assert web.post(line, "BEGIN strict=yes", "PIXEL 3 0", "COMMIT")[-1] == "OK"
    assert picture_of(daemon).rows[0][:4] == [0, 1, 1, 1]


def test_a_script_that_is_posted_again_with_once_draws_nothing(web, daemon):
    old = ["BEGIN strict=yes once=order1", "CLEAR", "PRINT 0 0 old", "COMMIT"]
    web.draw(*old, "CLEAR", "PRINT 0 0 new")
    new = picture_of(daemon)
    assert web.post(*old, "PING") == ["OK done=yes"] + ["OK"] * 4
    assert picture_of(daemon) == new


@pytest.mark.parametrize("begin", ["BEGIN strict", "BEGIN age=-1"])
def test_a_refused_begin_fails_its_batch(web, daemon, begin):
    replies = web.post(begin, "PIXEL 0 0", "COMMIT", "PIXEL 1 0")
    assert replies[2].startswith("ERR state nothing was drawn, as line 1") and replies[3] == "OK"
    assert picture_of(daemon).rows[0][:2] == [0, 1]


def test_a_post_can_start_in_a_layer_without_making_it(web, daemon, start):
    def post(layer, *lines):
        response = web.request("POST", f"/commands?layer={layer}", "\n".join(lines).encode())
        return response.body.decode().splitlines(), response.headers["Jlx-Selected"], response.headers["Jlx-Drawn"]

    web.draw("PRINT 0 0 keep", "LAYER 右 64 0 64 64")
    lines = ["print dy=1 2 3 layer=x", "PIXEL layer=main 0 60", "LAYER low 0 32 9 9", "RECT 1 2 3 4"]
    assert post("%E5%8F%B3", *lines) == (["OK"] * 4, "layer=low", "layer=low x=1 y=2 align=0")
    expected = drawn_by(start(), "PRINT 0 0 keep", "LAYER 右 64 0 64 64", *lines)
    assert picture_of(daemon) == expected
    replies, selected, drawn = post("gone", "BEGIN strict=yes", "", "CLEAR", "LAYER other", "COMMIT", "CLEAR a\r\r\n")
    assert replies[1].startswith("ERR state") and "as line 3 was" in replies[3] and "holds a CR" in replies[4]
    assert (selected, drawn) == ("layer=gone", None)
    assert post("low", "BEGIN", "DROP low")[1] == "layer=low"
    assert picture_of(daemon) == expected and "gone" not in layers_of(daemon)
    assert post("low", "BEGIN", "LAYER 右", "ABORT", "PIXEL 5 5")[1:] == ("layer=low", "layer=low x=5 y=5 align=0")
    assert post("low", "DROP low")[1] == "layer=main"
    for wrong in ("", "a%20b", "a%0ACLEAR", "a%00", "a" * 33):
        assert web.request("POST", f"/commands?layer={wrong}", b"CLEAR").status == 400


def test_a_request_leaves_no_state_to_the_next(web, daemon, start):
    first = ["LAYER side 96 0 32 64", "ENCODING gbk", "BEGIN", "RECT 0 0 9 9", "QUIET on"]
    assert web.post(*first) == ["OK"] * 4
    web.draw("LAYER owned=yes fleeting")
    refusals = web.post("SUBSCRIBE frames", "AUTH secret")
    assert "GET /events" in refusals[0] and "Authorization" in refusals[1]
    web.draw("PRINT 0 0 你好")
    wait_until(lambda: layers_of(daemon) == ["main", "side"])
    assert picture_of(daemon) == drawn_by(start(), "PRINT 0 0 你好")


def test_many_posts_at_once_each_get_their_own_replies(web):
    def post(number):
        return web.post(f"LAYER l{number} {number} 0 1 1", "SYNC", f"VERB{number}")

    with ThreadPoolExecutor(60) as pool:
        for number, replies in enumerate(pool.map(post, range(120))):
            assert replies[:2] == ["OK", "OK"] and f"VERB{number}'" in replies[2].replace('"', "'")


@pytest.mark.needs("PNG")
@pytest.mark.parametrize("panel", [{}, {"model": "jlx19296g-780", "grey": "yes", "rotate": 90}])
def test_snapshot(start, start_web, panel):
    daemon = start(panel=panel)
    web = start_web(daemon)
    web.draw("PRINT 1 3 Snap", f"RECT fill=yes ink={'light' if panel else 'black'} 5 40 20 7")
    picture = picture_of(daemon)
    step = 255 // (2**picture.depth - 1)
    for query, scale in (("", 1), ("?t=1&scale=3", 3)):
        response = web.get("/snapshot.png" + query)
        assert response.headers["Content-Type"] == "image/png"
        image = Image.open(io.BytesIO(response.body)).convert("L")
        assert image.size == (picture.width * scale, picture.height * scale)
        rows = (row for row in picture.rows for _ in range(scale))
        tones = [255 - level * step for row in rows for level in row for _ in range(scale)]
        assert list(image.getdata()) == tones
    web.draw("INVERT on")
    inverted = Image.open(io.BytesIO(web.get("/snapshot.png?scale=3").body)).convert("L")
    assert list(inverted.getdata()) == [255 - tone for tone in tones]
    assert web.get("/snapshot.png?scale=9").body == b"ERR range scale must be 1..8\n"


@pytest.mark.skipif(built_with("PNG"), reason="built with PNG")
def test_snapshot_says_what_it_needs(web):
    response = web.get("/snapshot.png")
    assert response.status == 501 and b"libpng" in response.body


def read_metrics(web):
    text = web.get("/metrics").body.decode()
    samples = dict(line.rsplit(" ", 1) for line in text.splitlines() if line[0] != "#")
    for name in (sample.split("{")[0] for sample in samples):
        kind = "counter" if name.endswith("_total") else "gauge"
        assert re.search(rf"^# HELP {name} .+\n# TYPE {name} {kind}\n{name}\b", text, re.M)
    return {name: int(value) for name, value in samples.items()}


def test_metrics(web, daemon, client):
    web.post("CONTRAST 17", "PRINT 0 0 x", "PRINT 99 0 x", "SYNC")
    stats, metrics = client.ok("STATS"), read_metrics(web)
    assert metrics["jlxd_bus_bytes_total"] == int(stats["bus_bytes"]) > 0
    assert (metrics["jlxd_up"], metrics["jlxd_panel_up"], metrics["jlxd_contrast"]) == (1, 1, 17)
    assert metrics["jlxd_command_errors_total"] == 1
    assert any('model="jlx12864g-906"' in name for name in metrics)
    daemon.stop()
    assert read_metrics(web) == {"jlxd_up": 0}


def test_metrics_tell_a_bus_fault_from_an_absent_daemon(start, start_web, folder):
    web = start_web(start(panel=unplugged_panel(folder)))
    assert web.post("SYNC")[0].startswith("ERR bus")
    metrics = read_metrics(web)
    assert (metrics["jlxd_up"], metrics["jlxd_panel_up"]) == (1, 0)


def shows(daemon):
    picture = picture_of(daemon)
    return lambda frame: Picture.from_reply(" ".join(map("=".join, frame.items()))) == picture


@pytest.mark.threads
def test_events_follow_the_daemon_through_a_restart(web, daemon, client):
    client.ok("PRINT 0 0 first")
    with web.events() as events:
        assert events.response.headers["Content-Type"] == "text/event-stream"
        assert events.next() == ("gateway", "daemon=up read_only=no")
        events.until("frame", shows(daemon))
        with web.events() as latecomer:
            latecomer.until("frame", shows(daemon))
        client.ok("LAYER top 0 32 64 32", "PRINT 0 0 second")
        events.until("frame", shows(daemon))
        web.draw("CONTRAST 5")
        events.until("info", lambda info: info["contrast"] == "5")
        daemon.stop()
        events.until("gateway", lambda gateway: gateway["daemon"] == "down")
        daemon.start()
        drawn_by(daemon, "PRINT 4 0 third")
        events.until("frame", shows(daemon))
    with daemon.connect() as observer:
        wait_until(lambda: observer.ok("STATS")["clients"] == "2", "the frames to be given up")


def test_it_starts_before_the_daemon(start, start_web):
    daemon = start()
    daemon.stop()
    web = start_web(daemon)
    for response in (web.get("/snapshot.png"), web.request("POST", "/commands", b"PING")):
        assert response.status == 503 and daemon.path in response.body.decode()
    assert web.get("/").status == 200
    assert web.log.count("trying again") == 1
    daemon.start()
    wait_until(lambda: web.request("POST", "/commands", b"PING").body == b"OK\n")


@pytest.mark.parametrize(
    "misbehaviour, cause",
    [(b"", "closed"), (b"SSH-2.0\n", "protocol"), (b"#" * 2**21, "no end")],
    ids=["closes", "speaks something else", "never ends its line"],
)
def test_a_daemon_that_fails_during_a_post(folder, start_web, misbehaviour, cause):
    with socket.socket(socket.AF_UNIX) as fake:
        fake.bind(str(folder / "fake.sock"))
        fake.listen()
        fake.settimeout(PATIENCE)
        web = start_web(folder / "fake.sock")
        posted = web.open("POST", "/commands", b"CLEAR\n\nSYNC\nPING")
        with Client(fake.accept()[0]) as lasting:
            for _ in range(2):
                lasting.read()
                lasting.send("OK")
            with Client(fake.accept()[0]) as own:
                for expected in ("INFO", "CLEAR"):
                    assert own.read() == expected
                    own.send("OK")
                assert own.read() == "SYNC"
                assert web.get("/").status == 200
                try:
                    own.socket.sendall(misbehaviour)
                except OSError:
                    pass
            response = posted.getresponse()
            first, last = response.read().decode().splitlines()
    posted.close()
    assert (response.status, first) == (502, "OK")
    assert last.startswith("ERR state stopped at line 3") and cause in last


def test_too_old_a_daemon_is_named(folder, start_web):
    class Old(socketserver.StreamRequestHandler):
        def handle(self):
            if self.rfile.readline():
                self.wfile.write(b"OK version=0.2.0 width=128 height=64\n")

    with socketserver.UnixStreamServer(str(folder / "old.sock"), Old) as old:
        threading.Thread(target=old.serve_forever, args=[0.02]).start()
        try:
            web = start_web(folder / "old.sock")
            response = web.request("POST", "/commands", b"PING")
            assert response.status == 503 and b"0.2.0" in response.body
            with web.events() as events:
                # The page knows the cause by these words.
                events.until("gateway", lambda gateway: "upgrade%20it" in gateway.get("cause", ""))
        finally:
            old.shutdown()


@pytest.mark.needs("OPENSSL")
def test_a_daemon_behind_tls_and_a_token(start, start_web, folder):
    certificate, key = make_certificate(folder, "daemon")
    (folder / "token").write_text("correct-horse-battery\n")
    (folder / "token").chmod(0o600)
    where = f"127.0.0.1:{free_port()}"
    listen = {"tls": where, "tls_cert": certificate, "tls_key": key, "token_file": folder / "token"}
    daemon = start(listen=listen)
    web = start_web(f"tls://{where}", JLX_TLS_CA=certificate, JLX_TOKEN_FILE=folder / "token")
    replies = web.post("BLIT 0 0 128 " + "5A" * 120_000, "SNAPSHOT")
    assert replies[0].startswith("ERR syntax 120000 bytes")
    assert Picture.from_reply(replies[1]) == picture_of(daemon)

    for env, cause in (({"JLX_TLS_CA": certificate}, b"ERR auth"), ({}, b"not trusted")):
        assert cause in start_web(f"tls://{where}", **env).get("/snapshot.png").body


def test_wrong_usage(daemon, web):
    base = ["-s", daemon.path, "-l", f"127.0.0.1:{free_port()}"]
    for arguments, status, words in [
        (["--help"], 0, "--read-only"),
        (["--version"], 0, "jlx-web 0."),
        (["--colour"], 2, "--colour"),
        (["-x"], 2, "-x"),
        (["extra"], 2, "unexpected argument"),
        (["--host"], 2, "a value must follow"),
        (["--host", "http://kiosk"], 2, "no scheme or port"),
        (["--host", "a"] * 33, 2, "32 times"),
        (["-l", "127.0.0.1:http"], 2, "HOST[:PORT]"),
        (["-s", "ftp://jlxd"], 2, "not a socket path"),
        (["--web-token-file", daemon.home / "none"], 2, "No such file"),
        (["-l", f"127.0.0.1:{web.port}"], 1, "already in use"),
    ]:
        found, output = run_once("jlx-web", *base, *arguments)
        assert (found, words in output) == (status, True), output
