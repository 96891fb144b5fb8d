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
from shared.domain.watch.finding import KEPT_FOR, Finding
from shared.services import programmes
from shared.services.points import histories, staff_limits
from shared.services.points.ledgers import find_account
from shared.services.watch import daily_mail
from shared.store.items import Key
from shared.store.kinds.points import ACCOUNT, entry_at
from shared.store.kinds.watch import FINDING
from shared.store.reader import Reader
from shared.store.work import Work, transact

_ENTRIES_IN_A_PAGE = 20
_MAX_PAGES = 25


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
            transact(programme_id, partial(_keep, programme, finding))


def _findings(reader: Reader, programme: Programme, keys: list[Key]) -> Iterator[Finding]:
    refs = [entry_at(key.id, int(key.sort)) for key in keys]
    reader.fetch(*refs, *(ACCOUNT.at(key.id) for key in keys))
    by_member = defaultdict(list)
    for entry in filter(None, map(reader.get, refs)):
        if not entry.by or entry.at < reader.now - KEPT_FOR:  # An old one comes by again when erasing rewrites it.
            continue
        if undo := signs.of_undo(programme, entry):
            yield undo
        elif signs.is_about_the_card(entry):
            by_member[entry.member_id].append(entry)
    for member_id, new in by_member.items():
        if account := find_account(reader, member_id):
            yield from _of_card(reader, programme, account, new)


def _of_card(reader: Reader, programme: Programme, account: Account, new: list[Entry]) -> Iterator[Finding]:
    """Only those that a new entry is part of: the others' days may not have been read whole."""
    days = [programme.day_of(entry.at) for entry in new]
    entries = {(entry.member_id, entry.number): entry for entry in new}
    places = set(entries)
    entries |= {(old.member_id, old.number): old for old in _since(reader, programme, account, min(days) - signs.WEEK)}
    for finding in signs.of_card(programme, account.id, list(entries.values()), large_adjustment(programme)):
        if any(mark.place in places for mark in finding.marks):
            yield finding


def _since(reader: Reader, programme: Programme, account: Account, day: date) -> Iterator[Entry]:
    """Entries are in the order of booking, and a late sale is out of its place. So only a whole old page is the end."""
    cursor = None
    for _ in range(_MAX_PAGES):
        page = histories.page(reader, account, _ENTRIES_IN_A_PAGE, cursor, backwards=True)
        yield from (recent := [entry for entry in page.items if programme.day_of(entry.at) > day])
        if not (recent and (cursor := page.cursor)):
            return


def _keep(programme: Programme, seen: Finding, work: Work) -> None:
    finding = work.get(FINDING.at(seen.id)) or seen.model_copy(update={"marks": [], "by": []})
    if finding.add(seen.marks, seen.by):
        work.put(FINDING.at(seen.id), finding)
        if signs.shows(finding):
            daily_mail.include(work, programme, finding)
