"""An API Gateway event as a request, a response as its result, and the wrapper that joins the two."""

import base64
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from aws_lambda_powertools.utilities.typing import LambdaContext
from pydantic import BaseModel

from shared.domain.errors import InvalidInput, NotFound, Problem, RateLimited, Refusal, TooLarge, Unavailable
from shared.runtime import acting, telemetry, warming
from shared.runtime.decoding import MAX_BODY_BYTES, decode_json, decode_text, parse
from shared.runtime.encoding import encode_json
from shared.runtime.telemetry import logger

M = TypeVar("M", bound=BaseModel)
V = TypeVar("V")
Event = dict[str, Any]
Handler = Callable[[Event, LambdaContext], Event]

_CHARSET = re.compile(r"charset\s*=\s*[\"']?([\w.:-]+)", re.IGNORECASE)
_LOST_LETTER = "\ufffd".encode()
_NOT_UTF_8 = (
    "the body is not UTF-8, or holds U+FFFD, which stands for a lost letter. "
    "Send UTF-8, or use the Content-Type application/octet-stream for anything else"
)


class UnknownPath(NotFound):
    def __init__(self) -> None:
        super().__init__("There is no such path")


class Request:
    """An HTTP API event, payload format 2.0."""

    def __init__(self, event: Event) -> None:
        self.event = event
        self.headers: dict[str, str] = {name.lower(): value for name, value in (event.get("headers") or {}).items()}
        self.path_parameters: dict[str, str] = event.get("pathParameters") or {}
        self.query: dict[str, str] = event.get("queryStringParameters") or {}
        self.may_lose_letters = False
        """API Gateway reads a text body as UTF-8, and what is not UTF-8 is lost before it gets here."""

    def query_value(self, name: str) -> str | None:
        """A query parameter in any letter case. A blank one counts as not given."""
        values = (value.strip() for given, value in self.query.items() if given.lower() == name.lower())
        return next(values, None) or None

    @property
    def credential(self) -> str | None:
        """The secret in `Authorization`, whether its scheme is Bearer, Token or left out."""
        words = self.headers.get("authorization", "").split()
        return words[-1] if words else None

    @property
    def charset(self) -> str | None:
        declared = _CHARSET.search(self.headers.get("content-type", ""))
        return declared[1] if declared else None

    def body(self, limit_bytes: int = MAX_BODY_BYTES) -> bytes:
        raw = self.event.get("body") or ""
        data = base64.b64decode(raw) if self.event.get("isBase64Encoded") else raw.encode(errors="replace")
        if len(data) > limit_bytes:
            raise TooLarge(Problem("", f"the body is larger than {limit_bytes // 1024} KB"))
        # With zero bytes it was UTF-16 or a workbook, of which nothing can be read any more.
        if not self.event.get("isBase64Encoded") and _LOST_LETTER in data and b"\0" in data.rstrip(b"\0"):
            raise InvalidInput.at("", _NOT_UTF_8)
        return data

    def json(self) -> Any:
        data = self.body()
        if self.event.get("isBase64Encoded"):
            return decode_json(decode_text(data, self.charset))
        if _LOST_LETTER in data and not self.may_lose_letters:
            raise InvalidInput.at("", _NOT_UTF_8)
        return decode_json(decode_text(data))

    def parse(self, model: type[M]) -> M:
        return parse(model, self.json())


@dataclass(frozen=True, slots=True)
class Response:
    status: int
    body: str
    headers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def json(
        cls, value: object, status: int = 200, content_type: str = "application/json; charset=utf-8"
    ) -> "Response":
        return cls(status, encode_json(value), {"content-type": content_type})

    def result(self) -> Event:
        return {"statusCode": self.status, "headers": dict(self.headers), "body": self.body}


RenderError = Callable[[Exception, Request], Response]


def most_specific(table: Mapping[type[Exception], V], error: Exception) -> V:
    """A protocol's row for an error: that of its own class, else of its nearest base."""
    return next(table[kind] for kind in type(error).__mro__ if kind in table)


def serve(event: Event, context: LambdaContext, answer: Callable[[Request], Event], render_error: RenderError) -> Event:
    """Runs one request: every failure becomes the protocol's own error body, and one log line says how it went."""
    if warming.is_ping(event):
        return warming.warm(context)
    started = time.perf_counter()
    request = Request(event)
    correlation_id = event.get("requestContext", {}).get("requestId") or context.aws_request_id
    with telemetry.invocation(context, correlation_id), acting.scope():
        failure = None
        try:
            result = answer(request)
        except Exception as error:
            failure = type(error).__name__
            if not isinstance(error, Refusal):
                logger.exception("The request failed")
            result = render_error(error, request).result()
            if isinstance(error, RateLimited | Unavailable):
                result["headers"]["retry-after"] = str(error.retry_after_s if isinstance(error, RateLimited) else 1)
        status = result["statusCode"]
        telemetry.count("Failed" if status >= 500 else "Refused" if status >= 400 else "Answered")
        elapsed_ms = round((time.perf_counter() - started) * 1000, 1)
        logger.info("Answered", route=event.get("routeKey"), status=status, failure=failure, elapsed_ms=elapsed_ms)
    result.setdefault("headers", {})["x-correlation-id"] = correlation_id
    return result


def http_function(
    render_error: RenderError, *, open_ended: str | None = None
) -> Callable[[Callable[[Request], Response]], Handler]:
    """Makes a Lambda handler of a function from request to response.

    `open_ended` names a last path parameter that may hold slashes, since API Gateway decodes `%2F` before it routes.
    """

    def wrap(respond: Callable[[Request], Response]) -> Handler:
        def answer(request: Request) -> Event:
            # Otherwise the route with `{proxy+}` is there only to catch a last slash.
            if rest := request.path_parameters.get("proxy", "").strip("/"):
                if not open_ended:
                    raise UnknownPath
                request.path_parameters[open_ended] += f"/{rest}"
            request.may_lose_letters = True  # A guest's points matter more than an accent in a product's name.
            return respond(request).result()

        return lambda event, context: serve(event, context, answer, render_error)

    return wrap
