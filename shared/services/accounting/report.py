"""The report: counters by day and venue. `counting` keeps them up."""

import collections
from collections.abc import Callable, Sequence
from datetime import date, timedelta

from shared.domain.accounting.habits import MAX_DAYS, Count
from shared.domain.accounting.report import Report, Sums, compile_report
from shared.domain.errors import Conflict, InvalidInput
from shared.domain.points.account import Account
from shared.domain.programme import Tenant
from shared.services.accounting.counting import ENTRIES_AT_ONCE, count, counted
from shared.store.items import Counter
from shared.store.kinds.accounting import BOOKMARK, Bookmark, day_counter, month_counter, visit_counter
from shared.store.reader import Reader

__all__ = ["BOOKMARK", "ENTRIES_AT_ONCE", "MAX_DAYS", "USUAL_DAYS", "Bookmark", "count", "read", "uncounted", "visits"]

USUAL_DAYS = 30
_MAX_VENUE_DAYS = 25_000  # An answer of about 5 MB.


def uncounted(tenant: Tenant, accounts: Sequence[Account]) -> int:
    reader = Reader(tenant.id)
    reader.fetch(*(BOOKMARK.at(account.id) for account in accounts))
    return sum(max(account.entry_count - counted(reader, BOOKMARK.at(account.id)), 0) for account in accounts)


def read(
    tenant: Tenant, first_day: date | None = None, last_day: date | None = None, venue_id: str | None = None
) -> Report:
    """By default the last 30 days, at all venues."""
    reader, programme = Reader(tenant.id), tenant.programme
    last_day = last_day or programme.day_of(reader.now)
    first_day = first_day or last_day - timedelta(days=USUAL_DAYS - 1)
    most_days = MAX_DAYS if venue_id else min(MAX_DAYS, _MAX_VENUE_DAYS // len(programme.venues))
    if not 0 <= (last_day - first_day).days < most_days:
        raise InvalidInput.at("from", f"must start a period of 1 to {most_days} days that ends on {last_day}")

    # Whole months carry the outstanding points up to the period, so that its cost does not grow with every day past.
    month = f"{first_day:%Y-%m}"
    counters = _between(reader, month_counter, "0", month) | _between(reader, day_counter, month, f"{last_day}~")
    before: collections.Counter[str] = collections.Counter()
    moved: dict[date, dict[str, Sums]] = collections.defaultdict(dict)
    for sort, sums in counters.items():
        period, _, venue = sort.partition("/")
        if venue_id not in (None, venue):
            continue
        if period < first_day.isoformat():
            before[venue] += sum(sums.values())
        else:
            moved[date.fromisoformat(period)][venue] = sums
    visited = _visited(reader, first_day, last_day, venue_id)
    if venue_id and not (before or moved or visited):
        programme.venue(venue_id)  # A closed venue keeps its figures, but a mistyped one is refused.
    point_value = None if venue_id else programme.point_value  # Points are pooled, so no venue owes them.
    return compile_report(first_day, last_day, before, moved, visited, point_value, bool(venue_id))


def visits(tenant: Tenant, first_day: date, last_day: date, venue_id: str | None = None) -> int:
    visited = _visited(Reader(tenant.id), first_day, last_day, venue_id)
    return sum(counts.get(Count.VISITS, 0) for by_venue in visited.values() for counts in by_venue.values())


def _visited(reader: Reader, first_day: date, last_day: date, venue_id: str | None) -> dict[date, dict[str, Sums]]:
    visited: dict[date, dict[str, Sums]] = collections.defaultdict(dict)
    for sort, counts in _between(reader, visit_counter, f"{first_day}", f"{last_day}~").items():
        day, _, venue = sort.partition("/")
        if venue_id in (None, venue) and any(counts.values()):
            visited[date.fromisoformat(day)][venue] = counts
    return visited


def _between(reader: Reader, counter_at: Callable[[str], Counter], first: str, last: str) -> dict[str, Sums]:
    readable: dict[str, Sums] = {}
    for sort, reading in reader.readings(counter_at(first), counter_at(last)).items():
        if reading.counts is None:
            raise Conflict(f"The report's figures for {sort} cannot be read. `tillpoints report --recount` mends that")
        readable[sort] = reading.counts
    return readable
