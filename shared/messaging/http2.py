"""Posts over HTTP/2, which Apple's push demands. The rules of `outgoing` hold here too."""

import socket
import ssl
from collections.abc import Mapping, Sequence

from h2 import events
from h2.connection import H2Connection
from h2.exceptions import H2Error

from shared.messaging import outgoing
from shared.messaging.destinations import destination
from shared.messaging.failures import TryAgain
from shared.messaging.outgoing import Answer

_MAX_ANSWER_BYTES = 4096


def post_each(
    origin: str, paths: Sequence[str], body: bytes, headers: Mapping[str, str], tls: ssl.SSLContext
) -> list[Answer]:
    """One after another on one connection, and all within one time limit."""
    to, connection, answers = destination(origin), H2Connection(), []
    authority = to.host if to.port == 443 else f"{to.host}:{to.port}"
    connection.initiate_connection()
    with outgoing.line_to(to, tls=tls) as line:
        try:
            for path in paths:
                stream = connection.get_next_available_stream_id()
                request = {":method": "POST", ":scheme": "https", ":authority": authority, ":path": path, **headers}
                connection.send_headers(stream, list(request.items()))
                connection.send_data(stream, body, end_stream=True)
                answers.append(_answer(to.host, line, connection))
        except H2Error as error:
            raise TryAgain(f"{to.host} gave no answer: {type(error).__name__}") from None
    return answers


def _answer(host: str, line: socket.socket, connection: H2Connection) -> Answer:
    status, body = 0, b""
    while True:
        line.sendall(connection.data_to_send())
        if not (received := line.recv(65536)):
            raise ConnectionResetError
        for event in connection.receive_data(received):
            if isinstance(event, events.ResponseReceived):
                status = next(int(value) for name, value in event.headers if name == b":status")
            elif isinstance(event, events.DataReceived):
                body = (body + event.data)[:_MAX_ANSWER_BYTES]
            elif isinstance(event, events.StreamEnded):
                return Answer(host, status, body, retry_after_s=0)
            elif isinstance(event, events.StreamReset | events.ConnectionTerminated):
                raise ConnectionResetError
