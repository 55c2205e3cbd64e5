"""jlx.AsyncDisplay: what differs from Display, which is tasks, their turns and cancelling."""

import asyncio
import socket

import pytest

from drawing import layer_names
from harness import PATIENCE, wait_until
from python_support import jlx, restart, stalled
from relay import Relay

pytestmark = pytest.mark.unsanitized


@pytest.fixture
def run(daemon):
    """Runs `program(display)`, which must leave nothing behind in the event loop."""

    async def main(program, address):
        troubles = []
        asyncio.get_running_loop().set_exception_handler(lambda _, it: troubles.append(it))
        async with jlx.AsyncDisplay(address, timeout=PATIENCE) as display:
            await asyncio.wait_for(program(display), PATIENCE)
        assert not troubles and len(asyncio.get_running_loop()._selector.get_map()) == 1

    return lambda program, address=daemon.path: asyncio.run(main(program, address))


async def cancel(work):
    task = asyncio.ensure_future(work)
    await asyncio.sleep(0.01)
    task.cancel()
    with pytest.raises(asyncio.CancelledError):
        await task


def test_it_connects_at_the_first_call_and_by_name(daemon):
    display = jlx.AsyncDisplay(f"localhost:{daemon.port}", timeout=PATIENCE)

    async def program():
        info, layers = await asyncio.gather(display.info(), display.layers())
        assert (info["width"], layers["layers"]) == ("128", "main")
        assert await display.next_event(0) is None
        await display.quit()
        with pytest.raises(jlx.Error, match="closed"):
            await display.ping()

    asyncio.run(program())


def test_a_batch_takes_one_round_trip_and_raises_its_refusal(daemon, client, run):
    async def program(display):
        await display.ping()
        before = len(relay.flights)
        async with display.batch():
            await asyncio.gather(*(display.pixel(x, 0) for x in range(30)))
        assert len(relay.flights) == before + 1
        with pytest.raises(jlx.Error, match="range"):
            async with display.batch():
                await display.clear()
                await display.contrast(99)

    with Relay(daemon.port, round_trip=0.02) as relay:
        run(program, relay.address)
    assert client.snapshot().ink() == 30


def test_other_tasks_stay_out_of_a_batch(client, run):
    async def program(display):
        other = asyncio.ensure_future(display.pixel(5, 5))
        with pytest.raises(KeyError):
            async with display.batch():
                await display.layer("a")
                async with display.batch():
                    await asyncio.wait_for(display.info(), PATIENCE)
                assert not other.done()
                raise KeyError
        await other

    run(program)
    assert layer_names(client) == ["main"] and client.snapshot().ink() == 1


def test_a_task_that_outlives_its_failed_batch_draws_nothing(client, run):
    async def program(display):
        with pytest.raises(KeyError):
            async with display.batch():
                late = asyncio.ensure_future(display.pixel(5, 5))
                raise KeyError
        with pytest.raises(jlx.Error, match="batch that has failed"):
            await late
        await display.ping()

    run(program)
    assert client.snapshot().ink() == 0


def test_cancelling_keeps_the_connection_and_the_order(daemon, client, run):
    async def slow_batch(display, **options):
        async with display.batch(**options):
            await display.pixel(1, 1)
            await asyncio.sleep(PATIENCE)

    async def program(display):
        await display.layer("mine", owned=True)
        for work in (
            lambda: display.rect(0, 0, 9, 9),
            lambda: display.contrast(99),
            lambda: display.begin(),
            lambda: slow_batch(display),
            lambda: slow_batch(display, once="a"),
        ):
            with stalled(daemon):
                await cancel(work())
            await display.clear(0, 0, 9, 2)
            await display.pixel(50, 50, ink="xor")
        assert client.snapshot().ink() == 1 and await display.next_event(0) is None

    run(program)


def test_a_line_that_is_cancelled_half_sent_is_never_drawn(daemon, client, run):
    async def program(display):
        display._session._link._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 8192)
        with stalled(daemon):
            await cancel(display.blit(0, 10, 1, b"\xff" * 30_000))
        wait_until(lambda: client.ok("STATS")["clients"] == "1")
        await display.ping()

    run(program)
    assert client.snapshot().ink() == 0


def test_events_reach_one_task_while_another_draws_and_after_a_restart(daemon, run):
    async def collect(display):
        return [event.get("name", event.kind) async for event in display.events()]

    async def program(display):
        await display.subscribe("keys")
        listener = asyncio.ensure_future(collect(display))
        for name in "abc":
            await display.key(name, "up")
        await display.ping()
        await cancel(display.next_event())
        restart(daemon)
        await display.key("d", "up")
        await display.ping()
        await asyncio.sleep(0)
        await display.close()
        assert await listener == ["a", "b", "c", "reconnected", "d"]

    run(program)
