"""Turns Python values into a command. No value can add a line, a word or an option to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any, NamedTuple
from urllib.parse import quote

from .error import Error

PERCENT_ENCODED = ("value", "unit", "like")


class Kind(Enum):
    ASKS = auto()  # its reply is needed at once, even in a batch
    CHANGES = auto()  # a batch holds it back
    DRAWS = auto()  # the same, in the selected layer
    COLLECTS = auto()  # the BEGIN of batch()


class Command(NamedTuple):
    verb: str
    arguments: tuple[object, ...] = ()
    options: Mapping[str, object] = {}
    kind: Kind = Kind.ASKS

    @property
    def is_in_layer(self) -> bool:
        return self.kind is Kind.DRAWS or self.verb in ("MEASURE", "GET", "VALUES")

    @property
    def needs_reply(self) -> bool:
        # LABEL answers part= with the number of parts.
        return self.kind is Kind.ASKS or self.options.get("part") is not None


class Text(NamedTuple):
    """Free text. It always travels as hex, in which no character means anything to the parser."""

    value: object


class Encoded(NamedTuple):
    """An argument that `encode` makes from a value, and whose alphabet is therefore known."""

    encode: Callable[[Any], str]
    value: object


def word(value: object) -> str:
    """A number, a switch or a name."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, (Real, Decimal)):
        # In full, as seconds take no exponent; and 64.0 passes for a whole number.
        digits = format(Decimal(repr(float(value))), "f").removesuffix(".0")
        return digits if math.isfinite(value) else str(float(value))
    if not isinstance(value, str):
        raise Error("invalid", f"expected a number, a bool or a word, not {value!r:.60}")
    if not value or not value.isprintable() or any(sign in value for sign in " =＝"):
        raise Error("invalid", f"{value!r:.60} must be one word, without an equals sign")
    return str.__str__(value)  # the text of a str that is also an Enum


def hexadecimal(data: bytes | Iterable[int] | str) -> str:
    """Bytes, or a string that is hex already."""
    if isinstance(data, int):
        raise TypeError("expected bytes, not a number")
    return (bytes.fromhex(data) if isinstance(data, str) else bytes(data)).hex()


def series(values: Iterable[float | None]) -> str:
    if isinstance(values, str):
        values = map(float, values.split(","))
    return ",".join("nan" if value is None else word(float(value)) for value in values)


def _text_bytes(text: object, encoding: str) -> bytes:
    if isinstance(text, (bytes, bytearray)):
        return bytes(text)
    if not isinstance(text, (str, Real, Decimal)):
        raise TypeError(f"text must be a string, bytes or a number, not {text!r:.60}")
    return (text if isinstance(text, str) else str(text)).encode(encoding)


def _option(name: str, value: Any, encoding: str) -> str:
    if name in PERCENT_ENCODED:
        return quote(_text_bytes(value, encoding), safe="")
    if name in ("min", "max", "step") and isinstance(value, Decimal):
        return format(value, "f")  # its zeros set a field's decimals
    if name == "choices":
        choices = value.split(",") if isinstance(value, str) else value
        return ",".join(quote(_text_bytes(choice, encoding), safe="") for choice in choices)
    return word(value)


def _setting(kind: object, value: object) -> object:
    """The value= of an ITEM. A number's decimals set its step, and it may have at most six."""
    if kind == "toggle" and isinstance(value, bool):
        return "on" if value else "off"
    return word(round(value, 6)) if kind == "number" and isinstance(value, float) else value


def build(
    verb: str, arguments: Iterable[object], options: Mapping[str, object], encoding: str
) -> str:
    """Options that are None are left out, and so are arguments at the end that are None."""
    given = list(arguments)
    while given and given[-1] is None:
        given.pop()
    if verb == "ITEM":
        options = {**options, "value": _setting(options.get("kind"), options.get("value"))}
    head, tail = [verb], []
    try:
        for name, value in options.items():
            if value is not None:
                head.append(f"{word(name)}={_option(name, value, encoding)}")
        for argument in given:
            if isinstance(argument, Text):
                # First, since LOG would take a wrong option before it for the start of the text.
                head.insert(1, "hex=yes")
                tail.append(_text_bytes(argument.value, encoding).hex())
            elif isinstance(argument, Encoded):
                tail.append(argument.encode(argument.value))
            else:
                tail.append(word(argument))
    except (TypeError, ValueError, OverflowError, OSError) as cause:
        raise Error("invalid", f"{verb}: {cause}") from cause
    return " ".join(head + tail)
