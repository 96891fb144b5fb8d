"""Taking back a purchase, a claim, an exchange or an adjustment by its entry, whichever channel made it."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from shared.domain.basket import Channel, Line
from shared.domain.errors import Conflict, InvalidInput, NotAllowed, NotFound
from shared.domain.identifiers import normal_id
from shared.domain.money import exact_minor
from shared.domain.points.entry import Entry, EntryKind
from shared.domain.points.ledger import Ledger
from shared.domain.points.purchase import Purchase, StaffRefund
from shared.domain.points.redemption import Redemption
from shared.domain.programme import Tenant
from shared.services.points import earlier_claims
from shared.services.points.booking import Booking, book_once
from shared.services.points.purchases import require_left
from shared.store.items import Ref
from shared.store.kinds.kiosk import ORDER
from shared.store.kinds.points import PURCHASE, Undone, booked_at, entry_at, purchase_at, undone_at
from shared.store.reader import Reader
from shared.store.work import Work

_UNDOABLE = (EntryKind.PURCHASE, EntryKind.CLAIM, EntryKind.EXCHANGE, EntryKind.ADJUSTMENT)
_MAX_PARTS = 50


class Request(NamedTuple):
    id: str
    reason: str | None = None
    amount: Decimal | None = None
    """Of a purchase. By default, all that is left of it."""
    lines: Sequence[Line] = ()
    only_at: str | None = None
    """The venue that the caller is confined to."""
    is_by_number_alone: bool = False
    """The caller has not said whose entry it is, which after a merge may leave two."""


def entry_number(from_path: str) -> int:
    if not re.fullmatch("[0-9]{1,10}", from_path):
        raise NotFound("An entry is named by its number")
    return int(from_path)


def find_entry(reader: Reader, member_id: str, number: int) -> Entry:
    if entry := reader.get(entry_at(normal_id(member_id), number)):
        return entry
    raise NotFound(f"The member has no entry {number}")


def undo(tenant: Tenant, member_id: str, number: int, request: Request) -> Booking:
    """After a merge, `member_id` is the one under which the entry was made."""

    def book(work: Work, ledger: Ledger) -> None:
        entry = find_entry(work, member_id, number)
        if request.only_at not in (None, entry.origin.venue_id):
            raise NotAllowed(f"Entry {number} is not of this key's venue")
        if not _is_undoable(entry):
            raise Conflict("Only a purchase, a claim, an exchange or an adjustment can be undone, and not an undo")
        if request.is_by_number_alone and entry.member_id == ledger.account.id:
            _require_only_one(work, ledger, number, request.only_at)
        before = len(ledger.journal.entries)
        (_undo_purchase if entry.kind is EntryKind.PURCHASE else _undo_whole)(work, tenant, ledger, entry, request)
        made = ledger.journal.entries[before]
        made.undoes, made.note = number, request.reason
        made.undoes_under = entry.member_id if entry.member_id != made.member_id else None

    asked = (normal_id(member_id), number, request.amount and request.amount.normalize())
    return book_once(tenant, member_id, booked_at("undo", request.only_at, request.id), asked, book)


def open_to_undo(tenant: Tenant, ledger: Ledger, entries: Sequence[Entry]) -> list[Entry]:
    """Those of the member's entries of which something is left to undo."""
    reader, entries = Reader(tenant.id), list(filter(_is_undoable, entries))
    reader.fetch(*(ORDER.at(entry.origin.reference or "") for entry in entries if entry.origin.channel is Channel.RBI))
    reader.fetch(
        *(_record_at(reader, entry) if entry.kind is EntryKind.PURCHASE else undone_at(entry) for entry in entries)
    )

    def is_open(entry: Entry) -> bool:
        if entry.kind is EntryKind.PURCHASE:
            return _standing_purchase(reader, entry) is not None
        if entry.kind is EntryKind.EXCHANGE:
            return entry.origin.reference in ledger.account.vouchers
        return not reader.get(undone_at(entry))

    return list(filter(is_open, entries))


def standing_redemptions(reader: Reader, entry: Entry) -> list[Redemption]:
    """The rewards that a purchase or a claim used, unless it has been taken back."""
    if entry.kind is EntryKind.PURCHASE:
        return purchase.redemptions if (purchase := _standing_purchase(reader, entry)) else []
    return [] if reader.get(undone_at(entry)) else entry.redemptions


def _require_only_one(reader: Reader, ledger: Ledger, number: int, only_at: str | None) -> None:
    refs = [entry_at(key, number) for key, merged in ledger.account.merged.items() if number <= merged.entry_count]
    reader.fetch(*refs)
    if any(
        _is_undoable(twin) and only_at in (None, twin.origin.venue_id) for twin in filter(None, map(reader.get, refs))
    ):
        raise Conflict(f"Since a merge, the member has two entries numbered {number}: send the entry's memberId too")


def _is_undoable(entry: Entry) -> bool:
    return entry.kind in _UNDOABLE and not entry.undoes


def _undo_purchase(work: Work, _: Tenant, ledger: Ledger, entry: Entry, request: Request) -> None:
    if not (purchase := _standing_purchase(work, entry)):
        raise Conflict(f"Entry {entry.number} is undone or refunded already")
    amount_minor = None if request.amount is None else exact_minor(request.amount, purchase.currency, "amount")
    require_left(purchase, amount_minor)
    if amount_minor and len(purchase.by_staff) >= _MAX_PARTS:
        raise Conflict(f"The purchase has been undone in {_MAX_PARTS} parts, which is the limit: undo the rest whole")
    purchase.by_staff.append(StaffRefund(amount_minor=amount_minor, lines=list(request.lines)))
    ledger.refund(purchase, amount_minor, request.lines)
    work.put(_record_at(work, entry), purchase)


def _undo_whole(work: Work, tenant: Tenant, ledger: Ledger, entry: Entry, request: Request) -> None:
    if request.amount is not None:
        raise InvalidInput.at("amount", "only a purchase can be undone in part")
    if earlier := work.get(undone_at(entry)):
        raise Conflict(f"Entry {entry.number} is undone already, by entry {earlier.by_entry}")
    work.put(undone_at(entry), Undone(by_entry=ledger.account.entry_count + 1))
    if entry.kind is EntryKind.ADJUSTMENT:
        since = tenant.past.expiry_since
        ledger.undo_adjustment(entry, before_expiry=since is not None and entry.at <= since)
    elif entry.kind is EntryKind.CLAIM and entry.redemptions:
        ledger.undo_claim(entry, entry.redemptions, entry.taken)
    elif entry.kind is EntryKind.CLAIM:
        earlier_claims.undo(work, tenant, ledger, entry)
    elif voucher := ledger.account.vouchers.get(entry.origin.reference or ""):
        ledger.hand_back(entry.origin, [voucher])
    else:
        raise Conflict("The voucher is used, held for an order or expired. If it is used, undo that entry first")


def _record_at(reader: Reader, entry: Entry) -> Ref[Purchase]:
    order = reader.get(ORDER.at(entry.origin.reference or "")) if entry.origin.channel is Channel.RBI else None
    return PURCHASE.at(order.purchase_id) if order and order.purchase_id else purchase_at(entry.origin)


def _standing_purchase(reader: Reader, entry: Entry) -> Purchase | None:
    """A kiosk's sale that was voided and claimed again has the record of the later entry."""
    purchase = reader.get(_record_at(reader, entry))
    is_its_own = purchase and (purchase.origin, purchase.member_id) == (entry.origin, entry.member_id)
    return purchase if purchase and is_its_own and not purchase.undone else None
