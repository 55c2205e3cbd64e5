"""The vending machines in C and in shell, as a customer and a technician use them."""

import os
import shutil
import signal
import subprocess

import pytest

from harness import BUILD, PATIENCE, SOURCE, wait_until

pytestmark = pytest.mark.needs("FREETYPE", "QRENCODE")

GOODS = {
    "c": ["ITEM value=3元 0 可乐", "ITEM value=4元 1 绿茶", "ITEM value=6元 2 咖啡", "ITEM 3 维护"],
    "sh": ["ITEM 0 可乐 3元", "ITEM 1 绿茶 4元", "ITEM 2 咖啡 6元", "ITEM 3 维护"],
}


def question(title, action):
    return f"MENU fit=yes {title}", f"ITEM yes {action}", "ITEM no 返回"


def notice(icon, text):
    return "TEMPLATE", "ROW", f"CELL kind=icon {icon}", "ROW", f"CELL {text}"


class Machine:
    """With $JLX_PICTURES set to a folder, the C program's screens are saved there for the manual."""

    def __init__(self, language, daemon, reference, folder, seconds):
        self.language, self.daemon, self.reference, self.folder = language, daemon, reference, folder
        program = [BUILD / "client/examples/vending", "4321", str(seconds)]
        script = ["sh", SOURCE / "client/examples/vending.sh"]
        env = {"JLX_SOCKET": daemon.path, "PATH": f"{BUILD}:{os.environ['PATH']}", "PIN": "4321",
               "PAID": str(folder), "TMPDIR": str(folder), "PATIENCE": str(seconds), "LC_ALL": "C"}
        self.process = subprocess.Popen(
            program if language == "c" else script, cwd=folder, text=True, stdout=subprocess.PIPE,
            env={**os.environ, **env}, start_new_session=True)

    def ask(self, *lines):
        with self.daemon.connect() as client:
            return client.ok(*lines)

    def press(self, keys):
        self.ask(*(f"KEY {key}" for key in keys.split()))

    def glass(self, name=None):
        with self.daemon.connect() as client:
            picture = client.glass()
        if name and self.language == "c" and "JLX_PICTURES" in os.environ:
            picture.save(f"{os.environ['JLX_PICTURES']}/vending-{name}.png", 2)
        return picture

    def shows(self, *commands, name=None):
        self.reference.ok("CLEAR", *commands)
        expected = self.reference.snapshot()
        wait_until(lambda: self.glass() == expected, commands)
        self.glass(name)

    def shows_goods(self):
        self.shows("MENU fit=yes 选择商品", *GOODS[self.language], name="choose")

    def order(self, name=None):
        """Of green tea, as the customer's phone reads it."""
        layer = "vending" if self.language == "c" else "payment"
        wait_until(lambda: (listing := self.ask("LAYERS")).get("templates") == layer == listing.get("focus"))
        assert self.ask(f"GET layer={layer} price")["value"] == "4%E5%85%83"
        self.glass(name).save(self.folder / "code.png")
        scan = "zbarimg", "-q", "--raw", self.folder / "code.png"
        url = subprocess.check_output(scan, text=True, stderr=subprocess.DEVNULL).strip()
        assert url.startswith("https://pay.example/")
        return url.rsplit("/")[-1]

    def buy_tea(self):
        self.shows_goods()
        self.press("down enter")
        self.shows(*question("绿茶", "购买"), name="confirm")
        self.press("enter")

    def stop(self):
        """Returns its output."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        return self.process.communicate(timeout=PATIENCE)[0]


@pytest.fixture
def run(start, folder):
    if not shutil.which("zbarimg"):
        pytest.skip("needs zbarimg (Debian: zbar-tools)")
    machines = []

    def run_machine(language, seconds=PATIENCE * 2, **settings):
        machines.append(Machine(language, start(**settings), start(**settings).connect(), folder, seconds))
        return machines[-1]

    yield run_machine
    for machine in machines:
        machine.stop()
        machine.reference.close()


@pytest.mark.parametrize("language", ["c", pytest.param("sh", marks=pytest.mark.unsanitized)])
def test_a_purchase_and_the_pin_that_closes_the_shop(run, folder, language):
    machine = run(language)
    machine.buy_tea()
    order = machine.order(name="pay")
    if language == "c":
        machine.daemon.stop(signal.SIGKILL)
        machine.daemon.start()
        assert machine.order() == order
    (folder / order).touch()
    machine.shows(*notice("ok", "请取货"), name="paid")
    for pin, answer in ("1 2 3 4", notice("error", "密码错误")), ("4 3 2 1", question("维护", "停止营业")):
        machine.shows_goods()
        machine.press("down down down enter")
        machine.shows("ENTRY fit=yes kind=digits secret=yes 密码")
        machine.press(pin)
        machine.glass("pin")
        machine.press("enter")
        machine.shows(*answer, name="service" if pin == "4 3 2 1" else "refused")
    machine.press("enter")
    assert machine.process.wait(PATIENCE) == 0 and machine.stop() == "dispense 绿茶\n"


@pytest.mark.parametrize("language, seconds, key, model", [
    ("c", PATIENCE * 2, "back", "jlx256160"),
    ("c", 2, "", "jlx12864g-906"),
    ("sh", PATIENCE * 2, "back", "jlx12864g-906"),
])
def test_nothing_is_dispensed_without_payment(run, language, seconds, key, model):
    machine = run(language, seconds, panel={"model": model})
    machine.buy_tea()
    if key:
        machine.order(name="pay-large")
        machine.press(key)
    machine.shows(*notice("warning", "未付款"), name=None if key else "unpaid")
    assert machine.stop() == ""
    wait_until(lambda: machine.ask("LAYERS")["layers"] == "main", "its layer to go with it")


@pytest.mark.unsanitized
def test_the_code_goes_when_the_script_is_stopped(run):
    machine = run("sh")
    machine.buy_tea()
    machine.order()
    machine.process.terminate()
    machine.process.wait(PATIENCE)
    assert machine.glass().ink() == 0


@pytest.mark.parametrize("name", ["vending.c", "vending.sh"])
def test_the_manual_shows_the_program(name):
    assert (SOURCE / "client/examples" / name).read_text() in (SOURCE / "docs/kiosk.md").read_text()
