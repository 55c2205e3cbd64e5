"""The page of jlx-web, in headless Chromium."""

import http.server
import io
import signal
import socket
import tempfile
import threading
from pathlib import Path

import pytest
from PIL import Image

# Before they are imported, so that their failures tell as much as those of a test.
pytest.register_assert_rewrite("web_support", "browser_support")

from browser_support import BACKSPACE, DOWN, END, ENTER, ESCAPE, PHONE, SHIFT_ENTER, UP
from drawing import b64
from gateway_support import drawn_by, layers_of, limited_daemon, picture_of, stop_all
from harness import Daemon, built_with, wait_until
from web_support import Web

pytest_plugins = ["web_support", "browser_support"]
pytestmark = [pytest.mark.unsanitized, pytest.mark.xdist_group("browser")]


@pytest.fixture(scope="module")
def daemon():
    """Most tests share it, its gateway and the loaded page, as loading is what takes the time."""
    with tempfile.TemporaryDirectory(prefix="jlx") as home:
        shared = Daemon(Path(home)).start()
        yield shared
        assert shared.stop() == 0, shared.log


@pytest.fixture(scope="module")
def web(daemon):
    shared = Web(daemon.home / "web.log", daemon.path, [], {})
    yield shared
    stop_all([shared])


@pytest.fixture
def page(tab, web, daemon, request):
    """The page of the shared gateway, with an empty screen and `main` selected."""
    drops = [f"DROP {name}" for name in layers_of(daemon) if name != "main"]
    web.draw(*drops, "CLEAR", "INVERT off")
    if tab.address != web.url:
        tab.open(web.url)
    tab.until("document.querySelectorAll('#layers li').length === 1")
    tab.run("layers.querySelector('button').click(); log.replaceChildren(); document.activeElement.blur()")
    failures = request.session.testsfailed
    yield tab
    if request.session.testsfailed > failures:
        tab.address = None
    if not daemon.process:
        daemon.start()
    if web.process.poll() is not None:
        web.start()
    web.await_daemon()


def drawn_beside(web, daemon, *lines):
    """By another client. The post only saves waiting for the gateway's next look at the layers."""
    picture = drawn_by(daemon, *lines)
    web.post("PING")
    return picture


def test_the_picture_layers_and_health_are_live(page, web, daemon):
    rows = drawn_by(daemon, "PRINT 0 0 你好 jlxd", "LAYER z=4 ttl=600 alert 8 40 64 16", "RECT 0 0 9 9").rows
    page.await_rows(rows)
    page.await_text("#layers", "64×16 @ 8,40 · z 4")
    page.await_text("#health", "working")
    assert page.text("#state") == "Live" and "jlx12864g-906" in page.text("#caption")
    assert page.text("#host") == socket.gethostname() and socket.gethostname() in page.driver.title
    assert fits(page)
    drawn_beside(web, daemon, "INVERT on")
    page.await_rows([[1 - level for level in row] for row in rows])
    drawn_beside(web, daemon, "INVERT off", "DROP alert", "CLEAR")
    page.until("!layers.innerText.includes('alert')")
    loaded = page.run("return performance.getEntriesByType('resource').map((e) => e.name)")
    assert loaded and all(address.startswith(web.url) for address in loaded)


def test_the_command_box_keeps_its_layer_and_history(page, web, daemon):
    expected = drawn_by(daemon, "PRINT 2 0 左", "PRINT 0 64 右")
    drawn_by(daemon, "CLEAR")
    box, markup = page["#command"], "<img src=x>"
    box.enter("LAYER side 64 0 64 64", ENTER)
    box.enter("PRINT 0 0 右", SHIFT_ENTER, markup, ENTER)
    page.await_text("#log", "ERR unknown")
    assert markup in page.text("#log") and page.run("return !document.querySelector('#log img')")
    page.await_text("#layers [aria-pressed=true]", "side")
    page["#layers [value=main]"].click()
    box.enter("draft", UP)
    assert box.value == f"PRINT 0 0 右\n{markup}"
    box.enter(DOWN)
    assert box.value == "draft"
    box.clear()
    box.enter("PRINT 2 0 左", ENTER)
    wait_until(lambda: picture_of(daemon) == expected)
    box.enter("DROP side", ENTER)
    page.until("!layers.innerText.includes('side')")
    page.driver.refresh()
    page["#command"].enter(UP, UP)
    assert page["#command"].value == "PRINT 2 0 左"


