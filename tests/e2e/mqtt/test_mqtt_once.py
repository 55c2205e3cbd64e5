"""jlx-mqtt applies a message once, and never brings back the past."""

import errno
import resource
import shutil
import signal
import time

import pytest

from gateway_support import Relay, drawn_by, first_with, layers_of, picture_of, scene_of
from harness import SOURCE, wait_until
from mqtt_client import Operator

pytest_plugins = ["mqtt_support", "machine"]
pytestmark = pytest.mark.needs("MOSQUITTO")

PAYMENT = ["LAYER ttl=120 payment", "PRINT 0 0 12.50"]


class OldBroker:
    """For a Relay. It hangs up on MQTT 5, and counts the subscriptions to the kiosk's topic."""

    subscriptions = 0

    def __call__(self, data):
        self.subscriptions += data.count(b"jlx/k1/cmd\x01")
        return b"\x00\x04MQTT\x05" in data


@pytest.fixture(params=["5", "3.1.1"])
def relay(request, broker):
    with Relay(broker.port) as opened:
        if request.param == "3.1.1":
            opened.ends_request = OldBroker()
        yield opened


def settle_retained(operator, relay):
    """With 3.1.1, the gateway asks once a second which messages are retained."""
    operator.settle("k1")
    if isinstance(old := relay.ends_request, OldBroker):
        after_a_tick = old.subscriptions + 2
        while old.subscriptions < after_a_tick:
            operator.settle("k1")
            time.sleep(0.05)
        operator.settle("k1")


def break_the_connection(operator, relay):
    relay.ends_reply = first_with(b"# cut")
    operator.publish("jlx/k1/cmd", "# cut")
    operator.await_status("k1")
    operator.settle("k1")


def restart(gateway, operator, how=signal.SIGKILL, meanwhile=lambda: None):
    gateway.stop(how)
    operator.await_status("k1", "offline")
    meanwhile()
    operator.flush()
    gateway.start()
    operator.await_status("k1")
    operator.settle("k1")


def test_a_dropped_payment_stays_away(launch, daemon, operator, relay):
    gateway = launch(daemon, relay.port, "k1")
    operator.await_status("k1")
    operator.publish("jlx/k1/cmd", *PAYMENT, retain=True)
    operator.settle("k1")
    assert layers_of(daemon) == ["main", "payment"]
    operator.publish("jlx/k1/cmd", "DROP payment")
    settle_retained(operator, relay)
    break_the_connection(operator, relay)
    assert layers_of(daemon) == ["main"]
    for how in (signal.SIGKILL, signal.SIGTERM):
        restart(gateway, operator, how)
        assert layers_of(daemon) == ["main"]
    restart(gateway, operator, meanwhile=lambda: (daemon.stop(), daemon.start()))
    assert layers_of(daemon) == ["main"]


def test_an_old_fleet_notice_does_not_overwrite_the_kiosks_own(launch, daemon, operator, relay):
    operator.publish("jlx/all/cmd", "PRINT 0 0 fleet", retain=True)
    operator.flush()
    launch(daemon, relay.port, "k1")
    operator.await_status("k1")
    operator.publish("jlx/k1/cmd", "CLEAR", "PRINT 0 0 own")
    operator.publish("jlx/all/cmd", "PING")
    assert operator.next("jlx/k1/reply") == "OK"
    settle_retained(operator, relay)
    before = picture_of(daemon)
    break_the_connection(operator, relay)
    assert picture_of(daemon) == before


def test_a_retained_message_that_is_new_is_applied(launch, daemon, operator, relay):
    """Even if the same words have been retained before."""
    gateway = launch(daemon, relay.port, "k1")
    operator.await_status("k1")
    for column in (0, 0, 0, 1):
        operator.publish("jlx/all/cmd", "SCROLL -1", f"PIXEL {column} 0", retain=True)
    settle_retained(operator, relay)
    again = ["jlx/all/cmd", "SCROLL -1", "PIXEL 0 0"]
    restart(gateway, operator, meanwhile=lambda: operator.publish(*again, retain=True))
    assert picture_of(daemon).crop(0, 0, 2, 6).rows == [[1, 0], [0, 1], *[[1, 0]] * 3, [0, 0]]


