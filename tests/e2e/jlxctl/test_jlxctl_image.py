"""Files that Pillow wrote, from jlxctl to the screen."""

import base64
import io
import random
import socket
import time
from pathlib import Path

import pytest
from PIL import Image, ImageDraw, ImageOps

from harness import PATIENCE, Client, Picture, built_with
from jlxctl_support import assert_drawn, jlxctl, running, warning

PICTURES = Path(__file__).parent / "pictures"


def noise(width, height):
    return Image.frombytes("1", (width, height), random.Random(1).randbytes(width * height))


def on_screen(image, x=0, y=0):
    screen = Image.new("1", (128, 64), 1)
    screen.paste(image, (x, y))
    return Picture([[int(not screen.getpixel((u, v))) for u in range(128)] for v in range(64)])


def test_black_and_white_comes_through_exactly(daemon, client, folder):
    image = noise(37, 21)
    forms = ["1.bmp", "L.bmp", "P.bmp", "RGB.bmp", "RGBA.bmp", "1.pbm", "L.pgm"]
    for name in forms + (["1.png", "P.png", "RGBA.png"] if built_with("PNG") else []):
        image.convert(name.split(".")[0]).save(folder / name)
        client.ok("CLEAR")
        jlxctl(daemon, "image", 5, 3, folder / name)
        assert client.snapshot() == on_screen(image, 5, 3), name


def test_xbm_and_arrays(daemon, client, folder):
    image = noise(40, 21)
    negative = ImageOps.invert(image.convert("L")).convert("1")
    negative.save(folder / "a.xbm")  # Pillow sets a bit for white, and X for ink
    listing = "u8 a[]={\r\n/*-- 宽度x高度=40x21 --*/\r\n%s};" % ",".join(map(hex, image.tobytes()))
    (folder / "a.c").write_bytes(listing.encode("gbk"))
    flags = ["--scan=rows", "bits=msb", "--invert"]
    for words in ([folder / "a.xbm"], [*flags, folder / "a.c"], ["-", *flags]):
        client.ok("CLEAR")
        jlxctl(daemon, "image", *words, stdin=listing.encode("utf-16"))
        assert client.snapshot() == on_screen(image), words
    assert "105 bytes, but 40x21 needs 120" in jlxctl(daemon, "image", folder / "a.c", code=1)
    assert client.snapshot() == on_screen(image)


def test_a_large_picture_is_fitted_or_clipped(daemon, client, folder):
    image = noise(64, 64)
    large = image.resize((1024, 1024), Image.NEAREST)
    large.convert("L").save(folder / "a.pgm")  # four times the limit of a line
    jlxctl(daemon, "image", folder / "a.pgm")
    assert client.snapshot() == on_screen(image)
    jlxctl(daemon, "image", "fit=no", folder / "a.pgm")
    assert client.snapshot() == on_screen(large)


def test_the_box_of_a_layer_or_of_the_options(daemon, client, folder):
    Image.new("1", (200, 100)).save(folder / "a.bmp")
    jlxctl(daemon, "image", "width=20", 1, 2, folder / "a.bmp")
    assert_drawn(client, "RECT fill=yes 1 2 20 10")
    client.ok("LAYER 图 10 10 44 40")
    jlxctl(daemon, "image", "layer=图", 4, 0, folder / "a.bmp")
    assert_drawn(client, "RECT fill=yes 4 0 40 20")
    assert "ERR range" in jlxctl(daemon, "image", "layer=图", 44, 0, folder / "a.bmp", code=1)
    assert "ERR" in jlxctl(daemon, "image", "layer=none", folder / "a.bmp", code=1)


def test_the_form_of_the_protocol(daemon, client):
    data = base64.b64encode(b"P1 3 1 101").decode()
    jlxctl(daemon, "image", 1, 2, data)
    assert_drawn(client, f"IMAGE 1 2 {data}")


