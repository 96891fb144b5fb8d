"""The admin API's routing, on the Powertools resolver.

An operation asks for what it needs by the names of its parameters: `caller`, `request`, `body` and `query` (each a
model), and those of its path. The OpenAPI file is made from the same signatures.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NoReturn, TypeVar, get_type_hints
from urllib.parse import unquote

from aws_lambda_powertools import event_handler
from aws_lambda_powertools.utilities.typing import LambdaContext
from pydantic import BaseModel
from pydantic.alias_generators import to_snake

from functions.admin import changes
from shared.domain.basket import Channel
from shared.domain.errors import NotAllowed
from shared.protocols.admin import errors
from shared.runtime.decoding import parse
from shared.runtime.http import Event, Request, Response, UnknownPath, serve
from shared.services.identity import access

_PARAMETER = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True, slots=True)
class Download:
    """An answer that is not text. Each kind of file is a subclass."""

    media_type: ClassVar[str]
    filename: str
    content: bytes


F = TypeVar("F", bound=Callable[..., BaseModel | Response | Download])


@dataclass(frozen=True, slots=True)
class Operation:
    method: str
    path: str
    status: int
    summary: str
    name: str
    hints: dict[str, Any]
    """The function's annotations, with `return`."""
    at_counter: bool = False
    """Whether a counter key may call it too."""


class AdminApi:
    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self._resolver = event_handler.APIGatewayHttpResolver()
        self._resolver.not_found(self._no_route)

    def route(self, method: str, path: str, status: int = 200, *, at_counter: bool = False) -> Callable[[F], F]:
        def register(function: F) -> F:
            summary = (function.__doc__ or "").strip()
            operation = Operation(
                method, path, status, summary, function.__name__, get_type_hints(function), at_counter
            )
            self.operations.append(operation)

            def respond(**from_path: str) -> event_handler.Response[Any]:
                if self._resolver.context["caller"].key.channel is Channel.COUNTER and not at_counter:
                    raise NotAllowed("A counter key only finds members, records purchases, redeems and undoes")
                arguments, named = self._arguments(operation), {n: unquote(v) for n, v in from_path.items()}
                answer = function(**arguments, **named)
                if method != "GET":
                    changes.log(
                        self._resolver.context["caller"], path, summary, arguments | named, answer, operation.name
                    )
                if isinstance(answer, Download):
                    saved_as = {"content-disposition": f'attachment; filename="{answer.filename}"'}
                    return event_handler.Response(status, answer.media_type, answer.content, dict(saved_as))
                if isinstance(answer, Response):
                    return event_handler.Response(answer.status, body=answer.body, headers=dict(answer.headers))
                return event_handler.Response(status, "application/json", answer.model_dump_json())

            self._resolver.route(_PARAMETER.sub(lambda match: f"<{to_snake(match[1])}>", path), method)(respond)
            return function

        return register

    def handle(self, event: Event, context: LambdaContext) -> Event:
        def answer(request: Request) -> Event:
            caller = access.authenticate(request.credential, Channel.ADMIN, Channel.COUNTER)
            self._resolver.context.update(caller=caller, request=request)
            return self._resolver.resolve(event | {"rawPath": event["rawPath"].rstrip("/")}, context)

        return serve(event, context, answer, errors.render)

    def _arguments(self, operation: Operation) -> dict[str, object]:
        request: Request = self._resolver.context["request"]
        arguments = {name: value for name, value in self._resolver.context.items() if name in operation.hints}
        if model := operation.hints.get("query"):
            arguments["query"] = parse(model, {name: value for name, value in request.query.items() if value})
        if model := operation.hints.get("body"):
            arguments["body"] = request.parse(model) if request.body().strip() else parse(model, {})
        return arguments

    def _no_route(self, _: Exception) -> NoReturn:
        path = self._resolver.current_event.path
        here = (op.method for op in self.operations if re.fullmatch(_PARAMETER.sub("[^/]+", op.path), path))
        allowed = sorted(set(here))
        if allowed and self._resolver.current_event.http_method not in allowed:
            raise errors.WrongMethod(allowed)
        raise UnknownPath
