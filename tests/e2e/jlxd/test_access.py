"""Tokens, address ranges, TLS, and reloading them."""

import shutil
import socket

import pytest

from daemon_support import make_certificate, reload
from drawing import blank, drawn, refused
from harness import Client, free_port

TOKEN = "open sesame"


@pytest.fixture
def tokens(folder):
    (folder / "tokens").write_text(f"{TOKEN}\nsecond\n")
    return folder / "tokens"


def test_tcp_needs_the_token_and_the_unix_socket_does_not(start, tokens):
    daemon = start(listen={"token_file": tokens})
    with daemon.connect_tcp() as remote, daemon.connect() as local:
        for line in ("PIXEL 0 0", "SNAPSHOT", "PING", "SUBSCRIBE frames", TOKEN, "AUTH open"):
            reply = remote.ask(line)
            assert reply.startswith("ERR auth") and "open" not in reply
        assert local.snapshot() == blank()
        remote.ok(f"AUTH {TOKEN}", "PIXEL 0 0", "AUTH second")
        assert local.snapshot().ink() == 1


def test_three_wrong_tokens_close_and_none_is_logged(start, tokens):
    daemon = start(listen={"token_file": tokens})
    with daemon.connect_tcp() as guesser:
        guesser.send("AUTH guess1", f"AUTH {TOKEN}x", "AUTH " + "guess" * 99, f"AUTH {TOKEN}")
        assert [reply[:8] for reply in iter(guesser.read, "")] == ["ERR auth"] * 3
    assert "wrong tokens" in daemon.log and "guess" not in daemon.log and TOKEN not in daemon.log


def test_the_deadline_is_for_strangers_alone(start, tokens):
    daemon = start(listen={"token_file": tokens, "auth_timeout_s": 1})
    with daemon.connect_tcp() as member:
        member.ok(f"AUTH {TOKEN}")
        with daemon.connect_tcp() as stranger:
            assert stranger.read().startswith("ERR auth") and stranger.read() == ""
        member.ok("PING")


def test_strangers_cannot_keep_members_out(start, tokens):
    daemon = start(listen={"token_file": tokens, "max_clients": 2})
    with daemon.connect_tcp() as first, daemon.connect_tcp(), daemon.connect_tcp() as member:
        member.ok(f"AUTH {TOKEN}", "PING")
        assert first.read().startswith("ERR limit")


def test_allow_lists_the_addresses(start):
    daemon = start(listen={"allow": "127.0.0.8/30, ::1"})
    for source, reply in (("7", "ERR auth"), ("8", "OK"), ("11", "OK"), ("12", "ERR auth")):
        origin = (f"127.0.0.{source}", 0)
        with Client(socket.create_connection(("127.0.0.1", daemon.port), 30, origin)) as client:
            assert client.ask("PING").startswith(reply)


def test_sighup_changes_tokens_and_a_bad_file_changes_nothing(start, tokens):
    daemon = start(listen={"token_file": tokens})
    with daemon.connect_tcp() as kept, daemon.connect_tcp() as revoked:
        kept.ok("AUTH second")
        revoked.ok(f"AUTH {TOKEN}")
        tokens.write_text("\n")
        reload(daemon, "not reloaded")
        revoked.ok(f"AUTH {TOKEN}")
        tokens.write_bytes("third\r\nsecond \r\n".encode("utf-16"))
        daemon.configure(fonts={"missing": "nowhere.otf"})
        reload(daemon, "not reloaded")
        revoked.ok(f"AUTH {TOKEN}")
        daemon.configure(fonts={"missing": None})
        reload(daemon)
        assert revoked.read().startswith("ERR auth") and revoked.read() == ""
        kept.ok("PING", "AUTH third")


@pytest.mark.needs("FREETYPE")
def test_sighup_changes_fonts(start, folder):
    shutil.copy("/usr/share/fonts/X11/misc/10x20.pcf.gz", folder / "font")
    daemon = start()
    with daemon.connect() as client:
        refused(client, "PRINT font=big 0 0 A", "range")
        daemon.configure(fonts={"big": folder / "font"})
        reload(daemon)
        picture = drawn(client, "CLOCK font=big 0 0 A")
        (folder / "font").write_bytes(b"overwritten in place")
        reload(daemon, "not reloaded")
        assert drawn(client, "PRINT font=big 0 0 A") == picture
        client.ok("PRINT font=big 0 0 not cached yet")


@pytest.mark.needs("OPENSSL")
def test_tls(start, folder, tokens):
    port, trust = free_port(), make_certificate(folder, "old")
    files = {"tls_cert": folder / "cert", "tls_key": folder / "key", "token_file": tokens}
    daemon = start(listen={"tls": f"127.0.0.1:{port}", **files})

    def connect(name):
        plain = socket.create_connection(("127.0.0.1", port))
        client = Client(trust.wrap_socket(plain, server_hostname=name))
        assert client.ask("PING").startswith("ERR auth")
        client.ok(f"AUTH {TOKEN}")
        return client

    with Client(socket.create_connection(("127.0.0.1", port))) as plain:
        assert plain.ask(f"AUTH {TOKEN}").startswith("ERR syntax this port takes TLS")
        assert plain.read() == ""
    with connect("old") as old:
        old.send(*["SNAPSHOT"] * 1000, "PRINT 0 0 " + "x" * 100_000)
        assert [old.read()[:2] for _ in range(1001)] == ["OK"] * 1001
        (folder / "key").write_text("broken")
        reload(daemon, "tls_key")
        connect("old").close()
        trust = make_certificate(folder, "new")
        reload(daemon)
        connect("new").close()
        assert old.ask("QUIT") == "OK" and old.read() == ""
