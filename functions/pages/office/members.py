"""Finding and enrolling members."""

from functions.pages.office import cards, consents, member, moving, spending, tiers
from functions.pages.office.gate import Office, staff
from functions.pages.site import Pages, Site
from functions.pages.visit import Reply
from shared.domain.points.cards import FoundBy
from shared.protocols.admin.members import NewMember
from shared.services.membership import members, search
from shared.services.watch import handouts
from shared.store.items import Key

_PAGE_SIZE = 25

pages = Pages("/office/<programme>/members")


@pages.get("", staff)
def list_members(office: Office, status: int | None = None) -> Reply:
    unreadable: list[Key] = []
    cursor = office.request.query_value("cursor")
    newest = members.page(office.tenant, _PAGE_SIZE, cursor, newest_first=True, unreadable=unreadable)
    return office.page("members", status, members=newest, unreadable=unreadable, found=None)


@pages.post("/find", staff)
def find_member(office: Office) -> Reply:
    """A post, so that no name, address or number ends up in a URL."""
    found = search.find(office.tenant, office.form["q"], _PAGE_SIZE, office.form["after"] or None)
    if not (found.items or found.cursor or office.form["after"]):
        office.form.problems["q"] = "No member has this name, card number, phone number or e-mail address."
        return list_members(office, 404)
    if len(found.items) == 1 and not (found.cursor or office.form["after"]):
        ledger, found_by = found.items[0]
        warning = {"by": found_by} if found_by in (FoundBy.REPLACED_CARD, FoundBy.PHONE) else {}
        return office.redirect(f"{office.home}/members/{ledger.account.id}", **warning)
    return office.page("members", found=found)


@pages.get("/new", staff)
def enrolment_form(office: Office) -> Reply:
    return office.page("enrol")


@pages.post("/new", staff)
def enrol(office: Office) -> Reply:
    if earlier := office.earlier():
        return office.done(f"/members/{earlier.member_id}", earlier.what)
    with office.form.checking(), member.taken_beside_its_field():
        new = office.form.parse(NewMember)
        profile = new.profile_in(office.programme.country_at())
        ledger = members.enrol(office.tenant, profile, new.card_number)
        handouts.note_welcome(office.tenant, office.user, ledger)
        return office.done(f"/members/{ledger.account.id}", "Enrolled a member", ledger.account.id)
    return enrolment_form(office)


site = Site(pages, cards.pages, consents.pages, moving.pages, member.pages, spending.pages, tiers.pages)
handler = site.handle
