"""Scripts, from files and pipes."""

import re
import subprocess

import pytest

from harness import PATIENCE, wait_until
from jlxctl_support import assert_drawn, jlxctl, running
from relay import Relay

# 上 is U+4E0A and 《 is U+300A: in UTF-16 each holds the byte of LF.
LINES = ["GLYPH U+4E0A 2 F00F1234", "PRINT 0 0 上《上", "pixel 010 60"]
SCRIPT = "\n".join(["# 注释", "", *LINES])
WINDOWS = SCRIPT.replace("\n", "\r\n")
SAVED = {
    "plain": SCRIPT.encode(),
    "bom": WINDOWS.encode("utf-8-sig"),
    "cr alone": SCRIPT.replace("\n", "\r").encode(),
    "cr alone in utf-16": SCRIPT.replace("\n", "\r").encode("utf-16"),
    "utf-16": WINDOWS.encode("utf-16") + "\r\n".encode("utf-16-le"),
    "utf-16 big-endian": ("\ufeff" + WINDOWS).encode("utf-16-be"),
    "gbk comment": "# 注释\r\n".encode("gbk") + WINDOWS.encode(),
    "gbk": ("ENCODING gbk\r\n" + WINDOWS).encode("gbk"),
    "gbk saved again as unicode": ("ENCODING gbk\r\n" + WINDOWS).encode("utf-16"),
    "quiet": ("QUIET on\n" + SCRIPT).encode(),
}


@pytest.fixture(params=["file", "pipe"])
def run(request, daemon, folder):
    def run_script(content, **expected):
        (folder / "script").write_bytes(content)
        source = folder / "script" if request.param == "file" else "-"
        return jlxctl(daemon, "run", source, stdin=content, **expected)

    return run_script


def test_scripts_as_editors_save_them(run, client):
    for form, content in SAVED.items():
        assert run(content) == "", form
        assert_drawn(client, *LINES)


def test_errors_give_their_line_and_the_rest_goes_on(run, client):
    script = b"# a\n\nPIXEL 999 0\nPIXEL 1 1\nPRINT 0 0 " + b"a" * 600000 + b"\nPIXLE\nPIXEL 2 2"
    errors = [line.split(":", 2)[2] for line in run(script, code=1).splitlines()]
    starts = ["3: ERR range", "5: the line is over the limit", "6: ERR unknown"]
    assert len(errors) == 3 and all(map(str.startswith, errors, starts)), errors
    assert_drawn(client, "PIXEL 1 1", "PIXEL 2 2")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_a_cr_inside_a_line_starts_no_command(run, client, encoding):
    client.ok("LAYER payment 0 56 8 8", "LAYER main")
    text = "note\rDROP payment"
    for script in (f"PRINT 0 0 {text}\n", f"# {text}\r\nPRINT 0 0 {text}"):
        run(script.encode(encoding))
        assert_drawn(client, f"PRINT hex=yes 0 0 {text.encode().hex()}")
    assert ":1: ERR" in run("PING\rDROP payment\n".encode(encoding), code=1)
    assert "payment" in client.ok("LAYERS")["layers"]


def test_a_strict_batch_is_whole_whoever_refuses_a_line(run, client):
    for bad in (b"PIXEL 999 0", b"PIXEL\r0 0", b"PRINT 0 0 " + b"a" * 600000):
        errors = run(b"BEGIN strict=yes\nPIXEL 1 1\n" + bad + b"\nCOMMIT\nPIXEL 2 2\n", code=1)
        assert re.findall(r":(\d): ", errors) == ["3", "4"]
        assert_drawn(client, "PIXEL 2 2")


def test_an_unfinished_batch_is_an_error(run, client):
    assert ":2: this BEGIN has no COMMIT" in run(b"PING\nBEGIN\nPIXEL 1 1\n", code=1)
    assert run(b"CONTRAST 5\nCONTRAST\nQUIT\nPIXEL 1 1\n") == "contrast=5\n"
    assert client.snapshot().ink() == 0


def test_a_damaged_file_draws_nothing(daemon, client, folder):
    (folder / "script").write_bytes(b"PIXEL 1 1\n\0\n")
    assert "not a text file" in jlxctl(daemon, "run", folder / "script", code=1)
    assert "No such file" in jlxctl(daemon, "run", folder / "none", code=1)
    assert client.snapshot().ink() == 0


