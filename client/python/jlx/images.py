"""Conversions to and from Pillow, which is imported only when an image is used."""

from __future__ import annotations

import io
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.Image import Image

SCREEN_SIDE_MAX = 480
FILE_MAX_BYTES = 190_000  # which a line holds in base64


def _over_background(image: Image, background: str, dither: str) -> Image:
    """In grey, by IMAGE's rule. It is applied here, as a jlxd without libpng takes no alpha."""
    import PIL.Image

    if image.mode.startswith("I"):
        # 16 bits of grey, which convert() would clip to 8 and not scale.
        return image.convert("I").point(lambda level: level * (1 / 257)).convert("L")
    rgba = image.convert("RGBA")
    on_white, on_black = (
        PIL.Image.alpha_composite(PIL.Image.new("RGBA", image.size, paper), rgba).convert("L")
        for paper in ("white", "black")
    )
    contrast = 128 if dither == "none" else 64
    seen_on_white = sum(on_white.histogram()[: 256 - contrast])
    vanishes = 100 * seen_on_white < sum(on_black.histogram()[contrast:])
    return on_black if background == "black" or (background == "auto" and vanishes) else on_white


def _saved(grey: Image) -> bytes:
    """A PGM, which every jlxd reads, unless only a PNG could fit in a line."""
    file = io.BytesIO()
    grey.save(file, "PPM" if grey.width * grey.height < FILE_MAX_BYTES - 32 else "PNG")
    return file.getvalue()


def _coarse(tone: int) -> int:
    """One of 16 tones, among which are the four that a panel can show."""
    return (tone + 8) // 17 * 17


def _cropped(grey: Image, origin: tuple[int, int]) -> bytes:
    import PIL.Image

    left, top = (max(-int(start), 0) for start in origin)
    size = min(grey.width, left + SCREEN_SIDE_MAX), min(grey.height, top + SCREEN_SIDE_MAX)
    visible = PIL.Image.new("L", size)
    visible.paste(grey.crop((left, top, max(size[0], left), max(size[1], top))), (left, top))
    file = _saved(visible)
    return file if len(file) <= FILE_MAX_BYTES else _saved(visible.point(_coarse))


def _shrunk(grey: Image, box: tuple[int, int]) -> bytes:
    grey.thumbnail(box)
    while len(file := _saved(grey)) > FILE_MAX_BYTES:
        grey.thumbnail((max(grey.width * 4 // 5, 1), max(grey.height * 4 // 5, 1)))
    return file


def to_file(
    picture: Image | bytes | str | os.PathLike[str],
    origin: tuple[int, int],
    box: tuple[int | None, int | None],
    background: str | None = None,
    dither: str | None = None,
) -> bytes:
    """A file for IMAGE. A photograph is first cut down to what can show, so that it fits a line."""
    if isinstance(picture, (bytes, bytearray)):
        return bytes(picture)
    import PIL.Image
    import PIL.ImageOps

    if isinstance(picture, (str, os.PathLike)):
        with PIL.Image.open(picture) as opened:
            return to_file(opened, origin, box, background, dither)
    if not isinstance(picture, PIL.Image.Image):
        raise TypeError(f"expected a Pillow image, a path or bytes, not {picture!r:.60}")
    upright = PIL.ImageOps.exif_transpose(picture) or picture
    grey = _over_background(upright, (background or "auto").lower(), (dither or "").lower())
    if box == (None, None):
        return _cropped(grey, origin)
    return _shrunk(grey, (box[0] or grey.width, box[1] or grey.height))


def to_rows(image: Image, depth: int) -> bytes:
    """A bitmap for BLIT format=rows, in which the image's brightest level sets all bits."""
    import PIL.Image

    if depth == 1:
        return bytes(image.convert("1").tobytes())
    levels = image.convert("L").point(lambda level: level >> 6).tobytes()
    return bytes(PIL.Image.frombytes("P", image.size, levels).tobytes("raw", "P;2"))


def from_pages(data: bytes, size: tuple[int, int], depth: int) -> Image:
    """The picture of a SNAPSHOT, with ink as black."""
    import PIL.Image

    (width, height), rows_per_byte, black = size, 8 // depth, (1 << depth) - 1
    shades = [
        bytes(255 - (byte >> row * depth & black) * 255 // black for byte in range(256))
        for row in range(rows_per_byte)
    ]
    pages = [data[start : start + width] for start in range(0, len(data), width)]
    rows = (pages[y // rows_per_byte].translate(shades[y % rows_per_byte]) for y in range(height))
    image = PIL.Image.frombytes("L", size, b"".join(rows))
    return image.convert("1") if depth == 1 else image
