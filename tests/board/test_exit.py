"""What stays on the glass once the daemon has gone."""

import pytest

from board.wirings import Wiring
from harness import wait_until


@pytest.mark.parametrize("action, keeps", [("keep", True), ("clear", False), ("sleep", False)])
def test_on_exit(rig, action, keeps):
    made = rig(panel={"on_exit": action})
    picture = made.draw_noise()
    made.client.ok("LAYER owned=yes mine 0 0 9 9", "LAYER ttl=999 alert 20 0 9 9")
    assert made.glass() != picture
    assert made.daemon.stop() == 0
    assert made.board.glass() == picture if keeps else made.board.glass().ink() == 0


OLED_WITHOUT_RESET = Wiring("ssd1306-128x64", "i2c")


def code_left_lit_by_an_outage(rig, action):
    made = rig(OLED_WITHOUT_RESET, panel={"on_exit": action})
    made.client.ok("LAYER ttl=999 pay")
    code = made.draw_noise()
    assert made.glass() == code
    made.board.fail()
    made.client.ok("PIXEL ink=xor 0 0")
    assert made.client.ask("SYNC").startswith("ERR bus")
    assert made.board.glass() == code
    return made


@pytest.mark.parametrize("action", ["keep", "clear", "sleep"])
def test_a_stop_between_an_outage_and_the_next_retry_takes_the_code_down(rig, action):
    made = code_left_lit_by_an_outage(rig, action)
    # The pause after the third failure is long enough for the stop to fall into it.
    wait_until(lambda: int(made.client.ok("STATS")["bus_errors"]) >= 3, "two retries")
    made.board.repair()
    assert made.daemon.stop() == 0
    assert made.board.glass().ink() == 0


def test_a_stop_during_an_outage_says_what_may_be_left(rig):
    made = code_left_lit_by_an_outage(rig, "clear")
    assert made.daemon.stop() == 0
    assert len(made.log_lines("may still show its last picture")) == 1
