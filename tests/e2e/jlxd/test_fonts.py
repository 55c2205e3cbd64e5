"""The small fonts, the kinds of font file, and files that are not what they seem."""

import subprocess
import sys

import pytest

from drawing import blank, drawn, noise, paste, refused, solid, unifont
from font_files import LETTER_A, X11, bdf, collection, hzk, installed, letter_f, rom_dump
from harness import BUILD, SOURCE, Daemon, Picture

needs_fonts = pytest.mark.needs("FREETYPE")
DEJAVU = "/usr/share/fonts/truetype/dejavu/DejaVu{}.ttf"
F12, F14, F16 = map(letter_f, (12, 14, 16))


def size(client, arguments):
    reply = client.ok(f"MEASURE {arguments}")
    return int(reply["width"]), int(reply["height"])


def check(folder, **sections):
    config = Daemon(folder, **sections).config
    result = subprocess.run([BUILD / "jlxd", "-c", config, "--check"], capture_output=True, text=True)
    return result.returncode, result.stdout + result.stderr


def art(picture):
    return " ".join(repr(picture).split())


@pytest.mark.unsanitized
def test_the_gb2312_table_is_what_its_generator_prints():
    printed = subprocess.check_output([sys.executable, "-X", "utf8", SOURCE / "daemon/font/gb2312_table.py"])
    assert printed == (SOURCE / "daemon/font/gb2312_table.inc").read_bytes()


@needs_fonts
def test_6x12_holds_five_lines_of_ten_hanzi_and_reads_its_files_as_freetype_does(start):
    files = {"latin": installed(X11 / "6x12.pcf.gz", "xfonts-base")}
    files["hanzi"] = installed(X11 / "wenquanyi_9pt.pcf", "xfonts-wqy")
    with start(fonts=files).connect() as client:
        reply = client.ok("MEASURE font=6x12 wrap=yes " + "自助售货机" * 10)
        assert reply == {"width": "120", "height": "60", "lines": "5"}
        for text in ("Ag|_~ 12:30 é°Жω€", "…→"):
            assert drawn(client, f"PRINT font=6x12 0 0 {text}") == drawn(client, f"PRINT font=latin 0 0 {text}")
        hanzi = drawn(client, "PRINT font=6x12 0 0 温度，镕あ℃")
        assert hanzi.ink() and hanzi == drawn(client, "PRINT font=hanzi dy=-2 0 0 温度，镕あ℃")
        # What neither has is shrunk, and so keeps the line's height.
        assert size(client, "font=6x12 한😀ก") == (30, 12)


def test_6x12_shrinks_the_rom_when_there_is_no_host_font(start, folder):
    (folder / "rom").write_bytes(rom_dump())
    with start(rom={"bus": "file", "file": folder / "rom"}, fonts={"fallback": "none"}).connect() as client:
        assert size(client, "font=6x12 啊A℃镕") == (42, 12)
        assert drawn(client, "PRINT font=6x12 0 0 啊") != drawn(client, "PRINT font=6x12 0 0 阿")


def test_punctuation_and_units_can_be_read_in_the_smallest_fonts(client):
    def cell(font, character):
        return art(drawn(client, f"PRINT font={font} 0 0 {character}").crop(0, 0, 8, 7))

    assert cell("5x7", ".") == "........ " * 5 + ".##..... .##....."
    assert cell("5x7", ":") == "........ .##..... .##..... ........ .##..... .##..... ........"
    assert cell("5x7", "℃") == "##...... ##.##... ..#..#.. ..#..... ..#..... ..#..#.. ...##..."
    assert cell("7x8", "°") == "..###... .##.##.. .##.##.. ..###... ........ ........ ........"
    assert cell("7x8", "℃") == "##..###. ##.##.## ...##... ...##... ...##... ...##.## ....###."


@needs_fonts
@pytest.mark.parametrize("font", ["5x7", "7x8", "6x12"])
def test_no_two_characters_of_a_small_font_look_the_same(client, font):
    installed(X11 / "6x10.pcf.gz", "xfonts-base")
    characters = [*map(chr, range(32, 127)), *"°℃℉…"]
    shapes = {client.ok("CLEAR", f"PRINT font={font} 0 0 {c}", "SNAPSHOT")["data"] for c in characters}
    assert len(shapes) == len(characters)


