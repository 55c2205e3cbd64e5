"""The availability of jlx-mqtt, and what it tells Home Assistant."""

import json
import re
import signal

import pytest

from gateway_support import Relay, layers_of, run_once, unplugged_panel
from harness import built_with
from mqtt_client import Operator

pytest_plugins = ["mqtt_support"]
pytestmark = pytest.mark.needs("MOSQUITTO")

# The keys that Home Assistant's manual lists for each of its MQTT platforms, as far as used here.
COMMON = "~ name unique_id device origin availability_topic qos entity_category"
DOCUMENTED = {
    "notify/notice": "command_topic",
    "button/remove_notice": "command_topic payload_press",
    "number/backlight": "command_topic command_template state_topic value_template min max"
    " unit_of_measurement",
    "number/contrast": "command_topic command_template state_topic value_template min max",
    "binary_sensor/panel": "state_topic value_template device_class payload_on payload_off",
    "event/key": "state_topic event_types device_class",
}


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_availability(kiosk, operator, broker, daemon, how):
    topic = "jlx/k1/availability"
    assert operator.next(topic) == "online"
    daemon.stop()
    assert operator.next(topic) == "offline"
    daemon.start()
    assert operator.next(topic) == "online"
    with Operator(broker.port) as latecomer:
        assert latecomer.next(topic) == "online"
    kiosk.stop(how)
    assert operator.next(topic) == "offline"
    operator.await_status("k1", "offline")
    with Operator(broker.port) as latecomer:
        assert latecomer.next(topic) == "offline"


def test_a_kiosk_that_gets_no_messages_is_not_available(launch, daemon, broker, operator):
    with Relay(broker.port) as relay:
        launch(daemon, relay.port, "k1")
        assert operator.next("jlx/k1/availability") == "online"
        relay.ends_reply = lambda data: b"# cut" in data
        operator.publish("jlx/k1/cmd", "# cut")
        assert [operator.next("jlx/k1/availability") for _ in range(2)] == ["offline", "online"]


def test_a_broker_that_allows_one_connection(start_broker, launch, daemon):
    broker = start_broker("allow_anonymous true", "use_username_as_clientid true")
    gateway = launch(daemon, broker.guarded_port, "k1", "--username", "k1")
    gateway.await_log("one connection only")
    with Operator(broker.port) as operator:
        operator.await_status("k1")
        operator.settle("k1")


def configs_of(operator, node):
    """With each ~ replaced, as Home Assistant does. None for an entity that is removed."""
    configs = {}
    for name in DOCUMENTED:
        topic = f"homeassistant/{name.replace('/', f'/{node}/')}/config"
        assert re.fullmatch(r"homeassistant(/[a-zA-Z0-9_-]+){3}/config", topic)
        config = configs[name] = json.loads(operator.next(topic) or "null")
        for key in (key for key in config or {} if key.endswith("_topic")):
            config[key] = config[key].replace("~", config["~"], 1)
    return configs


def await_state(operator, config, value):
    key = re.fullmatch(r"{{ value_json\.(\w+) }}", config["value_template"])[1]
    while json.loads(operator.next(config["state_topic"]))[key] != value:
        pass


@pytest.mark.needs("CJSON", "FREETYPE")
def test_home_assistant_can_use_what_is_announced(launch, daemon, client, broker, operator):
    name = '门"\\_1'
    launch(daemon, broker.port, name, "--discovery")
    operator.await_status(name)
    with Operator(broker.port) as latecomer:
        configs = configs_of(latecomer, "jlx__e9_97_a8_22_5c_5f1")
    for entity, config in configs.items():
        assert set(config) - set(COMMON.split()) == set(DOCUMENTED[entity].split())
        assert (config["device"]["name"], config["device"]["model"]) == (name, "jlx12864g-906")
    assert len({config["unique_id"] for config in configs.values()}) == len(configs)
    (availability,) = {config["availability_topic"] for config in configs.values()}
    assert operator.next(availability) == "online"

    for setting, highest in (("backlight", 100), ("contrast", 63)):
        config = configs[f"number/{setting}"]
        assert (config["min"], config["max"]) == (0, highest)
        command = config["command_template"].replace("{{ value | int }}", "17")
        operator.publish(config["command_topic"], command)
        await_state(operator, config, 17)
        assert client.ok("INFO")[setting] == "17"

    operator.publish(configs["notify/notice"]["command_topic"], "你好")
    operator.settle(name)
    assert layers_of(daemon) == ["main", "notice"]
    button = configs["button/remove_notice"]
    operator.publish(button["command_topic"], button["payload_press"])
    operator.settle(name)
    assert layers_of(daemon) == ["main"]

    client.ok("KEY enter", "KEY up")
    keys = configs["event/key"]
    presses = [json.loads(operator.next(keys["state_topic"]))["event_type"] for _ in range(2)]
    assert presses == ["enter", "up"] and set(presses) <= set(keys["event_types"])


@pytest.mark.needs("CJSON")
def test_only_what_the_panel_has_is_announced(launch, start, broker, operator, folder):
    launch(start(panel=unplugged_panel(folder)), broker.port, "k-1", "--discovery")
    configs = configs_of(operator, "jlx_k-1")
    assert [name for name in configs if not configs[name]] == ["number/backlight", "event/key"]
    panel = configs["binary_sensor/panel"]
    await_state(operator, panel, panel["payload_on"])


def test_nothing_is_announced_unasked(kiosk, operator, client):
    client.ok("KEY enter")
    operator.settle("k1")
    assert {topic for topic, _ in operator.heard} <= {"jlx/k1/key", "jlx/k1/availability"}


@pytest.mark.skipif(built_with("CJSON"), reason="built with cJSON")
def test_discovery_says_what_it_needs():
    status, output = run_once("jlx-mqtt", "--discovery")
    assert status == 2 and "cJSON" in output
