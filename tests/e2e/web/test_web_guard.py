"""Whom jlx-web refuses, and how it holds up under bad clients."""

import contextlib
import random
import re
import signal
import socket

import pytest

from gateway_support import picture_of, run_once
from harness import free_port, wait_until

pytest_plugins = ["web_support"]

TOKEN = "correct-horse-battery"
ROUTES = [("POST", "/commands"), ("GET", "/events"), ("GET", "/metrics"), ("GET", "/snapshot.png")]


def status_of(web, method, path, headers):
    connection = web.open(method, path, b"PRINT 0 0 x" if method == "POST" else None, headers)
    with contextlib.closing(connection), connection.getresponse() as response:
        return response.status


def assert_all_refused(web, status, headers):
    assert [status_of(web, *route, headers) for route in ROUTES] == [status] * len(ROUTES), headers


def test_other_origins_are_refused(web, daemon):
    own = f"127.0.0.1:{web.port}"
    for origin in ("http://evil.example", "null", f"http://{own}.evil.example", "http://127.0.0.1"):
        assert_all_refused(web, 403, {"Origin": origin})
    for site in ("cross-site", "same-site"):
        assert_all_refused(web, 403, {"Sec-Fetch-Site": site})
    assert picture_of(daemon).ink() == 0
    for origin in (f"http://{own}", f"https://{own}"):
        headers = {"Origin": origin, "Sec-Fetch-Site": "same-origin"}
        assert status_of(web, *ROUTES[0], headers) == 200
    assert web.get("/", {"Sec-Fetch-Site": "cross-site"}).status == 200, "a link must work"


def test_unknown_host_names_are_refused(start_web, daemon):
    web = start_web(daemon, "--host", "kiosk.lan")
    for host in ("evil.example", "127.0.0.1.evil.example", "kiosk.lan.evil.example:80", "", "[::1"):
        assert_all_refused(web, 403, {"Host": host, "Origin": f"http://{host}"})
    assert b"--host" in web.get("/", {"Host": "other.lan"}).body
    with web.raw(b"GET /metrics HTTP/1.0\r\n\r\n") as connection:
        assert b" 403 " in connection.recv(100)
    assert picture_of(daemon).ink() == 0
    for host in ("localhost:8000", "[::1]:12865", "KIOSK.lan", "192.0.2.7"):
        assert web.get("/metrics", {"Host": host}).status == 200


@pytest.mark.parametrize("source", ["option", "JLX_WEB_TOKEN_FILE", "JLX_WEB_TOKEN"])
def test_the_token(start_web, daemon, folder, source):
    path = folder / "token"
    path.write_bytes(f"{TOKEN} \r\n".encode("utf-16"))
    if source == "option":
        web = start_web(daemon, "--web-token-file", path, JLX_WEB_TOKEN="other")
    else:
        web = start_web(daemon, **{source: path if source.endswith("FILE") else TOKEN})
    assert_all_refused(web, 401, {})
    for wrong in ("", "other", TOKEN[:-1], TOKEN * 2, TOKEN.upper()):
        assert_all_refused(web, 401, {"Authorization": f"Bearer {wrong}"})
    assert picture_of(daemon).ink() == 0
    assert status_of(web, *ROUTES[0], {"Authorization": f"bearer {TOKEN}"}) == 200
    assert picture_of(daemon).ink() > 0
    assert TOKEN not in web.log


def test_it_needs_a_token_off_loopback(daemon):
    base = ["jlx-web", "-s", daemon.path, "-l", f"0.0.0.0:{free_port()}"]
    for arguments, env, cause in [
        ([], {}, "needs a token"),
        (["--read-only"], {"JLX_WEB_TOKEN": ""}, "needs a token"),
        ([], {"JLX_WEB_TOKEN": " "}, "empty"),
        ([], {"JLX_WEB_TOKEN": "密码"}, "ASCII"),
    ]:
        status, output = run_once(*base, *arguments, **env)
        assert status == 2 and cause in output and "ready" not in output


def test_read_only(start_web, daemon):
    web = start_web(daemon, "--read-only")
    response = web.request("POST", "/commands", b"PRINT 0 0 x")
    assert (response.status, response.body) == (403, b"ERR auth this jlx-web is read-only\n")
    assert picture_of(daemon).ink() == 0
    with web.events() as events:
        assert events.next() == ("gateway", "daemon=up read_only=yes")


def test_paths_and_methods(web):
    assert web.get("/../etc/passwd").status == web.get("/nothing").status == 404
    assert web.get("/commands").headers["Allow"] == "POST"
    assert web.request("POST", "/metrics").status == 405
    assert web.request("OPTIONS", "/commands").status == 405
    assert web.request("HEAD", "/").status == 200
    assert web.post("") == []
    page = web.get("/")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    links = re.findall(r'(?:src|href)="([^"]+)"', page.body.decode())
    assert links and all(web.get(f"/{link}").status == 200 for link in links)


