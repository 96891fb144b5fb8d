"""What the mailed and the held-out members did afterwards, and whether the difference is more than chance."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from shared.domain.model import Model

LEAST_MEMBERS = 30
"""In each group."""
LEAST_EXPECTED = 10
"""How many of the smaller group should have come, at both groups' rate, for its average to be near normal."""
_Z_95 = Decimal("1.96")


class Sums(Model):
    """Of one figure over a group's members: enough for its mean and its variance."""

    total: int = 0
    squares: int = 0
    members: int = 0
    """Those whose figure is not zero."""

    def add(self, value: int) -> None:
        self.total += value
        self.squares += value * value
        self.members += value != 0


class Group(Model):
    members: int = 0
    visits: Sums = Sums()
    spend_minor: dict[str, Sums] = {}

    def add(self, visits: int, spend_minor: Mapping[str, int]) -> None:
        self.members += 1
        self.visits.add(visits)
        for currency, amount_minor in spend_minor.items():
            self.spend_minor.setdefault(currency, Sums()).add(amount_minor)

    def spend_in(self, currency: str) -> Sums:
        return self.spend_minor.get(currency, Sums())

    def mean(self, sums: Sums) -> Decimal | None:
        return Decimal(sums.total) / self.members if self.members else None


class Verdict(StrEnum):
    TOO_FEW = "tooFew"
    UNCLEAR = "unclear"
    MORE = "more"
    LESS = "less"


class Comparison(NamedTuple):
    """Of one figure, per member."""

    mailed: Decimal | None
    held_out: Decimal | None
    margin: Decimal | None = None
    """Chance alone makes a smaller difference 19 times in 20. None if they are too few to tell."""

    @property
    def difference(self) -> Decimal | None:
        return None if self.mailed is None or self.held_out is None else self.mailed - self.held_out

    @property
    def verdict(self) -> Verdict:
        if self.margin is None or self.difference is None:
            return Verdict.TOO_FEW
        if abs(self.difference) <= self.margin:
            return Verdict.UNCLEAR
        return Verdict.MORE if self.difference > 0 else Verdict.LESS


class Outcome(Model):
    at: datetime
    mailed: Group = Group()
    held_out: Group = Group()
    vouchers_used: int = 0

    @property
    def visits(self) -> Comparison:
        return self._compare(self.mailed.visits, self.held_out.visits)

    @property
    def spend_minor(self) -> dict[str, Comparison]:
        currencies = sorted(self.mailed.spend_minor.keys() | self.held_out.spend_minor.keys())
        return {code: self._compare(self.mailed.spend_in(code), self.held_out.spend_in(code)) for code in currencies}

    def _compare(self, mailed: Sums, held_out: Sums) -> Comparison:
        """A two-sided z-test, with the variance that the difference has over all the ways the lots could have fallen.

        Each group's own variance would flatter a campaign: a small group that missed the few big spenders has both a
        low mean and a low variance.
        """
        means = Comparison(self.mailed.mean(mailed), self.held_out.mean(held_out))
        smaller, larger = sorted((self.mailed.members, self.held_out.members))
        everybody = smaller + larger
        if smaller < LEAST_MEMBERS or (mailed.members + held_out.members) * smaller < LEAST_EXPECTED * everybody:
            return means
        spread = everybody * (mailed.squares + held_out.squares) - (mailed.total + held_out.total) ** 2
        variance = Decimal(spread) / ((everybody - 1) * smaller * larger)
        return means._replace(margin=_Z_95 * variance.sqrt())
