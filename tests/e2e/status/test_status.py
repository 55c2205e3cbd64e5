"""jlx-status, judged by the texts that can be found among the screen's pixels."""

import functools
import os
import pwd
import re
import shlex
import shutil
import signal
import socketserver
import subprocess
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from harness import BUILD, PATIENCE, Daemon, wait_until
from jlxctl_support import environment

pytestmark = pytest.mark.needs("FREETYPE")

SIZES = [12, 8, *range(16, 97)]
INKED = [bytes(b".#"[byte >> bit & 1] for byte in range(256)) for bit in range(8)]
FILES = {
    "proc/sys/kernel/hostname": "kiosk-7\n",
    "proc/uptime": "277260.52 9.1\n",
    "proc/loadavg": "0.42 0.31 0.25 1/99 4242\n",
    "proc/meminfo": "MemTotal:  1000000 kB\nMemFree:  1 kB\nMemAvailable:  530000 kB\n",
    "sys/class/thermal/thermal_zone0/temp": "-274000\n",
    "sys/class/thermal/thermal_zone1/temp": "47460\n",
    "sys/class/thermal/thermal_zone2/temp": "31000\n",
    "sys/class/hwmon/hwmon0/temp1_input": "-5500\n",
    "bin/systemctl": "#!/bin/sh\nprintf '%s loaded failed failed A b\\n' a.service b.mount\n",
}