def test_drawing_for_a_layer_that_has_gone_spares_main(page, web, daemon):
    before = drawn_by(daemon, "CLEAR", "PRINT 0 0 main")
    for lifetime in ("ttl=0.05", "owned=yes"):
        page.send(f"LAYER {lifetime} z=9 alert 0 48 128 16")
        page.await_text("#target", "“alert”")
        wait_until(lambda: layers_of(daemon) == ["main"])
        web.post("PING")
        page.await_text("#target", "“alert”, which has gone")
        page.send("CLEAR")
        page.run(DROP, b64(b"P1 1 1 1"))
        log = page.settle()
        assert sum(line.startswith("ERR state") for line in log) == 2 and page.text("#error").startswith("ERR state"), log
        assert any("ended with this send" in line for line in log) == (lifetime == "owned=yes")
        assert picture_of(daemon) == before and layers_of(daemon) == ["main"]
        page["#layers [value=main]"].click()


def test_a_batch_may_take_several_sends(page, daemon):
    priced, blank = drawn_by(daemon, "PRINT 0 0 3.50"), drawn_by(daemon, "CLEAR")
    for end, expected in (("ABORT", blank), ("COMMIT", priced)):
        page.send("BEGIN strict=yes", "PRINT 0 0 3.50")
        assert "waits for COMMIT" in page.settle()[-1] and "batch open" in page.text("#target")
        assert picture_of(daemon) == blank
        page.send(end)
        assert page.settle()[-3:] == ["OK"] * 3 and picture_of(daemon) == expected


def test_a_click_during_a_send_does_not_redirect_it(page, web, daemon):
    drawn_beside(web, daemon, "CLEAR", "LAYER a 0 0 64 64", "LAYER b 64 0 64 64")
    page.until("layers.children.length === 3")
    page["#layers [value=a]"].click()
    web.process.send_signal(signal.SIGSTOP)
    try:
        page.send("PIXEL 1 0", "PIXEL 2 0")
        page["#layers [value=b]"].click()
        page.send("PIXEL 3 0")
    finally:
        web.process.send_signal(signal.SIGCONT)
    page.settle()
    assert [x for x, ink in enumerate(picture_of(daemon).rows[0]) if ink] == [1, 2, 67]
    assert page.text("#layers [aria-pressed=true] b") == "b"
    drawn_beside(web, daemon, "LAYER c 0 0 1 1", "LAYER d 0 0 1 1")
    page.await_text("#layers", "hidden")
    assert page.run("const list = document.getElementById('layers'); return list.scrollHeight <= list.clientHeight")
    page.send("DROP a\nDROP b\nDROP c\nDROP d")
    page.await_text("#target", "“main”")


def test_the_sliders_show_and_set(page, web, client):
    client.ok("CONTRAST 11", "BACKLIGHT 40")
    web.post("PING")
    page.await_text("#contrast-value", "11")
    page.await_text("#backlight-value", "40")
    dim = page.canvas().getpixel((0, 0))
    page["#contrast"].enter(*[UP] * 5)
    page["#backlight"].enter(END)
    wait_until(lambda: client.ok("INFO").items() >= {("contrast", "16"), ("backlight", "100")})
    wait_until(lambda: page.canvas().getpixel((0, 0)) > dim, "the glass to brighten")


DROP = """
const files = new DataTransfer();
files.items.add(new File([Uint8Array.from(atob(arguments[0]), (c) => c.charCodeAt())], "dropped"));
const event = new DragEvent("drop", { dataTransfer: files, bubbles: true, cancelable: true });
document.getElementById("drop").dispatchEvent(event);
"""


