"""What tests of several programs do to a daemon."""

import shutil
import signal
import ssl
import subprocess

import pytest

from harness import PATIENCE, wait_until


def reload(daemon, outcome="jlxd: reloaded"):
    count = daemon.log.count(outcome)
    daemon.process.send_signal(signal.SIGHUP)
    wait_until(lambda: daemon.log.count(outcome) > count, outcome)


def fails_to_start(daemon):
    daemon.start(wait=False)
    assert daemon.process.wait(PATIENCE) == 1
    daemon.process = None
    return daemon.log


def make_certificate(folder, name):
    if not shutil.which("openssl"):
        pytest.skip("needs the openssl program")
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
    request += f" -subj /CN={name} -addext subjectAltName=DNS:{name} -out cert -keyout key"
    subprocess.run(request.split(), cwd=folder, check=True, capture_output=True)
    return ssl.create_default_context(cafile=folder / "cert")
