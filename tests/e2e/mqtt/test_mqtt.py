"""jlx-mqtt between a real broker and the simulator."""

import shutil
import signal
import socket
import subprocess

import pytest

from gateway_support import drawn_by, layers_of, make_certificate, picture_of, run_once
from gateway_support import unplugged_panel
from harness import PATIENCE, fields, free_port, wait_until
from mqtt_client import Operator

pytest_plugins = ["mqtt_support"]
pytestmark = pytest.mark.needs("MOSQUITTO")


def test_each_topic_reaches_its_kiosks(start, launch, broker, operator):
    groups = {"a": ["大厅", "east", "east"], "b": ["east"], "c": []}
    daemons = {name: start() for name in groups}
    for name, daemon in daemons.items():
        launch(daemon, broker.port, name, *(f"--group={group}" for group in groups[name]))
        operator.await_status(name)
    for column, topic in enumerate(["all", "group/east", "group/大厅", "c", "group/none"]):
        operator.publish(f"jlx/{topic}/cmd", f"PIXEL ink=xor {column} 0")
    for name, row in {"a": [1, 1, 1, 0, 0], "b": [1, 1, 0, 0, 0], "c": [1, 0, 0, 1, 0]}.items():
        operator.settle(name)
        assert picture_of(daemons[name]).rows[0][:5] == row


def test_a_message_is_one_frame(kiosk, operator, client):
    client.ok("SUBSCRIBE frames")
    client.read()
    lines = [f"BLIT 0 {column} 1 FF" for column in range(100)]
    operator.publish("jlx/k1/cmd", *lines[:50], "COMMIT", "SYNC", "BEGIN", *lines[50:])
    assert fields(client.read())["data"].startswith("FF" * 100)