def test_a_pipe_is_followed_line_by_line_across_a_restart(daemon):
    def feed(lines):
        child.stdin.write(lines)
        child.stdin.flush()

    with running(daemon, "run", "-", stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        feed(b"LAYER z=2 box 10 20 8 8\nCONTRAST\n")
        assert child.stdout.readline().startswith(b"contrast=")
        daemon.stop()
        daemon.start()
        feed(b"PIXEL 1 2\n")
        with daemon.connect() as client:
            wait_until(lambda: client.snapshot().ink())
            assert client.snapshot().rows[22][11] == 1

        feed(b"BEGIN\nCONTRAST\n")
        assert child.stdout.readline().startswith(b"contrast=")
        daemon.stop()
        daemon.start()
        feed(b"PIXEL 3 3\nCOMMIT\n")
        assert child.wait(PATIENCE) == 3
        with daemon.connect() as client:
            assert client.snapshot().ink() == 0


def test_a_batch_that_is_done_is_skipped(run, client):
    script = b"CONTRAST 5\nBEGIN once=order7\nPIXEL 1 1\nCONTRAST\nCOMMIT\nPIXEL 2 2\n"
    assert run(script) == "contrast=5\n"
    assert_drawn(client, "PIXEL 1 1", "PIXEL 2 2")
    assert run(script) == "done=yes\ncontrast=5\n"
    assert_drawn(client, "PIXEL 2 2")


@pytest.mark.parametrize("begin", [b"BEGIN strict", b"BEGIN age=-1", b"BEGIN" + b" " * 300000 + b"x"],
                         ids=["syntax", "range", "too long"])
def test_nothing_of_a_refused_begin_is_drawn(run, client, begin):
    errors = run(begin + b"\nPIXEL 1 1\nCOMMIT\nPIXEL 2 2\n", code=1)
    assert ":1: " in errors and ":3: ERR state" in errors
    assert_drawn(client, "PIXEL 2 2")
    run(begin + b"\nPIXEL 1 1\nBEGIN\nPIXEL 2 2\nCOMMIT\n", code=1)
    assert_drawn(client, "PIXEL 2 2")


@pytest.mark.parametrize("token", ["", "a-token-that-has-every-right"])
@pytest.mark.parametrize("batch", [False, True])
def test_a_script_is_sent_ahead(start, folder, batch, token):
    """With a token, nothing may take effect after the first line until the rights are known."""
    (folder / "token").write_text(token)
    (folder / "token").chmod(0o600)
    daemon = start(listen={"token_file": folder / "token" if token else None})
    lines = [f"PIXEL {x} 1" for x in range(28)]
    script = ["BEGIN", "PIXEL 999 0", *lines, "COMMIT"] if batch else ["", "PIXEL 999 0", *lines]
    with Relay(daemon.port, 0.02) as relay:
        (folder / "script").write_text("\n".join(script))
        errors = jlxctl(relay.address, "run", folder / "script", code=1, JLX_TOKEN=token)
    assert errors.count("\n") == 1 and "script:2: ERR range" in errors
    assert len(relay.flights) == (2 if token else 1)
    with daemon.connect() as client:
        assert_drawn(client, *lines)


@pytest.mark.parametrize("section", ["listen", "client till"])
def test_a_strict_batch_goes_out_with_the_token(start, folder, section):
    token = "a-token-for-one-round-trip"
    (folder / "token").write_text(token)
    (folder / "token").chmod(0o600)
    rights = {} if section == "listen" else {"layers": "main", "may": "draw"}
    daemon = start(**{section: {"token_file": folder / "token", **rights}})
    (folder / "script").write_text("BEGIN strict=yes\n" + "PIXEL 1 1\n" * 2000 + "COMMIT\n")
    with Relay(daemon.port, 0.02) as relay, daemon.connect() as client:
        words = relay.address, "run", folder / "script"
        errors = jlxctl(*words, code=1, JLX_TOKEN="another-token")
        assert errors.count("\n") == 1 and "script:1: ERR auth" in errors
        assert client.snapshot().ink() == 0
        (folder / "script").write_text("BEGIN strict=yes\nPIXEL 1 1\nCOMMIT\n")
        before = len(relay.flights)
        jlxctl(*words, JLX_TOKEN=token)
        assert b"AUTH " in relay.flights[-1] and len(relay.flights) <= before + 1
        assert_drawn(client, "PIXEL 1 1")


def test_a_daemon_that_is_full_or_needs_a_token_says_so(start, folder):
    (folder / "token").write_text("a-token-that-is-not-given")
    (folder / "token").chmod(0o600)
    daemon = start(listen={"max_clients": 1, "token_file": folder / "token"})
    words = f"127.0.0.1:{daemon.port}", "run", "-"
    with daemon.connect() as first:
        first.ok("PING")
        for target in words[0], daemon:
            errors = jlxctl(target, *words[1:], stdin=b"PING\nPING\n", code=1)
            assert re.search("stdin:1: ERR (limit|auth)", errors)
    wait_until(lambda: "needs a token" in jlxctl(*words, stdin=b"PING\nPING\n", code=1))


@pytest.mark.parametrize("script", ["LAYER b\nPIXEL 1 1", "BEGIN\nLAYER b\nPIXEL 1 1\nCOMMIT",
                                    "BEGIN strict=yes\nLAYER b\nCOMMIT\nPIXEL 1 1"])
def test_a_limited_client_stops_at_what_it_may_not_do(start, folder, script):
    (folder / "token").write_text("only-allowed-to-draw-in-one-layer\n")
    (folder / "token").chmod(0o600)
    daemon = start(**{"client till": {"token_file": folder / "token", "layers": "a", "may": "draw"}})
    words = f"127.0.0.1:{daemon.port}", "--token-file", folder / "token", "run", "-"
    assert "ERR auth" in jlxctl(*words, stdin=f"LAYER a\n{script}\nPIXEL 2 2\n".encode(), code=1)
    with daemon.connect() as client:
        assert client.snapshot().ink() == 0


def test_a_long_script_with_long_replies_does_not_jam(run):
    assert run(b"SNAPSHOT\nPIXEL 1 1\n" * 500 + b"PIXEL 2 2\n" * 6000).count("data=") == 500
