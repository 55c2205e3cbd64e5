"""I2C adapters that take only short messages, or only SMBus."""

import errno

import pytest

from board.wirings import Wiring
from harness import wait_until

OLED = Wiring("ssd1306-128x64", "i2c")
GREY = Wiring("jlx19296g-780", "i2c")
PAIR = Wiring("jlx19264", "i2c")

QUICK, BYTE, BYTE_DATA, I2C_BLOCK = 0x10000, 0x40000, 0x100000, 0x8000000
CP2112 = {"i2c_length_mask": 0xFF, "i2c_message_max": 61, "i2c_refusal": errno.EINVAL}
I801 = {"i2c_smbus_functions": QUICK | BYTE | BYTE_DATA | I2C_BLOCK}
PIIX4 = {"i2c_smbus_functions": QUICK | BYTE | BYTE_DATA}


def mcp2221(error=errno.EIO):
    return {"i2c_message_max": 60, "i2c_refusal": error}


def assert_works(r, bus_errors=0):
    picture = r.draw_noise()
    assert r.glass() == picture
    r.client.ok("CLEAR", "PIXEL 5 5")
    assert r.glass().ink() == 1
    assert int(r.client.ok("STATS")["bus_errors"]) == bus_errors


@pytest.mark.parametrize("wiring", [OLED, GREY, PAIR], ids=str)
@pytest.mark.parametrize("adapter", [CP2112, I801, PIIX4], ids=["cp2112", "i801", "piix4"])
def test_an_adapter_needs_no_setting(rig, make_board, wiring, adapter):
    assert_works(rig(make_board(wiring, **adapter)))


def test_no_length_is_cut_in_silence(rig, make_board):
    """A CP2112 would take a message of 300 bytes for one of 44, and report no error."""
    assert_works(rig(make_board(OLED, **CP2112), panel={"i2c_message_max": 300}))


def test_an_mcp2221_is_known_by_its_name(rig, make_board):
    board = make_board(OLED, **mcp2221())
    (board.folder / "adapter-name").write_text("MCP2221 usb-i2c bridge\n")
    assert_works(rig(board))


@pytest.mark.parametrize("error", [errno.EIO, errno.EAGAIN])
def test_a_nameless_adapter_that_fails_half_way_costs_one_error(rig, make_board, error):
    r = rig(make_board(OLED, **mcp2221(error)))
    wait_until(lambda: r.client.ask("SYNC") == "OK")
    assert_works(r, bus_errors=1)


@pytest.mark.parametrize("limit", [2, 3, 16, 60])
def test_the_setting_holds_from_the_first_message(rig, make_board, limit):
    board = make_board(OLED, i2c_message_max=limit, i2c_refusal=errno.ETIMEDOUT)
    assert_works(rig(board, panel={"i2c_message_max": limit}))


@pytest.mark.parametrize(
    "adapter, panel, cause",
    [
        ({"i2c_message_max": 16, "i2c_refusal": errno.EOPNOTSUPP}, {}, "[panel] i2c_message_max"),
        ({"i2c_smbus_functions": QUICK}, {}, "use another adapter"),
        (I801, {"i2c_address": "0x3D"}, "nothing answers"),
    ],
)
def test_a_failure_names_its_cure(rig, make_board, adapter, panel, cause):
    assert cause in rig(make_board(OLED, **adapter), panel=panel).client.ask("SYNC")
