"""What the ledger tells the outside world. An event holds ids and numbers, never personal data."""

from datetime import datetime

from shared.domain.basket import Channel
from shared.domain.formats import values_since
from shared.domain.model import Choice, Model

ERASURE = "erasure"
"""The reference of the adjustment that closes an erased member's account."""


@values_since(2, "payment.started")
class EventType(Choice):
    MEMBER_ENROLLED = "member.enrolled"
    POINTS_EARNED = "points.earned"
    POINTS_SPENT = "points.spent"
    POINTS_REFUNDED = "points.refunded"
    POINTS_ADJUSTED = "points.adjusted"
    POINTS_EXPIRING = "points.expiring"
    POINTS_EXPIRED = "points.expired"
    VOUCHER_ISSUED = "voucher.issued"
    VOUCHER_REDEEMED = "voucher.redeemed"
    BILL_ITEMS_MOVED = "bill.items_moved"
    BILL_ITEMS_RETURNED = "bill.items_returned"
    PAYMENT_STARTED = "payment.started"
    PAYMENT_PROCESSED = "payment.processed"
    PAYMENT_PAID = "payment.paid"
    PAYMENT_CANCELLED = "payment.cancelled"

    @property
    def announced_as(self) -> "EventType":
        """What stands for it in the stored programme, which release 1 must still be able to open after a rollback."""
        return EventType.PAYMENT_PROCESSED if self is EventType.PAYMENT_STARTED else self


class Event(Model):
    type: EventType
    at: datetime
    member_id: str | None
    """None for a payment that was made without a card."""
    data: dict[str, int | str | None] = {}

    @property
    def personal_to(self) -> str | None:
        """Staff's own id for an adjustment or a claim may name the member. Erasing must find the jobs that hold it."""
        is_by_hand = self.data.get("channel") in (Channel.ADMIN, Channel.COUNTER)
        may_be_claim = is_by_hand and self.type in (EventType.POINTS_SPENT, EventType.POINTS_REFUNDED)
        is_adjustment = self.type is EventType.POINTS_ADJUSTED and self.data.get("reference") != ERASURE
        return self.member_id if may_be_claim or is_adjustment else None


class Announcement(Model):
    """The events of one commit."""

    events: list[Event]

    @property
    def personal_to(self) -> str | None:
        return next((event.personal_to for event in self.events if event.personal_to), None)
