"""Works a page in headless Chromium."""

import base64
import io
import json
import os
import shutil
from typing import NamedTuple

import pytest
from PIL import Image

from harness import PATIENCE, wait_until

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --lang=en --disable-extensions --disable-smooth-scrolling
    --disable-features=BackForwardCache,SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup"""
# What a browser's own bars leave of a screen of 1366x768.
DESKTOP, PHONE = (1366, 650, 1), (360, 740, 3)


class Key(NamedTuple):
    name: str
    code: int
    text: str = ""
    modifiers: int = 0


ENTER, SHIFT_ENTER = Key("Enter", 13, "\r"), Key("Enter", 13, "\r", modifiers=8)
UP, DOWN, END = Key("ArrowUp", 38), Key("ArrowDown", 40), Key("End", 35)
ESCAPE, BACKSPACE = Key("Escape", 27), Key("Backspace", 8)


class Element:
    def __init__(self, page, selector):
        self.page, self.selector = page, selector

    def run(self, script):
        return self.page.run(f"const e = document.querySelector(arguments[0]); {script}", self.selector)

    @property
    def value(self):
        return self.run("return e.value")

    def clear(self):
        self.run("e.value = ''")

    def enter(self, *keys):
        """Each is a Key, or text to put in at once as an input method does."""
        self.run("if (e !== document.activeElement) { e.focus(); if (e.type !== 'range') e.selectionStart = e.value.length; }")
        for key in keys:
            if isinstance(key, Key):
                self.page.type(key)
            else:
                self.page.tell("Input.insertText", text=key)

    def mouse(self, *events):
        x, y = self.run(
            """e.scrollIntoView({ block: "nearest" });
            const r = e.getBoundingClientRect();
            return [r.left + r.width / 2, r.top + r.height / 2]"""
        )
        for event in events:
            self.page.tell("Input.dispatchMouseEvent", type=event, x=x, y=y, button="left", clickCount=1)

    def click(self):
        self.mouse("mousePressed", "mouseReleased")


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.address = None  # of the page, if it is open on a desktop

    def open(self, url, screen=DESKTOP):
        self.resize(screen)
        self.driver.get(url)
        self.address = url if screen == DESKTOP else None

    def resize(self, screen):
        width, height, ratio = screen
        metrics = {"width": width, "height": height, "deviceScaleFactor": ratio}
        self.tell("Emulation.setDeviceMetricsOverride", mobile=screen == PHONE, **metrics)

    def until(self, expression, *arguments):
        """Its value, once that is true. The page waits, as asking again and again is costly."""
        script = f"""return new Promise((done) => {{
            const end = Date.now() + {1000 * PATIENCE};
            const look = () => {{
                const value = {expression};
                if (value || Date.now() > end) done(value); else setTimeout(look, 10);
            }};
            look(); }})"""
        value = self.run(script, *arguments)
        assert value, f"gave up waiting for {expression} of {arguments}"
        return value

    def scroll_to(self, selector):
        """Two frames first, in which the page learns of its last change of size."""
        self.run("return new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        self.run("document.querySelector(arguments[0]).scrollIntoView()", selector)

    def __getitem__(self, selector):
        """The element, once it shows."""
        self.until("document.querySelector(arguments[0])?.checkVisibility()", selector)
        return Element(self, selector)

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
        """Each is a Key, or text to type a character at a time."""
        for key in keys:
            for each in [key] if isinstance(key, Key) else [Key(character, 0, character) for character in key]:
                event = {"key": each.name, "code": each.name, "windowsVirtualKeyCode": each.code, "modifiers": each.modifiers}
                self.tell("Input.dispatchKeyEvent", type="keyDown", text=each.text, **event)
                self.tell("Input.dispatchKeyEvent", type="keyUp", **event)

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def run(self, script, *arguments):
        call = f"(function () {{ {script} }})(...{json.dumps(arguments)})"
        answer = self.tell("Runtime.evaluate", expression=call, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer["result"]
        return answer["result"].get("value")

    def tell(self, method, **parameters):
        """The DevTools protocol takes a fraction of the time of WebDriver's own commands."""
        return self.driver.execute_cdp_cmd(method, parameters)

    def await_text(self, selector, text):
        self.until("document.querySelector(arguments[0])?.innerText.includes(arguments[1])", selector, text)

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
    yield Page(driver)
    driver.quit()


@pytest.fixture
def tab(browser):
    """No script may have failed by the end of the test."""
    yield browser
    assert [entry for entry in browser.driver.get_log("browser") if entry["source"] != "network"] == []
