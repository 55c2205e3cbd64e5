"""--sim and --render: a panel with no configuration, and a picture with no daemon."""

import io
import os
import subprocess

import pytest
from PIL import Image

from harness import BUILD

pytestmark = pytest.mark.needs("PNG")
OLED = "ssd1306-128x64"


def jlxd(*arguments, script=b"", zone="UTC"):
    script = script.encode() if isinstance(script, str) else script
    command = [BUILD / "jlxd", *map(str, arguments)]
    return subprocess.run(command, input=script, capture_output=True, env={**os.environ, "TZ": zone})


def render(script, model=OLED, *options):
    result = jlxd("--sim", model, "--render", "-", *options, script=script)
    assert (result.returncode, result.stderr) == (0, b"")
    return Image.open(io.BytesIO(result.stdout))


@pytest.mark.parametrize(
    "panel", [{"model": OLED}, {"model": "jlx256160", "rotate": 90, "grey": "yes"}], ids=str
)
def test_it_is_the_picture_that_jlxctl_saves(start, folder, panel):
    lines = ["PRINT 0 0 你好", "LAYER owned=yes box 8 20 40 30", "RECT fill=yes ink=dark 2 2 30 20"]
    daemon = start(panel=panel)
    with daemon.connect() as client:
        client.ok(*lines)
        command = [BUILD / "jlxctl", "-s", daemon.path, "snapshot", folder / "live.png"]
        subprocess.run(command, check=True)
    options = ["--rotate", 90, "--grey"] if "grey" in panel else []
    arguments = "--sim", panel["model"], *options, "--render", folder / "made.png"
    assert jlxd(*arguments, script="\n".join(lines)).returncode == 0
    assert (folder / "made.png").read_bytes() == (folder / "live.png").read_bytes()
    made = Image.open(folder / "made.png")
    assert made.size == ((160, 256) if options else (128, 64))
    assert len(made.getcolors()) >= 2 + bool(options)


def test_the_time_stands_still():
    script = "LAYER ttl=0.001 until=1700000001 brief\nCLOCK 0 0 %H:%M:%S\nSYNC\nCOUNTDOWN 2 0 90\n"
    picture = render(script + "SYNC\n" * 200, OLED, "--at", 1700000000)
    assert picture == render("PRINT 0 0 22:13:20\nPRINT 2 0 1:30")


def test_refused_lines_are_named_and_the_rest_is_drawn(folder):
    script = "# a note\nPRNT 0 0 a\nPIXEL 3 4\nPIXEL 999 0\n"
    result = jlxd("--sim", OLED, "--render", folder / "out.png", script=script)
    assert result.returncode == 1
    assert b"stdin:2: " in result.stderr and b"stdin:4: x must be 0..127" in result.stderr
    assert Image.open(folder / "out.png").getbbox() == (3, 4, 4, 5)


def test_a_batch_that_is_left_open_is_a_failure():
    result = jlxd("--sim", OLED, "--render", "-", script="BEGIN\nPIXEL 0 0\n")
    assert result.returncode == 1 and b"between BEGIN and COMMIT" in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_script_from_notepad(encoding):
    assert render("PRINT 0 0 你好\r\nQUIET on\r\n".encode(encoding)) == render("PRINT 0 0 你好")


def test_a_real_configuration_is_simulated_and_no_socket_is_taken(daemon):
    daemon.configure(panel={"model": OLED, "bus": "i2c", "device": "absent", "rotate": 90})
    result = jlxd("-c", daemon.config, "--render", "-", script="PIXEL 1 100\nSYNC\n")
    assert (result.returncode, result.stderr) == (0, b"")
    assert Image.open(io.BytesIO(result.stdout)).getbbox() == (1, 100, 2, 101)


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["--sim", "ssd1306", "--check"], 1, 'error: model: "ssd1306" is unknown; did you'),
        (["--sim", OLED, "--rotate", 45, "--check"], 1, "error: rotate: must be"),
        (["--sim", OLED, "--grey", "--check"], 1, "black and white only"),
        (["--sim", f"{OLED}\n[listen]", "--check"], 2, "is no value for model"),
        (["--sim", OLED, "-c", "jlxd.conf", "--check"], 2, "give it or -c"),
        (["--rotate", 90, "--check"], 2, "goes with --sim"),
        (["--sim", OLED, "--at", 5, "--check"], 2, "goes with --render"),
        (["--sim", OLED, "--render", "-", "--at", "noon"], 2, "seconds since 1970"),
        (["--sim", OLED, "--render", "-", "screen.jlx"], 2, "standard input"),
        (["--sim", OLED, "--render", "/absent/out.png"], 1, "/absent/out.png: No such file"),
    ],
)
def test_a_wrong_command_line_is_explained(arguments, status, message):
    result = jlxd(*arguments)
    assert result.returncode == status and message in result.stderr.decode()
