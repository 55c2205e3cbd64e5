"""Colours by layer, and what they must not do to QR codes and photographs."""

import base64
import io
import random
import shutil
import subprocess

import pytest
from PIL import Image, ImageOps

from board.framebuffer import coloured
from harness import BUILD, Picture, fields

SCREEN = {"model": "framebuffer", "size": "128x96"}
ADDRESS = "https://pay.example/1"
# Light on dark and the reverse; alike; alike in tone; alike to a scanner that sees only red.
PAIRS = ["white black", "black white", "yellow blue", "blue yellow", "red red", "red green"]
PAIRS += ["white red", "404040 black"]


def ramp(kind="PPM", mode="L"):
    """From black at the left to white."""
    file = io.BytesIO()
    Image.linear_gradient("L").rotate(90).resize((32, 16)).convert(mode).save(file, kind)
    return base64.b64encode(file.getvalue()).decode()


def tones(client):
    return coloured(client.ask("SNAPSHOT")).convert("L")


def is_positive(image, x=0, y=0):
    return image.getpixel((x, y + 8)) < image.getpixel((x + 31, y + 8))


def colour_options(pair):
    return "fg={} bg={}".format(*pair.split())


@pytest.fixture
def client(start):
    with start(panel=SCREEN).connect() as connection:
        yield connection


def test_a_panel_without_colour_ignores_them(start):
    with start().connect() as client:
        client.ok("LAYER fg=red bg=white alarm", "PIXEL 0 0")
        assert client.ok("INFO")["colour"] == "no"
        assert list(client.ok("SNAPSHOT")) == ["width", "height", "depth", "data"]


def test_the_snapshot_names_them_from_back_to_front(start):
    with start(panel=SCREEN | {"fg": "black", "bg": "FFF0E0"}).connect() as client:
        info = client.ok("INFO")
        assert [info[key] for key in ("colour", "fg", "bg", "emissive")] == ["yes", "000000", "fff0e0", "no"]
        client.ok("LAYER apart 0 0 8 8", "LAYER bg=red alarm 100 8 64 16", "LAYER over 96 8 8 8")
        assert client.ask("SNAPSHOT").endswith(
            " fg=000000 bg=fff0e0 colours=100,8,28,16,000000,ff0000;96,8,8,8,000000,fff0e0"
        )
        client.ok("SYNC")
        assert client.ask("SNAPSHOT source=glass") == client.ask("SNAPSHOT")


def test_a_change_of_colour_alone_is_a_frame(start):
    daemon = start(panel=SCREEN)
    with daemon.connect() as client, daemon.connect() as viewer:
        viewer.ok("SUBSCRIBE frames")
        assert "colours" not in fields(viewer.read())
        client.ok("LAYER bg=red main")
        assert fields(viewer.read())["colours"] == "0,0,128,96,ffffff,ff0000"


@pytest.mark.needs("QRENCODE")
def test_a_code_is_dark_on_light_whatever_the_colours_are_or_become(client):
    client.ok("LAYER pay 10 10 100 80", f"QR 4 4 66 {ADDRESS}")
    area = (14, 14, 80, 80)
    expected = tones(client).crop(area)
    for before in PAIRS:
        client.ok("BEGIN", f"LAYER {colour_options(before)} pay", f"QR 4 4 66 {ADDRESS}", "COMMIT")
        for after in [before, *random.Random(before).sample(PAIRS, 3)]:
            client.ok(f"LAYER {colour_options(after)} pay")
            code = coloured(client.ask("SNAPSHOT")).crop(area)
            for seen in code.convert("L"), code.getchannel("R"):
                dark, light = seen.getextrema()
                assert light - dark >= 127
                assert seen.point(lambda tone: 255 * (tone == light)) == expected


@pytest.mark.needs("QRENCODE", "PNG")
@pytest.mark.skipif(not shutil.which("zbarimg"), reason="needs zbarimg")
@pytest.mark.parametrize("pair", ["yellow blue", "blue yellow", "red green"])
def test_a_rendered_code_scans(folder, pair):
    fg, bg = pair.split()
    command = [BUILD / "jlxd", "--sim", "framebuffer", "--fg", fg, "--bg", bg]
    script = f"QR 20 20 150 {ADDRESS}".encode()
    subprocess.run([*command, "--render", folder / "code.png"], input=script, check=True)
    scan = ["zbarimg", "-q", "--raw", folder / "code.png"]
    assert subprocess.check_output(scan, text=True, stderr=subprocess.DEVNULL) == ADDRESS + "\n"


