"""Notices, from MQTT's text topics and from jlx-web."""

import signal

import pytest

from gateway_support import drawn_by, layers_of, picture_of, run_once
from harness import wait_until

pytest_plugins = ["web_support", "mqtt_support"]
pytestmark = pytest.mark.needs("FREETYPE")


def notify(web, text):
    response = web.request("POST", "/notice", text.encode() if isinstance(text, str) else text)
    return response.status, response.body.decode().strip()


def centred(twin, text, options="fit=yes"):
    line = f"LABEL hex=yes align=center valign=middle {options} 0 0 128 64 {text.encode().hex()}"
    return drawn_by(twin, "CLEAR", line)


def test_a_notice_gets_the_largest_size_that_shows_it_all(web, daemon, start):
    twin = start()
    for text, options in [
        ("停", "size=64"),
        ("Closed", "fit=yes"),
        ("Maintenance", "fit=yes wrap=no"),  # two large lines would fit, but break the word
        ("¥12345678.50", "fit=yes wrap=no"),
        ("400-820-8820", "fit=yes wrap=no"),
        ("138 0013 8000", "fit=yes wrap=no"),
        ("+86 21 5555 0100", "fit=yes wrap=no"),
        ("https://example.com/very/long/path/to/help", "size=16 wrap=yes"),
        ("One\nTwo\nThree", "fit=yes"),
        ("设备维护中请稍后" * 4, "size=16 wrap=yes"),
        ("设备维护中请稍后" * 6, "size=12 wrap=yes"),
        ("The shop opens again on Monday. " * 4 + "See you then!", "size=8 wrap=yes"),
    ]:
        assert notify(web, f" {text}\r\n".replace("\nT", "\r\nT")) == (200, "OK")
        assert picture_of(daemon) == centred(twin, text, options), text


def test_a_notice_that_cannot_fit_scrolls(web, daemon):
    assert notify(web, "设备维护中\n" * 200) == (200, "OK")
    first = picture_of(daemon)
    assert first.ink() == first.crop(0, 24, 128, 16).ink() > 0
    wait_until(lambda: picture_of(daemon) != first)


def test_a_notice_is_never_a_command(web, daemon):
    drawn_by(daemon, "LAYER payment")
    for text in ["DROP payment", "x\nDROP payment\n", "x\rDROP payment", "layer=payment x", "# x"]:
        for encoding in ("utf-8", "utf-16"):
            assert notify(web, text.encode(encoding)) == (200, "OK")
            assert layers_of(daemon) == ["main", "payment", "notice"] and picture_of(daemon).ink()
    for _ in range(2):
        assert notify(web, "") == (200, "OK")
        assert layers_of(daemon) == ["main", "payment"] and picture_of(daemon).ink() == 0


def test_a_refused_notice_leaves_the_last(web, daemon):
    notify(web, "Open")
    before = picture_of(daemon)
    assert notify(web, "暂停".encode("gbk")) == (400, "ERR encoding a notice must be UTF-8")
    assert notify(web, "x" * 4001) == (400, "ERR limit a notice has at most 4000 bytes")
    assert notify(web, b"ab\0c")[0] == 400
    daemon.stop(signal.SIGKILL)
    daemon.start()
    web.await_daemon()
    assert picture_of(daemon) == before


def test_a_notice_comes_in_front_of_its_equals(start_web, daemon):
    web = start_web(daemon, "--notice-z", "2")
    notify(web, "first")
    drawn_by(daemon, "LAYER z=2 equal", "LAYER z=3 alert")
    notify(web, "second")
    assert layers_of(daemon) == ["main", "equal", "notice", "alert"]
    assert notify(start_web(daemon, "--read-only"), "")[0] == 403
    status, output = run_once("jlx-web", "--notice-z", "top")
    assert status == 2 and "--notice-z must be" in output


@pytest.mark.needs("MOSQUITTO")
def test_the_text_topics(launch, daemon, broker, operator, start):
    twin = start()
    operator.publish("jlx/all/text", "Open", retain=True)
    operator.flush()
    gateway = launch(daemon, broker.port, "k1", "--group", "lobby")
    operator.await_status("k1")
    operator.settle("k1")
    assert picture_of(daemon) == centred(twin, "Open")
    for topic, text in {"group/lobby": "PING", "k1": "营业"}.items():
        operator.publish("jlx/k1/cmd", "ENCODING gbk", "LAYER side 0 0 9 9")
        operator.publish(f"jlx/{topic}/text", text)
        operator.settle("k1")
        assert picture_of(daemon) == centred(twin, text)
    operator.publish("jlx/k1/text", b"\xd4\xdd\xcd\xa3")
    assert operator.next("jlx/k1/reply") == "ERR encoding a notice must be UTF-8 (jlx/k1/text)"
    operator.publish("jlx/k1/text", "")
    operator.settle("k1")
    gateway.stop()
    gateway.start()
    operator.await_status("k1")
    operator.settle("k1")
    assert layers_of(daemon) == ["main", "side"]
