"""Counting entries into the report, exactly once.

A stream record only says how far a member's entries go. A bookmark, moved in the same transaction as the counters, says
how far they are counted. So a record may come twice, out of order or for a rewritten entry. An entry stays in the due
index until it is counted, so the sweep brings one whose record was lost.
"""

import collections
from collections.abc import Iterable, Mapping
from datetime import tzinfo
from functools import partial
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from shared.domain.accounting.recount import FairCopy
from shared.domain.accounting.report import place_of, sums_of
from shared.domain.errors import Unavailable
from shared.domain.points.entry import Entry
from shared.domain.programme import Tenant
from shared.services import programmes
from shared.services.accounting import habits, visit_counting
from shared.store.due import dismiss
from shared.store.items import Key, Ref
from shared.store.kinds.accounting import (
    BOOKMARK,
    FAIR_COPY,
    Bookmark,
    CopyBookmark,
    bookmark_in,
    counter_in,
    day_counter,
    month_counter,
    visit_bookmark_in,
)
from shared.store.kinds.points import entry_at
from shared.store.reader import Reader
from shared.store.unknown_fields import carry_over
from shared.store.work import MAX_ACTIONS, Work, transact

ENTRIES_AT_ONCE = (MAX_ACTIONS - 1) // 3
"""Each may move a bookmark, a day and a month. During a recount it is half as many, since each moves a copy too."""


def count(entry_keys: Iterable[Key]) -> None:
    """Counts these entries, and any earlier ones of their members, unless they are counted already."""
    newest: dict[str, dict[str, int]] = collections.defaultdict(dict)
    for key in entry_keys:
        newest[key.programme_id][key.id] = max(int(key.sort), newest[key.programme_id].get(key.id, 0))
    for programme_id, numbers in newest.items():
        count_some = partial(_count_some, programmes.current(programme_id), numbers)
        while transact(programme_id, count_some):
            pass


def review(key: Key) -> None:
    """The sweep's look at an entry that the stream has not brought in time."""
    count([key])
    dismiss(key)


def put_on_roll(members: Iterable[tuple[str, str]]) -> None:
    """Gives a bookmark to each of these, by programme and id, who has no entry yet. The audit can then miss them."""

    def change(member_id: str, work: Work) -> None:
        if not work.get(BOOKMARK.at(member_id)):
            move_bookmark(work, member_id, 0)

    for programme_id, member_id in set(members):
        transact(programme_id, partial(change, member_id))


def counted(reader: Reader, bookmark: Ref[Any]) -> int:
    found: Bookmark | None = reader.get(bookmark)
    return found.number if found else 0


def add(work: Work, entry: Entry, zone: tzinfo, copy: FairCopy | None = None) -> None:
    """To the report's counters, or to those of the copy."""
    day, venue = place_of(entry, zone)
    for counter in (day_counter(f"{day}/{venue}"), month_counter(f"{day:%Y-%m}/{venue}")):
        for name, amount in sums_of(entry).items():
            work.add(counter_in(copy, counter) if copy else counter, name, amount)


def move_bookmark(work: Work, member_id: str, number: int) -> None:
    ref = BOOKMARK.at(member_id)
    work.put(ref, carry_over(work.get(ref), Bookmark(number=number)))


def move_copys_bookmark(work: Work, copy: FairCopy, member_id: str, number: int) -> None:
    work.put(bookmark_in(copy, member_id), CopyBookmark(number=number, discard_at=copy.discard_at))


def _count_some(tenant: Tenant, newest: Mapping[str, int], work: Work) -> bool:
    """Says whether there may be more."""
    last_entries = (entry_at(*last) for last in newest.items())
    work.fetch(FAIR_COPY, *map(BOOKMARK.at, newest), *map(habits.kept_at, newest), *last_entries)
    work.guard(FAIR_COPY)  # Or a recount that starts just now would not have these entries.
    copy = work.get(FAIR_COPY)
    waiting = (
        entry_at(member_id, number)
        for member_id, last in newest.items()
        for number in range(counted(work, BOOKMARK.at(member_id)) + 1, last + 1)
    )
    at_once = ENTRIES_AT_ONCE // 2 if copy else ENTRIES_AT_ONCE
    due, zone = list(islice(waiting, at_once)), ZoneInfo(copy.timezone) if copy else tenant.programme.zone
    work.fetch(*due, *(at(copy, member) for at in (bookmark_in, visit_bookmark_in) for member in newest if copy))
    for ref in due:
        if not (entry := work.get(ref)):
            raise Unavailable(f"Entry {int(ref.sort)} of the member {ref.id} cannot be read")
        number = int(ref.sort)
        add(work, entry, zone)
        move_bookmark(work, ref.id, number)
        # Once the copy has caught up with a member, the two go in step. Until then, the recount will bring this entry.
        if copy and counted(work, bookmark_in(copy, ref.id)) == number - 1:
            add(work, entry, zone, copy)
            move_copys_bookmark(work, copy, ref.id, number)
    has_more_visits = any(
        visit_counting.count_some(work, member_id, counted(work, BOOKMARK.at(member_id)), zone, copy)
        for member_id in newest
    )
    return has_more_visits or len(due) == at_once
