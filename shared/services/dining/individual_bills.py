"""Splitting a member's items off a table's bill, negotiating a reward for them, and giving both back."""

import uuid
from collections.abc import Mapping, Sequence
from datetime import datetime

from shared.domain.dining.bill import BillLocked, NotCustomizable, TableBill, UnknownBill
from shared.domain.dining.bill_items import DoesNotFit, Item
from shared.domain.dining.individual_bill import NEGOTIATION_LIFE, Answer, IndividualBill, Option, order_key
from shared.domain.errors import DeadToken
from shared.domain.events import EventType
from shared.domain.language import choose_language
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.domain.venue import Venue
from shared.runtime.tokens import digest
from shared.services import tenants
from shared.services.dining import bills, holds
from shared.services.dining.card_tokens import open_current, require_current
from shared.services.points import approval
from shared.services.points.ledgers import open_ledger, save, stock_counters
from shared.store.items import Key, joined
from shared.store.kinds.dining import INDIVIDUAL_BILL, bill_at, individual_bill_at, require_storable, token_at
from shared.store.kinds.points import ACCOUNT
from shared.store.work import Work, transact


def start(
    tenant: Tenant, venue: Venue, bill_id: str, token: str, wanted: Sequence[Item], language: str | None, call_id: str
) -> IndividualBill:
    """While a member has an individual bill of these very items, asking again gives that one."""
    request = digest(joined(token, *(item.model_dump_json() for item in wanted)))[:32]
    own_id = str(uuid.uuid5(uuid.NAMESPACE_OID, joined(bill_id, request, call_id)))

    def change(work: Work) -> IndividualBill:
        as_individual = individual_bill_at(venue.id, bill_id)
        work.fetch(token_at(token), bill_at(venue.id, bill_id), as_individual, *stock_counters(tenant.programme))
        if not (card := work.get(token_at(token))):
            raise DeadToken
        source, nested = bills.locate(work, venue.id, bill_id)
        earlier = [
            known
            for known, moved in source.moved.items()
            if moved.member_id == card.member_id or moved.digest == request
        ]
        work.fetch(ACCOUNT.at(card.member_id), *(individual_bill_at(venue.id, known) for known in (own_id, *earlier)))
        if not (source.closed or own_id in source.moved):
            _end_changed(work, tenant, source, earlier)
        first_id = next((known for known, moved in source.moved.items() if moved.digest == request), own_id)
        if not nested and (first := bills.find_individual(work, venue.id, first_id)):
            return _go_on(work, tenant, source, first, None)
        ledger = open_current(work, tenant, card.member_id, card.card_generation)
        if nested:
            raise NotCustomizable("This is an individual bill already")

        until = work.now + NEGOTIATION_LIFE
        items = _move(tenant, venue, source, own_id, wanted, until, joined(card.member_id, request))
        individual = IndividualBill(
            venue_id=venue.id,
            source_id=bill_id,
            member_id=card.member_id,
            card_generation=card.card_generation,
            language=choose_language(language, ledger.account.profile.language or tenant.programme.language),
            bill=source.shown_as(own_id, items),
            expires_at=until,
        )
        _offer(work, ledger, individual)
        keep_open(work, source, individual, until)
        bills.announce(work, tenant, EventType.BILL_ITEMS_MOVED, individual)
        return individual

    return transact(tenant.id, change)


def answer(tenant: Tenant, venue: Venue, bill_id: str, answers: Mapping[str, Answer]) -> IndividualBill:
    """The points are held as soon as a reward is chosen."""

    def change(work: Work) -> IndividualBill:
        source, individual = _locate(work, tenant, venue, bill_id)
        bills.require_open(source, individual)
        return _go_on(work, tenant, source, individual, answers)

    return transact(tenant.id, change)


def cancel(tenant: Tenant, venue: Venue, bill_id: str) -> None:
    """The guest has left the negotiation. If a payment is under way, this takes effect when that fails."""

    def change(work: Work) -> None:
        source, individual = _locate(work, tenant, venue, bill_id)
        if not (moved := source.moved.get(bill_id)):
            return
        if moved.lock:
            individual.cancel_after_payment = True
            _save(work, source, individual)
        else:
            give_back(work, tenant, source, individual)

    transact(tenant.id, change)


def close_at_till(tenant: Tenant, venue: Venue, bill_id: str, *, with_individual_bills: bool = False) -> bills.Overview:
    """The POS closes a table's bill, or an individual one. Without its individual bills, those stay on the table."""

    def change(work: Work) -> bills.Overview | None:
        source, individual = bills.locate(work, venue.id, bill_id)
        if individual:
            ending = [individual] if individual.id in source.moved else []
        else:
            source.close(work.now)
            bills.save_source(work, source)
            ending = bills.fetch_with_accounts(work, source) if with_individual_bills else []
        for own in ending:
            source.moved[own.id].require_unlocked()
        for own in ending[: holds.BILLS_AT_ONCE]:
            _end(work, tenant, source, own)
        return bills.overview_of(work, source) if len(ending) <= holds.BILLS_AT_ONCE else None

    while not (overview := transact(tenant.id, change)):
        pass
    return overview


