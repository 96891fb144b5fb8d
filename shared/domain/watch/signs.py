"""The signs that something may be wrong. Those that follow from entries are the same however often we look."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import TypeVar

from shared.domain.events import ERASURE
from shared.domain.points.actor import ActorKind
from shared.domain.points.entry import Entry, EntryKind, Movement
from shared.domain.points.split_order import ONE_SITTING
from shared.domain.programme import Programme
from shared.domain.watch.finding import Finding, Mark, Sign, monday_of

K = TypeVar("K")

USUAL_IN_A_DAY = 3
USUAL_IN_A_WEEK = 10
"""A regular whom one barista serves every morning, or twice on each working day, is no finding."""
USUAL_WELCOMES = 10


def is_unusual(finding: Finding, programme: Programme, large: int) -> bool:
    if finding.sign is Sign.LARGE_ADJUSTMENT:
        return max(finding.given_and_taken) >= large  # A day's sums, so that slicing one does not hide it.
    if finding.sign is Sign.SAME_CASHIER:
        by_day = Counter(programme.day_of(mark.at) for mark in finding.standing)
        return finding.count > USUAL_IN_A_WEEK or max(by_day.values(), default=0) > USUAL_IN_A_DAY
    if finding.sign is Sign.MANY_WELCOME_GIFTS:
        return finding.count > USUAL_WELCOMES
    return finding.count > USUAL_IN_A_DAY or (finding.sign is Sign.MANY_VOUCHERS and finding.points >= large)


def is_about_the_card(entry: Entry) -> bool:
    return _earns(entry) or _adjusts(entry) or _reverses(entry)


def of_card(programme: Programme, entries: Iterable[Entry]) -> Iterator[Finding]:
    """Each group to judge in some weeks of one member's history, whether or not it is unusual."""
    entries = sorted(entries, key=lambda entry: (entry.at, entry.member_id, entry.number))
    sales = list(filter(_earns, entries))
    later_parts, undone = _later_parts(sales), _undone(programme, entries)

    def finding(sign: Sign, group: Sequence[Entry], doer: str | None = None) -> Finding:
        marks = list(map(_mark, group))
        for mark in marks:
            mark.is_later_part, mark.is_undone = mark.place in later_parts, mark.place in undone
        day, by = programme.day_of(group[-1].at), [entry.by for entry in group if entry.by]
        # Under the id that its first entry was made with, so that a merge does not start a second finding.
        return Finding(sign=sign, day=day, member_id=group[0].member_id, doer=doer, marks=marks, by=by)

    for sign, some in ((Sign.FREQUENT_EARNING, sales), (Sign.LARGE_ADJUSTMENT, list(filter(_adjusts, entries)))):
        for group in _grouped(some, lambda entry: programme.day_of(entry.at)):
            yield finding(sign, group)
    for group in _grouped(filter(_cashier, sales), lambda sale: (_cashier(sale), monday_of(programme.day_of(sale.at)))):
        yield finding(Sign.SAME_CASHIER, group, _cashier(group[0]))


def of_undo(programme: Programme, entry: Entry) -> Finding | None:
    """One more for its doer's day. A void is ordinary business, unless a cashier gives a reward's points back by it."""
    by, cashier = entry.by, _cashier(entry)
    if not by or by.kind not in (ActorKind.STAFF, ActorKind.KEY):
        return None
    if not (entry.undoes or (cashier and entry.total(Movement.RETURNED))):
        return None
    day, doer = programme.day_of(entry.at), cashier or f"key/{by.id}"
    return Finding(sign=Sign.MANY_UNDOS, day=day, doer=doer, marks=[_mark(entry)], by=[by])


def _mark(entry: Entry) -> Mark:
    return Mark(member_id=entry.member_id, number=entry.number, at=entry.at, points=entry.points)


def _earns(entry: Entry) -> bool:
    """Also if the daily cap withheld it all: a card that goes on past the cap is the more worth a look."""
    is_rewarded = any(reason.movement is Movement.EARNED and reason.points > 0 for reason in entry.reasons)
    return entry.kind is EntryKind.PURCHASE and is_rewarded


def _adjusts(entry: Entry) -> bool:
    return entry.kind is EntryKind.ADJUSTMENT and not entry.undoes and entry.origin.reference != ERASURE


def _reverses(entry: Entry) -> bool:
    return entry.kind is EntryKind.REFUND or bool(entry.undoes)


def _cashier(entry: Entry) -> str | None:
    """An operator's id is the venue's own, and the same at each of its tills."""
    if entry.by and entry.by.kind is ActorKind.STAFF:
        return f"staff/{entry.by.id}"
    if entry.by and entry.by.operator:
        return f"operator/{entry.origin.venue_id}/{entry.by.operator.lstrip('0')}"
    return None


def _grouped(entries: Iterable[Entry], key: Callable[[Entry], K]) -> Iterable[list[Entry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return groups.values()


def _undone(programme: Programme, entries: Sequence[Entry]) -> set[tuple[str, int]]:
    """Mistakes that were put right on their day. If the points were spent first, the reversal is short, or a debt."""

    def effect(entry: Entry, sign: int) -> object:
        return programme.day_of(entry.at), entry.origin.key, sign * entry.points, sign * (entry.amount_minor or 0)

    reversals = Counter(effect(entry, -1) for entry in entries if _reverses(entry) and entry.balance >= 0)
    undone = set()
    for entry in entries:
        if (_earns(entry) or _adjusts(entry)) and reversals[effect(entry, 1)]:
            reversals[effect(entry, 1)] -= 1  # A kiosk's order that was voided may be sold again.
            undone.add((entry.member_id, entry.number))
    return undone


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
