"""The page of jlx-web, in headless Chromium."""

import base64
import http.server
import io
import os
import shutil
import signal
import socket
import threading

import pytest
from PIL import Image

from drawing import b64
from gateway_support import drawn_by, layers_of, limited_daemon, picture_of
from harness import built_with, wait_until

pytest_plugins = ["web_support"]
pytestmark = pytest.mark.unsanitized

ENTER, SHIFT, RELEASE, UP, DOWN, END = "\ue007", "\ue008", "\ue000", "\ue013", "\ue015", "\ue010"
ESCAPE, BACKSPACE = "\ue00c", "\ue003"
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --lang=en"""
# What a browser's own bars leave of a screen of 1366x768.
DESKTOP, PHONE = (1366, 650, 1), (360, 740, 3)


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, url, screen=DESKTOP):
        width, height, ratio = screen
        metrics = {"width": width, "height": height, "deviceScaleFactor": ratio}
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", {**metrics, "mobile": screen == PHONE}
        )
        self.driver.get(url)

    def __getitem__(self, selector):
        """The element, once it shows."""
        find = "const e = document.querySelector(arguments[0]); return e?.checkVisibility() && e"
        return wait_until(lambda: self.run(find, selector), selector)

    def shows(self, selector):
        """Whether all of it is in the window, with nothing in front."""
        script = """const e = document.querySelector(arguments[0]), r = e.getBoundingClientRect();
            return e.checkVisibility() && [r.top + 1, r.bottom - 1].every(
                (y) => e.contains(document.elementFromPoint(r.left + r.width / 2, y)))"""
        return self.run(script, selector)

    def send(self, *commands):
        """Submits each as the Send button does, which is far quicker than typing."""
        script = """for (const text of arguments) {
            document.getElementById("command").value = text;
            document.getElementById("prompt").requestSubmit(); }"""
        self.run(script, *commands)

    def settle(self):
        """Returns the log, once all that was sent has had its replies and its hint."""
        self.run("return import('./layers.js').then((m) => new Promise((done) => m.inSelectedLayer(async (layer) => (done(), layer))))")
        lines = self.text("#log").splitlines()
        self.run("document.getElementById('log').replaceChildren()")
        return lines

    def type(self, *keys):
        from selenium.webdriver import ActionChains

        ActionChains(self.driver).send_keys(*keys).perform()

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def await_text(self, selector, text):
        wait_until(lambda: text in self.text(selector), f"{text!r} in {selector}")

    def canvas(self, mode="L"):
        address = self.run("return document.getElementById('glass').toDataURL()")
        return Image.open(io.BytesIO(base64.b64decode(address.split(",")[1]))).convert(mode)

    def levels(self, width, height):
        """The dots of the canvas, ranked from the lightest tone."""
        tones = list(self.canvas().resize((width, height), Image.NEAREST).getdata())
        rank = {tone: level for level, tone in enumerate(sorted(set(tones), reverse=True))}
        return [[rank[tone] for tone in tones[y * width :][:width]] for y in range(height)]

    def await_rows(self, rows):
        wait_until(lambda: self.levels(len(rows[0]), len(rows)) == rows, "the picture")


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver", reason="needs selenium")
    from selenium.webdriver.chrome.service import Service

    chromium, chromedriver = shutil.which("chromium"), shutil.which("chromedriver")
    if not chromium or not chromedriver:
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    driver = webdriver.Chrome(service=Service(chromedriver), options=options)
    yield driver
    driver.quit()


@pytest.fixture
def page(browser):
    yield Page(browser)
    browser.get("about:blank")
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def check_the_live_picture(page, web, daemon):
    drawn_by(daemon, "PRINT 0 0 你好 jlxd", "LAYER z=4 ttl=600 alert 8 40 64 16", "RECT 0 0 9 9")
    rows = picture_of(daemon).rows
    page.await_rows(rows)
    page.await_text("#layers", "64×16 @ 8,40 · z 4")
    page.await_text("#health", "working")
    assert page.text("#state") == "Live" and "jlx12864g-906" in page.text("#caption")
    assert page.text("#host") == socket.gethostname() and socket.gethostname() in page.driver.title
    assert fits(page)
    drawn_by(daemon, "INVERT on")
    page.await_rows([[1 - level for level in row] for row in rows])
    drawn_by(daemon, "INVERT off", "DROP alert", "CLEAR")
    wait_until(lambda: "alert" not in page.text("#layers"))
    loaded = page.run("return performance.getEntriesByType('resource').map((e) => e.name)")
    assert loaded and all(address.startswith(web.url) for address in loaded)


def check_the_command_box(page, daemon, twin):
    box, markup = page["#command"], "<img src=x>"
    box.send_keys("LAYER side 64 0 64 64", ENTER)
    box.send_keys("PRINT 0 0 右", SHIFT, ENTER, RELEASE, markup, ENTER)
    page.await_text("#log", "ERR unknown")
    assert markup in page.text("#log") and page.run("return !document.querySelector('#log img')")
    page.await_text("#layers [aria-pressed=true]", "side")
    page["#layers [value=main]"].click()
    box.send_keys("draft", UP)
    assert box.get_property("value") == f"PRINT 0 0 右\n{markup}"
    box.send_keys(DOWN)
    assert box.get_property("value") == "draft"
    box.clear()
    box.send_keys("PRINT 2 0 左", ENTER)
    expected = drawn_by(twin, "PRINT 2 0 左", "LAYER side 64 0 64 64", "PRINT 0 0 右")
    wait_until(lambda: picture_of(daemon) == expected)
    box.send_keys("DROP side", ENTER)
    wait_until(lambda: "side" not in page.text("#layers"))
    page.driver.refresh()
    page["#command"].send_keys(UP, UP)
    assert page["#command"].get_property("value") == "PRINT 2 0 左"


def check_a_layer_that_has_gone(page, daemon):
    before = drawn_by(daemon, "CLEAR", "PRINT 0 0 main")
    for lifetime in ("ttl=0.05", "owned=yes"):
        page.send(f"LAYER {lifetime} z=9 alert 0 48 128 16")
        page.await_text("#target", "“alert”, which has gone")
        page.send("CLEAR")
        page.run(DROP, b64(b"P1 1 1 1"))
        log = page.settle()
        assert sum(line.startswith("ERR state") for line in log) == 2 and page.text("#error").startswith("ERR state"), log
        assert any("ended with this send" in line for line in log) == (lifetime == "owned=yes")
        assert picture_of(daemon) == before and layers_of(daemon) == ["main"]
        page["#layers [value=main]"].click()


def check_a_batch_over_several_sends(page, daemon, twin):
    blank, priced = drawn_by(daemon, "CLEAR"), drawn_by(twin, "DROP missing=ok side", "CLEAR", "PRINT 0 0 3.50")
    for end, expected in (("ABORT", blank), ("COMMIT", priced)):
        page.send("BEGIN strict=yes", "PRINT 0 0 3.50")
        assert "waits for COMMIT" in page.settle()[-1] and "batch open" in page.text("#target")
        assert picture_of(daemon) == blank
        page.send(end)
        assert page.settle()[-3:] == ["OK"] * 3 and picture_of(daemon) == expected


def check_a_click_during_a_send(page, web, daemon):
    drawn_by(daemon, "CLEAR", "LAYER a 0 0 64 64", "LAYER b 64 0 64 64")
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
    drawn_by(daemon, "LAYER c 0 0 1 1", "LAYER d 0 0 1 1")
    page.await_text("#layers", "hidden")
    assert page.run("const list = document.getElementById('layers'); return list.scrollHeight <= list.clientHeight")
    page.send("DROP a\nDROP b\nDROP c\nDROP d")
    page.await_text("#target", "“main”")


def check_the_sliders(page, client):
    client.ok("CONTRAST 11", "BACKLIGHT 40")
    page.await_text("#contrast-value", "11")
    page.await_text("#backlight-value", "40")
    dim = page.canvas().getpixel((0, 0))
    page["#contrast"].send_keys(UP * 5)
    page["#backlight"].send_keys(END)
    wait_until(lambda: client.ok("INFO").items() >= {("contrast", "16"), ("backlight", "100")})
    wait_until(lambda: page.canvas().getpixel((0, 0)) > dim, "the glass to brighten")


DROP = """
const files = new DataTransfer();
files.items.add(new File([Uint8Array.from(atob(arguments[0]), (c) => c.charCodeAt())], "dropped"));
const event = new DragEvent("drop", { dataTransfer: files, bubbles: true, cancelable: true });
document.getElementById("drop").dispatchEvent(event);
"""


def check_images(page, daemon, folder):
    photograph = Image.new("RGB", (2048, 1024), "white")
    photograph.paste("black", (0, 0, 1024, 1024))
    photograph.save(folder / "half.jpg")
    page.run("dither.value = 'none'")
    page["#file"].send_keys(str(folder / "half.jpg"))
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


def check_transparency(page, daemon):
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


def check_the_keys(page, daemon):
    from selenium.webdriver import ActionChains

    with daemon.connect() as listener:

        def heard(count):
            return [listener.read().removeprefix("EVENT key name=") for _ in range(count)]

        listener.ok("SUBSCRIBE keys")
        page["#notice"].send_keys("5", DOWN)
        page["#notice"].clear()
        page["#keys [value=down]"].click()
        page.type(ENTER, "7", "x", UP, ESCAPE)
        names = ["down", "enter", "7", "x", "up", "back"]
        assert heard(12) == [f"{name} state={state}" for name in names for state in ("down", "up")]
        ActionChains(page.driver).click_and_hold(page["#keys [value=left]"]).perform()
        assert heard(1) == ["left state=down"]
        page.run("dispatchEvent(new Event('blur'))")
        assert heard(1) == ["left state=up"]
        ActionChains(page.driver).release().perform()


def check_typing(page, daemon):
    page["#notice"].send_keys("x")
    for entry, typed, value in [("min=0 max=99.9", "3.5", "3.5"), ("kind=text", "Ab_1@: ?", "Ab_1%40%3A%20%3F")]:
        with daemon.connect() as program:
            program.ok("SUBSCRIBE input", f"LAYER owned=yes focus=yes z=9 field{len(typed)}", f"ENTRY {entry}")
            page["#show-notice"].click()
            page.type(typed, ENTER)
            event = next(line for line in iter(program.read, "") if not line.startswith("EVENT input"))
            assert event.endswith(f" value={value}")
    page["#notice"].clear()


def check_notices_and_hints(page, daemon):
    page["#notice"].send_keys("暂停服务", ENTER, "DROP x")
    page["#show-notice"].click()
    wait_until(lambda: layers_of(daemon) == ["main", "notice"] and picture_of(daemon).ink() > 0)
    page.send("PRINT 0 0 behind")
    page.await_text("#hidden-hint", "the layer “main” is behind “notice”")
    assert fits(page)
    drawn_by(daemon, "LAYER z=9 alert")
    page["#show-notice"].click()
    page.await_text("#hidden-hint", "the layer “notice” is behind “alert”")
    drawn_by(daemon, "LAYER alert 0 48 128 16")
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
    drawn_by(daemon, "DROP alert", "CLEAR")
    wait_until(lambda: not page.text("#hidden-hint"))


def fits(page):
    return page.run(
        """const { scrollWidth, scrollHeight } = document.documentElement;
        return scrollWidth <= innerWidth && scrollHeight <= innerHeight"""
    )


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


def check_an_oled(page, start, start_web, folder):
    daemon = start(panel={"model": "ssd1306-128x64"})
    rows = drawn_by(daemon, "PRINT 0 0 你好 OLED").rows
    page.open(start_web(daemon, JLX_WEB_TOKEN="sesame").url + "#token=sesame")
    page.await_rows([[1 - level for level in row] for row in rows])
    assert page.canvas().getpixel((page.canvas().width - 2, 0)) < 10
    assert page.shows("[value=oledBlue]") and not page.shows("[value=green]")
    assert page.shows("#contrast") and not page.shows("#backlight")
    if built_with("PNG"):
        assert download(page, folder) == [255 * level for row in rows for level in row]
        drawn_by(daemon, "INVERT on")
        assert download(page, folder) == [255 - 255 * level for row in rows for level in row]
        drawn_by(daemon, "INVERT off")
        check_transparency(page, daemon)


def check_colours(page, start, start_web):
    daemon = start(panel={"model": "framebuffer", "size": "480x320", "fg": "ffff00", "bg": "000040"})
    drawn_by(daemon, "RECT fill=yes 470 310 10 10", "LAYER fg=white bg=ff0000 alarm 0 0 480 40", "PIXEL 1 0")
    page.open(start_web(daemon).url)
    colours = {(479, 319): (255, 255, 0), (9, 40): (0, 0, 64), (1, 0): (255, 255, 255), (9, 39): (255, 0, 0)}
    wait_until(lambda: page.canvas("RGB").size == (480, 320) and {at: page.canvas("RGB").getpixel(at) for at in colours} == colours)
    assert not page.shows("#tints")
    page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False})
    wait_until(lambda: 250 < page["#glass"].size["width"] < 360, "the panel to fit a phone")


def check_values(page, client):
    client.ok("LAYER room", "TEMPLATE", "ROW", "CELL {温度} {note}", "SET 温度 23.5")
    wait_until(lambda: page["#named-温度"].get_property("value") == "23.5")
    page["#named-note"].send_keys("ttl=1 开", ENTER)
    wait_until(lambda: client.ask("GET note") == "OK value=ttl%3D1%20%E5%BC%80")
    page["#named-温度"].send_keys(BACKSPACE * 4, ENTER)
    wait_until(lambda: client.ask("GET 温度").startswith("ERR state"))
    client.ok("DROP room")
    wait_until(lambda: not page.shows("#template"))


def check_few_rights(page, start, start_web, folder):
    daemon = limited_daemon(start, folder, "draw")
    page.open(start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="limited").url)
    page.await_text("#state", "No right to see the screen")
    page["#keys [value=up]"].click()
    page.await_text("#error", "needs keys")
    page["#contrast"].send_keys(END)
    page.await_text("#error", "needs settings")
    assert page["#contrast"].get_property("value") == page.text("#contrast-value") == "32"
    page.send("LAYER sign", "PIXEL 0 0")
    wait_until(lambda: picture_of(daemon).ink() == 1)
    page.open(start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="wrong").url)
    page.await_text("#state", "refuses the token")


def check_many_tabs(page):
    """A fresh copy of the module reads events as a tab does, and costs far less than one."""
    page.run(
        """window.tabs = Array.from({ length: 7 }, () => ({}));
        tabs.forEach(async (tab, i) => (await import(`./events.js?${i}`)).follow(
            (name, fields) => (tab[name] = fields), () => {}))"""
    )
    wait_until(lambda: page.run("return tabs.every((tab) => tab.frame)"), "the picture in every tab")
    page.send("LAYER shared 0 0 8 8")
    wait_until(lambda: page.run("return tabs.every((tab) => 'layer.shared' in tab.layers)"), "the layer in every tab")
    page.driver.refresh()
    page.await_text("#state", "Live")


def check_outages(page, web, daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        page.await_text("#state", "jlxd is not answering")
        assert "trying again" not in web.log, "it was noticed only when the connection was given up"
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


def check_a_phone(page, web, daemon):
    page.open(web.url, PHONE)
    page["#command"].send_keys("CONTRAST 99", ENTER)
    page.await_text("#error", "ERR range")
    daemon.stop()
    page.await_text("#outage", "not answering")
    for control in ("#command", "#contrast", "#drop"):
        page.run("document.querySelector(arguments[0]).scrollIntoView()", control)
        assert all(map(page.shows, [control, "#glass", "#error", "#outage"])), control
    assert page.run("return document.documentElement.scrollWidth") == PHONE[0]


def check_a_phone_with_a_token(page, start, start_web):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    web = start_web(daemon, "--read-only", JLX_WEB_TOKEN="open+sesame/=")
    inks = enumerate(["light", "dark", "black"])
    rows = drawn_by(daemon, *(f"RECT fill=yes ink={ink} {9 * n} {n} 5 70" for n, ink in inks)).rows
    page.open(web.url, PHONE)
    page.await_text("#login-hint", "asks for its token")
    page.run("document.body.classList.remove('locked')")
    assert not page.run("return command.checkVisibility()"), "controls show before the first event"
    page["#token"].send_keys("错", ENTER)
    page.await_text("#login-hint", "wrong")
    page["#token"].send_keys("open+sesame/=", ENTER)
    page.await_rows(rows)
    assert page.shows("#read-only")
    assert not page.run("return [command, keypad, notice].some((control) => control.checkVisibility())")
    assert page.run("return document.documentElement.scrollWidth") == PHONE[0]
    shown = page.run("return document.getElementById('glass').getBoundingClientRect().width")
    assert page.canvas().width % 192 == 0 and round(shown * PHONE[2]) == page.canvas().width

    page["#language"].click()
    page.await_text("#health", "总线错误")
    page.run("sessionStorage.clear()")
    page.driver.get("about:blank")
    page.open(web.url + "#token=open+sesame/=", PHONE)
    page.await_text("#state", "实时")
    assert page.driver.current_url == web.url


class BlankSite(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(b"<p>Another site")


def check_another_site(page, web, daemon):
    """The same script draws from the page's own origin, and so could from the other."""
    attempt = """const options = { method: "POST", mode: "no-cors", body: "CLEAR" };
        return fetch(arguments[0], options).then(() => true, () => false)"""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), BlankSite) as site:
        threading.Thread(target=site.serve_forever, args=[0.02]).start()
        try:
            page.open(f"http://127.0.0.1:{site.server_port}/")
            page.run(attempt, web.url + "commands")
        finally:
            site.shutdown()
    assert picture_of(daemon).ink() > 0
    page.open(web.url)
    page.run(attempt, web.url + "commands")
    assert picture_of(daemon).ink() == 0


def test_the_page(page, web, daemon, client, start, start_web, folder):
    """One test, so that parallel workers do not each start a browser."""
    page.open(web.url)
    check_the_live_picture(page, web, daemon)
    twin = start()
    check_the_command_box(page, daemon, twin)
    check_a_layer_that_has_gone(page, daemon)
    check_a_batch_over_several_sends(page, daemon, twin)
    check_a_click_during_a_send(page, web, daemon)
    check_the_sliders(page, client)
    check_images(page, daemon, folder)
    check_the_keys(page, daemon)
    check_typing(page, daemon)
    check_notices_and_hints(page, daemon)
    check_values(page, client)
    check_many_tabs(page)
    check_outages(page, web, daemon)
    check_another_site(page, web, daemon)
    check_a_phone(page, web, daemon)
    check_colours(page, start, start_web)
    check_an_oled(page, start, start_web, folder)
    check_few_rights(page, start, start_web, folder)
    check_a_phone_with_a_token(page, start, start_web)
