"""Runs jlxctl in a known environment."""

import os
import subprocess
from contextlib import contextmanager

from harness import BUILD, PATIENCE


def environment(**changes):
    foreign = ("JLX_", "LC_", "LANG", "NO_COLOR")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    return {**kept, "LC_ALL": "C", "TERM": "xterm", **{k: str(v) for k, v in changes.items()}}


def command(target, words):
    """`target` is a daemon or an address."""
    words = [word if isinstance(word, bytes) else str(word) for word in words]
    return [BUILD / "jlxctl", "-s", getattr(target, "path", target), "-t", str(PATIENCE), *words]


def finished(target, words, code, stdin, env):
    done = subprocess.run(
        command(target, words),
        input=stdin,
        capture_output=True,
        env=environment(**env),
        timeout=2 * PATIENCE,
    )
    errors = done.stderr.decode(errors="replace")
    assert done.returncode == code, errors
    return done.stdout.decode(errors="surrogateescape"), errors


def jlxctl(target, *words, code=0, stdin=b"", **env):
    """Checks the exit code. Returns stdout on success and stderr otherwise."""
    output, errors = finished(target, words, code, stdin, env)
    assert errors.startswith("jlxctl: ") if code else not errors, errors
    return errors if code else output


def warning(target, *words, stdin=b""):
    """The stderr of a run that succeeds."""
    return finished(target, words, 0, stdin, {})[1]


@contextmanager
def running(target, *words, env=None, **streams):
    with subprocess.Popen(command(target, words), env=environment(**env or {}), **streams) as child:
        try:
            yield child
        finally:
            child.kill()


def assert_drawn(client, *lines):
    """The screen shows what these lines draw on a blank one. Leaves it blank."""
    present = client.snapshot()
    client.ok("CLEAR", *lines)
    assert present.ink() > 0 and present == client.snapshot()
    client.ok("CLEAR")
