"""jlx-mqtt --follow: a sensor's topic feeds a template."""

import json
import signal
import time
from urllib.parse import unquote

import pytest

from gateway_support import Relay, first_with, layers_of, picture_of, run_once
from harness import fields, wait_until

pytest_plugins = ["mqtt_support", "machine"]
pytestmark = pytest.mark.needs("MOSQUITTO")
needs_json = pytest.mark.needs("CJSON")

ZIGBEE = {"battery": 97, "humidity": 41.5, "linkquality": 80, "temperature": 23.46, "update": {"state": "idle"}}
TASMOTA = {"Time": "2026-03-01T08:00:00", "ENERGY": {"Total": 3.185, "Power": [12, 7], "Voltage": 231}}


def template(*names, layer="LAYER room"):
    return [layer, "TEMPLATE", *(line for name in names for line in ("ROW", f"CELL {{{name}}}"))]


def values(daemon, *names):
    """None stands for a value that is not set."""
    with daemon.connect() as client:
        replies = [client.ask(f"GET layer=room {name}") for name in names]
    return [unquote(fields(reply)["value"]) if reply[:2] == "OK" else None for reply in replies]


@pytest.fixture
def follow(launch, daemon, broker, operator):
    def start_following(*options, daemon=daemon, port=broker.port, **env):
        gateway = launch(daemon, port, "k1", *(o if o[0] == "-" else f"--follow={o}" for o in options), **env)
        operator.await_status("k1")
        return gateway

    return start_following


def report(operator, payload, topic="sensor", retain=False):
    """Returns once the gateway has passed it on."""
    operator.publish(topic, json.dumps(payload) if isinstance(payload, dict) else payload, retain=retain)
    operator.settle("k1")


def restart_daemon(daemon, operator, meanwhile=lambda: None):
    daemon.stop(signal.SIGKILL)
    operator.await_status("k1", "online daemon=down")
    meanwhile()
    daemon.start()
    operator.await_status("k1")
    operator.settle("k1")


@needs_json
def test_real_sensors(follow, operator, daemon, client):
    names = ["temperature", "plug.ENERGY.Power.1", "door", "value"]
    client.ok(*template(*names))
    follow("room=zigbee2mqtt/办公室", "room/plug=tele/+/SENSOR", "room/door=home/a=b", "room=plain")
    operator.publish("zigbee2mqtt/办公室", json.dumps(ZIGBEE | {"note": "x" * 5000}))
    operator.publish("tele/plug1/SENSOR", json.dumps(TASMOTA))
    operator.publish("home/a=b", "ttl=1 {value}\nCLEAR")
    report(operator, "开", "plain")
    assert values(daemon, *names) == ["23.46", "7", "ttl=1 {value}\nCLEAR", "开"]


@needs_json
def test_one_message_is_one_frame(follow, operator, client):
    client.ok(*template("a", "b"))
    follow("room=sensor")
    client.ok("SUBSCRIBE frames")
    client.read()
    report(operator, {"a": 1, "b": 2})
    assert fields(client.read())["data"] == client.ok("SNAPSHOT")["data"]


@needs_json
def test_an_absent_field_stays_and_null_removes(follow, operator, daemon, client):
    client.ok(*template("a", "b", "c"))
    follow("room=sensor")
    report(operator, {"a": 1, "b": 2, "c": 3})
    report(operator, {"a": 4, "c": None})
    assert values(daemon, *"abc") == ["4", "2", None]


@needs_json
def test_bad_payloads_change_nothing_and_are_logged_sparingly(follow, operator, daemon, client):
    client.ok(*template("a", "b"))
    gateway = follow("room=sensor")
    report(operator, {"a": 1})
    deep, large = '{"a":2,"b":' + "[" * 9999 + "]" * 9999 + "}", json.dumps({"a": 2, "c": "x" * 70000})
    for payload in ['{"a": 2, "b":', deep, large, b'{"a": "\xff"}', json.dumps({"a": 2, "b": "x" * 2000})] * 5:
        report(operator, payload)
    assert values(daemon, *"ab") == ["1", None]
    assert "a message on sensor is ignored: the JSON is broken" in gateway.log
    assert gateway.log.count("warning") < 10


@needs_json
def test_while_jlxd_is_away_the_newest_of_each_field_waits(follow, operator, daemon):
    follow("room=sensor")
    operator.publish("jlx/k1/cmd", *template("a", "b", "c"))
    report(operator, {"c": "before"})

    def send_many():
        operator.publish("sensor", '{"a": "once"}')
        for number in range(500):
            operator.publish("sensor", json.dumps({"b": number}))
        assert operator.ask("k1", "#" * (2**19 + 1)).startswith("ERR limit")  # all have arrived

    restart_daemon(daemon, operator, send_many)
    assert values(daemon, *"abc") == ["once", "499", "before"]
    with daemon.connect() as client:
        assert int(client.ok("STATS")["commands"]) < 100


