"""Verbs, exit codes, locales, snapshots, events and completion."""

import os
import pty
import re
import shlex
import shutil
import socket
import subprocess

import pytest
from PIL import Image

from harness import BUILD, PATIENCE, SOURCE, Picture, fields, free_port, wait_until
from jlxctl_support import assert_drawn, environment, jlxctl, running
from daemon_support import make_certificate

# Shapes of the tests' own, so that text differs even with no font installed.
GLYPHS = [f"GLYPH U+{ord(c):04X} 8 {ord(c):04X}{'81' * 14}" for c in "ab=-温度"]


def test_arguments_become_one_command(daemon, client):
    client.ok(*GLYPHS)
    jlxctl(daemon, "print", "align=right", 2, 0, "温度", "a=b", " -a")
    assert_drawn(client, "PRINT align=right 2 0 温度 a=b  -a")
    jlxctl(daemon, "print", 0, 0, "a\nCLEAR", "b")
    assert_drawn(client, "PRINT 0 0 a", "PRINT 2 0 CLEAR b")
    jlxctl(f"127.0.0.1:{daemon.port}", "LINE", 9, 9, -5, 20)
    assert_drawn(client, "LINE 9 9 -5 20")


def test_no_argument_becomes_an_option_or_a_command(daemon, client):
    client.ok(*GLYPHS, "LAYER payment 0 56 8 8", "LAYER main")
    jlxctl(daemon, "print", 0, 0, "a\rDROP payment")
    assert_drawn(client, "PRINT hex=yes 0 0 " + b"a\rDROP payment".hex())
    assert "put --" in jlxctl(daemon, "measure", "scale=2", code=2)
    for word in ("font=bold\u3000layer=payment", "font=bold\u00a0layer=payment"):
        assert "one word" in jlxctl(daemon, "print", word, 0, 0, "a", code=2)
    assert "after --" in jlxctl(daemon, "print", "--", "layer=payment", 0, 0, "a", code=2)
    assert "payment" in client.ok("LAYERS")["layers"]


def test_piped_text(daemon, client):
    client.ok(*GLYPHS)
    for piped in (b"a=b\n", b"a=b", b"a=b\r\n\r\n", "a=b\r\n".encode("utf-16")):
        jlxctl(daemon, "print", 0, 0, stdin=piped)
        assert_drawn(client, "PRINT 0 0 a=b")
    jlxctl(daemon, "print", 0, 0, stdin="温度\nCLEAR\n".encode("gbk"), LC_ALL="zh_CN.GBK")
    assert_drawn(client, "PRINT 0 0 温度", "PRINT 2 0 CLEAR")
    assert "not a text" in jlxctl(daemon, "print", 0, 0, stdin=b"\0\0\0", code=1)
    assert "tail" in jlxctl(daemon, "print", 0, 0, stdin=b"a" * 70000, code=1)
    jlxctl(daemon, "print", 0, 0, "", stdin=b"a")
    assert client.snapshot().ink() == 0


def test_no_text_is_awaited_from_a_terminal_or_an_idle_pipe(daemon, client, folder):
    (folder / "list").write_text("a\nb\n")
    keyboard, terminal = pty.openpty()
    with open(keyboard), open(terminal) as terminal, open(folder / "list", "rb", 0) as half_read:
        half_read.read(2)
        for stdin in (terminal, half_read, subprocess.PIPE):
            client.ok("RECT fill=yes 0 0 8 8")
            words = ["print", "width=8", 0, 0]
            with running(daemon, *words, stdin=stdin, stderr=subprocess.PIPE) as child:
                assert child.wait(PATIENCE) == 0 and client.snapshot().ink() == 0
                assert (b"$(command)" in child.stderr.read()) == (stdin == subprocess.PIPE)
        assert os.lseek(half_read.fileno(), 0, os.SEEK_CUR) == 2


