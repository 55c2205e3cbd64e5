"""Mixed commands from 64 clients that come and go, on a bus that keeps failing.

Usage: soak.py [COMMANDS]. Exits 1 unless the glass ends up equal to the composed frame, every
reply was well formed, and memory and descriptors stayed flat.
"""

import base64
import os
import random
import selectors
import socket
import struct
import sys
import tempfile
import time
from pathlib import Path

from board.fake import Board
from board.wirings import Wiring
from harness import Client, Daemon, wait_until

CLIENTS, CHECKPOINTS = 64, 10
GROWTH_ALLOWED_KIB = 256
dice = random.Random(int(os.environ.get("JLX_SEED", 1)))


def hanzi(count: int) -> str:
    return "".join(chr(dice.randrange(0x4E00, 0x9FA0)) for _ in range(count))


def rare_command() -> str:
    n = dice.randrange
    image = base64.b64encode(b"P5 16 16 255\n" + dice.randbytes(256)).decode()
    return dice.choice(
        [
            f"QR {n(64)} 0 64 {n(10**9)}",
            f"IMAGE width={1 + n(99)} {n(99)} {n(50)} {image}",
            f"GLYPH U+{0xE000 + n(200):X} 8 {dice.randbytes(16).hex()}",
            f"CONTRAST {n(70)}",
            f"INVERT {n(2)}",
            dice.choice(["DISPLAY on", "DISPLAY sleep", "SUBSCRIBE frames", "SUBSCRIBE keys"]),
            dice.choice(["SYNC", "SNAPSHOT", "LAYERS", "HELP", "INFO", "STATS"]),
            dice.choice(["SUBSCRIBE input", f"SAVE watch=yes l{n(40)}", f"UNGLYPH U+{0xE000 + n(200):X}"]),
            dice.choice([f"MENU {hanzi(2)}", "ENTRY secret=yes", f"COUNTDOWN 0 0 0.0{n(9)}"]),
            dice.choice([f"ITEM i{n(9)} {hanzi(n(12))}", f"LOG {hanzi(n(12))}", f"ICON {n(99)} 0 ok"]),
            dice.choice(["TEMPLATE", "ROW", "ROW optional=yes", f"LABEL fit=yes 0 0 {n(99)} {n(50)} {hanzi(2)}"]),
            f"CELL kind={dice.choice(['text', 'text scroll=yes', 'bar', 'graph', 'qr', 'countdown'])} {{v{n(3)}}}",
            dice.choice([f"SET ttl=0.0{n(9)} v{n(3)} {n(99)}", f"SET v{n(3)} {hanzi(n(12))}", f"UNSET v{n(3)}"]),
            "PRINT 0 0 " + "x" * n(30_000),
        ]
    )


def command() -> str:
    n = dice.randrange
    if n(50) == 0:
        return rare_command()
    option = dice.choice(["", "owned=yes", "ttl=0.05", "ttl=0.01 stale=mark", "dwell=0.02", "focus=yes"])
    return dice.choice(
        [
            f"PRINT wrap={n(2)} dy={n(8)} {n(4)} {n(64)} {hanzi(n(4))} {n(999)}",
            f"PRINT font={dice.choice(['bold', '5x7', 'arial'])} {n(9)} {n(64)} {n(10**6)}",
            f"BLIT mode=xor {n(4)} {n(64)} 8 {dice.randbytes(16).hex()}",
            f"RECT fill={n(2)} ink=xor {n(64)} {n(32)} {n(99)} {n(50)}",
            f"LAYER z={n(3)} {option} l{n(40)} {n(99)} {n(50)} {1 + n(128)} {1 + n(64)}",
            f"MARQUEE width=40 speed={n(999)} {n(3)} 0 {hanzi(5)}",
            dice.choice([f"BAR 0 {n(30)} 50 8 {n(101)}", f"GRAPH 0 0 40 20 {n(9)},{n(9)},{n(9)}"]),
            dice.choice([f"DROP l{n(40)}", "LAYER main", "CLEAR", "SCROLL 3", "CLOCK 0 0 %T"]),
            dice.choice(["BEGIN", "COMMIT", "COMMIT", "ABORT", "PING", "NONSENSE", "TEXT 0 0 C4"]),
        ]
    )


