"""The panel in a terminal."""

import os
import re
import select
import signal
import termios

import pytest

from harness import PATIENCE, wait_until
from jlxctl_support import jlxctl, running


class Terminal:
    def __init__(self, rows, columns):
        self.keyboard, self.device = os.openpty()
        termios.tcsetwinsize(self.device, (rows, columns))
        self.streams = {"stdin": self.device, "stdout": self.device}
        self.output = b""

    def expect(self, text):
        """Returns what came up to and including the text."""

        def has_come():
            while select.select([self.keyboard], [], [], 0)[0]:
                self.output += os.read(self.keyboard, 65536)
            return text.encode() in self.output

        wait_until(has_come, repr(text))
        before, found, self.output = self.output.partition(text.encode())
        return (before + found).decode()

    def echoes(self):
        return bool(termios.tcgetattr(self.device)[3] & termios.ECHO)


@pytest.fixture
def terminal():
    made = Terminal(50, 200)
    yield made
    os.close(made.keyboard)
    os.close(made.device)


def test_with_no_terminal_the_picture_is_printed_once(daemon, client):
    client.ok("BLIT 0 0 4 01020300", "PIXEL 127 63")
    expected = ["▀▄█".ljust(128)] + [" " * 128] * 30 + ["▄".rjust(128)]
    assert jlxctl(daemon, "watch").splitlines() == expected
    assert jlxctl(daemon, "watch", LC_ALL="zh_CN.GBK").startswith('",# ')
    assert jlxctl(daemon, "watch", "cells=braille").startswith("⠑⠃⠀")


def test_grey_is_shaded_or_coloured(start, terminal):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    with daemon.connect() as client:
        client.ok("BLIT depth=2 0 0 4 050A0F0900000000")
    assert jlxctl(daemon, "watch").startswith("░▓█▒ ")
    with running(daemon, "watch", "--once", **terminal.streams) as child:
        cells = re.findall(r"38;5;(\d+);48;5;(\d+)m(.)", terminal.expect("\n"))
        for _ in range(47):
            terminal.expect("\n")
        assert child.wait(PATIENCE) == 0
    light, dark, black = (ink for ink, _, _ in cells[:3])
    assert int(light) > int(dark) > int(black) and cells[3] == (dark, light, "▄")


@pytest.mark.parametrize("panel, is_lit", [({}, False), ({"model": "ssd1306-128x64"}, True)])
def test_ink_is_light_only_on_an_oled(start, terminal, panel, is_lit):
    daemon = start(panel=panel)
    jlxctl(daemon, "pixel", 0, 0)
    assert jlxctl(daemon, "watch").startswith("▀ ")
    with running(daemon, "watch", **terminal.streams):
        ink, paper = re.search(r"38;5;(\d+);48;5;(\d+)m▀", terminal.expect("▀")).groups()
    assert (int(ink) > int(paper)) == is_lit  # the palette's greys run from dark to light


@pytest.mark.parametrize("cells, character", [("half", "▀"), ("braille", "⠁")])
def test_a_framebuffers_colours_are_shown(start, terminal, cells, character):
    daemon = start(panel={"model": "framebuffer", "size": "16x8"})
    with daemon.connect() as client, running(daemon, "watch", f"cells={cells}", **terminal.streams):
        terminal.expect("38;5;16;48;5;16m")
        client.ok("LAYER fg=yellow bg=blue alarm 0 0 8 8", "PIXEL 0 0")
        terminal.expect(f"38;5;226;48;5;21m{character}")
        client.ok("LAYER bg=red alarm")
        terminal.expect(f"38;5;226;48;5;196m{character}")


def test_it_follows_drawing_a_restart_and_the_window(daemon, terminal):
    with running(daemon, "watch", env={"NO_COLOR": 1}, **terminal.streams) as child:
        terminal.expect("128x64")
        jlxctl(daemon, "blit", 0, 0, 3, "010203")
        terminal.expect("\033[1H▀▄█")
        daemon.stop()
        terminal.expect("WAITING")
        daemon.start()
        jlxctl(daemon, "blit", 0, 0, 3, "030201")
        terminal.expect("\033[1H█▄▀")
        termios.tcsetwinsize(terminal.device, (24, 80))
        child.send_signal(signal.SIGWINCH)
        terminal.expect("\033[1H⠓⠁")


@pytest.mark.parametrize("how", [b"q", signal.SIGINT, signal.SIGTERM, signal.SIGTSTP])
def test_the_terminal_is_given_back(daemon, terminal, how):
    with running(daemon, "watch", **terminal.streams) as child:
        terminal.expect("q quits")
        assert not terminal.echoes()
        os.write(terminal.keyboard, how) if how == b"q" else child.send_signal(how)
        terminal.expect("\033[?25h\033[?1049l")
        wait_until(terminal.echoes)
        if how == signal.SIGTSTP:
            os.waitpid(child.pid, os.WUNTRACED)
            child.send_signal(signal.SIGCONT)
            terminal.expect("q quits")
        else:
            assert child.wait(PATIENCE) == 0