@pytest.mark.needs("QRENCODE")
def test_a_templates_code_is_the_same_in_opposite_colours(client):
    client.ok("LAYER pay", "TEMPLATE", "CELL kind=qr {url}", "ROW", "CELL Pay", f"SET url {ADDRESS}")
    x, y, width, height = client.ok("LAYER bg=red pay", "SNAPSHOT")["colours"].split(";")[1].split(",")[:4]
    area = int(x), int(y), int(x) + int(width), int(y) + int(height)
    code = tones(client).crop(area)
    client.ok("LAYER fg=black bg=white pay")
    assert tones(client).crop(area) == code and code.getpixel((0, 0)) == 255
    client.ok("SET url https://pay.example/2", f"SET url {ADDRESS}")
    assert tones(client).crop(area) == code


def test_a_photograph_stays_positive_while_ink_changes_colour(client):
    client.ok("LAYER photo", f"IMAGE 0 24 {ramp()}", f"IMAGE 40 24 {ramp(mode='1')}")
    client.ok("RECT fill=yes 80 24 8 8", "SCROLL 8")
    before = tones(client)
    client.ok("LAYER fg=black bg=white photo")
    expected = ImageOps.invert(before)
    expected.paste(before.crop((0, 16, 32, 32)), (0, 16))
    assert is_positive(before, y=16) and tones(client) == expected
    client.ok("CLEAR", f"IMAGE 0 0 {ramp()}")
    assert is_positive(tones(client))


def test_what_is_drawn_in_a_photographs_place_is_ink_again(client):
    client.ok(f"IMAGE 0 0 {ramp()}", "RECT fill=yes ink=white 0 0 20 16")
    client.ok("RECT fill=yes ink=white 20 0 20 16", "LAYER fg=black bg=white main")
    assert tones(client).getextrema() == (255, 255)


def test_more_photographs_than_are_told_apart_all_stay_positive(client):
    places = [(x, y) for x in (0, 40, 80) for y in (0, 20, 40, 60)] + [(20, 70)]
    client.ok(*(f"IMAGE {x} {y} {ramp()}" for x, y in places))
    before = tones(client)
    client.ok("LAYER fg=black bg=white main")
    for x, y in places:
        assert tones(client).crop((x, y, x + 32, y + 16)) == before.crop((x, y, x + 32, y + 16))


def test_a_photograph_stays_positive_after_a_restart_with_other_colours(start, folder):
    daemon = start(panel=SCREEN | {"state_file": folder / "state"})
    with daemon.connect() as client:
        client.ok(f"IMAGE 0 0 {ramp()}", "LAYER photo 0 40 64 32", f"IMAGE 0 0 {ramp()}")
        form = client.ok("SAVE photo")["data"]
    daemon.stop()
    opposite = SCREEN | {"fg": "black", "bg": "white"}
    daemon.configure(panel=opposite)
    with daemon.start().connect() as client:
        assert is_positive(tones(client)) and is_positive(tones(client), y=40)
        assert tones(client).getpixel((100, 0)) == 255
    with start(panel=opposite).connect() as client:
        client.ok(f"RESTORE photo {form}")
        assert is_positive(tones(client), y=40)


@pytest.mark.needs("PNG")
@pytest.mark.parametrize("size", ["480x320", "320x480", "341x135"])
def test_the_largest_screens_are_saved_and_snapshot_whole(start, folder, size):
    width, height = map(int, size.split("x"))
    noise = random.Random(1).randbytes(width * 2 * (height // 8))
    first, second = (start(panel=SCREEN | {"size": size}) for _ in range(2))
    with first.connect() as client, second.connect() as other:
        client.ok("LAYER fg=orange bg=102030 all", f"BLIT depth=2 0 0 {width} {noise.hex()}")
        other.ok(f"RESTORE all {client.ok('SAVE all')['data']}")
        reply = other.ask("SNAPSHOT")
        drawn = Picture.from_bytes(noise, width, height // 8 * 8, 2)
        assert Picture.from_reply(reply).crop(0, 0, width, drawn.height) == drawn
    subprocess.run([BUILD / "jlxctl", "-s", first.path, "snapshot", folder / "a.png"], check=True)
    assert Image.open(folder / "a.png").tobytes() == coloured(reply).tobytes()
