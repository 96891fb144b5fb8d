"""The pages' routing, on the Powertools resolver. Every route names its gate, which says who may come in."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Concatenate, NoReturn, ParamSpec, TypeVar
from urllib.parse import unquote

from aws_lambda_powertools.event_handler import APIGatewayHttpResolver
from aws_lambda_powertools.utilities.typing import LambdaContext

from functions.pages import error_pages
from functions.pages.forms import Form
from functions.pages.visit import Interrupted, Reply, Visit
from shared.domain.points.actor import GUEST
from shared.runtime import acting
from shared.runtime.http import Event, Request, UnknownPath, serve
from shared.runtime.telemetry import logger
from shared.services import programmes

V = TypeVar("V")
P = ParamSpec("P")
View = Callable[Concatenate[V, P], Reply]

_PLACE = re.compile(r"/(join|card|office)/([^/]+)")
_HEADERS = {
    "cache-control": "no-store",
    "content-security-policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
        "frame-ancestors 'none'; base-uri 'none'"
    ),
    "cross-origin-opener-policy": "same-origin",
    "referrer-policy": "same-origin",
    "strict-transport-security": "max-age=31536000",
    "x-content-type-options": "nosniff",
}
_OWN_SCRIPT = "; script-src 'self'; connect-src 'self'"


@dataclass(frozen=True, slots=True)
class PageRoute:
    method: str
    path: str
    gate: Callable[[Visit], Any]
    from_any_site: bool = False
    """For a post that no cookie stands behind, and whose form is not read."""


def anybody(visit: Visit) -> Visit:
    return visit


class Pages:
    """Routes below one path. A function may serve those of several modules."""

    def __init__(self, base: str, *, from_any_site: bool = False) -> None:
        self.base, self._from_any_site = base, from_any_site
        self.views: dict[PageRoute, Callable[..., Reply]] = {}

    def get(self, path: str, gate: Callable[[Visit], V]) -> Callable[[View[V, P]], View[V, P]]:
        return self._route(PageRoute("GET", self.base + path, gate))

    def post(self, path: str, gate: Callable[[Visit], V]) -> Callable[[View[V, P]], View[V, P]]:
        return self._route(PageRoute("POST", self.base + path, gate, self._from_any_site))

    def _route(self, route: PageRoute) -> Callable[[View[V, P]], View[V, P]]:
        def register(view: View[V, P]) -> View[V, P]:
            self.views[route] = view
            return view

        return register


class Site:
    """The pages of one function. Where two routes match, the earlier one wins."""

    def __init__(self, *parts: Pages) -> None:
        self.routes = [route for pages in parts for route in pages.views]
        self.resolver = APIGatewayHttpResolver()
        self.resolver.not_found(_no_route)
        for pages in parts:
            for route, view in pages.views.items():
                self._add(route, view)

    def handle(self, event: Event, context: LambdaContext) -> Event:
        visit: Visit | None = None

        def answer(request: Request) -> Event:
            nonlocal visit
            if place := _PLACE.match(event["rawPath"]):
                visit = Visit.begin(request, programmes.current(place[2]), in_office=place[1] == "office")
                logger.append_keys(programme_id=visit.tenant.id)
                if place[1] in ("join", "card"):  # Not in the gate: a newcomer gets a gift before they have a session.
                    acting.act_as(GUEST)
                self.resolver.context.update(visit=visit)
            return self.resolver.resolve(event | {"rawPath": event["rawPath"].rstrip("/")}, context)

        result = serve(event, context, answer, lambda error, request: error_pages.render(error, request, visit))
        result["headers"] = _HEADERS | {name.lower(): value for name, value in result["headers"].items()}
        if visit and visit.at_counter:
            result["headers"]["content-security-policy"] += _OWN_SCRIPT
        return result

    def _add(self, route: PageRoute, view: Callable[..., Reply]) -> None:
        def respond(programme: str, **from_path: str) -> Reply:
            visit: Visit = self.resolver.context["visit"]
            if visit.is_post and not route.from_any_site:
                visit.require_own_site()
                visit.form = Form.posted(visit.request)
            try:
                return view(route.gate(visit), **{name: unquote(value) for name, value in from_path.items()})
            except Interrupted as interruption:
                return interruption.reply

        self.resolver.route(route.path, ["GET", "HEAD"] if route.method == "GET" else route.method)(respond)


def _no_route(_: Exception) -> NoReturn:
    raise UnknownPath
