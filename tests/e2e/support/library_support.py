"""The built libjlx.so, called from Python."""

import ctypes
from collections.abc import Callable
from typing import Any

from harness import BUILD, PATIENCE

OK, REFUSED, INVALID, UNREACHABLE, LOST, TIMEOUT = 0, -1, -2, -3, -4, -5
EVENT_NONE, EVENT_KEY, EVENT_RECONNECTED, EVENT_INPUT = 0, 1, 3, 5
EVENT_DONE, EVENT_FAILED, EVENT_CHANGED = 10, 11, 12
BLOCKING, PIPELINED, NONBLOCKING = 0, 1, 2

PATH = BUILD / ".libs/libjlx.so"


class Library:
    """lcd.NAME(arguments) is jlx_NAME(handle, arguments)."""

    def __init__(self, address: str, mode: int = BLOCKING) -> None:
        self.calls = ctypes.CDLL(str(PATH))
        self.calls.jlx_new.restype = ctypes.c_void_p
        for name in "reply", "field", "error_code", "error_message":
            getattr(self.calls, f"jlx_{name}").restype = ctypes.c_char_p
        self.handle = ctypes.c_void_p(self.calls.jlx_new(address.encode()))
        self.set_timeout(PATIENCE * 1000)
        assert self.set_mode(mode) == OK

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function = getattr(self.calls, f"jlx_{name}")

        def call(*arguments: object) -> Any:
            encoded = (each.encode() if isinstance(each, str) else each for each in arguments)
            return function(self.handle, *encoded)

        return call

    def ok(self, *lines: str) -> None:
        for line in lines:
            assert self.command(line) == OK, self.reply()

    def outcome(self) -> str:
        """The reply of the next JLX_EVENT_DONE or JLX_EVENT_FAILED."""
        while (event := self.next_event(PATIENCE * 1000)) not in (EVENT_DONE, EVENT_FAILED):
            assert event != EVENT_NONE, "no outcome came"
        reply: str = self.reply().decode()
        assert reply.startswith("ERR") == (event == EVENT_FAILED), reply
        return reply

    def __enter__(self) -> "Library":
        return self

    def __exit__(self, *_: object) -> None:
        self.free()
