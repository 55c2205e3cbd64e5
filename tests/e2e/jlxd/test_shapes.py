"""Bitmaps, shapes, QR codes and images."""

import io
import shutil
import struct
import subprocess
import zlib

import pytest
from PIL import Image

from drawing import GREY, b64, blank, drawn, noise, paste, refused, solid
from harness import Picture

BLACK = "RECT fill=yes 0 0 128 64"


def points(picture):
    return {(x, y) for y, row in enumerate(picture.rows) for x, level in enumerate(row) if level}


def png(image):
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def test_blit_orders_modes_and_clipping(client):
    data = noise(60)
    picture = Picture.from_bytes(data, 20, 24)
    assert drawn(client, f"BLIT 6 115 20 {data.hex()}") == paste(blank(), picture, 115, 48)
    rows = "".join(f"{int(''.join(map(str, row)), 2) << 4:06x}" for row in picture.rows[:21])
    expected = paste(solid(128, 64), picture.crop(0, 0, 20, 21), 3, 8)
    assert drawn(client, BLACK, f"BLIT format=rows 1 3 20 {rows}") == expected
    for mode, byte in (("copy", 0x0C), ("or", 0x0E), ("xor", 0x06)):
        client.ok("BLIT 0 0 1 0A", f"BLIT mode={mode} 0 0 1 0C")
        assert client.ok("SNAPSHOT")["data"][:2] == f"{byte:02X}"


def test_a_grey_snapshot_is_what_blit_takes(start):
    with start(panel=GREY).connect() as client:
        data = noise(192 * 24).hex().upper()
        assert client.ok(f"BLIT depth=2 0 0 192 {data}", "SNAPSHOT")["data"] == data
        picture = drawn(client, "BLIT depth=2 0 0 1 E4", "PIXEL 1 0", "PIXEL ink=light 1 1")
        assert picture.crop(0, 0, 2, 4).rows == [[0, 3], [1, 1], [2, 0], [3, 0]]
        assert client.glass() == picture


def test_clear_scroll_and_shapes(client):
    assert drawn(client, BLACK, "CLEAR 1 120 50 2") == paste(solid(128, 64), blank(8, 16), 120, 8)
    frame = paste(solid(9, 5), blank(7, 3), 1, 1)
    assert drawn(client, "RECT ink=xor 2 13 9 5") == paste(blank(), frame, 2, 13)
    assert drawn(client, "RECT 2 13 9 5", "SCROLL 11") == paste(blank(), frame, 2, 2)
    assert points(drawn(client, "LINE 3 0 -9 12")) == {(3, 0), (2, 1), (1, 2), (0, 3)}
    assert points(drawn(client, "LINE 0 0 30000 0")) == {(x, 0) for x in range(128)}
    assert points(drawn(client, "PIXEL 127 63", "PIXEL 0 0", "PIXEL ink=white 0 0")) == {(127, 63)}
    assert drawn(client, "RECT ink=light fill=yes 0 0 16 16").ink() == 64
    assert drawn(client, "RECT ink=dark fill=yes 0 0 16 16").ink() == 192


def test_a_bar_replaces_its_box(client):
    for percent in (0, 37, 100):
        expected = drawn(client, "RECT 5 5 104 10")
        paste(expected, solid(percent, 6), 7, 7)
        assert drawn(client, "BAR 5 5 104 10 90", f"BAR 5 5 104 10 {percent}") == expected
    refused(client, "BAR 0 0 9 9 full", "syntax", "a number")


def test_graphs(client):
    assert points(drawn(client, "GRAPH 0 0 5 5 -1,-0.5,0,0.5,1")) == {(x, 4 - x) for x in range(5)}
    assert points(drawn(client, "GRAPH 0 0 3 5 7,7")) == {(0, 2), (1, 2), (2, 2)}
    filled = drawn(client, "GRAPH fill=yes min=0 max=100 0 0 4 11 50")
    assert filled == paste(blank(), solid(4, 6), 0, 5)
    spike = ",".join("9" if n == 501 else "0" for n in range(1000))
    assert any(drawn(client, f"GRAPH 0 0 20 20 {spike}").rows[0])
    refused(client, "GRAPH 0 0 9 9 1,x,2", "syntax", "value 2")
    refused(client, "GRAPH min=5 max=5 0 0 9 9 1", "range")
    refused(client, "GRAPH 0 0 9 9 " + "1," * 1024 + "1", "limit")


@pytest.mark.needs("QRENCODE")
@pytest.mark.threads
def test_a_scanner_reads_the_qr_code(client, folder):
    if not shutil.which("zbarimg"):
        pytest.skip("needs zbarimg")
    for text, encoding in (("https://example.com/pay?id=42&x=a b", "utf-8"), ("扫码支付", "gbk")):
        line = f"QR 30 0 64 {text}".encode(encoding)
        drawn(client, BLACK, f"ENCODING {encoding}", line).save(folder / "qr.png")
        scan = ["zbarimg", "--nodbus", "-q", "--raw", "--oneshot", "-Sbinary", folder / "qr.png"]
        assert subprocess.run(scan, capture_output=True).stdout == text.encode()


@pytest.mark.needs("QRENCODE")
def test_qr_modules_are_as_large_as_fit(client):
    for size, side in ((25, 21), (49, 21), (50, 42), (500, 42)):
        xs = [x for x, _ in points(drawn(client, f"QR quiet=2 0 0 {size} 1"))]
        assert max(xs) - min(xs) + 1 == side and min(xs) >= 2 * side // 21
    refused(client, "QR quiet=2 0 0 24 1", "range", "needs size 25")
    refused(client, "QR quiet=2 0 40 64 1", "range", "needs size 25")
    refused(client, "QR quiet=2 0 0 64 " + "x" * 9000, "range")


@pytest.mark.needs("PNG")
@pytest.mark.threads
def test_images(client):
    picture = Picture.from_bytes(noise(1024), 128, 64)
    image = Image.frombytes("L", (128, 64), bytes(255 - 255 * v for r in picture.rows for v in r))
    for dither in ("none", "ordered", "diffuse"):
        assert drawn(client, f"IMAGE dither={dither} 0 0 {b64(png(image))}") == picture
    wide = b64(png(Image.new("L", (400, 100))))
    assert drawn(client, f"IMAGE width=40 height=40 2 3 {wide}") == paste(blank(), solid(40, 10), 2, 3)
    clear = b64(png(Image.new("RGBA", (128, 64))))
    assert drawn(client, BLACK, f"IMAGE 0 0 {clear}") == blank()
    refused(client, "IMAGE 0 0 AA!A", "syntax", "base64")
    assert client.ask(f"IMAGE 0 0 {b64(png(image)[:300])}").startswith("ERR ")
    header = b"IHDR" + struct.pack(">IIBBBBB", 60000, 60000, 8, 0, 0, 0, 0)
    huge = png(image)[:12] + header + struct.pack(">I", zlib.crc32(header)) + png(image)[33:]
    refused(client, f"IMAGE 0 0 {b64(huge)}", "limit", "4096")


def test_an_image_is_true_grey_on_the_st75256(start):
    with start(panel=GREY).connect() as client:
        picture = drawn(client, "IMAGE 0 0 " + b64(b"P5 4 1 255\n\xff\xaa\x55\x00"))
        assert picture.rows[0][:4] == [0, 1, 2, 3]
