"""A batch is shown whole or, if it is strict, not at all."""

import pytest

from drawing import drawn, layer_names, refused
from harness import wait_until

ORDER = ("PRINT 0 0 12.00", "QR 64 0 64 wxp://first")


@pytest.mark.needs("QRENCODE")
@pytest.mark.parametrize(
    "line, named",
    [
        ("QR 64 0 8 wxp://second", "'QR', was refused: range"),
        ("LAYER pay 500 0 9 9", "'LAYER', was refused: range"),
        ("PRNIT 2 0 x", "'PRNIT', was refused: unknown"),
        ("BEGIN", "'BEGIN', was refused: state"),
        ("PRINT 2 0 " + "x" * 300000, "'PRINT', was refused: limit"),
    ],
    ids=lambda value: value[:9],
)
def test_one_refusal_spoils_a_strict_batch(client, line, named):
    before = drawn(client, *ORDER)
    client.ok("BEGIN strict=yes", "PRINT 0 0 99.00", "CONTRAST 3", "LAYER other 0 0 4 4")
    assert client.ask(line).startswith("ERR") and client.ask("PIXEL").startswith("ERR")
    reply = client.ask("COMMIT").replace('"', "'")
    assert reply.startswith("ERR state") and f"line 4 after BEGIN, {named}" in reply
    assert client.glass() == before and layer_names(client) == ["main"]
    assert client.ok("CONTRAST")["contrast"] != "3"
    client.ok("BEGIN strict=yes", "PIXEL 0 63")
    assert client.ask("COMMIT") == "OK" and client.snapshot().ink() == before.ink() + 1


def test_a_plain_batch_counts_what_it_left_out(client):
    client.send("QUIET on", "BEGIN", "PIXEL 0 0", "COMMIT")
    client.send("BEGIN", "PIXEL 500 0", "PIXEL 1 0", "NONSENSE", "COMMIT")
    assert [client.read()[:3] for _ in range(2)] == ["ERR"] * 2
    assert client.read() == "OK refused=2" and client.snapshot().ink() == 2


def test_drop_can_be_told_that_the_layer_may_be_missing(client):
    refused(client, "DROP pay", "state")
    client.ok("LAYER pay", "BEGIN strict=yes", *["DROP missing=ok pay"] * 2, "COMMIT")
    assert client.ask("DROP missing=ok pay") == "OK" and layer_names(client) == ["main"]
    refused(client, "DROP missing=ok main", "state")


@pytest.mark.parametrize("which", ["U+0039", "all"])
def test_unglyph_gives_the_character_back(client, which):
    nine, eight = drawn(client, "PRINT 0 0 9"), drawn(client, "PRINT 0 0 8")
    client.ok("GLYPH U+0039 1 FFFF", "GLYPH U+0038 1 FFFF", "UNGLYPH U+0041")
    client.ok("BEGIN", f"UNGLYPH {which}", "ABORT")
    assert drawn(client, "PRINT 0 0 9").ink() == 16
    assert drawn(client, "BEGIN", f"UNGLYPH {which}", "PRINT 0 0 9", "COMMIT") == nine
    assert drawn(client, "PRINT 0 0 9") == nine
    assert (drawn(client, "PRINT 0 0 8") == eight) == (which == "all")
    refused(client, "UNGLYPH 9", "syntax", "U+E000")


def test_a_lone_cr_in_a_splash_is_text_unless_it_is_the_only_line_end(start, folder):
    for text, layers in ((b"PRINT 0 0 a\rLAYER b\n", 1), (b"PRINT 0 0 a\rLAYER b\r", 2)):
        (folder / "splash").write_bytes(text)
        with start(panel={"splash": folder / "splash"}).connect() as client:
            assert len(layer_names(client)) == layers


@pytest.mark.parametrize("begin", ["BEGIN strict", "BEGIN age=-1", "begin strict＝yes"])
@pytest.mark.parametrize("end", ["COMMIT", "ABORT", "BEGIN", "BEGIN bad"])
def test_the_lines_after_a_refused_begin_are_a_failed_batch(client, begin, end):
    before = drawn(client, "PRINT 0 0 12.00")
    assert client.ask(begin).startswith("ERR")
    client.ok("PRINT 0 0 99.00", "LAYER other")
    assert client.snapshot() == before
    reply = client.ask(end)
    if end == "COMMIT":
        assert reply.startswith("ERR state") and "BEGIN was refused" in reply
    if end.startswith("BEGIN"):
        assert client.ask("COMMIT")[:2] == reply[:2]
    client.ok("PIXEL 0 63")
    assert client.snapshot().ink() == before.ink() + 1 and layer_names(client) == ["main"]


def test_a_layer_that_expires_during_a_batch_comes_back_with_its_options(daemon, client):
    with daemon.connect() as other:
        client.ok("LAYER ttl=600 z=7 pay 0 8 64 16", "BEGIN", "LAYER pay", "PRINT 0 0 3.50")
        other.ok("LAYER ttl=0.001 pay")
        wait_until(lambda: layer_names(other) == ["main"])
        assert client.ok("COMMIT", "LAYERS")["layer.pay"] == "0,8,64,16,7,ttl"


def test_a_widget_survives_a_later_command_of_its_batch_that_covers_part_of_it(client):
    words = drawn(client, "PRINT dy=1 2 64 Time")
    digits = drawn(client, "PRINT 4 64 0:00")
    client.ok("SUBSCRIBE input", "CLEAR", "BEGIN", "COUNTDOWN 4 64 0.05", "PRINT dy=1 2 64 Time")
    client.send("COMMIT")
    assert {client.read(), client.read()} == {"OK", "EVENT countdown layer=main"}
    assert client.snapshot().ink() == words.ink() + digits.ink()
    assert drawn(client, "BEGIN", "COUNTDOWN 4 64 9", "CLEAR 4 0 128 2", "COMMIT").ink() == 0
    assert drawn(client, "COUNTDOWN 4 64 9", "PRINT dy=1 2 64 Time") == words


def test_a_failed_batch_leaves_a_half_typed_secret_alone(daemon, client):
    client.ok("SUBSCRIBE input", "LAYER focus=yes pin", "ENTRY kind=digits secret=yes PIN")
    with daemon.connect() as other:
        other.ok("KEY 1", "KEY 2", "BEGIN", "LAYER focus=yes pin", "ITEM a b")
        assert other.ask("COMMIT").startswith("ERR state")
        other.ok("KEY 3", "KEY enter")
    assert client.read() == "EVENT entry layer=pin value=123"
