"""A machine with a disk that can fail, clocks that can be set, and reboots. See machine.c."""

import os
import shutil
import struct
import subprocess
import tempfile
import time
import uuid
from pathlib import Path

import pytest

from harness import BUILD


def is_tmpfs(path):
    return subprocess.run(["stat", "-fc", "%T", path], capture_output=True).stdout == b"tmpfs\n"


class Machine:
    """Start its programs with `env`. `disk` lasts through a reboot, and `memory` does not."""

    def __init__(self, home, memory):
        self.home, self.disk, self.memory = home, home / "disk", memory
        self.disk.mkdir()
        self.dials = {"wall_offset": 0, "uptime_offset": 0, "disk_error": 0, "folder_sync_error": 0}
        self.boots = 0
        (home / "dials").touch()
        self.reboot(uptime=86400)
        self.env = {
            "LD_PRELOAD": str(BUILD / "tests/e2e/support/machine-preload.so"),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
            "JLX_MACHINE": str(home),
            "RUNTIME_DIRECTORY": str(memory),
        }

    def turn(self, **dials):
        """The offsets are seconds. `disk_error` is 0, ENOSPC or EROFS."""
        self.dials |= dials
        with open(self.home / "dials", "r+b") as file:
            file.write(struct.pack("4q", *self.dials.values()))

    def step_clock(self, seconds):
        self.turn(wall_offset=self.dials["wall_offset"] + seconds)

    def reboot(self, uptime=20):
        """Stop its programs first."""
        self.boots += 1
        (self.home / "boot_id").write_text(f"{uuid.uuid5(uuid.NAMESPACE_OID, str(self.boots))}\n")
        self.turn(uptime_offset=uptime - int(time.clock_gettime(time.CLOCK_BOOTTIME)))
        shutil.rmtree(self.memory)
        self.memory.mkdir()


@pytest.fixture
def tmpfs():
    if not is_tmpfs("/dev/shm"):
        pytest.skip("needs a tmpfs at /dev/shm")
    with tempfile.TemporaryDirectory(prefix="jlx", dir="/dev/shm") as path:
        yield Path(path)


@pytest.fixture
def machine(folder, tmpfs):
    """Name it before `start` and the like, so that it outlasts their programs."""
    return Machine(folder, tmpfs)


@pytest.fixture
def flash(machine):
    """A place for a state file that jlxd treats as flash."""
    if is_tmpfs(machine.disk):
        pytest.skip("needs a temporary folder that is not on tmpfs")
    return machine.disk / "state"
