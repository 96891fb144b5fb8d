"""Accepting a ticket while the till waits, and assigning it to the member afterwards."""

from typing import Any

from shared.domain.basket import Channel, Sale
from shared.domain.errors import Conflict, UnknownMember
from shared.domain.model import Model
from shared.domain.points.actor import SOME_TILL, Actor
from shared.domain.points.entry import Origin
from shared.domain.programme import Tenant
from shared.domain.reward import Effect
from shared.domain.ticketing.booking import follow, less_voucher_units, reissues, sold_lines
from shared.domain.ticketing.ticket import Completion, Notice, Stage, Ticket
from shared.messaging.outbox import JobType, enqueue
from shared.runtime import acting
from shared.services.points import typed_identifiers
from shared.services.points.ledgers import open_ledger, save
from shared.services.points.typed_identifiers import Found, UnknownPhone
from shared.services.ticketing.forwarding import queue_forward
from shared.store.items import Ref, joined
from shared.store.kinds.jobs import Queue
from shared.store.kinds.points import ACCOUNT, PURCHASE, voucher_at
from shared.store.kinds.ticketing import TICKET, target_at
from shared.store.reader import Reader
from shared.store.work import Work, transact


class Assignment(Model):
    ticket_id: str


ASSIGN = JobType("assignTicket", Queue.TICKETS, Assignment)

_Guest = Found | UnknownPhone | None
"""A phone number that has been removed since the sale must not stop its repeat or its refund."""


def accept(tenant: Tenant, notice: Notice, as_sent: str, only_at: str | None = None) -> Ticket:
    """`only_at` is the venue that the till's key is confined to.

    `as_sent` is the till's own text. It is stored only if the venue forwards its tickets, and only until then.
    """
    named = [
        notice.ticket_id,
        *([notice.corrects, _correction_id(notice.ticket_id, notice.corrects)] if notice.corrects else []),
    ]
    needed: list[Ref[Any]] = [*map(TICKET.at, named), target_at(notice.sale.venue_id)]

    def change(work: Work) -> Ticket:
        guest = _guest_of(work, tenant, notice, needed)
        work.fetch(*needed)
        ticket, corrects = _placed(work, notice)
        member_id = _member_named(ticket, guest)
        if not ticket.is_news(notice, member_id):
            return ticket
        if corrects and ticket.is_refund_by(notice, original := _read(work, corrects)):
            _attach_refund(work, ticket, original, notice.sale.currency, only_at)
        _check_card_and_venue(tenant, ticket, notice, guest)
        ticket.note(notice, member_id, work.now, acting.current())
        work.put(TICKET.at(ticket.id), ticket)
        if ticket.completion and notice.stage in (Stage.COMPLETED, Stage.CANCELLED):
            sale_id = ticket.refund_of or ticket.id
            enqueue(work, ASSIGN, Assignment(ticket_id=sale_id), about=f"ticket {ticket.id}")
        sold = (_read(work, corrects) if corrects else ticket).completion
        queue_forward(work, notice, as_sent, member_id or (sold.member_id if sold else None))
        return ticket

    return transact(tenant.id, change)


def assign(tenant: Tenant, ticket_id: str) -> None:
    """Books whatever of a sale and its refunds is not booked yet. A refund that came first is booked with its sale."""
    purchase_at = PURCHASE.at(joined(Channel.CHEERFY, ticket_id))

    def change(work: Work) -> None:
        work.fetch(TICKET.at(ticket_id), purchase_at)
        ticket, purchase = _read(work, ticket_id), work.get(purchase_at)
        sold = ticket.completion
        member_id = ticket.earns_for or (sold and sold.member_id)
        if not (sold and member_id and ticket.venue_id) or sold.is_negative or ticket.refund_of:
            return
        work.fetch(ACCOUNT.at(member_id), *map(TICKET.at, ticket.refund_ids), *map(voucher_at, sold.vouchers))
        ledger = open_ledger(work, tenant, member_id, even_erased=True)
        refunds, booked = _refunds_without_reissues(work, ticket, member_id), list(ticket.booked_refund_ids)
        if not purchase and (ledger.account.erased or ticket.card_was_dead or not ticket.standing):
            return
        if not purchase:
            origin = Origin(channel=Channel.CHEERFY, reference=ticket.id, venue_id=ticket.venue_id)
            sale = Sale(ticket.venue_id, sold.at, sold.currency, sold.paid_minor, sold_lines(sold, tenant.programme))
            ours = {code: minor for code, minor in sold.voucher_costs.items() if work.get(voucher_at(code))}
            sale = sale._replace(voucher_costs=ours)
            paid_for = less_voucher_units(sale, _used_vouchers(work, tenant, sold), tenant.programme)
            # One job may book what several keys have sent, so the tickets say who did it.
            with ledger.journal.caused_by(sold.by or SOME_TILL):
                purchase = ledger.purchase(origin, paid_for)
        with ledger.journal.caused_by(_canceller(work, ticket)):
            follow(ledger, ticket, purchase, refunds)
        if ledger.journal.entries or ticket.booked_refund_ids != booked or purchase.by_staff:
            save(work, tenant, ledger)
            work.put(purchase_at, purchase)
            work.put(TICKET.at(ticket.id), ticket)

    transact(tenant.id, change)


