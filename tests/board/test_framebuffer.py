"""model = framebuffer, judged by the bytes in the device's memory."""

import os
import random
import struct
import subprocess

import pytest
from PIL import Image

from board import framebuffer as fb
from board.framebuffer import RGB565, XRGB8888, Format, Framebuffer, coloured, zoomed
from board.support import sleeps_through
from board.test_examples import read
from harness import BUILD, SOURCE, Daemon, wait_until

FORMATS = {
    "mono01": Format(1, visual=fb.MONO01),
    "mono10": Format(1, visual=fb.MONO10),
    "rgb565": RGB565,
    "bgr565": Format(16, ((0, 5), (5, 6), (11, 5))),
    "argb1555": Format(16, ((10, 5), (5, 5), (0, 5), (15, 1))),
    "grb888": Format(24, ((8, 8), (0, 8), (16, 8))),
    "xrgb8888": XRGB8888,
    "rgba8888": Format(32, ((24, 8), (16, 8), (8, 8), (0, 8))),
    "xrgb2101010": Format(32, ((20, 10), (10, 10), (0, 10))),
}
BLACK, WHITE, RED, BLUE = (0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 0, 255)


@pytest.fixture
def device(folder):
    return Framebuffer(folder / "fb0")


@pytest.fixture
def connect(start, device):
    clients = []

    def run(**panel):
        run.daemon = start(**device.settings(**panel))
        clients.append(run.daemon.connect())
        return clients[-1]

    yield run
    for client in clients:
        client.close()


def draw_noise(client, dice, count=4):
    """Overlapping layers in random colours, of which some run over the edge."""
    info = client.ok("INFO")
    width, height, depth = (int(info[key]) for key in ("width", "height", "depth"))
    for _ in range(count):
        x, y = dice.randrange(width), dice.randrange(height)
        colours = f"fg={dice.randbytes(3).hex()} bg={dice.choice(['default', 'blue', '102030'])}"
        client.ok(f"LAYER {colours} l{dice.randrange(3)} {x} {y} 40 {dice.randrange(1, 30)}")
        client.ok(f"BLIT depth={depth} 0 0 30 {dice.randbytes(30 * depth).hex()}")


def shown(client, device, *commands):
    client.ok(*commands, "SYNC")
    return device.image()


def colours_of(image):
    return {colour for _, colour in image.getcolors()}


def wait_for_panel(client, state):
    wait_until(lambda: client.ok("INFO")["panel"] == state, f"panel={state}")


@pytest.mark.parametrize("name, padding", [("vfb", 0), ("vfb", 5), ("fb_st7789v", 3)])
@pytest.mark.parametrize("format", FORMATS)
def test_each_format_holds_the_picture(connect, device, format, name, padding):
    device.plug_in(61, 43, FORMATS[format], padding, name, first_row=padding)
    client, dice = connect(), random.Random(format)
    info = client.ok("INFO")
    expected = ("1", "no") if format.startswith("mono") else ("2", "yes")
    assert (info["width"], info["height"], info["depth"], info["colour"]) == ("61", "43", *expected)
    for _ in range(4):
        draw_noise(client, dice, 2)
        assert shown(client, device) == device.format.nearest(coloured(client.ask("SNAPSHOT")))
    outside = device.rows()[:padding] + [row[device.row_bytes :] for row in device.rows()]
    assert set(b"".join(outside)) <= {fb.UNTOUCHED}


def test_the_levels_run_from_bg_to_fg(connect, device):
    device.plug_in(format=XRGB8888)
    client = connect(fg="ff9000", bg="blue")
    image = shown(client, device, "BLIT depth=2 0 0 4 0001020300000000")
    assert [image.getpixel((x, 0)) for x in range(4)] == [BLUE, (85, 48, 170), (170, 96, 85), (255, 144, 0)]
    assert shown(client, device, "LAYER bg=red alarm 8 8 4 4").crop((8, 8, 12, 12)).getcolors() == [(16, RED)]
    assert shown(client, device, "DROP alarm") == image


