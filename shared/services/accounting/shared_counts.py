"""The audit of what members share: the report's counters, and the stock of limited rewards."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Self

from shared.domain.accounting.audit import Check, Difference
from shared.domain.accounting.habits import Counts
from shared.domain.accounting.report import place_of, sums_of
from shared.domain.accounting.tally import MergeTally, ReportTally, StockTally, Total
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

_Readings = dict[str, Reading]
"""By sort."""


class SharedCounts(Model):
    programme_version: int
    report: ReportTally
    stock: list[StockTally]
    """In the order of the programme's limited rewards."""
    merges: MergeTally = MergeTally()
    has_all_accounts: bool = True

    @classmethod
    def begin(cls, tenant: Tenant) -> Self:
        reader, stock = Reader(tenant.id, unreadable=[]), stock_counters(tenant.programme)
        reader.fetch(REVISIONS, RECOUNT, *stock)
        past, recount = reader.get(REVISIONS) or Revisions(), reader.get(RECOUNT)
        recounted_in = recount.programme_version if recount and recount.finished_at else 0
        report = ReportTally(today=tenant.programme.day_of(reader.now), by_day=past.zone_changed_in <= recounted_in)
        report.stamps = _stamps(report, _days(reader), _visits(reader))
        tallies = [StockTally(stamp=_stamp(reader.reading(counter))) for counter in stock]
        return cls(programme_version=tenant.version, report=report, stock=tallies)

    def add_account(self, tenant: Tenant, account: Account) -> None:
        self.merges.add(account)
        for counter, tally in zip(stock_counters(tenant.programme), self.stock, strict=False):
            tally.add(counter.id, account)

    def add_counted(self, tenant: Tenant, entry: Entry) -> None:
        day, venue = place_of(entry, tenant.programme.zone)
        self.report.add(self.report.totals, day.isoformat(), venue, sums_of(entry))

    def add_visits(self, counts: Counts) -> None:
        for (day, venue), sums in counts.items():
            self.report.add_visits(self.report.totals, day.isoformat(), venue, sums)

    def compare(self, tenant: Tenant, not_compared: list[str]) -> Iterator[Difference]:
        """After the last account."""
        reader = Reader(tenant.id, unreadable=[])
        days = _days(reader)
        details = {Check.REPORT: list(_month_faults(reader, days)), Check.STOCK: []}
        if tenant.version == self.programme_version:
            details[Check.REPORT] += self._day_faults(days, _visits(reader), not_compared)
            details[Check.STOCK] += self._stock_faults(reader, tenant, not_compared)
        else:
            not_compared.append("the report and the stock, as the programme changed meanwhile")
        return (Difference(member_id=None, check=check, detail=text) for check in details for text in details[check])

    def _day_faults(self, days: _Readings, visits: _Readings, not_compared: list[str]) -> Iterator[str]:
        tally, stamps = self.report, _stamps(self.report, days, visits)
        if not tally.is_whole:
            not_compared.append("the report, as an item cannot be read")
            return
        reported: dict[str, Total] = {}
        for sort, reading in days.items():
            day, _, venue = sort.partition("/")
            tally.add(reported, day, venue, reading.counts or {})
        for sort, reading in visits.items():
            day, _, venue = sort.partition("/")
            tally.add_visits(reported, day, venue, reading.counts or {})
            if reading.counts is None:
                yield f"The report's visits of {sort} cannot be read"
        if not tally.has_all_visits:
            not_compared.append("the report's visits, as a merge was being counted")
        for period in sorted(reported.keys() | tally.totals.keys()):
            found, right = reported.get(period, Total()), tally.totals.get(period, Total())
            if stamps.get(period) != tally.stamps.get(period):
                not_compared.append(f"the report for {period}, which changed meanwhile")
            elif found.points != right.points:
                yield f"The report for {period} adds up to {found.points:+}, but the entries to {right.points:+}"
            elif found.checksum != right.checksum:
                yield f"The report for {period} has points under another day, venue or figure than the entries"
            elif found.visits != right.visits and tally.has_all_visits:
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


def _days(reader: Reader) -> _Readings:
    return reader.readings(day_counter(FIRST_SORT), day_counter(LAST_SORT))


def _visits(reader: Reader) -> _Readings:
    return reader.readings(visit_counter(FIRST_SORT), visit_counter(LAST_SORT))


def _stamp(value: object) -> str:
    """DynamoDB gives an item's attributes in any order."""
    return digest(json.dumps(value, sort_keys=True))[:_STAMP_LENGTH]


def _stamps(tally: ReportTally, days: _Readings, visits: _Readings) -> dict[str, str]:
    by_period = defaultdict(list)
    for sort, reading in (*days.items(), *visits.items()):
        by_period[tally.period_of(sort.partition("/")[0])].append((sort, reading))
    return {period: _stamp(readings) for period, readings in by_period.items()}


def _month_faults(reader: Reader, days: _Readings) -> Iterator[str]:
    """A month and its days move in one commit, so this check holds even for counters that never stand still."""
    months = reader.readings(month_counter(FIRST_SORT), month_counter(LAST_SORT))
    days_of = defaultdict(list)
    for sort, reading in days.items():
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
