"""What the report says beside points: visits, sales, members and rewards, from the counts that `habits` makes."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import Field

from shared.domain.accounting.habits import FIRST_VISIT, GAPS, Count
from shared.domain.model import Model
from shared.domain.money import round_half_up, to_units

Amounts = dict[str, Decimal]
"""By currency."""


class Members(Model):
    """Each member counts once, however often they came."""

    active: Annotated[int, Field(description="With a visit in the period.")] = 0
    new: Annotated[int, Field(description="Of those, the ones whose first visit is in the period.")] = 0
    returning: Annotated[int, Field(description="The others, who had come before the period too.")] = 0


class RewardTotals(Model):
    taken: Annotated[int, Field(description="Less those that refunds and undos returned.")] = 0
    cost: Annotated[Amounts, Field(description="By currency, what came off bills, as far as that is known.")] = {}
    cost_unknown: Annotated[int, Field(description="How many of those taken are missing from `cost`.")] = 0


class RewardFigures(RewardTotals):
    reward_id: str


class Rewards(RewardTotals):
    each: Annotated[list[RewardFigures], Field(description="The most taken first.")] = []


class Trade(Model):
    """Of a whole period."""

    average_bill: Annotated[Amounts, Field(description="By currency, of the visits with an amount.")] = {}
    members: Members = Members()
    rewards: Rewards = Rewards()


class CountSums:
    """The counts of some days and venues, added up."""

    def __init__(self) -> None:
        self._sums: dict[str, Counter[str]] = defaultdict(Counter)
        """By how a count's name begins, and then by the rest of it."""
        self._members: Counter[tuple[str, bool]] = Counter()
        """By the kind of gap, and by whether they are new."""

    def add(self, counts: Mapping[str, int], days_in: int) -> None:
        """`days_in` is how many of the period's days came before this one."""
        for name, amount in counts.items():
            start, _, rest = name.partition(":")
            if start not in GAPS:
                self._sums[start][rest] += amount
            elif (gap := int(rest)) == FIRST_VISIT or gap > days_in:
                self._members[start, gap == FIRST_VISIT] += amount

    def update(self, other: "CountSums") -> None:
        for name, sums in other._sums.items():
            self._sums[name].update(sums)
        self._members.update(other._members)

    @property
    def visits(self) -> int:
        return self._sums[Count.VISITS].total()

    @property
    def sales(self) -> Amounts:
        return _amounts(self._sums[Count.SALES])

    def trade(self, *, of_one_venue: bool) -> Trade:
        gap = Count.GAP_AT_VENUE if of_one_venue else Count.GAP
        new, returning = self._members[gap, True], self._members[gap, False]
        sales, bills = self._sums[Count.SALES], +self._sums[Count.BILLS]
        each = [self._reward(reward_id) for reward_id, taken in self._sums[Count.TAKEN].items() if taken]
        return Trade(
            average_bill=_amounts({code: round_half_up(Fraction(sales[code], bills[code])) for code in bills}),
            members=Members(active=new + returning, new=new, returning=returning),
            rewards=Rewards(
                taken=sum(reward.taken for reward in each),
                cost=self._cost_of(None),
                cost_unknown=sum(reward.cost_unknown for reward in each),
                each=sorted(each, key=lambda reward: (-reward.taken, reward.reward_id)),
            ),
        )

    def _reward(self, reward_id: str) -> RewardFigures:
        taken, unknown = self._sums[Count.TAKEN][reward_id], self._sums[Count.UNPRICED][reward_id]
        return RewardFigures(reward_id=reward_id, taken=taken, cost=self._cost_of(reward_id), cost_unknown=unknown)

    def _cost_of(self, reward_id: str | None) -> Amounts:
        by_currency: Counter[str] = Counter()
        for name, minor in self._sums[Count.COST].items():
            reward, _, currency = name.rpartition(":")
            by_currency[currency] += minor if reward_id in (None, reward) else 0
        return _amounts(by_currency)


def _amounts(minor: Mapping[str, int]) -> Amounts:
    return {currency: to_units(minor[currency], currency) for currency in sorted(minor) if minor[currency]}
