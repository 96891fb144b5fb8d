"""What `dev` shows at its own address. A deployment has no such page."""

from html import escape

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from cli.sample import links
from shared.domain.programme import Tenant


def front_page_routes(tenant: Tenant) -> list[Route]:
    """A sign-in link works once, so each click makes another."""

    def front_page(_: Request) -> Response:
        places = {
            "/_dev/office": "The back office, as its owner",
            **({"/_dev/card": "A guest's card"} if links.has_sample_card(tenant) else {}),
            f"/join/{tenant.id}": "Join as a guest",
            "/_dev/mail": "The mail that was sent",
            "/openapi.json": "The OpenAPI file",
        }
        name = escape(tenant.programme.name)
        items = "".join(f'<li><a href="{path}">{words}</a>' for path, words in places.items())
        return HTMLResponse(
            f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{name}</title>'
            f'<body style="font: 1.1rem/2 system-ui; margin: 2rem"><h1>{name}</h1><ul>{items}</ul>'
        )

    def office(_: Request) -> Response:
        return RedirectResponse(links.to_office(tenant))

    def card(_: Request) -> Response:
        return RedirectResponse(links.to_sample_card(tenant) if links.has_sample_card(tenant) else f"/join/{tenant.id}")

    return [Route("/", front_page), Route("/_dev/office", office), Route("/_dev/card", card)]
