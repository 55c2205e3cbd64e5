"""Starting, stopping, systemd and the splash."""

import os
import shutil
import signal
import socket
import stat
import subprocess
from pathlib import Path

import pytest

from daemon_support import fails_to_start
from drawing import drawn
from harness import BUILD, PATIENCE, SOURCE, Client, Daemon, free_port


def test_the_socket_is_for_the_group_and_goes_on_sigterm(daemon, client):
    assert stat.S_IMODE(os.stat(daemon.path).st_mode) == 0o660
    client.ok("BEGIN", "MARQUEE 0 0 " + "long " * 9)
    assert daemon.stop() == 0 and not os.path.exists(daemon.path)


def test_a_stale_socket_is_replaced_but_not_a_live_one_or_a_file(daemon, folder):
    assert daemon.stop(signal.SIGKILL) == -9 and os.path.exists(daemon.path)
    daemon.start()
    assert "another jlxd" in fails_to_start(Daemon(folder, listen={"unix": daemon.path}))
    tcp = f"127.0.0.1:{daemon.port}"
    assert f"{tcp}: it is in use" in fails_to_start(Daemon(folder, listen={"tcp": tcp}))
    with daemon.connect() as client:
        client.ok("PING")
    (folder / "sock").write_text("precious")
    assert "not a socket" in fails_to_start(Daemon(folder))
    assert (folder / "sock").read_text() == "precious"


def test_the_default_is_loopback_and_the_runtime_folder(folder):
    """In a network of its own, where the default port is nobody else's."""
    alone = ["unshare", "--map-root-user", "--net"]
    if not shutil.which("unshare") or subprocess.run([*alone, "true"], capture_output=True).returncode:
        pytest.skip("needs a network namespace")
    command = [*alone, BUILD / "jlxd", "-c", SOURCE / "conf/jlxd.conf", "--runtime-dir", folder]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as child:
        try:
            assert b"jlxd: ready\n" in child.stderr
            tables = "".join(path.read_text() for path in Path(f"/proc/{child.pid}/net").glob("tcp*"))
            listening = {row.split()[1] for row in tables.splitlines() if row.split()[3] == "0A"}
            assert listening - {"0" * 24 + "01000000:3240"} == {"0100007F:3240"}
            local = socket.socket(socket.AF_UNIX)
            local.connect(str(folder / "jlxd.sock"))
            with Client(local) as client:
                client.ok("PIXEL 0 0")
        finally:
            child.terminate()
    assert child.returncode == 0 and os.listdir(folder) == ["state"]


def test_a_listen_section_must_name_a_socket(folder):
    assert "names no socket" in fails_to_start(Daemon(folder, listen={"unix": None, "tcp": None}))


@pytest.mark.needs("SYSTEMD")
def test_readiness_and_the_watchdog(start, folder):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(folder / "notify"))
        systemd.settimeout(PATIENCE)
        env = {"NOTIFY_SOCKET": str(folder / "notify"), "WATCHDOG_USEC": "90000"}
        daemon = start(wait=False, env=env)
        assert systemd.recv(99) == b"READY=1"
        with daemon.connect() as local, daemon.connect_tcp() as remote:
            assert local.ask("PING") == remote.ask("PING") == "OK"
        assert [systemd.recv(99) for _ in range(3)] == [b"WATCHDOG=1"] * 3


@pytest.mark.needs("SYSTEMD")
def test_socket_activation(folder):
    if not shutil.which("systemd-socket-activate"):
        pytest.skip("needs systemd-socket-activate")
    daemon, extra = Daemon(folder), free_port()
    command = ["systemd-socket-activate", "-l", daemon.path, "-l", f"127.0.0.1:{extra}"]
    command += [BUILD / "jlxd", "-c", daemon.config]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as child:
        try:
            assert all(b"Listening" in child.stderr.readline() for _ in range(2))
            with Client(socket.create_connection(("127.0.0.1", extra))) as first:
                first.ok("PIXEL 0 0")
            with daemon.connect() as local, daemon.connect_tcp() as remote:
                assert local.snapshot().ink() == remote.snapshot().ink() == 1
        finally:
            child.terminate()
    assert child.returncode == 0 and os.path.exists(daemon.path)


SPLASH = "# 开机画面\nPRINT align=center 2 0 欢迎光临\nsync\nRECT 0 0 128 64"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gbk"])
def test_a_splash_as_notepad_saves_it(start, folder, encoding):
    script = SPLASH if encoding == "utf-8" else SPLASH.replace("\n", "\nENCODING gbk\n", 1)
    (folder / "splash").write_bytes(script.replace("\n", "\r\n").encode(encoding))
    daemon = start(panel={"splash": folder / "splash"})
    with daemon.connect() as client:
        assert client.glass() == drawn(client, *SPLASH.splitlines()[1:])
    assert "splash" not in daemon.log


def test_a_splash_that_is_wrong(start, folder):
    (folder / "splash").write_text("PIXEL 0 0\n\nPIXEL 500 0\nPIXEL 1 0\n")
    daemon = start(panel={"splash": folder / "splash"})
    with daemon.connect() as client:
        assert client.snapshot().ink() == 2 and "splash:3: x must be 0..127" in daemon.log
    daemon.stop()
    (folder / "splash").write_text("CLEAR\nPIXLE 0 0\n")
    assert "line 2: no verb" in fails_to_start(daemon)
