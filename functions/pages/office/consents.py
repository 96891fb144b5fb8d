"""Stopping marketing for a member who asks staff to. Agreeing is for the guest, on their card."""

from functions.pages.office.gate import Office, staff
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.services.membership import consents

pages = Pages("/office/<programme>/members/<member_id>")


@pages.post("/stop-marketing", staff)
def stop_marketing(office: Office, member_id: str) -> Reply:
    consents.set_marketing(office.tenant, member_id, False)
    return office.done(f"/members/{member_id}", "Withdrew the consent to marketing", member_id)
