"""A use of a reward, as a hold, a purchase or a claim keeps it."""

from collections import Counter
from collections.abc import Iterable

from shared.domain.model import Model
from shared.domain.points.voucher import Voucher


class Redemption(Model):
    """Uses of a reward that the evaluator has approved, with all that is needed to undo them."""

    reward_id: str
    quantity: int = 1
    points: int = 0
    voucher: Voucher | None = None
    counts_in_stock: bool = False


class RewardUse(Model):
    """What an entry tells the report of one reward."""

    reward_id: str
    quantity: int = 1
    cost_minor: int | None = None
    """What all of them took off the bill. None if that is not known."""
    currency: str | None = None


def stock_units(redemptions: Iterable[Redemption], sign: int = 1) -> Counter[str]:
    """What these take from the stock of limited rewards, or with a sign of -1 give back."""
    units: Counter[str] = Counter()
    for redemption in redemptions:
        if redemption.counts_in_stock:
            units[redemption.reward_id] += sign * redemption.quantity
    return units