@pytest.mark.parametrize("road", ["socket", "mqtt"])
def test_a_reading_waits_for_its_template(follow, operator, daemon, client, road):
    gateway = follow("room=sensor")
    report(operator, "21")
    assert "the readings for room wait for its template" in gateway.log
    if road == "socket":
        client.ok("BEGIN", *template("value"), "COMMIT")
    else:
        operator.publish("jlx/k1/cmd", *template("value"))
    wait_until(lambda: values(daemon, "value") == ["21"])


def test_a_reading_that_waited_does_not_age_its_layer(follow, operator, daemon):
    follow("room=sensor")
    report(operator, "21")
    time.sleep(1)
    began = time.monotonic()
    operator.publish("jlx/k1/cmd", *template("value", layer="LAYER ttl=0.9 room"))
    operator.settle("k1")
    assert values(daemon, "value") == ["21"] or time.monotonic() > began + 0.9


def test_a_value_expires_and_no_restart_renews_it(follow, operator, daemon):
    follow("room=sensor", "--follow-ttl=0.3")
    operator.publish("jlx/k1/cmd", *template("value"))
    operator.settle("k1")
    unknown, began = picture_of(daemon), time.monotonic()
    report(operator, "21")
    assert values(daemon, "value") == ["21"] or time.monotonic() > began + 0.3
    wait_until(lambda: values(daemon, "value") == [None])
    restart_daemon(daemon, operator)
    assert picture_of(daemon) == unknown and layers_of(daemon) == ["main", "room"]


@pytest.mark.parametrize("options, taken", [([], "old"), (["--follow-ttl=600"], None)])
def test_a_retained_reading_has_no_known_age(follow, operator, daemon, client, options, taken):
    client.ok(*template("value"))
    operator.publish("sensor", "old", retain=True)
    operator.flush()
    follow("room=sensor", *options)
    operator.settle("k1")
    assert values(daemon, "value") == [taken]
    report(operator, "new", retain=True)
    assert values(daemon, "value") == ["new"]


def test_a_new_connection_does_not_bring_back_a_retained_reading(follow, broker, operator, daemon, client):
    client.ok(*template("value"))
    with Relay(broker.port) as relay:
        follow("room=sensor", port=relay.port)
        report(operator, "old", retain=True)
        report(operator, "new")
        relay.ends_reply = first_with(b"# cut")
        operator.publish("jlx/k1/cmd", "# cut")
        operator.await_status("k1")
        operator.settle("k1")
        assert values(daemon, "value") == ["new"]


def test_no_reading_reaches_a_file(flash, start, follow, operator):
    daemon = start(panel={"state_file": flash})
    gateway = follow("room=sensor", daemon=daemon)
    operator.publish("jlx/k1/cmd", *template("value", layer="LAYER ttl=600 room"), "SYNC")
    operator.settle("k1")
    wait_until(lambda: flash.exists() and b"room" in flash.read_bytes())

    def files():
        return [(path.stat().st_mtime_ns, path.read_bytes()) for path in (flash, *daemon.home.glob("mqtt/*"))]

    before = files()
    for number in range(50):
        operator.publish("sensor", f"reading{number}", retain=number % 2 == 0)
        assert operator.ask("k1", "SYNC", "GET layer=room value") == f"OK value=reading{number}"
    assert files() == before and len(before) == 3
    gateway.stop()
    daemon.stop()
    assert values(daemon.start(), "value") == [None] and layers_of(daemon) == ["main", "room"]


@pytest.mark.parametrize(
    "options, words",
    [
        (["--follow=room"], "LAYER=TOPIC"),
        (["--follow=a b=t"], "no layer's name"),
        (["--follow=room/=t"], "no value's name"),
        (["--follow=room="], "no topic"),
        (["--follow=room=a/#/b"], "no topic"),
        (["--follow=room=#"], "jlx/all/cmd, which is for messages"),
        (["--follow=room=t", "--follow-ttl=soon"], "must be seconds"),
        (["--follow-ttl=5"], "needs --follow"),
    ],
)
def test_wrong_usage(folder, broker, options, words):
    base = ["-s", folder / "sock", "--broker", f"127.0.0.1:{broker.port}", "--id", "k1"]
    status, output = run_once("jlx-mqtt", *base, *options, STATE_DIRECTORY=folder)
    assert status == 2 and words in output, output
