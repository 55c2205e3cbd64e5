"""The systemd files, as `make install` leaves them."""

import os
import re
import shlex
import shutil
import signal
import subprocess

import pytest

from harness import BUILD, SOURCE, Daemon, built_with, wait_until

pytestmark = pytest.mark.unsanitized

DAEMONS = ["jlxd.service", "jlxd@.service"]
PROGRAMS = ["jlx-web", "jlx-lcdproc", "jlx-status", *["jlx-mqtt"] * built_with("MOSQUITTO")]
CLIENTS = [f"{program}{at}.service" for program in PROGRAMS for at in ("", "@")]


def run(program, *arguments, **options):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    return subprocess.run([program, *arguments], capture_output=True, text=True, **options)


def setting(unit, key):
    """The words of every line that sets the key."""
    lines = re.findall(f"^{key}=(.*)", (BUILD / unit).read_text(), re.M)
    return [word for line in lines for word in shlex.split(line)]


@pytest.fixture
def units(folder):
    """Copies that start the built programs, because verify wants those to exist."""
    for name in DAEMONS + CLIENTS:
        text = (BUILD / name).read_text()
        (folder / name).write_text(re.sub(r"(?m)^ExecStart=\S*/", f"ExecStart={BUILD}/", text))
    shutil.copy(SOURCE / "systemd/jlxd.socket", folder)
    return folder


def test_verify_has_nothing_to_say(units):
    names = [name.replace("@", "@left") for name in DAEMONS + CLIENTS + ["jlxd.socket"]]
    result = run("systemd-analyze", "verify", "--man=no", *(units / name for name in names))
    # It also loads the system's own units, whose faults are not ours.
    complaints = [line for line in result.stderr.splitlines() if "jlx" in line]
    assert (result.returncode, complaints) == (0, [])


@pytest.mark.parametrize("name", DAEMONS + CLIENTS)
def test_the_exposure_is_at_most_2(units, name):
    unit = units / name.replace("@", "@left")
    result = run("systemd-analyze", "security", "--offline=true", unit)
    assert float(re.search(r"Overall exposure level for \S+: ([\d.]+)", result.stdout)[1]) <= 2.0


@pytest.mark.parametrize("name", DAEMONS)
def test_the_sandbox_leaves_the_devices_usable(name):
    # The kernel's names for spidev, i2c-dev, GPIO chips, framebuffers and input devices.
    allowed = "char-spi rw char-i2c rw char-gpiochip rw char-fb rw char-input r"
    assert setting(name, "DeviceAllow") == allowed.split()
    assert setting(name, "DevicePolicy") == ["closed"]
    assert setting(name, "ReadWritePaths") == ["-/sys/devices"]
    assert setting(name, "PrivateDevices") == setting(name, "PrivateUsers") == []


@pytest.mark.parametrize("name", DAEMONS)
def test_the_runtime_folder_is_passed_and_kept(name):
    command = setting(name, "ExecStart")
    folder = command[command.index("--runtime-dir") + 1]
    assert [folder] == ["/run/" + path for path in setting(name, "RuntimeDirectory")]
    assert setting(name, "RuntimeDirectoryPreserve") == ["yes"]


@pytest.mark.parametrize("name", DAEMONS + CLIENTS)
def test_the_boot_id_and_a_new_host_name_are_not_hidden(name):
    assert setting(name, "ProcSubset") == setting(name, "ProtectHostname") == []


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_named_client_goes_with_the_daemon_of_that_name(program):
    first, named = f"{program}.service", f"{program}@.service"
    [runtime] = setting("jlxd@.service", "RuntimeDirectory")
    assert f"JLX_SOCKET=/run/{runtime}/jlxd.sock" in setting(named, "Environment")
    assert setting(first, "Environment") == ["OPTIONS="]
    assert "jlxd@%i.service" in setting(named, "After")
    assert "jlxd.service" in setting(first, "After")
    assert setting(named, "EnvironmentFile") == [setting(first, "EnvironmentFile")[0] + "@%i"]


