"""A batch is shown whole or, if it is strict, not at all."""

import pytest

from drawing import drawn, layer_names, refused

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
