"""Rebuilding the report from the entries, while tills sell.

It counts every member's entries into a fair copy of the counters. From the moment that it has reached a member,
`counting` adds that member's new entries to both. So once it has reached them all, each of the copy's counters is right
at every instant, and can replace the report's. Every step is safe to repeat.
"""

import time
import uuid
from datetime import timedelta
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from shared.domain.accounting.recount import FairCopy, Recount, Stage
from shared.domain.model import Model
from shared.domain.programme import Tenant
from shared.messaging.outbox import JobType, enqueue, finish
from shared.services import programmes
from shared.services.accounting import counting, habits, visit_counting
from shared.store.items import Counter, Key, Ref
from shared.store.kinds.accounting import (
    BOOKMARK,
    FAIR_COPY,
    FIRST_SORT,
    LAST_SORT,
    RECOUNT,
    ROLL,
    bookmark_in,
    counter_in,
    day_counter,
    month_counter,
    visit_bookmark_in,
    visit_counter,
)
from shared.store.kinds.jobs import Job, Queue
from shared.store.kinds.points import ACCOUNT, ENTRY, EVERY_MEMBER, entry_at
from shared.store.reader import Reader
from shared.store.work import MAX_ACTIONS, Work, transact

_PAGE = 20
_ENTRIES_AT_ONCE = (MAX_ACTIONS - 3) // 4
"""Each may move a day and a month, in the report and in the copy."""
_TURN_S = 20
"""After this a job leaves the rest to another, so that an import need not wait for the whole recount."""
_COPY_LIFE = timedelta(days=30)
_COPIED = {Stage.COPY_DAYS: day_counter, Stage.COPY_MONTHS: month_counter, Stage.COPY_VISITS: visit_counter}
_STRAY = {Stage.STRAY_DAYS: day_counter, Stage.STRAY_MONTHS: month_counter, Stage.STRAY_VISITS: visit_counter}


class RecountId(Model):
    id: str


RECOUNT_REPORT = JobType("recountReport", Queue.IMPORTS, RecountId, since=2)


def latest(tenant: Tenant) -> Recount | None:
    return Reader(tenant.id, unreadable=[]).get(RECOUNT)


def start(tenant: Tenant) -> Recount:
    """One that is under way goes on, unless it has stalled or has begun to replace counters."""
    recount_id = str(uuid.uuid4())

    def change(work: Work) -> Recount:
        earlier = work.get_if_readable(RECOUNT, [])
        if earlier and earlier.is_counting and not earlier.is_stalled(work.now):
            return earlier
        return _begin(work, recount_id)

    return transact(tenant.id, change)


def run(tenant: Tenant, job: Job, recount_id: str) -> None:
    deadline = time.monotonic() + _TURN_S
    while _step(tenant, recount_id):
        if time.monotonic() >= deadline:
            transact(tenant.id, lambda work: finish(work, job) and _queue(work, recount_id))
            return


def _begin(work: Work, recount_id: str) -> Recount:
    tenant = programmes.read(work)
    recount = Recount(id=recount_id, programme_version=tenant.version, started_at=work.now, progressed_at=work.now)
    work.fetch(FAIR_COPY)
    work.put(FAIR_COPY, FairCopy(id=recount_id, timezone=tenant.programme.timezone, discard_at=work.now + _COPY_LIFE))
    work.put(RECOUNT, recount)
    _queue(work, recount_id)
    return recount


def _queue(work: Work, recount_id: str) -> Job:
    return enqueue(work, RECOUNT_REPORT, RecountId(id=recount_id), about="Recounting the report")


def _step(tenant: Tenant, recount_id: str) -> bool:
    """Does one page of the stage, and says whether there is more."""
    reader = Reader(tenant.id)
    reader.fetch(RECOUNT, FAIR_COPY)
    before, copy = reader.get(RECOUNT), reader.get(FAIR_COPY)
    if not before or before.id != recount_id or before.finished_at:
        return False
    # While it was stalled, a release that knows nothing of the copy may have counted entries.
    if not copy or before.is_stalled(reader.now) or copy.timezone != programmes.read(reader).programme.timezone:
        new_id = str(uuid.uuid4())
        transact(tenant.id, lambda work: work.get(RECOUNT) == before and _begin(work, new_id))
        return False
    recount = before.model_copy(deep=True)
    cursor = (_count_members if recount.is_counting else _replace_counters)(reader, copy, recount)
    recount.advance(cursor, reader.now)

    def save(work: Work) -> None:
        work.fetch(RECOUNT, FAIR_COPY)
        if work.get(RECOUNT) == before:
            work.put(RECOUNT, recount)
            if recount.finished_at:
                work.delete(FAIR_COPY)

    transact(tenant.id, save)
    return not recount.finished_at


