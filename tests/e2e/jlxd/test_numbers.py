"""Values, origins and signs as sensors, scripts and keyboards really give them."""

import platform
import random
import shutil
import subprocess

import pytest

from drawing import GREY, b64, blank, drawn, noise, paste, refused, solid


@pytest.mark.parametrize(
    "given, meant",
    [("47.5", "48"), ("47%", "47"), ("+4.7e1%", "47"), (".5E2", "50"), ("101", "100"),
     ("-3", "0"), ("1e999", "100"), ("0" * 99 + "47." + "0" * 99, "47")],
    ids=lambda value: value[:9],
)
def test_a_bar_takes_any_number_and_holds_to_its_range(client, given, meant):
    filled = drawn(client, f"BAR 0 0 100 2 {given}")
    assert filled.ink() == 2 * int(meant) and filled == drawn(client, f"BAR 0 0 100 2 {meant}")


@pytest.mark.parametrize("word", ["nan", "1e", "e3", ".", "%", "1.2.3", "0x10", "4 7", "--1", "1%%"])
def test_a_bar_refuses_what_is_no_number(client, word):
    refused(client, f"BAR 0 0 100 8 {word}", "syntax")


@pytest.mark.parametrize(
    "values",
    ["0.00001,0.00004,0.00002", "1e3,4e3,2e3", "1e-300,4e-300,2e-300", "1e300, 4e300 ,2e300", "10%,\u300040%,20%\u3000",
     "1700000000001,1700000000004,1700000000002"],
)
def test_a_graph_has_the_same_shape_at_any_magnitude(client, values):
    assert drawn(client, f"GRAPH 0 0 64 32 {values}") == drawn(client, "GRAPH 0 0 64 32 1,4,2")


def test_a_scale_can_have_fractions(client):
    small = drawn(client, "GRAPH min=-0.5 max=1.5e0 0 0 64 32 0.25,1")
    assert small == drawn(client, "GRAPH min=-50 max=150 0 0 64 32 25,100")
    assert drawn(client, "GRAPH 0 0 2 32 -1e999,1e999").ink() == 32


def test_idle_data_is_a_base_line(client):
    for options in ("", "fill=yes"):
        assert drawn(client, f"GRAPH {options} 0 0 64 32 0,0,0,-0") == paste(blank(), solid(64, 1), 0, 31)


def test_gaps_are_left_empty_and_lone_values_show(client):
    expected = blank()
    for x, y in ((0, 4), (20, 2), (40, 0)):
        expected.rows[y][x] = 1
    assert drawn(client, "GRAPH 0 0 41 5 1,nan,3,,5") == expected
    assert drawn(client, "GRAPH 0 0 41 5 1,None,3,-inf,5") == expected
    assert drawn(client, "GRAPH fill=yes 0 0 41 5 1,1,NaN,1,1").crop(11, 0, 19, 5).ink() == 0
    assert drawn(client, "GRAPH 0 0 41 5 nan,nan") == drawn(client, "GRAPH max=1 0 0 41 5 ,") == blank()