def rows_of(client):
    reply = client.ok("SNAPSHOT")
    data, width = bytes.fromhex(reply["data"]), int(reply["width"])
    pages = [data[start : start + width] for start in range(0, len(data), width)]
    return [pages[y // 8].translate(INKED[y % 8]).decode() for y in range(int(reply["height"]))]


@pytest.fixture(scope="module")
def shows(tmp_path_factory):
    """Whether all the texts are on a client's screen, whole, each in any size."""
    reference = Daemon(tmp_path_factory.mktemp("r"), panel={"model": "jlx256160"}).start()
    painter = reference.connect()

    @functools.cache
    def shape(text, size):
        if int(painter.ok(f"MEASURE size={size} hex=yes {text.encode().hex()}")["width"]) > 160:
            return None
        painter.ok("CLEAR", f"PRINT size={size} 0 8 {text}")
        return trimmed(rows_of(painter))

    def has(rows, wanted):
        return wanted and any(
            all(rows[y + i].startswith(line, found.start()) for i, line in enumerate(wanted))
            for y in range(len(rows) - len(wanted) + 1)
            if wanted[0] in rows[y]
            for found in re.finditer(f"(?={re.escape(wanted[0])})", rows[y])
        )

    def shows_all(client, *texts, least=0):
        rows, sizes = rows_of(client), [size for size in SIZES if size >= least]
        return all(any(has(rows, shape(text, size)) for size in sizes) for text in texts)

    yield shows_all
    painter.close()
    assert reference.stop() == 0


def trimmed(rows):
    """Without the blank rows and columns around it."""
    inked = [y for y, row in enumerate(rows) if "#" in row]
    left = min(rows[y].index("#") for y in inked)
    right = max(rows[y].rindex("#") for y in inked)
    return [row[left : right + 1] for row in rows[inked[0] : inked[-1] + 1]]


@pytest.fixture
def root(folder):
    for name, content in FILES.items():
        path = folder / "root" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content)
    path.chmod(0o755)
    return folder / "root"


def command(daemon, root, words):
    return [BUILD / "jlx-status", "-s", getattr(daemon, "path", daemon), "--root", root, *words]


def surroundings(root, **changes):
    return environment(PATH=f"{root}/bin:{os.environ['PATH']}", **changes)


def once(daemon, root, *words, code=0, **env):
    words = command(daemon, root, ["--once", *words])
    done = subprocess.run(words, env=surroundings(root, **env), capture_output=True, text=True)
    assert done.returncode == code, done.stderr
    return done.stderr


@contextmanager
def running(daemon, root, *words):
    words = command(daemon, root, ["--interval", "0.05", "--dwell", "0", *words])
    with subprocess.Popen(words, env=surroundings(root)) as child:
        try:
            yield child
        finally:
            child.terminate()
            assert child.wait(PATIENCE) in (0, -signal.SIGKILL)


@pytest.mark.parametrize(
    "page, english, chinese",
    [
        ("host", ["Host", "kiosk-7", "up 3d 5h"], ["主机", "运行 3天5时"]),
        ("load", ["Load", "0.42", "5m:0.31", "15m:0.25"], ["负载", "15分:0.25"]),
        ("memory", ["Memory", "47%", "518M free"], ["内存", "可用 518M"]),
        ("temperature", ["47.5 °C"], ["温度", "47.5 °C"]),
        ("units", ["Failed units", "2", "a.service", "b.mount"], ["故障服务"]),
    ],
)
def test_pages_in_both_languages(daemon, client, root, shows, page, english, chinese):
    once(daemon, root, "--pages", page + ",clock")
    assert shows(client, "1/2", *english) and not shows(client, chinese[0])
    assert client.ok("LAYERS")["layer.status"] == "0,0,128,64,0,-"
    once(daemon, root, "--pages", page, LC_ALL="zh_CN.UTF-8")
    assert shows(client, *chinese)


def test_the_clock_and_the_disk_agree_with_date_and_df(daemon, client, root, shows):
    def agrees(words, asking):
        once(daemon, root, *words, TZ="CST-8")
        answer = subprocess.check_output(asking, env=environment(TZ="CST-8"), text=True)
        return shows(client, *answer.splitlines()[-1].split())

    wait_until(lambda: agrees(["--pages", "clock"], ["date", "+%H:%M %F %a"]))
    wait_until(lambda: agrees(["--pages", "disk", "--disk", root], ["df", "--output=pcent", root]))


def test_the_addresses_are_those_of_the_interfaces(daemon, client, root, shows):
    once(daemon, root, "--pages", "network")
    local = re.findall(r"(\S+)\n +/32 host LOCAL", Path("/proc/net/fib_trie").read_text())
    others = [address for address in local if not address.startswith("127.")]
    assert any(shows(client, text) for text in others or ["IP --"])
    assert not shows(client, "127.0.0.1")


DOCKER, ETHERNET, WIFI = "docker0 172.17.0.1/16", "eth0 10.0.0.7/24", "wlan0 192.168.1.9/24"


@pytest.mark.parametrize(
    "addresses, routes, wanted",
    [
        ([DOCKER, ETHERNET, WIFI], ["via 192.168.1.1"], "192.168.1.9"),
        ([ETHERNET, WIFI], ["via 10.0.0.1 metric 600", "via 192.168.1.1 metric 90"], "192.168.1.9"),
        (["wlan0 10.9.9.9/24", WIFI], ["via 192.168.1.1"], "192.168.1.9"),
        ([DOCKER, ETHERNET, "wlan0 fd00::9/64"], ["via fd00::1"], "fd00::9"),
        ([DOCKER, "br-0123456789ab 172.18.0.1/16", "usb0 169.254.3.4/16", WIFI], [], "192.168.1.9"),
    ],
)
def test_the_hosts_address_is_on_the_default_route(
    daemon, client, root, shows, addresses, routes, wanted
):
    def alone(steps):
        words = ["unshare", "--map-root-user", "--net", "sh", "-ec", "\n".join(steps)]
        return subprocess.run(words, env=environment(PATH=f"{os.environ['PATH']}:/sbin")).returncode

    if not shutil.which("unshare") or alone(["ip link add name a type veth peer name b"]) != 0:
        pytest.skip("needs a network namespace with veth, and iproute2")
    steps = []
    for n, name in enumerate(dict.fromkeys(address.split()[0] for address in addresses)):
        steps += [f"ip link add name {name} type veth peer name p{n}", f"ip link set p{n} up"]
        steps += [f"ip link set {name} up", f"until ip link show {name} | grep -q 'state UP'"]
        steps += ["do sleep 0.01; done"]
    steps += [f"ip address add dev {address}" for address in addresses]
    steps += [f"ip route add default {route}" for route in routes]
    steps += [shlex.join(map(str, command(daemon, root, ["--once", "--pages", "host"])))]
    assert alone(steps) == 0 and shows(client, wanted)


@pytest.mark.parametrize(
    "zones, hwmons, wanted",
    [
        ({"cpu-thermal": 41, "board-ntc": 125}, {}, "41.0"),
        ({"gpu-thermal": 70, "bigcore0-thermal": 52, "littlecore-thermal": 48}, {}, "52.0"),
        ({"acpitz": 27.8}, {"nvme": 61, "coretemp": 55}, "55.0"),
        ({"acpitz": 66}, {"k10temp": 38}, "38.0"),
        ({"board": 125, "case": 33}, {"nvme": 61}, "33.0"),
        ({"cpu-thermal": 121, "board": 60}, {}, "121.0"),
    ],
)
def test_the_temperature_is_the_processors(daemon, client, folder, shows, zones, hwmons, wanted):
    for sensors, place, label, reading in (
        (zones, "thermal/thermal_zone", "type", "temp"),
        (hwmons, "hwmon/hwmon", "name", "temp1_input"),
    ):
        for n, (name, celsius) in enumerate(sensors.items()):
            (sensor := folder / f"sys/class/{place}{n}").mkdir(parents=True)
            (sensor / label).write_text(f"{name}\n")
            (sensor / reading).write_text(f"{celsius * 1000:.0f}\n")
    once(daemon, folder, "--pages", "temperature")
    assert shows(client, f"{wanted} °C")


def test_what_cannot_be_read_is_two_dashes(daemon, client, root, shows):
    for zone in (root / "sys/class/thermal").glob("*/temp"):
        zone.write_text("busy\n")
    once(daemon, root, "--pages", "temperature")
    assert shows(client, "-5.5 °C") and not shows(client, "--")
    (root / "bin/systemctl").write_text("#!/bin/sh\nexit 1\n")
    (root / "proc/meminfo").write_text("MemTotal: 5 kB\n")
    (root / "proc/loadavg").write_text("nan 1 1\n")
    for words in (
        ["units"],
        ["memory"],
        ["load"],
        ["temperature", "--sensor", root],
        ["disk", "--disk", root / "none"],
        ["none", "--command", "A=true"],
        ["none", "--command", "A=echo 5; exit 3"],
    ):
        client.ok("DROP status")
        errors = once(daemon, root, "--pages", *words)
        assert shows(client, "--"), words
    assert "status 3" in errors


@pytest.mark.parametrize("source", ["sensor", "command"])
def test_an_old_value_never_stays(daemon, client, root, shows, source):
    file = root / "value"
    sensor = ["temperature", "--sensor", file]
    words = sensor if source == "sensor" else ["none", "--command", f"A=cat {file}"]
    file.write_text("21500\n")
    with running(daemon, root, "--pages", *words) as child:
        wait_until(lambda: shows(client, "21.5 °C" if source == "sensor" else "21500"))
        assert "ttl" in client.ok("LAYERS")["layer.status"]
        file.unlink()
        wait_until(lambda: shows(client, "--"))
        child.kill()
        wait_until(lambda: client.ok("LAYERS")["layers"] == "main")


@pytest.mark.unsanitized
def test_nothing_old_shows_while_it_is_stopped_or_afterwards(daemon, client, root, shows):
    file = root / "value"
    file.write_text("21500\n")
    words = ["--pages", "none", "--command", f"A=cat {file} || sleep 100", "--interval", "0.5"]
    with running(daemon, root, *words) as child:
        wait_until(lambda: shows(client, "21500"))
        child.send_signal(signal.SIGSTOP)
        try:
            file.unlink()
            wait_until(lambda: client.ok("LAYERS")["layers"] == "main")
            time.sleep(0.6)  # the layer goes after 5 s, and an output is good for 5.5
        finally:
            child.send_signal(signal.SIGCONT)
        wait_until(lambda: client.ok("LAYERS")["layers"] == "main,status")
        assert shows(client, "--") and not shows(client, "21500")


def test_output_is_only_text(daemon, client, root, shows):
    (root / "output").write_bytes(b"\033[31mred\033[0m\r\nDROP status\nlayer=main \377\n")
    once(daemon, root, "--pages", "none", "--command", f"layer=cat {root}/output")
    assert shows(client, "layer", "red", "DROP status", "layer=main \ufffd")
    assert not shows(client, "31m")
    once(daemon, root, "--pages", "none", "--command", r"=printf '\033[31m{title}\033[0m'")
    assert shows(client, "{title}")
    once(daemon, root, "--pages", "none", "--command", "A=yes again")
    assert shows(client, "again", ">")


def test_a_page_that_jlxd_would_cut_goes_on_and_is_not_tried_in_vain(start, root, shows):
    daemon = start(panel={"model": "ssd1306-128x32"})
    with running(daemon, root, "--pages", "host", "--language", "zh"), daemon.connect() as client:
        wait_until(lambda: shows(client, "kiosk-7", ">"))
        errors = client.ok("STATS")["errors"]

        def turn_to(text):
            before = client.ask("SNAPSHOT")
            client.ok("KEY down")
            wait_until(lambda: client.ask("SNAPSHOT") != before)
            return shows(client, text)

        assert any(turn_to("运行 3天5时") for _ in range(4)) and turn_to("kiosk-7")
        assert client.ok("STATS")["errors"] == errors


@pytest.mark.parametrize("model", ["ssd1306-128x32", "pcd8544-84x48"])
def test_chinese_details_do_not_shrink_the_headline(start, root, shows, model):
    daemon = start(panel={"model": model})
    once(daemon, root, "--pages", "load", "--language", "zh")
    with daemon.connect() as client:
        assert shows(client, "0.42", least=16) and shows(client, "负载", ">")


def test_a_later_screen_follows_its_text_when_that_shrinks(daemon, client, root, shows):
    (root / "output").write_text("".join(f"{n}\n" for n in range(101, 107)))
    with running(daemon, root, "--pages", "none", "--command", f"A=cat {root}/output"):
        wait_until(lambda: shows(client, "101"))
        client.ok("KEY down")
        wait_until(lambda: shows(client, "106"))
        for output in ("201\n202", "{301}"):
            (root / "output").write_text(output)
            wait_until(lambda: shows(client, *output.split()), output)


def test_keys_and_time_turn_the_pages_behind_other_layers(daemon, client, root, shows):
    words = ["--pages", "load,memory", "--command", "Long=seq 101 106"]
    with running(daemon, root, *words):
        wait_until(lambda: shows(client, "Load"))
        for key, texts in [
            ("down", ["Memory", "2/3"]),
            ("enter", ["Long", "101", "104"]),
            ("right", ["Long", "105", "106"]),
            ("down", ["Load"]),
            ("up", ["Long", "101"]),
            ("back", ["Memory"]),
        ]:
            client.ok(f"KEY {key}")
            wait_until(lambda: shows(client, *texts), texts)
        client.ok("LAYER payment")
        daemon.stop()
        daemon.start()
        with daemon.connect() as again:
            again.ok("LAYER payment")
            wait_until(lambda: again.ok("LAYERS")["layers"] == "main,status,payment")
            again.ok("DROP payment", "KEY up")
            wait_until(lambda: shows(again, "Load"))
    with running(daemon, root, *words, "--dwell", "0.2"), daemon.connect() as again:
        for text in ("106", "Memory"):
            wait_until(lambda: shows(again, text), text)


def test_the_right_to_draw_is_enough(start, root, shows):
    rights = {"user": pwd.getpwuid(os.getuid()).pw_name, "layers": "status", "may": "draw"}
    daemon = start(**{"client status": rights})
    with running(daemon, root, "--pages", "load"), daemon.connect_tcp() as client:
        wait_until(lambda: shows(client, "0.42"))
        client.ok("DROP status")
        wait_until(lambda: shows(client, "0.42"))
    assert "layers" in once(daemon, root, "--layer", "other", code=1)


def test_a_slow_command_holds_up_no_key_and_is_ended(daemon, client, root, shows):
    slow = f"Slow=sleep 100 & echo $! >{root}/pid; wait"
    with running(daemon, root, "--pages", "load", "--command", slow):
        wait_until(lambda: shows(client, "Load"))
        client.ok("KEY down")
        wait_until(lambda: shows(client, "Slow", "--") and (root / "pid").exists())
        state = Path("/proc", wait_until((root / "pid").read_text).strip(), "cmdline")
        client.ok("KEY down")
        wait_until(lambda: shows(client, "Load") and not (state.exists() and state.read_text()))


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "model, rotate",
    [("pcd8544-84x48", 0), ("ssd1306-128x32", 0), ("sh1107-64x128", 0), ("jlx256160", 90)],
)
def test_nothing_is_cut_off_on_any_panel(start, root, shows, model, rotate):
    daemon = start(panel={"model": model, "rotate": rotate})
    with daemon.connect() as client:
        for language, title in (("en", "Memory"), ("zh", "内存")):
            once(daemon, root, "--pages", "memory", "--language", language)
            assert shows(client, title, "47%")
        # Each of its parts must be whole, on one screen or another.
        parts = {"2001:", "1db8:", "85a3:", "a8d3:", "1319:", "8a2e:", "c370:", "7348"}
        address = "A=echo 2001:1db8:85a3:a8d3:1319:8a2e:c370:7348"
        with running(daemon, root, "--pages", "none", "--command", address, "--dwell", "0.1"):
            deadline = time.monotonic() + PATIENCE
            while parts := {part for part in parts if not shows(client, part)}:
                assert time.monotonic() < deadline, parts


@pytest.mark.parametrize(
    "words, cause",
    [
        (["--pages", "load,cpu"], '"cpu"'),
        (["--pages", "none"], "no page"),
        (["--command", "date"], "TITLE=COMMAND"),
        (["--language", "de"], "en or zh"),
        (["--interval", "0"], "0.05"),
        (["--layer", "main"], "of its own"),
        (["-s", "ftp://a"], "tls://"),
    ],
)
def test_wrong_usage(folder, root, words, cause):
    assert cause in once(folder / "none", root, *words, code=2)


def test_a_daemon_without_templates_is_called_too_old(folder, root):
    class Old(socketserver.StreamRequestHandler):
        def handle(self):
            replies = {b"INFO": b"OK width=128 height=64", b"TEMPLATE": b"ERR unknown no such verb"}
            for line in self.rfile:
                self.wfile.write(replies.get(line.split()[0], b"OK") + b"\n")

    with socketserver.UnixStreamServer(str(folder / "old"), Old) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        assert "too old" in once(folder / "old", root, code=1)


def test_once_does_not_wait_for_the_daemon(folder, root):
    assert str(folder / "none") in once(folder / "none", root, code=3)
