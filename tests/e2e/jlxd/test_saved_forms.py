"""SAVE and RESTORE, and deadlines that hold across a wait or a restart."""

import base64
import functools
import signal
import struct
import time

import pytest

from daemon_support import reload
from drawing import b64, blank, drawn, layer_names, noise, refused
from gateway_support import limited_daemon
from harness import wait_until

pytest_plugins = ["machine"]

ORDER = ("LAYER z=5 pay 8 8 112 48", "PRINT 0 0 Closed", "PRINT 0 0 营业", "CLOCK 2 0 year")


def save(client, item):
    return f"RESTORE {item} {client.ok(f'SAVE {item}')['data']}"


def restart(daemon):
    daemon.stop(signal.SIGKILL)
    return daemon.start().connect()


def test_layers_settings_and_glyphs_come_back_as_they_were(daemon, client):
    client.ok("GLYPH U+E000 1 FFFF", "CONTRAST 9", "RECT 0 0 128 64", *ORDER)
    client.ok("LAYER z=5 newer 0 0 20 20", "PRINT 0 0 \ue000")
    forms = [save(client, item) for item in ("newer", "pay", "main", "@settings", "@glyphs")]
    picture = client.glass()
    with restart(daemon) as again:
        again.ok("INVERT on", "INVERT off", "GLYPH U+E001 1 0100")
        assert [again.ok(form)["restored"] for form in forms] == ["yes"] * 5
        assert again.glass() == picture and again.ok("CONTRAST")["contrast"] == "9"
        assert [again.ok(form)["restored"] for form in forms] == ["no"] * 5
        again.ok("DROP pay", "DROP newer")
        assert drawn(again, "PRINT 0 0 \ue000\ue001").ink() == 17


@pytest.mark.parametrize("change", ["DROP missing=ok pay", "LAYER pay"])
def test_what_is_done_after_the_restart_is_newer(daemon, client, change):
    client.ok(*ORDER, "CONTRAST 9", "GLYPH U+0039 1 FFFF")
    forms = [save(client, item) for item in ("pay", "@settings", "@glyphs")]
    with restart(daemon) as again:
        again.ok("BEGIN", change, "CONTRAST 11", "UNGLYPH all", "COMMIT")
        assert [again.ok(form)["restored"] for form in forms] == ["no"] * 3
        assert again.glass() == blank()


def test_forms_of_several_runs_end_at_the_newest_in_any_order(daemon, client):
    client.ok(*ORDER)
    shown = save(client, "pay")
    with restart(daemon) as second:
        second.ok(shown, "DROP pay")
        assert second.ok("SAVE pay")["gone"] == "yes"
        dropped = save(second, "pay")
    for forms in ((shown, dropped), (dropped, shown)):
        with restart(daemon) as third:
            third.ok(*forms)
            assert layer_names(third) == ["main"]


def test_a_dropped_layer_stays_dropped_through_the_state_file_and_many_others(start, folder):
    daemon = start(panel={"state_file": folder / "state"})
    with daemon.connect() as client:
        client.ok(*ORDER)
        form = save(client, "pay")
        client.ok("DROP pay", *(f"DROP missing=ok n{n}" for n in range(300)))
        assert client.ok(form)["restored"] == "no"
    daemon.stop()
    with daemon.start().connect() as client:
        assert client.ok(form)["restored"] == "no"


def test_a_ttl_runs_on_while_the_daemon_is_away(daemon, client):
    client.ok("LAYER ttl=3600 long", "BEGIN", "LAYER ttl=0.05 short", "COMMIT")
    forms = save(client, "short"), save(client, "long")
    time.sleep(0.06)
    with restart(daemon) as again:
        again.ok(*forms)
        assert layer_names(again) == ["main", "long"]


def test_an_owned_layer_is_its_owners_alone(daemon, client):
    with daemon.connect() as owner:
        owner.ok("LAYER owned=yes mine", "PIXEL 0 0")
        form = save(owner, "mine")
        assert client.ok("SAVE mine")["revision"] == "0"
    wait_until(lambda: layer_names(client) == ["main"])
    with daemon.connect() as owner:
        assert owner.ok(form)["restored"] == "yes" and client.snapshot().ink() == 1
    wait_until(lambda: layer_names(client) == ["main"])


def test_any_form_replaces_a_splash(start, folder):
    (folder / "splash").write_text("PRINT 0 0 starting\n")
    daemon = start(panel={"splash": folder / "splash"})
    with daemon.connect() as client:
        assert client.ok("SAVE main")["revision"] == "0"
        picture, form = drawn(client, "PIXEL 3 3"), save(client, "main")
    with restart(daemon) as again:
        assert again.ok(form)["restored"] == "yes" and again.glass() == picture