@pytest.mark.parametrize("dither, tones", [("none", {1}), ("ordered", {1, 2})])
def test_grey(start, folder, dither, tones):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    Image.frombytes("L", (5, 1), bytes([255, 170, 85, 0, 140])).save(folder / "a.bmp")
    jlxctl(daemon, "image", f"dither={dither}", "height=8", folder / "a.bmp")
    with daemon.connect() as client:
        picture = client.snapshot()
    assert picture.rows[7][:32] == [0] * 8 + [1] * 8 + [2] * 8 + [3] * 8
    assert {level for row in picture.crop(32, 0, 8, 8).rows for level in row} == tones


def test_a_negative_origin_pans(daemon, client, folder):
    image = noise(200, 100)
    image.save(folder / "a.bmp")
    jlxctl(daemon, "image", -50, -7, folder / "a.bmp")
    assert client.snapshot() == on_screen(image, -50, -7)
    assert "none of the picture" in jlxctl(daemon, "image", -200, 0, folder / "a.bmp", code=1)


def letter(width=24, height=16):
    """An F, which looks wrong under every mirror and turn."""
    image = Image.new("1", (width, height), 1)
    for box in [(2, 1, 4, height - 2), (2, 1, width - 3, 3), (2, 7, width // 2, 8)]:
        ImageDraw.Draw(image).rectangle(box, fill=0)
    return image


def listed(image, order="rows", form="0x{:02x}"):
    """The body of an array whose set bits are ink."""
    if order == "pages":
        bands = [image.crop((0, y, image.width, y + 8)) for y in range(0, image.height, 8)]
        data = b"".join(b.transpose(Image.TRANSPOSE).tobytes("raw", "1;IR") for b in bands)
    else:
        data = image.tobytes("raw", "1;IR" if order == "xbm" else "1;I")
    return "{\n" + ", ".join(map(form.format, data)) + "\n};\n"


F = letter()
BYTES = "const unsigned char"
SKETCH = "#define SCREEN_WIDTH 128\n#define SCREEN_HEIGHT 64\nint pins[] = {2, 3};\n"
MARLIN = "#pragma once\n#define CUSTOM_BOOTSCREEN_BMPWIDTH  24\n"
SOURCES = {
    "image2cpp": f"// 'f', 24x16px\n{BYTES} epd_bitmap_f [] PROGMEM = {listed(F)}"
    f"const int epd_bitmap_allArray_LEN = 1;\n{BYTES}* epd_bitmap_allArray[1] = {{epd_bitmap_f}};",
    "image2cpp, plain bytes": f"// 'f', 24x16px\n{listed(F)[1:-3]}",
    "adafruit": f"#include <Adafruit_GFX.h>\n{SKETCH}#define F_HEIGHT 16\n#define F_WIDTH 24\n"
    f"{BYTES} PROGMEM f_bmp[] = {listed(F, form='0b{:08b}')}",
    "adafruit, size in the call": f"{SKETCH}{BYTES} PROGMEM art[] = {listed(F)}"
    "void show() { oled.drawBitmap((oled.width() - 24) / 2, 0, art, 24, 16, WHITE); }",
    "u8g2": f"#define f_width 24\n#define f_height 16\n{BYTES} f_bits[] = {listed(F, 'xbm')}",
    "u8g2, size in the call": f"{BYTES} art[] U8X8_PROGMEM = {listed(F, 'xbm')}"
    "void draw() { u8g2.drawXBMP(0, 0, 24, 16, art); }",
    "u8g2, width in bytes": f"{BYTES} art[] = {listed(F)}"
    "void draw() { u8g2.drawBitmap(0, 0, 3, 16, art); }",
    "marlin": f"{MARLIN}{BYTES} custom_start_bmp[] PROGMEM = {listed(F, form='B{:08b}')}",
    "marlin, animated": f"{MARLIN}{BYTES} custom_start_bmp[] PROGMEM = {listed(F)}"
    f"#ifdef ANIMATED\n{BYTES} custom_start_bmp1[] PROGMEM = {listed(noise(24, 16))}#endif",
    "marlin, status": f"#define STATUS_LOGO_WIDTH 24\n{BYTES} status_logo_bmp[] = {listed(F)}",
    "marlin, old converter": f"// Width: 24, Height: 16\n"
    f"{BYTES} bitmap_a1[] PROGMEM = {listed(F, form='B{:08b}')}",
}


@pytest.mark.parametrize("tool", SOURCES)
def test_arrays_of_arduino_tools_need_no_option(daemon, client, tool):
    jlxctl(daemon, "image", "-", stdin=SOURCES[tool].encode())
    assert client.snapshot() == on_screen(F)


def test_what_the_file_does_not_say_is_assumed_aloud(daemon, client):
    screen = letter(128, 64)
    for source, image, assumed in [
        (f"u8 a[] = {listed(screen, 'pages')}", screen, "size=128x64 scan=pages bits=lsb"),
        (f"u8 a[] = {listed(screen)}", screen, "size=128x64 scan=rows bits=msb"),
        (f"// 'f', 24x16px\nu8 a[] = {listed(F, 'pages')}", F, "so scan=pages bits=lsb"),
    ]:
        client.ok("CLEAR")
        assert assumed in warning(daemon, "image", "-", stdin=source.encode())
        assert client.snapshot() == on_screen(image), assumed


def marlin_screen(image, width, on_a_line):
    data = [f"0x{byte:02x}," for byte in image.tobytes("raw", "1;I")]
    lines = ["".join(data[at : at + on_a_line]) + "\n" for at in range(0, len(data), on_a_line)]
    head = f"#define CUSTOM_BOOTSCREEN_BMPWIDTH {width}\nu8 custom_start_bmp[] = {{\n"
    return (head + "".join(lines) + "};\n").encode()


def test_marlins_width_gives_way_only_to_lines_that_are_rows(daemon, client):
    for height in (19, 30):  # only the second is a whole number of the wrong rows
        image = letter(56, height)
        said = warning(daemon, "image", "-", stdin=marlin_screen(image, 120, 7))
        assert f"size=56x{height}" in said and client.snapshot() == on_screen(image)
    for width, on_a_line in [(112, 16), (64, 16), (128, 8), (64, 1)]:
        image = letter(width, 56)
        client.ok("CLEAR")
        jlxctl(daemon, "image", "-", stdin=marlin_screen(image, width, on_a_line))
        assert client.snapshot() == on_screen(image)
    cut = marlin_screen(letter(112, 56), 112, 16).splitlines(keepends=True)
    assert "size=" in jlxctl(daemon, "image", "-", stdin=b"".join(cut[:20] + cut[21:]), code=1)


def test_the_order_of_an_icon_is_told_by_its_strokes(daemon, client):
    icon = Image.new("1", (16, 16), 1)
    for box in [(2, 4, 12, 10), (7, 0, 7, 15), (0, 13, 15, 13)]:
        ImageDraw.Draw(icon).rectangle(box, outline=0)
    for order in ("rows", "pages"):
        source = f"// 'a', 16x16px\n{BYTES} a [] PROGMEM = {listed(icon, order)}"
        said = warning(daemon, "image", "-", stdin=source.encode())
        assert client.snapshot() == on_screen(icon) and ("scan=pages" in said) == (order == "pages")


def test_arrays_of_one_name_are_chosen_by_number(daemon, client):
    source = f"#if SMALL\n// 'a', 8x8px\nu8 a[] = {listed(noise(8, 8))}#else\n"
    source += f"// 'a', 24x16px\nu8 a[] = {listed(F)}#endif\n"
    for words in ([], ["array=a"]):
        errors = jlxctl(daemon, "image", *words, "-", stdin=source.encode(), code=1)
        assert '1 "a" 8x8, 2 "a" 24x16' in errors
    jlxctl(daemon, "image", "array=2", "-", stdin=source.encode())
    assert client.snapshot() == on_screen(F)


def saved(image, kind, **options):
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    return stream.getvalue()


def assert_cut_files_are_refused(daemon, client, whole, kind):
    before = client.snapshot()
    for size in (8, len(whole) // 2, len(whole) - 12):
        assert f"read the {kind}" in jlxctl(daemon, "image", "-", stdin=whole[:size], code=1)
    assert client.snapshot() == before


@pytest.mark.needs("JPEG")
def test_jpeg(daemon, client):
    for mode, progressive in [("L", False), ("RGB", True), ("CMYK", False)]:
        client.ok("CLEAR")
        jlxctl(daemon, "image", "-", stdin=saved(F.convert(mode), "JPEG", progressive=progressive))
        assert client.snapshot() == on_screen(F), mode
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[0x112] = orientation
        photo = saved(F.convert("L"), "JPEG", exif=exif, quality=95)
        upright = ImageOps.exif_transpose(Image.open(io.BytesIO(photo)))
        client.ok("CLEAR")
        jlxctl(daemon, "image", "-", stdin=photo)
        assert client.snapshot() == on_screen(upright.convert("1", dither=0)), orientation
    assert_cut_files_are_refused(daemon, client, saved(noise(64, 64), "JPEG"), "JPEG")
    assert "4096" in jlxctl(daemon, "image", "-", stdin=saved(letter(4097), "JPEG"), code=1)


@pytest.mark.needs("GIF")
def test_gif(daemon, client):
    image = noise(37, 21).convert("L")
    see_through = image.point(lambda tone: tone // 255).convert("P")
    see_through.putpalette([0, 0, 0] * 2)
    for file in [
        saved(image, "GIF", interlace=False),
        saved(image, "GIF", interlace=True),
        saved(image, "GIF", save_all=True, append_images=[ImageOps.invert(image)], comment="a"),
        saved(see_through, "GIF", transparency=1, optimize=False),
    ]:
        client.ok("CLEAR")
        jlxctl(daemon, "image", "-", stdin=file)
        assert client.snapshot() == on_screen(image)
    assert_cut_files_are_refused(daemon, client, saved(image, "GIF"), "GIF")
    assert "4096" in jlxctl(daemon, "image", "-", stdin=saved(letter(4097), "GIF"), code=1)


def test_on_an_oled_a_picture_keeps_its_look_and_a_bitmap_its_bits(start, folder):
    daemon = start(panel={"model": "ssd1306-128x64"})
    image = letter(128, 64)
    negative = ImageOps.invert(image.convert("L"))
    with daemon.connect() as client:
        for words, file, lit in [
            ([], saved(image, "BMP"), negative),
            ([], saved(image.convert("L"), "PPM"), negative),
            ([], saved(image, "PPM"), image),
            (["invert=yes"], saved(image, "PPM"), negative),
            ([], f"// 'f', 128x64px\nu8 a[] = {listed(image)}".encode(), image),
        ]:
            jlxctl(daemon, "image", *words, "-", stdin=file)
            assert client.snapshot() == on_screen(lit), file[:2]
    jlxctl(daemon, "snapshot", folder / "a.pgm")
    assert Image.open(folder / "a.pgm").tobytes() == negative.tobytes()


def test_a_strip_of_icons_in_pages_is_not_taken_for_rows(start):
    daemon = start(panel={"model": "jlx256160"})
    with daemon.connect() as client:
        for words in ([], ["scan=pages"]):
            notice = warning(daemon, "image", *words, PICTURES / "strip.h.txt")
            assert "scan=pages bits=lsb was assumed" in notice if not words else not notice
            assert_drawn(client, f"IMAGE 0 0 {base64.b64encode((PICTURES / 'strip.expected.pbm').read_bytes()).decode()}")
    rings = Image.new("1", (96, 16), 1)
    for x in range(0, 96, 12):
        ImageDraw.Draw(rings).ellipse((x + 1, 1, x + 11, 11), outline=0, width=2)
    source = f"// 'rings', 96x16px\nu8 a[] = {listed(rings, 'pages')}"
    assert "was assumed" in warning(daemon, "image", "-", stdin=source.encode())


def test_an_array_of_lvgl_is_refused_by_name(daemon, client):
    whole_screen = f"const uint8_t a_map[] = {listed(noise(128, 64))}const lv_image_dsc_t a = {{.data = a_map}};".encode()
    for source in (whole_screen, (PICTURES / "lvgl.c.txt").read_bytes()):
        for words in ([], ["size=12x10"]):
            assert "LVGL's; give the PNG" in jlxctl(daemon, "image", *words, "-", stdin=source, code=1)
    assert client.snapshot().ink() == 0
    jlxctl(daemon, "image", "size=128x64", "scan=rows", "-", stdin=whole_screen)
    assert client.snapshot() == on_screen(noise(128, 64))


@pytest.mark.needs("PNG", "GIF")
@pytest.mark.parametrize("model", ["jlx12864g-906", "ssd1306-128x64"])
def test_transparency_is_treated_as_by_the_daemon(start, model):
    daemon = start(panel={"model": model})
    white = Image.open(PICTURES / "white-icon.png").convert("RGBA")
    white.putalpha(white.getchannel("A").point(lambda alpha: 255 * (alpha > 127)))
    black = Image.new("RGBA", white.size, "black")
    black.putalpha(white.getchannel("A"))
    with daemon.connect() as client:
        for icon, options in [(white, []), (black, []), (white, ["background=black"]), (black, ["background=white"])]:
            for kind in ("PNG", "GIF"):
                jlxctl(daemon, "image", *options, "-", stdin=saved(icon, kind))
                assert 0 < client.snapshot().ink() < icon.width * icon.height
                assert_drawn(client, f"IMAGE {' '.join(options)} 0 0 {base64.b64encode(saved(icon, 'PNG')).decode()}")
        jlxctl(daemon, "image", "background=white", "-", stdin=saved(white, "PNG"))
        assert client.snapshot().ink() in (0, white.width * white.height)


def played(folder, file, count):
    """The pictures that jlxctl sends to a stand-in for jlxd, each with the time since its start."""
    (folder / "played.gif").write_bytes(file)
    frames = []
    with socket.socket(socket.AF_UNIX) as fake:
        fake.bind(f"{folder}/{len(file)}.sock")
        fake.listen()
        fake.settimeout(PATIENCE)
        begun = time.monotonic()
        with running(fake.getsockname(), "image", "play=yes", folder / "played.gif"), Client(fake.accept()[0]) as peer:
            while len(frames) < count and (line := peer.read()):
                if line.startswith("IMAGE"):
                    frames.append((Image.open(io.BytesIO(base64.b64decode(line.split()[-1]))).tobytes(), time.monotonic() - begun))
                peer.send("OK width=128 height=64" if line == "INFO" else "OK")
    return frames


def frames_of(file):
    image = Image.open(io.BytesIO(file))
    paper = Image.new("RGBA", image.size, "white")
    return [image.seek(i) or Image.alpha_composite(paper, image.convert("RGBA")).convert("L").tobytes() for i in range(image.n_frames)]


@pytest.mark.needs("GIF")
def test_a_gif_plays_at_its_own_pace_and_repeats(folder):
    file = (PICTURES / "moving.gif").read_bytes()
    expected, position = frames_of(file) * 5, -1
    # A busy machine may make it skip frames, but none may come early or out of order.
    for frame, seconds in played(folder, file, 5):
        position = expected.index(frame, position + 1)
        assert seconds >= 0.25 * position - 0.01
    assert position >= 4


@pytest.mark.needs("GIF")
@pytest.mark.parametrize("disposal", [1, 2, 3])
def test_a_gif_that_plays_once_ends_on_its_last_frame(folder, daemon, client, disposal):
    frames = [Image.new("RGBA", (24, 8)) for _ in range(3)]
    for i, frame in enumerate(frames):
        frame.paste("black", (8 * i, 0, 8 * i + 4, 8))
    file = saved(frames[0], "GIF", save_all=True, append_images=frames[1:], duration=20, disposal=disposal)
    jlxctl(daemon, "image", "play=yes", "-", stdin=file)
    assert [x for x in (0, 8, 16) if client.snapshot().rows[0][x]] == ([0, 8, 16] if disposal == 1 else [16])
    client.ok("CLEAR")
    assert "read the GIF" in jlxctl(daemon, "image", "play=yes", "-", stdin=file[:-6], code=1)
    assert client.snapshot().ink() == 0


def test_a_picture_behind_another_layer_gets_a_hint(daemon, client):
    client.ok("LAYER z=5 cover")
    assert "cover" in warning(daemon, "image", "-", stdin=b"P1 1 1 1")
