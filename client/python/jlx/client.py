"""How Display and AsyncDisplay are made."""

from __future__ import annotations

import os
from abc import abstractmethod

from .session import Session
from .verbs import R, Verbs


class Client(Verbs[R]):
    def __init__(
        self,
        address: str | os.PathLike[str] | None = None,
        *,
        timeout: float | None = 5,
        token: str | None = None,
        token_file: str | os.PathLike[str] | None = None,
        tls_ca: str | os.PathLike[str] | None = None,
    ) -> None:
        """`address` is a socket path, HOST[:PORT] or tls://HOST[:PORT].

        `timeout` is in seconds, for each call as a whole. The other defaults come from the
        environment: JLX_SOCKET, JLX_TOKEN_FILE, JLX_TOKEN and JLX_TLS_CA.
        """
        self._session = Session(address, timeout, token, token_file, tls_ca)
        self._start()

    @abstractmethod
    def _start(self) -> None:
        """Sets up the subclass's own way of waiting."""

    @property
    def timeout(self) -> float | None:
        return self._session.timeout

    @timeout.setter
    def timeout(self, seconds: float | None) -> None:
        self._session.timeout = seconds