@pytest.mark.parametrize(
    "format, named",
    [
        (Format(8, visual=fb.PSEUDOCOLOR), "PSEUDOCOLOR (a palette) at 8 bits"),
        (Format(8, ((5, 3), (2, 3), (0, 2))), "TRUECOLOR at 8 bits"),
        (Format(32, XRGB8888.fields, fb.DIRECTCOLOR), "DIRECTCOLOR at 32 bits"),
        (Format(16, ((14, 5), (5, 6), (0, 5))), "missing colours at 16 bits"),
    ],
)
def test_another_format_is_refused_by_name_until_it_is_changed(connect, device, format, named):
    device.plug_in(format=format)
    client = connect(size="96x64")
    reply = client.ask("SYNC")
    assert reply.startswith("ERR bus") and named in reply and device.written_rows() == []
    device.plug_in()
    wait_for_panel(client, "ok")


def test_a_file_that_is_no_framebuffer_is_left_alone(connect, device):
    device.path.write_text("precious")
    assert "must be a framebuffer" in connect().ask("SYNC")
    assert device.path.read_text() == "precious"


@pytest.mark.parametrize(
    "size, zoom, screen, format",
    [
        ((480, 320), "auto", (480, 320), "mono10"),
        ((320, 480), "auto", (320, 480), "mono10"),
        ((483, 21), "auto", (241, 10), "rgb565"),
        ((322, 322), "auto", (161, 161), "mono01"),
        ((101, 62), 3, (33, 20), "grb888"),
    ],
)
def test_a_larger_device_is_zoomed(connect, device, size, zoom, screen, format):
    device.plug_in(*size, FORMATS[format])
    client = connect(zoom=zoom)
    client.ok("SYNC", f"RECT 0 0 {screen[0]} {screen[1]}", "SYNC")
    draw_noise(client, random.Random(1))
    picture = coloured(client.ask("SNAPSHOT"))
    assert picture.size == screen
    assert shown(client, device) == device.format.nearest(zoomed(picture, size))


def test_a_zoom_that_is_too_small_names_the_cure(connect, device):
    device.plug_in(1000, 16)
    assert "set [panel] zoom to auto, or to 3 or more" in connect(zoom=2).ask("SYNC")


@pytest.mark.parametrize("rotate, mirror", [(90, "no"), (180, "no"), (270, "yes")])
def test_colours_turn_with_the_picture(connect, device, rotate, mirror):
    device.plug_in(61, 43, XRGB8888)
    client, dice = connect(rotate=rotate, mirror_x=mirror), random.Random(rotate)
    for _ in range(4):
        draw_noise(client, dice, 2)
        picture = coloured(client.ask("SNAPSHOT"))
        picture = picture.transpose(Image.FLIP_LEFT_RIGHT) if mirror == "yes" else picture
        assert shown(client, device) == picture.rotate(-rotate, expand=True)


def test_invert_and_display(connect, device):
    device.plug_in()
    client = connect(bg="blue")
    picture = shown(client, device, "LAYER fg=red alarm 0 0 8 8", "PIXEL 0 0")
    inverted = shown(client, device, "INVERT on")
    assert [inverted.getpixel((x, 0)) for x in (0, 1, 9)] == [BLUE, RED, WHITE]
    assert colours_of(shown(client, device, "DISPLAY test")) == {WHITE}
    assert colours_of(shown(client, device, "DISPLAY off")) == {BLACK}
    assert device.blanking() == fb.UNBLANK
    assert colours_of(shown(client, device, "DISPLAY sleep", "INVERT off")) == {BLACK}
    assert device.blanking() == fb.POWERDOWN
    assert shown(client, device, "DISPLAY on") == picture and device.blanking() == fb.UNBLANK
    assert client.ask("CONTRAST 5").startswith("ERR unsupported a framebuffer")


@pytest.mark.parametrize("action, left", [("keep", {BLUE, WHITE}), ("clear", {BLUE}), ("sleep", {BLACK})])
def test_on_exit(connect, device, action, left):
    device.plug_in()
    client = connect(bg="blue", on_exit=action)
    client.ok("PIXEL 20 20", "LAYER ttl=99 bg=red alarm 0 0 8 8")
    client.ok(*["LAYER bg=red main"] * (action != "keep"), "SYNC")
    assert connect.daemon.stop() == 0
    assert colours_of(device.image()) == left
    assert device.blanking() == (fb.POWERDOWN if action == "sleep" else fb.UNBLANK)


