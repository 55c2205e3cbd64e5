"""jlxctl choose and ask."""

import subprocess
from contextlib import contextmanager

from drawing import layer_names
from harness import PATIENCE, wait_until
from jlxctl_support import jlxctl, running


@contextmanager
def prompting(daemon, client, *words, **env):
    with running(daemon, *words, stdout=subprocess.PIPE, env=env) as child:
        wait_until(lambda: layer_names(client)[-1] == f"{words[0]}-{child.pid}")
        yield child


def answer(child, client, keys):
    client.ok(*(f"KEY {key}" for key in keys.split()))
    return child.stdout.read(), child.wait(PATIENCE)


def test_choose_prints_the_item_as_it_was_given(daemon, client):
    items = ["绿茶", "layer=main", "a\rDROP x"]
    client.ok("LAYER z=7 x")
    for keys, item in zip(["enter", "down enter", "down down enter"], items):
        with prompting(daemon, client, "choose", "title=z=1 买", *items) as child:
            assert answer(child, client, keys) == (item.encode() + b"\n", 0)
        assert layer_names(client) == ["main", "x"]
    gbk = "绿茶".encode("gbk")
    with prompting(daemon, client, "choose", gbk, LC_ALL="zh_CN.GBK") as child:
        shown = client.snapshot()
        assert answer(child, client, "enter") == (gbk + b"\n", 0)
    client.ok("LAYER focus=yes x", "MENU", "ITEM 1 绿茶")
    assert client.snapshot() == shown


def test_ask(daemon, client):
    with prompting(daemon, client, "ask", "kind=digits", "secret=yes", "length=4", "PIN") as child:
        assert answer(child, client, "0 4 2 7 enter") == (b"0427\n", 0)
    with prompting(daemon, client, "ask", "kind=text", "value=5% a=b", "Your", "name") as child:
        assert answer(child, client, "enter") == (b"5% a=b\n", 0)
    assert "before the prompt" in jlxctl(daemon, "ask", "PIN", "secret=yes", code=2)
    assert "secrte" in jlxctl(daemon, "ask", "secrte=yes", "PIN", code=2)
    assert "min" in jlxctl(daemon, "ask", "kind=number", "min=5", "max=-1", "N", code=1)
    assert layer_names(client) == ["main"]


def test_ask_and_choose_pass_on_their_options(daemon, client):
    for words, keys, printed in [
        (["ask", "kind=amount", "step=0.5", "Price"], "1 5 0 up enter", b"2.00\n"),
        (["ask", "kind=digits", "length=3", "min_length=3", "submit=full", "Code"], "1 enter 2 3", b"123\n"),
        (["choose", "selected=b c", "a", "b c"], "enter", b"b c\n"),
    ]:
        with prompting(daemon, client, *words) as child:
            assert answer(child, client, keys) == (printed, 0)
    assert "not one of the items" in jlxctl(daemon, "choose", "selected=x", "a", code=2)


def test_a_prompt_fits_a_large_panel_unless_told_otherwise(start):
    daemon = start(panel={"model": "jlx256160"})
    with daemon.connect() as client:
        for words, options in [([], "fit=yes"), (["fit=no"], ""), (["size=24"], "size=24")]:
            client.ok(f"MENU {options}", "ITEM 1 a")
            expected = client.snapshot()
            with prompting(daemon, client, "choose", *words, "a") as child:
                assert client.snapshot() == expected
                assert answer(child, client, "enter") == (b"a\n", 0)


def test_no_answer_is_exit_1_and_leaves_nothing(daemon, client):
    for words in (["choose", "a"], ["ask", "a"]):
        with prompting(daemon, client, *words) as child:
            assert answer(child, client, "back") == (b"", 1)
        with running(daemon, words[0], "wait=0.05", "a", stdout=subprocess.PIPE) as child:
            assert (child.stdout.read(), child.wait(PATIENCE)) == (b"", 1)
        assert layer_names(client) == ["main"]
        with prompting(daemon, client, *words) as child:
            child.kill()
            wait_until(lambda: layer_names(client) == ["main"])
    assert "ERR limit" in jlxctl(daemon, "choose", *range(257), code=1)


def test_the_newer_prompt_gets_the_keys_and_a_restart_loses_neither(daemon, client):
    with prompting(daemon, client, "choose", "a", "b") as first:
        with prompting(daemon, client, "choose", "c", "d") as second:
            assert answer(second, client, "down enter") == (b"d\n", 0)
        daemon.stop()
        with daemon.start().connect() as again:
            wait_until(lambda: len(layer_names(again)) == 2)
            assert answer(first, again, "enter") == (b"a\n", 0)


def test_a_prompt_keeps_its_box_over_a_restart_and_ends_with_its_layer(daemon, client):
    client.ok("LAYER side 64 0 64 64")
    with running(daemon, "choose", "layer=side", "a", stderr=subprocess.PIPE) as child:
        wait_until(lambda: "focus" in client.ok("LAYERS")["layer.side"])
        daemon.stop()
        with daemon.start().connect() as again:
            assert wait_until(lambda: again.ok("LAYERS").get("layer.side")).startswith("64,0,64,64")
            again.ok("DROP side")
            assert child.wait(PATIENCE) == 1 and b"side has gone" in child.stderr.read()


def test_items_may_look_like_options(daemon, client):
    for words, item in [(["--", "wait=0.001", "b"], b"wait=0.001\n"), (["-h", "--help"], b"-h\n")]:
        with prompting(daemon, client, "choose", *words) as child:
            assert answer(child, client, "enter") == (item, 0)


def test_a_secret_is_not_shown_and_a_restart_empties_it(daemon, client):
    def shown_after(client, key):
        client.ok(f"KEY {key}")
        return client.snapshot()

    with prompting(daemon, client, "ask", "kind=digits", "secret=yes", "密码") as child:
        first = shown_after(client, 1)
        daemon.stop()
        with daemon.start().connect() as again:
            wait_until(lambda: len(layer_names(again)) == 2)
            assert shown_after(again, 8) == first
            assert answer(child, again, "enter") == (b"8\n", 0)


def test_subscribe_prints_the_input_of_a_layer(daemon, client):
    words = ["subscribe", "count=1", "layer=mine", "input"]
    with running(daemon, *words, stdout=subprocess.PIPE) as child:
        wait_until(lambda: "mine" in layer_names(client))
        assert answer(child, client, "up") == (b"EVENT input layer=mine name=up state=down\n", 0)
    assert "layer=NAME" in jlxctl(daemon, "subscribe", "input", code=2)


def test_a_value_is_given_as_plain_text(daemon, client):
    client.ok("LAYER m", "MENU")
    jlxctl(daemon, "item", "layer=m", "value=5% a", "x", "b")
    shown = client.snapshot()
    client.ok("MENU", "ITEM value=5%25%20a x b")
    assert client.snapshot() == shown