@pytest.mark.parametrize(
    "line, error",
    [
        ("CONTRAST 99", "ERR range contrast must be 0..63"),
        ("PRINT 9 0 low", "ERR range page must be 0..7"),
        ("PRINT 0 0 a\rCLEAR", "ERR syntax the line holds a CR or a NUL; hex=yes carries any text"),
        ("SUBSCRIBE frames", "ERR unsupported SUBSCRIBE cannot be used in a message"),
        ("ABORT", "ERR unsupported ABORT cannot be used in a message"),
    ],
)
def test_a_refused_line_draws_nothing(kiosk, operator, daemon, line, error):
    operator.publish("jlx/all/cmd", "PRINT 0 0 x", "# note", "LAYER top", line, "PIXEL 0 0")
    assert operator.next("jlx/k1/reply") == f"{error} (line 4 of jlx/all/cmd)"
    operator.settle("k1")
    assert (picture_of(daemon).ink(), layers_of(daemon)) == (0, ["main"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_cr_in_a_text_starts_no_command(kiosk, operator, daemon, encoding):
    drawn_by(daemon, "LAYER payment")
    for ending in ("", "\n", "\r\n"):
        payload = f"PRINT 0 0 note\rDROP payment{ending}".encode(encoding)
        assert operator.ask("k1", payload).startswith("ERR syntax the line holds a CR")
    assert layers_of(daemon) == ["main", "payment"]


def test_a_message_leaves_no_state_to_the_next(kiosk, operator, daemon, start):
    side = ["LAYER side 96 0 32 64", "ENCODING gbk", "PRINT 0 0 右".encode("gbk")]
    operator.publish("jlx/k1/cmd", "QUIET on", "BEGIN", *side, "QUIT", "CLEAR")
    assert operator.ask("k1", "ENCODING gbk", "LAYER side", "PIXEL 99 0").startswith("ERR range")
    operator.publish("jlx/k1/cmd", "PRINT 0 0 你好")
    operator.settle("k1")
    assert picture_of(daemon) == drawn_by(start(), "PRINT 0 0 你好", *side)
    assert "warning" not in kiosk.log


def test_questions_are_answered(kiosk, operator):
    operator.publish("jlx/k1/cmd", "CONTRAST 7", "SYNC")
    contrast, info = operator.ask("k1", "CONTRAST", "PIXEL 0 0", "INFO").split("\n")
    assert (contrast, fields(info)["width"]) == ("OK contrast=7", "128")


def test_limits(kiosk, operator):
    assert "the limit is 524288" in operator.ask("k1", "#" * (2**19 + 1))
    assert "10000 commands" in operator.ask("k1", *["PING"] * 10001)
    assert "64 KiB" in operator.ask("k1", *["SNAPSHOT"] * 40)
    assert operator.ask("k1", bytes(range(256))).startswith("ERR syntax")
    operator.settle("k1")


def test_a_burst_is_applied_in_order(kiosk, operator, daemon, start):
    messages = [("SCROLL 1", f"PIXEL {number % 128} 63") for number in range(500)]
    for message in messages:
        operator.publish("jlx/all/cmd", *message)
    operator.settle("k1")
    assert picture_of(daemon) == drawn_by(start(), *(line for lines in messages for line in lines))


def test_keys(kiosk, operator, client):
    client.ok("KEY enter")
    keys = [operator.next("jlx/k1/key") for _ in range(2)]
    assert keys == ["name=enter state=down", "name=enter state=up"]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_the_status_is_retained_and_so_is_the_will(kiosk, operator, broker, daemon, how):
    operator.publish("jlx/k1/cmd", "LAYER owned=yes mine")
    operator.settle("k1")
    with Operator(broker.port) as latecomer:
        status = latecomer.next("jlx/k1/status")
    assert status.startswith("online daemon=up panel=ok model=jlx12864g-906 width=128 height=64")
    kiosk.stop(how)
    assert operator.next("jlx/k1/status") == "offline"
    with Operator(broker.port) as latecomer:
        assert latecomer.next("jlx/k1/status") == "offline"
    wait_until(lambda: layers_of(daemon) == ["main"])


def test_a_bus_fault_is_reported(launch, start, broker, operator, folder):
    launch(start(panel=unplugged_panel(folder)), broker.port, "k1")
    operator.await_status("k1", "online daemon=up panel=down")
    assert operator.ask("k1", "PIXEL 0 0", "SYNC", "PING").startswith("ERR bus")


def test_retained_messages_reach_a_kiosk_that_boots_later(launch, daemon, broker, operator, start):
    texts = {"k1": "own", "all": "everyone here", "group/g": "our group"}
    for topic, text in texts.items():
        operator.publish(f"jlx/{topic}/cmd", f"PRINT 0 0 {text}", retain=True)
    daemon.stop()
    launch(daemon, broker.port, "k1", "--group", "g")
    assert operator.next("jlx/k1/status") == "online daemon=down"
    daemon.start()
    operator.settle("k1")
    in_order = (f"PRINT 0 0 {texts[topic]}" for topic in ("all", "group/g", "k1"))
    assert picture_of(daemon) == drawn_by(start(), *in_order)


@pytest.mark.threads
def test_the_broker_restarts(kiosk, operator, broker, daemon):
    operator.publish("jlx/all/cmd", "PIXEL ink=xor 0 0", retain=True)
    operator.settle("k1")
    kiosk.process.send_signal(signal.SIGSTOP)
    broker.stop()
    broker.start()
    with Operator(broker.port) as operator:
        # As a broker with persistence would have it, and one message that is new.
        operator.publish("jlx/all/cmd", "PIXEL ink=xor 0 0", retain=True)
        operator.publish("jlx/k1/cmd", "PIXEL 1 0", retain=True)
        operator.publish("jlx/test/reply", "stored")
        operator.next("jlx/test/reply")
        kiosk.process.send_signal(signal.SIGCONT)
        operator.await_status("k1")
        operator.publish("jlx/all/cmd", "PIXEL 2 0")
        operator.settle("k1")
    assert picture_of(daemon).rows[0][:4] == [1, 1, 1, 0]
    assert "lost the broker" in kiosk.log


def test_it_starts_before_the_broker(launch, daemon, broker):
    broker.stop()
    launch(daemon, broker.port, "k1").await_log("Connection refused")
    broker.start()
    with Operator(broker.port) as operator:
        operator.await_status("k1")
        operator.settle("k1")


def test_a_silent_broker_does_not_hold_up_the_exit(launch, daemon):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(PATIENCE)
        gateway = launch(daemon, silent.getsockname()[1], "k1")
        with silent.accept()[0] as connection:
            assert b"MQTT" in connection.recv(100)
            assert gateway.stop() == 0
    assert "does not answer" not in gateway.log


@pytest.mark.parametrize("has_state_file", [False, True])
@pytest.mark.threads
def test_the_daemon_restarts(start, launch, broker, operator, folder, has_state_file):
    daemon = start(panel={"state_file": folder / "state" if has_state_file else None})
    launch(daemon, broker.port, "k1")
    operator.await_status("k1")
    before = ["RECT ink=xor 0 0 20 20", "LAYER owned=yes top 64 0 64 16", "PRINT 0 0 门"]
    operator.publish("jlx/k1/cmd", *before)
    operator.settle("k1")
    daemon.stop()
    assert operator.next("jlx/k1/status") == "online daemon=down"
    operator.publish("jlx/k1/cmd", "PRINT 4 0 meanwhile")
    daemon.start()
    operator.await_status("k1")
    operator.settle("k1")
    assert picture_of(daemon) == drawn_by(start(), "PRINT 4 0 meanwhile", *before)
    with daemon.connect() as client:
        client.ok("KEY up")
    assert operator.next("jlx/k1/key") == "name=up state=down"


def test_the_oldest_waiting_messages_make_way(kiosk, operator, daemon):
    daemon.stop()
    operator.await_status("k1", "online daemon=down")
    for column in range(10):
        operator.publish("jlx/all/cmd", f"PIXEL {column} 0", "#" * 500_000)
    for _ in range(2):
        assert operator.next("jlx/k1/reply").startswith("ERR limit dropped")
    daemon.start()
    operator.settle("k1")
    assert picture_of(daemon).rows[0][:10] == [0, 0] + [1] * 8


def test_a_password(start_broker, launch, daemon, folder):
    if not shutil.which("mosquitto_passwd"):
        pytest.skip("needs the mosquitto_passwd program")
    users, password = folder / "users", folder / "password"
    users.write_text("fleet:open sesame\n")
    users.chmod(0o600)
    subprocess.run(["mosquitto_passwd", "-U", users], check=True)
    broker = start_broker(f"password_file {users}")
    password.write_text("guess\n")
    login = ["--username", "fleet"]
    gateway = launch(daemon, broker.guarded_port, "k1", *login, "--password-file", password)
    gateway.await_log("not authorised")
    password.write_bytes(b"open sesame\r\n")
    launch(daemon, broker.guarded_port, "k2", *login, JLX_MQTT_PASSWORD="open sesame")
    with Operator(broker.port) as operator:
        operator.await_status("k1")
        operator.await_status("k2")
    assert "sesame" not in gateway.log and "guess" not in gateway.log


def test_tls(start_broker, launch, daemon, folder):
    certificate, key = make_certificate(folder, "broker")
    own_certificate, own_key = make_certificate(folder, "kiosk")
    settings = [f"certfile {certificate}", f"keyfile {key}", f"cafile {own_certificate}"]
    broker = start_broker(*settings, "require_certificate true", "allow_anonymous true")
    port, identity = broker.guarded_port, ["--tls-cert", own_certificate, "--tls-key", own_key]
    launch(daemon, f"tls://127.0.0.1:{port}", "k1", "--tls-ca", certificate, *identity)
    with Operator(broker.port) as operator:
        operator.await_status("k1")
        for _ in range(20):
            operator.publish("jlx/k1/cmd", "PING", "#" * 40_000)
        assert [operator.next("jlx/k1/reply") for _ in range(20)] == ["OK"] * 20
    for name, address, arguments, cause in [
        ("untrusted", f"tls://127.0.0.1:{port}", identity, "certificate verify failed"),
        ("misnamed", f"localhost:{port}", ["--tls-ca", certificate, *identity], "host name"),
        ("anonymous", port, ["--tls-ca", certificate], "cannot connect"),
    ]:
        gateway = launch(daemon, address, name, *arguments)
        gateway.await_log("cannot connect to the broker")
        assert cause in gateway.log and "connected to the broker" not in gateway.log


def test_wrong_usage(daemon):
    base = ["jlx-mqtt", "-s", daemon.path, "--id", "k1"]
    assert run_once(*base) == (2, "jlx-mqtt: error: --broker HOST[:PORT] is required\n")
    for arguments, env, words in [
        (["--id", "a/b"], {}, "--id must be"),
        (["--id", "all"], {}, "shared by the fleet"),
        (["--group", "#"], {}, "--group must be"),
        (["--broker", "mqtt://host"], {}, "HOST[:PORT]"),
        (["--keepalive", "1"], {}, "5..65535"),
        (["--tls-ca", daemon.home / "none"], {}, "No such file"),
        (["--tls-cert", daemon.config], {}, "go together"),
        ([], {"JLX_MQTT_PASSWORD": "secret"}, "needs --username"),
        (["--password", "secret"], {}, "no option"),
        (["--password=secret"], {}, "no option"),
    ]:
        status, output = run_once(*base, "--broker", f"127.0.0.1:{free_port()}", *arguments, **env)
        assert status == 2 and words in output and "secret" not in output, output
