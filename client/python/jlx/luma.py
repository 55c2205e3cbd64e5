"""A luma device that draws in a layer of jlxd, so that a luma program can share the screen."""

from __future__ import annotations

import os
import re
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import luma.core.device
from luma.core.interface.serial import noop

from . import images
from .display import Display
from .error import Error
from .reply import Reply
from .session import RETRY_SECONDS

if TYPE_CHECKING:
    from PIL.Image import Image

FRAME_SECONDS = 0.01
UC1701_MODELS = ("jlx12864g-086", "uc1701-mini12864")


def _contrast(level: int, info: Reply) -> int:
    """jlxd's 0 to 63 for a level of luma's, whose scale depends on the controller."""
    if info["model"].startswith("pcd8544"):
        # The 7 bits of the voltage register. The offset allows for luma's other bias.
        return min(max((level & 0x7F) - 6, 0), 63)
    # luma's ST7567 takes the register itself, and its UC1701 and OLEDs take 0 to 255.
    is_register = info.get("emissive") != "yes" and info["model"] not in UC1701_MODELS
    return level if is_register and level <= 63 else level // 4


def _program_layer() -> str:
    program = re.sub(r"[^A-Za-z0-9_.-]", "_", Path(sys.argv[0]).stem)
    return f"luma-{program}"[:32]


class device(luma.core.device.device):
    """Stands in for a class such as luma.oled.device.ssd1306.

    `width`, `height`, `rotate` and `mode` are luma's. `layer`, `x`, `y` and `z` place the picture
    on the shared screen. Further keywords, such as `token`, go to jlx.Display.
    """

    persist: bool

    def __init__(
        self,
        address: str | os.PathLike[str] | None = None,
        width: int | None = None,
        height: int | None = None,
        rotate: int = 0,
        mode: str = "1",
        *,
        layer: str | None = None,
        x: int = 0,
        y: int = 0,
        z: int = 1,
        **connection: Any,
    ) -> None:
        self._display = Display(address, **connection)
        info = self._display.info()
        width, height = width or int(info["width"]) - x, height or int(info["height"]) - y
        self._layer, self._box, self._z = layer or _program_layer(), (x, y, width, height), z
        self._depth = 1 if mode == "1" else int(info["depth"])
        self._bitmap: bytes | None = None
        self._is_hidden = self._is_closed = False
        self._next_frame_at = 0.0
        self._lock = threading.Lock()
        super().__init__(serial_interface=noop())
        self.capabilities(width, height, rotate, mode)
        self.clear()
        threading.Thread(target=self._redraw_after_restarts, name="jlx.luma", daemon=True).start()

    def display(self, image: Image) -> None:
        """Shows an image of the device's size. White is luma's colour for a pixel that is on.

        It waits for the glass, as luma's own devices do, since programs take their pace from that.
        """
        if image.size != self.size:
            raise Error("invalid", f"the image measures {image.size}, and the device {self.size}")
        bitmap = images.to_rows(self.preprocess(image), self._depth)
        time.sleep(max(self._next_frame_at - time.monotonic(), 0))
        self._bitmap, self._next_frame_at = bitmap, time.monotonic() + FRAME_SECONDS
        self._update()
        try:
            self._display.sync()
        except Error as error:
            # The picture is drawn again by itself when the panel or jlxd is back.
            if error.code not in ("bus", "unreachable", "lost"):
                raise

    def hide(self) -> None:
        """Takes the picture away, but leaves the panel on for other programs."""
        self._is_hidden = True
        self._update()

    def show(self) -> None:
        """Undoes hide()."""
        self._is_hidden = False
        self._update()

    def contrast(self, level: int) -> None:
        """Sets the whole panel's contrast, if it has such a setting, on luma's scale for it."""
        if "contrast" in (info := self._display.info()):
            self._display.contrast(_contrast(level, info))

    def backlight(self, level: bool | float) -> None:
        """Switches the whole panel's backlight or sets it in percent, if jlxd controls it."""
        if "backlight" in self._display.info():
            self._display.backlight(100 * level if isinstance(level, bool) else round(level))

    def command(self, *_: object) -> None:
        """Refuses: only jlxd may talk to the controller."""
        raise Error("unsupported", "jlxd does not pass raw bytes on to the controller")

    data = command

    def cleanup(self) -> None:
        """Removes the picture, unless `persist` is set. luma calls this when the program ends."""
        with self._lock, self._display, suppress(Error):
            self._is_hidden |= not self.persist
            if not self._is_closed:
                self._is_closed = True
                self._draw()

    def _draw(self) -> None:
        with self._display.batch() as display:
            if self._is_hidden or self._bitmap is None:
                display.drop(self._layer, missing="ok")
            else:
                display.layer(self._layer, *self._box, z=self._z, owned=not self.persist)
                display.blit(0, 0, self._box[2], self._bitmap, format="rows", depth=self._depth)

    def _update(self) -> None:
        # A luma program has no code for a display that goes away, so a restart is waited out.
        deadline = time.monotonic() + (self._display.timeout or float("inf"))
        while True:
            try:
                with self._lock:
                    return self._draw()
            except Error as error:
                if error.code not in ("unreachable", "lost") or time.monotonic() > deadline:
                    raise
            time.sleep(RETRY_SECONDS)

    def _redraw_after_restarts(self) -> None:
        # Many programs draw once and then sleep. If this fails, their next frame reports why.
        while not self._is_closed:
            try:
                if self._display.next_event():
                    self._update()
            except Error:
                time.sleep(10 * RETRY_SECONDS)
