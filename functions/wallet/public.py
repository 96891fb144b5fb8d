"""Routing for callers who have no key: a phone's wallet, and whatever shows the logo."""

from typing import Any, NoReturn

from aws_lambda_powertools.event_handler import APIGatewayHttpResolver, Response
from aws_lambda_powertools.utilities.typing import LambdaContext

from shared.protocols.admin import errors
from shared.runtime.http import Event, Request, UnknownPath, serve

Reply = Response[Any]


class PublicApi(APIGatewayHttpResolver):
    def __init__(self) -> None:
        super().__init__()
        self.not_found(_no_route)

    @property
    def asked(self) -> Request:
        return Request(self.current_event.raw_event)

    def handle(self, event: Event, context: LambdaContext) -> Event:
        return serve(event, context, lambda _: self.resolve(event, context), errors.render)


def _no_route(_: Exception) -> NoReturn:
    raise UnknownPath