def test_the_picture_outlasts_a_reboot(kiosk, operator, daemon, start):
    lasting = ["CONTRAST 7", "RECT ink=xor 0 0 9 9", "LAYER sign 64 0 64 16", "PRINT 0 0 营业"]
    operator.publish("jlx/all/cmd", *lasting, retain=True)
    operator.publish("jlx/k1/cmd", "LAYER owned=yes mine", "PRINT 0 0 12.50")
    operator.settle("k1")
    restart(kiosk, operator, meanwhile=lambda: (daemon.stop(signal.SIGKILL), daemon.start()))
    drawn_by(twin := start(), *lasting)
    assert scene_of(daemon) == scene_of(twin)


def test_an_owned_layer_goes_with_the_gateway_for_good(kiosk, operator, daemon):
    operator.publish("jlx/k1/cmd", "LAYER owned=yes mine", retain=True)
    operator.settle("k1")
    restart(kiosk, operator, meanwhile=lambda: (daemon.stop(), daemon.start()))
    assert layers_of(daemon) == ["main"]


@pytest.mark.parametrize("gateway_restarts", [False, True])
def test_a_ttl_counts_from_the_arrival(kiosk, operator, daemon, gateway_restarts):
    daemon.stop()
    operator.await_status("k1", "online daemon=down")
    operator.publish("jlx/k1/cmd", "LAYER ttl=600 lasting", "PIXEL 0 0")
    operator.publish("jlx/k1/cmd", f"LAYER until={int(time.time()) - 1} past", "PIXEL 0 0")
    operator.publish("jlx/k1/cmd", "LAYER ttl=0.5 alert", "PIXEL 0 0")
    operator.publish("jlx/k1/cmd", "LAYERS")
    assert operator.ask("k1", "#" * (2**19 + 1)).startswith("ERR limit")  # all have arrived
    time.sleep(0.5)
    if gateway_restarts:
        kiosk.stop()
        kiosk.start()
        operator.await_status("k1", "online daemon=down")
    daemon.start()
    assert " layers=main,lasting " in operator.next("jlx/k1/reply")


def test_an_unanswered_commit_is_not_applied_again(launch, daemon, broker, operator):
    with Relay(daemon.port) as relay:
        launch(daemon, broker.port, "k1", "-s", f"127.0.0.1:{relay.port}")
        operator.await_status("k1")
        operator.publish("jlx/k1/cmd", "LAYER owned=yes mine 64 0 9 9", "PIXEL 0 0")
        operator.settle("k1")

        def ends_the_next_reply(data):
            if b"COMMIT" in data:
                relay.ends_request, relay.ends_reply = (lambda _: False), first_with(b"OK")

        relay.ends_request = ends_the_next_reply
        assert operator.ask("k1", "PIXEL ink=xor 0 0", "PING") == "OK"
        assert "online daemon=down" in [text for _, text in operator.heard]
        assert picture_of(daemon).ink() == 2
        daemon.stop(signal.SIGKILL)
        daemon.start()
        wait_until(lambda: picture_of(daemon).ink() == 2)


def state_files(daemon):
    """The older one first."""
    paths = (daemon.home / "mqtt").iterdir()
    return sorted(paths, key=lambda path: int(path.read_text().split()[2].removeprefix("serial=")))


def test_format_1_opens(kiosk, operator, daemon, start):
    """The sample is from another boot, so the ttl of a message that waits in it is over."""

    def install():
        older, newer = state_files(daemon)
        older.write_bytes(b"")
        shutil.copy(SOURCE / "tests/e2e/samples/mqtt-state-1", newer)
        operator.publish("jlx/all/cmd", "RECT ink=xor 0 0 9 9", retain=True)
        daemon.stop()
        daemon.start()

    operator.settle("k1")
    restart(kiosk, operator, meanwhile=install)
    assert picture_of(daemon) == drawn_by(start(), "RECT 0 0 9 9", "RECT 20 0 9 9")
    assert layers_of(daemon) == ["main"]


@pytest.mark.parametrize("damage", [lambda old: old[:80], lambda old: old.replace(b"k1", b"k2")])
def test_a_damaged_state_file_gives_way_to_the_other(kiosk, operator, daemon, damage):
    def spoil():
        newer = state_files(daemon)[1]
        newer.write_bytes(damage(newer.read_bytes()))

    operator.publish("jlx/k1/cmd", "PIXEL ink=xor 0 0", retain=True)
    operator.publish("jlx/k1/cmd", "PIXEL 1 0")
    operator.settle("k1")
    operator.publish("jlx/k1/cmd", "PIXEL 2 0")
    wait_until(lambda: picture_of(daemon).ink() == 3)
    restart(kiosk, operator, signal.SIGTERM, spoil)
    assert picture_of(daemon).ink() == 3 and "is damaged" in kiosk.log