def _guest_of(work: Work, tenant: Tenant, notice: Notice, needed: list[Ref[Any]]) -> _Guest:
    if not notice.scanned:
        return None
    try:
        return typed_identifiers.find(work, tenant, notice.scanned, notice.sale.venue_id, *needed)
    except UnknownPhone as unknown:
        return unknown


def _member_named(ticket: Ticket, guest: _Guest) -> str | None:
    """A repeat names the first one's member, though their card has been merged since, or their number changed."""
    first_id = ticket.completion.member_id if ticket.completion else None
    if isinstance(guest, Found):
        return first_id if first_id in guest.ledger.account.ids else guest.ledger.account.id
    return first_id if guest else None


def _attach_refund(work: Work, refund: Ticket, original: Ticket, currency: str, only_at: str | None) -> None:
    if only_at and original.venue_id not in (None, only_at):
        raise Conflict(f"The ticket '{original.id}' is another venue's, and this key cannot refund it")
    refund.only_at_its_venue = bool(only_at) and not original.venue_id
    refund.refund(original, currency)
    work.put(TICKET.at(original.id), original)


def _check_card_and_venue(tenant: Tenant, ticket: Ticket, notice: Notice, guest: _Guest) -> None:
    """Taking points back needs no card, or blocking one would shelter its points from a refund."""
    if not (ticket.refund_of or notice.stage is Stage.CANCELLED):
        if not isinstance(guest, Found):
            raise guest or UnknownMember("The ticket names no card")
        guest.usable(notice.sale.at)
        if not ticket.stages:
            tenant.require_open(notice.sale.venue_id, notice.sale.at)
    elif isinstance(guest, Found) and not notice.is_negative and notice.stage is Stage.COMPLETED:
        ticket.card_was_dead = not guest.is_usable(notice.sale.at)


def _read(reader: Reader, ticket_id: str) -> Ticket:
    return reader.get(TICKET.at(ticket_id)) or Ticket(id=ticket_id)


def _canceller(reader: Reader, sale: Ticket) -> Actor | None:
    """Of the sale, or else of a refund that is booked."""
    tickets = [sale, *(_read(reader, refund_id) for refund_id in sale.booked_refund_ids)]
    return next((ticket.cancelled_by for ticket in tickets if ticket.cancelled_by), None)


def _correction_id(sale_id: str, own_id: str) -> str:
    return joined(sale_id, "rectification", own_id)


def _placed(work: Work, notice: Notice) -> tuple[Ticket, str | None]:
    """The record that the notice belongs to, and the id of the ticket that it names."""
    ticket = _read(work, notice.ticket_id)
    if notice.corrects:
        correction = _read(work, _correction_id(ticket.id, notice.corrects))
        if correction.stages or ticket.is_corrected_by(notice, _read(work, notice.corrects)):
            return correction, ticket.id
    elif not notice.is_negative and notice.stage is not Stage.CANCELLED:
        ticket = _make_way_for_sale(work, ticket)
    return ticket, notice.corrects if notice.corrects != ticket.id else None


def _make_way_for_sale(work: Work, early: Ticket) -> Ticket:
    """A refund under its sale's id, if it came first, was taken for the refund of a ticket that will never come."""
    if (
        not (early.refund_of and early.completion and early.completion.is_negative)
        or _read(work, early.refund_of).stages
    ):
        return early
    moved = early.model_copy(
        update={"id": _correction_id(early.id, early.refund_of), "refund_of": early.id, "refund_ids": []}
    )
    named = _read(work, early.refund_of)
    named.refund_ids.remove(early.id)
    work.put(TICKET.at(named.id), named)
    work.put(TICKET.at(moved.id), moved)
    return Ticket(id=early.id, refund_ids=[moved.id, *early.refund_ids])


def _refunds_without_reissues(work: Work, ticket: Ticket, member_id: str) -> dict[str, Completion]:
    """Each reissue becomes a sale of its own. Without a card, it is the first sale's member's."""
    corrections = [
        correction for refund_id in ticket.refund_ids if (correction := _read(work, refund_id)).may_refund(ticket)
    ]
    refunds = {correction.id: correction.completion for correction in corrections if correction.completion}
    for reissue_id in reissues(ticket, refunds):
        reissue = _read(work, reissue_id)
        reissue.refund_of, reissue.earns_for = None, refunds.pop(reissue_id).member_id or member_id
        ticket.refund_ids.remove(reissue_id)
        work.put(TICKET.at(reissue_id), reissue)
        work.put(TICKET.at(ticket.id), ticket)
        enqueue(work, ASSIGN, Assignment(ticket_id=reissue_id), about=f"ticket {reissue_id}")
    return refunds


def _used_vouchers(reader: Reader, tenant: Tenant, sold: Completion) -> list[tuple[Effect, str]]:
    issued = ((reader.get(voucher_at(code)), product) for code, product in sold.vouchers.items())
    rewards = ((given.voucher.reward(tenant.programme), product) for given, product in issued if given)
    return [(reward.effect, product) for reward, product in rewards if reward]
