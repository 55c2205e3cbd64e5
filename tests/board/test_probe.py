"""jlxd --probe."""

import errno
import os
import subprocess

import pytest

from board.events import InputDevice
from board.support import LETTER_A, noise_rom
from board.wirings import Wiring
from harness import BUILD, PATIENCE, Daemon

ROM_WIRINGS = [
    Wiring("hj12864-cog-7", "spi", rom="spi", plus="cs"),
    Wiring("hj12864-cog-7", "spi", rom="gpio-spi"),
    Wiring("jlx12864g-300", "gpio-spi", rom="shared"),
]
I2C = Wiring("jlx19296g-780", "i2c")


@pytest.fixture
def probe(folder):
    """Returns the output and its problems, having checked that the exit status agrees."""

    def run(board, **sections):
        (folder / "probe").mkdir(exist_ok=True)
        daemon = Daemon(folder / "probe", **board.settings(**sections))
        command = [BUILD / "jlxd", "--probe", "-c", daemon.config]
        result = subprocess.run(
            command, env=os.environ | daemon.env, capture_output=True, text=True, timeout=PATIENCE
        )
        problems = [line for line in result.stdout.splitlines() if "PROBLEM" in line]
        assert result.returncode == bool(problems or result.stderr), result.stderr
        return result.stdout + result.stderr, problems

    return run


def test_it_lists_the_devices_and_lines(probe, make_board):
    board = make_board()
    board.move_line(4, 1, 7)
    output, problems = probe(board, keys={"enter": "GPIO4"})
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert problems == [] and board.meters().bytes == 0
    assert "/dev/spidev1.0 0666 root:root" in lines and "/dev/i2c-1 0666 root:root" in lines
    assert any(line.startswith("/dev/gpiochip1") and "expander" in line for line in lines)
    assert "ok [gpio] rs = 24: line 24 of /dev/gpiochip0 is free" in lines
    assert "ok [keys] enter = GPIO4: line 7 of /dev/gpiochip1 is free" in lines


def test_it_lists_the_devices_even_if_the_configuration_is_wrong(probe, make_board):
    output, _ = probe(make_board(), panel={"model": None})
    assert "/dev/spidev0.0" in output and "[panel] model" in output


def test_it_makes_no_call_on_a_bus_that_is_not_configured(probe, make_board):
    board = make_board()
    board.fail("spidev0.1", "spidev1.0", "i2c-1")
    assert probe(board)[1] == [] and board.meters().failed_calls == 0


@pytest.mark.parametrize("wiring", ROM_WIRINGS, ids=str)
def test_it_reads_the_check_value_and_sends_the_panel_nothing(probe, make_board, wiring):
    board = make_board(wiring, noise_rom())
    output, problems = probe(board)
    assert "is right: 00 E0 9C 82 9C E0 00 00 0F 00 00 00 00 00 0F 00" in output
    assert problems == [] and board.meters().bytes == 0


def test_a_missing_rom_is_a_problem_and_another_revision_is_not(probe, make_board):
    [problem] = probe(make_board(ROM_WIRINGS[0]))[1]
    assert "FF FF FF" in problem and "check its wires" in problem
    image = bytearray(noise_rom())
    image[LETTER_A] = 0x55
    output, problems = probe(make_board(ROM_WIRINGS[0], bytes(image)))
    assert "not the known one: 55 E0" in output and problems == []


def test_it_leaves_a_running_daemon_alone(probe, rig, make_board):
    r = rig(make_board(ROM_WIRINGS[0], noise_rom()))
    r.wait_for_info("rom", "yes")
    picture, reads = r.draw_noise(), r.board.meters().rom_reads
    output, problems = probe(r.board)
    assert "held by jlxd" in output and "as jlxd is running" in output and problems == []
    assert r.glass() == picture and r.board.meters().rom_reads == reads


def test_it_names_every_problem_with_its_cure(probe, make_board, folder):
    board = make_board(ROM_WIRINGS[0], noise_rom())
    board.unplug("spidev0.0")
    board.take_line(25, "fan-control")
    sections = {"keys": {"ok": 99, "back": "GPIO24"}, "backlight": {"sysfs": folder / "none"}}
    cures = ["enable SPI", "held by fan-control; stop", "no line 99", "already used", "exported"]
    problems = probe(board, **sections)[1]
    assert len(problems) == len(cures) and all(map(str.__contains__, problems, cures))
    assert board.meters().rom_reads == 0


def test_a_closed_chip_is_one_problem(probe, make_board):
    board = make_board()
    board.unplug("gpiochip0", error=errno.EACCES)
    problem, other = probe(board, keys={"ok": "expander:9", "back": 4})[1]
    assert "/dev/gpiochip0" in problem and "to the group" in problem and "[keys] ok" in other


def test_it_asks_the_i2c_address_and_sends_no_byte(probe, make_board):
    board = make_board(I2C)
    assert "answers at 0x3C" in probe(board)[0] and board.meters().bytes == 1  # the address
    [problem] = probe(board, panel={"i2c_address": "0x3F"})[1]
    assert "[panel] i2c_address" in problem


def test_it_leaves_the_backlight_as_it_is(probe, make_board, folder):
    files = {"max_brightness": "9\n", "brightness": "3\n", "bl_power": "4\n"}
    for name, text in files.items():
        (folder / name).write_text(text)
    output, _ = probe(make_board(), backlight={"sysfs": folder})
    assert "brightness can be written" in output and "bl_power can be written" in output
    assert {name: (folder / name).read_text() for name in files} == files


@pytest.mark.needs("EVDEV")
def test_it_names_input_devices_and_grabs_none(probe, make_board):
    board = make_board()
    InputDevice(board, name="USB \x1b[2Jkeypad")
    output, [problem] = probe(board, input={"device": "/dev/input/event0, /dev/input/event7"})
    assert output.count("[2Jkeypad") == 2 and "\x1b" not in output
    assert "event7" in problem and "plug it in" in problem and board.meters().grabs == 0
