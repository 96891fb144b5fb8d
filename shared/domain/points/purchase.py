"""The lasting records of purchases and refunds. Being there is what makes a repeat harmless."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from typing import Annotated, NamedTuple

from shared.domain.basket import Line
from shared.domain.formats import Since
from shared.domain.model import Model
from shared.domain.points.account import Redemption
from shared.domain.points.earning import Returned, Terms, net_lines, product_key
from shared.domain.points.entry import Origin
from shared.domain.points.lots import NEVER, Lots
from shared.domain.points.split_order import SplitOrder


class Loss(NamedTuple):
    amount_minor: int
    points: int
    """Before the daily cap."""
    of_its_order: bool


class StaffRefund(Model):
    amount_minor: int | None
    """None for all that was left."""
    lines: list[Line] = []
    till_refund_id: str | None = None
    """The till's own refund of the same amount, which came afterwards and so had no effect."""


class Purchase(Model):
    origin: Origin
    member_id: str
    at: datetime
    currency: str
    paid_minor: int
    terms: Terms
    earned: int
    withheld: Annotated[int, Since(2)] = 0
    """By the daily cap."""
    lot: date = NEVER
    redemptions: list[Redemption] = []
    spent_lots: Lots = {}
    points_after: int
    """The member's spendable points right afterwards: part of the first answer, which a repeat gets too."""

    order_ids: list[str] = []
    """The orders that claimed it and are not cancelled. A till opens one for every scan of the card."""
    refunded_minor: int = 0
    returned_products: dict[str, Returned] = {}
    taken_back: int = 0
    forgiven: int = 0
    """Of those, what could not be taken, and what undoing a refund must therefore not give."""
    undone: bool = False
    by_staff: Annotated[list[StaffRefund], Since(2)] = []
    entry: Annotated[int | None, Since(2)] = None
    """Its entry's number, where the caller is told that or a write-off may need it."""

    @property
    def spent(self) -> int:
        return sum(redemption.points for redemption in self.redemptions)

    @property
    def left_minor(self) -> int:
        return self.paid_minor - self.refunded_minor

    @property
    def was_capped_unnoted(self) -> bool:
        """Release 1 did not note what the cap kept back."""
        return not self.withheld and self.terms.points_left(self.paid_minor, self.paid_minor, {}) > self.earned

    @property
    def points_lost(self) -> int:
        """What its refunds so far cost of its earning."""
        return max(self.earned - self.points_left, 0)

    @property
    def points_left(self) -> int:
        """What it is worth after its refunds so far, before the daily cap."""
        if self.terms.is_unpriced:
            return 0 if self.undone else self.terms.fixed_points
        return self.terms.points_left(self.paid_minor, self.left_minor, self.returned_products)

    def lose(self, amount_minor: int | None, lines: Sequence[Line], orders: Sequence[SplitOrder]) -> "Loss":
        """Notes a refund. If this is a part of one of those orders, the points are those that the order loses."""
        order = next((order for order in orders if self.origin.key in order.shares), None)
        worth = order.worth if order else self.points_left
        amount_minor = self.note_refund(amount_minor, lines)
        if order:
            self._update_share(order)
        return Loss(amount_minor, max(worth - (order.worth if order else self.points_left), 0), order is not None)

    def _update_share(self, order: SplitOrder) -> None:
        share = order.shares[self.origin.key]
        left = self.terms.left(self.paid_minor, self.left_minor, self.returned_products)
        gone = {bonus.rule for bonus in left.lost_bonuses} if left.eligible_minor else set(share.fixed)
        if share.eligible_minor:
            share.eligible_minor, share.points = left.eligible_minor, left.points
        share.fixed = {rule: points for rule, points in share.fixed.items() if rule not in gone}
        share.reward_ids = [] if self.undone else share.reward_ids

    def staff_refunded_already(self, till_refund_id: str, amount_minor: int) -> bool:
        """Whether a till's refund only reports what staff have undone. Each of theirs answers for one."""
        same = [refund for refund in self.by_staff if refund.amount_minor == amount_minor]
        for wanted in (till_refund_id, None):
            if found := next((refund for refund in same if refund.till_refund_id == wanted), None):
                found.till_refund_id = till_refund_id
                return True
        return False

    def note_refund(self, amount_minor: int | None, lines: Sequence[Line]) -> int:
        """Returns the amount, cut to what was left. None is all of that. A line without an amount counts whole."""
        amount_minor = self.left_minor if amount_minor is None else min(amount_minor, self.left_minor)
        self.refunded_minor += amount_minor
        self.undone = self.left_minor == 0
        # Tills write a refund's lines with either sign, and at prices from before a discount on the bill.
        sign = 1 if sum(line.amount_minor for line in lines) > 0 else -1
        priced = net_lines(replace(line, amount_minor=sign * line.amount_minor) for line in lines)
        listed_minor = sum(line.amount_minor for line in priced)
        for line in (*priced, *(line for line in lines if not line.amount_minor)):
            if worth := self.terms.products.get(key := product_key(line)):
                so_far, quantity = self.returned_products.get(key, Returned()), abs(Fraction(line.quantity))
                if line.amount_minor:
                    given_minor = Fraction(line.amount_minor * min(amount_minor, listed_minor), listed_minor)
                    self.returned_products[key] = so_far.plus(worth, quantity, given_minor)
                else:
                    self.returned_products[key] = so_far._replace(whole=so_far.whole + quantity)
        return amount_minor


class Refund(Model):
    amount_minor: int
    currency: str
    taken_back: int
    returned: int
    points_after: int

    @classmethod
    def of_nothing(cls, currency: str, points: int) -> "Refund":
        return cls(amount_minor=0, currency=currency, taken_back=0, returned=0, points_after=points)


def uses_by_reward(redemptions: Iterable[Redemption]) -> Counter[str]:
    uses: Counter[str] = Counter()
    for redemption in redemptions:
        uses[redemption.reward_id.casefold()] += redemption.quantity
    return uses
