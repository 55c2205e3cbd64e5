"""The screen outlives the process, and never goes back."""

import resource
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from drawing import blank, drawn, layer_names
from harness import PATIENCE, built_with, wait_until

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


def test_the_state_is_written_on_change_alone_and_not_for_each(start, folder):
    state = folder / "state"
    with start(panel={"state_file": state}).connect() as client:
        began, versions = time.monotonic(), set()
        while time.monotonic() < began + 1.5:
            client.ok(f"PIXEL ink=xor {len(versions)} 0", "SCROLL -1")
            if state.exists():
                versions.add(state.stat().st_mtime_ns)
        assert len(versions) <= time.monotonic() - began + 1
        client.ok("LAYER last")
        wait_until(lambda: state.exists() and b"last" in state.read_bytes())
        written = state.stat().st_mtime_ns
        client.ok("CLEAR", "LAYER owned=yes passing", "PIXEL 0 0")
        time.sleep(1.2)
        assert state.stat().st_mtime_ns == written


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


@pytest.fixture
def tmpfs():
    kind = subprocess.run(["stat", "-fc", "%T", "/dev/shm"], capture_output=True).stdout
    if kind != b"tmpfs\n":
        pytest.skip("needs a tmpfs at /dev/shm")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as path:
        yield Path(path)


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


def test_on_a_full_tmpfs_the_older_screen_is_given_up(start, tmpfs):
    daemon = start(panel={"state_file": tmpfs / "state"})
    with daemon.connect() as client:
        client.ok("PRINT 0 0 the order before", "SYNC")
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (900, 900))
        assert client.ok("PRINT 0 0 the order after", "SYNC", "INFO")["state"] == "failing"
        daemon.stop(signal.SIGKILL)
    with daemon.start().connect() as client:
        assert client.glass() == blank()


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
