"""A framebuffer that is not there, for kernel/fb_dev.c, and how to read any framebuffer's bytes."""

import os
import struct
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from board import library
from harness import Picture, fields

MONO01, MONO10, TRUECOLOR, PSEUDOCOLOR, DIRECTCOLOR = range(5)
UNBLANK, POWERDOWN = 0, 4
# struct fb_fix_screeninfo, and the start of struct fb_var_screeninfo.
FIXED, VARIABLE, VARIABLE_SIZE = "16sL4I3HILII3H0L", "20I", 160
UNTOUCHED = 0x5A
SLOTS_START, SLOT_SIZE = 16 * 1024 * 1024, 256

Colour = tuple[int, int, int]


@dataclass(frozen=True)
class Format:
    """`fields` has the offset and length of red, green, blue and perhaps alpha."""

    bits: int
    fields: tuple[tuple[int, int], ...] = ((0, 1),) * 3
    visual: int = TRUECOLOR

    def colour(self, pixel: int) -> Colour:
        if self.bits == 1:
            return (255 * (pixel == (self.visual == MONO10)),) * 3
        values = [(pixel >> at) % 2**length / (2**length - 1) for at, length in self.fields]
        assert values[3:] in ([], [1]), "a pixel that is not opaque"
        red, green, blue = (round(255 * value) for value in values[:3])
        return red, green, blue

    def decode(self, memory: bytes, width: int, height: int, stride: int) -> Image.Image:
        rows = (memory[y * stride : (y + 1) * stride] for y in range(height))
        if self.bits == 1:
            pixels = [row[x // 8] >> x % 8 & 1 for row in rows for x in range(width)]
        else:
            size = self.bits // 8
            places = range(0, width * size, size)
            pixels = [int.from_bytes(row[x : x + size], "little") for row in rows for x in places]
        colours = {pixel: bytes(self.colour(pixel)) for pixel in set(pixels)}
        return Image.frombytes("RGB", (width, height), b"".join(map(colours.get, pixels)))

    def nearest(self, image: Image.Image) -> Image.Image:
        """The picture as well as this format can hold it."""
        tops = [2**length - 1 for _, length in self.fields[:3]]
        table = [round(round(value * top / 255) * 255 / top) for top in tops for value in range(256)]
        return image.point(table)


RGB565 = Format(16, ((11, 5), (5, 6), (0, 5)))
XRGB8888 = Format(32, ((16, 8), (8, 8), (0, 8)))


def coloured(reply: str) -> Image.Image:
    """The picture of a SNAPSHOT or frame event, by the rule of the manual. Mono ink is white."""
    picture, named = Picture.from_reply(reply), fields(reply)
    size, most = (picture.width, picture.height), 2**picture.depth - 1
    levels = Image.frombytes("P", size, b"".join(map(bytes, picture.rows)))
    whole = f"0,0,{size[0]},{size[1]},{named.get('fg', 'ffffff')},{named.get('bg', '000000')}"
    image = Image.new("RGB", size)
    for area in filter(None, [whole, *named.get("colours", "").split(";")]):
        *numbers, fg, bg = area.split(",")
        x, y, width, height = map(int, numbers)
        channels = list(zip(bytes.fromhex(fg), bytes.fromhex(bg)))
        part = levels.crop((x, y, x + width, y + height))
        part.putpalette(
            [round(b + (f - b) * level / most) for level in range(most + 1) for f, b in channels]
        )
        image.paste(part.convert("RGB"), (x, y))
    return image


def zoomed(image: Image.Image, size: tuple[int, int]) -> Image.Image:
    """Its last row and column also cover what the zoom leaves over."""
    zoom = size[0] // image.width
    whole = image.resize((image.width * zoom, image.height * zoom), Image.NEAREST)
    result = Image.new("RGB", size)
    for y in range(size[1] - whole.height, -1, -1):
        for x in range(size[0] - whole.width, -1, -1):
            result.paste(whole, (x, y))
    return result


def _write(path: Path, offset: int, data: bytes) -> None:
    with open(path, "r+b") as file:
        os.pwrite(file.fileno(), data, offset)


class Framebuffer:
    """Its memory starts as UNTOUCHED bytes."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def plug_in(
        self,
        width: int = 96,
        height: int = 64,
        format: Format = RGB565,
        padding: int = 0,
        name: str = "cirrusdrmfb",
        first_row: int = 0,
    ) -> "Framebuffer":
        """On one that is plugged in already, this changes the mode."""
        self.width, self.height, self.format, self.first_row = width, height, format, first_row
        self.row_bytes = (width * format.bits + 7) // 8
        self.stride = self.row_bytes + padding
        self.size = size = self.stride * (first_row + height)
        places = [(at, length, 0) for at, length in (*format.fields, (0, 0))[:4]]
        mode = (width, height, width, first_row + height, 0, first_row, format.bits, 0)
        mode += tuple(number for place in places for number in place)
        layout = name.encode(), 0, size, 0, 0, format.visual, 0, 0, 0, self.stride, *[0] * 6
        is_new = not self.path.exists()
        target = self.path.with_suffix(".new") if is_new else self.path
        if is_new:
            target.write_bytes(bytes([UNTOUCHED]) * size)
        # In one write, so that the daemon sees no mixture of two modes.
        slots = struct.pack(VARIABLE, *mode).ljust(2 * SLOT_SIZE, b"\0") + struct.pack(FIXED, *layout)
        _write(target, SLOTS_START, slots)
        target.rename(self.path)
        return self

    def answer(self, request: int, data: bytes) -> None:
        _write(self.path, SLOTS_START + SLOT_SIZE * request, data)

    def _read(self, offset: int, size: int) -> bytes:
        with open(self.path, "rb") as file:
            return os.pread(file.fileno(), size, offset)

    def unplug(self) -> None:
        self.path.unlink()

    def settings(self, **panel: object) -> dict[str, dict[str, object]]:
        """Keyword arguments for harness.Daemon."""
        asan = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        return {
            "panel": {"model": "framebuffer", "bus": "fbdev", "device": self.path, **panel},
            "env": {"LD_PRELOAD": str(library.PATH), "ASAN_OPTIONS": asan},
        }

    def rows(self) -> list[bytes]:
        """With their padding, and with those that are panned out of sight."""
        memory = self._read(0, self.size)
        return [memory[at : at + self.stride] for at in range(0, len(memory), self.stride)]

    def image(self) -> Image.Image:
        memory = b"".join(self.rows()[self.first_row :])
        return self.format.decode(memory, self.width, self.height, self.stride)

    def scribble(self) -> None:
        _write(self.path, 0, bytes([UNTOUCHED]) * self.size)

    def written_rows(self) -> list[int]:
        """Since scribble()."""
        return [y for y, row in enumerate(self.rows()) if set(row) != {UNTOUCHED}]

    def blanking(self) -> int:
        return self._read(SLOTS_START + SLOT_SIZE * 0x11, 1)[0]
