"""The example with a poll loop of its own."""

import os
import signal
import subprocess

import pytest

from harness import BUILD, PATIENCE, SOURCE


@pytest.mark.needs("FREETYPE")
def test_it_reads_on_while_the_daemon_is_stopped_and_then_shows_the_newest(daemon, client):
    daemon.process.send_signal(signal.SIGSTOP)
    with subprocess.Popen([BUILD / "client/examples/dashboard"], stdin=subprocess.PIPE,
                          env={**os.environ, "JLX_SOCKET": daemon.path}) as example:
        try:
            example.stdin.write(b"".join(b"%d W\n" % watts for watts in range(50000)))
            example.stdin.close()
        finally:
            daemon.process.send_signal(signal.SIGCONT)
        assert example.wait(PATIENCE) == 0
    assert client.ok("GET layer=meter reading")["value"] == "49999%20W"


def test_the_manual_shows_it():
    example = (SOURCE / "client/examples/dashboard.c").read_text()
    assert example in (SOURCE / "docs/library.md").read_text()