def test_dimming_halves_the_colours_unless_there_is_a_backlight(start, connect, device, folder):
    device.plug_in(format=XRGB8888)
    connect(bg="blue", dim_s=0.01).ok("SYNC")
    wait_until(lambda: colours_of(device.image()) == {(0, 0, 127)}, "dimming")
    connect.daemon.stop()
    (folder / "max_brightness").write_text("100\n")
    (folder / "brightness").write_text("0\n")
    daemon = start(**device.settings(bg="blue", dim_s=0.01), backlight={"sysfs": folder})
    wait_until(lambda: (folder / "brightness").read_text() == "25\n", "the backlight")
    with daemon.connect() as client:
        assert colours_of(shown(client, device)) == {BLUE}


def test_the_shift_moves_the_colours_with_the_ink(connect, device):
    device.plug_in(24, 16)
    client = connect(shift_s=0.01)
    client.ok("LAYER bg=red alarm 8 4 4 4", "PIXEL 0 0", "SYNC")
    boxes = set()

    def has_moved_about():
        image = device.image()
        box = image.getbbox()
        if box and image.getpixel(box[:2]) == WHITE and (15, RED) in image.crop(box).getcolors():
            boxes.add(box)
        return len(boxes) >= 4

    wait_until(has_moved_about, "four places")


def test_a_refresh_mends_what_another_program_drew(connect, device):
    device.plug_in()
    picture = shown(connect(refresh_s=0.02), device, "PRINT 0 0 hello")
    device.scribble()
    wait_until(lambda: device.image() == picture, "a refresh")


@pytest.mark.parametrize("name, padding", [("vfb", 0), ("vfb", 4), ("fb_ili9341", 0)])
def test_only_the_rows_that_changed_are_written(connect, device, name, padding):
    device.plug_in(name=name, padding=padding)
    client = connect()
    client.ok("RECT 0 0 96 64", "SYNC")

    def rows_after(*commands):
        device.scribble()
        client.ok("BEGIN", *commands, "COMMIT", "SYNC")
        return device.written_rows()

    assert rows_after("PIXEL 5 3", "RECT 50 41 9 3") == [3, 41, 42, 43]
    assert rows_after("RECT 0 0 96 64", "PIXEL 5 3") == []
    assert rows_after("LAYER bg=red alarm 4 10 8 2") == [10, 11]
    assert rows_after("LAYER fg=blue alarm") == []


def test_no_write_ends_with_the_row_that_it_began_in(connect, device):
    device.plug_in()
    client = connect()
    for y, rows in (5, [5, 6]), (63, [62, 63]):
        client.ok("SYNC")
        device.scribble()
        assert shown(client, device, f"PIXEL 95 {y}").getpixel((95, y)) == WHITE
        assert device.written_rows() == rows


@pytest.mark.parametrize("name, writes", [("fb_st7789v", 0), ("Solomon SSD1307", 0), ("vc4drmfb", 1)])
def test_drivers_that_resend_all_after_a_write_get_none(connect, device, name, writes):
    device.plug_in(name=name)
    client = connect()
    client.ok("SYNC")
    maps = open(f"/proc/{connect.daemon.process.pid}/maps").read()
    assert (str(device.path) in maps) == (writes == 0)


@pytest.mark.threads
def test_an_idle_screen_sleeps_and_still_notices_that_its_device_has_gone(connect, device):
    device.plug_in()
    client = connect()
    picture = shown(client, device, "PRINT 0 0 hello")
    if "tsan" not in open(f"/proc/{connect.daemon.process.pid}/maps").read():
        wait_until(lambda: sleeps_through(connect.daemon, 0.1), "sleep")
    device.unplug()
    wait_for_panel(client, "down")
    assert "load the screen's overlay" in client.ask("SYNC")
    device.plug_in(format=XRGB8888)
    wait_for_panel(client, "ok")
    assert RGB565.nearest(device.image()) == picture


