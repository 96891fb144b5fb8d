"""The audit of what members share: the report's counters, and the stock of limited rewards."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

from shared.domain.accounting.audit import Check, Difference
from shared.domain.accounting.habits import Counts
from shared.domain.accounting.report import place_of, sums_of
from shared.domain.accounting.tally import MergeTally, ReportTally, StockTally
from shared.domain.model import Model
from shared.domain.points.account import Account
from shared.domain.points.entry import Entry
from shared.domain.programme import Tenant
from shared.domain.revisions import Revisions
from shared.runtime.tokens import digest
from shared.services.points.ledgers import stock_counters
from shared.store.kinds.accounting import FIRST_SORT, LAST_SORT, RECOUNT, day_counter, month_counter, visit_counter
from shared.store.kinds.points import TAKEN
from shared.store.kinds.revisions import REVISIONS
from shared.store.reader import Reader, Reading

_STAMP_LENGTH = 10
_MOST_MONTHS_NAMED = 50
_VENUE_MONTHS_AT_ONCE = 50
"""And the other venues of the last of these months. Each has up to 62 counters of days."""

_Readings = dict[str, Reading]
"""By sort."""


class _Stretch(NamedTuple):
    """Some whole months of the report."""

    months: _Readings
    days: _Readings
    visits: _Readings


class _Walk(Model):
    """Through the report, a stretch at a time. Stretches leave no gap, so a day without a month is met too."""

    after: str = FIRST_SORT
    cursor: str | None = None

    @property
    def has_ended(self) -> bool:
        return self.after == LAST_SORT

    def step(self, reader: Reader) -> _Stretch:
        first, months = self.after, month_counter(FIRST_SORT)
        ahead = reader.keys_under(months.kind, months.id, limit=_VENUE_MONTHS_AT_ONCE, cursor=self.cursor)
        last = ahead.items[-1].sort[:7] + LAST_SORT if ahead.cursor else LAST_SORT
        self.after, self.cursor = last, ahead.cursor
        return _Stretch(*(reader.readings(at(first), at(last)) for at in (month_counter, day_counter, visit_counter)))


class SharedCounts(Model):
    programme_version: int
    report: ReportTally
    stock: list[StockTally]
    """In the order of the programme's limited rewards."""
    merges: MergeTally = MergeTally()
    has_all_accounts: bool = True
    before_accounts: _Walk = _Walk()
    after_accounts: _Walk = _Walk()

    @classmethod
    def begin(cls, tenant: Tenant) -> Self:
        reader, stock = Reader(tenant.id, unreadable=[]), stock_counters(tenant.programme)
        reader.fetch(REVISIONS, RECOUNT, *stock)
        past, recount = reader.get(REVISIONS) or Revisions(), reader.get(RECOUNT)
        recounted_in = recount.programme_version if recount and recount.finished_at else 0
        report = ReportTally(today=tenant.programme.day_of(reader.now), by_day=past.zone_changed_in <= recounted_in)
        tallies = [StockTally(stamp=_stamp(reader.reading(counter))) for counter in stock]
        return cls(programme_version=tenant.version, report=report, stock=tallies)

    def note_stretch(self, tenant: Tenant) -> None:
        """Before the first account."""
        self._stamp_days(self.before_accounts.step(Reader(tenant.id)))

    def add_account(self, tenant: Tenant, account: Account) -> None:
        self.merges.add(account)
        for counter, tally in zip(stock_counters(tenant.programme), self.stock, strict=False):
            tally.add(counter.id, account)

    def add_counted(self, tenant: Tenant, entry: Entry) -> None:
        day, venue = place_of(entry, tenant.programme.zone)
        self.report.add(day.isoformat(), venue, sums_of(entry))

    def add_visits(self, counts: Counts) -> None:
        for (day, venue), sums in counts.items():
            self.report.add_visits(day.isoformat(), venue, sums)

    def compare_stretch(self, tenant: Tenant, not_compared: list[str]) -> Iterator[Difference]:
        """After the last account. Most differences show only with the last stretch."""
        reader = Reader(tenant.id, unreadable=[])
        stretch = self.after_accounts.step(reader)
        self._stamp_days(stretch)
        details = {Check.REPORT: [*_month_faults(reader, stretch), *self._take_off(stretch)], Check.STOCK: []}
        if self.after_accounts.has_ended and tenant.version != self.programme_version:
            not_compared.append("the report and the stock, as the programme changed meanwhile")
        elif self.after_accounts.has_ended:
            details[Check.REPORT] += self._day_faults(not_compared)
            details[Check.STOCK] += self._stock_faults(reader, tenant, not_compared)
        return (Difference(member_id=None, check=check, detail=text) for check in details for text in details[check])

    def _stamp_days(self, stretch: _Stretch) -> None:
        for sort, reading in (*stretch.days.items(), *stretch.visits.items()):
            self.report.stamp(sort.partition("/")[0], _stamp((sort, reading)))

    def _take_off(self, stretch: _Stretch) -> Iterator[str]:
        for sort, reading in stretch.days.items():
            day, _, venue = sort.partition("/")
            self.report.add(day, venue, reading.counts or {}, is_reported=True)
        for sort, reading in stretch.visits.items():
            day, _, venue = sort.partition("/")
            self.report.add_visits(day, venue, reading.counts or {}, is_reported=True)
            if reading.counts is None:
                yield f"The report's visits of {sort} cannot be read"

    def _day_faults(self, not_compared: list[str]) -> Iterator[str]:
        tally = self.report
        if not tally.is_whole:
            not_compared.append("the report, as an item cannot be read")
            return
        if not tally.has_all_visits:
            not_compared.append("the report's visits, as a merge was being counted")
        for period, total in sorted(tally.totals.items()):
            if total.stamp:
                not_compared.append(f"the report for {period}, which changed meanwhile")
            elif (found := total.reported_points) != total.points:
                yield f"The report for {period} adds up to {found:+}, but the entries to {total.points:+}"
            elif total.checksum:
                yield f"The report for {period} has points under another day, venue or figure than the entries"
            elif total.visits and tally.has_all_visits:
                yield f"The report for {period} has other visits, sales or rewards than the entries"

    def _stock_faults(self, reader: Reader, tenant: Tenant, not_compared: list[str]) -> Iterator[str]:
        counters = stock_counters(tenant.programme)
        reader.fetch(REVISIONS, *counters)
        past = (reader.get(REVISIONS) or Revisions()).through(tenant)
        for counter, tally in zip(counters, self.stock, strict=False):
            reading, stock = reader.reading(counter), f"stock of the reward {counter.id}"
            if reading.counts is None:
                yield f"The {stock} cannot be read"
            elif (taken := reading.counts.get(TAKEN, 0)) < 0:
                yield f"The {stock} counts {taken} as taken"
            elif _stamp(reading) != tally.stamp or not self.merges.is_settled:
                not_compared.append(f"the {stock}, which changed meanwhile")
            else:
                for fault in tally.faults(counter.id, taken, past, all_accounts=self.has_all_accounts):
                    yield f"The {stock} counts {taken} as taken, but {fault}"