def review(key: Key) -> None:
    """The sweep's look at one that was abandoned. Reads are right without it: it tells the POS, and tidies up."""
    tenant = tenants.current(key.programme_id)

    def change(work: Work) -> None:
        individual = work.get(INDIVIDUAL_BILL.at(key.id))
        if individual is None or individual.review_at is None or individual.review_at > work.now:
            return
        source = bills.find_source(work, individual.venue_id, individual.source_id)
        if source and individual.id in source.moved:
            give_back(work, tenant, source, individual)
        else:
            _end(work, tenant, source, individual)

    transact(tenant.id, change)


def keep_open(work: Work, source: TableBill, individual: IndividualBill, until: datetime) -> None:
    """Saves both. The caller sees to it that a hold lasts as long."""
    moved = source.moved[individual.id]
    individual.expires_at = individual.review_at = max(individual.expires_at, until)
    moved.until = max(moved.until, until)
    require_storable(source, individual)
    _save(work, source, individual)


def give_back(work: Work, tenant: Tenant, source: TableBill, individual: IndividualBill) -> None:
    """The points go back. So do the items, if there is a bill for them to go back to."""
    (_let_stay if source.closed else _end)(work, tenant, source, individual)


def _locate(work: Work, tenant: Tenant, venue: Venue, bill_id: str) -> tuple[TableBill, IndividualBill]:
    work.fetch(bill_at(venue.id, bill_id), individual_bill_at(venue.id, bill_id), *stock_counters(tenant.programme))
    source, individual = bills.locate(work, venue.id, bill_id)
    if individual is None:
        raise UnknownBill("This is a table's bill, not an individual one")
    return source, individual


def _move(
    tenant: Tenant, venue: Venue, source: TableBill, bill_id: str, wanted: Sequence[Item], until: datetime, request: str
) -> list[Item]:
    source.require_open()
    if (currency := source.listed.currency) != venue.currency and currency not in tenant.programme.earn.points_per_unit:
        raise NotCustomizable(f"The programme has no earning rate for {currency}")
    try:
        return source.move(bill_id, wanted, until, request)
    except DoesNotFit:
        if source.paying:
            raise BillLocked from None
        raise


def _go_on(
    work: Work, tenant: Tenant, source: TableBill, individual: IndividualBill, answers: Mapping[str, Answer] | None
) -> IndividualBill:
    """The negotiation's next step. After the POS has changed the bill, that is to begin again."""
    if individual.id in source.moved and not source.moved[individual.id].lock:
        holds.follow(work, tenant, source, individual)
    require_current(work, individual.member_id, individual.card_generation)
    bills.require_open(source, individual)
    moved, until = source.moved[individual.id], work.now + NEGOTIATION_LIFE
    begins_again = individual.has_changed and not individual.topic
    if moved.lock or not (begins_again or (answers is not None and not individual.is_repeat(answers))):
        return bills.followed(source, individual)
    ledger = open_ledger(work, tenant, individual.member_id)
    if begins_again:
        moved.unlisted = []
        individual.last_answer = next(iter((answers or {}).items()), individual.last_answer)
        _offer(work, ledger, individual)
    elif option := individual.hear(answers or {}):
        _choose(work, ledger, individual, option)
    if individual.reward:
        ledger.hold(
            individual.id,
            [individual.reward.redemption],
            until,
            order_key=order_key(individual.venue_id, individual.source_id),
        )
        save(work, tenant, ledger)
    keep_open(work, source, individual, until)
    return individual


def _end_changed(work: Work, tenant: Tenant, source: TableBill, bill_ids: Sequence[str]) -> None:
    """A guest who chooses again is done with the bills that the POS has changed."""
    found = (bills.find_individual(work, source.venue_id, one) for one in bill_ids if not source.moved[one].lock)
    changed = [individual for individual in found if individual and bills.followed(source, individual).has_changed]
    for individual in changed[: holds.BILLS_AT_ONCE]:
        _end(work, tenant, source, individual)


def _offer(work: Work, ledger: Ledger, individual: IndividualBill) -> None:
    if individual.bill.deny_discounts or not individual.bill.items:
        return
    occasion = individual.occasion(work.now)
    picks = approval.within_reach(work, ledger.programme, ledger, occasion)
    individual.offer(ledger.programme, picks, occasion, ledger.account.points)


def _choose(work: Work, ledger: Ledger, individual: IndividualBill, option: Option) -> None:
    """The points may have been spent at another till since the question was asked."""
    occasion = individual.occasion(work.now)
    picks = approval.within_reach(work, ledger.programme, ledger, occasion)
    if not individual.choose(ledger.programme, option, picks, occasion):
        individual.offer(ledger.programme, picks, occasion, ledger.account.points)


def _let_stay(work: Work, tenant: Tenant, source: TableBill, individual: IndividualBill) -> None:
    _release(work, tenant, individual)
    individual.review_at = source.moved[individual.id].until
    _save(work, source, individual)


def _end(work: Work, tenant: Tenant, source: TableBill | None, individual: IndividualBill) -> None:
    _release(work, tenant, individual)
    individual.review_at = None
    if source:
        source.moved.pop(individual.id, None)
        source.catch_up(work.now)
    _save(work, source, individual)
    bills.announce(work, tenant, EventType.BILL_ITEMS_RETURNED, individual)


def _release(work: Work, tenant: Tenant, individual: IndividualBill) -> None:
    if individual.reward:
        holds.release(work, tenant, individual)
    individual.forgo_reward()
    individual.cancel_after_payment = False


def _save(work: Work, source: TableBill | None, individual: IndividualBill) -> None:
    work.put(individual_bill_at(individual.venue_id, individual.id), individual)
    if source:
        bills.save_source(work, source)
