"""Members and entries as CSV, in pieces that fit a Lambda's answer. Joined in order, the pieces are one file."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

from shared.domain.errors import InvalidInput
from shared.domain.identifiers import as_uuid
from shared.domain.money import to_units
from shared.domain.moving import Row
from shared.domain.points.entry import Entry
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Programme, Tenant
from shared.services.accounting import habits
from shared.services.membership import members
from shared.services.points import listings
from shared.spreadsheets.own_format import cells_of
from shared.spreadsheets.writing import BYTE_ORDER_MARK, csv_text
from shared.store.items import Key
from shared.store.kinds.points import ACCOUNT, EVERY_MEMBER
from shared.store.reader import Reader

MEMBERS_IN_A_PIECE = 1000
_MEMBERS_AT_ONCE = 100
_ACCOUNTS_AT_ONCE = 25
_ENTRY_READS_IN_A_PIECE = 250
_ENOUGH_BYTES = 1_000_000
_ENOUGH_S = 10
"""Until a recount has reached release 1's members, their visits are read from their entries."""

_MEMBER_HEADER = (
    *("Card number", "Name", "E-mail", "Birthday", "Language", "Points", "Of which held", "Blocked"),
    *("Tier", "Next expiry", "Expiring then", "Joined", "Consented", "Member id"),
    *("Phone", "Other cards", "Points by last day", "Tier progress", "Granted tier", "Granted until", "Vouchers"),
    *("Card consent at", "Marketing consent", "Marketing consent at"),
)
_ENTRY_HEADER = (
    *("Member id", "Entry", "Time", "Kind", "Points", "Balance", "Reasons"),
    *("Venue", "Channel", "Reference", "Amount", "Currency", "Note"),
    *("By", "By id", "By name", "Operator"),
)


@dataclass(frozen=True, slots=True)
class Piece:
    text: str
    cursor: str | None
    unreadable: tuple[str, ...] = ()
    """The ids of members whose account, or one of whose entries, is left out because it cannot be read."""


Export = Callable[[Tenant, str | None], Piece]


def pieces(export: Export, tenant: Tenant) -> Iterator[str]:
    """The whole file, for a caller with the time and the room."""
    piece = export(tenant, None)
    yield piece.text
    while piece.cursor:
        yield (piece := export(tenant, piece.cursor)).text


def of_members(tenant: Tenant, cursor: str | None = None) -> Piece:
    unreadable: list[Key] = []
    # The cursor carries the currencies, so that a venue which opens meanwhile shifts no column.
    *currencies, place = cursor.split(".") if cursor else [*_currencies(tenant.programme), ""]
    header = (*_MEMBER_HEADER, "Visits", *(f"Spend {code}" for code in currencies), "Other spend", "Last visit")
    texts, size, left, deadline = [_start(header, cursor)], 0, MEMBERS_IN_A_PIECE, time.monotonic() + _ENOUGH_S
    while True:
        page = members.page(tenant, min(left, _MEMBERS_AT_ONCE), place or None, unreadable=unreadable)
        found = habits.of_members(Reader(tenant.id), [ledger.account for ledger in page.items])
        rows = (_member_row(each) + _habit_cells(found[each.account.id], currencies, tenant) for each in page.items)
        texts.append(csv_text(rows))
        place, size, left = page.cursor or "", size + len(texts[-1].encode()), left - _MEMBERS_AT_ONCE
        if not place or left <= 0 or size >= _ENOUGH_BYTES or time.monotonic() >= deadline:
            return Piece("".join(texts), ".".join([*currencies, place]) if place else None, _members_of(unreadable))


def of_entries(tenant: Tenant, cursor: str | None = None) -> Piece:
    """Member by member, erased ones too, so that the points add up to what is outstanding."""
    place = _Place.read(cursor) if cursor else _Place.at(tenant, None)
    texts, size = [_start(_ENTRY_HEADER, cursor)], 0
    unreadable: list[Key] = []
    for _ in range(_ENTRY_READS_IN_A_PIECE):
        if size >= _ENOUGH_BYTES or place.is_end:
            break
        if not place.member_ids:
            place = _Place.at(tenant, place.next_members)
            continue
        page = listings.entry_page(tenant, place.member_ids[0], place.next_entries, unreadable)
        texts.append(csv_text(_entry_row(entry, tenant.programme) for entry in page.items))
        size += len(texts[-1].encode())
        place = _Place(place.member_ids[0 if page.cursor else 1 :], page.cursor, place.next_members)
    return Piece("".join(texts), None if place.is_end else place.cursor, _members_of(unreadable))


def _members_of(keys: list[Key]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(key.id for key in keys))


@dataclass(frozen=True, slots=True)
class _Place:
    member_ids: list[str]
    next_entries: str | None
    """Of the first of those members."""
    next_members: str | None

    @classmethod
    def at(cls, tenant: Tenant, members_cursor: str | None) -> "_Place":
        page = Reader(tenant.id).keys_listed(ACCOUNT, EVERY_MEMBER, limit=_ACCOUNTS_AT_ONCE, cursor=members_cursor)
        return cls([key.id for key in page.items], None, page.cursor)

    @classmethod
    def read(cls, cursor: str) -> "_Place":
        parts = cursor.split(".")
        if len(parts) < 2 or any(as_uuid(member_id) != member_id for member_id in parts[2:]):
            raise InvalidInput.at("cursor", "is not one that this export gave out")
        return cls(parts[2:], parts[0] or None, parts[1] or None)

    @property
    def cursor(self) -> str:
        return ".".join([self.next_entries or "", self.next_members or "", *self.member_ids])

    @property
    def is_end(self) -> bool:
        return not (self.member_ids or self.next_members)


def _start(header: tuple[str, ...], cursor: str | None) -> str:
    return "" if cursor else BYTE_ORDER_MARK + csv_text([header])


def _member_row(ledger: Ledger) -> list[object]:
    account, tier = ledger.account, ledger.standing.tier
    last_day, expiring = account.next_expiry or (None, None)
    cells = cells_of(Row.of(ledger)) | {
        "Of which held": account.held_points,
        "Tier": tier.id if tier else None,
        "Next expiry": last_day,
        "Expiring then": expiring,
        "Member id": account.id,
    }
    return [cells[title] for title in _MEMBER_HEADER]


def _currencies(programme: Programme) -> list[str]:
    return sorted({venue.currency for venue in programme.venues})


def _habit_cells(found: habits.Habits, currencies: list[str], tenant: Tenant) -> list[object]:
    spend = {code: to_units(found.spend_minor.get(code, 0), code) for code in (*currencies, *sorted(found.spend_minor))}
    other = " | ".join(f"{amount} {code}" for code, amount in spend.items() if code not in currencies)
    last_day = found.last_visit and tenant.programme.day_of(found.last_visit)
    return [found.visits, *(spend[code] for code in currencies), other, last_day]


def _entry_row(entry: Entry, programme: Programme) -> tuple[object, ...]:
    origin, reasons = entry.origin, ", ".join(f"{reason.rule} {reason.points:+}" for reason in entry.reasons)
    amount = to_units(entry.amount_minor or 0, entry.currency) if entry.currency else None
    return (
        *(entry.member_id, entry.number, _local(entry.at, programme), entry.kind, entry.points, entry.balance, reasons),
        *(origin.venue_id, origin.channel, origin.reference, amount, entry.currency, entry.note),
        *((by.kind, by.id, by.name, by.operator) if (by := entry.by) else ("not recorded", None, None, None)),
    )


def _local(moment: datetime | None, programme: Programme) -> str | None:
    return moment.astimezone(programme.zone).isoformat(timespec="seconds") if moment else None