def test_images_are_fitted_or_refused(page, daemon, folder):
    photograph = Image.new("RGB", (2048, 1024), "white")
    photograph.paste("black", (0, 0, 1024, 1024))
    photograph.save(folder / "half.jpg")
    page.run("dither.value = 'none'; background.value = 'auto'")
    page.driver.find_element("id", "file").send_keys(str(folder / "half.jpg"))
    wait_until(lambda: picture_of(daemon).rows == [[1] * 64 + [0] * 64] * 64, "the photograph")

    icon = io.BytesIO()
    Image.new("RGBA", (10, 4), "black").save(icon, "PNG")
    page.run(DROP, b64(icon.getvalue()))
    wait_until(lambda: picture_of(daemon).ink() == 40, "the icon")
    assert picture_of(daemon).crop(59, 30, 10, 4).ink() == 40
    page.run(DROP, b64(b"P1 2 1 1 0"))
    wait_until(lambda: picture_of(daemon).rows[0][:2] == [1, 0], "the PBM file")
    for mode, size in (("L", (1132, 566)), ("1", (252, 126))):
        photograph.convert(mode).resize(size, Image.NEAREST).transpose(Image.FLIP_LEFT_RIGHT).save(folder / "large.pgm")
        large = (folder / "large.pgm").read_bytes()
        drawn_by(daemon, "CLEAR")
        for file, error in ((large, ""), (large[:-9], "cannot read that file"), (b"no picture", "cannot read that file")):
            page.run(DROP, b64(file))
            page.settle()
            assert error in page.text("#error") and picture_of(daemon).rows == [[0] * 64 + [1] * 64] * 64


@pytest.mark.needs("PNG")
def test_transparency_follows_the_daemons_rule(page, daemon):
    """The page must draw what jlxd itself makes of the file."""
    for colour, background in [("white", "auto"), ("black", "auto"), ("#fe0", "auto"), ("orange", "auto"), ("white", "white")]:
        icon, file = Image.new("RGBA", (16, 16)), io.BytesIO()
        icon.paste(colour, (4, 4, 12, 12))
        icon.save(file, "PNG")
        expected = drawn_by(daemon, "CLEAR", f"IMAGE background={background} 56 24 {b64(file.getvalue())}")
        drawn_by(daemon, "PIXEL 0 0")
        page.run("background.value = arguments[0]; dither.value = 'diffuse';" + DROP.replace("[0]", "[1]"), background, b64(file.getvalue()))
        page.settle()
        assert picture_of(daemon) == expected, colour


def test_buttons_and_the_keyboard_press_keys(page, daemon):
    with daemon.connect() as listener:

        def heard(count):
            return [listener.read().removeprefix("EVENT key name=") for _ in range(count)]

        listener.ok("SUBSCRIBE keys")
        page["#notice"].click()
        page.type("5", DOWN)
        page["#notice"].clear()
        page["#keys [value=down]"].click()
        page.type(ENTER, "7", "x", UP, ESCAPE)
        names = ["down", "enter", "7", "x", "up", "back"]
        assert heard(12) == [f"{name} state={state}" for name in names for state in ("down", "up")]
        page["#keys [value=left]"].mouse("mousePressed")
        assert heard(1) == ["left state=down"]
        page.run("dispatchEvent(new Event('blur'))")
        assert heard(1) == ["left state=up"]
        page["#keys [value=left]"].mouse("mouseReleased")


def test_typing_reaches_a_field_whole_after_a_click(page, daemon):
    page["#notice"].enter("x")
    for entry, typed, value in [("min=0 max=99.9", "3.5", "3.5"), ("kind=text", "Ab_1@: ?", "Ab_1%40%3A%20%3F")]:
        with daemon.connect() as program:
            program.ok("SUBSCRIBE input", f"LAYER owned=yes focus=yes z=9 field{len(typed)}", f"ENTRY {entry}")
            page["#show-notice"].click()
            page.type(typed, ENTER)
            event = next(line for line in iter(program.read, "") if not line.startswith("EVENT input"))
            assert event.endswith(f" value={value}")
    page["#notice"].clear()


def test_notices_and_hints_of_hidden_drawing(page, web, daemon):
    page["#notice"].enter("暂停服务", ENTER, "DROP x")
    page["#show-notice"].click()
    wait_until(lambda: layers_of(daemon) == ["main", "notice"] and picture_of(daemon).ink() > 0)
    page.send("PRINT 0 0 behind")
    page.await_text("#hidden-hint", "the layer “main” is behind “notice”")
    assert fits(page)
    drawn_beside(web, daemon, "LAYER z=9 alert")
    page["#show-notice"].click()
    page.await_text("#hidden-hint", "the layer “notice” is behind “alert”")
    drawn_beside(web, daemon, "LAYER alert 0 48 128 16")
    page["#remove-notice"].click()
    wait_until(lambda: layers_of(daemon) == ["main", "alert"] and not page.text("#hidden-hint"))
    drawn_by(daemon, "MARQUEE speed=10 0 0 A text that is always on the move")
    for command, is_hidden in [
        ("PRINT 6 0 under", True),
        ("PRINT 3 0 beside", False),
        ("PRINT 3 0 beside", False),
        ("BEGIN\nPIXEL 0 50\nABORT", False),
        ("PIXEL layer=alert 0 0", False),
        ("RECT 9 50 4 4", True),
    ]:
        page.send(command)
        page.settle()
        assert ("“main” is behind “alert”" in page.text("#hidden-hint")) == is_hidden, command
    drawn_beside(web, daemon, "DROP alert", "CLEAR")
    wait_until(lambda: not page.text("#hidden-hint"))


