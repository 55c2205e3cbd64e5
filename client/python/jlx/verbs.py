"""A method for each verb of the protocol, with the verb's arguments in the same order."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from base64 import b64decode, b64encode
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Generic, Literal, TypeVar

from . import images, link
from . import options as opt
from .request import Command, Encoded, Kind, Text, hexadecimal, series, word

if TYPE_CHECKING:
    from PIL.Image import Image
    from typing_extensions import Unpack

# A Reply, or in AsyncDisplay a coroutine that gives one.
R = TypeVar("R")


def _gb2312(data: bytes) -> str:
    # A string such as "25" could mean two characters or one byte, so it is refused.
    if isinstance(data, str):
        raise TypeError("text() takes GB2312 bytes; use print() for a string")
    return hexadecimal(data)


def _code_point(character: str | int) -> str:
    if isinstance(character, str) and len(character) == 1:
        character = ord(character)
    return f"U+{character:04X}" if isinstance(character, int) else word(character)


def _base64(data: str) -> str:
    return b64encode(b64decode(data, validate=True)).decode()


class Verbs(ABC, Generic[R]):
    """What Display and AsyncDisplay have in common. Each method gives a Reply, or raises Error.

    A page is a band of 8 rows; all other positions and sizes are in pixels.
    """

    @abstractmethod
    def _run(self, command: Command) -> R:
        """Sends a command, and gives its outcome."""

    def _ask(self, verb: str, *arguments: object, options: Mapping[str, object] = {}) -> R:
        return self._run(Command(verb, arguments, options, Kind.ASKS))

    def _change(self, verb: str, *arguments: object, options: Mapping[str, object] = {}) -> R:
        return self._run(Command(verb, arguments, options, Kind.CHANGES))

    def _draw(self, verb: str, *arguments: object, options: Mapping[str, object]) -> R:
        return self._run(Command(verb, arguments, options, Kind.DRAWS))

    # Templates

    def template(self, **options: Unpack[opt.Template]) -> R:
        """Starts an empty template that fills the layer. The values of an earlier one stay."""
        return self._draw("TEMPLATE", options=options)

    def row(self, **options: Unpack[opt.Row]) -> R:
        """Adds a row to the template."""
        return self._draw("ROW", options=options)

    def cell(self, text: str | bytes | float = "", **options: Unpack[opt.Cell]) -> R:
        """Adds a cell to the last row. {name} stands for a value, so give others' text to set()."""
        return self._draw("CELL", Text(text), options=options)

    def set(self, name: str, text: str | bytes | float, **options: Unpack[opt.Set]) -> R:
        """Gives the template a value, and redraws it."""
        return self._draw("SET", name, Text(text), options=options)

    def unset(self, name: str, **options: Unpack[opt.Unset]) -> R:
        """Removes a value, which then shows as --."""
        return self._draw("UNSET", name, options=options)

    def get(self, name: str, **options: Unpack[opt.InLayer]) -> R:
        """Reads a value, into the reply's field `value`."""
        return self._ask("GET", name, options=options)

    def values(self, **options: Unpack[opt.InLayer]) -> R:
        """Lists the template's `names`, and has a field `value.NAME` for each value."""
        return self._ask("VALUES", options=options)

    # Text

    def print(
        self, page: int, col: int, text: str | bytes | float, **options: Unpack[opt.Style]
    ) -> R:
        """Draws text. A line break in it starts a new line on the screen."""
        return self._draw("PRINT", page, col, Text(text), options=options)

    def text(self, page: int, col: int, data: bytes, **options: Unpack[opt.Style]) -> R:
        """Draws GB2312 or GBK bytes."""
        return self._draw("TEXT", page, col, Encoded(_gb2312, data), options=options)

    def label(
        self,
        x: int,
        y: int,
        width: int,
        height: int,
        text: str | bytes | float,
        **options: Unpack[opt.Label],
    ) -> R:
        """Draws text in a box, which is blanked first. With fit=True it is as large as can be."""
        return self._draw("LABEL", x, y, width, height, Text(text), options=options)

    def marquee(
        self, page: int, col: int, text: str | bytes, **options: Unpack[opt.Marquee]
    ) -> R:
        """Shows one line that scrolls if it does not fit."""
        return self._draw("MARQUEE", page, col, Text(text), options=options)

    def clock(self, page: int, col: int, format: str, **options: Unpack[opt.Style]) -> R:
        """Shows the time in a strftime format, which jlxd keeps current."""
        return self._draw("CLOCK", page, col, Text(format), options=options)

    def countdown(self, page: int, col: int, seconds: float, **options: Unpack[opt.Style]) -> R:
        """Shows minutes and seconds, which jlxd counts down to zero."""
        return self._draw("COUNTDOWN", page, col, seconds, options=options)

    def log(self, text: str | bytes, **options: Unpack[opt.Log]) -> R:
        """Adds a line at the bottom of the layer, and moves the rest up."""
        return self._draw("LOG", Text(text), options=options)

    def measure(self, text: str | bytes, **options: Unpack[opt.Measure]) -> R:
        """Gives the width, height and lines that a text would take, and draws nothing."""
        return self._ask("MEASURE", Text(text), options=options)

    def glyph(
        self, character: str | int, width: int, data: bytes | str, **options: Unpack[opt.Glyph]
    ) -> R:
        """Defines a character 16 rows high. Give the character, its number or "U+XXXX"."""
        code = Encoded(_code_point, character)
        return self._change("GLYPH", code, width, Encoded(hexadecimal, data), options=options)

    def unglyph(self, character: str | int) -> R:
        """Undoes glyph() for one character, or for "all"."""
        return self._change("UNGLYPH", Encoded(_code_point, character))

    def encoding(self, encoding: Literal["utf-8", "utf8", "gbk", "gb2312", "gb18030"]) -> R:
        """Names the encoding of text that is given as bytes. Strings are converted to it."""
        return self._ask("ENCODING", encoding)

    # Pictures

    def clear(
        self,
        page: int | None = None,
        col: int | None = None,
        width: int | None = None,
        pages: int | None = None,
        **options: Unpack[opt.InLayer],
    ) -> R:
        """Blanks the layer, or a block of it."""
        return self._draw("CLEAR", page, col, width, pages, options=options)

    def blit(
        self, page: int, col: int, width: int, data: bytes | str, **options: Unpack[opt.Blit]
    ) -> R:
        """Draws a bitmap. A byte is 8 rows of one column, with bit 0 on top."""
        return self._draw("BLIT", page, col, width, Encoded(hexadecimal, data), options=options)

    def pixel(self, x: int, y: int, **options: Unpack[opt.Shape]) -> R:
        """Draws one pixel."""
        return self._draw("PIXEL", x, y, options=options)

    def line(self, x0: int, y0: int, x1: int, y1: int, **options: Unpack[opt.Shape]) -> R:
        """Draws a line, with both of its ends."""
        return self._draw("LINE", x0, y0, x1, y1, options=options)

    def rect(self, x: int, y: int, width: int, height: int, **options: Unpack[opt.Rect]) -> R:
        """Draws a rectangle."""
        return self._draw("RECT", x, y, width, height, options=options)

    def bar(
        self, x: int, y: int, width: int, height: int, percent: float, **options: Unpack[opt.Shape]
    ) -> R:
        """Draws a progress bar."""
        return self._draw("BAR", x, y, width, height, percent, options=options)

    def graph(
        self,
        x: int,
        y: int,
        width: int,
        height: int,
        values: Iterable[float | None],
        **options: Unpack[opt.Graph],
    ) -> R:
        """Plots a series. None and NaN leave a gap."""
        return self._draw("GRAPH", x, y, width, height, Encoded(series, values), options=options)

    def qr(self, x: int, y: int, size: int, text: str | bytes, **options: Unpack[opt.Qr]) -> R:
        """Draws the largest QR code that fits a square."""
        return self._draw("QR", x, y, size, Text(text), options=options)

    def icon(self, x: int, y: int, name: str, **options: Unpack[opt.Icon]) -> R:
        """Draws a built-in icon of 16 by 16 pixels."""
        return self._draw("ICON", x, y, name, options=options)

    def image(
        self,
        x: int,
        y: int,
        picture: Image | bytes | str | os.PathLike[str],
        **options: Unpack[opt.Image],
    ) -> R:
        """Draws a Pillow image, a file that Pillow can open, or the bytes of a PNG, PBM or PGM."""
        box = options.get("width"), options.get("height")
        look = options.get("background"), options.get("dither")
        file = Encoded(
            lambda it: b64encode(images.to_file(it, (x, y), box, *look)).decode(), picture
        )
        return self._draw("IMAGE", x, y, file, options=options)

    def scroll(self, rows: int, **options: Unpack[opt.InLayer]) -> R:
        """Moves the layer's content up, or down if `rows` is negative."""
        return self._draw("SCROLL", rows, options=options)

    # Layers and batches

    def layer(
        self,
        name: str,
        x: int | None = None,
        y: int | None = None,
        width: int | None = None,
        height: int | None = None,
        **options: Unpack[opt.Layer],
    ) -> R:
        """Creates or changes a layer, and selects it for the drawing that follows."""
        return self._change("LAYER", name, x, y, width, height, options=options)

    def drop(self, name: str, **options: Unpack[opt.Drop]) -> R:
        """Removes a layer. If it was selected, `main` is selected."""
        return self._change("DROP", name, options=options)

    def layers(self) -> R:
        """Lists the layers, from back to front."""
        return self._ask("LAYERS")

    def begin(self, **options: Unpack[opt.Begin]) -> R:
        """Holds drawing back until commit(). batch() is the easier way."""
        return self._ask("BEGIN", options=options)

    def commit(self) -> R:
        """Shows everything since begin() as one frame."""
        return self._ask("COMMIT")

    def abort(self) -> R:
        """Forgets everything since begin()."""
        return self._ask("ABORT")

    def save(self, item: str, **options: Unpack[opt.Save]) -> R:
        """Gives the saved form of a layer, of "@settings" or of "@glyphs"."""
        return self._ask("SAVE", item, options=options)

    def restore(self, item: str, data: str) -> R:
        """Offers jlxd the `data` that save() gave. It takes only what is newer than its own."""
        return self._ask("RESTORE", item, Encoded(_base64, data))

    # Input

    def menu(self, title: str | bytes = "", **options: Unpack[opt.Menu]) -> R:
        """Fills the layer with a list, whose entries come from item()."""
        return self._draw("MENU", Text(title), options=options)

    def item(self, id: str, text: str | bytes, **options: Unpack[opt.Item]) -> R:
        """Adds an entry to the menu, or changes the one with this id."""
        return self._draw("ITEM", id, Text(text), options=options)

    def entry(self, prompt: str | bytes = "", **options: Unpack[opt.Entry]) -> R:
        """Fills the layer with a field that is typed into with the keys."""
        return self._draw("ENTRY", Text(prompt), options=options)

    def subscribe(self, events: Literal["keys", "frames", "input"]) -> R:
        """Asks for events, which next_event() and events() then give."""
        return self._ask("SUBSCRIBE", events)

    def key(self, name: str, state: Literal["down", "up"] | None = None) -> R:
        """Presses a key on the simulator. With no state, it is pressed and released."""
        return self._ask("KEY", name, state)

    # The panel

    def sync(self) -> R:
        """Waits until all earlier drawing is on the glass."""
        return self._ask("SYNC")

    def contrast(self, contrast: int | None = None) -> R:
        """Sets the contrast from 0 to 63, or reads it."""
        return self._ask("CONTRAST") if contrast is None else self._change("CONTRAST", contrast)

    def backlight(self, backlight: int | None = None) -> R:
        """Sets the backlight from 0 to 100, or reads it."""
        return self._ask("BACKLIGHT") if backlight is None else self._change("BACKLIGHT", backlight)

    def invert(self, invert: bool) -> R:
        """Swaps black and white on the whole glass."""
        return self._change("INVERT", invert)

    def display(self, mode: Literal["on", "off", "sleep", "test"]) -> R:
        """Switches the glass. The picture is kept."""
        return self._change("DISPLAY", mode)

    def cursor(
        self,
        style: Literal["off", "line", "blink"],
        page: int | None = None,
        col: int | None = None,
    ) -> R:
        """Sets the ST7920's hardware cursor."""
        return self._change("CURSOR", style, page, col)

    # Questions

    def snapshot(self, **options: Unpack[opt.Snapshot]) -> R:
        """Reads the picture back. The reply's image() converts it for Pillow."""
        return self._ask("SNAPSHOT", options=options)

    def info(self) -> R:
        """Describes the daemon and its panel."""
        return self._ask("INFO")

    def stats(self) -> R:
        """Reads the daemon's counters."""
        return self._ask("STATS")

    def help(self, verb: str | None = None) -> R:
        """Lists the verbs or explains one, in the reply's `comments`."""
        return self._ask("HELP", verb)

    # The connection

    def ping(self) -> R:
        """Checks that jlxd answers."""
        return self._ask("PING")

    def auth(self, token: str) -> R:
        """Presents a token, now and on each later connection."""
        return self._ask("AUTH", Encoded(link.one_line, token))

    def quiet(self, quiet: bool) -> R:
        """Changes nothing, since the package needs every reply to know the outcome."""
        return self._ask("PING")

    def quit(self) -> R:
        """Closes the connection, as close() does."""
        return self._ask("QUIT")
