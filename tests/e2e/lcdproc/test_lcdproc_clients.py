"""jlx-lcdproc with LCDproc's own programs, and with IO::LCDproc."""

import contextlib
import subprocess

import pytest

import lcdproc_support
from harness import wait_until
from lcdproc_support import drawn, program, real_lcdd, running, wait_for_picture

serve = lcdproc_support.serve


def text_at(row, column, text, invert="no"):
    return f"PRINT font=5x7 dy=4 invert={invert} {2 * (row - 1)} {6 * column - 5} {text}"


@contextlib.contextmanager
def lcdproc(gateway, folder, screen):
    defaults = "CPU", "Iface", "Memory", "Load", "TimeDate", "About"
    config = folder / "lcdproc.conf"
    config.write_text("".join(f"[{name}]\nActive=false\n" for name in defaults))
    address = "-s", "127.0.0.1", "-p", str(gateway.port)
    with running(program("lcdproc"), "-f", "-c", config, *address, screen) as process:
        yield
        assert process.poll() is None


@pytest.mark.needs("FREETYPE")
@pytest.mark.parametrize(
    "screen, row, column, text",
    [("C", 2, 1, "Usr"), ("M", 3, 9, "Free"), ("L", 4, 21, "0"), ("T", 2, 1, "Up")],
)
def test_the_screens_of_lcdproc(serve, daemon, client, folder, screen, row, column, text):
    place = 6 * column - 5, 16 * (row - 1), 6 * len(text), 16
    label = drawn(client, text_at(row, column, text)).crop(*place)
    with lcdproc(serve(daemon), folder, screen):
        wait_until(lambda: client.glass().crop(*place) == label, text)
        wait_until(lambda: client.glass().crop(1, 0, 126, 4).ink() == 126 * 4, "the title bar")


def test_the_big_clock_of_lcdproc(serve, daemon, client, folder):
    def tall_strokes():
        """Each digit has one in the top half and one in the bottom half, 4 pixels wide."""
        picture = client.glass()
        columns = list(zip(*picture.rows))
        return min(sum(all(column[top : top + 10]) for column in columns) for top in (18, 36))

    with lcdproc(serve(daemon), folder, "K"):
        wait_until(lambda: tall_strokes() >= 6 * 4, "six digits")


PERL_CLIENT = """
use IO::LCDproc;
my $lcd = IO::LCDproc::Client->new(name => "test", host => "127.0.0.1", port => $ARGV[0]);
my $page = IO::LCDproc::Screen->new(name => "page", heartbeat => "off");
my $heading = IO::LCDproc::Widget->new(name => "top", align => "right", xPos => 1, yPos => 1);
my $size = IO::LCDproc::Widget->new(name => "size", align => "center", xPos => 1, yPos => 3);
$lcd->add($page);
$page->add($heading, $size);
$lcd->connect;
$lcd->initialize;
$heading->set(data => "from Perl");
$size->set(data => "$lcd->{width} x $lcd->{height}!");
<STDIN>;
"""


@pytest.mark.needs("FREETYPE")
def test_io_lcdproc(serve, daemon, client):
    if subprocess.run("perl -MIO::LCDproc -e1", shell=True, capture_output=True).returncode:
        pytest.skip("needs IO::LCDproc (Debian: libio-lcdproc-perl)")
    expected = drawn(client, text_at(1, 13, "from Perl"), text_at(3, 8, "21 x 4!"))
    with running("perl", "-e", PERL_CLIENT, str(serve(daemon).port), stdin=subprocess.PIPE):
        wait_for_picture(client, expected)


# The first part of a line is sent. Events that it must cause follow the arrow.
SCRIPT = r"""
client_set -name {a client}
client_set name
screen_add
screen_add s => listen s
screen_add s
screen_set s
screen_set nowhere -name x
screen_set s -name x -wid 20 hgt 4 -heartbeat off -backlight open
screen_set s -name
screen_set s -priority 0
screen_set s -priority wrong
screen_set s -duration 0 -timeout -1 -heartbeat normal
screen_set s -cursor under -cursor_x 0 -cursor_x 21 -cursor_x 20 -cursor_y 4
widget_add s text string
widget_add s text string
widget_add s p pbar
widget_add s f frame
widget_add s inner string -in f
widget_add s lost string -in nowhere
widget_add s lost string -in
widget_set s text 1 1 "two words"
widget_set s text 1 1 two\ words
widget_set s text 1 1 two words
widget_set s text 1 1 {}
widget_set s text 1 1
widget_set s text 0 0 x
widget_set s text -1 1 x
widget_set s text 1 1 "open
widget_set s text 1 1 open\
widget_set s nothing 1 1 x
widget_set s f 1 2 10 3 10 4 m 1
widget_set s f 1 2 10 3 10 4 v 1
widget_set s inner 1 1 x
widget_del s f
widget_set s inner 1 1 x
widget_add s h hbar
widget_set s h 1 2 5.7
widget_set s h 1 2 -5
widget_add s v vbar
widget_set s v 1 4 9
widget_add s i icon
widget_set s i 1 3 play
widget_set s i 1 3 wrong
widget_add s n num
widget_set s n 1 10
widget_set s n 1 11
widget_del s n
widget_del s n
widget_add s r scroller
widget_set s r 1 4 10 4 x 1 abc
widget_set s r 1 4 10 4 m -1 abc
widget_add s t title
widget_set s t a b
widget_set s t {a b}
client_add_key
client_add_key Up -shared
client_add_key -exclusively F1 F2
client_del_key Up Unclaimed
key_add s Up
backlight
backlight toggle
output 5
output wrong
HELLO
screen_set s -priority foreground
screen_add t
screen_set t -priority alert => ignore s => listen t
screen_set t -timeout 1 => ignore t => listen s
screen_del t
screen_set s -priority hidden => ignore s
screen_del s
"""


def transcript(peer):
    """Each line's replies, without the words of a refusal, and the events."""
    peer.send("hello")
    said = [peer.read().split(" cellwid ")[0].split(" protocol ")[1]]
    for step in SCRIPT.strip().splitlines():
        line, *events = step.split(" => ")
        peer.send(line, "noop")
        replies = []
        while (reply := peer.reply()) != "noop complete":
            assert reply, f"closed after {line}"
            replies.append(reply.split(" ")[0])
        assert [peer.event() for _ in events] == events, line
        said.append((line, replies))
    peer.send("bye")
    assert peer.reply() == "" and not peer.events
    return said


@pytest.mark.unsanitized
def test_replies_are_those_of_lcdd(serve, daemon, folder):
    with real_lcdd(folder, "text") as (peer, _):
        expected = transcript(peer)
    assert transcript(serve(daemon).connect()) == expected
