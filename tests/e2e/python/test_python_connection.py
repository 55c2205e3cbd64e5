"""The Python package's connection: timeouts, tokens, TLS, events and restarts."""

import select
import shutil
import signal
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from drawing import layer_names
from harness import PATIENCE, TOKEN, free_port, wait_until
from python_support import connect, jlx, refusal, restart, stalled
from relay import Relay

pytestmark = pytest.mark.unsanitized


def test_addresses(daemon, monkeypatch):
    monkeypatch.setenv("JLX_SOCKET", daemon.path)
    for address in (None, daemon.home / "sock", f"localhost:{daemon.port}"):
        with jlx.Display(address, timeout=None) as display:
            assert display.info()["width"] == "128"
    assert jlx.link.parse_address("tls://[::1]")[1:] == ("::1", 12866, True)
    assert jlx.link.parse_address("::1")[1:] == ("::1", 12864, False)
    for address in ("localhost:0", "localhost:x", "http://localhost", "[::1", ":1", "tls://"):
        assert refusal(jlx.link.parse_address, address).code == "invalid"
    for address in (str(daemon.home / "none"), f"127.0.0.1:{free_port()}"):
        error = refusal(jlx.Display, address)
        assert error.code == "unreachable" and address in error.message


def test_a_late_reply_is_not_taken_for_the_next(daemon):
    with connect(daemon) as display:
        display.ping()
        with stalled(daemon):
            display.timeout = 0.05
            assert refusal(display.contrast, 99).code == "timeout"
        display.timeout = PATIENCE
        assert display.info()["width"] == "128"


def test_a_batch_takes_one_round_trip(daemon, client):
    with Relay(daemon.port, round_trip=0.02) as relay:
        with jlx.Display(relay.address, timeout=PATIENCE) as display:
            display.ping()
            before = len(relay.flights)
            with display.batch():
                display.layer("a"), display.contrast(9)
                for x in range(28):
                    display.pixel(x, 0)
            assert len(relay.flights) == before + 1
    assert client.snapshot().ink() == 28


def test_a_batch_that_times_out_is_not_said_to_be_refused(daemon):
    with connect(daemon) as display, stalled(daemon):
        display.timeout = 0.05
        with pytest.raises(jlx.Error) as raised, display.batch():
            display.clear()
    assert raised.value.code == "timeout" and not hasattr(raised.value, "__notes__")


def test_what_timed_out_does_not_land_on_what_follows(daemon, client):
    with connect(daemon) as display:
        for _ in range(10):
            display.ping()
            with stalled(daemon):
                display.timeout = 0.01
                assert refusal(display.rect, 0, 0, 9, 9).code == "timeout"
            display.timeout = PATIENCE
            display.clear()
            wait_until(lambda: client.ok("STATS")["clients"] == "2")
            assert client.snapshot().ink() == 0


def interrupt(*_):
    raise KeyboardInterrupt


@pytest.mark.parametrize("ending", [jlx.Error, KeyboardInterrupt])
def test_a_part_of_a_line_is_never_drawn(daemon, client, ending):
    """The column has two digits, so that the line is cut between whole bytes and would pass."""
    with connect(daemon) as display:
        display.ping()
        display._session._link._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 8192)
        handler = signal.signal(signal.SIGALRM, interrupt)
        try:
            with stalled(daemon), pytest.raises(ending):
                display.timeout = 0.05 if ending is jlx.Error else None
                signal.setitimer(signal.ITIMER_REAL, 0 if ending is jlx.Error else 0.2)
                display.blit(0, 10, 1, b"\xff" * 30_000)
        finally:
            signal.signal(signal.SIGALRM, handler)
        wait_until(lambda: client.ok("STATS")["clients"] == "1")
    assert client.snapshot().ink() == 0


