"""The hint that drawing cannot be seen."""

import pytest

from jlxctl_support import jlxctl, warning


@pytest.mark.parametrize("words", [("pixel", 1, 1), ("clear",), ("run", "-"), ("test-pattern",)])
def test_the_hint_names_the_layer_in_front_and_its_cure_works(daemon, client, words):
    client.ok("LAYER corner 0 0 8 8", "LAYER tail")
    hint = warning(daemon, *words, stdin=b"PIXEL 1 1\n")
    assert "main is hidden behind tail;" in hint and hint.endswith("run: jlxctl drop tail\n")
    jlxctl(daemon, "drop", "tail")
    jlxctl(daemon, *words, stdin=b"PIXEL 1 1\n")


def test_layers_that_cover_it_together_are_all_named(daemon, client):
    client.ok("LAYER 价格 0 0 64 64", "LAYER far 100 0 8 8", "LAYER top 0 0 64 32", "LAYER low 0 32 64 32")
    assert "run: jlxctl drop top; jlxctl drop low\n" in warning(daemon, "pixel", "layer=价格", 1, 1)


def test_there_is_no_hint_for_what_shows_or_draws_nothing(daemon, client):
    jlxctl(daemon, "run", "-", stdin=b"CLEAR\nLAYER pay\nPIXEL 1 1\n")
    jlxctl(daemon, "pixel", "layer=pay", 1, 1)
    jlxctl(daemon, "layer", "z=-1", "behind")
    jlxctl(daemon, "contrast", 9)


def test_a_client_that_may_not_read_is_not_troubled(start, folder):
    (folder / "token").write_text("only-allowed-to-draw-and-not-to-read\n")
    (folder / "token").chmod(0o600)
    daemon = start(**{"client till": {"token_file": folder / "token", "may": "draw"}})
    jlxctl(daemon, "layer", "cover")
    for words in ("pixel", 1, 1), ("run", "-"):
        jlxctl(f"127.0.0.1:{daemon.port}", "--token-file", folder / "token", *words, stdin=b"CLEAR")
