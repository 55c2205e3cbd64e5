"""Joins the core to a link, and connects again. It never waits; Display and AsyncDisplay do."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Generator, Mapping
from typing import TypeVar

from . import link
from .core import Core
from .error import Error
from .link import Link
from .reply import Event, Reply
from .request import Command, Kind

RETRY_SECONDS = 0.25
WAIT_MAX_SECONDS = 3600  # for one wait, as the system takes no infinity
READS_MAX = 64  # at a time, so that a peer that never stops cannot hold a call up
CONNECTION_CODES = ("unreachable", "lost", "timeout")

_T = TypeVar("_T")

# Work that yields whenever it would wait. It is to be resumed when the session's `interest` is
# ready, when take_change() says so, or at the time.monotonic() that it has yielded.
Steps = Generator[float, None, _T]


class Session:
    def __init__(
        self,
        address: str | os.PathLike[str] | None,
        timeout: float | None,
        token: str | None,
        token_file: str | os.PathLike[str] | None,
        tls_ca: str | os.PathLike[str] | None,
    ) -> None:
        self.timeout = timeout
        self.is_closed = False
        self._address = link.find_address(address)
        self._tls = link.tls_context(tls_ca) if self._address.is_tls else None
        self._token_file = token_file
        self._has_changed = False
        self._core = Core(token)
        self._link: Link | None = None  # one that has failed stays until its cause is taken
        self._retry_at = 0.0
        self._refusal: Error | None = None  # of a connection, for next_event() to raise

    @property
    def interest(self) -> link.Interest | None:
        return self._link.interest(bool(self._core.output)) if self._link else None

    @property
    def has_news(self) -> bool:
        """Whether next_event() has something to give or to raise."""
        return bool(self._core.events or self._refusal)

    def take_change(self) -> bool:
        """Whether anything has happened, since the last time, that other steps may wait for."""
        has_changed, self._has_changed = self._has_changed, False
        return has_changed

    def close(self) -> None:
        self.is_closed = True
        self._disconnect(Error("lost", "this display has been closed"))

    def connect(self, deadline: float | None = None) -> Steps[None]:
        self._check_open()
        deadline = self._deadline() if deadline is None else deadline
        while not self._core.is_connected:
            # An attempt that was left by next_event() may be old, so its failure is not final.
            is_new = not self._link
            attempt = self._link or self._dial()
            yield from self._until(lambda: self._core.is_connected, deadline)
            if attempt.failure:
                self._take_failure()
                if is_new or time.monotonic() >= deadline:
                    raise attempt.failure
                self._check_open()

    def call(self, command: Command) -> Steps[Reply]:
        if command.verb == "QUIT":
            self.close()
            return Reply()
        core, deadline = self._core, self._deadline()
        self._check_open()
        yield from self._catch_up(deadline)
        line = core.encode(command)
        if core.needs_connection(command):
            yield from self.connect(deadline)
        had_batch = bool(core.batch)
        try:
            call, must_wait = core.send(command, line)
            if must_wait:
                yield from self._await_replies(deadline)
        except GeneratorExit:
            # The wait was given up. Its replies are dropped when they come.
            if core.output:
                self._disconnect(Error("lost", "a call was interrupted while it was being sent"))
            if not had_batch:
                self.discard_batch()
            raise
        except BaseException:
            self._disconnect(Error("lost", "a call was interrupted"))
            raise
        return core.result(call)

    def open_batch(self, options: Mapping[str, object]) -> Steps[bool]:
        """Gives False if it has only joined one that is open."""
        if not self._core.batch:
            yield from self.call(Command("BEGIN", (), {"strict": True, **options}, Kind.COLLECTS))
            return True
        if any(value is not None for value in options.values()):
            raise Error("invalid", "only the outermost batch takes age= and once=")
        return False

    def fail_batch(self, is_outermost: bool, cause: BaseException) -> None:
        if is_outermost:
            self.discard_batch()
        elif batch := self._core.batch:
            batch.failure = batch.failure or Error("state", f"it raised {cause!r}")

    def discard_batch(self) -> None:
        self._core.discard_batch()
        self._exchange()

    def next_event(self, timeout: float | None) -> Steps[Event | None]:
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while not self.is_closed:
            again_at = deadline if self.has_news else self._listen()
            if self._core.events:
                return self._core.events.popleft()
            if self._refusal:
                refusal, self._refusal = self._refusal, None
                raise refusal
            if time.monotonic() >= deadline:
                break
            yield min(again_at, deadline)
        return None

    def keep_listening(self) -> Steps[None]:
        while not self.is_closed:
            yield self._listen()

    def _listen(self) -> float:
        """Takes the events that have come, or works on a new connection. Tells when to go on."""
        if not self._link and time.monotonic() >= self._retry_at:
            self._dial()
        self._exchange()
        if self._link and not self._core.is_connected and time.monotonic() >= self._link.deadline:
            self._disconnect(self._link.timed_out())
        failure = self._take_failure()
        if failure and failure.code not in (*CONNECTION_CODES, "limit"):
            self._refusal = failure
            self._retry_at += 10 * RETRY_SECONDS
        if not self._link:
            return self._retry_at
        return math.inf if self._core.is_connected else self._link.deadline

    def _check_open(self) -> None:
        if self.is_closed:
            raise Error("invalid", "this display is closed")

    def _deadline(self) -> float:
        return math.inf if self.timeout is None else time.monotonic() + self.timeout

    def _dial(self) -> Link:
        self._retry_at = time.monotonic() + RETRY_SECONDS
        self._link = Link(self._address, self._tls, self.timeout)
        try:
            is_remote = self._address.host is not None
            self._core.greet(
                link.find_token(self._core.token, self._token_file) if is_remote else None
            )
        except Error as error:
            self._disconnect(error)
        return self._link

    def _disconnect(self, cause: Error) -> None:
        if self._link and not self._link.failure:
            self._link.close(cause, is_idle=not self._core.awaited)
            self._core.lose(cause)
        self._has_changed = True

    def _take_failure(self) -> Error | None:
        failure = self._link.failure if self._link else None
        if failure:
            self._link = None
        return failure

    def _exchange(self, may_send: bool = True) -> None:
        """Does all that the link allows without waiting."""
        current, core = self._link, self._core
        if not current or current.failure:
            return
        try:
            if not current.open():
                return
            if may_send:
                current.send(core.output)
            for _ in range(READS_MAX):
                if not core.is_connected and not core.awaited:
                    core.confirm()
                    self._refusal = None
                    self._has_changed = True
                    return
                if not (data := current.receive()):
                    return
                core.receive(data)
                self._has_changed = True
        except Error as error:
            self._disconnect(error)
        except BaseException:
            # Ctrl-C can strike between a system call and the note of what it has done.
            self._disconnect(Error("lost", "a call was interrupted"))
            raise

    def _until(self, is_done: Callable[[], bool], deadline: float) -> Steps[None]:
        """Also ends if the link fails, which it does at the deadline."""
        current = self._link
        while current and not current.failure and not is_done():
            self._exchange()
            if current.failure or is_done():
                return
            if time.monotonic() >= deadline:
                return self._disconnect(current.timed_out())
            yield deadline if current.is_open else min(deadline, current.deadline)

    def _await_replies(self, deadline: float) -> Steps[None]:
        """Each reply renews the time, so that a long batch can pass a slow link."""
        awaited = self._core.awaited
        while awaited:
            first = awaited[0]
            yield from self._until(lambda: not awaited or awaited[0] is not first, deadline)
            deadline = self._deadline()

    def _catch_up(self, deadline: float) -> Steps[None]:
        """Takes what came between calls, and the replies to any call that was given up."""
        was_connected = self._core.is_connected
        if was_connected and not self._core.is_collecting:
            yield from self._await_replies(deadline)
        self._exchange(may_send=not self._core.is_collecting)
        failure = self._take_failure()
        if failure and was_connected and failure.code != "lost":
            raise failure
