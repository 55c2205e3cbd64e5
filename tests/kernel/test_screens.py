"""The kernel's framebuffers, under the packaged unit: vfb's memory, and qemu's own screen dump."""

import fcntl
import random
import re
import struct
from pathlib import Path

import pytest
from PIL import Image

from board import framebuffer as fb
from board.framebuffer import Format, coloured, zoomed
from board.support import sleeps_through
from board.test_framebuffer import BLACK, RED, colours_of, draw_noise, wait_for_panel
from harness import wait_until
from kernel import test_packages
from kernel.test_packages import Service, shell, show

FBIOGET_VSCREENINFO, FBIOPUT_VSCREENINFO, FBIOGET_FSCREENINFO = 0x4600, 0x4601, 0x4602
CIRRUS, VFB = Path("/dev/fb0"), Path("/dev/fb1")
VFB_DRIVER = Path("/sys/bus/platform/drivers/vfb")
SHARED = Path("/jlx")

installed = test_packages.installed


@pytest.fixture(scope="module", autouse=True)
def devices():
    shell("modprobe cirrus && udevadm settle && modprobe vfb vfb_enable=1 && udevadm settle")
    assert Path("/proc/fb").read_text().split() == ["0", "cirrusdrmfb", "1", "Virtual", "FB"]


@pytest.fixture
def serve():
    clients = []

    def run(device, **panel):
        shell("systemctl stop jlxd && rm -rf /run/jlxd")
        service = Service()
        service.configure(panel={"model": "framebuffer", "bus": "fbdev", "device": device, **panel})
        shell("systemctl start jlxd")
        clients.append(service.connect())
        return clients[-1]

    yield run
    for client in clients:
        client.close()
    shell("systemctl stop jlxd")


def set_vfb(width, height, bits, alpha=0):
    """vfb chooses the colours' places, by whether an alpha channel is asked for."""
    mode = width, height, width, height, 0, 0, bits, *[0] * 11, alpha, 0
    with open(VFB, "rb") as device:
        request = struct.pack(fb.VARIABLE, *mode).ljust(fb.VARIABLE_SIZE, b"\0")
        fcntl.ioctl(device, FBIOPUT_VSCREENINFO, request)


def read_vfb():
    with open(VFB, "rb") as device:
        mode = fcntl.ioctl(device, FBIOGET_VSCREENINFO, bytes(fb.VARIABLE_SIZE))
        layout = fcntl.ioctl(device, FBIOGET_FSCREENINFO, bytes(struct.calcsize(fb.FIXED)))
        mode, layout = struct.unpack_from(fb.VARIABLE, mode), struct.unpack(fb.FIXED, layout)
        (width, height), visual, stride = mode[:2], layout[5], layout[9]
        places = tuple(mode[at : at + 2] for at in (8, 11, 14, 17) if mode[at + 1])
        format = Format(mode[6], places, visual)
        return format, format.decode(device.read(stride * height), width, height, stride)


def check_vfb(client):
    client.ok("SYNC")
    format, image = read_vfb()
    assert image == format.nearest(zoomed(coloured(client.ask("SNAPSHOT")), image.size))


@pytest.mark.parametrize("bits, alpha", [(1, 0), (16, 0), (16, 1), (24, 0), (32, 8)])
def test_vfb_in_each_format(serve, bits, alpha):
    set_vfb(75, 43, bits, alpha)
    client, dice = serve(VFB), random.Random(bits)
    assert client.ok("INFO")["width"] == "75"
    for _ in range(3):
        draw_noise(client, dice, 2)
        check_vfb(client)
    assert read_vfb()[0].bits == bits and len(colours_of(read_vfb()[1])) > 1


def test_a_palette_is_refused_by_name_and_another_mode_heals_it(serve):
    set_vfb(64, 32, 8)
    client = serve(VFB)
    client.ok("PRINT 0 0 hello")
    assert "PSEUDOCOLOR (a palette) at 8 bits" in client.ask("SYNC")
    set_vfb(64, 32, 16)
    wait_for_panel(client, "ok")
    assert client.snapshot().ink() > 40
    check_vfb(client)


def test_an_idle_daemon_sleeps_and_follows_a_device_that_goes_and_comes(serve):
    set_vfb(64, 32, 16)
    client = serve(VFB)
    client.ok("LAYER bg=red alarm 0 0 64 16", "PRINT 0 0 hello", "SYNC")
    service = Service()
    service.process = type("Process", (), {"pid": show("MainPID")})
    wait_until(lambda: sleeps_through(service, 1), "sleep")
    (VFB_DRIVER / "unbind").write_text("vfb.0")
    wait_for_panel(client, "down")
    (VFB_DRIVER / "bind").write_text("vfb.0")
    wait_until(VFB.exists, "the device")
    set_vfb(100, 40, 32, 8)
    # It is drawing that shows a change of mode, and only a client that knows no size may go on.
    with service.connect() as other:
        other.ok("PIXEL ink=xor 0 0")
    wait_until(lambda: client.ok("INFO")["width"] == "100", "the new size")
    wait_for_panel(client, "ok")
    check_vfb(client)
    assert RED in colours_of(read_vfb()[1])


def screen_dump():
    dump = SHARED / "screen.ppm"
    dump.unlink(missing_ok=True)
    (SHARED / "screen.wanted").touch()

    def whole():
        try:
            return Image.open(dump).convert("RGB")
        except (OSError, ValueError):
            return None

    return wait_until(whole, "qemu's screen dump")


def wait_for_card(client, *commands):
    """qemu widens each colour of 5 or 6 bits with zeros, and DRM draws a moment after SYNC."""
    client.ok(*commands, "SYNC")
    top_bits = [value & mask for mask in (0xF8, 0xFC, 0xF8) for value in range(256)]
    picture = zoomed(coloured(client.ask("SNAPSHOT")), (1024, 768))
    wanted = fb.RGB565.nearest(picture).point(top_bits).tobytes()
    wait_until(lambda: screen_dump().point(top_bits).tobytes() == wanted, "the picture on the card")


def test_the_probe_names_the_cure_for_the_console_and_then_the_card_shows_jlxd(serve):
    client = serve(CIRRUS)
    client.ok("SYNC")
    assert "the kernel's console draws on /dev/fb0" in Service().log
    report = shell("! jlxd --probe")
    assert re.search(r'/dev/fb0 +0660 root:video +1024x768, 16 bits, "cirrusdrmfb", with', report)
    assert re.search(r'/dev/fb1 .*"Virtual FB"\n', report), report
    shell(re.search(r"PROBLEM .*fbcon=map:9.* run (echo .*)", report)[1])
    assert "the screen is 341x256, at zoom 3" in shell("jlxd --probe")

    client = serve(CIRRUS, bg="102040")
    wait_for_card(client, "PRINT size=40 0 4 温度 23.5℃")
    wait_for_card(client, "LAYER bg=red alarm 0 60 341 120", "QR 200 0 120 https://pay.example/1")
    wait_for_card(client, "PIXEL layer=main 340 255", "PIXEL layer=main 340 200")
    screen_dump().save(SHARED / "cirrus.png")
    client.ok("DISPLAY sleep", "SYNC")
    wait_until(lambda: colours_of(screen_dump()) == {BLACK}, "a dark card")
    wait_for_card(client, "DISPLAY on")
