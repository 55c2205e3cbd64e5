"""The menus of jlx-lcdproc, beside those of the real LCDd and under the real lcdexec."""

import difflib
import random
import re
import subprocess

import pytest

import lcdproc_support
from harness import wait_until
from lcdproc_support import drawn, program, real_lcdd, running, wait_for_picture

serve = lcdproc_support.serve

# LCDd's curses driver takes its keys as letters on standard input.
LETTERS = {"escape": "q", "enter": "w", "up": "u", "down": "d", "left": "l", "right": "r"}
SIX_KEYS, FOUR_KEYS, THREE_KEYS = list(LETTERS), list(LETTERS)[:4], list(LETTERS)[:3]

# Lines that start with "!" are keys.
SCRIPT = r"""
menu_add_item "" early action
menu_goto ""
menu_del_item "" early
client_set name pfSense
screen_add s
menu_add_item "" reboot_menu menu "Reboot"
menu_add_item "reboot_menu" r_ask_no action "No" -next _close_
menu_add_item "reboot_menu" r_ask_yes action "Yes" -next _quit_
menu_add_item "" reboot_menu action
menu_add_item nowhere a action
menu_add_item "" a button
menu_add_item "" a
menu_add_item "" box checkbox Box -value gray -allow_gray maybe
menu_set_item "" box -strings a -text
menu_set_item "" box -prev nowhere
menu_set_item "" reboot_menu -next box
menu_set_item "" nowhere -text x
menu_set_item nowhere box -text x
menu_set_item "" box
menu_add_item "" name alpha -maxlength 10 -value ABCDEFGHIJKL
menu_add_item "" count numeric -maxvalue 2000000000 -value 1999999999 -minvalue 1.5
menu_set_main nowhere
menu_set_main ""
!escape
!enter enter enter down enter
!escape
!escape
menu_goto name count
!enter
menu_goto name
!escape up up enter
menu_goto nowhere
menu_goto reboot_menu nowhere
menu_del_item "" reboot_menu
menu_del_item "" reboot_menu
menu_set_item "" box -is_hidden true
menu_goto ""
!enter enter escape
menu_set_main _main_
"""

EVERY_KIND = r"""
client_set -name test
menu_add_item "" act action Act
menu_add_item "" box checkbox Box
menu_add_item "" sub menu Sub
menu_add_item sub gray checkbox Gray -allow_gray true -value on
menu_add_item sub ring ring Ring -strings "one\ttwo\tthree" -value 4
menu_add_item sub unseen action Unseen -is_hidden true
menu_add_item sub slide slider Slide -minvalue -10 -maxvalue 30 -stepsize 7
menu_add_item sub close action Close -menu_result close
menu_add_item "" count numeric Count -minvalue 5 -maxvalue 250 -value 42
menu_add_item "" signed numeric Signed -minvalue -50 -maxvalue 50 -next ring
menu_add_item "" word alpha Word -minlength 2 -maxlength 4 -value A9 -allowed_extra _ -prev count
menu_add_item "" four ip Four -value 10.250.0.9
menu_add_item "" six ip Six -v6 true -value fe80:0:0:0:1:20:300:ffff
menu_add_item "" jump action Jump -next box -prev word
menu_set_item "" gray -prev _none_
menu_set_item "" act -next slide
menu_goto "" _none_
"""


def walk(keys, seed):
    """Random keys from each page in turn, as they seldom reach the deep ones.

    The menus never close, as LCDd notices that only at its next frame.
    """
    chance = random.Random(seed)
    weights = {"escape": 1, "enter": 5, "up": 4, "down": 4, "left": 1, "right": 4, "7": 1, "0": 1}
    names = [*keys, "7", "0"]
    lines = EVERY_KIND.strip().splitlines()
    for page in '""', "sub", "count", "signed", "word", "four", "six":
        for _ in range(4):
            pressed = chance.choices(names, [weights[name] for name in names], k=80)
            lines.append(f"menu_goto {page}\n!" + " ".join(pressed))
    return "\n".join(lines)


