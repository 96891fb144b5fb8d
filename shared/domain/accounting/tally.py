"""What an audit carries from page to page, to hold the accounts against the counters that they share.

Tills go on selling, so a counter is compared only if it stood still from before the first account was read until
after the last. It must then agree with the accounts, whenever each of them was read.
"""

import hashlib
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache

from shared.domain.accounting.habits import GAPS
from shared.domain.accounting.report import Sums
from shared.domain.model import Model
from shared.domain.points.account import Account, stock_units
from shared.domain.revisions import Revisions

_PRIME = 2**61 - 1


@lru_cache(maxsize=2048)  # Every day has the same few hundred names.
def _weight(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])


def _checksum(place: str, sums: Sums) -> int:
    return _weight(place) * sum(_weight(name) * amount for name, amount in sums.items())


class Total(Model):
    """A period's many figures in a size that fits a cursor. The entries are added, and the report's are taken off."""

    points: int = 0
    reported_points: int = 0
    checksum: int = 0
    """Zero in the end, unless any figure of points differs."""
    visits: int = 0
    """The same for the counts of visits."""
    stamp: int = 0
    """Zero in the end, unless a counter has moved."""


class MergeTally(Model):
    """A merge moves uses between two accounts, and no counter. Both accounts name it, unless one was read before it."""

    checksum: int = 0

    @property
    def is_settled(self) -> bool:
        return not self.checksum

    def add(self, account: Account) -> None:
        for member_id in [account.id] if account.merged_into else account.merged:
            self.checksum ^= _weight(member_id)


class ReportTally(Model):
    today: date
    by_day: bool
    """False after a change of the time zone, when an entry's day in the report can no longer be told."""
    totals: dict[str, Total] = {}
    """By period."""
    is_whole: bool = True
    has_all_visits: bool = True
    """False if a member's were met half counted."""

    def period_of(self, day: str) -> str:
        """The days on which tills are selling stand alone, so that the rest can be compared meanwhile."""
        if not self.by_day:
            return "all days"
        if day >= (self.today - timedelta(days=1)).isoformat():
            return day[:10] if day <= self.today.isoformat() else f"after {self.today}"
        return day[:7] if day >= str(self.today.year - 1) else f"before {self.today.year - 1}"

    def add(self, day: str, venue: str, sums: Sums, *, is_reported: bool = False) -> None:
        total, checksum = self._total(day), _checksum(self._place(day, venue), sums)
        if is_reported:
            total.reported_points += sum(sums.values())
        else:
            total.points += sum(sums.values())
        total.checksum = (total.checksum + (-checksum if is_reported else checksum)) % _PRIME

    def add_visits(self, day: str, venue: str, counts: Sums, *, is_reported: bool = False) -> None:
        if not self.by_day:  # A gap is a number of days, so it too depends on the time zone.
            counts = {name: count for name, count in counts.items() if name.partition(":")[0] not in GAPS}
        total, checksum = self._total(day), _checksum(self._place(day, venue), counts)
        total.visits = (total.visits + (-checksum if is_reported else checksum)) % _PRIME

    def stamp(self, day: str, stamp: int) -> None:
        """Once before the accounts and once after. The same stamp twice cancels out."""
        self._total(day).stamp ^= stamp

    def _total(self, day: str) -> Total:
        return self.totals.setdefault(self.period_of(day), Total())

    def _place(self, day: str, venue: str) -> str:
        return f"{day}/{venue}" if self.by_day else venue


class StockTally(Model):
    stamp: int
    used: int = 0
    """By members, with what they hold."""
    held: int = 0

    def add(self, reward_id: str, account: Account) -> None:
        self.used += account.usage.get(reward_id, 0)
        self.held += sum(stock_units(hold.redemptions)[reward_id] for hold in account.holds.values())

    def faults(self, reward_id: str, taken: int, past: Revisions, *, all_accounts: bool) -> Iterator[str]:
        """Guests without a card leave no trace in an account, and a use is counted only while there is a limit."""
        if taken < self.held:
            yield f"members hold {self.held}"
        elif taken < self.used and reward_id not in past.once_unlimited:
            yield f"members have used or hold {self.used}"
        elif taken > self.used and all_accounts and reward_id not in past.once_for_anybody:
            yield f"members have used or hold only {self.used}"
