"""Expected pictures, worked out without the daemon."""

import base64
import random
from pathlib import Path

import pytest

from harness import Picture

UNIFONT = Path("/usr/share/unifont/unifont.hex")
GREY = {"model": "jlx19296g-780", "grey": "yes"}


def blank(width=128, height=64, depth=1):
    return Picture([[0] * width for _ in range(height)], depth)


def paste(target, source, x, y):
    for dy, row in enumerate(source.rows[: target.height - y]):
        row = row[: target.width - x]
        target.rows[y + dy][x : x + len(row)] = row
    return target


def solid(width, height, level=1):
    return Picture([[level] * width for _ in range(height)])


def noise(size, seed=1):
    return random.Random(seed).randbytes(size)


def unifont(text):
    """From the font's own source, so FreeType has no part in it."""
    if not UNIFONT.exists():
        pytest.skip("needs the package unifont")
    source, rows = UNIFONT.read_text(), [[] for _ in range(16)]
    for character in text:
        digits = source.split(f"\n{ord(character):04X}:", 1)[1][:65].split("\n")[0]
        bits = f"{int(digits, 16):0{4 * len(digits)}b}"
        width = len(bits) // 16
        for y, row in enumerate(rows):
            row += map(int, bits[y * width :][:width])
    return Picture(rows)


def b64(data):
    return base64.b64encode(data).decode()


def drawn(client, *lines):
    client.ok("CLEAR", *lines)
    return client.snapshot()


def refused(client, line, code, cause=""):
    """The line gets one error, changes nothing, and leaves the connection usable."""
    before = client.ask("SNAPSHOT"), client.ask("LAYERS")
    reply = client.ask(line)
    assert reply.startswith(f"ERR {code} ") and cause in reply, reply
    assert (client.ask("SNAPSHOT"), client.ask("LAYERS")) == before
    return reply


def layer_names(client):
    return client.ok("LAYERS")["layers"].split(",")
