"""An entry: one immutable line of a member's history, with the reason for every point."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated

from shared.domain.basket import Channel
from shared.domain.formats import FIRST_FORMAT, Since, values_since
from shared.domain.model import Model
from shared.domain.points.actor import Signature
from shared.domain.points.lots import Lots
from shared.domain.points.redemption import Redemption, RewardUse

_FOR_THE_REPORT = Since(FIRST_FORMAT)
"""Leaves the entry's format as it is. No balance depends on such a field, and release 1 never rewrites a purchase."""


@values_since(2, "exchange", "merge")
class EntryKind(StrEnum):
    PURCHASE = "purchase"
    CLAIM = "claim"
    EXCHANGE = "exchange"
    REFUND = "refund"
    ADJUSTMENT = "adjustment"
    OPENING = "opening"
    GIFT = "gift"
    EXPIRY = "expiry"
    MERGE = "merge"


class Movement(StrEnum):
    EARNED = "earned"
    SPENT = "spent"
    TAKEN_BACK = "takenBack"
    RETURNED = "returned"
    ADJUSTED = "adjusted"
    EXPIRED = "expired"
    FORGIVEN = "forgiven"
    """Owed, but not taken: the programme stops at zero, or those points had expired already."""


class Reason(Model):
    """`rule` is a word, with an id where there is one: `amount`, `promotion:happy-hour`, `reward:five-off`."""

    movement: Movement
    rule: str
    points: int


class Origin(Model):
    """What caused an entry. `reference` is the id of the purchase, claim or adjustment."""

    channel: Channel | None = None
    reference: str | None = None
    venue_id: str | None = None

    @property
    def key(self) -> str:
        return f"{self.channel}/{self.venue_id}/{self.reference}"


class Entry(Model):
    member_id: str
    number: int
    kind: EntryKind
    at: datetime
    """When it happened, which for a late ticket is before it was recorded."""
    origin: Origin
    reasons: list[Reason]
    balance: int
    """Spendable and held points together, after this entry."""
    amount_minor: int | None = None
    currency: str | None = None
    note: str | None = None
    undoes: Annotated[int | None, Since(2)] = None
    """The number of the entry that staff or the guest took back with this one."""
    undoes_under: Annotated[str | None, Since(2)] = None
    """Whose entry that is, if it was made under another id before a merge."""
    order_key: Annotated[str | None, _FOR_THE_REPORT] = None
    """Of a purchase that may be one part of a split order."""
    rewards: Annotated[list[RewardUse], _FOR_THE_REPORT] = []
    voucher_costs: Annotated[dict[str, int], _FOR_THE_REPORT] = {}
    """By code, what came off a purchase for vouchers that earlier entries claimed."""
    redemptions: Annotated[list[Redemption], Since(2)] = []
    """Of a claim. A purchase's are in its own record."""
    taken: Annotated[Lots, Since(2)] = {}
    """The lots that a claim or an adjustment took, so that undoing it gives back their last days too."""
    by: Signature = None
    """Who caused it. Release 1 did not record that."""

    @property
    def points(self) -> int:
        return sum(reason.points for reason in self.reasons)

    @property
    def hands_back(self) -> bool:
        """Whether it returns what vouchers were bought for."""
        return any(
            reason.movement is Movement.RETURNED and reason.rule.startswith("reward:") for reason in self.reasons
        )

    def without_names(self) -> "Entry":
        """For a document that goes to the member. Who served them is the staff's own personal data."""
        return self.model_copy(update={"by": self.by and self.by.nameless})

    def total(self, *movements: Movement) -> int:
        return sum(reason.points for reason in self.reasons if reason.movement in movements)
