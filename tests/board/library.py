"""The fake kernel's library, and Python's copy of what kernel/board.h declares."""

import ctypes
import functools

from harness import BUILD

PATH = BUILD / "tests/board/kernel.so"
ROM_SIZE = 256 * 1024
LINE_COUNT = 54

BUSES = ("sim", "spi", "gpio-spi", "i2c", "6800", "8080")
BUS_DEVICES = ("spidev0.0", "spidev0.1", "spidev1.0", "i2c-1", "gpiochip0", "gpiochip1")
INPUT_DEVICES = ("input/event0", "input/event1")
DEVICES = (*BUS_DEVICES, *INPUT_DEVICES)
PINS = (
    *(f"d{bit}" for bit in range(8)),
    *("rs", "reset", "cs", "cs2", "sck", "sda", "wr", "rd"),
    *("rom_cs", "rom_sck", "rom_si", "rom_so", "backlight"),
)


def _fields(kind: type, names: str) -> list[tuple[str, type]]:
    return [(name, kind) for name in names.split()]


class Chip(ctypes.Structure):
    _fields_ = [
        ("label", ctypes.c_char * 32),
        *_fields(ctypes.c_int, "line_count lacks_interrupts lacks_pulls"),
    ]


class Dials(ctypes.Structure):
    _fields_ = [
        ("module", ctypes.c_char * 32),
        *_fields(ctypes.c_int, "bus width height first_column first_page start_line"),
        *_fields(ctypes.c_int, "reverses_columns reverses_rows"),
        ("lines", ctypes.c_int * len(PINS)),
        *_fields(ctypes.c_int, "is_cs_active_high clock_max_hz strobe_min_ns"),
        ("chips", Chip * 2),
        *_fields(ctypes.c_int * LINE_COUNT, "line_chips line_offsets line_names"),
        *_fields(ctypes.c_int, "is_before_5_5 is_grabbed_elsewhere"),
        *_fields(ctypes.c_int, "has_rom is_real_time refuses_no_cs"),
        *_fields(ctypes.c_int, "i2c_address i2c_message_max i2c_refusal"),
        *_fields(ctypes.c_int, "i2c_length_mask i2c_smbus_functions"),
        *_fields(ctypes.c_int * len(DEVICES), "open_errors call_errors"),
        *_fields(ctypes.c_int, "calls_before_error is_hung watch_x watch_y"),
    ]


class Meters(ctypes.Structure):
    _fields_ = _fields(
        ctypes.c_int64,
        """bytes calls failed_calls failed_opens hung_calls rom_reads edges grabs
        last_byte_ns watched_ns violations blackouts noisy_lightups cell_changes
        is_lit is_asleep millivolts bias brightness cursor cursor_row cursor_cell""",
    )


@functools.cache
def load() -> ctypes.CDLL:
    library = ctypes.CDLL(str(PATH), use_errno=True)
    library.control_create.restype = ctypes.c_void_p
    library.control_create.argtypes = [ctypes.c_char_p, ctypes.c_void_p, *[ctypes.c_size_t] * 2]
    library.control_first_violation.restype = ctypes.c_char_p
    return library
