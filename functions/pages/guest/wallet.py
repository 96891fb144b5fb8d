"""The card's buttons for Apple Wallet and Google Wallet. They are links, since a form may not lead to Google."""

from functions.pages.guest.gate import Guest, member
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.services.wallet import issuing

pages = Pages("/card/<programme>/wallet")


@pages.get("/apple", member)
def add_to_apple(guest: Guest) -> Reply:
    saved_as = f'attachment; filename="{guest.tenant.id}.pkpass"'
    file = issuing.apple_file(guest.tenant.id, guest.member_id)
    return Reply(200, issuing.PKPASS, file, {"content-disposition": saved_as})


@pages.get("/google", member)
def add_to_google(guest: Guest) -> Reply:
    return Reply(303, body="", headers={"location": issuing.google_link(guest.tenant.id, guest.member_id)})
