"""QR's options, judged by zbar and by the code's own bits, and what IMAGE puts under transparency."""

import base64
import io
import random
import re
import shutil
import subprocess

import pytest
from PIL import Image, ImageDraw

from drawing import b64, drawn, refused
from python_support import connect

WIFI = "WIFI:T:WPA;S:Büro;P:tea12345;;"
TRANSFER = "BCD\n002\n1\nSCT\n\nExample Kiosk\nDE00000000000000000000\nEUR3.50\n\n\nOrder 17".encode().hex()
qr = pytest.mark.needs("QRENCODE")


def scan(picture, folder, *options):
    if not shutil.which("zbarimg"):
        pytest.skip("needs zbarimg")
    picture.save(folder / "code.png")
    return subprocess.run(["zbarimg", "--nodbus", "-q", "--raw", "--oneshot", *options, folder / "code.png"], capture_output=True).stdout


def level_of(picture):
    """From the first two format bits, below the top left finder."""
    top = next(y for y, row in enumerate(picture.rows) if any(row))
    left = picture.rows[top].index(1)
    side = picture.rows[top][left:].index(0) // 7
    first, second = (picture.rows[top + 8 * side][left + x * side] for x in (0, 1))
    return "mlhq"[(first << 1 | second) ^ 0b10]


@qr
@pytest.mark.parametrize("text", [WIFI, "Café £5", "扫码支付 12345678901234567890 HTTPS://PAY.EXAMPLE/A 元", "Привет"])
def test_text_beyond_ascii_is_marked_so_that_a_scanner_need_not_guess(client, folder, text):
    picture = drawn(client, f"QR 0 0 64 {text}")
    assert scan(picture, folder).decode().rstrip("\n") == text
    assert drawn(client, f"QR hex=yes 0 0 64 {text.encode().hex()}") == picture
    assert drawn(client, f"QR eci=no 0 0 64 {text}") != picture


@qr
def test_ascii_bytes_and_what_only_fits_unmarked_get_no_mark(client):
    full = "é" + "x" * 15
    for code in ("0 0 64 plain", "hex=yes 0 0 64 e9ff41", "hex=yes 0 0 64 c3a900", f"0 0 23 {full}"):
        assert drawn(client, f"QR {code}") == drawn(client, f"QR eci=no {code}")
    assert drawn(client, f"QR 0 0 27 {full}") != drawn(client, f"QR eci=no 0 0 27 {full}")
    refused(client, f"QR 0 0 22 {full}", "range", "needs size 23")


@qr
def test_the_level_is_the_least_that_was_asked_for(client, folder):
    assert level_of(drawn(client, f"QR hex=yes 0 0 64 {TRANSFER}")) == "l"
    assert level_of(drawn(client, "QR 0 0 64 short")) == "m"
    for level in "mqh":
        picture = drawn(client, f"QR level={level} hex=yes 0 0 64 {TRANSFER}")
        assert level_of(picture) == level and scan(picture, folder, "-Sbinary").hex() == TRANSFER
    client.ok(f"QR hex=yes 0 0 35 {TRANSFER}")
    refused(client, f"QR level=m hex=yes 0 0 35 {TRANSFER}", "range", "needs size 39")


@qr
def test_spaces_at_the_end_are_dropped_unless_given_as_hex(client, folder):
    address = "https://pay.example/1 2"
    plain = drawn(client, f"QR 0 0 64 {address}")
    for spaces in ("   ", " \t", "\u3000\u00a0 "):
        assert drawn(client, f"QR 0 0 64 {address}{spaces}") == plain
    kept = drawn(client, f"QR hex=yes 0 0 64 {address.encode().hex()}2020")
    assert scan(kept, folder, "-Sbinary") == address.encode() + b"  "
    refused(client, "QR 0 0 64 \u3000 ", "syntax", "missing")


@qr
def test_the_quick_refusal_never_turns_away_a_code_that_fits(start):
    """Each version's full capacity, from the standard's table, in exactly the size that it needs."""
    full = {("l", 10): (652, 395, 271), ("m", 9): (432, 262, 180), ("q", 15): (703, 426, 292), ("h", 25): (1286, 779, 535), ("l", 33): (4965, 3009, 2068)}
    with start(panel={"model": "jlx256160"}).connect() as client:
        for (level, version), counts in full.items():
            size = 19 + 4 * version
            for character, count in zip("7Ax", counts):
                client.ok(f"QR level={level} 0 0 {size} {character * count}")
        reply = refused(client, "QR 0 0 64 " + "".join(random.Random(1).choices("abc", k=2068)), "range", "or more")
        assert 64 < int(re.search(r"needs size (\d+)", reply)[1]) <= 151
        refused(client, "QR level=h 0 0 160 " + "x" * 1500, "range", "more than any QR code holds at level=h")


def icon(colour, paper=(0, 0, 0, 0), dot=None):
    image = Image.new("RGBA", (32, 32), paper)
    ImageDraw.Draw(image).ellipse((4, 4, 27, 27), colour)
    if dot:
        ImageDraw.Draw(image).rectangle((14, 14, 17, 17), dot)
    file = io.BytesIO()
    image.save(file, "PNG")
    return b64(file.getvalue())


@pytest.mark.needs("PNG")
@pytest.mark.parametrize("model", ["jlx12864g-906", "ssd1306-128x64"])
def test_transparency_is_white_unless_the_picture_would_vanish(start, model):
    with start(panel={"model": model}).connect() as client:
        for options, colour, dot, paper in [
            ("", "white", None, "black"),
            ("", "#ffee00", None, "black"),
            ("", "black", None, "white"),
            ("", "white", "black", "white"),
            ("", "orange", None, "white"),
            ("dither=none", "orange", None, "black"),
            ("background=white", "white", None, "white"),
            ("background=black", "grey", None, "black"),
        ]:
            expected = drawn(client, f"IMAGE {options} 0 0 {icon(colour, paper, dot)}")
            assert drawn(client, f"IMAGE {options} 0 0 {icon(colour, dot=dot)}") == expected, (options, colour)


@pytest.fixture
def display(daemon):
    with connect(daemon) as connection:
        yield connection


@pytest.mark.needs("PNG")
def test_python_puts_the_same_under_transparency(display, client):
    for colour, options in [("white", {}), ("black", {}), ("orange", {}), ("orange", {"dither": "none"}), ("white", {"background": "white"}), ("grey", {"background": "black"})]:
        words = " ".join(map("=".join, options.items()))
        expected = drawn(client, f"IMAGE {words} 0 0 {icon(colour)}")
        client.ok("CLEAR", "PIXEL 1 1")
        display.image(0, 0, Image.open(io.BytesIO(base64.b64decode(icon(colour)))), **options)
        assert client.snapshot() == expected, (colour, options)


@pytest.mark.needs("PNG")
def test_python_fits_the_noisiest_photograph_in_a_line(display, client):
    photograph = Image.frombytes("L", (700, 700), random.Random(1).randbytes(700 * 700))
    photograph.paste(0, (100, 100, 140, 120))
    display.image(-100, -100, photograph, dither="none")
    assert client.snapshot().crop(0, 0, 40, 20).ink() == 800
    display.image(0, 0, photograph, width=4000)
    assert client.snapshot().crop(0, 0, 40, 20).ink() < 800
