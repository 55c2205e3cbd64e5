"""The display whose methods wait for their outcome."""

from __future__ import annotations

import selectors
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from .client import Client
from .error import Error
from .reply import Event, Reply
from .request import Command
from .session import WAIT_MAX_SECONDS, Steps

# For one wait on two descriptors, poll() takes fewer system calls than epoll.
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)

_Self = TypeVar("_Self", bound="Display")
_T = TypeVar("_T")


class _Flag:
    """A descriptor that is readable while the flag is set."""

    def __init__(self) -> None:
        self.reader, self._writer = socket.socketpair()
        self._is_set = False

    def set(self, is_set: bool) -> None:
        was_set, self._is_set = self._is_set, is_set
        if is_set and not was_set:
            self._writer.send(b"!")
        elif was_set and not is_set:
            self.reader.recv(1)

    def close(self) -> None:
        self.reader.close()
        self._writer.close()


class Display(Client[Reply]):
    """A connection to jlxd, which is made at once. Threads may share it."""

    def _start(self) -> None:
        self._lock = threading.RLock()
        self._waiters: list[_Flag] = []  # one for each thread that waits for events
        self._news: _Flag | None = None  # for fileno()
        self._finish(self._session.connect())

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the connection for good, and with it its owned layers and any open batch."""
        with self._lock:
            self._session.close()
            self._tell_others()

    @contextmanager
    def batch(self: _Self, *, age: float | None = None, once: str | None = None) -> Iterator[_Self]:
        """Shows all that the block draws at once, or none of it if any call in it fails.

        Its calls are sent together, so a refusal is raised at the end, or by the next question.
        A batch inside another is part of the outer one. Other threads wait until it ends.
        """
        with self._lock:
            is_outermost = self._finish(self._session.open_batch({"age": age, "once": once}))
            try:
                yield self
                if is_outermost:
                    self.commit()
            except BaseException as cause:
                self._session.fail_batch(is_outermost, cause)
                self._tell_others()
                raise

    def next_event(self, timeout: float | None = None) -> Event | None:
        """The next event, or None if none comes in `timeout` seconds or the display is closed.

        While jlxd is away this keeps trying to connect, and then gives a "reconnected" event.
        """
        return self._finish_unlocked(self._session.next_event(timeout))

    def events(self, timeout: float | None = None) -> Iterator[Event]:
        """Events as they come, until none has come for `timeout` seconds or close() is called."""
        return iter(lambda: self.next_event(timeout), None)

    def fileno(self) -> int:
        """A descriptor for select(), which is readable while next_event(0) has something to give.

        It stays the same until close(). A thread takes in the events and connects again.
        """
        with self._lock:
            if self._session.is_closed:
                raise Error("invalid", "this display is closed")
            if not self._news:
                self._news = _Flag()
                self._news.set(self._session.has_news)
                threading.Thread(target=self._listen, name="jlx.events", daemon=True).start()
            return self._news.reader.fileno()

    def _listen(self) -> None:
        self._finish_unlocked(self._session.keep_listening())

    def _run(self, command: Command) -> Reply:
        return self._finish(self._session.call(command))

    def _tell_others(self) -> None:
        if self._news and self._session.is_closed:
            self._news.close()
            self._news = None
        if self._news:
            self._news.set(self._session.has_news)
        if self._session.take_change():
            for waiter in self._waiters:
                waiter.set(True)

    def _selector(self) -> selectors.BaseSelector:
        selector: selectors.BaseSelector = _Selector()
        if interest := self._session.interest:
            selector.register(*interest)
        return selector

    def _finish(self, steps: Steps[_T]) -> _T:
        """Keeps other threads out until the steps are done."""
        with self._lock:
            try:
                while True:
                    until = next(steps)
                    _wait(self._selector(), until)
            except StopIteration as end:
                result: _T = end.value
                return result
            finally:
                steps.close()
                self._tell_others()

    def _finish_unlocked(self, steps: Steps[_T]) -> _T:
        """Lets other threads in during each wait."""
        woken: _Flag | None = None
        try:
            while True:
                with self._lock:
                    try:
                        until = next(steps)
                    except StopIteration as end:
                        result: _T = end.value
                        return result
                    finally:
                        self._tell_others()
                    if not woken:
                        self._waiters.append(woken := _Flag())
                    woken.set(False)
                    selector = self._selector()
                    selector.register(woken.reader, selectors.EVENT_READ)
                _wait(selector, until)
        finally:
            if woken:
                with self._lock:
                    self._waiters.remove(woken)
                    woken.close()


def _wait(selector: selectors.BaseSelector, until: float) -> None:
    with selector:
        selector.select(min(until - time.monotonic(), WAIT_MAX_SECONDS))
