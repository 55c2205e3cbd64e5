"""The .debs, installed as docs/install.md says, with their own units and udev rules."""

import contextlib
import fcntl
import os
import pwd
import re
import shutil
import signal
import socket
import struct
import subprocess
from pathlib import Path

import pytest

import harness
import test_status
from board.support import Rig
from board.test_rom import HANZI, ROM, check_screenful
from board.wirings import Wiring
from harness import Client, Daemon, wait_until
from kernel import uinput
from kernel.real import parameter
from kernel.test_buses import check_pictures
from kernel.test_keys import expect, press_and_release

CONFIG = Path("/etc/jlxd/jlxd.conf")
EXAMPLES = Path("/usr/share/doc/jlxd/examples")
OLED = Wiring("ssd1306-128x64", "i2c", minus="reset")
PWM = Path("/sys/class/pwm/pwmchip0")
GPIO_GET_LINEHANDLE_IOCTL = 0xC16CB403

shows = test_status.shows


def shell(command):
    result = subprocess.run(
        command, shell=True, cwd="/", capture_output=True, text=True, timeout=4 * harness.PATIENCE
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout.strip()


def show(name, unit="jlxd"):
    return shell(f"systemctl show --value --property={name} {unit}")


class Service(Daemon):
    """jlxd.service, with whatever is in its configuration file."""

    def __init__(self):
        self.path, self.port = "/run/jlxd/jlxd.sock", 12864
        self.config, self.sections = CONFIG, {}

    @property
    def log(self):
        return shell(f"journalctl -o cat _SYSTEMD_INVOCATION_ID={show('InvocationID')}")


@pytest.fixture(scope="module", autouse=True)
def installed():
    if not CONFIG.exists():
        shell("dpkg --force-unsafe-io --install $(ls /jlx/*.deb | grep -v dbgsym)")
        shell("udevadm trigger --settle")


@pytest.fixture
def serve(make_board):
    """Starts the service on a board, from an example's name or else from keyword sections."""
    clients = []

    def run(board, example=None, **sections):
        shell("systemctl stop jlxd && rm -rf /run/jlxd")
        service = Service()
        if example:
            shutil.copy(EXAMPLES / f"{example}.conf", CONFIG)
        else:
            settings = board.settings(**sections)
            del settings["env"]
            service.configure(**settings)
        shell("systemctl start jlxd")
        clients.append(service.connect())
        return Rig(board, service, clients[-1])

    yield run
    for client in clients:
        client.close()
    shell("systemctl stop jlxd")


def test_only_the_daemon_starts_by_itself():
    units = shell("systemctl list-units --plain --no-legend 'jlx*.service' 'jlx*.socket'")
    assert [line.split()[:3] for line in units.splitlines()] == [
        ["jlxd.service", "loaded", "active"]
    ]


def test_the_main_job_with_a_shipped_example(serve, make_board, client):
    r = serve(make_board(Wiring("jlx12864g-906", "spi")), "jlx12864g-906")
    assert r.glass().ink(), "the greeting"
    assert shell("echo 'TEXT 0 0 C4E3BAC3' | nc -N localhost 12864") == "OK"
    shell("jlxctl sync")
    client.ok("PRINT 0 0 你好")
    assert r.board.glass() == client.snapshot()
    assert r.board.glass().crop(0, 0, 16, 16) != r.board.glass().crop(16, 0, 16, 16)

    status = Path(f"/proc/{show('MainPID')}/status").read_text()
    status = {line.split(":")[0]: line.split()[1:] for line in status.splitlines()}
    assert status["Uid"] == [str(pwd.getpwnam("jlxd").pw_uid)] * 4
    assert int(status["CapBnd"][0], 16) == 0 and status["Seccomp"] == ["2"]


def test_a_four_pin_oled_with_its_shipped_example(serve, make_board):
    check_pictures(serve(make_board(OLED), "ssd1306-128x64"))


def test_an_oled_hat_and_its_joystick_with_the_shipped_example(serve, make_board):
    r = serve(make_board(Wiring("sh1106-128x64", "spi")), "waveshare-oled-hat")
    rows = r.draw_noise().rows
    assert r.glass().rows == [row[::-1] for row in rows[::-1]]
    r.client.ok("SUBSCRIBE keys")
    press_and_release(r, "enter", 13)


def test_the_sandbox_reaches_the_rom_the_keys_and_a_backlight(serve, make_board):
    board = make_board(Wiring("hj12864-cog-7", "spi", rom="spi"), ROM)
    with uinput.Device(uinput.EV_KEY, uinput.KEY_UP) as keypad:
        r = serve(
            board,
            keys={"ok": 4},
            input={"device": keypad.path},
            backlight={"sysfs": "/sys/class/backlight/jlx"},
        )
        r.client.ok("CLEAR")
        check_screenful(r, HANZI[:2])
        r.client.ok("BACKLIGHT 30", "SYNC", "SUBSCRIBE keys")
        assert parameter("backlight_shines") == 30
        press_and_release(r, "ok", 4)
        keypad.send(uinput.KEY_UP, 1)
        expect(r.client, "down", "up")


def test_the_sandbox_reaches_i2c_and_an_led(serve, make_board):
    board = make_board(Wiring("jlx19296g-780", "i2c"))
    r = serve(board, backlight={"sysfs": "/sys/class/leds/lcd-backlight"})
    check_pictures(r)
    r.client.ok("BACKLIGHT 30", "SYNC")
    assert parameter("led_shines") == 30


def test_the_sandbox_reaches_a_pwm_channel_that_is_inversed(serve, make_board):
    shell(f"echo 0 >{PWM}/export && udevadm settle")
    r = serve(make_board(), backlight={"sysfs": PWM / "pwm0"})
    for percent in 30, 0, 100:
        r.client.ok(f"BACKLIGHT {percent}", "SYNC")
        assert parameter("pwm_shines") == percent


def test_the_probe_finds_the_devices_the_rom_and_a_busy_line(serve, make_board):
    r = serve(make_board(Wiring("hj12864-cog-7", "spi", rom="spi"), ROM), keys={"enter": "EXP4"})
    r.client.ok("SYNC")
    shell("systemctl stop jlxd")
    report = shell("jlxd --probe")
    for line in (
        r"/dev/spidev0.0 +0660 root:spi",
        r"/dev/i2c-1 +0660 root:i2c",
        r"/dev/gpiochip1 +0660 root:gpio .*jlx-expander.*, 20 lines",
        r"ok .*\[rom\]",
    ):
        assert re.search(line, report), report
    with open("/dev/gpiochip0", "rb") as chip:
        request = bytearray(struct.pack("64II64x32sIi", 24, *[0] * 63, 1, b"doorbell", 1, 0))
        fcntl.ioctl(chip, GPIO_GET_LINEHANDLE_IOCTL, request)
    try:
        assert re.search(r"PROBLEM .*\[gpio\] rs.*doorbell", shell("! jlxd --probe"))
    finally:
        os.close(struct.unpack("i", request[-4:])[0])


def test_python_and_c_programs_draw_with_what_is_installed(serve, make_board, client, folder):
    r = serve(make_board())
    client.ok("PRINT 0 0 你好")
    shell("""python3 -Ic 'import jlx; d = jlx.Display(); d.print(0, 0, "你好"); d.sync()'""")
    assert r.board.glass() == client.snapshot()
    example = "/usr/share/doc/libjlx-dev/examples/example.c"
    shell(f"cc -o {folder}/example {example} $(pkg-config --cflags --libs jlx)")
    shell(f"{folder}/example")
    client.ok("CLEAR", "PRINT align=center 1 0 温度 23.5℃", "BAR 14 40 100 10 47")
    assert r.board.glass() == client.snapshot()


@contextlib.contextmanager
def running(*units):
    shell(f"systemctl start {' '.join(units)}")
    try:
        yield
        assert [show("NRestarts", unit) for unit in units] == ["0"] * len(units)
    finally:
        print(shell("journalctl --lines=30 --unit='jlx*'"))
        shell(f"systemctl stop {' '.join(units)}")


def connect_when_up(port):
    def attempt():
        with contextlib.suppress(ConnectionRefusedError):
            return Client(socket.create_connection(("127.0.0.1", port)))

    return wait_until(attempt, f"port {port}")


def test_a_gateway_of_a_second_panel_draws_on_that_one(serve, make_board):
    first = serve(make_board())
    Path("/etc/jlxd/back.conf").write_text(
        "[panel]\nmodel = jlx12864g-906\nbus = sim\n"
        "[listen]\nunix = /run/jlxd/back/jlxd.sock\ntcp = 127.0.0.1:12874\n"
    )
    with running("jlxd@back", "jlx-lcdproc@back"):
        with connect_when_up(12874) as second, connect_when_up(13666) as lcdproc:
            assert lcdproc.ask("hello").startswith("connect")
            for line in "screen_add s", "widget_add s w string", "widget_set s w 1 1 hello":
                lcdproc.send(line)
            wait_until(lambda: second.glass().ink(), "the screen of the LCDproc client")
            assert first.glass().ink() == 0


def test_the_status_pages_see_the_machine_from_their_sandbox(serve, make_board, shows):
    r = serve(make_board(OLED), "ssd1306-128x64")
    shell("ip link add lan type dummy && ip address add 192.0.2.7/24 dev lan && ip link set lan up")
    shell("systemctl start dbus")  # the guest stops short of a whole boot
    shell("! systemd-run --wait --unit=till false")
    for page, text in ("network", "192.0.2.7"), ("units", "till"):
        Path("/etc/default/jlx-status").write_text(f"OPTIONS=--pages {page}\n")
        with running("jlx-status"):
            wait_until(lambda: shows(r.client, text), f"{text} on the page {page}")
            wait_until(lambda: r.glass() == r.client.snapshot(), "that page on the glass")


def wait_for_restart(r, first):
    wait_until(lambda: not Path(f"/proc/{first}").exists(), "the watchdog")
    wait_until(lambda: show("SubState") == "running" and show("NRestarts") == "1", "the restart")
    assert "Watchdog timeout" in shell("journalctl -o cat --unit=jlxd --lines=20")
    return r.daemon.connect()


def test_the_watchdog_restarts_a_frozen_daemon_and_the_picture_comes_back(serve, make_board):
    r = serve(make_board(), panel={"refresh_s": 0})
    picture = r.draw_noise()
    assert r.glass() == picture
    wait_until(lambda: list(Path("/run/jlxd").glob("*state*")), "the state file")
    first = int(show("MainPID"))
    os.kill(first, signal.SIGSTOP)
    r.board.shock()
    assert r.board.glass() != picture
    with wait_for_restart(r, first) as again:
        again.ok("SYNC")
    assert r.board.glass() == picture


def test_the_watchdog_restarts_a_daemon_whose_bus_hangs(serve, make_board):
    r = serve(make_board())
    r.client.ok("SYNC")
    first = int(show("MainPID"))
    with r.board.stalled():
        r.draw_noise()
        wait_until(lambda: show("Result") == "watchdog", "the watchdog")
    with wait_for_restart(r, first) as again:
        check_pictures(Rig(r.board, r.daemon, again))
