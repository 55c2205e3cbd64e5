"""jlx-mqtt with brokers that have limits and rules, and with a jlxd that is too old."""

import re
import socket

import pytest

from gateway_support import Relay, picture_of
from harness import PATIENCE, SOURCE, free_port
from mqtt_client import SUBSCRIBE, Operator

pytest_plugins = ["mqtt_support"]
pytestmark = pytest.mark.needs("MOSQUITTO")


def has_over_eight_topics(data):
    """For a Relay, which then hangs up as AWS IoT does."""
    return data[0] == SUBSCRIBE and data.count(b"jlx/") + data.count(b"sensor/") > 8


def test_no_subscription_has_over_eight_topics(launch, daemon, broker, operator):
    topics = ["all", *(f"group/g{n}" for n in range(11)), "k1"]
    for column, topic in enumerate(topics):
        operator.publish(f"jlx/{topic}/cmd", "SCROLL -1", f"PIXEL {column} 0", retain=True)
    operator.flush()
    options = [f"--group=g{n}" for n in range(11)] + [f"--follow=a=sensor/{n}" for n in range(9)]
    with Relay(broker.port) as relay:
        relay.ends_request = has_over_eight_topics
        gateway = launch(daemon, relay.port, "k1", *options)
        operator.await_status("k1")
        operator.settle("k1")
        assert "lost" not in gateway.log
    rows = picture_of(daemon).rows[: len(topics)]
    assert [row.index(1) for row in rows] == list(reversed(range(len(topics))))


def start_with_rules(start_broker, folder, rules):
    (folder / "acl").write_text(rules)
    (folder / "acl").chmod(0o600)
    return start_broker("allow_anonymous true", f"acl_file {folder / 'acl'}")


@pytest.mark.needs("CJSON")
def test_a_refused_publish_is_logged_with_its_topic(start_broker, launch, daemon, folder):
    broker = start_with_rules(start_broker, folder, "topic readwrite jlx/#\n")
    with Operator(broker.port) as operator:
        gateway = launch(daemon, broker.guarded_port, "k1", "--discovery")
        gateway.await_log("cannot publish to homeassistant/notify/jlx_k1/notice/config")
        operator.await_status("k1")
        operator.settle("k1")
    assert "access rules" in gateway.log and "publish to jlx/" not in gateway.log


def test_a_broker_that_hangs_up_on_a_publish_is_explained(launch, daemon, broker):
    with Relay(broker.port) as relay:
        relay.ends_request = lambda data: b"online daemon=" in data
        launch(daemon, relay.port, "k1").await_log("may forbid publishing to jlx/k1/status")


@pytest.mark.needs("CJSON")
def test_the_manuals_access_rules_are_enough(start_broker, launch, daemon, client, folder):
    manual = (SOURCE / "docs/jlx-mqtt.md").read_text()
    rules = "".join(re.findall(r"^    (topic .*\n)", manual, re.MULTILINE))
    broker = start_with_rules(start_broker, folder, rules)
    with Operator(broker.port) as operator:
        gateway = launch(daemon, broker.guarded_port, "kiosk7", "--discovery", "--group=lobby")
        operator.await_status("kiosk7")
        client.ok("KEY enter")
        for leaf in ("key", "event", "state", "availability"):
            operator.next(f"jlx/kiosk7/{leaf}")
        operator.next("homeassistant/notify/jlx_kiosk7/notice/config")
        for topic in ("all", "group/lobby", "kiosk7"):
            operator.publish(f"jlx/{topic}/cmd", "PING")
            assert operator.next("jlx/kiosk7/reply") == "OK"
    assert "error" not in gateway.log


def test_replies_over_the_brokers_limit_stop_nothing(start_broker, launch, daemon, client):
    broker = start_broker("max_packet_size 2000")
    with Operator(broker.port) as operator:
        gateway = launch(daemon, broker.port, "k1")
        operator.await_status("k1")
        for _ in range(500):
            operator.publish("jlx/k1/cmd", "SNAPSHOT")
        replies = {operator.next("jlx/k1/reply") for _ in range(500)}
        assert replies == {"ERR limit the reply is over the broker's limit on packets"}
        operator.settle("k1")
        client.ok("KEY enter")
        assert operator.next("jlx/k1/key") == "name=enter state=down"
        assert gateway.log.count("cannot publish to jlx/k1/reply") == 1


def test_a_daemon_that_is_too_old_is_not_online(launch, daemon, broker, operator):
    with socket.create_server(("127.0.0.1", port := free_port())) as old:
        old.settimeout(PATIENCE)
        gateway = launch(daemon, broker.port, "k1", "-s", f"127.0.0.1:{port}")
        with old.accept()[0] as connection, connection.makefile() as lines:
            assert lines.readline() == "INFO\n"
            connection.sendall(b"OK version=0.2.0 width=128 height=64\n")
            assert operator.next("jlx/k1/status") == "offline daemon=too-old"
    assert operator.next("jlx/k1/availability") == "offline"
    gateway.await_log("is too old: it is version 0.2.0")
