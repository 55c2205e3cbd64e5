"""What the gateways bring back after the daemon restarts, seen through jlx-web."""

import random
import shutil
import signal
import time

import pytest

from gateway_support import Relay, drawn_by, first_with, layers_of, picture_of, scene_of
from harness import wait_until

pytest_plugins = ["web_support"]


def restart(daemon, web, meanwhile=lambda: None):
    daemon.stop(signal.SIGKILL)
    meanwhile()
    daemon.start()
    web.await_daemon()
    assert "jlxd answered" not in web.log


def await_a_look(client, change):
    """Makes the change, and waits until the gateway has saved it: a SAVE and a PING."""
    before = int(client.ok("STATS")["commands"])
    client.ok(change)
    asked = iter(range(1, 10**6))
    wait_until(lambda: int(client.ok("STATS")["commands"]) >= before + 3 + next(asked))


def test_everything_that_was_posted_comes_back(web, daemon):
    web.draw("GLYPH U+E000 8 " + "F00F" * 8, "CONTRAST 9", "INVERT on", "PRINT 0 0 \ue000 logo")
    web.draw("ENCODING gbk", "PRINT 2 0 温度".encode("gbk"), "LAYER z=3 ttl=600 top 64 0 64 40")
    web.draw("PRINT layer=top 0 0 上", "LAYER top", "RECT ink=xor fill=yes 0 0 30 30")
    web.draw("LAYER gone 0 0 9 9", "PIXEL 1 1", "DROP gone", "PRINT 4 0 main")
    web.draw("BEGIN", "LAYER aborted", "CLEAR layer=main", "ABORT", "PRINT 6 0 after")
    web.draw("BEGIN", "CLEAR")
    web.draw("LAYER owned=yes fleeting")
    assert web.post("CLEAR 99 0 1 1")[0].startswith("ERR")
    wait_until(lambda: layers_of(daemon) == ["main", "top"])
    before = scene_of(daemon)
    for _ in range(2):
        restart(daemon, web)
        assert scene_of(daemon) == before


@pytest.mark.parametrize(
    "lines",
    [
        ["PRINT 0 0 Closed", "PRINT 0 0 营业"],
        ["PRINT 7 0 kept", *(f"PRINT wrap=yes width=40 0 0 {n:>150}" for n in range(2600))],
        ["PRINT 0 0 Visitors", *(f"PRINT 2 0 {number}" for number in range(5000))],
        [f"LAYER l{n * 7 % 20} {n * 5} 0 20 20\nRECT 0 0 20 20" for n in range(20)],
    ],
    ids=["narrower in more bytes", "many wrapped texts", "endless updates", "equal z"],
)
def test_the_picture_comes_back_exactly(web, daemon, lines):
    web.draw(*"\n".join(lines).split("\n"))
    before = scene_of(daemon)
    restart(daemon, web)
    assert scene_of(daemon) == before and before[0].ink() > 0


def random_command(pick):
    x, y, page = pick([0, 20]), pick([0, 12]), pick([0, 1, 2])
    ink = pick(["black", "white", "xor"])
    return pick(
        [
            f"PRINT {page} {x} {pick(['a', 'bc', 'def', 'ghij'])}",
            f"PRINT width=40 align=right {page} {x} {pick(['1', '234'])}",
            f"BAR ink={ink} {x} {y} 30 8 {pick([10, 90])}",
            f"GRAPH {x} {y} 20 20 1,{pick([0, 5])},2",
            f"RECT fill={pick(['yes', 'no'])} ink={ink} {x} {y} 15 15",
            f"LINE ink={ink} {x} {y} 40 30",
            f"BLIT mode={pick(['copy', 'or', 'xor'])} {page} {x} 2 {pick(['0FF0', 'AA5533CC'])}",
            f"CLEAR {page} {x} 10 1",
            pick([f"SCROLL {pick([-8, 3])}", "PIXEL 1 1", "PIXEL 2 2", "PIXEL 3 3"]),
            pick(["LAYER main", "LAYER side 64 0 64 64", "LAYER z=2 low 30 30 64 34"]),
        ]
    )


