"""The screen outlives the process, and never goes back."""

import contextlib
import errno
import resource
import shutil
import signal
import socket
import time
from pathlib import Path

import pytest

from drawing import blank, drawn, layer_names
from gateway_support import drawn_by, layers_of, picture_of
from harness import PATIENCE, built_with, wait_until

pytest_plugins = ["machine"]

SAMPLES = Path(__file__).parent.parent / "samples"

SCENE = (
    "GLYPH U+E000 2 FF0F0FFF",
    "RECT 0 0 128 64",
    "LAYER z=3 status 8 8 100 16",
    "CLOCK 0 0 \ue000\ue000",
    "LAYER ttl=3600 stale=mark news 8 32 100 16",
    "PRINT 0 0 \ue000",
)


@pytest.mark.threads
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_the_screen_outlives_the_process(start, folder, how):
    state = folder / "state"
    (folder / "splash").write_text("PIXEL 5 5\n")
    daemon = start(panel={"state_file": state, "splash": folder / "splash", "on_exit": "clear"})
    with daemon.connect() as client:
        client.ok("CLEAR", *SCENE)
        picture = client.snapshot()
        client.ok("LAYER owned=yes mine", "LAYER ttl=0.01 brief")
        client.ok("BEGIN", "LAYER ticker 0 63 1 1", "MARQUEE speed=1000 0 0 \ue000", "COMMIT")
        if how == signal.SIGKILL:
            wait_until(lambda: state.exists() and b"ticker" in state.read_bytes())
        daemon.stop(how)
    time.sleep(0.02)
    with daemon.start().connect() as client:
        assert layer_names(client) == ["main", "news", "ticker", "status"]
        assert client.ok("STATS")["restored"] == "1"
        first = client.snapshot()
        wait_until(lambda: client.snapshot() != first)
        client.ok("DROP ticker")
        assert client.glass() == picture


def test_a_state_file_of_version_1_still_opens(start, folder):
    shutil.copy(SAMPLES / "state-1", folder / "state")
    with start(panel={"state_file": folder / "state"}).connect() as old, start().connect() as new:
        new.ok(*SCENE[:4])
        assert old.glass() == new.snapshot()


WIDGETS = (
    "LAYER z=4 focus=yes menu 0 24 64 40", "MENU \ue000", "ITEM a \ue000", "ITEM value=\ue000 b \ue000\ue000", "KEY down",
    "LAYER z=5 entry 64 24 64 20", "ENTRY min=0.5 max=99 value=7", "LAYER z=5 left 64 44 64 20", "COUNTDOWN dx=2 0 0 0",
    "LAYER gone", "DROP gone",
)


def test_a_state_file_of_version_2_still_opens(start, folder):
    shutil.copy(SAMPLES / "state-2", folder / "state")
    with start(panel={"state_file": folder / "state"}).connect() as old, start().connect() as new:
        new.ok(*SCENE[:4], *WIDGETS)
        assert old.glass() == new.snapshot() and old.ask("LAYERS") == new.ask("LAYERS")
        assert old.ok("SAVE gone")["revision"] != "0"


def test_a_saved_form_of_version_2_still_restores(start, client):
    client.ok(*SCENE[:1], *WIDGETS[:5])
    with start().connect() as old:
        old.ok(*(SAMPLES / "forms-2").read_text().splitlines())
        assert old.glass() == client.snapshot() and old.ok("CONTRAST")["contrast"] == "9"


COLOUR = {"model": "framebuffer", "size": "192x128"}
VERSION_3 = (
    "GLYPH U+E000 2 FF0F0FFF", "INVERT on", "LAYER fg=yellow bg=003366 main", "RECT 0 0 192 128",
    "MARQUEE pause=600 width=4 transparent=yes 1 8 \ue000\ue000\ue000", "CLOCK ink=xor 1 40 \ue000",
    "LAYER z=2 fg=red room 96 0 96 64", "TEMPLATE", "ROW weight=2", "CELL like=88.8 above=30 {t:.1f}",
    "ROW optional=yes", "CELL kind=graph {t}", "CELL kind=bar {load}", "CELL {note}",
    "SET t 20", "SET t 31.25", "SET load 40",
    "LAYER z=3 focus=yes modal=yes menu 0 32 96 96", "MENU fit=yes Set", "ITEM kind=toggle value=on a A",
    "ITEM kind=choice choices=x,y value=y b B", "ITEM kind=number min=0 max=9 step=0.5 unit=V value=2.5 c C",
    "KEY down", "LAYER z=4 price 96 64 96 64", "ENTRY kind=amount step=0.25 min_length=2 value=1.50",
    "LAYER gone", "DROP gone",
)


