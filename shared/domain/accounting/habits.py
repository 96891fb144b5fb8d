"""A member's habits, and what their visits add to the report's counters.

Distinct members cannot be added up from day to day. So a visit is counted by its *gap*: the days since the member's
visit before. Of a member's visits in any period, exactly one has a gap that reaches back beyond the period's start.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from enum import StrEnum

from shared.domain.accounting.visits import History, Taking, Visit
from shared.domain.model import Model
from shared.domain.points.entry import Entry, EntryKind
from shared.domain.points.split_order import ONE_SITTING

MAX_DAYS = 366
"""Of a report's period. Gaps that are longer need not be told apart."""
FIRST_VISIT = 0
"""In place of a gap."""

Place = tuple[date, str]
"""A day and a venue, with "" for none."""
Counts = defaultdict[Place, Counter[str]]


class Count(StrEnum):
    """How the names of a place's counts begin. A day may have hundreds of gaps, so theirs are short."""

    VISITS = "visits"
    BILLS = "bills"
    """By currency, the visits with an amount."""
    SALES = "sales"
    GAP = "g"
    GAP_AT_VENUE = "v"
    TAKEN = "taken"
    UNPRICED = "unpriced"
    COST = "cost"

    def of(self, *parts: object) -> str:
        return ":".join(map(str, (self, *parts)))


GAPS = (Count.GAP, Count.GAP_AT_VENUE)


class Habits(Model):
    """Net of refunds and undos. A visit is a purchase that still stands, or all the parts of one split order."""

    visits: int = 0
    spend_minor: dict[str, int] = {}
    """By currency."""
    bills: dict[str, int] = {}
    """By currency, the visits with an amount. A stamp alone has none."""
    first_visit: datetime | None = None
    last_visit: datetime | None = None
    last_paid_at: datetime | None = None
    """Later than the last visit's start, if that was paid in parts."""
    venues: dict[str, datetime] = {}
    """The last visit to each."""
    last_seen: datetime | None = None
    """Days away count from here. A reward counts, since that is all that some tills tell us. So does an import."""

    def average_bill_minor(self, currency: str) -> int | None:
        return self.spend_minor[currency] // self.bills[currency] if currency in self.bills else None

    def comes_before(self, purchase: Entry) -> bool:
        """Whether that is a visit of its own after all of these, so that it can change none of them."""
        sitting = ONE_SITTING if purchase.order_key else timedelta(0)
        return not self.last_paid_at or purchase.at - self.last_paid_at >= sitting

    def add(self, visit: Visit) -> None:
        self.visits += 1
        if visit.spend_minor:
            self.spend_minor[visit.currency] = self.spend_minor.get(visit.currency, 0) + visit.spend_minor
            self.bills[visit.currency] = self.bills.get(visit.currency, 0) + 1
        self.first_visit, self.last_visit = self.first_visit or visit.at, visit.at
        self.last_paid_at = max(self.last_paid_at or visit.at, visit.last_paid_at)
        self.venues[visit.venue_id] = visit.at


def summarise(entries: Sequence[Entry], zone: tzinfo, earlier: Habits | None = None) -> tuple[Habits, Counts]:
    """The habits after these entries, and all that the entries add to the counters. They must not reach back."""
    history, habits = History(entries), earlier.model_copy(deep=True) if earlier else Habits()
    counts: Counts = defaultdict(Counter)
    for visit in history.visits:
        _count_visit(counts[visit.at.astimezone(zone).date(), visit.venue_id], visit, habits, zone)
        habits.add(visit)
    seen = [habits.last_seen, habits.last_visit, *(entry.at for entry in entries if entry.kind is EntryKind.OPENING)]
    for taking in history.takings:
        _count_taking(counts[taking.at.astimezone(zone).date(), taking.venue_id], taking)
        seen.append(taking.at)
    habits.last_seen = max(filter(None, seen), default=None)
    return habits, counts


def subtract(counts: Counts, other: Counts) -> None:
    for place, sums in other.items():
        counts[place].subtract(sums)


def _count_visit(sums: Counter[str], visit: Visit, before: Habits, zone: tzinfo) -> None:
    sums[Count.VISITS.of()] += 1
    if visit.spend_minor:
        sums[Count.BILLS.of(visit.currency)] += 1
        sums[Count.SALES.of(visit.currency)] += visit.spend_minor
    for name, last in ((Count.GAP, before.last_visit), (Count.GAP_AT_VENUE, before.venues.get(visit.venue_id))):
        if not last:
            sums[name.of(FIRST_VISIT)] += 1
        elif gap := (visit.at.astimezone(zone).date() - last.astimezone(zone).date()).days:
            sums[name.of(min(gap, MAX_DAYS))] += 1


def _count_taking(sums: Counter[str], taking: Taking) -> None:
    for use in taking.rewards:
        sums[Count.TAKEN.of(use.reward_id)] += use.quantity
        if use.cost_minor is None:
            sums[Count.UNPRICED.of(use.reward_id)] += use.quantity
        else:
            sums[Count.COST.of(use.reward_id, use.currency)] += use.cost_minor