def transcript(peer, press, script):
    """All that the server says, without the words of a refusal."""
    said = []

    def hear_until(end):
        while (line := peer.read()) != end:
            assert line, f"closed after {said[-3:]}"
            said.append("huh?" if line.startswith("huh?") else line)

    peer.send("hello", "client_add_key -exclusively z")
    hear_until("success")
    said.clear()
    for line in script.strip().splitlines():
        said.append(f"> {line}")
        if line.startswith("!"):
            press([*line[1:].split(), "z"])
            hear_until("key z")
        else:
            peer.send(line, "noop")
            hear_until("noop complete")
    # LCDd changes screens on its own clock, so it may tell of that late or not at all.
    return [line for line in said if line.split()[0] not in ("listen", "ignore")]


def transcript_of_lcdd(folder, keys, script):
    names = {"escape": "Menu"}
    settings = "".join(f"{names.get(key, key.title())}Key={LETTERS[key]}\n" for key in keys)
    with real_lcdd(folder, "curses", "FrameInterval=5000\n", f"[menu]\n{settings}") as (peer, process):

        def type_letters(pressed):
            # LCDd drops the keys for a menu that it has not drawn yet. Each pass of its loop reads
            # commands, then keys, and then draws, so the second reply comes after a frame.
            for _ in range(2):
                peer.send("noop")
                assert peer.reply() == "noop complete"
            process.stdin.write("".join(LETTERS.get(key, key) for key in pressed).encode())

        return transcript(peer, type_letters, script)


def compare(start, serve, folder, keys, script):
    daemon = start(keys={name: line for line, name in enumerate([*keys, "7", "0", "z"])})
    with daemon.connect() as client:

        def press(pressed):
            client.ok(*(f"KEY {key}" for key in pressed))

        said = transcript(serve(daemon).connect(), press, script)
    expected = transcript_of_lcdd(folder, keys, script)
    assert said == expected, "\n".join(list(difflib.unified_diff(expected, said, n=9))[:30])
    return expected


@pytest.mark.unsanitized
def test_replies_and_events_are_those_of_lcdd(start, serve, folder):
    said = compare(start, serve, folder, SIX_KEYS, SCRIPT)
    assert "menuevent select r_ask_yes" in said and "menuevent update name ABCDEFGHIJ" in said


@pytest.mark.unsanitized
@pytest.mark.parametrize("keys", [SIX_KEYS, FOUR_KEYS, THREE_KEYS], ids=len)
def test_random_keys_give_the_events_of_lcdd(start, serve, folder, keys):
    said = compare(start, serve, folder, keys, walk(keys, seed=1))
    told = {line.split()[2] for line in said if line.startswith(("menuevent up", "menuevent pl"))}
    assert told >= {"gray", "ring", "slide", "count", "signed", "word", "four"}


LCDEXEC = """
[lcdexec]
Shell=/bin/sh
[MainMenu]
Entry=Plain
Entry=Asking
[Plain]
DisplayName="Say yes"
Exec="read line; echo yes >{folder}/plain"
Feedback=yes
[Asking]
DisplayName="Set up"
Exec=true
Parameter=LEVEL
Parameter=MODE
Parameter=HOST
[LEVEL]
Type=Slider
Value=500
MinValue=0
MaxValue=1000
[MODE]
Type=Ring
Value=1
String=slow
String=even
String=fast
[HOST]
Type=IP
Value=10.0.0.2
"""


