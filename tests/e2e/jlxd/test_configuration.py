"""jlxd's command line and configuration file."""

import subprocess

import pytest

from harness import BUILD, PATIENCE, Daemon

PANEL = "[panel]\nmodel = jlx12864g-906\nbus = sim\n"


def jlxd(*words):
    done = subprocess.run([BUILD / "jlxd", *words], capture_output=True, timeout=PATIENCE)
    return done.returncode, (done.stdout + done.stderr).decode()


def test_the_flags(folder):
    assert jlxd("--version")[1].startswith("jlxd ")
    assert jlxd("--help")[0] == 0 and "--dump-rom" in jlxd("--help")[1]
    assert "st7920-12864" in jlxd("--list-models")[1]
    assert jlxd("--nonsense")[0] == jlxd("stray")[0] == 2
    status, message = jlxd("-c", folder / "absent")
    assert status == 1 and "absent" in message and "No such file" in message


@pytest.mark.parametrize(
    "text, causes",
    [
        ("contrst = 3", [":4:", "contrst", "contrast"]),
        ("rotation = 180", [":4:", "did you mean rotate?"]),
        ("Address = 0x3C", ["did you mean i2c_address?"]),
        ("[gpio]\ndc = 24", [":5:", "[gpio] dc", "did you mean rs?"]),
        ("[gpio]\nRST = 25", ["did you mean reset?"]),
        ("DC = 24", ["did you mean rs, under [gpio]?"]),
        ("rs = 24", ["belongs under [gpio]"]),
        ("[display]\nrotate = 90", ["no such section", "did you mean panel?"]),
        ("i2c_address = 0x78", [":4:", "did you mean 0x3C?"]),
        ("i2c_address = 7A", ["did you mean 0x3D?"]),
        ("i2c_address = 120", ["did you mean 0x3C?"]),
        ("i2c_address = 3C", ["did you mean 0x3C?"]),
        ("i2c_message_max = 1", ["i2c_message_max", "2..1024"]),
        ("[" + "x " * 600 + "]", [":4:", "expected [section]"]),
        ("\n; note\nrotate", [":6:", "expected [section] or key = value", "rotate"]),
        ("[listen\\\ntcp = ::1", [":4:", "expected [section]"]),
        ("[gpio] [keys]", [":4:", "expected [section]"]),
        ("[listen]\n[panel]\nBUS = sim", [":6:", "BUS is already set on line 3"]),
        ("con trast = 3", [":4:", '"con trast" is no name for a key']),
        ("= 3", [":4:", "no name for a key"]),
        ("splash = C:\\\ncontrast = 3", [":4:", "splash", "backslash"]),
        ('splash = "a" b', [":4:", "quotes must enclose"]),
        ("splash = " + "x" * 2000, [":4:", "960 bytes"]),
        ("[\u3000fonts\u3000]\nBig\u3000=\u00a0'a\u3000b'", ["[fonts] Big", "/a\u3000b:"]),
        ("[lisen]\ntcp = ::1", ["lisen", "listen"]),
        ("on_exit = blank", [":4:", "on_exit", "keep", "sleep"]),
        ("splash = nowhere", ["splash", "nowhere", "No such file"]),
        ("state_file = .", ["state_file", "plain file"]),
        ("[listen]\nmax_clients = lots", ["max_clients", "1..4096"]),
        ("[listen]\ntcp = 12864", ["tcp", "127.0.0.1:12864"]),
        ("[listen]\ntcp = 127.0.0.1:99999", ["tcp", "1..65535"]),
        ("[listen]\ntcp = 127.0.0.1, localhost", ["twice"]),
        ("[listen]\ntcp = 0.0.0.0:12864", ["token_file", "allow", "allow_anonymous"]),
        ("[listen]\ntcp = [::]:12864\nallow_anonymous = off", ["open to the network"]),
        ("[listen]\ntcp = ::1\nallow = 192.0.2.0/33", ["allow", "192.0.2.0/33"]),
        ("[listen]\ntcp = ::1\ntoken_file = /dev/null", ["token_file", "empty"]),
        ("[listen]\ntls = ::1", ["tls_cert", "tls_key"]),
        ("[listen]\nunix = /" + "x" * 200, ["unix", "108"]),
        ("[fonts]\nbig = a.otf:500", ["big", "4..96"]),
        ("[fonts]\nbig = a.otf", ["big", "a.otf"]),
        ("[rom]\nbus = file\nfile = /dev/null", ["[rom] file", "too short"]),
    ],
)
def test_a_wrong_file_names_the_cause(folder, text, causes):
    (folder / "a.conf").write_text(PANEL + text + "\n")
    status, message = jlxd("--check", "-c", folder / "a.conf")
    assert status == 1 and all(cause in message for cause in causes), message


@pytest.mark.parametrize("guard", ["allow = 192.0.2.0/24", "allow_anonymous = on", "token_file = t"])
def test_each_guard_permits_a_public_address(folder, guard):
    (folder / "t").write_text("secret")
    (folder / "a.conf").write_text(PANEL + f"[listen]\ntcp = 0.0.0.0:12864\n{guard}\n")
    assert jlxd("--check", "-c", folder / "a.conf")[0] == 0


@pytest.mark.unsanitized  # the sanitizers themselves read /proc
def test_the_file_is_read_with_no_proc(folder):
    alone = ["unshare", "--mount", "--map-root-user", "sh", "-ec"]
    hide = "mount -t tmpfs none /proc; "
    if subprocess.run([*alone, hide], capture_output=True).returncode != 0:
        pytest.skip("needs a mount namespace")
    (folder / "a.conf").write_text(PANEL + "contrast = '64'\n")
    command = [*alone, hide + 'exec "$0" --check -c "$1"', BUILD / "jlxd", folder / "a.conf"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert ':4: [panel] contrast: must be a whole number, 0..63, not "64"' in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "gbk"])
def test_a_file_as_notepad_saves_it(folder, encoding):
    daemon = Daemon(folder)
    # In GBK the comment's last character ends in a backslash, which would join two lines.
    text = f"""; 售货机 {"长" * 900}
        [Panel] ; 屏幕
        MODEL = JLX19296G-780  # 型号 乗
        Bus = SIM
        ; 对比度 乗
        contrast = 010
        Grey = On
        [LISTEN]
        Unix = "{daemon.path}"
    """
    daemon.config.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    try:
        with daemon.start().connect() as client:
            info = client.ok("INFO")
    finally:
        assert daemon.stop() == 0
    assert (info["model"], info["contrast"], info["depth"]) == ("jlx19296g-780", "10", "2")
