"""The conversation with jlxd, with no I/O: lines to send, replies, batches and events."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from . import reply, request
from .error import Error
from .reply import Event, Reply
from .request import Command, Kind

EVENTS_MAX = 1024
REPLY_MAX_BYTES = 4 << 20
# What a batch may collect before its replies are awaited.
UNSENT_MAX_BYTES, AWAITED_MAX = 1 << 20, 4096
# An idle socket takes a line of this size whole or not at all.
WHOLE_LINE_BYTES = 2048


@dataclass
class Call:
    """A line that awaits its reply. `then` is run when the outcome is known."""

    then: Callable[[Reply | Error], None] | None = None
    outcome: Reply | Error | None = None  # set early where the reply does not decide it

    def finish(self, answer: Reply | Error) -> None:
        if self.outcome is None:
            self.outcome = answer
        if self.then:
            self.then(answer)


@dataclass
class Batch:
    is_strict: bool
    is_collected: bool  # by batch(): only questions wait for their reply
    layer_before: str | None
    calls: int = 0
    is_repeat: bool = False  # jlxd has drawn its once= before
    refusal: Error | None = None  # of a collected call; it has yet to be raised
    failure: Error | None = None  # one that jlxd does not know of
    end: Error | None = None  # why jlxd does not have this batch
    is_lost: bool = False


class Core:
    """Its owner sends `output`, and passes on to receive() and lose() what the connection does."""

    def __init__(self, token: str | None) -> None:
        self.output = bytearray()
        self.awaited: deque[Call] = deque()
        self.events: deque[Event] = deque(maxlen=EVENTS_MAX)
        self.batch: Batch | None = None
        self.token = token
        self.is_connected = False
        self._input = bytearray()
        self._comments: list[str] = []
        self._layer: str | None = None
        self._encoding = "utf-8"
        self._subscriptions: set[str] = set()
        self._is_emissive = self._has_lost_one = False

    # The connection

    def greet(self, token: str | None) -> None:
        """Queues what a new connection must be told. Call confirm() once it is answered."""
        if token:
            self._queue(f"AUTH {token}")
        if self._encoding != "utf-8":
            self._queue(f"ENCODING {self._encoding}")
        for events in sorted(self._subscriptions):
            self._queue(f"SUBSCRIBE {events}")

    def confirm(self) -> None:
        self.is_connected = True
        if self._has_lost_one:
            self._keep(Event("reconnected"))

    def lose(self, cause: Error) -> None:
        """Fails all that is awaited, and forgets what is unsent, so that nothing old is drawn."""
        self.is_connected, self._has_lost_one = False, True
        if self.batch and not self.batch.is_lost:
            self.batch.is_lost = True
            self.batch.end = Error("lost", f"the batch is lost with its connection: {cause}")
        while self.awaited:
            self.awaited.popleft().finish(cause)
        self.output.clear()
        self._input.clear()
        self._comments.clear()

    def receive(self, data: bytes) -> None:
        """Raises an Error if the connection is of no further use."""
        self._input += data
        if b"\n" in data:
            *lines, self._input = self._input.split(b"\n")
            for line in lines:
                self._take(line.decode(errors="replace"))
        if len(self._input) > REPLY_MAX_BYTES:
            raise Error("lost", "the reply has no end")

    def _take(self, line: str) -> None:
        if line.startswith("#"):
            self._comments.append(line[2:])
        elif isinstance(answer := reply.parse(line), Event):
            self._keep(answer)
        elif isinstance(answer, Error) and not (self.awaited and self.is_connected):
            raise answer
        elif not self.awaited:
            raise Error("lost", "a reply came that nothing had asked for")
        else:
            if isinstance(answer, Reply):
                answer.comments, self._comments = tuple(self._comments), []
                answer.is_emissive = self._is_emissive
            self.awaited.popleft().finish(answer)

    def _keep(self, event: Event) -> None:
        if event.kind in ("frame", "reconnected"):
            others = (old for old in self.events if old.kind != event.kind)
            self.events = deque(others, maxlen=EVENTS_MAX)
        event.is_emissive = self._is_emissive
        self.events.append(event)

    # Commands

    @property
    def is_collecting(self) -> bool:
        return bool(self.batch and self.batch.is_collected)

    @property
    def is_full(self) -> bool:
        return len(self.output) > UNSENT_MAX_BYTES or len(self.awaited) > AWAITED_MAX

    def needs_connection(self, command: Command) -> bool:
        """Every command does, except one that ends a batch which jlxd does not have."""
        return not (self.batch and self.batch.end and command.verb in ("COMMIT", "ABORT"))

    def encode(self, command: Command) -> str:
        """The line for send(). Raises an Error if the command must not be sent."""
        batch, options = self.batch, command.options
        if batch and batch.end:
            if command.verb == "BEGIN" and not batch.is_collected:
                self._forget(batch)
            elif command.verb not in ("COMMIT", "ABORT"):
                if batch.is_lost or command.kind is not Kind.ASKS:
                    raise Error(batch.end.code, batch.end.message)
        # Naming the selected layer each time keeps a new connection from drawing in `main`.
        if command.is_in_layer and options.get("layer") is None:
            options = {**options, "layer": self._layer}
        try:
            if command.verb == "BEGIN" and self.is_collecting:
                raise Error("state", "a batch is open already")
            return request.build(command.verb, command.arguments, options, self._encoding)
        except Error as error:
            if self.batch:
                self.batch.failure = self.batch.failure or error
            elif command.verb == "BEGIN" and command.kind is not Kind.COLLECTS:
                self.batch = Batch(True, False, self._layer, end=_never_opened(error))
            raise

    def send(self, command: Command, line: str) -> tuple[Call, bool]:
        """Queues a line. Also tells whether all replies must be awaited before result()."""
        batch = self.batch
        if batch and command.verb in ("COMMIT", "ABORT"):
            return self._end(batch, command.verb), True
        if not batch and command.verb == "BEGIN":
            return self._begin(command, line)
        if batch:
            batch.calls += 1
        if batch and batch.is_collected and not command.needs_reply:
            return self._collect(batch, command, line), self.is_full
        if command.verb == "SNAPSHOT" or line == "SUBSCRIBE frames":
            self._ask(Command("INFO"), "INFO")  # whether ink is light
        if not batch and command.kind is Kind.DRAWS and len(line) > WHOLE_LINE_BYTES:
            return self._enclose(line), True
        return self._ask(command, line), True

    def result(self, call: Call) -> Reply:
        """Raises the call's refusal, or that of a collected call before it."""
        outcome = call.outcome
        if self.batch and self.batch.refusal and not self.awaited:
            outcome, self.batch.refusal = self.batch.refusal, None
            self.batch.failure = self.batch.failure or outcome
        if isinstance(outcome, Error):
            raise outcome
        assert outcome is not None
        return outcome

    def _queue(self, line: str, call: Call | None = None) -> Call:
        self.output += line.encode() + b"\n"
        self.awaited.append(call or Call())
        return self.awaited[-1]

    def _ask(self, command: Command, line: str) -> Call:
        def then(answer: Reply | Error) -> None:
            if isinstance(answer, Reply):
                self._remember(command.verb, line, answer)

        return self._queue(line, Call(then))

    def _remember(self, verb: str, line: str, answer: Reply) -> None:
        """Keeps what a command has changed in the connection, for later lines and connections."""
        if verb == "INFO":
            self._is_emissive = answer.get("emissive") == "yes"
        elif verb == "AUTH":
            self.token = line.removeprefix("AUTH ")
        elif verb in ("LAYER", "DROP", "ENCODING", "SUBSCRIBE"):
            name = next(word for word in line.split(" ")[1:] if "=" not in word)
            if verb == "ENCODING":
                self._encoding = "utf-8" if name.lower().startswith("utf") else "gbk"
            elif verb == "SUBSCRIBE":
                self._subscriptions.add(name)
            elif verb == "LAYER" or name == self._layer:
                self._layer = name if verb == "LAYER" else "main"

    def _enclose(self, line: str) -> Call:
        """Sends a long line as a batch, so that a part of it is never drawn.

        jlxd finishes a line at the end of the input, and cannot tell that end from a timeout
        or a killed program on a Unix socket, or through a relay.
        """
        def then(answer: Reply | Error) -> None:
            if isinstance(answer, Error) and not isinstance(call.outcome, Error):
                call.outcome = answer

        call = Call(then)

        def unless_bare_ok(answer: Reply | Error) -> None:
            if answer != {}:
                call.finish(answer)

        self._queue("BEGIN strict=yes", Call(unless_bare_ok))
        self._queue(line, Call(unless_bare_ok))
        return self._queue("COMMIT", call)

    # Batches

    def _begin(self, command: Command, line: str) -> tuple[Call, bool]:
        is_collected = command.kind is Kind.COLLECTS
        batch = self.batch = Batch("strict=yes" in line.split(), is_collected, self._layer)
        if is_collected and line == "BEGIN strict=yes":
            return self._collect(batch, command, line), False

        def then(answer: Reply | Error) -> None:
            is_refused = isinstance(answer, Error) and not batch.is_lost
            if self.batch is not batch:
                return
            if is_refused:
                self._queue("ABORT")  # the failed batch that jlxd has opened
            if isinstance(answer, Error):
                batch.end = _never_opened(answer)
                self.batch = batch if is_refused and not is_collected else None
            elif answer.get("done") == "yes" and is_collected:
                # The block still runs, in a batch that is then thrown away.
                batch.is_repeat = True
                self._queue("BEGIN")
            elif answer.get("done") == "yes":
                self.batch = None

        return self._queue(line, Call(then)), True

    def _collect(self, batch: Batch, command: Command, line: str) -> Call:
        place = f"call {batch.calls} of the batch" if batch.calls else "the start of the batch"

        def then(answer: Reply | Error) -> None:
            is_of_interest = not (batch.refusal or batch.is_repeat)
            # A connection that ends fails the call that is being awaited, too.
            if isinstance(answer, Error) and self.is_connected and is_of_interest:
                # A traceback shows where the batch ended, and from Python 3.11 this note.
                vars(answer)["__notes__"] = [f"jlxd refused {place}, {command.verb}."]
                batch.refusal = answer

        self._remember(command.verb, line, Reply())
        return self._queue(line, Call(then, Reply()))

    def _end(self, batch: Batch, verb: str) -> Call:
        self.batch = None

        def then(answer: Reply | Error) -> None:
            if batch.refusal and verb == "COMMIT":
                call.outcome = batch.refusal
            if verb == "ABORT" or isinstance(call.outcome, Error):
                self._layer = batch.layer_before

        call = Call(then)
        if batch.end:
            call.finish(Reply() if verb == "ABORT" else batch.end)
            return call
        if verb == "COMMIT" and batch.is_strict and batch.failure:
            call.outcome = Error("state", f"the batch is not shown: {batch.failure.message}")
        elif batch.is_repeat:
            call.outcome = Reply()
        return self._queue(verb if call.outcome is None else "ABORT", call)

    def _forget(self, batch: Batch) -> None:
        self.batch, self._layer = None, batch.layer_before

    def discard_batch(self) -> None:
        """As ABORT, but nothing needs to wait for its reply."""
        if self.batch:
            if not self.batch.end:
                self._queue("ABORT")
            self._forget(self.batch)


def _never_opened(cause: Error) -> Error:
    return Error("state", f"begin() failed, so call abort() or begin() first: {cause.message}")
