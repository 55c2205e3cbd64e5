"""The vending machine in C, as a customer and a technician use it."""

import os
import shutil
import signal
import subprocess

import pytest

from harness import BUILD, PATIENCE, SOURCE, wait_until

pytestmark = pytest.mark.needs("FREETYPE", "QRENCODE")

GOODS = ["MENU 选择商品", "ITEM value=3元 0 可乐", "ITEM value=4元 1 绿茶", "ITEM value=6元 2 咖啡",
         "ITEM service 维护"]


def question(title, action):
    return f"MENU {title}", f"ITEM yes {action}", "ITEM no 返回"


def notice(icon, text):
    return f"ICON 56 8 {icon}", f"PRINT align=center 4 0 {text}"


class Machine:
    """With $JLX_PICTURES set to a folder, the screens are saved there for the manual."""

    def __init__(self, daemon, reference, folder, seconds):
        self.daemon, self.reference, self.folder = daemon, reference, folder
        self.process = subprocess.Popen(
            [BUILD / "client/examples/vending", "4321", str(seconds)], cwd=folder, text=True,
            stdout=subprocess.PIPE, env={**os.environ, "JLX_SOCKET": daemon.path})

    def press(self, keys):
        with self.daemon.connect() as client:
            client.ok(*(f"KEY {key}" for key in keys.split()))

    def glass(self, name=None):
        with self.daemon.connect() as client:
            picture = client.glass()
        if name and "JLX_PICTURES" in os.environ:
            picture.save(f"{os.environ['JLX_PICTURES']}/vending-{name}.png", 2)
        return picture

    def shows(self, *commands, name=None, box=(0, 0, 128, 64)):
        self.reference.ok("CLEAR", *commands)
        expected = self.reference.snapshot().crop(*box)
        wait_until(lambda: self.glass().crop(*box) == expected, commands)
        self.glass(name)

    def order(self, name=None):
        """Of green tea, as the customer's phone reads it."""
        self.shows("PRINT align=center 1 64 4元", name=name, box=(64, 0, 64, 32))
        self.glass().save(self.folder / "code.png")
        scan = "zbarimg", "-q", "--raw", self.folder / "code.png"
        url = subprocess.check_output(scan, text=True, stderr=subprocess.DEVNULL).strip()
        assert url.startswith("https://pay.example/1-")
        return url.rsplit("/")[-1]

    def buy_tea(self):
        self.shows(*GOODS, name="choose")
        self.press("down enter")
        self.shows(*question("绿茶", "购买"), name="confirm")
        self.press("enter")


@pytest.fixture
def run(start, daemon, folder):
    if not shutil.which("zbarimg"):
        pytest.skip("needs zbarimg (Debian: zbar-tools)")
    machines = []
    with start().connect() as reference:

        def run_machine(seconds=PATIENCE * 2):
            machines.append(Machine(daemon, reference, folder, seconds))
            return machines[-1]

        yield run_machine
    for machine in machines:
        machine.process.kill()
        machine.process.wait()
        machine.process.stdout.close()


def test_a_purchase_outlives_the_daemon_and_the_pin_closes_the_shop(run, daemon, folder):
    daemon.stop()
    machine = run()
    daemon.start()
    machine.buy_tea()
    order = machine.order(name="pay")
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert machine.order() == order
    (folder / order).touch()
    machine.shows(*notice("ok", "请取货"), name="paid")
    for pin, answer in ("1 2 3 4", notice("error", "密码错误")), ("4 3 2 1", question("维护", "停止营业")):
        machine.shows(*GOODS)
        machine.press("down down down enter")
        machine.shows("ENTRY kind=digits secret=yes 密码", box=(0, 0, 128, 16))
        machine.press(pin)
        machine.glass("pin")
        machine.press("enter")
        machine.shows(*answer, name="service" if pin == "4 3 2 1" else "refused")
    machine.press("enter")
    assert machine.process.communicate(timeout=PATIENCE)[0] == "dispense 绿茶\n"
    assert machine.process.returncode == 0


@pytest.mark.parametrize("seconds, key", [(PATIENCE * 2, "back"), (3, "")])
def test_nothing_is_dispensed_without_payment(run, seconds, key):
    machine = run(seconds)
    machine.buy_tea()
    if key:
        machine.order()
        machine.press(key)
    machine.shows(*notice("warning", "未付款"), name="unpaid")
    machine.process.terminate()
    assert machine.process.communicate()[0] == ""
    with machine.daemon.connect() as client:
        wait_until(lambda: "vending" not in client.ask("LAYERS"), "its layer to go with it")


@pytest.mark.parametrize("name", ["vending.c", "vending.sh"])
def test_the_manual_shows_the_program(name):
    assert (SOURCE / "client/examples" / name).read_text() in (SOURCE / "docs/kiosk.md").read_text()
