"""bus = sim: the real controller code drives a model of each module."""

import random
import subprocess

import pytest

from board.wirings import CHIP_BUSES, MODULES
from harness import BUILD, Picture


@pytest.mark.parametrize("model", MODULES)
def test_the_glass_shows_what_was_drawn(start, model):
    width, height = MODULES[model].width, MODULES[model].height
    noise = random.Random(1).randbytes(width * height // 8)
    with start(panel={"model": model}).connect() as client:
        client.ok(f"BLIT 0 0 {width} {noise.hex()}")
        assert client.glass() == Picture.from_bytes(noise, width, height)


def test_a_wrong_offset_shows_on_the_glass_and_not_in_the_snapshot(start):
    with start(panel={"model": "hj12864-cog-7", "column_offset": 3}).connect() as client:
        client.ok("PIXEL 0 0")
        assert client.snapshot().rows[0][:5] == [1, 0, 0, 0, 0]
        assert client.glass().rows[0][:5] == [0, 0, 0, 1, 0]


def test_every_module_is_listed_with_its_buses():
    listing = subprocess.check_output([BUILD / "jlxd", "--list-models"], text=True)
    rows = {line.split()[0]: line for line in listing.splitlines()}
    assert rows.keys() == MODULES.keys()
    for model, module in MODULES.items():
        assert rows[model].endswith(" " + ", ".join(("sim", *CHIP_BUSES[module.chip])))
        assert f" {module.width}x{module.height} " in rows[model]
