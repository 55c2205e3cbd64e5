"""The Python package, straight from the source tree."""

import contextlib
import importlib
import os
import signal
import sys

import pytest

from harness import PATIENCE, SOURCE

PACKAGE = SOURCE / "client/python"
sys.path.insert(0, str(PACKAGE))
jlx = importlib.import_module("jlx")


def connect(daemon):
    return jlx.Display(daemon.path, timeout=PATIENCE)


def refusal(call, *arguments, **options):
    with pytest.raises(jlx.Error) as raised:
        call(*arguments, **options)
    return raised.value


@contextlib.contextmanager
def stalled(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitpid(daemon.process.pid, os.WUNTRACED)
    try:
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


def restart(daemon):
    assert daemon.stop() == 0
    daemon.start()
