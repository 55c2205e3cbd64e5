"""The options of each verb, for editors and type checkers. jlxd checks them when a program runs."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, TypedDict, Union

Align = Literal["left", "center", "right"]
Ink = Literal["black", "white", "xor", "light", "dark"]
Level = Literal["l", "m", "q", "h"]
Number = Union[float, Decimal, str]  # the last two keep the zeros of 500.00


class InLayer(TypedDict, total=False):
    layer: str


class Template(InLayer, total=False):
    strict: bool


class Row(InLayer, total=False):
    weight: int
    optional: bool


class Cell(InLayer, total=False):
    kind: Literal["text", "bar", "graph", "icon", "qr", "clock", "countdown"]
    like: str
    above: float
    below: float
    align: Align
    scroll: bool
    invert: bool
    font: str
    min: float
    max: float
    fill: bool
    module: int
    level: Level


class Unset(InLayer, total=False):
    keep: bool
    missing: Literal["error", "ok"]


class Set(Unset, total=False):
    ttl: float


class Font(InLayer, total=False):
    font: str
    size: int


class Layout(Font, total=False):
    invert: bool
    align: Align
    wrap: bool
    scale: int
    dx: int
    dy: int
    spacing: int
    overflow: Literal["clip", "ellipsis"]


class Measure(Layout, total=False):
    width: int


class Paint(TypedDict, total=False):
    transparent: bool
    ink: Ink


class Style(Measure, Paint, total=False):
    pass


class Motion(TypedDict, total=False):
    speed: int
    pause: float


class Label(Layout, Paint, Motion, total=False):
    valign: Literal["top", "middle", "bottom"]
    fit: bool
    scroll: bool
    part: int


class Marquee(Style, Motion, total=False):
    keep: bool


class Log(Font, total=False):
    invert: bool


class Glyph(TypedDict, total=False):
    format: Literal["pages", "rows"]


class Blit(InLayer, Glyph, total=False):
    depth: int
    mode: Literal["copy", "or", "xor"]


class Shape(InLayer, total=False):
    ink: Ink


class Rect(Shape, total=False):
    fill: bool


class Graph(Rect, total=False):
    min: float
    max: float


class Qr(InLayer, total=False):
    quiet: int
    module: int
    level: Level
    eci: Literal["auto", "no"]


class Image(InLayer, total=False):
    width: int
    height: int
    dither: Literal["none", "ordered", "diffuse"]
    background: Literal["auto", "white", "black"]


class Icon(InLayer, total=False):
    scale: int
    invert: bool


class Layer(TypedDict, total=False):
    z: int
    ttl: float
    until: float
    stale: Literal["drop", "mark"]
    owned: bool
    dwell: float
    focus: bool
    modal: bool
    fg: str
    bg: str


class Drop(TypedDict, total=False):
    missing: Literal["error", "ok"]


class Begin(TypedDict, total=False):
    strict: bool
    age: float
    once: str


class Menu(Font, total=False):
    fit: bool
    keep: bool
    selected: str


class Value(TypedDict, total=False):
    value: Union[str, float]
    min: Number
    max: Number
    step: Number


class Item(InLayer, Value, total=False):
    kind: Literal["plain", "toggle", "choice", "number"]
    choices: Sequence[Union[str, float]]
    unit: str


class Entry(Font, Value, total=False):
    fit: bool
    kind: Literal["digits", "number", "ip", "text", "amount"]
    length: int
    min_length: int
    submit: Literal["enter", "full"]
    secret: bool


class Snapshot(TypedDict, total=False):
    source: Literal["frame", "glass"]


class Save(TypedDict, total=False):
    watch: bool