def test_random_drawing_comes_back_exactly(web, daemon):
    pick = random.Random(1).choice
    for _ in range(6):
        for _ in range(8):
            web.draw(*(random_command(pick) for _ in range(25)))
        before = scene_of(daemon)
        restart(daemon, web)
        assert scene_of(daemon) == before


def test_more_comes_back_than_the_link_holds_at_once(web, daemon):
    for number in range(70):
        web.draw(f"LAYER l{number} {number} 0 9 64", f"MARQUEE scale=4 0 0 {number:x<250}")
    before = layers_of(daemon)
    restart(daemon, web)
    assert layers_of(daemon) == before and web.log.count("lost the connection") == 1


def test_expired_dropped_and_foreign_layers_stay_away(web, daemon, client):
    client.ok("LAYER foreign 0 0 9 9", "LAYER owned=yes theirs")
    web.draw("LAYER theirs", "PIXEL 0 0", "LAYER dropped", "LAYER ours")
    await_a_look(client, "DROP dropped")
    web.draw("LAYER ttl=0.2 brief")
    restart(daemon, web, lambda: time.sleep(0.2))
    assert layers_of(daemon) == ["main", "ours"]


def test_what_another_program_drew_over_it_is_not_undone(web, daemon, client):
    web.draw("PRINT 0 0 12.50", "CONTRAST 5")
    await_a_look(client, "PRINT 0 0 99.00")
    await_a_look(client, "CONTRAST 6")
    web.draw("PING")
    before = scene_of(daemon)
    restart(daemon, web)
    assert scene_of(daemon) == before


def test_drawing_that_a_refused_layer_left_in_main_comes_back(web, daemon):
    assert web.post("LAYER outside 500 0 9 9", "PIXEL 0 0")[0].startswith("ERR range")
    restart(daemon, web)
    assert picture_of(daemon).ink() == 1


def test_an_old_state_file_gives_way(start, start_web, folder):
    daemon = start(panel={"state_file": folder / "state"})
    web = start_web(daemon)
    web.draw("PRINT 0 0 older", "LAYER payment 64 0 64 64", "RECT 0 0 9 9")
    daemon.stop()
    shutil.copy(folder / "state", folder / "old")
    daemon.start()
    web.await_daemon()
    web.draw("PRINT 0 0 newer", "DROP payment")
    before = scene_of(daemon)
    restart(daemon, web, lambda: shutil.copy(folder / "old", folder / "state"))
    assert scene_of(daemon) == before


def test_a_picture_from_the_state_file_is_left_alone(start, start_web, folder):
    daemon = start(panel={"state_file": folder / "state"})
    web = start_web(daemon)
    web.draw("CLEAR", "PRINT 0 0 older")
    web.process.send_signal(signal.SIGSTOP)
    before = drawn_by(daemon, "PRINT 0 0 newer")
    daemon.stop()
    daemon.start()
    web.process.send_signal(signal.SIGCONT)
    web.await_daemon()
    assert picture_of(daemon) == before


def test_a_daemon_that_never_stopped_is_left_alone(start_web, daemon):
    with Relay(daemon.port) as relay:
        web = start_web(f"127.0.0.1:{relay.port}")
        web.draw("PRINT 0 0 older")
        relay.ends_reply = first_with(b"EVENT outdated")
        before = drawn_by(daemon, "PRINT 0 0 newer")
        web.await_log("lost the connection")
        web.await_daemon()
        assert picture_of(daemon) == before


def test_a_post_that_could_not_be_saved_says_so(start_web, daemon):
    with Relay(daemon.port) as relay:
        web = start_web(f"127.0.0.1:{relay.port}")
        relay.ends_request = first_with(b"SAVE")
        response = web.request("POST", "/commands", b"PIXEL 0 0")
        assert response.status == 502 and response.body.startswith(b"OK\nERR state jlxd went away")
