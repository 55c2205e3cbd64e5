"""A ticking clock on a framebuffer, beside luma.core. Exits 1 if a target is missed."""

import base64
import contextlib
import io
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

from PIL import Image, ImageFont  # type: ignore[import]

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench import peers  # noqa: E402
from bench.speed import Row, report  # noqa: E402
from board.framebuffer import RGB565, XRGB8888, Format, Framebuffer  # noqa: E402
from board.support import wake_ups  # noqa: E402
from harness import Client, Daemon, built_with  # noqa: E402

# Both clocks have shown every digit before they are measured.
WARM_UP_TICKS, TICKS, IDLE_S, LINE_HEIGHT = 11, 30, 35, 64
FONT = next(Path("/usr/share/fonts").glob("**/wqy-microhei.ttc"), None)


@contextlib.contextmanager
def screen(width: int, height: int, format: Format) -> Iterator[tuple[Daemon, Client, Framebuffer]]:
    """With the default settings. As luma's, the device is a plain file."""
    with peers.scratch() as home:
        device = Framebuffer(home / "fb0").plug_in(width, height, format)
        daemon = Daemon(home, **device.settings()).start()
        try:
            with daemon.connect() as client:
                yield daemon, client, device
        finally:
            daemon.stop()


def sleep_until_mid_second() -> None:
    time.sleep(1 - (time.time() - 0.5) % 1)


def luma_ns_per_tick() -> float:
    """Its usual loop: draw on a canvas, which sends what differs from the last one."""
    from luma.core.device import linux_framebuffer  # type: ignore[import]
    from luma.core.render import canvas  # type: ignore[import]

    font = ImageFont.truetype(str(FONT), LINE_HEIGHT * 7 // 8)
    with peers.scratch() as home:
        (home / "virtual_size").write_text("320,240")
        (home / "bits_per_pixel").write_text("16")
        with mock.patch(
            "luma.core.device.open",
            lambda path, mode: open(home / Path(path).name, mode),
            create=True,
        ):
            device = linux_framebuffer("/dev/fb0")
        began = 0
        for tick in range(-WARM_UP_TICKS, TICKS):
            began = time.process_time_ns() if tick == 0 else began
            sleep_until_mid_second()
            with canvas(device) as draw:
                draw.text((40, 88), time.strftime("%H:%M:%S"), font=font, fill="white")
        return (time.process_time_ns() - began) / TICKS


def cpu_ns(pid: int) -> int:
    files = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(file.read_text().split()[0]) for file in files)


def ticking() -> Iterator[Row]:
    with screen(320, 240, RGB565) as (daemon, client, device):
        client.ok(f"CLOCK size={LINE_HEIGHT} 11 40 %H:%M:%S", "SYNC")
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            luma = pool.submit(luma_ns_per_tick)
            time.sleep(WARM_UP_TICKS)
            sleep_until_mid_second()
            flushes = int(client.ok("STATS")["flushes"])
            time.sleep(0.1)
            began = cpu_ns(daemon.process.pid)
            time.sleep(TICKS)
            spent = cpu_ns(daemon.process.pid) - began
            ours, theirs = spent / (int(client.ok("STATS")["flushes"]) - flushes), luma.result()
        result = f"{ours / 1e3:.0f} µs; luma.core {theirs / 1e3:.0f} µs"
        yield "Processor time for a tick of a clock on 320×240", result, "a tenth", ours <= theirs / 10

        sleep_until_mid_second()
        before, bytes_before = device.rows(), int(client.ok("STATS")["bus_bytes"])
        sleep_until_mid_second()
        written = (int(client.ok("STATS")["bus_bytes"]) - bytes_before) / device.stride
        changed = sum(old != new for old, new in zip(before, device.rows()))
        result = f"{written:.0f}, of which {changed} had changed"
        yield "Rows written for a tick", result, "only changed ones", 0 < written <= changed


def idleness() -> Iterator[Row]:
    with screen(320, 240, RGB565) as (daemon, client, _):
        client.ok("LAYER bg=red alarm", "PRINT size=48 0 0 Door open", "SYNC")
        time.sleep(2)
        before = wake_ups(daemon)
        time.sleep(IDLE_S)
        count = wake_ups(daemon) - before
        yield "An idle framebuffer", f"{count} wake-ups in {IDLE_S} s", "0", count == 0


def memory() -> Iterator[Row]:
    photograph = io.BytesIO()
    Image.effect_mandelbrot((480, 320), (-2, -1, 1, 1), 50).save(photograph, "PPM")
    with screen(480, 320, XRGB8888) as (daemon, client, _):
        client.ok(f"IMAGE 0 0 {base64.b64encode(photograph.getvalue()).decode()}", "SYNC")
        client.ok("LAYER bg=blue all", "PRINT size=96 0 0 温度 23.5℃", "CLOCK size=96 14 0 %T")
        client.ok("LAYER bg=red alarm 0 240 480 80", "MARQUEE size=48 1 0 欢迎光临！请选择商品，扫码支付。")
        client.ok("SYNC", "SNAPSHOT", "SAVE all")
        used = peers.kibibytes(daemon.process.pid, "RssAnon")
        what = "Private memory at 480×320 in 32 bits, with a photograph and two layers of large text"
        yield what, f"{used} KiB", "4096 KiB", used < 4096


if __name__ == "__main__":
    if FONT and find_spec("luma") and built_with("FREETYPE"):
        tempfile.tempdir = "/dev/shm"  # a framebuffer is memory, with no file system's journal
        sys.exit(report(ticking, idleness, memory))
    print("The framebuffer's figures need FreeType, fonts-wqy-microhei and python3-luma.core.")