@pytest.mark.parametrize("sample", ["state-3", "forms-3"])
def test_version_3_still_opens(start, folder, sample):
    if sample == "state-3":
        shutil.copy(SAMPLES / sample, folder / "state")
    with start(panel={**COLOUR, "state_file": folder / "state"}).connect() as old, start(panel=COLOUR).connect() as new:
        if sample == "forms-3":
            assert old.ok(*(SAMPLES / sample).read_text().splitlines(), "INFO")["invert"] == "on"
        new.ok(*VERSION_3)
        for question in ("SNAPSHOT", "LAYERS", "GET layer=room t"):
            assert old.ok(question) == new.ok(question)
        assert old.ok("SAVE gone")["revision"] != "0"


def identity(path):
    """Differs for each writing of the file. None if it is not there."""
    with contextlib.suppress(FileNotFoundError):
        return (status := path.stat()).st_ino, status.st_mtime_ns


def test_flash_is_written_at_most_once_a_second(flash, start):
    with start(panel={"state_file": flash}).connect() as client:
        began = time.monotonic()
        for name in ("first", "second"):
            client.ok(f"LAYER {name}", "SYNC")
            wait_until(lambda: flash.exists() and name.encode() in flash.read_bytes())
        assert time.monotonic() - began >= 0.99


def test_flash_is_not_written_for_the_same_picture(flash, start):
    """SYNC waits until the file has been replaced or removed, if it needs to be."""
    with start(panel={"state_file": flash}).connect() as client:
        client.ok("LAYER last", "SYNC")
        written = wait_until(lambda: identity(flash))
        client.ok("CLEAR", "LAYER owned=yes passing", "PIXEL 0 0", "SYNC")
        assert identity(flash) == written
        client.ok("PIXEL layer=last 0 0", "SYNC")
        assert identity(flash) != written


@pytest.mark.parametrize("cut", [0, 20, 500])
def test_a_damaged_state_file_is_set_aside(start, folder, cut):
    damaged = (SAMPLES / "state-1").read_bytes()[:cut]
    (folder / "state").write_bytes(damaged)
    daemon = start(panel={"state_file": folder / "state"})
    with daemon.connect() as client:
        assert client.glass() == blank()
    assert "set aside" in daemon.log and (folder / "state.damaged").read_bytes() == damaged


def test_a_state_file_that_cannot_be_written_is_one_warning(start, folder):
    daemon = start(panel={"state_file": folder / "later" / "state"})
    with daemon.connect() as client:
        client.ok("PIXEL 0 0")
        wait_until(lambda: "cannot write the state file" in daemon.log)
        client.ok("PIXEL 1 0", "SYNC")
    (folder / "later").mkdir()
    assert daemon.stop() == 0 and daemon.log.count("cannot write") == 1
    with daemon.start().connect() as client:
        assert client.snapshot().ink() == 2


@pytest.mark.threads
def test_on_tmpfs_nothing_older_than_the_last_sync_comes_back(start, tmpfs):
    daemon = start(panel={"state_file": tmpfs / "state"})
    for order in range(3):
        with daemon.connect() as client:
            client.ok("PRINT 0 0 the order before", "SYNC")
            confirmed = drawn(client, f"PRINT 0 0 order {order}")
            client.ok("SYNC")
            daemon.stop(signal.SIGKILL)
        with daemon.start().connect() as client:
            assert client.glass() == confirmed


@pytest.mark.threads
def test_on_flash_nothing_older_than_the_last_sync_comes_back(flash, start):
    daemon = start(panel={"state_file": flash})
    with daemon.connect() as client:
        client.ok("PRINT 0 0 the order before", "SYNC")
        confirmed = drawn(client, "PRINT 0 0 the order after")
        client.ok("SYNC")
        daemon.stop(signal.SIGKILL)
    with daemon.start().connect() as client:
        assert client.glass() in (confirmed, blank())