@needs_fonts
def test_wide_symbols_take_the_room_that_they_do_with_a_rom(start, folder):
    (folder / "rom").write_bytes(rom_dump())
    codes = [bytes([row, cell]) for row in range(0xA1, 0xAA) for cell in range(0xA1, 0xFF)]
    symbols = "".join(code.decode("gb2312", "ignore") for code in codes)
    with start(fonts={"symbols": "wide"}).connect() as client, start().connect() as narrow:
        with start(rom={"bus": "file", "file": folder / "rom"}).connect() as module:
            for arguments in (symbols, f"font=bold {symbols}", "font=5x7 23.5℃ ±∑①─", "font=6x12 5℃ ±∑①─"):
                assert size(client, arguments) == size(module, arguments)
        assert (size(client, "℃°×…"), size(narrow, "℃°×…")) == ((64, 16), (32, 16))
        assert drawn(client, "PRINT 0 0 ℃") == paste(blank(), unifont("℃"), 4, 0)
        assert drawn(client, "PRINT 0 0 ──") == drawn(narrow, "PRINT 0 0 ────")


def test_symbols_is_narrow_or_wide_unless_it_names_a_file(start, folder):
    status, said = check(folder, fonts={"symbols": "full"})
    assert status != 0 and "narrow" in said
    (folder / "HZK16").write_bytes(hzk(16, {"啊": F16}))
    with start(fonts={"symbols": folder / "HZK16"}).connect() as client:
        assert drawn(client, "PRINT font=symbols 0 0 啊") == paste(blank(), F16, 0, 0)


def test_hzk_files(start, folder):
    files = {
        "HZK16": (F16, hzk(16, {"啊": F16, "齄": F16, "，": F16}, 8363)),
        "hzk14.bin": (F14, hzk(14, {"啊": F14, "齄": F14, "，": F14})),
        "unnamed": (F12, hzk(12, {"啊": F12, "齄": F12, "，": F12}, 94 * 94)),
    }
    for name, (_, data) in files.items():
        (folder / name).write_bytes(data)
    daemon = start(fonts={"6x12": folder / "unnamed", **{name: folder / name for name in files}})
    assert "warning" not in daemon.log or "fonts-unifont" in daemon.log
    with daemon.connect() as client:
        for name, (glyph, _) in [*files.items(), ("6x12", files["unnamed"])]:
            for character in "啊齄，":
                assert drawn(client, f"PRINT font={name} 0 0 {character}") == paste(blank(), glyph, 0, 0)
        assert drawn(client, "PRINT font=hzk16 0 0 A你镕") == drawn(client, "PRINT 0 0 A你镕")
        assert size(client, "font=unnamed 啊12") == (24, 12)


@needs_fonts
def test_bdf_fonts_coded_in_gb2312(start, folder):
    x11 = bdf("GB2312.1980", 0x3021, F16)
    files = {"x11": x11, "euc": bdf("gb2312", 0xB0A1, F16), "gbk": bdf("GBK", 0xB0A1, F16)}
    files["notepad"] = b"\xef\xbb\xbf" + x11.replace(b"\n", b"\r\n")
    files["unended"] = x11.rstrip()
    for name, data in files.items():
        (folder / name).write_bytes(data)
    with start(fonts={name: folder / name for name in files}).connect() as client:
        # 〡 is U+3021, which is the code of 啊 in the first file.
        expected = paste(paste(blank(), F16, 0, 0), unifont("〡A"), 16, 0)
        for name in files:
            assert drawn(client, f"PRINT font={name} 0 0 啊〡A") == expected, name


@needs_fonts
def test_debians_x11_fonts_in_other_codes(start):
    names = {"song": "gb24st", "latin2": "10x20-ISO8859-2", "unicode": "10x20"}
    with start(fonts={k: installed(X11 / f"{v}.pcf.gz", "xfonts-base") for k, v in names.items()}).connect() as client:
        assert size(client, "font=song 一啊，") == (72, 24)
        stroke = drawn(client, "PRINT font=song 0 0 一")
        assert max(map(sum, stroke.rows)) > 18 and sum(map(any, stroke.rows)) <= 4
        assert drawn(client, "PRINT font=latin2 0 0 Ag") == drawn(client, "PRINT font=unicode 0 0 Ag")
        # That font has another letter at the code of £.
        assert drawn(client, "PRINT font=latin2 0 0 £") == drawn(client, "PRINT 0 0 £")


@needs_fonts
def test_a_face_of_a_collection(start, folder):
    sans, mono = (installed(DEJAVU.format(name), "fonts-dejavu-core") for name in ("Sans", "SansMono"))
    both = folder / "a:b.ttc"
    both.write_bytes(collection(sans, mono))
    fonts = {"sans": f"{sans}:16", "mono": f"{mono}:16", "first": f"{both}:16", "zero": f"{both}:16:0"}
    fonts |= {"one": f"{both}:16:1", "named": f"{both}:16:dejavu sans mono", "unsized": f"{both}::1"}
    with start(fonts=fonts).connect() as client:
        shown = {name: drawn(client, f"PRINT font={name} 0 0 Will") for name in fonts}
    assert shown["sans"] == shown["first"] == shown["zero"] != shown["mono"]
    assert shown["mono"] == shown["one"] == shown["named"] == shown["unsized"]
    status, said = check(folder, fonts={"f": f"{both}:16:2"})
    assert status != 0 and "no face" in said and "DejaVu Sans Mono" in said


