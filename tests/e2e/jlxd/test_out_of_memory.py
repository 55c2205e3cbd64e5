"""Each allocation fails in turn: the answer is an error, and the next command works."""

import itertools
import mmap
import platform
import struct

import pytest

from drawing import b64
from harness import BUILD, SOURCE, Daemon, built_with

pytestmark = [
    pytest.mark.unsanitized,
    pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc's allocator"),
]
PICTURE = b64((SOURCE / "tests/fuzz/inputs/images/grey.png").read_bytes())
STEPS = {
    "text": ["PRINT 0 0 价 a", "PRINT font=5x7 2 0 ℃1", "PRINT font=6x12 4 0 格"] * built_with("FREETYPE"),
    "widgets": ["LAYER focus=yes a 0 0 64 64", "MARQUEE 0 0 a long marquee", "CLOCK 2 0 now", "COUNTDOWN 4 0 0", "LOG x",
                "ENTRY kind=ip", "MENU m", "ITEM a b", "KEY down"],
    "batch": ["GLYPH U+E000 1 FFFF", "BEGIN strict=yes\nLAYER b\nPIXEL 0 0\nUNGLYPH U+E000\nMENU\nITEM a a\nCOMMIT"],
    "templates": ["TEMPLATE", "ROW", "CELL kind=graph {v}", "SET v 1", "VALUES", "UNSET v",
                  "BEGIN strict=yes\nROW weight=1\nCELL kind=bar {v}\nCOMMIT"],
    "saved": ["LAYER c", "MENU", "ITEM a a", "SAVE watch=yes c", "RESTORE d {form}"],
    "pictures": [f"IMAGE width=40 0 0 {PICTURE}"] * built_with("PNG") + ["QR 64 0 64 pay"] * built_with("QRENCODE"),
}


class Allocator:
    def __init__(self, path):
        path.write_bytes(bytes(24))
        with open(path, "r+b") as file:
            self.counts = mmap.mmap(file.fileno(), 24)
        self.env = {"LD_PRELOAD": str(BUILD / "tests/bench/count_calls.so"), "JLX_COUNTS": str(path)}

    def fail(self, nth):
        struct.pack_into("Q", self.counts, 16, struct.unpack_from("Q", self.counts)[0] + nth)

    def stop(self):
        """Whether the allocation that was to fail has been reached."""
        made, _, failing = struct.unpack("QQQ", self.counts)
        struct.pack_into("Q", self.counts, 16, 0)
        return made >= failing


def last_reply(client, step):
    client.send(step)
    return [client.read() for _ in step.split("\n")][-1]


@pytest.mark.parametrize("kind", STEPS)
def test_each_allocation_can_fail(client, folder, kind):
    client.ok("LAYER d", "CLOCK 2 0 d")
    form = client.ok("SAVE d")["data"]
    client.ok("DROP d")
    steps = [step.replace("{form}", form) for step in STEPS[kind]]
    allocator = Allocator(folder / "counts")
    daemon = Daemon(folder, env=allocator.env, panel={"refresh_s": 0})
    expected, errors = None, 0
    try:
        # The first round fails nothing, and gives the right picture.
        for nth in itertools.count():
            with daemon.start().connect() as user:
                user.ok("PING", "SYNC", "SNAPSHOT", "INFO")
                allocator.fail(nth or 1 << 40)
                for step in steps:
                    reply = last_reply(user, step)
                    if not reply.startswith("OK"):
                        assert reply.startswith("ERR") and "memory" in reply, (nth, step, reply)
                        errors += 1
                        assert last_reply(user, step).startswith("OK"), (nth, step)
                was_reached = allocator.stop()
                expected = expected or user.glass()
                assert user.glass() == expected, nth
            assert daemon.stop() == 0
            if nth and not was_reached:
                break
    finally:
        daemon.stop()
    assert errors > 0 or not steps
