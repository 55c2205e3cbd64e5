"""Burn-in protection, the polarity of an OLED, and the greeting."""

import shutil
import socket
import subprocess

import pytest

from drawing import b64, blank, drawn, layer_names
from harness import wait_until

OLED = {"model": "ssd1306-128x64"}


def idle(client):
    return client.ok("INFO")["idle"]


def test_a_ticking_widget_or_the_same_picture_lets_the_panel_dim_and_go_blank(start):
    with start(panel={**OLED, "dim_s": 0.1, "blank_s": 0.4}).connect() as client:
        client.ok("MARQUEE speed=200 0 0 " + "moving " * 9, "CLOCK 2 0 %S")
        wait_until(lambda: client.ok("PRINT 6 0 the same", "INFO")["idle"] == "blank")
        assert client.glass() == blank() != client.snapshot()


@pytest.mark.parametrize("line", ["PIXEL 9 9", "KEY up", "DISPLAY on"])
def test_what_wakes_the_panel(start, line):
    with start(panel={**OLED, "dim_s": 0.3}).connect() as client:
        wait_until(lambda: idle(client) == "dim")
        client.send(line, "SNAPSHOT", "INFO")
        assert " idle=no" in [client.read() for _ in range(3)][-1]


def test_shifting_moves_the_glass_and_not_the_snapshot(start):
    with start(panel={**OLED, "shift_s": 0.05}).connect() as client:
        picture = drawn(client, "PRINT 2 40 你好")
        shifted = wait_until(lambda: (glass := client.glass()) != picture and glass)
        assert shifted.ink() == picture.ink() and client.snapshot() == picture


def test_on_an_oled_a_photograph_is_no_negative_and_bits_are_light(start):
    with start(panel=OLED).connect() as client:
        assert client.ok("INFO")["emissive"] == "yes"
        for line in (f"IMAGE 0 0 {b64(b'P2 2 1 255 255 0')}", f"IMAGE 0 0 {b64(b'P1 2 1 1 0')}", "BLIT 0 0 2 0100"):
            assert drawn(client, line).rows[0][:2] == [1, 0]


@pytest.mark.needs("QRENCODE")
def test_on_an_oled_a_qr_code_is_dark_on_light(start, folder):
    if not shutil.which("zbarimg"):
        pytest.skip("needs zbarimg")
    with start(panel=OLED).connect() as client:
        client.ok("QR 32 0 64 https://qr.alipay.com/bax01234")
        glass = client.glass()
    glass.rows = [[1 - lit for lit in row] for row in glass.rows]
    glass.save(folder / "glass.png")
    assert subprocess.check_output(["zbarimg", "-q", "--raw", folder / "glass.png"]) == b"https://qr.alipay.com/bax01234\n"


def test_the_greeting_shows_until_the_first_drawing(start, folder):
    daemon = start(panel={"splash": "greeting", "state_file": folder / "state"})
    with daemon.connect() as client:
        greeting = client.glass()
        client.ok("CONTRAST 9", "BEGIN", "PIXEL 0 0", "ABORT")
        assert client.glass() == greeting and layer_names(client) == ["main"]
    daemon.stop()
    with daemon.start().connect() as client:
        assert client.glass() == greeting
        client.ok("PIXEL 0 0")
        assert client.glass().ink() == 1
        host = socket.gethostname()
        font = "8x16" if len(host) <= 16 else "5x7"
        assert greeting == drawn(client, "PRINT align=center dy=10 0 0 你好 Hello", f"PRINT font={font} align=center wrap=yes dy=31 0 0 {host}")
    daemon.stop()
    with daemon.start().connect() as client:
        client.ok("CLEAR")
    daemon.stop()
    with daemon.start().connect() as client:
        assert client.glass() == blank()


def test_a_file_named_greeting_is_still_a_splash(start, folder):
    (folder / "greeting").write_text("PIXEL 0 0\n")
    with start(panel={"splash": folder / "greeting"}).connect() as client:
        assert client.glass().ink() == 1
