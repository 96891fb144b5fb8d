"""The four signs that something may be wrong. They follow from the entries alone, so looking twice finds the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from shared.domain.events import ERASURE
from shared.domain.points.actor import ActorKind
from shared.domain.points.entry import Entry, EntryKind, Movement
from shared.domain.points.split_order import ONE_SITTING
from shared.domain.programme import Programme
from shared.domain.watch.finding import Finding, Mark, Sign

USUAL_IN_A_DAY = 3
USUAL_IN_A_WEEK = 5
"""A guest who has coffee from the same barista on each working day is no finding."""
WEEK = timedelta(days=7)


def is_about_the_card(entry: Entry) -> bool:
    return _earns(entry) or _adjusts(entry)


def of_card(programme: Programme, member_id: str, entries: Sequence[Entry], large: int) -> Iterator[Finding]:
    """What shows in a stretch of one member's history."""
    sales = [entry for entry in entries if _earns(entry)]
    later_parts = _later_parts(sales)

    def finding(sign: Sign, day: date, doer: str | None, marked: Sequence[Entry]) -> Finding:
        made = Finding(sign=sign, day=day, member_id=member_id, doer=doer)
        marks = (Mark.of(entry, is_later_part=(entry.member_id, entry.number) in later_parts) for entry in marked)
        made.add(marks, (entry.by for entry in marked if entry.by))
        return made

    for day, of_the_day in _by_day(programme, sales).items():
        if (frequent := finding(Sign.FREQUENT_EARNING, day, None, of_the_day)).count > USUAL_IN_A_DAY:
            yield frequent
    for cashier in dict.fromkeys(filter(None, map(_cashier, sales))):
        days = _by_day(programme, [sale for sale in sales if _cashier(sale) == cashier])
        for day, of_the_day in days.items():
            week = [sale for earlier, some in days.items() if day - WEEK < earlier <= day for sale in some]
            if len(of_the_day) > USUAL_IN_A_DAY or len(week) > USUAL_IN_A_WEEK:
                yield finding(Sign.SAME_CASHIER, day, cashier, week)
    # By the day, so that slicing a large adjustment does not hide it.
    for day, of_the_day in _by_day(programme, [entry for entry in entries if _adjusts(entry)]).items():
        given, taken = (sum(max(sign * entry.points, 0) for entry in of_the_day) for sign in (1, -1))
        if max(given, taken) >= large:
            yield finding(Sign.LARGE_ADJUSTMENT, day, None, of_the_day)


def of_undo(programme: Programme, entry: Entry) -> Finding | None:
    """One more for its doer's day. A till's refunds are ordinary business, unless it names the operator."""
    by, cashier = entry.by, _cashier(entry)
    if not by or by.kind not in (ActorKind.STAFF, ActorKind.KEY):
        return None
    if not (entry.undoes or (cashier and entry.kind is EntryKind.REFUND)):
        return None
    day, doer = programme.day_of(entry.at), cashier or f"key/{by.id}"
    return Finding(sign=Sign.MANY_UNDOS, day=day, doer=doer, marks=[Mark.of(entry)], by=[by])


def shows(finding: Finding) -> bool:
    """Undos are of many cards, so they are gathered before they are too many."""
    return finding.sign is not Sign.MANY_UNDOS or finding.count > USUAL_IN_A_DAY


def _earns(entry: Entry) -> bool:
    """Also if the daily cap withheld it all: a card that goes on past the cap is the more worth a look."""
    is_rewarded = any(reason.movement is Movement.EARNED and reason.points > 0 for reason in entry.reasons)
    return entry.kind is EntryKind.PURCHASE and is_rewarded


def _adjusts(entry: Entry) -> bool:
    return entry.kind is EntryKind.ADJUSTMENT and not entry.undoes and entry.origin.reference != ERASURE


def _cashier(entry: Entry) -> str | None:
    """An operator's id is the venue's own, and the same at each of its tills."""
    if entry.by and entry.by.kind is ActorKind.STAFF:
        return f"staff/{entry.by.id}"
    if entry.by and entry.by.operator:
        return f"operator/{entry.origin.venue_id}/{entry.by.operator.lstrip('0')}"
    return None


def _by_day(programme: Programme, entries: Sequence[Entry]) -> dict[date, list[Entry]]:
    days = defaultdict(list)
    for entry in entries:
        days[programme.day_of(entry.at)].append(entry)
    return days


def _later_parts(sales: Sequence[Entry]) -> set[tuple[str, int]]:
    """In the order of booking, so that a part which is reported late does not change which one was the first."""
    last_at: dict[str, datetime] = {}
    later = set()
    for sale in sorted(sales, key=lambda entry: (entry.member_id, entry.number)):
        if key := sale.order_key:
            if key in last_at and abs(sale.at - last_at[key]) < ONE_SITTING:
                later.add((sale.member_id, sale.number))
            last_at[key] = sale.at
    return later
