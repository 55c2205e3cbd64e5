"""Layers and batches, between clients."""

import random

import pytest

from drawing import GREY, blank, drawn, layer_names, noise, paste, refused, solid
from harness import Picture, wait_until

FILL = "RECT fill=yes 0 0 999 999"


def test_a_layer_has_its_own_coordinates_and_clips(daemon, client):
    with daemon.connect() as other:
        other.ok("LAYER box 10 20 30 5", FILL)
        refused(other, "PIXEL 30 0", "range", "x must be 0..29")
        client.ok("PIXEL 0 0", "PIXEL layer=box ink=white 1 1")
        expected = paste(blank(), solid(30, 5), 10, 20)
        expected.rows[0][0], expected.rows[21][11] = 1, 0
        assert client.snapshot() == expected
        assert client.ok("LAYERS")["layer.box"] == "10,20,30,5,1,-"
        other.ok("LAYER z=-1 box")
        assert client.snapshot().ink() == 1 and layer_names(client) == ["box", "main"]
        client.ok("DROP box")
        refused(other, "CLEAR", "state", "box")


def test_what_layer_and_drop_refuse(client):
    refused(client, "DROP main", "state")
    refused(client, "DROP none", "state")
    refused(client, "LAYER ttl=1 main", "state")
    refused(client, "LAYER a 128 0 5 5", "range")
    client.ok("PIXEL 0 0", "LAYER a", "DROP a", "PIXEL 1 0")
    assert client.snapshot().ink() == 2


def test_an_alert_goes_with_no_help_from_its_owner(daemon, client):
    client.ok("PRINT 0 0 under")
    under = client.snapshot()
    with daemon.connect() as watcher:
        watcher.ok("SUBSCRIBE frames")
        watcher.read()
        client.ok("BEGIN", "LAYER ttl=0.2 alert", FILL, "COMMIT")
        assert Picture.from_reply(watcher.read()) == solid(128, 64)
        assert Picture.from_reply(watcher.read()) == under


def test_owned_layers_go_and_stale_ones_are_marked(daemon, client):
    with daemon.connect() as owner:
        owner.ok("LAYER owned=yes mine", FILL, "LAYER owned=yes given", "LAYER owned=no given")
        owner.ok("LAYER stale=mark ttl=0.01 status")
    wait_until(lambda: layer_names(client) == ["main", "given", "status"])
    wait_until(lambda: client.ok("LAYERS")["layer.status"].endswith("ttl+stale"))
    assert client.glass().ink() > 0


def test_a_batch_is_one_frame_and_holds_nobody_up(daemon, client):
    client.ok(FILL)
    with daemon.connect() as batcher, daemon.connect() as watcher:
        batcher.ok("BEGIN", "CLEAR 0 0 64 8", "LAYER a 0 0 8 8", FILL, "CONTRAST 1")
        client.ok("PIXEL ink=white 127 0")
        assert client.snapshot().ink() == 128 * 64 - 1 and layer_names(client) == ["main"]
        assert client.ok("CONTRAST") != {"contrast": "1"}
        watcher.ok("SUBSCRIBE frames")
        watcher.read()
        batcher.ok("COMMIT")
        assert Picture.from_reply(watcher.read()).ink() == 64 * 64 - 1 + 64
        assert client.ok("CONTRAST") == {"contrast": "1"}


def test_a_batch_that_does_not_end_well_leaves_no_trace(daemon, client):
    work = ("BEGIN", FILL, "LAYER new", "GLYPH U+0041 1 FFFF")
    with daemon.connect() as leaver:
        leaver.ok(*work)
    client.ok(*work, "ABORT", "LAYER gone", "LAYER main", *work, "CLEAR layer=gone")
    refused(client, "BEGIN", "state")
    with daemon.connect() as other:
        other.ok("DROP gone")
    refused(client, "COMMIT", "state", "nothing was drawn")
    assert client.snapshot() == blank() and layer_names(client) == ["main"]
    client.ok("PRINT 0 0 A")
    assert client.snapshot() != paste(blank(), solid(1, 16), 0, 0)


def test_the_limits(client):
    client.ok(*(f"LAYER n{n} 0 0 128 16" for n in range(299)))
    refused(client, "LAYER more", "limit", "300")
    client.ok(*(f"CLOCK layer=n{n} 0 0 %Y" for n in range(128)))
    refused(client, "CLOCK layer=main 0 0 %Y", "limit", "128")
    client.ok("CLOCK layer=n0 0 0 %m", "LAYER main", "BEGIN")
    line = "BLIT 0 0 128 " + "FF" * 1024
    replies = [client.ask(line)[:9] for _ in range(2100)]
    assert set(replies[:1500]) == {"OK"} and replies[-1] == "ERR limit"
    refused(client, "COMMIT", "limit", "nothing was drawn")


def random_command(dice):
    n, name = dice.randrange, dice.choice("abc")
    return dice.choice(
        [
            f"PRINT dy={n(8)} scale={1 + n(2)} invert={n(2)} {n(12)} {n(192)} 温度 {n(999)}",
            f"PRINT font=cgrom {2 * n(4)} {8 * n(16)} 温{n(99)}度",
            f"BLIT mode={dice.choice(['copy', 'xor'])} {n(8)} {n(128)} 8 {noise(24, n(99)).hex()}",
            f"RECT ink={dice.choice(['xor', 'dark'])} fill={n(2)} {n(99)} {n(64)} {n(99)} {n(50)}",
            f"LAYER z={n(3)} {name} {16 * n(6)} {16 * n(4)} {n(128)} {n(64)}",
            f"LINE {n(64)} {n(64)} {n(200)} {n(200)}",
            f"DROP {name}",
            f"SCROLL {n(9)}",
            dice.choice(["CLEAR", "BEGIN", "COMMIT", "COMMIT", "ABORT", "LAYER main"]),
        ]
    )


@pytest.mark.threads
@pytest.mark.parametrize(
    "panel",
    [{"model": m} for m in ("jlx12864g-300", "hj12864-cog-7", "st7920-12864", "ks0108-12864")]
    + [GREY],
    ids=lambda panel: panel["model"],
)
def test_after_any_commands_the_glass_equals_the_frame(start, panel):
    dice, frames = random.Random(7), set()
    with start(panel=panel).connect() as client:
        for _ in range(60):
            lines = [random_command(dice) for _ in range(dice.randrange(1, 12))]
            client.send(*lines)
            assert all(client.read() for _ in lines)
            glass = client.ok("SYNC", "SNAPSHOT source=glass")
            assert glass == client.ok("SNAPSHOT"), lines
            frames.add(glass["data"])
    assert len(frames) > 20


@pytest.mark.needs("QRENCODE")
def test_a_code_fits_the_part_of_its_layer_that_is_on_the_screen(client):
    on_main = drawn(client, "QR 96 0 64 pay")
    assert drawn(client, "LAYER main", "CLEAR", "LAYER a 96 0 64 64", "QR 0 0 64 pay") == on_main
    refused(client, "QR 20 0 64 pay", "range", "room for 12")
    refused(client, "QR 40 0 64 pay", "range", "beyond the screen's edge")


def test_layers_names_the_hidden_ones_and_the_focus(client):
    assert not {"hidden", "focus"} & set(client.ok("LAYER a 0 0 128 32", "LAYERS"))
    found = client.ok("LAYER focus=yes b 0 32 128 32", "LAYERS")
    assert (found["hidden"], found["focus"]) == ("main", "b")
    found = client.ok("LAYER z=2 dwell=99 c", "LAYER z=2 dwell=99 d", "LAYERS")
    assert found["hidden"] == "main,a,b" and "focus" not in found
