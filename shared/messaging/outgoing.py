"""Outgoing HTTP: to an allowed address only, within one time limit, and never following a redirect.

Errors name the host and nothing else of the URL, whose path or query may be a secret.
"""

import contextlib
import http.client
import socket
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from shared.messaging.destinations import Destination, destination
from shared.messaging.failures import GiveUp, TryAgain

TIMEOUT_S = 10.0
_CONNECT_TIMEOUT_S = 3.0
_MAX_ANSWER_BYTES = 256 * 1024
_PASSING_REFUSALS = (408, 425, 429)


@dataclass(frozen=True, slots=True)
class Answer:
    host: str
    status: int
    body: bytes
    retry_after_s: float

    def __str__(self) -> str:
        return f"{self.host} answered {self.status}"

    @property
    def succeeded(self) -> bool:
        return 200 <= self.status < 300

    def require_success(self) -> "Answer":
        """For a job: a server's trouble steps back, and a refusal or a redirect is final."""
        if self.succeeded:
            return self
        if self.status >= 500 or self.status in _PASSING_REFUSALS:
            raise TryAgain(str(self), self.retry_after_s)
        raise GiveUp(str(self))


def send(
    method: str,
    url: str,
    body: str | None = None,
    headers: Mapping[str, str] | None = None,
    timeout_s: float | None = None,
) -> Answer:
    """The body is JSON unless a header says otherwise. No answer is `TryAgain`; a forbidden URL is `InvalidInput`."""
    to = destination(url)
    usual = {"user-agent": "Tillpoints", **({} if body is None else {"content-type": "application/json"})}
    given = {name.lower(): value for name, value in (headers or {}).items()}
    with line_to(to, timeout_s) as line, contextlib.closing(http.client.HTTPConnection(to.host, to.port)) as connection:
        connection.default_port, connection.sock = 443 if to.secure else 80, line
        connection.request(method, to.target, None if body is None else body.encode(), usual | given)
        with connection.getresponse() as response:
            content = response.read(_MAX_ANSWER_BYTES)
            return Answer(to.host, response.status, content, _seconds(response.getheader("retry-after")))


@contextlib.contextmanager
def line_to(
    to: Destination, timeout_s: float | None = None, tls: ssl.SSLContext | None = None
) -> Iterator[socket.socket]:
    """A connection that ends at the time limit. Whatever goes wrong with it is `TryAgain`."""
    deadline = time.monotonic() + (timeout_s or TIMEOUT_S)
    try:
        with contextlib.ExitStack() as opened:
            line = opened.enter_context(_dial(to, deadline))
            line.settimeout(_left_s(deadline))
            # A socket's time-out starts anew with every byte, so a server that drips would hold us for ever.
            watchdog = threading.Timer(_left_s(deadline), _hang_up, [opened.enter_context(line.dup())])
            watchdog.start()
            opened.callback(watchdog.cancel)
            if to.secure:
                line = opened.enter_context((tls or _tls()).wrap_socket(line, server_hostname=to.host))
            yield line
            if time.monotonic() >= deadline:
                raise TimeoutError  # The watchdog may have cut the answer short.
    except (OSError, http.client.HTTPException) as error:
        if isinstance(error, TimeoutError) or time.monotonic() >= deadline:
            raise TryAgain(f"{to.host} did not answer in time") from None
        cause = getattr(error, "strerror", None) or type(error).__name__
        raise TryAgain(f"{to.host} gave no answer: {cause}") from None


def _dial(to: Destination, deadline: float) -> socket.socket:
    *others, last = to.addresses()
    for address in others:
        with contextlib.suppress(OSError):
            return socket.create_connection((address, to.port), min(_left_s(deadline), _CONNECT_TIMEOUT_S))
    return socket.create_connection((last, to.port), _left_s(deadline))


def _hang_up(line: socket.socket) -> None:
    with contextlib.suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)


def _left_s(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.001)


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _seconds(retry_after: str | None) -> float:
    try:
        return Retry().parse_retry_after(retry_after or "0")
    except (InvalidHeader, ValueError, OverflowError):
        return 0
