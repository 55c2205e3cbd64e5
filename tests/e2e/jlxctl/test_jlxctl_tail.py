"""jlxctl tail, judged against LOG lines that are sent by hand."""

import subprocess

import pytest

from harness import PATIENCE, wait_until
from jlxctl_support import assert_drawn, jlxctl, running

pytestmark = pytest.mark.needs("FREETYPE")


@pytest.fixture
def logged(start):
    """The picture that these lines give, on a daemon of its own."""
    with start().connect() as reference:

        def picture(*lines, options=""):
            reference.ok("CLEAR", *(f"LOG {options} hex=yes {x.encode().hex()}" for x in lines))
            return reference.snapshot()

        yield picture


@pytest.mark.parametrize(
    "piped, lines",
    [
        (b"a\r\n\r\nb\n\nc", ["", "b", "", "c"]),
        (b"\r10%\r20%\r\ndone\r\r\n", ["10%", "20%", "done"]),
        (b"a\rDROP tail\nlayer=main b\n", ["a", "DROP tail", "layer=main b"]),
        (b"\x1b[1;32mOK\x1b[0m\tgo\n", ["OK go"]),
        (b"a\xff\x00b\xe6\xb8\n", ["a\ufffdb\ufffd\ufffd"]),
        (("a" + "温" * 99999 + "\nb\n").encode(), ["a" + "温" * 170 + "...", "b"]),
        (b"".join(b"%d\n" % n for n in range(200000)), ["199996", "199997", "199998", "199999"]),
    ],
    ids=["blank", "progress", "commands", "colour", "bad bytes", "long", "many"],
)
def test_any_bytes_are_shown_as_text(daemon, client, logged, piped, lines):
    jlxctl(daemon, "tail", stdin=piped)
    assert client.snapshot() == logged(*lines) and client.ok("LAYERS")["layers"] == "main,tail"


def test_options_and_errors(daemon, client, logged, folder):
    jlxctl(daemon, "tail", "font=5x7", "layer=mine", "z=3", stdin=b"a\n")
    jlxctl(daemon, "tail", "font=5x7", "layer=mine", "-", stdin=b"\xce\xc2\xff", LC_ALL="zh_CN.GBK")
    expected = logged("a", "温\ufffd", options="font=5x7")
    assert client.snapshot() == expected and client.ok("LAYERS")["layer.mine"] == "0,0,128,64,3,-"
    assert "font" in jlxctl(daemon, "tail", "font=none", stdin=b"a\n", code=1)
    assert "No such file" in jlxctl(daemon, "tail", folder / "none", code=1)
    assert "directory" in jlxctl(daemon, "tail", folder, code=1)
    jlxctl(folder / "none", "tail", stdin=b"a\n", code=3)


def test_a_text_that_looks_like_an_option_is_logged(daemon, client, logged):
    for words in (["a=b", "c"], ["--", "layer=none"], ["font=5x7 a"]):
        jlxctl(daemon, "log", *words)
    jlxctl(daemon, "log", "layer=main", "--", stdin=b"piped\n")
    assert client.snapshot() == logged("a=b c", "layer=none", "font=5x7 a", "piped")


def await_picture(daemon, picture):
    with daemon.connect() as client:
        wait_until(lambda: client.snapshot() == picture)


def test_a_file_is_followed_through_rotation(daemon, logged, folder):
    path = folder / "log"
    path.write_text("".join(f"line {n}\n" for n in range(20000)))
    lines = [f"line {n}" for n in range(19996, 20000)]

    def expect(*more):
        lines.extend(more)
        await_picture(daemon, logged(*lines))

    with running(daemon, "tail", path), open(path, "a", buffering=1) as writer:
        expect()
        writer.write("grown\n")
        expect("grown")
        path.rename(folder / "log.1")
        path.touch()
        writer.write("late\n")
        expect("late")
        path.write_text("new\n")
        expect("new")
        for rewritten in ("NEW", "much longer", "less"):
            path.write_text(rewritten + "\n")
            expect(rewritten)


def test_a_line_shows_before_the_input_ends_and_after_a_restart(daemon, logged):
    with running(daemon, "tail", stdin=subprocess.PIPE, bufsize=0) as child:
        child.stdin.write(b"a\n" + b"x" * 100000)
        await_picture(daemon, logged("a", "x" * 512 + "..."))
        child.stdin.write(b"\nb\n")
        await_picture(daemon, logged("x" * 512 + "...", "b"))
        daemon.stop()
        daemon.start()
        await_picture(daemon, logged("x" * 512 + "...", "b"))
        daemon.stop()
        child.stdin.write(b"c\n" * 100000 + b"d\n")
        daemon.start()
        await_picture(daemon, logged(*"cccd"))
        child.stdin.close()
        assert child.wait(PATIENCE) == 0


@pytest.mark.parametrize("text", ["font＝宋体", "size=16", "size＝16 a", "hex=yes 41"])
def test_a_line_that_looks_like_an_option_is_shown(daemon, client, text):
    for words in ("tail", "layer=main"), ("log", "--", text), ("log", "hex=no", "--", text):
        jlxctl(daemon, *words, stdin=text.encode())
        assert_drawn(client, f"LOG hex=yes {text.encode().hex()}")
