"""A payment is started (check, lock), processed (receipt) and closed (settle, unlock). Any step may come twice."""

from collections.abc import Callable
from typing import Any

from shared.domain.basket import Channel
from shared.domain.dining.bill import BILL_LIFE, BillChanged, TableBill
from shared.domain.dining.individual_bill import IndividualBill, order_key
from shared.domain.dining.payment import LOOK_UP_AFTER, Payment, PaymentState, Tendered, UnknownPayment
from shared.domain.errors import Conflict
from shared.domain.events import EventType
from shared.domain.model import Model
from shared.domain.points.actor import SOME_TILL
from shared.domain.points.entry import Origin
from shared.domain.points.purchase import Purchase
from shared.domain.programme import Tenant
from shared.domain.venue import Venue
from shared.messaging.outbox import JobType, enqueue
from shared.runtime import acting
from shared.runtime.tokens import digest
from shared.services.dining import bills, locks
from shared.services.points.ledgers import open_ledger, save
from shared.store.items import Key, Ref, joined
from shared.store.kinds.dining import (
    PAYMENT,
    Payer,
    SuppliedReceipt,
    bill_at,
    individual_bill_at,
    payer_at,
    payment_at,
    receipt_at,
    require_storable,
)
from shared.store.kinds.jobs import Queue
from shared.store.kinds.points import ACCOUNT, PURCHASE
from shared.store.reader import Reader
from shared.store.work import Work, transact


class LookUp(Model):
    venue_id: str
    payment_id: str


LOOK_UP_PAYMENT = JobType("paymentLookUp", Queue.DELIVERIES, LookUp)


def start(tenant: Tenant, venue: Venue, tendered: Tendered, customer_id: str | None = None) -> None:
    ref, fingerprint = payment_at(venue.id, tendered.id), digest(tendered.model_dump_json(exclude={"tenders"}))[:32]
    payer = payer_at(venue.id, tendered.id)

    def change(work: Work) -> None:
        work.fetch(ref, payer, bill_at(venue.id, tendered.bill_id), individual_bill_at(venue.id, tendered.bill_id))
        if first := work.get(ref):
            if first.fingerprint != fingerprint:
                raise Conflict("A payment with this id exists, for another bill, other items or another amount")
            return
        source, individual = bills.locate(work, venue.id, tendered.bill_id)
        source.payment_ids.append(tendered.id)
        items = locks.take(work, tenant, source, individual, tendered)
        payment = Payment(
            venue_id=venue.id,
            source_id=source.listed.id,
            tendered=tendered.as_listed(individual.bill if individual else source.listed, items),
            fingerprint=fingerprint,
            member_id=individual.member_id if individual else None,
            reward=individual.reward if individual else None,
            language=individual.language if individual else tenant.programme.language,
            taxes=venue.taxes,
            fiscalised_in=venue.fiscalises_in,
            started_at=work.now,
            look_up_at=work.now + LOOK_UP_AFTER,
            by=acting.current(),
        )
        require_storable(payment)
        work.put(ref, payment)
        if customer_id:
            work.put(payer, Payer(customer_id=customer_id, kept_until=work.now + BILL_LIFE))
        bills.announce(work, tenant, EventType.PAYMENT_STARTED, payment)

    transact(tenant.id, change)


def process(tenant: Tenant, venue: Venue, payment_id: str) -> Payment:
    """The last moment to refuse. If the lock has run out, it is taken anew, provided that nobody has the items."""

    def change(work: Work) -> Payment | BillChanged:
        payment = _find(work, venue.id, payment_id)
        if payment.has_receipt:
            return payment
        if payment.state is not PaymentState.STARTED:
            raise Conflict(f"The payment is {payment.state}")
        _fetch_bills(work, payment)
        source, individual = bills.locate(work, venue.id, payment.tendered.bill_id)
        try:
            locks.renew(work, tenant, source, individual, payment)
        except BillChanged as refusal:
            # The guest is told to choose again, and must not find the bill locked. So this refusal is committed.
            locks.release(work, tenant, source, individual, payment)
            work.guard(payment_at(venue.id, payment_id))  # A twin of this call may have given the receipt.
            return refusal
        payment.state, payment.processed_at = PaymentState.PROCESSED, work.now
        payment.look_up_at = work.now + LOOK_UP_AFTER
        work.put(payment_at(venue.id, payment_id), payment)
        bills.announce(work, tenant, EventType.PAYMENT_PROCESSED, payment)
        return payment

    if isinstance(outcome := transact(tenant.id, change), BillChanged):
        raise outcome
    return outcome


def close(tenant: Tenant, venue_id: str, payment_id: str, outcome: PaymentState) -> None:
    """The guest has paid, or has not, whatever became of the bill or the hold meanwhile. Or is refunded."""

    def change(work: Work) -> None:
        if outcome is not PaymentState.PAID and not work.get(payment_at(venue_id, payment_id)):
            return  # We refused its start.
        payment = _find(work, venue_id, payment_id)
        if payment.state is outcome or payment.refunded or (payment.state.is_final and not outcome.is_final):
            return
        if payment.state is PaymentState.CANCELLED:
            raise Conflict(f"The payment is {payment.state}, and that is final")
        _fetch_bills(work, payment)
        source = bills.find_source(work, venue_id, payment.source_id)
        individual = bills.find_individual(work, venue_id, payment.tendered.bill_id) if payment.is_individual else None
        if outcome is PaymentState.PAID:
            _settle(work, tenant, source, individual, payment)
        elif payment.state is PaymentState.PAID:
            _refund(work, tenant, source, payment)
        else:
            _fail(work, tenant, source, individual, payment)
        payment.state = outcome
        if outcome.is_final:
            payment.look_up_at = None
        work.put(payment_at(venue_id, payment_id), payment)

    transact(tenant.id, change)