@pytest.mark.needs("FREETYPE")
def test_lcdexec_runs_what_is_chosen(start, serve, folder):
    daemon = start(keys={name: line for line, name in enumerate(["back", *SIX_KEYS[1:]])})
    gateway, config = serve(daemon), folder / "lcdexec.conf"
    config.write_text(LCDEXEC.format(folder=folder))
    command = program("lcdexec"), "-f", "-r5", "-c", config, "-a127.0.0.1", f"-p{gateway.port}"
    log, result = folder / "lcdexec.log", folder / "plain"

    def shows(row, column, text):
        place = 6 * column - 5, 16 * (row - 1), 6 * len(text), 16
        label = drawn(client, f"PRINT font=5x7 dy=4 {2 * row - 2} {place[0]} {text}").crop(*place)
        return lambda: client.glass().crop(*place) == label

    def press(keys):
        client.ok(*(f"KEY {key}" for key in keys.split()))

    with (
        daemon.connect() as client,
        open(log, "w") as errors,
        running(*command, stdin=subprocess.PIPE, stderr=errors) as lcdexec,
    ):
        has_item, has_result = shows(4, 2, "HOST"), shows(3, 1, "successfully.")
        wait_until(lambda: log.read_text().count("success") == 9, "the menu of lcdexec")
        press("back enter down enter")
        wait_until(has_item, "the parameters")
        press("enter up up enter down enter down enter right right up enter back up enter")
        # lcdexec misses a command that ends at once, so this one waits until it has read on.
        wait_until(lambda: re.search("(?s)menuevent select.*menuevent leave", log.read_text()))
        lcdexec.stdin.close()
        wait_until(has_result, "the result screen")
    assert result.read_text() == "yes\n" and "huh?" not in log.read_text()
    assert re.findall(r'menuevent (?:plus|update) \d+ (.*)"', log.read_text()) == [
        "501", "502", "2", "11.0.0.2"]


@pytest.mark.needs("FREETYPE")
def test_a_menu_covers_the_screen_and_outlives_the_daemon(start, serve):
    daemon = start(keys={"back": 1, "enter": 2})
    peer = serve(daemon, "--encoding=utf-8").greet()
    peer.show("string 1 1 温度")
    assert peer.event() == "listen s"
    peer.do("client_set name 设置", "menu_add_item {} go action 重启 -menu_result quit")
    assert [peer.ask("menu_goto {}"), peer.read(), peer.read()] == [
        "menuevent enter _client_menu_", "success", "ignore s"]
    daemon.stop()
    daemon.start()
    with daemon.connect() as client:
        item, screen = drawn(client, "PRINT 2 8 重启"), drawn(client, "PRINT 0 0 温度")
        wait_until(lambda: client.glass().crop(8, 16, 120, 48) == item.crop(8, 16, 120, 48))
        client.ok("KEY enter")
        assert [peer.read() for _ in range(3)] == [
            "menuevent select go", "menuevent leave _client_menu_", "listen s"]
        wait_for_picture(client, screen)


def test_the_keys_go_to_the_menu_in_front_alone(start, serve):
    daemon = start(keys={"back": 1, "enter": 2, "z": 3})
    peer = serve(daemon, "--z=5").greet()
    peer.do("client_set name c", "client_add_key -exclusively z", "menu_add_item {} boot action")

    def press(keys):
        client.ok(*(f"KEY {key}" for key in [*keys.split(), "z"]))
        return list(iter(peer.read, "key z"))

    with daemon.connect() as client, daemon.connect() as other:
        other.ok("LAYER z=1 focus=yes kiosk")
        assert press("back enter enter") == []
        assert [peer.ask("menu_goto {}"), peer.read()][1] == "success"
        wait_until(lambda: "focus" in client.ok("LAYERS").get("layer.lcdproc", ""))
        other.ok("SUBSCRIBE input")
        assert press("enter") == ["menuevent select boot"]
        other.ok("LAYER z=9 kiosk")
        assert press("enter back") == []
        assert other.read() == "EVENT input layer=kiosk name=enter state=down"


def test_a_held_key_moves_a_slider_on(start, serve):
    daemon = start(keys={"enter": 1, "up": 2, "down": 3})
    peer = serve(daemon).greet()
    peer.do("client_set name c", "menu_add_item {} s slider")
    assert [peer.ask("menu_goto s"), peer.read()][1] == "success"
    with daemon.connect() as client:
        wait_until(lambda: "focus" in client.ask("LAYERS"))
        client.ok("KEY up down")
        assert [peer.read() for _ in range(3)] == [f"menuevent plus s {n}" for n in (26, 27, 28)]
