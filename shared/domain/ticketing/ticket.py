"""A ticket: what a till has told us of one bill, in any order and any number of times.

The record only gathers facts, and no fact is ever taken back. The books are worked out from it afterwards, so they do
not depend on the order in which the facts came.
"""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum
from typing import Annotated, NamedTuple

from shared.domain.basket import Line, Sale
from shared.domain.errors import Conflict
from shared.domain.formats import Since
from shared.domain.model import Model
from shared.domain.points.actor import Actor, Signature

MAX_REFUNDS = 50


class Stage(StrEnum):
    REQUESTED = "requested"
    CONFIRMED = "confirmed"
    READY = "ready"
    ON_ROUTE = "onRoute"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


Contents = dict[str, list[tuple[tuple[str, ...], int]]]
"""By product, how its price divides: a path to something inside it (empty for the product itself), and an amount."""


class Notice(NamedTuple):
    """One message about a ticket. `sale.paid_minor` is a size, and `is_negative` says that the money went back."""

    ticket_id: str
    stage: Stage
    sale: Sale
    scanned: str | None = None
    corrects: str | None = None
    is_negative: bool = False
    contents: Contents | None = None
    vouchers: Mapping[str, str] | None = None
    """By voucher code, the product that the till says it was used on. Empty text for the bill as a whole."""


class Completion(Model):
    at: datetime
    currency: str
    paid_minor: int
    is_negative: bool = False
    lines: list[Line] = []
    contents: Contents = {}
    member_id: str | None = None
    vouchers: Annotated[dict[str, str], Since(2)] = {}
    voucher_costs: Annotated[dict[str, int], Since(2)] = {}
    names: Annotated[str | None, Since(2)] = None
    """What a positive ticket said that it corrects, which its repeat says too."""
    by: Signature = None


class Ticket(Model):
    """Without stages, it has not arrived yet and only a refund has named it."""

    id: str
    stages: list[Stage] = []
    venue_id: str | None = None
    accepted_at: datetime | None = None
    completion: Completion | None = None
    refund_of: str | None = None

    refund_ids: list[str] = []
    booked_refund_ids: list[str] = []
    earns_for: Annotated[str | None, Since(2)] = None
    """The member of a reissue, which need not carry a card."""
    card_was_dead: Annotated[bool, Since(2)] = False
    """That does not stop a refund. If this turns out to be a reissue, it earns nothing."""
    only_at_its_venue: Annotated[bool, Since(2)] = False
    """A refund by one venue's key, which came before its sale. It does not count if that turns out to be another's."""
    cancelled_by: Signature = None

    @property
    def standing(self) -> Completion | None:
        """What counts in the books."""
        return None if Stage.CANCELLED in self.stages else self.completion

    def is_refund_by(self, notice: Notice, named: "Ticket") -> bool:
        """Settled by the first notice, or a repeated sale would turn into a refund once the named ticket came."""
        if self.refund_of or self.completion:
            return self.refund_of == named.id
        is_a_sale = bool(named.stages) and not named.refund_of and Stage.CANCELLED not in named.stages
        return notice.is_negative or (not self.stages and is_a_sale)

    def is_corrected_by(self, notice: Notice, named: "Ticket") -> bool:
        """For a notice under this ticket's id. Some tills send a correction so, with an id of its own beside it."""
        if not notice.corrects or notice.stage is Stage.CANCELLED or notice.corrects == self.refund_of:
            return False
        if not (first := self.completion):
            return notice.is_negative and (notice.corrects == self.id or bool(self.stages))
        is_reissue = bool(self.refund_ids) and not named.stages and notice.corrects != first.names
        return is_reissue or notice.is_negative or first.is_negative or notice.sale.paid_minor != first.paid_minor

    def may_refund(self, sale: "Ticket") -> bool:
        refund, sold = self.standing, sale.completion
        is_foreign = self.only_at_its_venue and self.venue_id != sale.venue_id
        return bool(refund and sold and refund.currency == sold.currency and not is_foreign)

    def refund(self, original: "Ticket", currency: str) -> None:
        if original.completion and original.completion.currency != currency:
            raise Conflict(f"The ticket '{original.id}' was paid in {original.completion.currency}, not in {currency}")
        if self.id not in original.refund_ids:
            if len(original.refund_ids) >= MAX_REFUNDS:
                raise Conflict(f"The ticket '{original.id}' has {MAX_REFUNDS} refunds, which is the limit")
            original.refund_ids.append(self.id)
        self.refund_of = original.id

    def is_news(self, notice: Notice, member_id: str | None) -> bool:
        """False for a repeat. The same id for another bill is a conflict."""
        sale, first = notice.sale, self.completion
        if self.venue_id not in (None, sale.venue_id):
            raise Conflict(f"The ticket '{self.id}' exists, in another venue")
        if first and notice.stage is Stage.COMPLETED:
            stored = (first.member_id, first.paid_minor, first.is_negative, first.currency)
            if stored != (member_id, sale.paid_minor, notice.is_negative, sale.currency):
                raise Conflict(f"The ticket '{self.id}' was completed with another card or amount")
        return notice.stage not in self.stages

    def note(self, notice: Notice, member_id: str | None, now: datetime, by: Actor | None = None) -> None:
        sale = notice.sale
        self.stages.append(notice.stage)
        self.venue_id, self.accepted_at = sale.venue_id, self.accepted_at or now
        if notice.stage is Stage.CANCELLED:
            self.cancelled_by = by
        if notice.stage is Stage.COMPLETED:
            self.completion = Completion(
                at=min(sale.at, now),
                currency=sale.currency,
                paid_minor=sale.paid_minor,
                is_negative=notice.is_negative,
                lines=list(sale.lines),
                contents=notice.contents or {},
                member_id=member_id,
                vouchers=dict(notice.vouchers or {}),
                voucher_costs=dict(sale.voucher_costs or {}),
                names=None if notice.is_negative else notice.corrects,
                by=by,
            )