@pytest.mark.parametrize("shell", ["sh", "bash"])
def test_a_scripts_own_input_is_left_to_it(daemon, client, folder, shell):
    def run(script):
        client.ok("CLEAR", "RECT fill=yes 0 0 8 8")
        env = environment(JLX_SOCKET=daemon.path, PATH=f"{BUILD}:{os.environ['PATH']}")
        words = {"env": env, "cwd": folder, "stdin": subprocess.DEVNULL, "timeout": PATIENCE}
        return subprocess.check_output([shell, "-c", script, "name", "jlxctl", "x"], **words)

    blank = "jlxctl print width=8 0 0"
    (folder / "list").write_text("a\nb\nc\n")
    for step in (blank, f"timeout 60 {blank}", f"({blank}; true)"):
        loop = f"while read -r line; do {step}; echo $line; done"
        for script in (f"cat list | {loop}", f"{loop} <list"):
            assert run(script) == b"a\nb\nc\n" and client.snapshot().ink() == 0, script
    assert run(f"exec <list; {blank}; cat") == b"a\nb\nc\n"
    said = run(f"cat list | {{ read -r line; {blank} 2>&1; true; }}")
    assert b'"$(cat)"' in said

    scripts = [f"echo a | {blank}", f"echo a | timeout 60 {blank}", f"echo a >a; {blank} <a; true"]
    if os.path.exists("/proc/self/io"):
        scripts.append(f"show() {{ {blank}; true; }}; echo a | show")
    for script in scripts:
        run(script)
        assert_drawn(client, "PRINT 0 0 a")


@pytest.mark.parametrize(
    "words, meant",
    [
        (["print", "0 0 it's ａ"], ["print", "0", "0", "it's ａ"]),
        (["print align=right 0 0 a"], ["print", "align=right", "0", "0", "a"]),
        (["print\u30000", 0, "a"], ["print", "0", "0", "a"]),
        (["ｐｒｉｎｔ", "０", "1\u00a0温度"], ["print", "0", "1", "温度"]),
        (["image", "0 0 a.png"], ["image", "0", "0", "a.png"]),
        (["snapshot", "scale=２", "a.png"], ["snapshot", "scale=2", "a.png"]),
        (["print", "0 x", "a b"], None),
    ],
)
def test_the_command_that_was_meant_is_shown(folder, words, meant):
    shown = re.search(r"that is: jlxctl (.*)", jlxctl(folder / "none", *words, code=2))
    assert (shown and shlex.split(shown[1])) == meant


def test_a_full_width_equals_sign_sets_an_option(daemon, client):
    client.ok(*GLYPHS)
    jlxctl(daemon, "print", "align＝center", 0, 0, "a\nb")
    assert_drawn(client, "PRINT align=center 0 0 a", "PRINT align=center 2 0 b")
    assert "1..16" in jlxctl(daemon, "snapshot", "scale＝0", "a.png", code=2)


def test_a_missing_token_names_the_cure(start, folder):
    (folder / "token").write_text("0123456789abcdef0123\n")
    (folder / "token").chmod(0o600)
    address = f"127.0.0.1:{start(listen={'token_file': folder / 'token'}).port}"
    for words in (["clear"], ["run", "-"], ["watch"]):
        assert "--token-file" in jlxctl(address, *words, code=1, stdin=b"CLEAR\n")
    jlxctl(address, "--token-file", folder / "token", "clear")


@pytest.mark.needs("OPENSSL")
def test_plain_tcp_to_the_tls_port_names_the_cure(start, folder):
    make_certificate(folder, "localhost")
    (folder / "token").write_text("0123456789abcdef0123\n")
    address = f"127.0.0.1:{free_port()}"
    files = {"tls_cert": folder / "cert", "tls_key": folder / "key"}
    start(listen={"tls": address, "token_file": folder / "token", **files})
    for words in (["clear"], ["--token-file", folder / "token", "clear"], ["tail"]):
        assert "tls://" in jlxctl(address, *words, code=1)


def test_replies_are_printed_a_field_a_line(daemon):
    assert jlxctl(daemon, "contrast", 7) == ""
    assert jlxctl(daemon, "contrast") == "contrast=7\n"
    assert "width=128" in jlxctl(daemon, "info").splitlines()
    assert jlxctl(daemon, "help", "pixel").startswith("PIXEL")
    assert jlxctl(daemon, "contrast", 99, code=1) == "jlxctl: ERR range contrast must be 0..63\n"