def test_limits_of_a_post(web, daemon):
    for body, cause in [
        (b"PIXEL 0 0\n" * 10001, b"10000 commands"),
        (b"PIXEL 0 0\n" + b"#" * 2**19, b"524288 bytes"),
        (b"PIXEL 0 0\n" + b"#" * 2**21, b"Too Large"),
    ]:
        response = web.request("POST", "/commands", body)
        assert response.status == 413 and cause in response.body
    assert web.request("POST", "/commands", b"\xff\xfeP").status == 400
    long, after = web.post("PRINT 0 0 " + "x" * 2**18, "PING")
    assert long.startswith("ERR limit") and after == "OK"
    replies = web.post(*["SNAPSHOT"] * 1000, "PIXEL 0 0")
    assert replies[-1].endswith(f"replies; stopped before line {len(replies)}")
    assert picture_of(daemon).ink() == 0


def is_closed(connection):
    connection.setblocking(False)
    try:
        return connection.recv(1) == b""
    except BlockingIOError:
        return False
    except ConnectionResetError:
        return True


def test_idle_connections_make_way(web):
    with contextlib.ExitStack() as stack:
        events = stack.enter_context(web.events())
        events.until("frame")
        idlers = [stack.enter_context(web.raw(b"GET / HT")) for _ in range(300)]
        web.draw("PIXEL 0 0")
        events.until("frame", lambda frame: frame["data"].startswith("01"))
        wait_until(lambda: is_closed(idlers[0]))
        assert not is_closed(idlers[-1])


def test_unfinished_bodies_share_a_budget(web):
    opening = b"POST /commands HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000001\r\n\r\n"
    with contextlib.ExitStack() as stack:
        senders = [stack.enter_context(web.raw(opening)) for _ in range(30)]
        for sender in senders:
            with contextlib.suppress(ConnectionError):
                sender.sendall(b"#" * 1000000)
        wait_until(lambda: sum(map(is_closed, senders)) >= 30 - 16)
        web.draw("PING")


@pytest.mark.parametrize(
    "opening",
    [
        b"POST /commands HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n",
        b"GET /events HTTP/1.1\r\nHost: localhost\r\n\r\n",
        b"GET /",
    ],
    ids=["chunk size", "after a stream began", "request line"],
)
def test_endless_input_is_cut_off(web, opening):
    with web.raw(opening) as connection, pytest.raises(ConnectionError):
        for _ in range(100):
            connection.sendall(b"1" * 2**20)
    web.draw("PING")


def test_visitors_that_leave_early(web, daemon):
    for number in range(10):
        for method, path in ROUTES:
            web.open(method, path, f"SYNC\nPIXEL {number} 0" if method == "POST" else None).close()
    wait_until(lambda: picture_of(daemon).ink() == 10, "what was posted to be drawn")


def test_damaged_requests(web):
    rest = b" HTTP/1.1\r\nHost: localhost\r\nOrigin: http://localhost\r\n"
    sound = [
        b"GET /snapshot.png?a&scale=2" + rest + b"\r\nGET /events" + rest + b"\r\n",
        b"POST /commands" + rest + b"Expect: 100-continue\r\nContent-Length: 8\r\n\r\nLAYER a\n",
        b"POST /commands" + rest + b"Transfer-Encoding: chunked\r\n\r\n4\r\nHELP\r\n0\r\n\r\n",
    ]
    chance = random.Random(1)
    for _ in range(600):
        request = bytearray(chance.choice(sound) + chance.choice(sound))
        for _ in range(chance.randrange(3)):
            at = chance.randrange(len(request))
            request[at : at + chance.randrange(4)] = chance.choice([b"", b"\n", b"\0", b"\xff"])
        with web.raw(request) as connection:
            connection.shutdown(socket.SHUT_WR)
            if chance.randrange(2):
                with contextlib.suppress(ConnectionError):
                    connection.recv(1)
    web.draw("PING")


def test_it_stops_cleanly_in_the_middle_of_everything(web, daemon):
    with contextlib.ExitStack() as stack:
        stack.enter_context(web.events()).until("frame")
        daemon.process.send_signal(signal.SIGSTOP)
        stack.callback(daemon.process.send_signal, signal.SIGCONT)
        for route in ROUTES + ROUTES[:1] * 20:
            stack.callback(web.open(*route, b"PING" if route[0] == "POST" else None).close)
        assert web.get("/").status == 200
        assert web.stop() == 0


def test_the_number_of_viewers(web):
    with contextlib.ExitStack() as stack:
        viewers = [stack.enter_context(web.events()) for _ in range(64)]
        assert {viewer.response.status for viewer in viewers} == {200}
        assert b"the limit is 64" in web.get("/events").body
        web.draw("PING")
        viewers[0].close()
        wait_until(lambda: status_of(web, "GET", "/events", {}) == 200)


@pytest.mark.unsanitized
def test_a_viewer_that_does_not_read_skips_frames(start, start_web):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    web = start_web(daemon)
    with socket.socket() as sleeper, web.events() as events, daemon.connect() as client:
        sleeper.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        sleeper.connect(("127.0.0.1", web.port))
        sleeper.sendall(b"GET /events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        events.until("frame")
        before = web.resident_kib()
        for number in range(1, 1000):  # 9 MB of frames
            client.ok(f"BLIT depth=2 0 0 2 {number:04X}")
            events.until("frame", lambda frame: frame["data"].startswith(f"{number:04X}"))
        assert web.resident_kib() - before < 1024