def fits(page):
    return page.run(
        """const { scrollWidth, scrollHeight } = document.documentElement;
        return scrollWidth <= innerWidth && scrollHeight <= innerHeight"""
    )


def test_values_are_shown_and_set(page, web, client):
    client.ok("LAYER room", "TEMPLATE", "ROW", "CELL {温度} {note}", "SET 温度 23.5")
    web.post("PING")
    wait_until(lambda: page["#named-温度"].value == "23.5")
    page["#named-note"].enter("ttl=1 开", ENTER)
    wait_until(lambda: client.ask("GET note") == "OK value=ttl%3D1%20%E5%BC%80")
    page["#named-温度"].enter(*[BACKSPACE] * 4, ENTER)
    wait_until(lambda: client.ask("GET 温度").startswith("ERR state"))
    web.draw("DROP room")
    wait_until(lambda: not page.shows("#template"))


def test_many_tabs_share_one_stream(page):
    """A fresh copy of the module reads events as a tab does, and costs far less than one."""
    page.run(
        """window.tabs = Array.from({ length: 7 }, () => ({}));
        tabs.forEach(async (tab, i) => (await import(`./events.js?${i}`)).follow(
            (name, fields) => (tab[name] = fields), () => {}))"""
    )
    page.until("tabs.every((tab) => tab.frame)")
    page.send("LAYER shared 0 0 8 8")
    page.until("tabs.every((tab) => 'layer.shared' in (tab.layers ?? {}))")
    page.driver.refresh()
    page.await_text("#state", "Live")


def test_outages_are_told_and_end(page, web, daemon):
    logged = len(web.log)
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        page.await_text("#state", "jlxd is not answering")
        assert "trying again" not in web.log[logged:], "it was noticed only when the connection was given up"
    finally:
        daemon.process.send_signal(signal.SIGCONT)
    page.await_text("#state", "Live")
    daemon.stop()
    page["#keys [value=up]"].click()
    page.await_text("#error", "unreachable")
    page.await_text("#outage", daemon.path)
    daemon.start()
    page.await_text("#state", "Live")
    assert page.text("#error") == page.text("#outage") == ""
    web.stop()
    page.await_text("#state", "No connection")
    web.start()
    page.await_text("#state", "Live")
    page.await_rows(drawn_by(daemon, "CLEAR", "PRINT 3 3 back").rows)


class BlankSite(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(b"<p>Another site")


def test_another_site_cannot_draw(page, web, daemon):
    """The same script draws from the page's own origin, and so could from the other."""
    drawn_by(daemon, "PIXEL 0 0")
    attempt = """const options = { method: "POST", mode: "no-cors", body: "CLEAR" };
        return fetch(arguments[0], options).then(() => true, () => false)"""
    page.run(attempt, web.url + "commands")
    assert picture_of(daemon).ink() == 0
    drawn_by(daemon, "PIXEL 0 0")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), BlankSite) as site:
        threading.Thread(target=site.serve_forever, args=[0.02]).start()
        try:
            page.open(f"http://127.0.0.1:{site.server_port}/")
            page.run(attempt, web.url + "commands")
        finally:
            site.shutdown()
    assert picture_of(daemon).ink() > 0


def test_a_phone_keeps_the_panel_and_errors_in_view(page, web, daemon):
    page.open(web.url, PHONE)
    page["#command"].enter("CONTRAST 99", ENTER)
    page.await_text("#error", "ERR range")
    daemon.stop()
    page.await_text("#outage", "not answering")
    for control in ("#command", "#contrast", "#drop"):
        page.scroll_to(control)
        assert [part for part in (control, "#glass", "#error", "#outage") if not page.shows(part)] == []
    assert page.run("return document.documentElement.scrollWidth") == PHONE[0]


