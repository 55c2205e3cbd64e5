"""POST and GET /values, which also tests how jlx-mqtt reads a sensor's message."""

import json
from urllib.parse import unquote

import pytest

from gateway_support import limited_daemon
from harness import SOURCE, built_with, fields, wait_until

pytest_plugins = ["web_support"]
json_built = pytest.mark.needs("CJSON")


def declare(client, *names, layer="room"):
    client.ok(f"LAYER {layer}", "TEMPLATE", "ROW", "CELL " + " ".join(f"{{{name}}}" for name in names))


def values(web, layer="room"):
    found = fields(web.get(f"/values/{layer}").body.decode())
    return {key.removeprefix("value."): unquote(text) for key, text in found.items() if key.startswith("value.")}


def post(web, body, path="room"):
    response = web.request("POST", f"/values/{path}", body.encode() if isinstance(body, str) else body)
    return response.status, response.body.decode().rstrip("\n")


@json_built
@pytest.mark.parametrize(
    "sample, expected",
    [
        ("zigbee2mqtt", {"temperature": "-3.5", "humidity": "48.20", "occupancy": "false", "update.state": "idle", "房间": "办公室"}),
        ("tasmota", {"ENERGY.Total": "1200", "ENERGY.Power.1": "0", "DS18B20-1.Id": '0"1\\', "DS18B20-1.Temperature": "21.0", "TempUnit": "°C"}),
    ],
)
def test_a_sensors_message_is_one_frame(web, client, sample, expected):
    declare(client, *expected)
    text = (SOURCE / "tests/fuzz/inputs/values" / sample).read_text()
    client.ok("SYNC")
    before = int(client.ok("STATS")["flushes"])
    assert post(web, text) == (200, "OK") and values(web) == expected
    client.ok("SYNC")
    assert int(client.ok("STATS")["flushes"]) == before + 1
    for saved in (text.encode("utf-16"), f"\ufeff {text}\r\n".encode(), text.encode() + b"\0"):
        client.ok(*(f"UNSET {name}" for name in expected))
        assert post(web, saved) == (200, "OK") and values(web) == expected


@json_built
def test_an_absent_field_stays_and_null_removes(web, client):
    declare(client, "a", "b", "out.a")
    post(web, '{"a": 12345678901234567890, "b": ""}')
    post(web, '{"a": 3.50}', "room/out")
    assert values(web) == {"a": "12345678901234567890", "b": "", "out.a": "3.50"}
    assert post(web, '{"b": null, "unused": null}') == (200, "OK") and "b" not in values(web)
    assert post(web, '{"a": {"error": "no sensor"}}') == (200, "OK") and "a" not in values(web)
    post(web, '{"a": 1}', "room?ttl=0.05")
    wait_until(lambda: values(web) == {"out.a": "3.50"})


@json_built
def test_names_and_values_stay_text(web, client):
    declare(client, "a", "b")
    unusable = {"a\nCLEAR": 1, "ttl=1 a": 2, "": {"a": 3}, "x" * 65: {"b": 4}, "long": "x" * 30000}
    assert post(web, json.dumps({"a": "layer=main {b} 7", **unusable, "b": 5})) == (200, "OK")
    assert values(web) == {"a": "layer=main {b} 7", "b": "5"}


@json_built
def test_a_bad_message_changes_nothing(web, client):
    declare(client, "a", "b")
    post(web, '{"a": 1}')
    for rest, status, cause in [
        ('"b": ', 400, "broken"),
        ('"b": 3} {"b": 4', 400, "broken"),
        ('"b": "3\\u00004"', 400, "NUL"),
        ('"b": "%s"' % ("x" * 30000), 400, "ERR limit"),
        ('"c": "%s"' % ("x" * 70000), 413, "65536 bytes"),
        ('"c": %s' % ("[" * 16 + "]" * 16), 413, "16 levels"),
        ('"c": %s' % ([0] * 1000), 413, "1000 fields"),
    ]:
        found, reply = post(web, '{"a": 2, %s}' % rest)
        assert found == status and cause in reply, reply
    assert values(web) == {"a": "1"}


def test_any_other_text_is_one_value(web, client):
    declare(client, "value", "door")
    assert post(web, "23.5\n") == post(web, "open 门", "room/door") == (200, "OK")
    assert values(web) == {"value": "23.5", "door": "open 门"}
    assert post(web, "") == post(web, "null", "room/door") == (200, "OK") and values(web) == {}
    status, reply = post(web, "open", "room/window")
    assert status == 400 and "door" in reply


def test_a_wrong_address_is_refused(start, start_web, folder):
    daemon = limited_daemon(start, folder, "draw")
    web = start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="limited")
    for path, status in [("sign", 400), ("other", 403), ("a%20b", 400), ("sign/a%0Ab", 400), ("sign?ttl=soon", 400), ("sign?tll=5", 400), ("", 404)]:
        assert post(web, "1", path)[0] == status, path
    assert web.get("/values/sign").status == 403 and web.get("/values/a%20b").status == 400


@pytest.mark.skipif(built_with("CJSON"), reason="built with cJSON")
def test_json_says_what_it_needs(web):
    status, reply = post(web, "{}")
    assert status == 501 and "cJSON" in reply