@pytest.mark.parametrize("place", ["memory", "disk"])
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_with_no_room_the_older_screen_is_given_up(machine, start, place, how):
    daemon = start(panel={"state_file": getattr(machine, place) / "state"})
    with daemon.connect() as client:
        client.ok("PRINT 0 0 the order before", "SYNC")
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (900, 900))
        client.ok("PRINT 0 0 the order after", "SYNC")
        if place == "memory":
            assert client.ok("INFO")["state"] == "failing"
        daemon.stop(how)
    with daemon.start().connect() as client:
        assert client.glass() == blank()


@pytest.mark.parametrize("meanwhile", ["nothing", "reboot", "remount"])
def test_a_read_only_disk_does_not_bring_back_the_older_screen(machine, flash, start, meanwhile):
    daemon = start(panel={"state_file": flash}, env=machine.env)
    drawn_by(daemon, "PRINT 0 0 the order before", "SYNC")
    machine.turn(disk_error=errno.EROFS)
    drawn_by(daemon, "PRINT 0 0 the order after", "SYNC")
    daemon.stop(signal.SIGKILL)
    assert flash.stat().st_size > 1000
    if meanwhile == "reboot":
        machine.reboot()
    elif meanwhile == "remount":
        machine.turn(disk_error=0)
    assert picture_of(daemon.start()) == blank() and "may be an old one" in daemon.log
    machine.turn(disk_error=0)
    picture = drawn_by(daemon, "PRINT 0 0 a new order")
    daemon.stop()
    assert picture_of(daemon.start()) == picture


def test_a_write_counts_only_once_its_folder_is_synced(machine, flash, start):
    machine.turn(folder_sync_error=errno.EIO)
    with start(panel={"state_file": flash}, env=machine.env).connect() as client:
        assert client.ok("PIXEL 0 0", "SYNC", "INFO")["state"] == "failing" and not flash.exists()


def test_the_order_of_equal_layers_outlasts_reboots(machine, flash, start):
    daemon = start(panel={"state_file": flash}, env=machine.env)
    for name, uptime in zip("abcde", (9, 900, 5, 50, 7)):
        drawn_by(daemon, f"LAYER {name}")
        daemon.stop()
        machine.reboot(uptime)
        machine.step_clock(-86400)
        daemon.start()
    assert layers_of(daemon) == ["main", *"abcde"]


def test_a_failing_state_file_shows_in_info_and_in_the_status(start, folder, client):
    assert client.ok("INFO")["state"] == "none"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(folder / "notify"))
        systemd.settimeout(PATIENCE)
        env = {"NOTIFY_SOCKET": str(folder / "notify")}
        with start(panel={"state_file": folder / "later/state"}, env=env).connect() as failing:
            assert failing.ok("INFO")["state"] == "failing"
        if built_with("SYSTEMD"):
            assert systemd.recv(999).startswith(b"STATUS=cannot write the state file")
    with start(panel={"state_file": folder / "state"}).connect() as sound:
        assert sound.ok("INFO")["state"] == "ok"


@pytest.mark.parametrize("change", [{"rotate": 90}, {"model": "jlx19296g-780"}, {"model": "ssd1306-128x64"}])
def test_the_screen_of_another_panel_is_kept_and_said(start, folder, change):
    state = folder / "state"
    (folder / "splash").write_text("PIXEL 0 0\n")
    daemon = start(panel={"state_file": state, "splash": folder / "splash"})
    with daemon.connect() as client:
        picture = drawn(client, "PRINT align=right 0 0 100")
    daemon.stop()
    stored = state.read_bytes()
    other = start(panel={"state_file": state, "splash": folder / "splash", **change})
    with other.connect() as client:
        assert client.glass().ink() == 1
    assert other.stop() == 0 and f"is kept as {state}.128x64" in other.log
    assert (folder / "state.128x64").read_bytes() == stored
    with daemon.start().connect() as client:
        assert client.glass() == picture
