"""What one change leaves beside the account: entries, events, and movements of shared stock."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from shared.domain.events import Event, EventType
from shared.domain.points.account import Voucher
from shared.domain.points.actor import Actor
from shared.domain.points.entry import Entry, EntryKind, Movement

_EVENT_OF = {
    Movement.SPENT: EventType.POINTS_SPENT,
    Movement.EARNED: EventType.POINTS_EARNED,
    Movement.ADJUSTED: EventType.POINTS_ADJUSTED,
    Movement.EXPIRED: EventType.POINTS_EXPIRED,
}


@dataclass(slots=True)
class Journal:
    entries: list[Entry] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    issued: list[Voucher] = field(default_factory=list)
    stock: Counter[str] = field(default_factory=Counter)
    """Units of each limited reward taken, or if negative given back."""
    may_oversell: bool = False
    """Set when the guest has paid already, so that a reward's total limit must not stop the commit."""
    uses: Counter[str] = field(default_factory=Counter)
    """Of each reward, as they count towards the member's own limit."""

    @contextmanager
    def caused_by(self, actor: Actor | None) -> Iterator[None]:
        """For entries that somebody other than the present caller has caused. The innermost one holds."""
        before = len(self.entries)
        yield
        for entry in self.entries[before:]:
            entry.by = entry.by or actor

    def all_events(self) -> list[Event]:
        return [event for entry in self.entries for event in _events_of(entry)] + self.events


def _events_of(entry: Entry) -> list[Event]:
    if entry.kind is EntryKind.REFUND:
        changes = {EventType.POINTS_REFUNDED: entry.points}
    else:
        changes = {event: points for movement, event in _EVENT_OF.items() if (points := entry.total(movement))}
    details = {"balance": entry.balance, "entry": entry.number, **entry.origin.model_dump(mode="json")}
    return [
        Event(type=event, at=entry.at, member_id=entry.member_id, data={"points": points, **details})
        for event, points in changes.items()
    ]
