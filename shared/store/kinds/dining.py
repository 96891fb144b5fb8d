"""Where tables, bills, payments and card tokens live. A bill's key has its venue, so a till reaches only its own."""

from datetime import date, datetime, time, timedelta

from shared.domain.dining.bill import BILL_LIFE, Table, TableBill
from shared.domain.dining.feed import BillChange, Feed, FeedPage
from shared.domain.dining.individual_bill import IndividualBill
from shared.domain.dining.payment import Payment
from shared.domain.errors import Problem, TooLarge
from shared.domain.model import Model
from shared.runtime.tokens import digest
from shared.store.items import Kind, Ref, joined, sortable

_MAX_STORED_BYTES = 360 * 1024
"""Of DynamoDB's 400 KB. The rest is for the steps that must not be refused, such as settling."""
_TABLE_LIFE = timedelta(days=180)
_UNPAID_LIFE = timedelta(days=30)


class KnownTable(Model):
    table: Table
    last_used: date


class DeclaredTables(Model):
    tables: list[Table]


class Payer(Model):
    """The app's id for the guest. It is apart from the payment, which is kept for good, so that it can be forgotten."""

    customer_id: str
    kept_until: datetime


class SuppliedReceipt(Model):
    document: str
    """In the protocol's own form, as JSON text."""


def table_group(venue_id: str, table_id: str) -> str:
    return joined(venue_id, table_id)


def _on_table(bill: TableBill) -> tuple[str, str] | None:
    in_sight = bill.moved or not bill.closed
    return (table_group(bill.venue_id, bill.table.id), sortable(bill.opened_at)) if in_sight else None


TABLE = Kind("table", KnownTable, discard_at=lambda known: datetime.combine(known.last_used, time()) + _TABLE_LIFE)
BILL = Kind("bill", TableBill, discard_at=lambda bill: bill.expires_at, listed_as=_on_table)
INDIVIDUAL_BILL = Kind(
    "individualBill",
    IndividualBill,
    discard_at=lambda bill: bill.expires_at + BILL_LIFE,
    due_at=lambda bill: bill.review_at,
)
PAYMENT = Kind(
    "billPayment",
    Payment,
    discard_at=lambda payment: None if payment.processed_at else payment.started_at + _UNPAID_LIFE,
    due_at=lambda payment: payment.look_up_at,
)
RECEIPT = Kind("receipt", SuppliedReceipt)
DECLARED_TABLES = Kind("declaredTables", DeclaredTables, since=2)
PAYER = Kind("payer", Payer, discard_at=lambda payer: payer.kept_until, since=2)
NEW_CHANGE = Kind("billChange", BillChange, discard_at=lambda change: change.event.at + BILL_LIFE, since=2)
"""Under its venue, until it is put on a page of the feed."""
FEED = Kind("feed", Feed, since=2)
FEED_PAGE = Kind("feedPage", FeedPage, discard_at=lambda page: page.made_at + BILL_LIFE, since=2)


def bill_at(venue_id: str, bill_id: str) -> Ref[TableBill]:
    return BILL.at(joined(venue_id, bill_id))


def individual_bill_at(venue_id: str, bill_id: str) -> Ref[IndividualBill]:
    return INDIVIDUAL_BILL.at(joined(venue_id, bill_id))


def payment_at(venue_id: str, payment_id: str) -> Ref[Payment]:
    return PAYMENT.at(joined(venue_id, payment_id))


def payer_at(venue_id: str, payment_id: str) -> Ref[Payer]:
    return PAYER.at(joined(venue_id, payment_id))


def new_change_at(venue_id: str, change: BillChange) -> Ref[BillChange]:
    return NEW_CHANGE.at(venue_id, joined(sortable(change.event.at), change.id))


def feed_page_at(venue_id: str, number: int) -> Ref[FeedPage]:
    return FEED_PAGE.at(joined(venue_id, number))


def receipt_at(venue_id: str, payment_id: str) -> Ref[SuppliedReceipt]:
    return RECEIPT.at(joined(venue_id, payment_id))


def require_storable(*values: Model) -> None:
    if any(len(value.model_dump_json(exclude_defaults=True).encode()) > _MAX_STORED_BYTES for value in values):
        raise TooLarge(Problem("", f"it would take more than {_MAX_STORED_BYTES // 1024} KB to store"))


class CardToken(Model):
    member_id: str
    card_generation: int


CARD_TOKEN = Kind("cardToken", CardToken)


def token_at(token: str) -> Ref[CardToken]:
    return CARD_TOKEN.at(digest(token))


class RelayedVenue(Model):
    programme_id: str
    venue_id: str


RELAYED_VENUE = Kind("relayedVenue", RelayedVenue)