def test_a_watch_reports_the_next_change_once(daemon, client):
    with daemon.connect() as other:
        client.ok("SAVE watch=yes pay", "SAVE watch=yes @settings")
        other.ok("PIXEL 0 0", "LAYER ttl=3600 pay", "PIXEL 0 0")
        assert client.read() == "EVENT outdated item=pay"
        other.ok("PIXEL 1 1")
        client.ok("SAVE watch=yes pay")
        other.ok("DROP pay", "CONTRAST 1")
        assert {client.read(), client.read()} == {"EVENT outdated item=" + n for n in ("pay", "@settings")}


def test_a_wrong_form_changes_nothing(start, client):
    client.ok(*ORDER)
    data = client.ok("SAVE pay")["data"]
    damaged = bytearray(base64.b64decode(data))
    damaged[200] ^= 1
    with start().connect() as fresh, start(panel={"rotate": 90}).connect() as turned:
        refused(fresh, f"RESTORE pay {base64.b64encode(damaged).decode()}", "syntax", "checksum")
        refused(fresh, f"RESTORE other {data}", "syntax", "something else")
        refused(fresh, f"RESTORE @glyphs {data}", "syntax", "something else")
        refused(fresh, "RESTORE pay !", "syntax", "base64")
        refused(turned, f"RESTORE pay {data}", "range", "128x64")
        fresh.ok("BEGIN")
        refused(fresh, f"RESTORE pay {data}", "state", "batch")


@pytest.mark.parametrize("batch", [False, True])
def test_a_layer_whose_moment_has_passed_is_never_shown(daemon, client, batch):
    with daemon.connect() as watcher:
        watcher.ok("SUBSCRIBE frames")
        watcher.read()
        lines = [f"LAYER until={int(time.time()) - 1} stale=mark late", "PRINT 0 0 late"]
        client.ok(*(["BEGIN strict=yes", *lines, "COMMIT"] if batch else lines), "RECT 0 0 9 9")
        assert layer_names(client) == ["main"] and watcher.ask("PING") == "OK"
    client.ok("LAYER late", "PIXEL 0 0")
    assert client.glass().ink() == 1


def test_a_layer_goes_at_its_moment_however_often_it_is_drawn(client):
    client.ok(f"LAYER until={time.time() + 3600} stays", f"LAYER until={time.time() + 0.5} goes")
    assert client.ok("LAYERS")["layer.stays"].endswith(",until")
    wait_until(lambda: client.ask("PIXEL 0 0") != "OK" or "goes" not in layer_names(client))
    assert layer_names(client) == ["main", "stays"]
    refused(client, f"LAYER until={int(time.time() * 1000)} wrong", "range", "seconds")


def test_a_batch_can_be_dated_and_named(client):
    client.ok("BEGIN age=61", "LAYER ttl=60 old", "PIXEL 0 0", "LAYER ttl=600 young", "COMMIT")
    assert layer_names(client) == ["main", "young"]
    assert client.ok("BEGIN once=m1", "ABORT", "BEGIN once=m1", "COMMIT") == {}
    assert client.ok("BEGIN once=m1") == {"done": "yes"}
    refused(client, "COMMIT", "state")


def test_text_ends_a_clock_that_has_only_just_been_restored(daemon, client):
    paid = drawn(client, "LAYER a", "PRINT 0 0 PAID")
    client.ok("CLOCK 0 0 %Y")
    form = save(client, "a")
    with restart(daemon) as again:
        again.send(form, "PRINT layer=a 0 0 PAID")
        assert [again.read()[:2], again.read(), again.glass()] == ["OK", "OK", paid]


def test_a_batch_does_not_bring_back_a_layer_whose_moment_passed_meanwhile(daemon, client):
    client.ok(f"LAYER until={time.time() + 3600} stays", "LAYER until=never stays")
    client.send(f"LAYER until={time.time() + 0.3} pay", "BEGIN strict=yes", "LAYER pay", "PIXEL 0 0")
    assert [client.read() for _ in range(4)] == ["OK"] * 4
    wait_until(lambda: "pay" not in layer_names(client))
    client.ok("COMMIT", "LAYER until=1 late 9 9 9 9", "LAYER late")
    layers = client.ok("LAYERS")
    assert "layer.pay" not in layers and layers["layer.stays"] == layers["layer.late"] == "0,0,128,64,1,-"


