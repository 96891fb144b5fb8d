"""Unsubscribing by the link in a mail. The token is all that it takes, since a mail provider posts without a cookie."""

from functions.pages.site import Pages, anybody
from functions.pages.visit import Reply, Visit
from shared.services.membership import consents
from shared.store.reader import Reader

pages = Pages("/join/<programme>/unsubscribe", from_any_site=True)


@pages.get("", anybody)
def ask(visit: Visit) -> Reply:
    """Only a button, since mail scanners follow links."""
    token = visit.request.query_value("token") or ""
    account = consents.holder(Reader(visit.tenant.id), token)
    return _page(visit, token, is_known=account is not None, is_over=not (account and account.marketing_since))


@pages.post("", anybody)
def unsubscribe(visit: Visit) -> Reply:
    """RFC 8058 forbids a redirect."""
    token = visit.request.query_value("token") or ""
    return _page(visit, token, is_known=consents.unsubscribe(visit.tenant, token), is_over=True)


def _page(visit: Visit, token: str, *, is_known: bool, is_over: bool) -> Reply:
    return visit.page("unsubscribe", 200 if is_known else 404, token=token, is_known=is_known, is_over=is_over)
