"""The mailed link. A GET only shows the question, because mail scanners follow links; a POST answers it."""

from shared.protocols.qerko import cards, link_page
from shared.runtime.http import Request, Response, http_function
from shared.services import tenants
from shared.services.dining import card_authority


@http_function(link_page.render_error)
def handler(request: Request) -> Response:
    tenant, link_token = tenants.current(request.path_parameters["programmeId"]), request.path_parameters["token"]
    if request.event["requestContext"]["http"]["method"] != "POST":
        asked, link, account = card_authority.look_at_link(tenant, link_token)
        origin = cards.callback_origin(link)
        return link_page.question(asked.language, tenant.programme.name, account.card_number, origin)
    outcome, link = card_authority.decide(tenant, link_token, confirmed=not link_page.is_declined(request))
    if outcome.token is None:
        return link_page.declined(outcome.language)
    return link_page.redirect(cards.signed_callback(link, outcome.token))
