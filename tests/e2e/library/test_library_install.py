"""The library as a program outside this tree sees it."""

import os
import re
import shlex
import shutil
import subprocess

import pytest

from harness import BUILD, SOURCE
from jlxctl_support import assert_drawn, environment

pytestmark = pytest.mark.unsanitized

EXAMPLE = SOURCE / "client/lib/example.c"


def output(*command, **options):
    return subprocess.check_output(command, text=True, **options)


def setting(name):
    return shlex.split(re.search(f"^{name} = (.*)", (BUILD / "Makefile").read_text(), re.M)[1])


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    path = tmp_path_factory.mktemp("root")
    # Without an outer make's flags, whose DESTDIR or job server is not ours.
    env = {name: value for name, value in os.environ.items() if name not in ("MAKEFLAGS", "MFLAGS")}
    parts = ["install-libLTLIBRARIES", "install-includeHEADERS", "install-pkgconfigDATA"]
    output("make", "-C", BUILD, f"DESTDIR={path}", *parts, env=env)
    return path


def installed(root, name):
    return next(root.rglob(name), None) or pytest.skip(f"built without {name}")


@pytest.mark.parametrize("kind", ["shared", "static", "c++"])
def test_the_example(root, daemon, client, folder, kind):
    library = installed(root, "libjlx.a" if kind == "static" else "libjlx.so")
    search = {"PKG_CONFIG_PATH": installed(root, "jlx.pc").parent, "PKG_CONFIG_SYSROOT_DIR": root}
    linkage = ["--static"] if kind == "static" else []
    flags = output("pkg-config", *linkage, "--cflags", "--libs", "jlx", env=environment(**search))
    flags = flags.replace("-ljlx", "-l:libjlx.a") if kind == "static" else flags
    compiler = setting("CC") + ["-std=c99"]
    if kind == "c++":
        # The C compiler's own driver, so that a cross build gets the right target.
        compiler = setting("CC") + ["-x", "c++", "-std=c++11"]
        if not shutil.which("c++"):
            pytest.skip("needs a C++ compiler")
    program = folder / "example"
    output(*compiler, "-Wall", "-Wextra", "-pedantic", "-Werror", EXAMPLE, "-o", program,
           *flags.split())
    assert ("libjlx.so.0" in output("readelf", "-d", program)) == (kind != "static")
    output(program, env=environment(JLX_SOCKET=daemon.path, LD_LIBRARY_PATH=library.parent))
    assert_drawn(client, "PRINT align=center 1 0 温度 23.5℃", "BAR 14 40 100 10 47")


def symbols(*command):
    listing = output("nm", "--defined-only", *command)
    return set(re.findall(r"^\w+ [A-Z] (?!__x86\.)(\S+)", listing, re.M))


def test_the_shared_library_exports_just_its_header(root):
    library = installed(root, "libjlx.so")
    declared = re.findall(r"^\w.*\b(jlx_\w+)\(", installed(root, "jlx.h").read_text(), re.M)
    assert symbols("-D", library) == set(declared)
    packaged = re.findall(r"(jlx_\w+)@", (SOURCE / "debian/libjlx0.symbols").read_text())
    assert packaged == sorted(declared)
    needed = re.findall(r"NEEDED.*\[(lib\w+)", output("readelf", "-d", library))
    assert "libc" in needed and set(needed) <= {"libc", "libssl", "libcrypto", "libgcc_s"}


def test_the_archive_keeps_to_its_prefix(root):
    # A stray name from protocol/ needs the prefix in its own source.
    names = symbols(installed(root, "libjlx.a"))
    assert {name for name in names if not name.startswith("jlx_")} == set() and "jlx_new" in names


def test_the_manual_shows_the_example():
    assert EXAMPLE.read_text() in (SOURCE / "docs/library.md").read_text()