def test_the_address_defaults_to_the_environment(daemon):
    env = environment(JLX_SOCKET=daemon.path)
    assert b"width=128" in subprocess.check_output([BUILD / "jlxctl", "info"], env=env)


def test_every_verb_of_the_daemon_is_offered(daemon):
    known = {verb.lower() for verb in re.findall(r"^([A-Z]{2,})\b", jlxctl(daemon, "help"), re.M)}
    assert {"print", "quit"} < known < set(re.findall(r"^  (\w+)", jlxctl(daemon, "--help"), re.M))
    groups = {text.split(":")[0]: text for text in jlxctl(daemon, "--help").split("\n\n")}
    assert "\n  rect " in groups["Drawing"] and "\n  contrast " in groups["Settings"]
    assert "fill=yes|no" in jlxctl(daemon, "rect", "--help")
    assert "cells=" in jlxctl(daemon, "help", "watch")
    assert re.fullmatch(r"jlxctl \d+\.\d+\.\d+\n", jlxctl(daemon, "--version"))


@pytest.mark.parametrize(
    "words, cause",
    [
        ([], "usage"),
        (["wacth"], "did you mean watch"),
        (["--loud", "ping"], "--loud"),
        (["-t", "soon", "ping"], "timeout"),
        (["rect", 1, 2], "width is missing"),
        (["print", "font=bold layer=x", 0, 0, "a"], "one word"),
        (["drop", "a\nCLEAR"], "one word"),
        (["text", 0, 0, "41\nCLEAR"], "line break"),
        (["print", 0, 0, b"\xce\xc2\xb6\xc8"], "LC_ALL"),
        (["auth", "secret"], "JLX_TOKEN"),
        (["--token", "secret", "ping"], "JLX_TOKEN"),
        (["snapshot", "scale=0", "a.png"], "1..16"),
        (["snapshot", "a.jpg"], ".png"),
        (["image", "dihter=none", "a.png"], "dihter"),
        (["image", "size=big", "a.c"], "WIDTHxHEIGHT"),
        (["image", "--scan"], "needs a value"),
        (["-s", "ftp://a", "ping"], "tls://"),
    ],
)
def test_wrong_usage(folder, words, cause):
    errors = jlxctl(folder / "none", *words, code=2)
    assert cause in errors and "secret" not in errors


def test_unreachable(folder):
    for words in (["ping"], ["watch"], ["subscribe", "keys"], ["test-pattern"], ["run", "-"]):
        errors = jlxctl(folder / "none", *words, code=3, stdin=b"PING\nPING\n")
        assert str(folder / "none") in errors and errors.count("\n") == 1


def test_a_silent_daemon_times_out(folder):
    with socket.socket(socket.AF_UNIX) as silent:
        silent.bind(str(folder / "silent"))
        silent.listen(0)
        assert "no reply" in jlxctl(folder / "silent", "-t", 0.05, "ping", code=3)
        # That connection still fills the backlog.
        assert "timed out" in jlxctl(folder / "silent", "-t", 0.05, "ping", code=3)


def test_a_full_daemon_says_so(start):
    daemon = start(listen={"max_clients": 1})
    with daemon.connect() as first:
        first.ok("PING")
        assert "ERR limit" in jlxctl(daemon, "ping", code=1)


@pytest.mark.parametrize("installed", [True, False])
def test_arguments_are_in_the_encoding_of_the_locale(daemon, client, folder, installed):
    env = {"LC_ALL": "zh_CN.GBK", "LOCPATH": folder}
    if installed:
        # Its name hides the encoding, which only the locale itself can tell.
        env["LC_ALL"] = "chinese"
        if shutil.which("localedef"):
            make = ["localedef", "-c", "-i", "POSIX", "-f", "GB2312", folder / "chinese"]
            subprocess.run(make, capture_output=True)
        if not (folder / "chinese/LC_CTYPE").exists():
            pytest.skip("needs localedef and the locales package")
    client.ok(*GLYPHS)
    name = "温度".encode("gbk")
    jlxctl(daemon, "print", 0, 0, name, **env)
    assert_drawn(client, "PRINT 0 0 温度")
    jlxctl(daemon, "layer", name, **env)
    assert "温度" in client.ok("LAYERS")["layers"]
    assert name in jlxctl(daemon, "layers", **env).encode(errors="surrogateescape")


