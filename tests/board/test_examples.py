"""The files in conf/, on a board that is wired as they say."""

import configparser
import re
import subprocess

import pytest

from board.support import noise_rom
from board.wirings import MODULES
from harness import BUILD, SOURCE

# Those for other boards than the Raspberry Pi, and for framebuffers, have tests of their own.
EXAMPLES = sorted(SOURCE.glob("conf/examples/*"))
EXAMPLES = [path for path in EXAMPLES if not path.name.startswith(("board-", "tft-"))]

# Of a Raspberry Pi: GPIO0 to GPIO27.
HEADER_PINS = (27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10)
HEADER_PINS += (36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13)
LABELS = {
    "rs": r"RS\b(?! \(CS)",
    "reset": "RES|RST",
    "cs": r"(?<!ROM.)CS1?\b",
    "cs2": "CS2",
    "sck": "SCK",
    "sda": "SDA",
    "rd": r"\bE\b",
}


def read(path):
    parser = configparser.ConfigParser()
    parser.read_string(path.read_text())
    return {name: dict(parser[name]) for name in parser.sections()}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_modules_example_works(rig, make_board, path):
    subprocess.run([BUILD / "jlxd", "--check", "-c", path], check=True)
    sections = read(path)
    r = rig(make_board(sections, noise_rom()))
    assert sections["panel"]["splash"] == "greeting" and r.glass().ink() > 0
    picture = r.draw_noise()
    if sections["panel"].get("rotate") == "180":
        picture.rows = [row[::-1] for row in reversed(picture.rows)]
    model, info = sections["panel"]["model"], r.client.ok("INFO")
    assert r.glass() == picture and info["model"] == model
    assert path.stem == model or path.stem not in MODULES
    if MODULES[model].chip.startswith(("ssd", "sh")):
        assert all(int(sections["panel"][key]) > 0 for key in ("dim_s", "blank_s", "shift_s"))
    r.wait_for_info("rom", "yes" if "rom" in sections else "no")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_pin_table_agrees_with_its_keys(path):
    rows = re.findall(r"(.*)pin (\d+), GPIO(\d+)", path.read_text())
    assert all(HEADER_PINS[int(line)] == int(pin) for _, pin, line in rows)
    labels = {line: label for label, _, line in rows}
    gpio = read(path).get("gpio", {})
    for key in gpio.keys() - {"chip", "data"}:
        assert re.search(LABELS[key], labels[gpio[key]]), key
    for bit, line in enumerate(re.findall(r"\d+", gpio.get("data", ""))):
        assert f"DB{bit}" in labels[line]


def test_the_default_is_the_simulator(start):
    with start(**read(SOURCE / "conf/jlxd.conf")).connect() as client:
        assert client.ok("INFO")["bus"] == "sim" and client.glass().ink() > 0
    subprocess.run([BUILD / "jlxd", "--check", "-c", SOURCE / "conf/jlxd.conf"], check=True)


@pytest.mark.unsanitized
def test_installing_keeps_an_edited_configuration(folder):
    def make(target):
        command = ["make", "-C", BUILD, target, f"DESTDIR={folder}", "sysconfdir=/etc"]
        subprocess.run(command, check=True, capture_output=True)

    installed = folder / "etc/jlxd/jlxd.conf"
    make("install-conf")
    assert installed.read_text() == (SOURCE / "conf/jlxd.conf").read_text()
    make("uninstall-conf")
    assert not installed.exists()
    installed.write_text("mine")
    make("install-conf")
    make("uninstall-conf")
    assert installed.read_text() == "mine"
