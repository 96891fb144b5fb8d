"""Recording a sale that a cashier typed. It is always of this moment, and of the venue's own currency."""

from datetime import timedelta
from enum import Enum, auto
from itertools import count

from shared.domain import counter
from shared.domain.basket import Channel
from shared.domain.counter import TypedSale
from shared.domain.errors import Conflict, Refusal
from shared.domain.points.entry import Entry, EntryKind, Origin
from shared.domain.points.ledger import Ledger
from shared.domain.points.purchase import Purchase
from shared.domain.programme import Tenant
from shared.services.points.booking import Booking, book_once
from shared.services.points.ledgers import require_usable
from shared.store.items import Ref
from shared.store.kinds.points import Booked, booked_at, entry_at, purchase_at
from shared.store.reader import Reader
from shared.store.work import Work

_JUST_NOW = timedelta(minutes=3)


class Doubt(Enum):
    LARGE = auto()
    SAME_AGAIN = auto()


class Unusual(Refusal):
    def __init__(self, doubt: Doubt) -> None:
        super().__init__(doubt.name)
        self.doubt = doubt


class ReceiptUsed(Conflict):
    def __init__(self, purchase: Purchase) -> None:
        super().__init__("This receipt has earned already")
        self.purchase = purchase


def record(tenant: Tenant, member_id: str, request_id: str, typed: TypedSale, *, confirmed: bool = False) -> Booking:
    def book(work: Work, ledger: Ledger) -> None:
        sale = typed.sale(tenant.programme, require_usable(ledger).now)
        origin = _origin_of(work, typed, request_id)
        if not confirmed and (doubt := _doubt(work, ledger, typed)):
            raise Unusual(doubt)
        purchase = ledger.purchase(origin, sale)
        purchase.entry = ledger.account.entry_count
        work.put(purchase_at(origin), purchase)

    asked = (typed.venue.id, typed.paid_minor, typed.receipt, sorted(typed.units.items()))
    return book_once(tenant, member_id, _booked_at(request_id), asked, book)


def recorded(tenant: Tenant, request_id: str) -> Entry | None:
    reader = Reader(tenant.id)
    booked = reader.get(_booked_at(request_id))
    return reader.get(entry_at(booked.member_id, booked.entry)) if booked else None


def _booked_at(request_id: str) -> Ref[Booked]:
    return booked_at("sale", request_id)


def _origin_of(reader: Reader, typed: TypedSale, request_id: str) -> Origin:
    """A receipt that was undone can be entered again, so that a mistyped amount or a wrong card can be put right."""
    origin = Origin(channel=Channel.COUNTER, reference=typed.receipt or request_id, venue_id=typed.venue.id)
    tries = count(2)
    while earlier := reader.get(purchase_at(origin)):
        if not earlier.undone:
            raise ReceiptUsed(earlier)
        origin = origin.model_copy(update={"reference": f"{typed.receipt} ({next(tries)})"})
    return origin


def _doubt(reader: Reader, ledger: Ledger, typed: TypedSale) -> Doubt | None:
    account, currency = ledger.account, typed.venue.currency
    last = reader.get(entry_at(account.id, account.entry_count)) if typed.paid_minor and not typed.receipt else None
    is_same = last and (last.kind, last.amount_minor, last.currency) == (EntryKind.PURCHASE, typed.paid_minor, currency)
    if last and is_same and ledger.now < last.at + _JUST_NOW:
        return Doubt.SAME_AGAIN
    is_large = (typed.paid_minor or 0) > counter.large_bill_minor(ledger.programme, currency)
    return Doubt.LARGE if is_large or sum(typed.units.values()) > counter.USUAL_UNITS else None