class Talker:
    """Sends a few bursts, each once the last is answered, and then leaves, often rudely."""

    def __init__(self, daemon: Daemon, selector: selectors.BaseSelector, pool: list[bytes]) -> None:
        self.client = daemon.connect() if dice.randrange(2) else daemon.connect_tcp()
        self.selector, self.pool = selector, pool
        self.owed, self.rest = 0, b""
        selector.register(self.client.socket, selectors.EVENT_READ, self)
        self.send_burst()

    def send_burst(self) -> None:
        self.owed = dice.randrange(1, 100)
        self.client.socket.sendall(b"".join(dice.choices(self.pool, k=self.owed)))

    def read(self) -> int:
        received = self.client.socket.recv(1 << 16)
        assert received, "the daemon closed a connection"
        *lines, self.rest = (self.rest + received).split(b"\n")
        replies = [line for line in lines if not line.startswith((b"EVENT ", b"# "))]
        assert len(replies) <= self.owed and all(r.startswith((b"OK", b"ERR ")) for r in replies)
        self.owed -= len(replies)
        return len(replies)

    def leave(self) -> None:
        self.selector.unregister(self.client.socket)
        if dice.randrange(2):
            self.client.socket.sendall(b"".join(dice.choices(self.pool, k=9))[:-3])
            self.client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        self.client.close()


def disturb(board: Board) -> None:
    choice = dice.randrange(8)
    if choice == 0:
        board.fail(after=dice.randrange(20))
    elif choice == 1:
        board.unplug()
    else:
        board.repair()


def run_crowd(daemon: Daemon, board: Board, pool: list[bytes], commands: int) -> int:
    """Returns how many connections it made."""
    with selectors.DefaultSelector() as selector:
        connections, next_fault = len([Talker(daemon, selector, pool) for _ in range(CLIENTS)]), 0.0
        while commands > 0:
            ready = selector.select(30)
            assert ready, "no client has had a reply for 30 s"
            for key, _ in ready:
                talker = key.data
                commands -= talker.read()
                if talker.owed == 0 and dice.randrange(10) == 0:
                    talker.leave()
                    Talker(daemon, selector, pool)
                    connections += 1
                elif talker.owed == 0:
                    talker.send_burst()
            if time.monotonic() > next_fault:
                disturb(board)
                next_fault = time.monotonic() + 0.2
        for key in list(selector.get_map().values()):
            key.data.leave()
    return connections


def settle(client: Client, board: Board) -> None:
    board.repair()
    wait_until(lambda: client.ok("STATS")["clients"] == "1", "the crowd to be gone")
    wait_until(lambda: client.ask("SYNC") == "OK", "the panel to be back")
    # A copy of the crowd's picture goes in front, so that nothing moves during the comparison.
    picture = client.ok("DISPLAY on", "INVERT off", "SNAPSHOT")["data"]
    client.ok("BEGIN", "LAYER z=9 still", f"BLIT 0 0 128 {picture}", "COMMIT", "SYNC")
    assert board.glass() == client.snapshot(), "the glass differs from the frame"
    client.ok("DROP still")


def main() -> int:
    commands = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000
    pool = [f"{command()}\n".encode() for _ in range(100_000)]
    sizes, descriptors, connections = [], [], 0
    with tempfile.TemporaryDirectory(prefix="jlx") as folder:
        home = Path(folder)
        board = Board(home / "board", Wiring("hj12864-cog-7", "spi", "spi"), dice.randbytes(1 << 18))
        # With no refresh, nothing would hide a shadow that had gone wrong.
        panel = {"refresh_s": 0, "state_file": home / "state"}
        daemon = Daemon(home, **board.settings(panel=panel)).start()
        process = Path(f"/proc/{daemon.process.pid}")
        try:
            client = daemon.connect()
            print("commands  connections  bus_errors  RssAnon KiB  descriptors")
            for _ in range(CHECKPOINTS):
                connections += run_crowd(daemon, board, pool, commands // CHECKPOINTS)
                settle(client, board)
                stats = client.ok("STATS")
                sizes.append(int((process / "status").read_text().split("RssAnon:")[1].split()[0]))
                # The least of a few, as the state file is open for a moment each second.
                descriptors.append(min(len(os.listdir(process / "fd")) for _ in range(500)))
                row = stats["commands"], connections, stats["bus_errors"], sizes[-1], descriptors[-1]
                print("{:>8}  {:>11}  {:>10}  {:>11}  {:>11}".format(*row), flush=True)
        finally:
            status = daemon.stop()
    half = CHECKPOINTS // 2
    is_flat = max(sizes[half:]) <= max(sizes[:half]) + GROWTH_ALLOWED_KIB
    is_sound = is_flat and descriptors[-1] <= min(descriptors) and status == 0
    print("The glass equalled the frame at every row.", "Flat." if is_sound else "NOT FLAT.")
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
