"""Looking at new entries, behind the stream and so after the till has its answer.

A finding holds the entries that it is about. So an entry may come twice or out of order, and needs no bookmark.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial

from shared.domain.points.account import Account
from shared.domain.points.entry import Entry
from shared.domain.programme import Programme
from shared.domain.watch import signs
from shared.domain.watch.finding import KEPT_FOR, Finding, monday_of
from shared.services import programmes
from shared.services.points import histories, staff_limits
from shared.services.points.ledgers import find_account
from shared.services.watch import daily_mail
from shared.store.items import Key
from shared.store.kinds.points import ACCOUNT, entry_at
from shared.store.kinds.watch import FINDING
from shared.store.reader import Reader
from shared.store.work import Work, transact

_ENTRIES_IN_A_PAGE = 10
_MAX_PAGES = 50
_OLD_IN_A_ROW = 5
"""Entries are in the order of booking, where a late sale is out of its place. So one old entry is not the end."""


def large_adjustment(programme: Programme) -> int:
    """Below the staff's ceiling, or nothing that staff can do would show."""
    return max(staff_limits.ceiling_of(programme) // 2, 1)


def look_at(entry_keys: Iterable[Key]) -> None:
    by_programme = defaultdict(list)
    for key in entry_keys:
        by_programme[key.programme_id].append(key)
    for programme_id, keys in by_programme.items():
        programme = programmes.current(programme_id).programme
        # What cannot be read is the audit's to report, and must not stop the stream.
        for finding in _findings(Reader(programme_id, unreadable=[]), programme, keys):
            transact(programme_id, partial(keep, programme, finding))


def _findings(reader: Reader, programme: Programme, keys: list[Key]) -> Iterator[Finding]:
    refs = [entry_at(key.id, int(key.sort)) for key in keys]
    reader.fetch(*refs, *(ACCOUNT.at(key.id) for key in keys))
    by_member = defaultdict(list)
    for entry in filter(None, map(reader.get, refs)):
        if not entry.by or entry.at < reader.now - KEPT_FOR:
            continue
        if undo := signs.of_undo(programme, entry):
            yield undo
        if signs.is_about_the_card(entry):
            by_member[entry.member_id].append(entry)
    for member_id, new in by_member.items():
        if account := find_account(reader, member_id):
            yield from _of_card(reader, programme, account, new)


def _of_card(reader: Reader, programme: Programme, account: Account, new: list[Entry]) -> Iterator[Finding]:
    """Those of the new entries' days that may have to be stored, or taken off the list."""
    days = {programme.day_of(entry.at) for entry in new}
    history = [*_since(reader, programme, account, monday_of(min(days))), *new]
    for finding in signs.of_card(programme, {(entry.member_id, entry.number): entry for entry in history}.values()):
        is_touched = any(programme.day_of(mark.at) in days for mark in finding.marks)
        if is_touched and (_is_unusual(programme, finding) or any(mark.is_undone for mark in finding.marks)):
            yield finding


def _since(reader: Reader, programme: Programme, account: Account, day: date) -> Iterator[Entry]:
    cursor = None
    for _ in range(_MAX_PAGES):
        page = histories.page(reader, account, _ENTRIES_IN_A_PAGE, cursor, backwards=True)
        yield from (entry for entry in page.items if programme.day_of(entry.at) >= day)
        is_past = all(programme.day_of(entry.at) < day for entry in page.items[-_OLD_IN_A_ROW:])
        if is_past or not (cursor := page.cursor):
            return


def _is_unusual(programme: Programme, finding: Finding) -> bool:
    return signs.is_unusual(finding, programme, large_adjustment(programme))


def keep(programme: Programme, seen: Finding, work: Work) -> None:
    stored = work.get(FINDING.at(seen.id))
    before = stored or seen.model_copy(update={"marks": [], "by": [], "is_shown": False})
    finding = before.joined(seen)
    finding.is_shown = _is_unusual(programme, finding)
    # What is of many cards is in no one history, so it is gathered before it is too much.
    if finding.marks != before.marks and (stored or finding.is_shown or not finding.member_id):
        work.put(FINDING.at(seen.id), finding)
        if finding.is_shown and not before.is_shown:
            daily_mail.include(work, programme, finding)
