"""A gateway with few rights works as far as they go."""

import signal

import pytest

from gateway_support import drawn_by, layers_of, limited_daemon, picture_of
from daemon_support import reload

pytest_plugins = ["web_support", "mqtt_support"]


def grant(daemon, may):
    daemon.configure(**{"client gateway": {"may": may}})
    reload(daemon)


def test_jlx_web_without_the_right_to_read(start, start_web, folder):
    daemon = limited_daemon(start, folder, "draw")
    web = start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="limited")
    for _ in range(2):
        web.draw("LAYER sign 0 0 9 9", "PIXEL 0 0")
    assert picture_of(daemon).ink() == 1 and web.log.count("sign will not come back") == 1
    assert {reply[:8] for reply in web.post("CONTRAST 9", "KEY up", "PIXEL 0 0")} == {"ERR auth"}
    assert web.request("POST", "/notice", b"Closed").body == b"OK\n"
    assert web.get("/snapshot.png").status == 403 and b"\njlxd_up 1" in web.get("/metrics").body
    with web.events() as events:
        events.until("gateway", lambda gateway: gateway.get("may_read") == "no")
        grant(daemon, "draw, read")
        events.until("frame")
        grant(daemon, "read")
        assert web.request("POST", "/notice", b"Open").status == 403
        grant(daemon, "draw")
        events.until("gateway", lambda gateway: gateway.get("may_read") == "no")


@pytest.mark.needs("MOSQUITTO")
@pytest.mark.parametrize("may, after_restart", [("draw", []), ("draw, read", ["sign", "notice"])])
def test_jlx_mqtt_with_few_rights(start, launch, broker, operator, folder, may, after_restart):
    daemon = limited_daemon(start, folder, may)
    launch(daemon, broker.port, "k1", "-s", f"127.0.0.1:{daemon.port}", JLX_TOKEN="limited")
    operator.await_status("k1")
    for refused in ("CONTRAST 9", "LAYER payment", "PIXEL layer=main 0 0"):
        assert operator.ask("k1", "LAYER sign", "PIXEL 0 0", refused).startswith("ERR auth")
    assert layers_of(daemon) == ["main"]
    operator.publish("jlx/k1/cmd", "LAYER sign", "PIXEL 0 0", "SYNC")
    operator.publish("jlx/k1/text", "Closed")
    operator.settle("k1")
    assert layers_of(daemon) == ["main", "sign", "notice"]
    daemon.stop(signal.SIGKILL)
    daemon.start()
    operator.await_status("k1")
    operator.settle("k1")
    assert layers_of(daemon) == ["main", *after_restart]


@pytest.mark.parametrize("regains_first", [True, False])
def test_a_gateway_that_lost_the_right_to_read_brings_back_no_dropped_code(start, start_web, folder, regains_first):
    daemon = limited_daemon(start, folder, "draw, read")
    web = start_web(f"127.0.0.1:{daemon.port}", JLX_TOKEN="limited")
    web.draw("LAYER sign", "PRINT 0 0 12.50")
    grant(daemon, "draw")
    if regains_first:
        grant(daemon, "draw, read")
    drawn_by(daemon, "DROP sign", "SYNC")
    grant(daemon, "draw, read")
    daemon.stop(signal.SIGKILL)
    daemon.start()
    web.await_daemon()
    assert layers_of(daemon) == ["main"]
