import shutil
import tempfile
from pathlib import Path

import pytest

from harness import TOKEN, Daemon, built_with


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for feature in marker.args:
            if not built_with(feature):
                pytest.skip(f"built without {feature}")


@pytest.fixture
def folder():
    """A scratch folder whose path is short enough for a Unix socket."""
    path = Path(tempfile.mkdtemp(prefix="jlx"))
    yield path
    shutil.rmtree(path)


@pytest.fixture
def token_file(folder):
    (folder / "token").write_text(TOKEN + "\n")
    (folder / "token").chmod(0o600)
    return folder / "token"


@pytest.fixture
def start(folder):
    """Starts daemons, and at the end checks that each exits cleanly."""
    daemons = []

    def start_daemon(wait=True, **settings):
        home = folder / f"d{len(daemons)}"
        home.mkdir()
        daemons.append(Daemon(home, **settings))
        return daemons[-1].start(wait)

    yield start_daemon
    statuses = [daemon.stop() for daemon in daemons]
    for daemon, status in zip(daemons, statuses):
        assert status in (0, None), daemon.log


@pytest.fixture
def daemon(start):
    return start()


@pytest.fixture
def client(daemon):
    with daemon.connect() as connection:
        yield connection
