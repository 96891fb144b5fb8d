"""On the card: agreeing to marketing or stopping it, and the link for inviting a friend."""

from functions.pages.guest.gate import Guest, member
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.runtime.http import UnknownPath
from shared.services.membership import consents, invitations
from shared.store.reader import Reader

pages = Pages("/card/<programme>")


@pages.post("/marketing", member)
def choose_marketing(guest: Guest) -> Reply:
    """Apart from the details, so that saving a page that was open since before unsubscribing does not undo that."""
    consents.set_marketing(guest.tenant, guest.member_id, guest.form["wanted"] == "yes")
    return guest.redirect(f"{guest.home}/account", done="saved")


@pages.get("/invite", member)
def show_invitation(guest: Guest) -> Reply:
    if not (terms := invitations.terms(guest.tenant)):
        raise UnknownPath
    left = invitations.left_for(Reader(guest.tenant.id), guest.tenant, guest.ledger.account)
    return guest.page("invite", terms=terms, left=left, link=invitations.link_of(guest.tenant, guest.ledger.account))