def test_a_timeout_resets_tcp_so_that_nothing_arrives_later():
    with socket.create_server(("127.0.0.1", 0)) as server:
        with jlx.Display(f"127.0.0.1:{server.getsockname()[1]}", timeout=PATIENCE) as display:
            display.timeout = 0.01
            with server.accept()[0] as peer, pytest.raises(ConnectionResetError):
                assert refusal(display.clear).code == "timeout"
                assert peer.recv(99) == b"CLEAR\n" and peer.recv(99)


@pytest.mark.parametrize(
    "piece, code", [(b"O", "timeout"), (b"EVENT key\n", "timeout"), (b"SSH-2.0\n", "lost")]
)
def test_a_peer_that_talks_but_never_answers(piece, code):
    def talk(server):
        with server.accept()[0] as peer:
            peer.recv(99)
            while not has_ended.wait(0.005):
                peer.sendall(piece)

    has_ended = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor() as pool:
        with jlx.Display(f"127.0.0.1:{server.getsockname()[1]}", timeout=PATIENCE) as display:
            pool.submit(talk, server)
            display.timeout = 0.1 if code == "timeout" else PATIENCE
            try:
                assert refusal(display.ping).code == code
            finally:
                has_ended.set()


def test_the_daemons_reason_for_closing_is_passed_on(start):
    daemon = start(listen={"max_clients": 1})
    with connect(daemon) as first:
        first.ping()
        with connect(daemon) as second:
            assert refusal(second.ping).code == "limit"


def test_tokens(start, folder, token_file, monkeypatch):
    daemon = start(listen={"token_file": token_file})
    address, copy = f"127.0.0.1:{daemon.port}", folder / "copy"
    with jlx.Display(address) as display:
        assert refusal(display.ping).code == "auth"
        display.auth(TOKEN)
        restart(daemon)
        display.ping()
    monkeypatch.setenv("JLX_TOKEN", "wrong-one")
    error = refusal(jlx.Display, address)
    assert error.code == "auth" and "wrong-one" not in str(error)
    jlx.Display(address, token=TOKEN).close()
    monkeypatch.setenv("JLX_TOKEN_FILE", str(copy))
    assert "No such file" in refusal(jlx.Display, address).message
    jlx.Display(address, token_file=token_file).close()
    for encoding in ("utf-8-sig", "utf-16"):
        copy.write_bytes(f"{TOKEN} \r\n\r\n".encode(encoding))
        jlx.Display(address).close()
    for content in ("\n", f"{TOKEN}\nCLEAR\n"):
        copy.write_text(content)
        error = refusal(jlx.Display, address)
        assert error.code == "invalid" and TOKEN not in str(error)


@pytest.mark.needs("OPENSSL")
@pytest.mark.skipif(not shutil.which("openssl"), reason="needs the openssl program")
def test_tls_verifies_the_certificate_and_the_name(start, folder, token_file):
    cert, key, port = folder / "cert", folder / "key", free_port()
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", cert, "-keyout", key]
    subprocess.run(request.split() + files, check=True, capture_output=True)
    listen = {"tls": f"127.0.0.1:{port}", "tls_cert": cert, "tls_key": key}
    daemon = start(listen={**listen, "token_file": token_file})
    with jlx.Display(f"tls://127.0.0.1:{port}", tls_ca=cert, token=TOKEN) as display:
        display.subscribe("keys")
        restart(daemon)
        display.key("a", "down")
        assert [display.next_event(PATIENCE).kind for _ in "12"] == ["reconnected", "key"]
        display._session._link._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 8192)
        with display.batch():
            for level in range(256):
                display.blit(0, 0, 128, bytes([level]) * 1024)
        assert display.snapshot()["data"] == "FF" * 1024
    assert "verify failed" in refusal(jlx.Display, f"tls://127.0.0.1:{port}").message
    assert "mismatch" in refusal(jlx.Display, f"tls://localhost:{port}", tls_ca=cert).message
    assert refusal(jlx.Display, f"tls://127.0.0.1:{port}", tls_ca=key).code == "invalid"