def test_a_form_whose_revision_lies_in_the_future_loses_in_later_runs_too(start, client, folder):
    client.ok("LAYER pay", "PRINT 0 0 OLD")
    form = bytearray(base64.b64decode(client.ok("SAVE pay")["data"]))
    at = form.index(b"pay") + 3
    struct.pack_into("<q", form, at, struct.unpack_from("<q", form, at)[0] + 3_600_000 * 4096)
    fnv = functools.reduce(lambda sum, byte: (sum ^ byte) * 16777619 & 0xFFFFFFFF, form[16:], 2166136261)
    struct.pack_into("<I", form, 12, fnv)
    daemon = start(panel={"state_file": folder / "state"})
    for lines in (["LAYER pay", "PRINT 0 0 NEW"], []):
        with daemon.connect() as till:
            assert till.ok(*lines, f"RESTORE pay {base64.b64encode(form).decode()}")["restored"] == "no"
        daemon.stop()
        daemon.start()


def reboot(machine, daemon, uptime=20):
    daemon.stop(signal.SIGKILL)
    machine.reboot(uptime)
    machine.step_clock(-86400)
    return daemon.start().connect()


@pytest.mark.parametrize("yesterdays_first", [True, False])
def test_this_boots_forms_win_whatever_the_clocks_say(machine, start, yesterdays_first):
    subjects = ("pay", "@settings", "@glyphs")
    daemon = start(env=machine.env)
    with daemon.connect() as client:
        client.ok("LAYER pay", "PRINT 0 0 OLD", "LAYER older", "CONTRAST 9", "GLYPH U+E000 1 FFFF")
        yesterdays = [save(client, subject) for subject in (*subjects, "older")]
    with reboot(machine, daemon) as client:
        client.ok("CONTRAST 11", "GLYPH U+E000 1 0100", "LAYER pay")
        picture = drawn(client, "PRINT 0 0 NEW\ue000")
        todays = [save(client, subject) for subject in subjects]
    with restart(daemon) as client:
        client.ok(*(yesterdays + todays if yesterdays_first else todays + yesterdays))
        assert client.glass() == picture and client.ok("CONTRAST")["contrast"] == "11"
        assert drawn(client, "LAYER pay", "PRINT 0 0 NEW\ue000") == picture


@pytest.mark.parametrize("layer", ["main", "pay"])
def test_forms_of_two_earlier_boots_leave_the_layer_blank(machine, start, layer):
    daemon, forms = start(env=machine.env), []
    for day in ("Monday", "Tuesday"):
        with reboot(machine, daemon) as client:
            drawn(client, f"LAYER {layer}", "PRINT 0 0 early")
            early = save(client, layer)
            picture = drawn(client, f"PRINT 0 0 {day}")
            forms.append(save(client, layer))
    with reboot(machine, daemon) as client:
        client.ok(early, forms[1], early)
        assert client.glass() == picture
        assert [client.ok(form)["restored"] for form in forms] == ["no", "no"]
        assert client.glass() == blank()


def test_watches_of_forgotten_layers_make_way(daemon, client):
    with daemon.connect() as watcher:
        client.ok("LAYER sign")
        watcher.send("SAVE watch=yes sign", *(f"SAVE watch=yes n{n}" for n in range(600)), "PING")
        lines = list(iter(watcher.read, "OK"))
        assert sum(line.startswith("OK revision=") for line in lines) == 601
        assert "EVENT outdated item=n0" in lines and "EVENT outdated item=sign" not in lines
        client.ok("DROP sign")
        assert watcher.read() == "EVENT outdated item=sign"


@pytest.mark.parametrize("loss", ["the right", "the token"])
def test_a_watcher_is_told_when_it_can_watch_no_longer(start, folder, loss):
    daemon = limited_daemon(start, folder, "draw, read")
    with daemon.connect_tcp() as watcher:
        watcher.ok("AUTH limited", "LAYER sign", "SAVE watch=yes sign")
        if loss == "the token":
            (folder / "limited").write_text("another\n")
        else:
            daemon.configure(**{"client gateway": {"may": "draw"}})
        reload(daemon)
        assert watcher.read() == "EVENT outdated item=sign"


LARGEST = {"model": "framebuffer", "size": "480x320"}


def test_the_largest_layers_are_saved_whole(start, folder):
    daemon = start(panel={**LARGEST, "state_file": folder / "state"})
    with daemon.connect() as client, start(panel=LARGEST).connect() as other:
        greys = b64(b"P5 480 320 255\n" + noise(480 * 320))
        client.ok("LAYER fg=red full", f"IMAGE dither=none 0 0 {greys}")
        picture = client.ok("SNAPSHOT")
        assert (picture["width"], picture["depth"]) == ("480", "2")
        assert other.ok(save(client, "full"), "SNAPSHOT") == picture
    daemon.stop()
    with daemon.start().connect() as client:
        assert client.ok("SNAPSHOT") == picture
