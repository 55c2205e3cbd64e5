"""What jlxd sends: replies and events."""

from __future__ import annotations

from typing import TYPE_CHECKING
from urllib.parse import unquote

from . import images
from .error import Error

if TYPE_CHECKING:
    from PIL.Image import Image


class Reply(dict[str, str]):
    """The fields of an OK. `comments` holds the lines that HELP puts before it."""

    comments: tuple[str, ...] = ()
    is_emissive = False  # the panel is an OLED, whose ink is light

    def image(self) -> Image:
        """The picture of a snapshot or a frame event for Pillow, as the panel shows it."""
        if "depth" not in self or "data" not in self:
            raise Error("invalid", "only a snapshot or a frame event has an image")
        data, size = bytes.fromhex(self["data"]), (int(self["width"]), int(self["height"]))
        if "fg" in self:
            return self._coloured(images.from_pages(data, size, int(self["depth"])).convert("L"))
        if self.is_emissive:
            data = bytes(byte ^ 0xFF for byte in data)
        return images.from_pages(data, size, int(self["depth"]))

    def _coloured(self, grey: Image) -> Image:
        """Black becomes `fg` and white `bg`: the screen's, and then each layer's in its area."""
        import PIL.Image

        picture = PIL.Image.new("RGB", grey.size)
        screen = f"0,0,{grey.width},{grey.height},{self['fg']},{self['bg']}"
        for area in filter(None, [screen, *self.get("colours", "").split(";")]):
            *numbers, fg, bg = area.split(",")
            x, y, width, height = map(int, numbers)
            box = x, y, x + width, y + height
            picture.paste(f"#{fg}", box)
            picture.paste(f"#{bg}", box, grey.crop(box))
        return picture


class Event(Reply):
    """The fields of an EVENT line. `kind` is its second word, such as "key"."""

    def __init__(self, kind: str, fields: str = "") -> None:
        super().__init__(_split(fields))
        self.kind = kind

    def __bool__(self) -> bool:
        # An event with no fields must not read as "nothing came".
        return True

    def __repr__(self) -> str:
        return f"Event({self.kind!r}, {super().__repr__()})"


def _split(fields: str) -> dict[str, str]:
    found = dict(word.split("=", 1) for word in fields.split(" ") if "=" in word)
    return {key: unquote(it) if key.split(".")[0] == "value" else it for key, it in found.items()}


def parse(line: str) -> Reply | Error:
    """Returns a refusal, and raises an Error only for a line that is not of the protocol."""
    status, _, rest = line.partition(" ")
    first, _, others = rest.partition(" ")
    if status == "OK":
        return Reply(_split(rest))
    if status == "EVENT":
        return Event(first, others)
    if status == "ERR":
        return Error(first, others)
    raise Error("lost", f"this is not a reply of jlxd: {line[:60]!r}")