@pytest.mark.threads
@pytest.mark.parametrize(
    "size, format", [((128, 64), "mono10"), ((135, 240), "rgb565"), ((480, 260), "mono01")]
)
def test_a_late_device_of_another_size_gets_what_fits(connect, device, size, format):
    client = connect()
    wait_for_panel(client, "down")
    client.ok("PRINT 0 0 hello", "LAYER price 96 16 64 16", "PRINT 0 0 $1200.00")
    client.ok("LAYER bg=red bar 0 40 320 8", "PIXEL 0 0")
    with connect.daemon.connect() as other, connect.daemon.connect() as outdated:
        outdated.ok("INFO")
        other.ok("BEGIN", "PRINT 0 100 $1200.00")
        device.plug_in(*size, FORMATS[format])
        wait_until(lambda: client.ok("INFO")["width"] == str(size[0]), "the new size")
        assert other.ask("COMMIT").startswith("ERR state")
        assert "connect again" in outdated.ask("CLEAR") and outdated.read() == ""
    wait_for_panel(client, "ok")
    layers = client.ok("LAYERS")
    assert layers["layers"] == ("main,price,bar" if size[0] > 160 else "main,bar")
    assert layers["layer.bar"].startswith(f"0,40,{size[0]},8,")
    assert client.snapshot().crop(0, 0, 40, 16).ink() > 40
    client.ok(f"PIXEL layer=main {size[0] - 1} {size[1] - 1}")
    assert shown(client, device) == device.format.nearest(coloured(client.ask("SNAPSHOT")))


@pytest.mark.parametrize("size, format", [((128, 64), "mono10"), ((400, 135), "rgb565")])
def test_a_template_is_laid_out_anew_for_a_late_device(connect, device, size, format):
    template = "LAYER room", "TEMPLATE", "ROW", "CELL Office", "ROW weight=2", "CELL {t}", "SET t 23.5"
    client = connect()
    client.ok(*template)
    device.plug_in(*size, FORMATS[format])
    wait_until(lambda: client.ok("INFO")["width"] == str(size[0]), "the new size")
    wait_for_panel(client, "ok")
    moved = shown(client, device)
    assert moved.getbbox() and moved == shown(client, device, "DROP room", *template)


def test_a_change_of_mode_clears_main_rather_than_cut_it(connect, device):
    device.plug_in(96, 64, FORMATS["mono10"])
    client = connect()
    client.ok("PRINT 0 0 $1200.00", "SYNC")
    device.plug_in(32, 64)
    client.ok("PIXEL 0 60")
    wait_until(lambda: client.ok("INFO")["width"] == "32", "the new size")
    wait_for_panel(client, "ok")
    assert colours_of(shown(client, device)) == {BLACK}
    assert len(colours_of(shown(client, device, "RECT fill=yes ink=dark 0 0 4 4")) - {WHITE}) == 2


def test_the_probe_lists_it_and_notices_the_console(make_board, folder):
    board = make_board()
    device = Framebuffer(board.folder / "dev/fb0").plug_in(640, 480, name="vc4drmfb")
    settings = device.settings(device="/dev/fb0") | {"env": board.environment()}
    daemon = Daemon(folder, **settings)

    def probe():
        command = [BUILD / "jlxd", "--probe", "-c", daemon.config]
        result = subprocess.run(command, env=os.environ | daemon.env, capture_output=True, text=True)
        return result.returncode, result.stdout

    status, report = probe()
    assert status == 0 and '640x480, 16 bits, "vc4drmfb"\n' in report.partition("Framebuffers")[2]
    assert "the screen is 320x240, at zoom 2" in report and device.written_rows() == []
    console = board.folder / "sys/class/vtconsole/vtcon1"
    console.mkdir(parents=True)
    (console / "name").write_text("(M) frame buffer device\n")
    for bound, mapped_to, is_problem in (1, 0, True), (0, 0, False), (1, 1, False):
        (console / "bind").write_text(f"{bound}\n")
        device.answer(0x0F, struct.pack("II", 1, mapped_to))
        status, report = probe()
        assert status == is_problem == ("fbcon=map:9" in report) == ("with the console" in report)
        assert ("echo 0 >/sys/class/vtconsole/vtcon1/bind" in report) == is_problem


@pytest.mark.parametrize("path", sorted(SOURCE.glob("conf/examples/tft-*")), ids=lambda p: p.stem)
def test_each_example_greets_and_lights_up(start, make_board, device, path):
    subprocess.run([BUILD / "jlxd", "--check", "-c", path], check=True)
    sections, board = read(path), make_board()
    device.plug_in(*map(int, sections["panel"]["size"].split("x")), name="fb_st7789v")
    sections["panel"]["device"] = device.path
    with start(**sections, env=board.environment()).connect() as client:
        assert shown(client, device).getbbox()
        assert board.level(int(sections["backlight"]["gpio"])) == 1
    assert "Not tried on hardware" in path.read_text()
