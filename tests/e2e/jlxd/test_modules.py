"""The tables of docs/modules.md, against what jlxd lists, accepts and refuses."""

import re
import subprocess

import pytest

from board.wirings import MODULES
from harness import BUILD, SOURCE

TABLES = [
    [[cell.strip(" `") for cell in row.split("|")[1:-1]] for row in table.splitlines()]
    for table in re.findall(r"(?:^\|.*\n)+", (SOURCE / "docs/modules.md").read_text(), re.MULTILINE)
]


def table_with(heading):
    (table,) = (table for table in TABLES if heading in table[0])
    return {row[0]: dict(zip(table[0], row)) for row in table[2:]}


def check(folder, text):
    (folder / "lcd.conf").write_text("[panel]\n" + text)
    command = [BUILD / "jlxd", "--check", "-c", folder / "lcd.conf", "--runtime-dir", folder]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_list_is_what_jlxd_lists():
    listed = {}
    for line in subprocess.check_output([BUILD / "jlxd", "--list-models"], text=True).splitlines():
        facts = re.fullmatch(r"(\S+) +(\d+)x(\d+) +(\w+) +(grey)? *(\S+) +sim, (.*)", line)
        model, width, height, kind, grey, chip, buses = facts.groups()
        listed[model] = [f"{width}×{height}", kind + ", 4 greys" * bool(grey), chip, buses]
    manual = {
        model: [row["Pixels"], row["Kind"], row["Controller"], row["Buses"].replace("`", "")]
        for model, row in table_with("Pixels").items()
    }
    assert manual == listed and table_with("Ceiling").keys() == listed.keys()


@pytest.mark.unsanitized
@pytest.mark.parametrize("model", MODULES)
def test_the_defaults_and_limits_are_the_manuals(folder, model):
    row, module = table_with("Ceiling")[model], MODULES[model]
    for key, field in ("contrast", "contrast"), ("column_offset", "first_column"):
        assert int(row[key].split(" ")[0] or 0) == module.fields.get(field, 0)
    assert row["bias"] == (f"1/{module.fields['bias']}" if "bias" in module.fields else "")

    def refusal(key, value):
        return check(folder, f"model = {model}\nbus = sim\n{key} = {value}\n").stderr

    for key in "column_offset", "page_offset":
        highest = re.search(r"\((\d+)\)", row[key])[1]
        assert re.search(rf"{key}: .* 0\.\.{highest}\b", refusal(key, 999))
    if row["Ceiling"]:
        default, highest = map(int, re.findall(r"\d", row["contrast_coarse"]))
        millivolts = round(1000 * float(row["Ceiling"].removesuffix(" V")))
        assert default == module.fields["contrast_coarse"]
        assert f"{millivolts} is the limit; use {highest} or less" in refusal("contrast_coarse", 7)


@pytest.mark.parametrize("model", ["jlx19296g-780", "jlx256160", "pcd8544-84x48"])
def test_check_warns_of_a_missing_reset_pin(folder, model):
    wired = f"model = {model}\nbus = spi\n[gpio]\nrs = 24\n"
    result = check(folder, wired)
    assert result.returncode == 0 and "[gpio] reset is not set" in result.stderr
    assert check(folder, wired + "reset = 25\n").stderr == ""


def test_check_has_no_warning_where_no_reset_pin_is_needed(folder):
    for text in "model = ssd1306-128x64\nbus = i2c\n", "model = jlx19296g-780\nbus = sim\n":
        result = check(folder, text)
        assert (result.returncode, result.stderr) == (0, "")