PGM = b64(b"P5 20 20 255 " + bytes(255 * (byte & 1) for byte in noise(400)))
SHAPES = (
    "RECT {x} {y} 20 20", "RECT fill=yes {x} {y} 20 20", "LINE {x} {y} {x1} {y1}", "PIXEL {x} {y}",
    "BAR {x} {y} 30 14 70", "GRAPH {x} {y} 30 20 3,9,1,7", "IMAGE {x} {y} " + PGM,
    "BLIT {page} {x} 20 " + noise(60).hex(), "BLIT format=rows {page} {x} 24 " + noise(60).hex(),
)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape[:9])
def test_a_negative_origin_is_clipped(client, shape):
    def at(x, y):
        return drawn(client, shape.format(x=x, y=y, x1=x + 33, y1=y + 21, page=y // 8))

    assert at(-5, -8).crop(0, 0, 60, 30) == at(35, 16).crop(40, 24, 60, 30)
    assert at(-500, -800) == at(-500, 0) == at(0, -800) == blank()


def test_lines_from_afar_keep_to_their_exact_course(start):
    chance, expected = random.Random(1), blank(192, 96, 2)
    with start(panel=GREY).connect() as client:
        for reach in [300] * 40 + [32767] * 4:
            x, y = chance.randint(-reach, 95), chance.randint(-reach, 95)
            dx, dy = (min(far, 32767) for far in (100 - x, 50 - y)) if reach > 300 else (chance.randint(-50, 500) for _ in "xy")
            client.ok(f"LINE ink=xor {x} {y} {x + dx} {y + dy}")
            steps = max(abs(dx), abs(dy))
            for step in range(steps + 1):
                px, py = (a + (2 * step * abs(d) + steps) // (2 * steps) * (1 if d > 0 else -1) for a, d in ((x, dx), (y, dy)))
                if 0 <= px < 192 and 0 <= py < 96:
                    expected.rows[py][px] ^= 3
        assert expected.ink() > 500 and client.snapshot() == expected


def test_wide_spaces_separate_words_but_not_text(client):
    plain = drawn(client, "PRINT align=center 0 0 x\u3000y")
    assert drawn(client, "\u3000PRINT\u3000align=center\u00a00 \u30000\u3000x\u3000y") == plain
    assert drawn(client, "PRINT 0 0 \u3000x") != drawn(client, "PRINT 0 0 x")


@pytest.mark.parametrize(
    "line, sign, plain",
    [("PRINT align＝center 0 0 x", "＝", "="), ("PRINT ０ 0 x", "０", "0"), ("GRAPH 0 0 9 9 1，2", "，", ","),
     ("BAR 0 0 9 9 47％", "％", "%"), ("BAR 0 0 9 9 4。5", "。", "."), ("LINE 0 0 －1 0", "－", "-"),
     ("LAYER a z＝1", "＝", "="), ("LAYER ttl＝5 a", "＝", "="), ("LOG font＝5x7 a", "＝", "="), ("ＰＩＮＧ", "Ｐ", "P")],
)
def test_a_full_width_sign_is_named(client, line, sign, plain):
    assert f'full-width "{sign}"; type "{plain}"' in client.ask(line)


def test_the_columns_of_help_stay_apart(client):
    client.send("HELP")
    rows = list(iter(client.read, "OK"))[:-1]
    assert len({row.rindex("  ") for row in rows}) == 1


ADDRESSES = (
    "wxp://f2f0Qm9vdGhOdW1iZXJTZXZlbjEyMzQ1Njc4OTBhYmNk",
    "weixin://wxpay/bizpayurl?pr=AbCdEfGzz",
    "https://qr.alipay.com/bax01234abcdefghijkl5678",
    "upi://pay?pa=kiosk7@examplebank&pn=Kiosk&am=12.50&cu=INR",
    "https://pay.example/order/20261223-000123456",
)


@pytest.mark.needs("QRENCODE")
@pytest.mark.parametrize("address", ADDRESSES, ids=lambda address: address[:12])
def test_payment_codes_scan(client, folder, address):
    if not shutil.which("zbarimg"):
        pytest.skip("needs zbarimg")
    picture = drawn(client, "RECT fill=yes 0 0 128 64", f"QR 32 0 64 {address}")
    # The glass has a dark surround, so the code's own margin is all that there is.
    paste(solid(136, 72), picture, 4, 4).save(folder / "code.png")
    assert subprocess.run(["zbarimg", "-q", "--raw", folder / "code.png"], capture_output=True, text=True).stdout == address + "\n"


@pytest.mark.needs("QRENCODE")
def test_a_thinner_margin_is_taken_only_for_larger_modules(client):
    code = f"0 0 64 {ADDRESSES[-1]}"
    large, small = drawn(client, f"QR module=2 {code}"), drawn(client, f"QR quiet=2 {code}")
    assert drawn(client, f"QR {code}") == large and large.ink() == 4 * small.ink()
    assert drawn(client, "QR 0 0 55 short") == drawn(client, "QR quiet=2 0 0 55 short")
    refused(client, f"QR quiet=2 module=2 {code}", "range", "needs size 66")
    refused(client, f"QR module=3 {code}", "range", "needs size 93")
    refused(client, "QR -1 0 64 cut", "range")


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="musl takes any name for a locale")
@pytest.mark.parametrize("language, warnings", [("xx_XX.UTF-8", 1), ("C", 0), ("", 0)])
def test_a_missing_locale_is_one_warning_once_a_clock_needs_it(start, language, warnings):
    daemon = start(env={"LC_ALL": "", "LC_TIME": "", "LANG": language})
    with daemon.connect() as client:
        client.ok("CLOCK 0 0 %H:%M %%A")
        assert "locale-gen" not in daemon.log
        client.ok("CLOCK 0 0 %^A", "CLOCK 2 0 %B")
    assert daemon.log.count("locale-gen") == warnings
