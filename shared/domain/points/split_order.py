"""One member's payments of one bill. Together they earn, and may take, what a single payment would."""

import math
from collections import Counter
from datetime import datetime, timedelta
from fractions import Fraction

from shared.domain.model import Model

ONE_SITTING = timedelta(hours=6)
"""A POS may use a bill's id again. A payment this long after the last is another visit."""
_SPLIT_ORDERS_KEPT = 5


class Share(Model):
    """What one payment, less its refunds, adds to its order."""

    eligible_minor: Fraction = Fraction(0)
    points: Fraction = Fraction(0)
    """For money and units."""
    fixed: dict[str, int] = {}
    """By rule, the points that an order gets once."""
    reward_ids: list[str] = []


class SplitOrder(Model):
    key: str
    last_at: datetime
    min_spend_minor: int = 0
    shares: dict[str, Share] = {}
    """By the payment's origin."""

    @property
    def fixed(self) -> dict[str, int]:
        return {rule: points for share in self.shares.values() for rule, points in share.fixed.items()}

    @property
    def worth(self) -> int:
        """Before the daily cap."""
        eligible_minor = sum(share.eligible_minor for share in self.shares.values())
        if not eligible_minor or eligible_minor < self.min_spend_minor:
            return 0
        return math.floor(sum(share.points for share in self.shares.values())) + sum(self.fixed.values())

    @property
    def rewards(self) -> Counter[str]:
        return Counter(reward_id for share in self.shares.values() for reward_id in share.reward_ids)

    def goes_on_at(self, moment: datetime) -> bool:
        return moment - self.last_at < ONE_SITTING


def worth_keeping(orders: list[SplitOrder], now: datetime) -> list[SplitOrder]:
    """One that was paid at once needs no keeping afterwards: its purchase knows all that a refund needs."""
    return [order for order in orders if len(order.shares) > 1 or order.goes_on_at(now)][-_SPLIT_ORDERS_KEPT:]