def with_receipt(tenant: Tenant, venue: Venue, payment_id: str) -> tuple[Payment, str | None]:
    """The payment, and the receipt that its POS has supplied, if it has."""
    return _with_receipt(Reader(tenant.id), venue, payment_id)


def supply_receipt(tenant: Tenant, venue: Venue, payment_id: str, write: Callable[[Payment], str]) -> str:
    """`write` checks the POS's receipt against the payment, and returns it whole. It cannot be changed afterwards."""

    def change(work: Work) -> str:
        payment, first = _with_receipt(work, venue, payment_id)
        if not payment.fiscalised_in:
            raise Conflict("The guest has this payment's receipt already, since the venue does not fiscalise")
        supplied = SuppliedReceipt(document=write(payment))
        if first is None:
            require_storable(supplied)
            work.put(receipt_at(venue.id, payment_id), supplied)
        elif first != supplied.document:
            raise Conflict("The payment has another receipt already")
        return supplied.document

    return transact(tenant.id, change)


def is_undecided(tenant: Tenant, look_up: LookUp) -> bool:
    payment = Reader(tenant.id).get(payment_at(look_up.venue_id, look_up.payment_id))
    return payment is not None and not payment.state.is_final


def review(key: Key) -> None:
    """The sweep's look at a payment of whose end we have not been told. A job asks, and steps back until it knows."""

    def change(work: Work) -> None:
        payment = work.get(PAYMENT.at(key.id))
        if payment and payment.look_up_at and payment.look_up_at <= work.now:
            payment.look_up_at = None
            work.put(PAYMENT.at(key.id), payment)
            with acting.scope(payment.by or SOME_TILL):
                enqueue(work, LOOK_UP_PAYMENT, LookUp(venue_id=payment.venue_id, payment_id=payment.id))

    transact(key.programme_id, change)


def _find(reader: Reader, venue_id: str, payment_id: str) -> Payment:
    if payment := reader.get(payment_at(venue_id, payment_id)):
        return payment
    raise UnknownPayment


def _with_receipt(reader: Reader, venue: Venue, payment_id: str) -> tuple[Payment, str | None]:
    reader.fetch(payment_at(venue.id, payment_id), receipt_at(venue.id, payment_id))
    payment, supplied = _find(reader, venue.id, payment_id), reader.get(receipt_at(venue.id, payment_id))
    if not payment.has_receipt:
        raise Conflict(f"The payment is {payment.state}, so it has no receipt")
    return payment, supplied.document if supplied else None


def _fetch_bills(work: Work, payment: Payment) -> None:
    venue_id, bill_id = payment.venue_id, payment.tendered.bill_id
    own: list[Ref[Any]] = [ACCOUNT.at(payment.member_id), _purchase_at(payment)] if payment.member_id else []
    bill_refs = [bill_at(venue_id, payment.source_id), bill_at(venue_id, bill_id)]
    work.fetch(*bill_refs, individual_bill_at(venue_id, bill_id), *own)


def _purchase_at(payment: Payment) -> Ref[Purchase]:
    return PURCHASE.at(joined(Channel.QERKO, payment.venue_id, payment.id))


def _settle(
    work: Work, tenant: Tenant, source: TableBill | None, individual: IndividualBill | None, payment: Payment
) -> None:
    bill_id = payment.tendered.bill_id
    payment.processed_at = payment.processed_at or work.now
    if source:
        source.settle(payment.id, bill_id, payment.tendered.items, work.now, payment.tendered.upcharge_ids)
        bills.save_source(work, source)
    if individual:
        individual.review_at = None
        work.put(individual_bill_at(payment.venue_id, bill_id), individual)
    if payment.member_id:
        ledger = open_ledger(work, tenant, payment.member_id, even_erased=True)
        if not ledger.account.erased:
            origin = Origin(channel=Channel.QERKO, reference=payment.id, venue_id=payment.venue_id)
            redemptions = [payment.reward.redemption] if payment.reward else []
            if individual and individual.reward != payment.reward:
                ledger.release(bill_id)  # The guest has chosen again since, and did not pay for that.
            order = order_key(payment.venue_id, payment.source_id)
            work.put(_purchase_at(payment), ledger.purchase(origin, payment.sale(), redemptions, bill_id, order))
            save(work, tenant, ledger)
    bills.announce(work, tenant, EventType.PAYMENT_PAID, payment)


def _refund(work: Work, tenant: Tenant, source: TableBill | None, payment: Payment) -> None:
    payment.refunded = True
    if source:
        source.refund(payment.id)
        bills.save_source(work, source)
    if payment.member_id and (purchase := work.get(_purchase_at(payment))):
        ledger = open_ledger(work, tenant, purchase.member_id, even_erased=True)
        ledger.refund(purchase)
        work.put(_purchase_at(payment), purchase)
        save(work, tenant, ledger)
    bills.announce(work, tenant, EventType.PAYMENT_CANCELLED, payment)


def _fail(
    work: Work, tenant: Tenant, source: TableBill | None, individual: IndividualBill | None, payment: Payment
) -> None:
    if payment.state is not PaymentState.FAILED:
        bills.announce(work, tenant, EventType.PAYMENT_CANCELLED, payment)
    if source:
        locks.release(work, tenant, source, individual, payment)