@pytest.mark.needs("MOSQUITTO")
def test_each_mqtt_gateway_has_its_own_id_and_state():
    assert setting("jlx-mqtt@.service", "ExecStart")[1:] == ["--id", "%H-%i", "$OPTIONS"]
    for name in "jlx-mqtt.service", "jlx-mqtt@.service":
        assert setting(name, "StateDirectory") == ["%N"]  # the unit's name, with its instance


@pytest.mark.parametrize("name", ["jlx-status.service", "jlx-status@.service"])
def test_the_status_pages_see_addresses_disks_and_processes(name):
    assert "AF_NETLINK" in setting(name, "RestrictAddressFamilies")
    assert setting(name, "ProtectHome")[-1] == "read-only"
    assert setting(name, "ProtectProc")[-1] == "default"


def test_systemd_waits_only_for_a_daemon_that_can_answer():
    expected = (["notify"], ["30"]) if built_with("SYSTEMD") else (["exec"], [])
    assert (setting("jlxd.service", "Type"), setting("jlxd.service", "WatchdogSec")) == expected


def test_the_user_joins_each_group_that_udev_uses(folder):
    (folder / "etc").mkdir()
    users = SOURCE / "systemd/sysusers/jlxd.conf"
    result = run("systemd-sysusers", "--dry-run", f"--root={folder}", users)
    assert result.returncode == 0, result.stderr
    created = set(re.findall(r"Creating group '([\w-]+)'", result.stderr))
    accounts = setting("jlxd.service", "User") + setting("jlx-status.service", "User")
    joined = set(re.findall(r"(?m)^m jlxd (\w+)", users.read_text()))
    rules = (SOURCE / "systemd/60-jlxd.rules").read_text()
    assert set(re.findall(r'(?:GROUP="|chgrp )(\w+)', rules)) == joined == created - set(accounts)
    assert re.findall(r"Creating user '([\w-]+)'", result.stderr) == accounts


def test_udev_accepts_the_rules():
    if "verify" not in run("udevadm", "--help").stdout:
        pytest.skip("needs udevadm verify (systemd 254)")
    result = run("udevadm", "verify", "--resolve-names=never", SOURCE / "systemd/60-jlxd.rules")
    assert (result.returncode, result.stderr) == (0, "")


def system_calls(group):
    listing = run("systemd-analyze", "syscall-filter", group).stdout
    names = re.findall(r"(?m)^ +(@?[\w-]+)$", listing)
    return set().union(*(system_calls(name) if name[0] == "@" else {name} for name in names))


def test_the_filter_allows_what_the_daemon_calls(folder):
    allowed = set()
    for line in re.findall("(?m)^SystemCallFilter=(.*)", (BUILD / "jlxd.service").read_text()):
        named = set().union(*map(system_calls, line.lstrip("~").split()))
        allowed = allowed - named if line[0] == "~" else allowed | named
    if not shutil.which("strace"):
        pytest.skip("needs strace")
    daemon = Daemon(folder, listen={"max_clients": 4000}, panel={"state_file": folder / "state"})
    trace = folder / "trace"
    command = ["strace", "-f", "-o", trace, BUILD / "jlxd", "-c", daemon.config]
    with open(folder / "log", "wb") as log, subprocess.Popen(command, stderr=log) as tracer:
        wait_until(lambda: "jlxd: ready" in daemon.log or tracer.poll() is not None)
        if "ptrace" in daemon.log.lower():
            pytest.skip("strace may not trace here")
        pid = int(trace.read_text().split()[0])
        try:
            with daemon.connect_tcp() as client:
                client.ok("TEXT 0 0 C4E3BAC3", "CLOCK 2 0 %X", "SYNC")
                os.kill(pid, signal.SIGHUP)
                wait_until((folder / "state").exists, "the state file")
        finally:
            os.kill(pid, signal.SIGTERM)
    used = set(re.findall(r"(?m)^\d+ +(\w+)\(", trace.read_text()))
    assert "bind" in used and used - allowed == set()
