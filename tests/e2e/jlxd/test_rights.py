"""[client NAME]: what is not granted is denied."""

import os
import re

import pytest

from drawing import layer_names
from harness import SOURCE, Daemon
from daemon_support import fails_to_start, reload

RIGHTS = {
    "draw": ("LAYER status", "PIXEL 0 0", "LAYER z=5 alert", "DROP alert", "DROP missing=ok status2"),
    "read": ("SNAPSHOT", "LAYERS", "SAVE main", "SAVE @glyphs", "SUBSCRIBE frames"),
    "settings": ("CONTRAST 9", "INVERT on", "DISPLAY off", "RESTORE @settings x"),
    "glyphs": ("GLYPH U+0039 1 FFFF", "UNGLYPH all", "RESTORE @GLYPHS x"),
    "keys": ("SUBSCRIBE input", "KEY up", "SUBSCRIBE keys"),
}
FREE = "BEGIN COMMIT ABORT SYNC PING INFO STATS HELP MEASURE ENCODING QUIET AUTH QUIT".split()


def limited(folder, **keys):
    (folder / "status.token").write_text("limited\n")
    (folder / "all.token").write_text("everything\n")
    client = {"token_file": folder / "status.token", "layers": "status*, alert", "z_max": 5, "may": "draw"}
    return {"client status": {**client, **keys}, "listen": {"token_file": folder / "all.token"}}


def is_denied(client, line):
    reply = client.ask(line)
    while reply.startswith(("EVENT", "#")):
        reply = client.read()
    return reply.startswith("ERR auth")


@pytest.mark.parametrize("right", RIGHTS)
def test_each_right_grants_its_own_verbs_alone(start, folder, right):
    with start(**limited(folder, may=right)).connect_tcp() as client:
        client.ok("AUTH limited", "INFO", "LAYER main", "BEGIN", "COMMIT", "MEASURE x", "SYNC")
        for needed, lines in RIGHTS.items():
            assert [is_denied(client, line) for line in lines] == [needed != right] * len(lines)


def test_a_client_with_no_rights_is_denied_every_verb_that_is_not_free(start, folder):
    arguments = ["", "a", "1", "on", "off", "keys", "a a", "1 1", "1 1 1", "1 1 1 1", "1 1 1 1 1"]
    with start(**limited(folder, may=None)).connect_tcp() as client:
        client.ok("AUTH limited")
        for verb in set(re.findall(r"(?m)^VERB\((\w+),", (SOURCE / "protocol/verbs.def").read_text())) - set(FREE):
            codes = {tuple(client.ask(f"{verb} {words}").split()[:2]) for words in arguments}
            assert codes - {("ERR", "syntax")} == {("ERR", "auth")}, verb


def test_a_client_keeps_to_its_layers_and_its_height(start, folder):
    daemon = start(**limited(folder))
    with daemon.connect_tcp() as till, daemon.connect_tcp() as status:
        till.ok("AUTH everything", "LAYER z=9 status9", "LAYER z=7 pay", "PRINT 0 0 9.90")
        high, pay = (till.ok(f"SAVE {name}")["data"] for name in ("status9", "pay"))
        status.ok("AUTH limited")
        assert is_denied(status, "LAYER status9") and is_denied(status, "CLEAR layer=status9")
        status.ok("BEGIN", "LAYER z=1 status9", "CLEAR", "ABORT", "DROP status9")
        picture = till.snapshot()
        for line in ("CLEAR", "CLEAR layer=pay", "DROP pay", "DROP missing=ok none", "LAYER pay", "LAYER z=6 alert",
                     "LAYER Status", "LAYER focus=yes alert", "LAYER focus=no main", f"RESTORE pay {pay}", f"RESTORE status9 {high}"):
            assert is_denied(status, line), line
        status.ok("LAYER z=5 status1", "RECT fill=yes 0 0 128 64")
        assert till.snapshot() == picture and layer_names(till) == ["main", "status1", "pay"]


def test_rights_follow_a_reload_also_for_what_is_under_way(start, folder):
    daemon = start(**limited(folder, may="draw, read, keys"))
    with daemon.connect_tcp() as status, daemon.connect() as local, daemon.connect() as local_status:
        status.ok("AUTH limited", "SUBSCRIBE keys", "SUBSCRIBE frames")
        status.read()
        status.ok("BEGIN", "LAYER alert")
        assert local_status.ask("AUTH limited") == "OK" and is_denied(local_status, "PIXEL 0 0")
        daemon.configure(**{"client status": {"may": "draw, settings", "layers": "status", "z_max": -1}})
        reload(daemon)
        local.ok("PIXEL 0 0", "KEY up", "SYNC")
        assert status.ask("COMMIT").startswith("ERR auth") and is_denied(status, "SNAPSHOT")
        status.ok("CONTRAST 1", "CONTRAST", "LAYER status")
        assert layer_names(local) == ["status", "main"]
        (folder / "status.token").write_text("another\n")
        reload(daemon)
        assert "withdrawn" in status.read() and "withdrawn" in local_status.read()
        local.ok("SNAPSHOT")


def test_a_user_of_the_unix_socket_can_be_limited(start, folder):
    daemon = start(**limited(folder, token_file=None, user=os.getuid()))
    with daemon.connect() as client:
        assert is_denied(client, "PIXEL 0 0") and is_denied(client, "AUTH guess")
        client.ok("LAYER status", "PIXEL 0 0")
        daemon.configure(**{"client status": {"user": os.getuid() + 1}})
        reload(daemon)
        client.ok("SNAPSHOT")
    assert "any user can have every right" in start(**{"client x": {"user": "root"}}).log


def test_a_clients_token_alone_closes_tcp_to_strangers(start, folder):
    with start(**{**limited(folder), "listen": {}}).connect_tcp() as stranger:
        assert is_denied(stranger, "PING")


@pytest.mark.parametrize(
    "keys, cause",
    [
        ({"may": "draw, write"}, "draw|read|settings|glyphs|keys"),
        ({"layers": "a b"}, "wildcards"),
        ({"layers": "a，b"}, "full-width"),
        ({"layers": ""}, "at least one"),
        ({"token_file": None}, "token_file or user"),
        ({"token_file": "all.token"}, "shares a token with [listen]"),
        ({"user": "no-such-user"}, "no such user"),
        ({"layer": "a"}, "did you mean layers"),
    ],
)
def test_a_wrong_section_is_refused(folder, keys, cause):
    assert cause in fails_to_start(Daemon(folder, **limited(folder, **keys)))
