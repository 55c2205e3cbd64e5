"""libjlx's tokens and TLS, through jlxctl."""

import re
import shutil
import socket
import ssl
import subprocess

import pytest

from harness import PATIENCE, TOKEN, built_with, free_port
from jlxctl_support import jlxctl, running


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    """A certificate and its key, for each kind of name."""
    if not shutil.which("openssl"):
        pytest.skip("needs the openssl program")
    home, made = tmp_path_factory.mktemp("tls"), {}
    for name in ("IP:127.0.0.1", "DNS:localhost"):
        made[name] = home / f"{name[:2]}.pem", home / f"{name[:2]}.key"
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        names = ["-subj", "/CN=test", "-addext", f"subjectAltName={name}"]
        files = ["-out", made[name][0], "-keyout", made[name][1]]
        subprocess.run(request.split() + names + files, check=True, capture_output=True)
    return made


def test_where_the_token_comes_from(start, folder, token_file):
    daemon = start(listen={"token_file": token_file})
    address, copy = f"127.0.0.1:{daemon.port}", folder / "copy"
    assert "ERR auth" in jlxctl(address, "info", code=1)
    assert "wrong-one" not in jlxctl(address, "info", code=1, JLX_TOKEN="wrong-one")
    jlxctl(daemon, "info", JLX_TOKEN="wrong-one")
    jlxctl(address, "auth", JLX_TOKEN=TOKEN)
    jlxctl(address, "--token-file", token_file, "info", JLX_TOKEN_FILE=folder / "none")
    for encoding in ("utf-8-sig", "utf-16"):
        copy.write_bytes(f"{TOKEN} \r\n\r\n".encode(encoding))
        jlxctl(address, "info", JLX_TOKEN_FILE=copy, JLX_TOKEN="wrong-one")
    for content, cause in (("\n", "empty"), (f"{TOKEN}\nCLEAR\n", "one line")):
        copy.write_text(content)
        assert cause in jlxctl(address, "info", code=2, JLX_TOKEN_FILE=copy)
    assert "No such file" in jlxctl(address, "info", code=2, JLX_TOKEN_FILE=folder / "none")


@pytest.mark.parametrize("env, first", [({"JLX_TOKEN": TOKEN}, ""), ({}, f"AUTH {TOKEN}\n")])
def test_the_token_is_presented_again_after_a_restart(start, token_file, env, first):
    daemon = start(listen={"token_file": token_file})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with running(f"127.0.0.1:{daemon.port}", "run", "-", env=env, **pipes) as child:
        child.stdin.write(f"{first}CONTRAST\n".encode())
        before = child.stdout.readline()
        daemon.stop()
        daemon.start()
        assert child.communicate(b"CONTRAST\n", PATIENCE)[0] == before != b""


@pytest.mark.needs("OPENSSL")
@pytest.mark.parametrize(
    "name, right, wrong",
    [("IP:127.0.0.1", "127.0.0.1", "localhost"), ("DNS:localhost", "localhost", "127.0.0.1")],
)
def test_tls_verifies_the_certificate_and_name(start, token_file, certificates, name, right, wrong):
    port, (certificate, key) = free_port(), certificates[name]
    tls = {"tls": f"127.0.0.1:{port}", "tls_cert": certificate, "tls_key": key}
    daemon = start(listen={"token_file": token_file, **tls})
    address, env = f"tls://{right}:{port}", {"JLX_TOKEN": TOKEN, "JLX_TLS_CA": certificate}
    jlxctl(address, "run", "-", stdin=b"PIXEL 1 1\nPING" + b" " * 200000, **env)
    assert jlxctl(address, "snapshot", **env) == jlxctl(daemon, "snapshot")
    assert "data=" in jlxctl(address, "subscribe", "count=1", "frames", **env)
    assert "mismatch" in jlxctl(f"tls://{wrong}:{port}", "ping", code=3, **env)
    assert "not trusted" in jlxctl(address, "ping", code=3, JLX_TOKEN=TOKEN)
    other = next(pair[0] for pair in certificates.values() if pair[0] != certificate)
    assert "not trusted" in jlxctl(address, "--tls-ca", other, "ping", code=3, **env)
    assert "CA certificates" in jlxctl(address, "--tls-ca", token_file, "ping", code=2, **env)


@pytest.mark.needs("OPENSSL")
def test_tls_to_a_silent_port_times_out():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tls://127.0.0.1:{silent.getsockname()[1]}"
        # On a busy machine the time can run out before the handshake starts.
        assert re.search("within 200 ms|timed out", jlxctl(address, "-t", 0.2, "ping", code=3))


@pytest.mark.needs("OPENSSL")
def test_a_peer_that_closes_raises_no_sigpipe(certificates):
    certificate, key = certificates["IP:127.0.0.1"]
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    context.num_tickets = 0
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        address = f"tls://127.0.0.1:{server.getsockname()[1]}"
        words = ["--tls-ca", certificate, "print", 0, 0, *["a" * 100000] * 2]
        with running(address, *words) as child:
            context.wrap_socket(server.accept()[0], server_side=True).close()
            assert child.wait(PATIENCE) == 3


@pytest.mark.skipif(built_with("OPENSSL"), reason="built with OPENSSL")
def test_tls_says_what_it_needs():
    assert "OpenSSL" in jlxctl(f"tls://127.0.0.1:{free_port()}", "ping", code=2)
