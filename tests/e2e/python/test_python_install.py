"""The Python package as users get it: through pip with no network, and through its manual."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys

import pytest

from drawing import layer_names
from harness import PATIENCE, SOURCE, wait_until
from python_support import PACKAGE

pytestmark = pytest.mark.unsanitized
EXAMPLES = re.findall(r"(?s)```python\n(.*?)```", (SOURCE / "docs/python.md").read_text())


def needs(*modules):
    missing = [name for name in modules if not importlib.util.find_spec(name)]
    return pytest.mark.skipif(bool(missing), reason=f"needs the Python modules {missing}")


def run(*command, **settings):
    subprocess.run(command, check=True, timeout=4 * PATIENCE, **settings)


@needs("pip", "setuptools", "wheel")
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_pip_makes_a_wheel_from_a_git_url_and_installs_it(daemon, client, folder):
    source = folder / "source"
    shutil.copytree(PACKAGE, source / "client/python")
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    run(*git, "init", "-q"), run(*git, "add", "."), run(*git, "commit", "-qm", "Test")
    pip = [sys.executable, "-m", "pip", "--isolated", "--no-cache-dir"]
    url = f"git+file://{source}#subdirectory=client/python"
    run(*pip, "wheel", "--no-index", "--no-build-isolation", url, cwd=folder)
    (wheel,) = folder.glob("jlx-*-py3-none-any.whl")
    run(*pip, "install", "--no-index", "--no-compile", "--target", folder / "site", wheel)
    assert (folder / "site/jlx/py.typed").exists()
    # -S hides every other package, Pillow and luma among them.
    program = f"import jlx; jlx.Display({daemon.path!r}).pixel(3, 4)"
    run(sys.executable, "-S", "-c", program, cwd=folder / "site")
    assert client.snapshot().rows[4][3] == 1


@needs("PIL", "luma")
@pytest.mark.needs("FREETYPE")
@pytest.mark.parametrize("index", range(len(EXAMPLES)))
def test_an_example_of_the_manual_runs_as_it_stands(daemon, client, folder, index):
    env = {**os.environ, "JLX_SOCKET": daemon.path, "PYTHONPATH": str(PACKAGE)}
    command = [sys.executable, "-B", "-c", EXAMPLES[index]]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=env, cwd=folder, **pipes) as program:
        if "changed" in EXAMPLES[index]:
            wait_until(lambda: "settings" in layer_names(client))
            client.ok("KEY enter")
            assert program.stdout.read().decode() == "fan is 高\n"
        elif "menu" in EXAMPLES[index]:
            wait_until(lambda: "drinks" in layer_names(client))
            client.ok("KEY down", "KEY enter")
            assert program.stdout.read() == b"chosen: coffee\n"
        else:
            program.communicate(b"A line for the log\n", PATIENCE)
            assert client.snapshot().ink() > 100
    assert program.returncode == 0
