"""What an audit carries from page to page, to hold the accounts against the counters that they share.

Tills go on selling, so a counter is compared only if it stood still from the audit's first page to its last. It must
then agree with the accounts, whenever each of them was read.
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
    """Many figures in a size that fits a cursor. Any change of one of them changes the checksum."""

    points: int = 0
    checksum: int = 0
    visits: int = 0
    """The checksum of their counts."""

    def add(self, place: str, sums: Sums) -> None:
        self.points += sum(sums.values())
        self.checksum = (self.checksum + _checksum(place, sums)) % _PRIME

    def add_visits(self, place: str, counts: Sums) -> None:
        self.visits = (self.visits + _checksum(place, counts)) % _PRIME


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
    stamps: dict[str, str] = {}
    """By period: how its counters stood when the audit began."""
    totals: dict[str, Total] = {}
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

    def add(self, totals: dict[str, Total], day: str, venue: str, sums: Sums) -> None:
        totals.setdefault(self.period_of(day), Total()).add(f"{day}/{venue}" if self.by_day else venue, sums)

    def add_visits(self, totals: dict[str, Total], day: str, venue: str, counts: Sums) -> None:
        if not self.by_day:  # A gap is a number of days, so it too depends on the time zone.
            counts = {name: count for name, count in counts.items() if name.partition(":")[0] not in GAPS}
        totals.setdefault(self.period_of(day), Total()).add_visits(f"{day}/{venue}" if self.by_day else venue, counts)


class StockTally(Model):
    stamp: str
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