@needs_fonts
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(folder):
    for name, data, suffix, cause in [
        ("empty", b"", "", "empty"),
        ("rom.bin", rom_dump(), "", "not a font"),
        ("HZK16", hzk(16, {})[:100001], "", "100001 bytes"),
        ("HZK16", hzk(16, {}), ":12", "16 pixels"),
        ("HZK24S", noise(72 * 6768), "", "only HZK12"),
        ("jis.bdf", bdf("JISX0208.1983", 0x3021, F16), "", "JISX0208"),
        ("wide.bdf", bdf("GBK", 1, F16).decode().encode("utf-16"), "", "UTF-16"),
    ]:
        (folder / name).write_bytes(data)
        status, said = check(folder, fonts={"f": f"{folder / name}{suffix}"})
        assert status != 0 and cause in said and name in said, said


def test_a_doubtful_file_loads_with_a_warning(start, folder):
    for data, doubt in ((noise(261696), "may be noise"), (hzk(16, {})[: 55 * 94 * 32], "cut short")):
        (folder / "HZK16").write_bytes(data)
        status, said = check(folder, fonts={"f": folder / "HZK16"})
        assert status == 0 and doubt in said
    rom = {"bus": "file", "file": folder / "rom"}
    for data, is_doubted in ((rom_dump(), False), (noise(256 * 1024), True)):
        rom["file"].write_bytes(data)
        status, said = check(folder, rom=rom)
        assert status == 0 and ("does not look like a dump" in said) == is_doubted
    daemon = start(rom=rom)
    with daemon.connect() as client:
        assert client.ok("INFO")["rom"] == "yes" and "does not look like a dump" in daemon.log


@pytest.mark.parametrize("kind", ["hzk", pytest.param("outline", marks=needs_fonts)])
def test_a_glyph_that_failed_to_load_is_not_remembered(start, folder, kind):
    path = folder / "font"
    if kind == "hzk":
        data, character = hzk(16, {"啊": solid(16, 16)}), "啊"
    else:
        data, character = installed(DEJAVU.format("Sans"), "fonts-dejavu-core").read_bytes(), "Ж"
    path.write_bytes(data)
    (folder / "spare").write_bytes(data)
    with start(fonts={"f": path, "spare": folder / "spare", "fallback": "none"}).connect() as client:
        path.write_bytes(data[:100])
        for line in ("PRINT font=f 0 0", "MARQUEE font=f width=4 0 0", "CLOCK font=f 0 0", "MEASURE font=f"):
            refused(client, f"{line} {character}", "state", "cut short")
        path.write_bytes(data)
        mended = drawn(client, f"PRINT font=f 0 0 {character}")
        assert mended == drawn(client, f"PRINT font=spare 0 0 {character}") != drawn(client, f"PRINT 0 0 {character}")


@needs_fonts
def test_other_fonts_stand_in_aloud_for_one_that_was_overwritten(start, folder):
    (folder / "HZK16").write_bytes(hzk(16, {"啊": F16}))
    daemon = start(fonts={"f": folder / "HZK16"})
    (folder / "HZK16").write_bytes(b"gone")
    with daemon.connect() as client:
        assert drawn(client, "PRINT font=f 0 0 啊") == drawn(client, "PRINT 0 0 啊")
    assert "HZK16 has been cut short" in daemon.log


def test_a_rom_dump_that_failed_to_be_read_is_asked_again(start, folder):
    path = folder / "rom"
    path.write_bytes(rom_dump())
    with start(rom={"bus": "file", "file": path}, fonts={"fallback": "none"}).connect() as client:
        path.write_bytes(b"")
        refused(client, "PRINT 0 0 A", "state", "cut short")
        path.write_bytes(rom_dump())
        path.unlink()
        assert drawn(client, "PRINT 0 0 A") == paste(blank(), Picture.from_bytes(LETTER_A, 8, 16), 0, 0)


@needs_fonts
@pytest.mark.unsanitized
def test_long_texts_that_arrive_together_are_all_drawn(daemon):
    clients = [daemon.connect() for _ in range(3)]
    texts = ["".join(map(chr, range(start, start + 400))) for start in (0x4E00, 0x5000, 0x5200)]
    for number, (client, text) in enumerate(zip(clients, texts)):
        client.send(f"PRINT align=right {2 * number} 0 {text}")
    assert [client.read() for client in clients] == ["OK"] * 3
    together = clients[0].snapshot()
    assert together == drawn(clients[0], *(f"PRINT {2 * n} 0 {text[-8:]}" for n, text in enumerate(texts)))
    for client in clients:
        client.close()