def test_events_are_kept_during_other_calls(daemon, client):
    with connect(daemon) as display:
        display.subscribe("keys"), display.subscribe("frames")
        client.ok("KEY 007")
        for x in range(3):
            display.pixel(x, 0), display.sync()
        display.ping()
        events = list(display.events(timeout=0))
    assert events[:2] == [{"name": "007", "state": state} for state in ("down", "up")]
    assert [event.kind for event in events] == ["key", "key", "frame"]
    assert events[2]["data"].startswith("01010100")


@pytest.mark.needs("FREETYPE")
def test_an_entrys_value_is_decoded(daemon):
    with connect(daemon) as display:
        display.subscribe("input"), display.layer("ask", focus=True)
        display.entry(value="a=b %41 茶"), display.key("enter")
        entry = next(event for event in display.events(PATIENCE) if event.kind == "entry")
    assert entry == {"layer": "ask", "value": "a=b %41 茶"}


def test_one_thread_waits_for_events_while_another_draws(daemon):
    with ThreadPoolExecutor() as pool, connect(daemon) as display:
        display.subscribe("keys")
        for name in map(str, range(50)):
            waiting = pool.submit(display.next_event)
            display.key(name, "up")
            assert waiting.result(PATIENCE)["name"] == name
        waiting = pool.submit(list, display.events())
        display.close()
        assert waiting.result(PATIENCE) == []


def is_readable(display, seconds=PATIENCE):
    return bool(select.select([display], [], [], seconds)[0])


def test_fileno_is_readable_while_there_are_events_even_across_a_restart(daemon):
    with connect(daemon) as display:
        descriptor = display.fileno()
        display.subscribe("keys"), display.key("a"), display.ping()
        for state in ("down", "up"):
            assert is_readable(display) and display.next_event(0)["state"] == state
        assert not is_readable(display, 0)
        restart(daemon)
        assert is_readable(display) and display.next_event(0).kind == "reconnected"
        with daemon.connect() as client:
            client.ok("KEY b down")
        assert is_readable(display) and display.next_event(0)["name"] == "b"
        assert display.fileno() == descriptor
    wait_until(lambda: "jlx.events" not in [thread.name for thread in threading.enumerate()])


def test_fileno_reports_a_token_that_is_no_longer_right(start, token_file):
    daemon = start(listen={"token_file": token_file})
    with jlx.Display(f"127.0.0.1:{daemon.port}", token=TOKEN) as display:
        display.fileno()
        token_file.write_text(TOKEN[::-1])
        restart(daemon)
        assert is_readable(display) and refusal(display.next_event, 0).code == "auth"


def test_looking_for_events_does_not_wait_for_a_stalled_daemon(daemon):
    with connect(daemon) as display:
        display.subscribe("keys")
        with stalled(daemon):
            display.timeout = 0.01
            assert refusal(display.ping).code == "timeout"
            display.timeout = None
            assert display.next_event(0.3) is display.next_event(0) is None
        assert wait_until(lambda: display.next_event(0)).kind == "reconnected"


def test_after_a_restart_nothing_is_drawn_in_the_wrong_layer(daemon):
    with connect(daemon) as display:
        display.layer("mine", owned=True)
        daemon.stop()
        assert refusal(display.ping).code == "unreachable" and display.next_event(0) is None
        daemon.start()
        assert display.next_event(PATIENCE).kind == "reconnected"
        assert refusal(display.pixel, 0, 0).code == "state"
        display.layer("mine"), display.pixel(0, 0)
    with daemon.connect() as client:
        client.ok("DROP mine")
        assert client.snapshot().ink() == 0


def test_a_batch_is_lost_whole_with_its_connection(daemon):
    with connect(daemon) as display:
        with pytest.raises(jlx.Error, match="lost"), display.batch():
            display.layer("a")
            restart(daemon)
            assert refusal(display.pixel, 0, 0, layer="main").code == "lost"
        display.begin()
        restart(daemon)
        assert refusal(display.pixel, 0, 0).code == "lost"
        display.begin(), display.pixel(1, 1), display.commit()
    with daemon.connect() as client:
        assert layer_names(client) == ["main"] and client.snapshot().ink() == 1