def download(page, folder):
    """The picture that the button saves, with one pixel for each dot."""
    behaviour = {"behavior": "allow", "downloadPath": str(folder)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    page["#download"].click()
    (path,) = wait_until(lambda: list(folder.glob("*.png")), "the download")
    with Image.open(path) as image:
        small = image.convert("L").resize((image.width // 4, image.height // 4), Image.NEAREST)
    path.unlink()
    return list(small.getdata())


def test_an_oled_glows_and_has_no_backlight(tab, start, start_web, folder):
    daemon = start(panel={"model": "ssd1306-128x64"})
    rows = drawn_by(daemon, "PRINT 0 0 你好 OLED").rows
    tab.open(start_web(daemon, JLX_WEB_TOKEN="sesame").url + "#token=sesame")
    tab.await_rows([[1 - level for level in row] for row in rows])
    assert tab.canvas().getpixel((tab.canvas().width - 2, 0)) < 10
    assert tab.shows("[value=oledBlue]") and not tab.shows("[value=green]")
    assert tab.shows("#contrast") and not tab.shows("#backlight")
    if built_with("PNG"):
        assert download(tab, folder) == [255 * level for row in rows for level in row]
        drawn_by(daemon, "INVERT on")
        assert download(tab, folder) == [255 - 255 * level for row in rows for level in row]


def test_a_framebuffer_has_its_colours(tab, start, start_web):
    daemon = start(panel={"model": "framebuffer", "size": "480x320", "fg": "ffff00", "bg": "000040"})
    drawn_by(daemon, "RECT fill=yes 470 310 10 10", "LAYER fg=white bg=ff0000 alarm 0 0 480 40", "PIXEL 1 0")
    tab.open(start_web(daemon).url)
    colours = {(479, 319): (255, 255, 0), (9, 40): (0, 0, 64), (1, 0): (255, 255, 255), (9, 39): (255, 0, 0)}
    wait_until(lambda: tab.canvas("RGB").size == (480, 320) and {at: tab.canvas("RGB").getpixel(at) for at in colours} == colours)
    assert not tab.shows("#tints")
    tab.resize((360, 740, 1))
    tab.until("glass.offsetWidth > 250 && glass.offsetWidth < 360")


def test_missing_rights_and_a_wrong_token_are_named(tab, start, start_web, folder):
    daemon = limited_daemon(start, folder, "draw")
    tab.open(start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="limited").url)
    tab.await_text("#state", "No right to see the screen")
    tab["#keys [value=up]"].click()
    tab.await_text("#error", "needs keys")
    tab["#contrast"].enter(END)
    tab.await_text("#error", "needs settings")
    assert tab["#contrast"].value == tab.text("#contrast-value") == "32"
    tab.send("LAYER sign", "PIXEL 0 0")
    wait_until(lambda: picture_of(daemon).ink() == 1)
    tab.open(start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="wrong").url)
    tab.await_text("#state", "refuses the token")


def test_a_read_only_phone_asks_for_its_token(tab, start, start_web):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    web = start_web(daemon, "--read-only", JLX_WEB_TOKEN="open+sesame/=")
    inks = enumerate(["light", "dark", "black"])
    rows = drawn_by(daemon, *(f"RECT fill=yes ink={ink} {9 * n} {n} 5 70" for n, ink in inks)).rows
    tab.open(web.url, PHONE)
    tab.await_text("#login-hint", "asks for its token")
    tab.run("document.body.classList.remove('locked')")
    assert not tab.run("return command.checkVisibility()"), "controls show before the first event"
    tab["#token"].enter("错", ENTER)
    tab.await_text("#login-hint", "wrong")
    tab["#token"].enter("open+sesame/=", ENTER)
    tab.await_rows(rows)
    assert tab.shows("#read-only")
    assert not tab.run("return [command, keypad, notice].some((control) => control.checkVisibility())")
    assert tab.run("return document.documentElement.scrollWidth") == PHONE[0]
    shown = tab.run("return document.getElementById('glass').getBoundingClientRect().width")
    assert tab.canvas().width % 192 == 0 and round(shown * PHONE[2]) == tab.canvas().width

    tab["#language"].click()
    tab.await_text("#health", "总线错误")
    tab.run("sessionStorage.clear()")
    tab.driver.get("about:blank")
    tab.open(web.url + "#token=open+sesame/=", PHONE)
    tab.await_text("#state", "实时")
    assert tab.driver.current_url == web.url
