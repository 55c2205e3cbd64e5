"""Marquees, clocks and countdowns look as PRINT does with the same options."""

import pytest

from drawing import GREY, drawn

STYLES = ["size=24", "size=20 invert=yes", "size=24 ink=xor", "transparent=yes", "ink=white scale=2", "ink=dark"]
BEHIND = "RECT fill=yes 0 8 30 40"
LONG = "绿茶 and a great many more words"
WIDGETS = {"MARQUEE pause=999": (LONG, LONG), "CLOCK": ("十二点 %%", "十二点 %"), "COUNTDOWN": ("0", "0:00")}


@pytest.mark.parametrize("panel", [{}, GREY], ids=["mono", "grey"])
def test_sizes_inks_and_transparency_also_after_a_restart(start, folder, panel):
    daemon = start(panel={**panel, "state_file": folder / "state"})
    with daemon.connect() as client:
        for verb, (given, shown) in WIDGETS.items():
            for style in STYLES:
                expected = drawn(client, BEHIND, f"PRINT {style} 1 3 {shown}")
                assert drawn(client, BEHIND, f"{verb} {style} 1 3 {given}") == expected, (verb, style)
        picture = drawn(
            client, BEHIND, f"MARQUEE pause=999 size=20 ink=xor 0 0 {LONG}", "CLOCK size=20 ink=xor 3 0 十二点",
            "BEGIN", "COUNTDOWN 6 64 0", "PRINT dy=1 4 64 ____", "RECT fill=yes 64 48 9 9", "COMMIT",
        )
    daemon.stop()
    with daemon.start().connect() as client:
        assert client.snapshot() == picture


def test_a_marquee_does_not_rest_on_part_of_a_number(client):
    price = "Total due $1200000.00"
    assert drawn(client, f"MARQUEE pause=999 0 0 {price}") == drawn(client, f"PRINT 0 0 {price}")
    assert client.snapshot() != drawn(client, f"PRINT overflow=clip 0 0 {price}")


@pytest.mark.parametrize("old", [LONG, "short"])
def test_a_transparent_marquee_that_fits_replaces_the_one_before(client, old):
    expected = drawn(client, BEHIND, "PRINT ink=xor align=center width=128 1 0 new")
    marquees = (f"MARQUEE ink=xor align=center keep=yes 1 0 {text}" for text in (old, "new"))
    assert drawn(client, BEHIND, *marquees) == expected
