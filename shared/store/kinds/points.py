"""Where the ledger's items live."""

from datetime import timedelta

from shared.domain.basket import Channel
from shared.domain.identifiers import canonical, canonical_email, voucher_code
from shared.domain.model import Model
from shared.domain.points.account import Account, Voucher
from shared.domain.points.actor import Signature
from shared.domain.points.entry import Entry, Origin
from shared.domain.points.purchase import Purchase, Refund
from shared.runtime import clock
from shared.runtime.tokens import digest
from shared.store.items import Counter, Kind, Ref, joined, sortable

EVERY_MEMBER = "all"
TAKEN = "taken"


class Pointer(Model):
    member_id: str


class IssuedVoucher(Model):
    """As it was given. What is left of it is in the account."""

    member_id: str
    voucher: Voucher
    by: Signature = None
    """Of one that staff or a key gave."""


ACCOUNT = Kind(
    "account",
    Account,
    due_at=lambda account: account.review_at,
    listed_as=lambda account: (EVERY_MEMBER, sortable(account.created_at)),
)
ENTRY = Kind("entry", Entry, due_at=lambda _: clock.now() + timedelta(minutes=5), due_since=2)
"""Due until the report has counted it, so that the sweep finds one which the stream lost."""
PURCHASE = Kind("purchase", Purchase)
CARD = Kind("card", Pointer)
EMAIL = Kind("email", Pointer)
VOUCHER = Kind("voucher", IssuedVoucher)


def entry_at(member_id: str, number: int) -> Ref[Entry]:
    return ENTRY.at(member_id, f"{number:010}")


def card_at(scanned: str) -> Ref[Pointer]:
    """Hashed, like the address: keys show up in streams and diagnostics."""
    return CARD.at(digest(canonical(scanned)))


def email_at(address: str) -> Ref[Pointer]:
    return EMAIL.at(digest(canonical_email(address)))


def voucher_at(scanned: str) -> Ref[IssuedVoucher]:
    return VOUCHER.at(voucher_code(scanned))


def stock_of(reward_id: str) -> Counter:
    return Counter("stock", reward_id)


class AdjustmentRecord(Model):
    member_id: str
    points: int
    points_after: int


ADJUSTMENT = Kind("adjustment", AdjustmentRecord)


class RefundRecord(Model):
    asked_minor: int | None
    refund: Refund


REFUND = Kind("refund", RefundRecord)


class VoucherRequest(Model):
    code: str


VOUCHER_REQUEST = Kind("voucherRequest", VoucherRequest)
"""Under a hash of the caller's id, which may name the member."""


class Booked(Model):
    """A claim, an exchange or an undo that came through the admin API or a page, under the caller's own id."""

    member_id: str
    asked: str
    """What the request asked for, to tell a repeat from another use of its id."""
    entry: int
    points_after: int
    voucher_code: str | None = None


BOOKED = Kind("booked", Booked, since=2)


def booked_at(*scope_and_id: object) -> Ref[Booked]:
    """Hashed, since the id may name the member."""
    return BOOKED.at(digest(joined(*scope_and_id)))


class Undone(Model):
    """Marks a claim, an exchange or an adjustment. A purchase's own record says what is left of it."""

    by_entry: int


UNDONE = Kind("undone", Undone, since=2)


def undone_at(entry: Entry) -> Ref[Undone]:
    return UNDONE.at(entry.member_id, f"{entry.number:010}")


def purchase_at(origin: Origin) -> Ref[Purchase]:
    """A kiosk's purchase is found through its order instead."""
    ids_are_the_venues = origin.channel in (Channel.QERKO, Channel.COUNTER)
    return PURCHASE.at(joined(origin.channel, *[origin.venue_id] * ids_are_the_venues, origin.reference))
