"""A client for jlxd, the display daemon for small LCD and OLED modules.

    import jlx

    with jlx.Display() as display, display.batch():
        display.clear()
        display.print(2, 0, "你好, world", align="center")

The manual is the man page jlx-python(7).
"""

import importlib
from typing import TYPE_CHECKING

from .display import Display
from .error import Error
from .reply import Event, Reply

__all__ = ["AsyncDisplay", "Display", "Error", "Event", "Reply"]
__version__ = "0.3.0"

if TYPE_CHECKING:
    from . import luma
    from .async_display import AsyncDisplay

    __all__ += ["luma"]
else:

    def __getattr__(name: str) -> object:
        # Loaded on first use: the one needs luma.core, and asyncio is slow to import.
        if name == "luma":
            return importlib.import_module("jlx.luma")
        if name == "AsyncDisplay":
            return importlib.import_module("jlx.async_display").AsyncDisplay
        raise AttributeError(f"module 'jlx' has no attribute {name!r}")
