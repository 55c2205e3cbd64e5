"""The page of jlx-web, in headless Chromium."""

import base64
import http.server
import io
import os
import shutil
import socket
import threading

import pytest
from PIL import Image

from gateway_support import drawn_by, layers_of, limited_daemon, picture_of
from harness import built_with, wait_until

pytest_plugins = ["web_support"]
pytestmark = pytest.mark.unsanitized

ENTER, SHIFT, RELEASE, UP, DOWN, END = "\ue007", "\ue008", "\ue000", "\ue013", "\ue015", "\ue010"
ESCAPE = "\ue00c"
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
        return self.driver.find_element("css selector", selector)

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def await_text(self, selector, text):
        wait_until(lambda: text in self.text(selector), f"{text!r} in {selector}")

    def canvas(self):
        address = self.run("return document.getElementById('glass').toDataURL()")
        return Image.open(io.BytesIO(base64.b64decode(address.split(",")[1]))).convert("L")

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
files.items.add(new File([Uint8Array.from(arguments[0])], "dropped"));
const event = new DragEvent("drop", { dataTransfer: files, bubbles: true, cancelable: true });
document.getElementById("drop").dispatchEvent(event);
"""


def check_images(page, daemon, folder):
    photograph = Image.new("RGB", (2048, 1024), "white")
    photograph.paste("black", (0, 0, 1024, 1024))
    photograph.save(folder / "half.jpg")
    page["#dither [value=none]"].click()
    page["#file"].send_keys(str(folder / "half.jpg"))
    wait_until(lambda: picture_of(daemon).rows == [[1] * 64 + [0] * 64] * 64, "the photograph")

    icon = io.BytesIO()
    Image.new("RGBA", (10, 4), "black").save(icon, "PNG")
    page.run(DROP, list(icon.getvalue()))
    wait_until(lambda: picture_of(daemon).ink() == 40, "the icon")
    assert picture_of(daemon).crop(59, 30, 10, 4).ink() == 40
    page.run(DROP, list(b"P1 2 1 1 0"))
    wait_until(lambda: picture_of(daemon).rows[0][:2] == [1, 0], "the PBM file")
    page.run(DROP, list(b"no picture"))
    page.await_text("#log", "cannot read that file")


def check_the_keys(page, daemon):
    from selenium.webdriver import ActionChains

    with daemon.connect() as listener:

        def heard(count):
            return [listener.read().removeprefix("EVENT key name=") for _ in range(count)]

        listener.ok("SUBSCRIBE keys")
        page["#notice"].send_keys("5", DOWN)
        page["#notice"].clear()
        page["#keys [value=down]"].click()
        ActionChains(page.driver).send_keys(ENTER, "7", "x", UP, ESCAPE).perform()
        names = ["down", "enter", "7", "up", "back"]
        assert heard(10) == [f"{name} state={state}" for name in names for state in ("down", "up")]
        ActionChains(page.driver).click_and_hold(page["#keys [value=left]"]).perform()
        assert heard(1) == ["left state=down"]
        page.run("dispatchEvent(new Event('blur'))")
        assert heard(1) == ["left state=up"]
        ActionChains(page.driver).release().perform()


def check_notices_and_hints(page, daemon):
    box = page["#command"]
    page["#notice"].send_keys("暂停服务", ENTER, "DROP x")
    page["#show-notice"].click()
    wait_until(lambda: layers_of(daemon) == ["main", "notice"] and picture_of(daemon).ink() > 0)
    box.send_keys("PRINT 0 0 behind", ENTER)
    page.await_text("#hidden-hint", "the layer “main” is behind “notice”")
    assert fits(page)
    drawn_by(daemon, "LAYER z=9 alert")
    page["#show-notice"].click()
    page.await_text("#hidden-hint", "the layer “notice” is behind “alert”")
    drawn_by(daemon, "LAYER alert 0 48 128 16")
    page["#remove-notice"].click()
    wait_until(lambda: layers_of(daemon) == ["main", "alert"] and not page.text("#hidden-hint"))
    box.send_keys("PRINT 6 0 under", ENTER)
    page.await_text("#hidden-hint", "“alert”")
    box.send_keys("PRINT 3 0 beside", ENTER)
    wait_until(lambda: not page.text("#hidden-hint"))
    box.send_keys("PRINT layer=main 6 0 under", ENTER)
    page.await_text("#hidden-hint", "“alert”")
    drawn_by(daemon, "DROP alert")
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
    assert page["[value=oledBlue]"].is_displayed() and not page["[value=green]"].is_displayed()
    if built_with("PNG"):
        assert download(page, folder) == [255 * level for row in rows for level in row]


def check_few_rights(page, start, start_web, folder):
    daemon = limited_daemon(start, folder, "draw")
    page.open(start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="limited").url)
    page.await_text("#state", "No right to see the screen")
    page["#keys [value=up]"].click()
    page.await_text("#key-error", "needs keys")
    page["#command"].send_keys("LAYER sign", ENTER)
    page["#command"].send_keys("PIXEL 0 0", ENTER)
    wait_until(lambda: picture_of(daemon).ink() == 1)


def check_outages(page, web, daemon):
    daemon.stop()
    page.await_text("#state", "jlxd is not answering")
    daemon.start()
    page.await_text("#state", "Live")
    web.stop()
    page.await_text("#state", "No connection")
    web.start()
    page.await_text("#state", "Live")
    page.await_rows(drawn_by(daemon, "CLEAR", "PRINT 3 3 back").rows)


def check_a_phone_with_a_token(page, start, start_web):
    daemon = start(panel={"model": "jlx19296g-780", "grey": "yes"})
    web = start_web(daemon, "--read-only", JLX_WEB_TOKEN="open+sesame/=")
    inks = enumerate(["light", "dark", "black"])
    rows = drawn_by(daemon, *(f"RECT fill=yes ink={ink} {9 * n} {n} 5 70" for n, ink in inks)).rows
    page.open(web.url, PHONE)
    page.await_text("#login-hint", "asks for its token")
    wait_until(page["#token"].is_displayed)
    page["#token"].send_keys("错", ENTER)
    page.await_text("#login-hint", "wrong")
    wait_until(page["#token"].is_displayed)
    page["#token"].send_keys("open+sesame/=", ENTER)
    page.await_rows(rows)
    assert page["#read-only"].is_displayed() and not page["#command"].is_displayed()
    assert not page["#keypad"].is_displayed() and not page["#notice"].is_displayed()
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
    check_the_command_box(page, daemon, start())
    check_the_sliders(page, client)
    check_images(page, daemon, folder)
    check_the_keys(page, daemon)
    check_notices_and_hints(page, daemon)
    check_outages(page, web, daemon)
    check_another_site(page, web, daemon)
    page.open(web.url, PHONE)
    wait_until(page["#keypad"].is_displayed)
    assert page.run("return document.documentElement.scrollWidth") == PHONE[0]
    check_an_oled(page, start, start_web, folder)
    check_few_rights(page, start, start_web, folder)
    check_a_phone_with_a_token(page, start, start_web)
