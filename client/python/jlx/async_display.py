"""The display for asyncio."""

from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncIterator, Coroutine, Iterator
from contextlib import asynccontextmanager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from selectors import EVENT_READ, EVENT_WRITE
from typing import Any, TypeVar

from .client import Client
from .error import Error
from .reply import Event, Reply
from .request import Command
from .session import WAIT_MAX_SECONDS, Steps

_Self = TypeVar("_Self", bound="AsyncDisplay")
_T = TypeVar("_T")


@dataclass
class _Block:
    """One `async with display.batch()`. The tasks that are started in it inherit it."""

    is_running: bool = True
    has_failed: bool = False


class AsyncDisplay(Client[Coroutine[Any, Any, Reply]]):
    """A Display whose methods are awaited. The tasks of one event loop may share it.

    It connects in `async with`, or else at the first call.
    """

    def _start(self) -> None:
        self._block: ContextVar[_Block | None] = ContextVar("jlx.batch", default=None)
        self._waiters: set[asyncio.Future[None]] = set()
        self._watched: int | None = None  # the descriptor that the event loop has been given

    async def __aenter__(self: _Self) -> _Self:
        async with self._turn():
            await self._finish(self._session.connect())
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Ends the connection for good, and with it its owned layers and any open batch."""
        with self._using_session():
            self._session.close()

    @asynccontextmanager
    async def batch(
        self: _Self, *, age: float | None = None, once: str | None = None
    ) -> AsyncIterator[_Self]:
        """As Display.batch(). Tasks that the block starts are part of it, and others wait."""
        async with self._turn():
            is_outermost = await self._finish(self._session.open_batch({"age": age, "once": once}))
            block = _Block()
            before = self._block.set(self._block.get() if self._is_in_block() else block)
            try:
                yield self
                block.is_running = False
                if is_outermost:
                    await self._finish(self._session.call(Command("COMMIT")))
            except BaseException as cause:
                block.is_running, block.has_failed = False, True
                with self._using_session():
                    self._session.fail_batch(is_outermost, cause)
                raise
            finally:
                self._block.reset(before)

    async def next_event(self, timeout: float | None = None) -> Event | None:
        """The next event, or None if none comes in `timeout` seconds or the display is closed.

        While jlxd is away this keeps trying to connect, and then gives a "reconnected" event.
        """
        return await self._finish(self._session.next_event(timeout))

    async def events(self, timeout: float | None = None) -> AsyncIterator[Event]:
        """Events as they come, until none has come for `timeout` seconds or close() is called."""
        while event := await self.next_event(timeout):
            yield event

    async def _run(self, command: Command) -> Reply:
        async with self._turn():
            return await self._finish(self._session.call(command))

    @cached_property
    def _lock(self) -> asyncio.Lock:
        # Not in __init__(), where Python 3.9 would tie it to a loop that may never run.
        return asyncio.Lock()

    def _is_in_block(self) -> bool:
        block = self._block.get()
        return bool(block and block.is_running)

    @asynccontextmanager
    async def _turn(self) -> AsyncIterator[None]:
        """Keeps out the tasks that are not part of the running batch."""
        if self._is_in_block():
            yield
            return
        async with self._lock:
            # gather() lets its other tasks run on, and they would draw half of the picture.
            if (block := self._block.get()) and block.has_failed:
                raise Error("state", "this task was started in a batch that has failed")
            yield

    async def _finish(self, steps: Steps[_T]) -> _T:
        loop = asyncio.get_running_loop()
        try:
            while True:
                with self._using_session():
                    try:
                        until = next(steps)
                    except StopIteration as end:
                        result: _T = end.value
                        return result
                    if self._session.take_change():
                        self._wake()
                    self._waiters.add(woken := loop.create_future())
                timer = loop.call_later(min(until - time.monotonic(), WAIT_MAX_SECONDS), self._wake)
                try:
                    await woken
                finally:
                    timer.cancel()
                    self._waiters.discard(woken)
        except BaseException:
            with self._using_session():
                steps.close()
            raise

    @contextmanager
    def _using_session(self) -> Iterator[None]:
        """The session may close its socket, which the event loop must not be watching then."""
        loop = asyncio.get_running_loop()
        if self._watched is not None:
            loop.remove_reader(self._watched)
            loop.remove_writer(self._watched)
            self._watched = None
        try:
            yield
        finally:
            if self._session.take_change():
                self._wake()
            if self._waiters and (interest := self._session.interest):
                self._watched = interest.descriptor
                if interest.events & EVENT_READ:
                    loop.add_reader(interest.descriptor, self._wake)
                if interest.events & EVENT_WRITE:
                    loop.add_writer(interest.descriptor, self._wake)

    def _wake(self) -> None:
        while self._waiters:
            if not (woken := self._waiters.pop()).done():
                woken.set_result(None)
