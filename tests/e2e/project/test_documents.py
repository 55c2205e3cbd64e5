"""What the docs show and claim: their examples, their links, the demo and the order of folders."""

import os
import re
import shutil
import subprocess

import pytest

from drawing import layer_names
from harness import BUILD, PATIENCE, SOURCE, free_port, wait_until

PAGES = [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]
needs_everything = pytest.mark.needs("FREETYPE", "QRENCODE")


def shell_blocks(page):
    return re.findall(r"```sh\n(.*?)```", (SOURCE / "docs" / page).read_text(), re.DOTALL)


@needs_everything
@pytest.mark.skipif(not shutil.which("nc"), reason="needs nc")
@pytest.mark.parametrize("index, layer", [(0, "payment"), (1, "health"), (3, "alert")])
def test_an_example_runs_as_it_stands(daemon, client, index, layer):
    script = shell_blocks("examples.md")[index]
    script = script.replace("localhost 12864", f"127.0.0.1 {daemon.port}")
    script = script.replace("sleep 1", "break").replace("ttl=5", "ttl=500")
    replies = subprocess.check_output(["sh", "-ec", script], timeout=PATIENCE)
    assert set(replies.split()) <= {b"OK"}
    assert layer_names(client) == ["main", layer] and client.glass().ink() > 1000


@needs_everything
@pytest.mark.skipif(not shutil.which("nc"), reason="needs nc")
def test_the_menu_example_reports_the_choice(daemon, client):
    script = shell_blocks("examples.md")[2].replace("localhost 12864", f"127.0.0.1 {daemon.port}")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(["sh", "-ec", script.replace("sleep 30", "cat")], **pipes) as shell:
        wait_until(lambda: "drinks" in layer_names(client))
        client.ok("KEY down", "KEY enter")
        assert b"EVENT menu layer=drinks item=tea\n" in shell.communicate(timeout=PATIENCE)[0]


@needs_everything
@pytest.mark.skipif(not shutil.which("nc"), reason="needs nc")
@pytest.mark.parametrize("page", ["tutorial.md", "tutorial.zh-CN.md"])
def test_the_tutorial_runs_as_it_stands(daemon, client, page):
    script = "".join(shell_blocks(page)).replace("localhost 12864", f"127.0.0.1 {daemon.port}")
    replies = subprocess.check_output(["sh", "-ec", script], timeout=PATIENCE, text=True)
    refusal = 'ERR state the template does not use "temp"; it uses temperature'
    assert set(replies.splitlines()) == {"OK", refusal}
    assert refusal in (SOURCE / "docs" / page).read_text() and client.glass().ink() > 500


@pytest.mark.skipif(not shutil.which("nc"), reason="needs nc")
def test_the_manuals_template_is_the_example_file(daemon, client):
    script = shell_blocks("templates.md")[0].replace("localhost 12864", f"127.0.0.1 {daemon.port}")
    assert set(subprocess.check_output(["sh", "-ec", script], timeout=PATIENCE).split()) == {b"OK"}
    assert client.ok("GET layer=room humidity") == {"value": "61"}
    example = (SOURCE / "conf/templates/room.jlx").read_text()
    assert example[example.index("BEGIN") :] in script


@needs_everything
@pytest.mark.unsanitized
def test_the_demo_prints_its_picture_with_no_terminal():
    port = free_port()
    env = {**os.environ, "JLX_BUILD": str(BUILD), "JLX_DEMO_PORT": str(port), "LC_ALL": "C.UTF-8"}
    output = subprocess.check_output(
        [SOURCE / "scripts/demo"], stdin=subprocess.DEVNULL, env=env, timeout=PATIENCE, text=True
    )
    assert output.count("█") > 200 and "http://" in output
    assert f"SET temperature 31.2' | nc -N localhost {port}" in output


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_between_the_pages_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors(path), f"{page.name}: {target}#{anchor}"


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/([^)#]+)", (SOURCE / "README.md").read_text()))
    assert {path.name for path in SOURCE.glob("docs/*.md")} - listed == set()


def test_the_architecture_names_only_files_that_exist():
    text = (SOURCE / "docs/architecture.md").read_text()
    paths = re.findall(r"`((?:client|daemon|docs|protocol|scripts|tests)/[^` :]*)", text)
    assert paths and [p for p in paths if "NAME" not in p and not (SOURCE / p).exists()] == []


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "source, header, complaint",
    [
        ("daemon/scene/a.c", '"daemon/gfx/b.h"', None),
        ("client/web/a.c", '"jlx.h"', None),
        ("daemon/gfx/a.c", '"daemon/scene/b.h"', "daemon/gfx may not include daemon/scene"),
        ("protocol/util/a.h", "<protocol/b.h>", "protocol/util may not include protocol"),
        ("client/lib/a.c", '"daemon/gfx/b.h"', "client/lib may not include daemon/gfx"),
        ("client/web/a.c", '"client/mqtt/b.h"', "client/web may not include client/mqtt"),
        ("daemon/gfx/a.c", '"../scene/b.h"', "name headers from the top of the tree"),
    ],
)
def test_the_order_of_the_folders_is_enforced(folder, source, header, complaint):
    for name in ("protocol", "daemon", "client", os.path.dirname(source)):
        (folder / name).mkdir(parents=True, exist_ok=True)
    (folder / source).write_text(f"#include <stdio.h>\n#include {header}\n")
    check = [SOURCE / "scripts/check-includes", folder]
    result = subprocess.run(check, capture_output=True, text=True)
    assert result.returncode == (1 if complaint else 0)
    assert result.stdout.startswith(f"{source}:2: {complaint}") if complaint else not result.stdout
