"""Counting members' visits and rewards into the report, exactly once, behind the counting of their points.

They have a bookmark and counters of their own. So release 1 can go on counting points after a rollback, and whatever
it has counted is caught up with here.
"""

from collections.abc import Iterator, Mapping
from datetime import tzinfo

from shared.domain.accounting.habits import Place
from shared.domain.accounting.recount import FairCopy
from shared.services.accounting.habits import Trail, kept_at
from shared.store.kinds.accounting import CopyVisitBookmark, VisitBookmark, counter_in, visit_bookmark_in, visit_counter
from shared.store.reader import Reader
from shared.store.unknown_fields import carry_over
from shared.store.work import Work

_MOST_ITEMS_OF_A_PART = 4
"""A bookmark and a counter, in the report and in the copy."""

_Part = tuple[VisitBookmark, Mapping[Place, Mapping[str, int]]]
"""A change to one place at most, and the bookmark after it."""


def count_some(work: Work, member_id: str, last: int, zone: tzinfo, copy: FairCopy | None) -> bool:
    """Goes on towards that entry as far as the transaction has room. Says whether there is more."""
    in_report = _in_report(work, member_id)
    return in_report is not None and _go_on(work, member_id, in_report, last, zone, copy)


def recount_some(work: Work, member_id: str, last: int, zone: tzinfo, copy: FairCopy) -> bool:
    """The same from where the copy is. In the end, the copy's habits replace the member's."""
    if _go_on(work, member_id, _in_copy(work, copy, member_id), last, zone, copy) or not work.room:
        return True
    if not is_in_step(work, copy, member_id):
        _move(work, member_id, _in_copy(work, copy, member_id))
    return False


def is_in_step(reader: Reader, copy: FairCopy, member_id: str) -> bool:
    in_report, in_copy = _in_report(reader, member_id), _in_copy(reader, copy, member_id)
    return in_report is not None and (in_report.position, in_report.habits) == (in_copy.position, in_copy.habits)


def _go_on(work: Work, member_id: str, at: VisitBookmark, last: int, zone: tzinfo, copy: FairCopy | None) -> bool:
    for after, changes in _parts(Trail(work, member_id), at, last, zone):
        if work.room < _MOST_ITEMS_OF_A_PART:
            return True
        if (in_report := _in_report(work, member_id)) and in_report.position == at.position:
            _add(work, changes, None)
            _move(work, member_id, after)
        if copy and _in_copy(work, copy, member_id).position == at.position:
            _add(work, changes, copy)
            copied = CopyVisitBookmark(
                number=after.number, parts=after.parts, habits=after.habits, discard_at=copy.discard_at
            )
            work.put(visit_bookmark_in(copy, member_id), copied)
        at = after
    return False


def _parts(trail: Trail, at: VisitBookmark, last: int, zone: tzinfo) -> Iterator[_Part]:
    """Most entries have one. A merge may change more days than a transaction can."""
    for habits, counts in trail.steps(at.habits, at.number, last, zone):
        changes = [{place: counts[place]} for place in sorted(counts) if any(counts[place].values())]
        for done in range(at.parts + 1, len(changes)):
            yield VisitBookmark(number=at.number, parts=done, habits=at.habits), changes[done - 1]
        at = VisitBookmark(number=at.number + 1, habits=habits)
        yield at, changes[-1] if changes else {}


def _add(work: Work, changes: Mapping[Place, Mapping[str, int]], copy: FairCopy | None) -> None:
    for (day, venue), sums in changes.items():
        counter = visit_counter(f"{day}/{venue}")
        for name in filter(sums.get, sums):
            work.add(counter_in(copy, counter) if copy else counter, name, sums[name])


def _move(work: Work, member_id: str, to: VisitBookmark) -> None:
    moved = VisitBookmark(number=to.number, parts=to.parts, habits=to.habits)
    work.put(kept_at(member_id), carry_over(work.get_if_readable(kept_at(member_id), []), moved))


def _in_report(reader: Reader, member_id: str) -> VisitBookmark | None:
    """None if it cannot be read. The member's visits then wait for a recount."""
    found = reader.get_if_readable(kept_at(member_id), [])
    return found or (None if reader.exists(kept_at(member_id)) else VisitBookmark())


def _in_copy(reader: Reader, copy: FairCopy, member_id: str) -> VisitBookmark:
    return reader.get(visit_bookmark_in(copy, member_id)) or VisitBookmark()