def _stamp(value: object) -> int:
    """DynamoDB gives an item's attributes in any order."""
    return int(digest(json.dumps(value, sort_keys=True))[:_STAMP_LENGTH], 16)


def _month_faults(reader: Reader, stretch: _Stretch) -> Iterator[str]:
    """A month and its days move in one commit, so this check holds even for counters that never stand still."""
    months, days_of = stretch.months, defaultdict(list)
    for sort, reading in stretch.days.items():
        days_of[f"{sort[:7]}/{sort.partition('/')[2]}"].append(reading)
    every = sorted(months.keys() | days_of.keys())
    suspects = [sort for sort in every if not _add_up(days_of[sort], months.get(sort, Reading.of(None)))]
    for sort in suspects[:_MOST_MONTHS_NAMED]:
        month, _, venue = sort.partition("/")
        again, own_days = Reader(reader.programme_id), [day_counter(f"{month}-{n:02}/{venue}") for n in range(1, 32)]
        again.fetch_at_one_instant(month_counter(sort), *own_days)
        if not _add_up(map(again.reading, own_days), again.reading(month_counter(sort))):
            yield f"The report's month {month} at {venue or 'no venue'} is not the sum of its days"


def _add_up(days: Iterable[Reading], month: Reading) -> bool:
    left = Counter(month.counts)
    for day in days:
        if day.counts is None:
            return False
        left.subtract(day.counts)
    return month.counts is not None and not any(left.values())
