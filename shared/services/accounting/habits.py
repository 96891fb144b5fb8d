"""Reading members' habits: their visits, their spend, and where and when they came.

The stream keeps them, so no till waits for that. A read is exact all the same, since it adds the entries that the
stream has yet to bring. A member who was merged into another is part of the other's habits.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, tzinfo

from shared.domain.accounting.habits import Counts, Habits, subtract, summarise
from shared.domain.accounting.visits import History, Visit, is_reversal
from shared.domain.points.account import Account
from shared.domain.points.entry import Entry, EntryKind
from shared.services.accounting.earlier_entries import filled_in
from shared.store.items import Ref
from shared.store.kinds.accounting import VISIT_BOOKMARK, VisitBookmark
from shared.store.kinds.points import ACCOUNT, ENTRY, entry_at
from shared.store.reader import MAX_BATCH, Reader, all_pages

__all__ = ["Habits", "Trail", "Visit", "kept_at", "of_member", "of_members", "visits_of"]

_ENTRIES_AT_ONCE = 500
_FEW_ENTRIES = 5


def kept_at(member_id: str) -> Ref[VisitBookmark]:
    """Fetch it along with the account, and `of_member` usually needs no round trip."""
    return VISIT_BOOKMARK.at(member_id)


def of_member(reader: Reader, account: Account) -> Habits:
    if account.merged_into:
        return Habits()
    kept, trail = reader.get_if_readable(kept_at(account.id), []) or VisitBookmark(), Trail(reader, account.id)
    if account.entry_count - kept.number > _FEW_ENTRIES:
        return summarise(trail.through(account.entry_count), UTC)[0]
    steps = list(trail.steps(kept.habits, kept.number, account.entry_count, UTC))
    return steps[-1][0] if steps else kept.habits


def of_members(reader: Reader, accounts: Sequence[Account]) -> dict[str, Habits]:
    """By id. It takes one round trip for 100 members whose entries the stream has counted."""
    reader.fetch(*(kept_at(account.id) for account in accounts))
    return {account.id: of_member(reader, account) for account in accounts}


def visits_of(reader: Reader, account: Account) -> list[Visit]:
    """Each one, oldest first. It reads the member's whole history."""
    return [] if account.merged_into else History(Trail(reader, account.id).through(account.entry_count)).visits


class Trail:
    """One member's entries, with those of the members merged into them. One that cannot be read is passed over."""

    def __init__(self, reader: Reader, member_id: str, entries: Sequence[Entry] | None = None) -> None:
        """`entries` are the member's own, for a caller who has read them."""
        self._reader, self._member_id = reader, member_id
        self._own = None if entries is None else filled_in(reader.programme_id, entries)
        self._merged: dict[int, list[Entry]] = {}

    def through(self, number: int | None) -> list[Entry]:
        """Up to the member's own entry of that number, or all. Another member's stand where they were merged in."""
        if self._own is None:
            programme_id = self._reader.programme_id
            stored = all_pages(
                lambda cursor: Reader(programme_id, unreadable=[]).under(
                    ENTRY, self._member_id, limit=_ENTRIES_AT_ONCE, cursor=cursor
                )
            )
            self._own = filled_in(programme_id, list(stored))
        own = (entry for entry in self._own if number is None or entry.number <= number)
        return [each for entry in own for each in (*self._brought_by(entry), entry)]

    def total(self, number: int, zone: tzinfo) -> tuple[Habits, Counts]:
        """What the steps up to that number come to. A merged member's own steps have counted their entries."""
        habits, counts = summarise(entries := self.through(number), zone)
        for entry in entries:
            if entry.member_id == self._member_id and (brought := self._brought_by(entry)):
                subtract(counts, summarise(brought, zone)[1])
        return habits, counts

    def steps(self, habits: Habits, after: int, last: int, zone: tzinfo) -> Iterator[tuple[Habits, Counts]]:
        """For each entry after one number and up to another: the habits then, and what it changes in the counters."""
        for first in range(after + 1, last + 1, MAX_BATCH):
            refs = [entry_at(self._member_id, number) for number in range(first, min(first + MAX_BATCH, last + 1))]
            self._reader.fetch(*refs)
            found = [entry for ref in refs if (entry := self._reader.get_if_readable(ref, []))]
            by_number = {entry.number: entry for entry in filled_in(self._reader.programme_id, found)}
            for number in range(first, first + len(refs)):
                counts: Counts = defaultdict(Counter)
                if entry := by_number.get(number):
                    habits, counts = self._step(habits, entry, zone)
                yield habits, counts

    def _step(self, habits: Habits, entry: Entry, zone: tzinfo) -> tuple[Habits, Counts]:
        is_late = entry.kind is EntryKind.PURCHASE and not habits.comes_before(entry)
        if not (is_late or is_reversal(entry) or entry.voucher_costs or self._brought_by(entry)):
            return summarise([entry], zone, habits)
        habits, counts = self.total(entry.number, zone)
        subtract(counts, self.total(entry.number - 1, zone)[1])
        return habits, counts

    def _brought_by(self, entry: Entry) -> list[Entry]:
        """Both members of a merge have an entry that names the other. The accounts say which of them stayed."""
        if entry.kind is not EntryKind.MERGE:
            return []
        if entry.number not in self._merged:
            other = self._reader.get_if_readable(ACCOUNT.at(entry.origin.reference or ""), [])
            has_left = other and other.merged_into == self._member_id
            self._merged[entry.number] = Trail(self._reader, other.id).through(None) if other and has_left else []
        return self._merged[entry.number]
