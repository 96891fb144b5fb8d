"""One guest's screen: record a sale, redeem, undo."""

from collections.abc import Iterator
from contextlib import contextmanager

from functions.pages.counter import drafts, sale_form
from functions.pages.counter.gate import Counter, at_venue
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain import errors
from shared.domain.basket import Channel
from shared.domain.counter import MOST_UNITS, needs_amount
from shared.domain.points.cards import FoundBy, PhoneCannotSpend
from shared.domain.points.entry import Entry, Origin
from shared.domain.points.evaluator import RulesFailed
from shared.domain.programme import PhoneUse
from shared.phrases import card, counter, phone, till
from shared.phrases.phrase import Phrase
from shared.runtime.http import most_specific
from shared.services.counter import sales, spending
from shared.services.membership import members
from shared.services.points import claims, staff_limits, undoing

_LATEST = 5
_REFUSALS: dict[type[Exception], Phrase] = {
    errors.BlockedCard: till.BLOCKED_CARD,
    errors.UnknownReward: till.UNKNOWN_REWARD,
    errors.UnknownVoucher: till.VOUCHER_GONE,
    errors.VoucherExpired: till.VOUCHER_GONE,
    errors.VoucherUsed: till.VOUCHER_GONE,
    errors.PriceRose: card.PRICE_ROSE,
    PhoneCannotSpend: phone.ONLY_EARNS,
    staff_limits.OwnCard: counter.OWN_CARD,
    staff_limits.OtherVenue: counter.OTHER_VENUE,
    staff_limits.OverCeiling: counter.CEILING,
}

pages = Pages("/office/<programme>/counter/members/<member_id>")


@pages.get("", at_venue)
def show_member(desk: Counter, member_id: str) -> Reply:
    entries = members.history(desk.tenant, member_id, _LATEST).items
    ledger = members.get(desk.tenant, member_id)
    account, said = ledger.account, desk.request.query_value("entry")
    made = next((entry for entry in entries if (entry.member_id, str(entry.number)) == (account.id, said)), None)
    undoable = undoing.open_to_undo(desk.tenant, ledger, entries)
    reply = desk.screen(
        "member",
        account=account,
        standing=ledger.standing,
        made=_resume(desk, member_id) or made,
        found_by=_found_by(desk),
        earns_only=_earns_only(desk) and phone.ONLY_EARNS,
        blocked=till.BLOCKED_CARD,
        is_own=staff_limits.is_own(desk.user, account),
        needs_amount=needs_amount(desk.programme, desk.venue.currency),
        products=sale_form.products_of(desk.programme),
        most_units=MOST_UNITS,
        choices=spending.choices(desk.tenant, ledger, desk.venue, first=desk.request.query_value("voucher")),
        explain=till.explain,
        entries=entries,
        undoable=[entry for entry in undoable if desk.user.works_at(entry.origin.venue_id)],
    )
    return drafts.discard(desk, reply)


@pages.post("/purchase", at_venue)
def record_purchase(desk: Counter, member_id: str) -> Reply:
    with _refusals_shown(desk, counter.FORM_USED):
        if booking := sale_form.record(desk, member_id, desk.venue, desk.request_id):
            return _made(desk, booking.entry)
    return show_member(desk, member_id)


@pages.post("/redeem", at_venue)
def redeem(desk: Counter, member_id: str) -> Reply:
    origin = Origin(channel=Channel.COUNTER, reference=desk.request_id, venue_id=desk.venue.id)
    with _refusals_shown(desk, counter.FORM_USED):
        if _earns_only(desk):
            raise PhoneCannotSpend
        if code := desk.form["voucher"]:
            return _made(desk, claims.claim(desk.tenant, member_id, origin, [], [code]).entry)
        shown = int(desk.form["points"]) if desk.form["points"].isdecimal() else 0
        return _made(desk, claims.claim(desk.tenant, member_id, origin, [desk.form["reward"]], [], shown).entry)
    return show_member(desk, member_id)


@pages.post("/undo", at_venue)
def undo(desk: Counter, member_id: str) -> Reply:
    with _refusals_shown(desk, counter.CANNOT_UNDO):
        number = undoing.entry_number(desk.form["entry"])
        return _made(desk, undoing.undo(desk.tenant, desk.form["of"], number, undoing.Request(desk.request_id)).entry)
    return show_member(desk, member_id)


def _made(desk: Counter, entry: Entry) -> Reply:
    how = {"by": found_by} if (found_by := _found_by(desk)) else {}
    return desk.redirect(f"{desk.counter}/members/{entry.member_id}", entry=str(entry.number), **how)


def _found_by(desk: Counter) -> str | None:
    found_by = desk.form["by"] or desk.request.query_value("by")
    return found_by if found_by in (FoundBy.PHONE, FoundBy.NAME, FoundBy.EMAIL) else None


def _earns_only(desk: Counter) -> bool:
    return _found_by(desk) == FoundBy.PHONE and desk.programme.identify_by_phone is not PhoneUse.SPEND


def _resume(desk: Counter, member_id: str) -> Entry | None:
    """Puts back what was typed when the session ended, unless that was recorded after all."""
    draft = drafts.kept(desk)
    if desk.is_post or (draft.get("member"), draft.get("step")) != (member_id, "purchase"):
        return None
    entry = sales.recorded(desk.tenant, draft.get(drafts.ID, ""))
    if not entry and draft.get("venueId") == desk.venue.id:
        desk.form.suggest({name: [value] for name, value in draft.items()})
    return entry


@contextmanager
def _refusals_shown(desk: Counter, for_a_conflict: Phrase) -> Iterator[None]:
    phrases = _REFUSALS | {errors.Conflict: for_a_conflict}
    try:
        yield
    except RulesFailed as refusal:
        desk.form.problems[""] = till.explain(refusal.failures[0], desk.language, desk.programme.in_stamps)
    except tuple(phrases) as refusal:
        ceiling = desk.write.points(staff_limits.ceiling_of(desk.programme))
        desk.form.problems[""] = most_specific(phrases, refusal)(desk.language, points=ceiling)