def _count_members(reader: Reader, copy: FairCopy, recount: Recount) -> str | None:
    if recount.stage is Stage.ACCOUNTS:
        if not recount.cursor:
            _drop_unreadable_counters(reader)
        page = reader.keys_listed(ACCOUNT, EVERY_MEMBER, limit=_PAGE, cursor=recount.cursor)
        member_ids = [key.id for key in page.items]
    else:  # For those whose account is lost. Their entries still count.
        page = reader.keys_listed(BOOKMARK, ROLL, cursor=recount.cursor)
        reader.fetch(*(ref for key in page.items for ref in _bookmarks(copy, key.id)))
        member_ids = [key.id for key in page.items if not _is_in_step(reader, copy, key.id)]
    for member_id in member_ids:
        while transact(reader.programme_id, partial(_count_some, copy, recount, member_id)):
            pass
    recount.members += len(member_ids)
    return page.cursor


def _drop_unreadable_counters(reader: Reader) -> None:
    """Nothing can be added to them, so they would stop the count."""
    for counter_at in _COPIED.values():
        for sort, reading in reader.readings(counter_at(FIRST_SORT), counter_at(LAST_SORT)).items():
            if reading.counts is None:
                transact(reader.programme_id, partial(Work.overwrite, counter=counter_at(sort), counts={}))


def _bookmarks(copy: FairCopy, member_id: str) -> list[Ref[Any]]:
    in_copy = (bookmark_in(copy, member_id), visit_bookmark_in(copy, member_id))
    return [BOOKMARK.at(member_id), habits.kept_at(member_id), *in_copy]


def _is_in_step(reader: Reader, copy: FairCopy, member_id: str) -> bool:
    in_report, in_copy = reader.get_if_readable(BOOKMARK.at(member_id), []), reader.get(bookmark_in(copy, member_id))
    has_the_points = in_report is not None and in_copy is not None and in_report.number == in_copy.number
    return has_the_points and visit_counting.is_in_step(reader, copy, member_id)


def _count_some(copy: FairCopy, recount: Recount, member_id: str, work: Work) -> bool:
    """Takes the member's next entries into the copy, and into the report if it lacks them. Says if there are more."""
    work.fetch(FAIR_COPY, *_bookmarks(copy, member_id))
    if work.get(FAIR_COPY) != copy:
        return False
    work.guard(FAIR_COPY)
    unreadable: list[Key] = []
    bookmark, last = work.get_if_readable(BOOKMARK.at(member_id), unreadable), _last_entry(work, member_id)
    in_report = last if unreadable else min(bookmark.number if bookmark else 0, last)
    in_copy = counting.counted(work, bookmark_in(copy, member_id))
    reached, zone = min(in_copy + _ENTRIES_AT_ONCE, last), ZoneInfo(copy.timezone)
    refs = {number: entry_at(member_id, number) for number in range(in_copy + 1, reached + 1)}
    work.fetch_at_one_instant(*refs.values())
    for number, ref in refs.items():
        if not (entry := work.get_if_readable(ref, [])):
            recount.note_incomplete(member_id)
            continue
        counting.add(work, entry, zone, copy)
        if number > in_report:
            counting.add(work, entry, zone)
    counting.move_bookmark(work, member_id, max(in_report, reached))
    counting.move_copys_bookmark(work, copy, member_id, reached)
    return reached < last or visit_counting.recount_some(work, member_id, last, zone, copy)


def _last_entry(work: Work, member_id: str) -> int:
    """Read after the bookmark, so that a sound one is never beyond it."""
    if account := work.get_if_readable(ACCOUNT.at(member_id), []):
        return account.entry_count
    return max(
        (int(key.sort) for key in work.keys_under(ENTRY.name, member_id, limit=1, backwards=True).items), default=0
    )


def _replace_counters(reader: Reader, copy: FairCopy, recount: Recount) -> str | None:
    """First by the copy's list of counters, then by the report's, which finds those that no entry explains."""
    counter_at, is_copying = (_COPIED | _STRAY)[recount.stage], recount.stage in _COPIED
    listed = counter_in(copy, counter_at("")) if is_copying else counter_at("")
    page = reader.keys_under(listed.kind, listed.id, limit=_PAGE, cursor=recount.cursor)
    counters = [counter_at(key.sort) for key in page.items]
    transact(reader.programme_id, partial(_replace, copy, counters, is_copying))
    return page.cursor


def _replace(copy: FairCopy, counters: list[Counter], is_copying: bool, work: Work) -> None:
    work.fetch(FAIR_COPY, *(counter_in(copy, counter) for counter in counters))
    if work.get(FAIR_COPY) != copy:
        return
    work.guard(FAIR_COPY)
    for counter in counters:
        if (right := work.counts(counter_in(copy, counter))) and not is_copying:
            continue
        work.guard(counter_in(copy, counter))
        work.overwrite(counter, right)
