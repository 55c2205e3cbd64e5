"""The man pages, and that the manual leaves nothing out."""

import functools
import os
import re
import shutil
import subprocess

import pytest

from harness import BUILD, SOURCE, built_with
from verb_table import read_verbs

pytestmark = pytest.mark.unsanitized

PROGRAMS = ["jlxd.8", "jlxctl.1", "jlx-status.1", "jlx-web.1", "jlx-lcdproc.1"]
PROGRAMS += ["jlx-mqtt.1"] if built_with("MOSQUITTO") else []
MAKEFILE = (SOURCE / "docs/local.mk").read_text()
RULES = re.findall(r"(?m)^(\S+\.\d): (docs/.+)", MAKEFILE)
SOURCES = {page: [SOURCE / name for name in names.split()] for page, names in RULES}


def written(page):
    return "\n".join(path.read_text() for path in SOURCES[page])


@functools.cache
def shown(page):
    if re.search("(?m)^LOWDOWN = no$", (BUILD / "Makefile").read_text()):
        pytest.skip("built without lowdown")
    if not shutil.which("man"):
        pytest.skip("needs man")
    environment = {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", "MANWIDTH": "80"}
    result = subprocess.run(
        ["man", "--warnings", "-l", BUILD / page], capture_output=True, text=True, env=environment
    )
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize("page", SOURCES)
def test_a_page_has_all_the_code_of_its_source(page):
    text = shown(page)
    assert re.search(rf"NAME\n +{re.escape(page[:-2])} - \w", text)
    assert "TAGGED" not in text and "](" not in text
    source = written(page)
    source = re.sub(r"(?m)^\|.*\n\|[-|: ]+$", "", source)  # a table's headings may be left out
    examples = re.findall(r"(?m)(?<=\n\n)(?:^    .*\n)+", source)
    spans = re.findall(r"`([^`]+)`", re.sub(r"(?ms)^ *```.*?^ *```|^    [^\n]*", "", source))
    pieces = examples + [span.replace("\\|", "|") for span in spans]
    text = squeezed(text)
    assert pieces and [piece for piece in pieces if squeezed(piece) not in text] == []


@pytest.mark.parametrize("page", SOURCES)
def test_a_page_refers_only_to_pages_that_are_installed(page):
    text = shown(page)
    assert re.findall(r"(?<![\w/.-])[\w.-]+\.md\b|\(see\s+\.\./\S+", text) == []
    named = re.findall(r"\b((?:lib)?jlx[\w.-]*)\((\d)\)", text)
    assert {f"{name}.{section}" for name, section in named} <= set(SOURCES)


def test_every_english_page_is_installed_as_a_man_page():
    pages = {path for path in SOURCE.glob("docs/*.md") if ".zh-CN" not in path.name}
    assert pages == {path for paths in SOURCES.values() for path in paths}
    installed = re.search(r"(?m)^man_MANS = ((?:.*\\\n)*.*)", MAKEFILE)
    assert set(installed[1].replace("\\", "").split()) == set(SOURCES)


def test_every_verb_and_option_is_in_the_manual(client):
    pages = ("protocol.md", "text.md", "input.md", "templates.md", "gateways.md", "framebuffer.md")
    manual = "".join((SOURCE / "docs" / page).read_text() for page in pages)
    verbs = read_verbs(client)
    assert "align" in verbs["PRINT"].options
    assert [verb for verb in verbs if not re.search(rf"`{verb}[ `]", manual)] == []
    options = {option for verb in verbs.values() for option in verb.options}
    assert [name for name in options if not re.search(rf"[` \[]{name}=", manual)] == []


@pytest.mark.parametrize("page", PROGRAMS)
def test_every_option_is_in_the_manual(page):
    program = page[:-2]
    usage = subprocess.check_output([BUILD / program, "--help"], text=True)
    options = set(re.findall(r"(?m)^ +(?:-\w, )?(--[a-z-]+)", usage))
    documented = set(re.findall(r"--[a-z-]+", written(page)))
    assert options and options - documented == set()


def test_every_configuration_key_is_in_the_manual():
    code = "".join(path.read_text() for path in (SOURCE / "daemon/config").glob("*.c"))
    keys = set(re.findall(r'\(ini, (?:"\w+"|section),\s+"(\w+)"', code))
    documented = set(re.findall(r"`(\w+)`", written("jlxd.conf.5")))
    assert {"model", "debounce_ms", "keepalive_s"} <= keys and keys - documented == set()
