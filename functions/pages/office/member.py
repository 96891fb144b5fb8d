"""One member: the history, and what staff can do for them."""

from collections.abc import Iterator
from contextlib import contextmanager

from functions.pages import downloads
from functions.pages.counter import sale_form
from functions.pages.counter.gate import VENUE
from functions.pages.office.gate import Office, for_a_guest, owner, staff
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.counter import venues_of
from shared.domain.errors import BlockedCard, Conflict, InvalidInput
from shared.protocols.admin.members import NewAdjustment, NewCard, NewVoucher, TypedProfile
from shared.services.dining import staff_codes
from shared.services.membership import mailing, members, personal_data
from shared.services.points import adjustments, exchanges, undoing, vouchers
from shared.services.watch import handouts

_PAGE_SIZE = 25

pages = Pages("/office/<programme>/members/<member_id>")


@contextmanager
def taken_beside_its_field() -> Iterator[None]:
    try:
        yield
    except members.AlreadyEnrolled as taken:
        raise InvalidInput.at(taken.field, "belongs to another member") from None


@pages.get("", staff)
def show_member(office: Office, member_id: str, opened: str = "", code: staff_codes.IssuedCode | None = None) -> Reply:
    history = members.history(office.tenant, member_id, _PAGE_SIZE, office.request.query_value("cursor"))
    ledger = members.get(office.tenant, member_id)
    office.form.suggest({name: [str(value or "")] for name, value in ledger.account.profile})
    office.form.suggest({"venueId": [office.cookie(VENUE)]})
    return office.page(
        "member",
        venues=venues_of(office.user, office.programme),
        products=sale_form.products_of(office.programme),
        account=ledger.account,
        standing=ledger.standing,
        history=history,
        givers=handouts.givers(office.tenant, ledger.account),
        opened=opened,
        code=code,
        mail_stop=mailing.stop_of(ledger),
        on_offer=exchanges.on_offer(office.tenant, ledger),
        undoable=undoing.open_to_undo(office.tenant, ledger, history.items),
    )


@pages.post("/adjust", for_a_guest)
def adjust(office: Office, member_id: str) -> Reply:
    with office.form.checking(conflicts_at="points"):
        asked = office.form.parse(NewAdjustment, "points", id=office.form_id)
        if not asked.points:
            raise InvalidInput.at("points", "must not be zero")
        adjustments.adjust(office.tenant, member_id, asked.id, asked.points, asked.reason)
        return _done(office, member_id, f"Adjusted the points by {asked.points:+}", once=True)
    return show_member(office, member_id, "adjust")


@pages.post("/purchase", for_a_guest)
def record_purchase(office: Office, member_id: str) -> Reply:
    venues = venues_of(office.user, office.programme)
    venue = next((venue for venue in venues if venue.id == office.form["venueId"]), None)
    if not venue:
        office.form.problems["venueId"] = "Choose the venue where the guest paid."
        return show_member(office, member_id, "purchase")
    with office.form.checking(conflicts_at="amount"):
        try:
            booking = sale_form.record(office, member_id, venue, office.form_id)
        except BlockedCard as refusal:
            raise Conflict(refusal) from None
        if entry := booking and booking.entry:
            paid = f" of {office.write.money(entry.amount_minor, venue.currency)}" if entry.amount_minor else ""
            earned = office.write.points(entry.points)
            return _done(office, entry.member_id, f"Recorded a purchase{paid}, which earned {earned}", once=True)
    return show_member(office, member_id, "purchase")


@pages.post("/voucher", for_a_guest)
def give_voucher(office: Office, member_id: str) -> Reply:
    with office.form.checking(conflicts_at="rewardId"):
        asked = office.form.parse(NewVoucher, id=office.form_id, uses=1)
        one = vouchers.give(office.tenant, member_id, asked.reward_id, expires_at=asked.expires_at, request_id=asked.id)
        handouts.note_voucher(office.tenant, office.user, member_id, one)
        return _done(office, member_id, f"Gave a voucher for “{office.write.reward(asked.reward_id)}”", once=True)
    return show_member(office, member_id, "voucher")


@pages.post("/qerko-code", for_a_guest)
def make_qerko_code(office: Office, member_id: str) -> Reply:
    code = staff_codes.issue(office.tenant, member_id)
    office.log("Made a Qerko code", member_id)
    return show_member(office, member_id, code=code)


@pages.post("/block", for_a_guest)
def block_card(office: Office, member_id: str) -> Reply:
    members.set_blocked(office.tenant, member_id, blocked=True)
    return _done(office, member_id, "Blocked the card")


@pages.post("/unblock", for_a_guest)
def unblock_card(office: Office, member_id: str) -> Reply:
    members.set_blocked(office.tenant, member_id, blocked=False)
    return _done(office, member_id, "Unblocked the card")


@pages.post("/card", for_a_guest)
def replace_card(office: Office, member_id: str) -> Reply:
    with office.form.checking(), taken_beside_its_field():
        if not office.earlier():
            members.replace_card(office.tenant, member_id, office.form.parse(NewCard).card_number)
        return _done(office, member_id, "Replaced the card")
    return show_member(office, member_id, "card")


@pages.post("/details", for_a_guest)
def edit_details(office: Office, member_id: str) -> Reply:
    with office.form.checking(), taken_beside_its_field():
        current_phone = members.get(office.tenant, member_id).account.profile.phone
        changes = dict(office.form.parse(TypedProfile).profile_in(office.programme.country_at(), current_phone))
        if not office.user.is_owner:
            # Whoever has the address can sign in as the member, and so download or erase them.
            del changes["email"]
        members.edit(office.tenant, member_id, changes)
        return _done(office, member_id, "Changed the details")
    return show_member(office, member_id, "details")


@pages.post("/mail-again", for_a_guest)
def mail_again(office: Office, member_id: str) -> Reply:
    mailing.resume(office.tenant, member_id)
    return _done(office, member_id, "Allowed mail to the address again")


@pages.post("/data", owner)
def download_data(office: Office, member_id: str) -> Reply:
    data = downloads.member_data(office.tenant, member_id, with_notes=True)
    office.log("Downloaded a member's data", member_id)
    return data


@pages.post("/erase", owner)
def erase(office: Office, member_id: str) -> Reply:
    if not office.form["sure"]:
        office.form.problems["sure"] = "Tick the box to confirm."
        return show_member(office, member_id, "erase")
    personal_data.erase(office.tenant, member_id)
    return office.done("/members", "Erased a member", member_id)


def _done(office: Office, member_id: str, what: str, *, once: bool = False) -> Reply:
    return office.done(f"/members/{member_id}", what, member_id, once=once)