def test_where_the_state_is_kept(launch, daemon, broker, folder):
    nowhere = {"STATE_DIRECTORY": "", "XDG_STATE_HOME": "", "HOME": ""}
    launch(daemon, broker.port, "k1", **nowhere | {"HOME": folder})
    files = list(folder.glob(".local/state/jlx-mqtt/k1-*"))
    assert [path.stat().st_mode & 0o777 for path in files] == [0o600] * 2
    with Operator(broker.port) as operator:
        for name, env in {"k2": nowhere, "k3": {"STATE_DIRECTORY": daemon.config}}.items():
            assert "will be applied again" in launch(daemon, broker.port, name, **env).log
            operator.await_status(name)
            operator.settle(name)


def order(number):
    return ["LAYER order", f"BLIT 0 0 2 {number:04X}"]


def order_on(daemon):
    with daemon.connect() as client:
        return int(client.ok("SNAPSHOT")["data"][:4], 16)


@pytest.mark.parametrize("retain", [False, True])
@pytest.mark.parametrize("daemon_restarts", [False, True])
def test_a_kill_in_a_burst_brings_back_no_order(kiosk, operator, daemon, retain, daemon_restarts):
    kiosk.process.send_signal(signal.SIGSTOP)
    for number in range(1, 1001):
        operator.publish("jlx/k1/cmd", *order(number), retain=retain)
    operator.flush()
    kiosk.process.send_signal(signal.SIGCONT)
    wait_until(lambda: order_on(daemon) > 200)
    kiosk.stop(signal.SIGKILL)
    drawn_by(daemon, "SYNC")
    shown = order_on(daemon)
    restart(kiosk, operator, meanwhile=lambda: daemon_restarts and (daemon.stop(), daemon.start()))
    if retain and shown < 999:
        assert order_on(daemon) == 1000
    assert order_on(daemon) >= shown or daemon_restarts and order_on(daemon) == 0


def test_a_message_that_names_its_batch_is_applied_once(kiosk, operator, daemon):
    for number in (1, 2, 1):
        operator.publish("jlx/k1/cmd", f"BEGIN once=order{number}", *order(number), "COMMIT")
    operator.settle("k1")
    assert order_on(daemon) == 2


def test_the_last_of_many_layers_comes_back(kiosk, operator, daemon):
    for number in range(1, 701):
        lines = [f"DROP missing=ok o{number - 1}", f"LAYER o{number}", order(number)[1]]
        operator.publish("jlx/k1/cmd", *lines)
    operator.settle("k1")
    daemon.stop(signal.SIGKILL)
    daemon.start()
    operator.await_status("k1")
    operator.settle("k1")
    assert (layers_of(daemon), order_on(daemon)) == (["main", "o700"], 700)


@pytest.mark.parametrize("trouble", ["size limit", errno.ENOSPC, errno.EROFS])
def test_a_failing_disk_brings_back_no_order(machine, launch, daemon, broker, operator, trouble):
    gateway = launch(daemon, broker.port, "k1", STATE_DIRECTORY=machine.disk, **machine.env)
    operator.await_status("k1")
    operator.publish("jlx/k1/cmd", *order(1), retain=True)
    operator.settle("k1")
    if trouble == "size limit":
        resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, (0, 0))
    else:
        machine.turn(disk_error=trouble)
    operator.publish("jlx/k1/cmd", *order(2))
    operator.settle("k1")
    assert order_on(daemon) == 2

    def reboot_daemon_and_mend():
        daemon.stop()
        daemon.start()
        machine.turn(disk_error=0)

    for _ in range(2):
        restart(gateway, operator, meanwhile=reboot_daemon_and_mend)
        assert order_on(daemon) == 0
    operator.publish("jlx/k1/cmd", *order(3), retain=True)
    operator.settle("k1")
    restart(gateway, operator, meanwhile=reboot_daemon_and_mend)
    assert order_on(daemon) == 3
