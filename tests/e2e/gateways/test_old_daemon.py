"""A gateway that meets a jlxd from before the verbs that it sends."""

import socket
import subprocess

from harness import BUILD, PATIENCE, Client, free_port


def test_a_gateway_names_both_versions_and_goes_on_after_an_upgrade(folder):
    with socket.socket(socket.AF_UNIX) as fake:
        fake.bind(str(folder / "fake.sock"))
        fake.listen()
        fake.settimeout(PATIENCE)
        command = BUILD / "jlx-web", "-s", folder / "fake.sock", "-l", f"127.0.0.1:{free_port()}"
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as gateway:
            try:
                for version, is_used in ("0.2.0", False), ("0.10.0", True):
                    with Client(fake.accept()[0]) as link:
                        assert link.read() == "INFO"
                        link.send(f"OK protocol=1 version={version} width=128 height=64 depth=1")
                        assert bool(link.read()) == is_used
            finally:
                gateway.terminate()
            assert "it is version 0.2.0, and jlx-web needs 0.3.0 or later" in gateway.stderr.read()