@pytest.mark.parametrize("name", [pytest.param("a.png", marks=pytest.mark.needs("PNG")), "a.pgm"])
def test_snapshot(start, folder, name):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    with daemon.connect() as client:
        client.ok("BLIT depth=2 1 5 2 1BE4C61B", "PIXEL 191 95")
        picture = client.snapshot()
    picture.save(folder / "expected.png", scale=3)
    jlxctl(daemon, "snapshot", "source=glass", folder / name, "--scale", 3)
    assert Image.open(folder / name).tobytes() == Image.open(folder / "expected.png").tobytes()
    assert Picture.from_reply(jlxctl(daemon, "snapshot")) == picture


def test_a_failed_snapshot_keeps_the_old_file(daemon, folder):
    (folder / "a.pgm").write_text("old")
    jlxctl(folder / "none", "snapshot", folder / "a.pgm", code=3)
    assert (folder / "a.pgm").read_text() == "old"
    assert "No such file" in jlxctl(daemon, "snapshot", folder / "none/a.pgm", code=1)


@pytest.mark.parametrize("model, rotate", [("jlx12864g-906", 0), ("jlx19296g-780", 90)])
def test_test_pattern(start, model, rotate):
    daemon = start(panel={"model": model, "rotate": rotate})
    jlxctl(daemon, "test-pattern")
    with daemon.connect() as client:
        picture = client.snapshot()
    rows, columns = picture.rows, list(zip(*picture.rows))
    for lines in (rows, columns):
        assert all(lines[0]) and all(lines[-1])
        for ruler in (lines[1], lines[-2]):
            assert list(ruler[6:-6]) == [1, 0] * (len(ruler) // 2 - 6)
    right, low = picture.width - 18, picture.height - 17
    corners = [picture.crop(x, y, 11, 2).ink() for y in (15, low) for x in (7, right)]
    assert corners == [4, 8, 12, 16]


def test_key_events_are_printed_as_they_come_across_a_restart(daemon, folder):
    output = folder / "events"

    def press_until_printed(name):
        with daemon.connect() as client:
            line = f"EVENT key name={name} state=down\n"
            wait_until(lambda: client.ask(f"KEY {name} down") and line in output.read_text())

    with open(output, "wb") as out, running(daemon, "subscribe", "keys", stdout=out):
        press_until_printed("before")
        daemon.stop()
        daemon.start()
        press_until_printed("after")


def test_subscribe_stops_at_its_count(daemon):
    assert fields(jlxctl(daemon, "subscribe", "count=1", "frames"))["width"] == "128"


@pytest.mark.parametrize(
    "line, expected",
    [
        ("te", "test-pattern text template"),
        ("-s host:1 --timeout 2 --socket=a wa", "watch"),
        ("--tl", "--tls-ca"),
        ("-s ", "logo.png"),
        ("print font=bold al", "align=left align=center align=right"),
        ("print align=c", "center"),
        ("print 0 al", ""),
        ("display ", "on off sleep test"),
        ("tail f", "font="),
        ("tail lo", "logo.png"),
        ("choose wait=5 t", "title="),
        ("choose tea t", ""),
        ("ask kind=d", "digits"),
        ("cell kind=q", "qr"),
        ("ask min_", "min_length="),
        ("image l", "layer= logo.png"),
    ],
)
def test_completion(folder, line, expected):
    (folder / "logo.png").touch()
    script = """source "$1"; COMP_LINE="jlxctl $3"; COMP_POINT=${#COMP_LINE}; COMP_WORDBREAKS=' =:'
                _jlxctl "$2" "${COMP_LINE##*[ =]}"; echo "${COMPREPLY[*]}" """
    words = [SOURCE / "client/jlxctl/completion/jlxctl", BUILD / "jlxctl", line]
    found = subprocess.check_output(["bash", "-c", script, "-", *words], cwd=folder, timeout=PATIENCE)
    assert found.decode().strip() == expected
