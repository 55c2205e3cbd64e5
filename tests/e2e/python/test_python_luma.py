"""jlx.luma.device, under the real luma.core."""

import re
import time

import pytest

from drawing import layer_names
from harness import PATIENCE, SOURCE, wait_until
from python_support import jlx, refusal, restart

pytestmark = pytest.mark.unsanitized
render = pytest.importorskip("luma.core.render")
dummy = pytest.importorskip("luma.core.device").dummy
virtual = pytest.importorskip("luma.core.virtual")


@pytest.fixture
def make_device():
    made = []

    def make(daemon, **arguments):
        made.append(jlx.luma.device(daemon.path, timeout=PATIENCE, **arguments))
        return made[-1]

    yield make
    for device in made:
        device.cleanup()


def paint(device):
    with render.canvas(device) as draw:
        draw.rectangle(device.bounding_box, outline="white")
        draw.text((3, 2), "luma", fill="white")


def type_lines(device):
    terminal = virtual.terminal(device, animate=False)
    terminal.println("one\ntwo")
    terminal.flush()


@pytest.mark.parametrize("program, rotate", [(paint, 0), (paint, 1), (type_lines, 2)])
def test_a_program_shows_what_it_would_on_lumas_own_device(
    daemon, client, make_device, program, rotate
):
    reference = dummy(mode="1", rotate=rotate)
    program(reference), program(make_device(daemon, rotate=rotate))
    lit = [int(level > 0) for level in reference.image.getdata()]
    assert any(lit) and sum(client.glass().rows, []) == lit


def test_greys(start, make_device):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    with render.canvas(make_device(daemon, mode="RGB", width=5)) as draw:
        for x, colour in enumerate(["#555", "#aaa", "white", "black", "white"]):
            draw.point((x, 1), fill=colour)
    with daemon.connect() as client:
        assert client.snapshot().crop(0, 0, 6, 2).rows == [[0] * 6, [1, 2, 3, 0, 3, 0]]


def test_a_frame_waits_for_the_glass_and_for_its_turn(daemon, make_device, monkeypatch):
    device, synced = make_device(daemon, width=8, height=8), []
    sync = device._display.sync
    monkeypatch.setattr(device._display, "sync", lambda: synced.append(sync()))
    started = time.monotonic()
    for _ in range(11):
        device.clear()
    assert time.monotonic() - started >= 0.1 and len(synced) == 11


@pytest.mark.parametrize(
    "model, levels",
    [
        ("gfx-hat", {57: 57, 255: 63}),
        ("st7567s-128x64", {57: 57}),
        ("jlx12864g-086", {0xB0: 44, 57: 14}),
        ("pcd8544-84x48", {0xB0: 42, 0x30: 42, 0xFF: 63, 0: 0}),
        ("ssd1306-128x64", {57: 14, 255: 63}),
    ],
)
def test_contrast_means_what_it_does_to_lumas_driver(start, make_device, model, levels):
    daemon = start(panel={"model": model})
    device = make_device(daemon)
    with daemon.connect() as client:
        for level, contrast in levels.items():
            device.contrast(level)
            assert client.ok("CONTRAST") == {"contrast": str(contrast)}


def test_the_uc1701_models_are_those_of_the_table():
    table = (SOURCE / "daemon/controller/modules.def").read_text()
    assert tuple(re.findall(r'MODULE\("(\S+)", uc1701,', table)) == jlx.luma.UC1701_MODELS


def test_it_shares_the_screen(daemon, client, make_device):
    client.ok("RECT fill=yes 0 0 128 64")
    alone = client.glass()
    device = make_device(daemon, layer="corner", x=91, y=40)
    paint(device)
    shared = client.glass()
    assert device.size == (37, 24) and shared.crop(0, 0, 91, 64) == alone.crop(0, 0, 91, 64)
    device.hide(), paint(device)
    assert client.glass() == alone
    device.show(), device.contrast(128), device.backlight(False)
    assert client.glass() == shared != alone
    assert (client.ok("CONTRAST")["contrast"], client.ok("BACKLIGHT")["backlight"]) == ("32", "0")
    assert refusal(device.command, 0xAE).code == "unsupported"
    device.cleanup()
    assert client.glass() == alone


def test_the_picture_outlasts_a_restart_and_can_outlast_the_program(daemon, make_device):
    device = make_device(daemon, layer="kept")
    paint(device)
    restart(daemon)
    with daemon.connect() as client:
        wait_until(lambda: client.snapshot().ink() > 300)
        device.persist = True
        device.cleanup()
        wait_until(lambda: client.ok("STATS")["clients"] == "1")
        assert layer_names(client) == ["main", "kept"]
