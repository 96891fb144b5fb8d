"""The audit. It writes nothing, and can run while tills do."""

import base64
import math
from collections.abc import Iterator
from itertools import takewhile
from typing import Annotated, Self

from pydantic import Field

from shared.domain.accounting.audit import Check, Difference, differences
from shared.domain.errors import InvalidInput
from shared.domain.model import Model
from shared.domain.points.account import Account
from shared.domain.points.entry import Entry
from shared.domain.programme import Tenant
from shared.services import programmes
from shared.services.accounting import habits
from shared.services.accounting.counting import counted
from shared.services.accounting.shared_counts import SharedCounts
from shared.services.points import listings
from shared.store.items import Key
from shared.store.kinds.accounting import BOOKMARK, ROLL, VISIT_BOOKMARK, VisitBookmark
from shared.store.kinds.points import ACCOUNT, ENTRY, EVERY_MEMBER
from shared.store.reader import MAX_BATCH, Reader

_ENTRIES_A_PAGE = 10_000
"""The first to join have the longest histories, and 100 of those could outlast a call."""


class Audit(Model):
    accounts: int = 0
    entries: int = 0
    balance: Annotated[int, Field(description="Spendable and held points of these accounts.")] = 0
    held_points: int = 0
    unreported_entries: Annotated[int, Field(description="Entries that the report has yet to count.")] = 0
    entries_without_visits: Annotated[
        int,
        Field(description="Of which it has only the points, as from release 1. A recount adds their visits."),
    ] = 0
    differences: list[Difference] = []
    not_compared: Annotated[list[str], Field(description="What could not be checked this time, and why.")] = []

    def add(self, other: "Audit") -> None:
        for name in Audit.model_fields:
            setattr(self, name, getattr(self, name) + getattr(other, name))


class AuditPage(Audit):
    next_cursor: Annotated[str | None, Field(description="Pass it as `cursor`. Only null means the end.")] = None


class _Place(Model):
    """The accounts and the roll are walked side by side. A list's cursor is "" at its start and None at its end."""

    accounts: str | None = ""
    roll: str | None = ""
    shared: SharedCounts

    @classmethod
    def read(cls, cursor: str) -> Self:
        try:
            return cls.model_validate_json(base64.urlsafe_b64decode(cursor + "=="))
        except ValueError:
            raise InvalidInput.at("cursor", "is not one that the audit gave out") from None

    @property
    def cursor(self) -> str | None:
        if self.shared.after_accounts.has_ended:
            return None
        return base64.urlsafe_b64encode(self.model_dump_json(exclude_defaults=True).encode()).decode().rstrip("=")


def page(tenant: Tenant, limit: int = 100, cursor: str | None = None) -> AuditPage:
    """It goes through the report, the accounts, and the report again. A page does a bounded part of each."""
    tenant = programmes.latest(tenant.id)
    place, found = _Place.read(cursor) if cursor else _Place(shared=SharedCounts.begin(tenant)), AuditPage()
    if not place.shared.before_accounts.has_ended:
        place.shared.note_stretch(tenant)
    if place.shared.before_accounts.has_ended:
        _audit_next_members(tenant, place, limit, found)
    if place.accounts is None and place.roll is None:
        found.differences += place.shared.compare_stretch(programmes.latest(tenant.id), found.not_compared)
    found.next_cursor = place.cursor
    return found


def whole(tenant: Tenant) -> Audit:
    """For a caller with no time limit."""
    audit, part = Audit(), page(tenant)
    audit.add(part)
    while part.next_cursor:
        audit.add(part := page(tenant, cursor=part.next_cursor))
    return audit


def _audit_next_members(tenant: Tenant, place: _Place, limit: int, found: Audit) -> None:
    reader = Reader(tenant.id)
    if place.accounts is not None:
        listed = reader.listed_from(ACCOUNT, EVERY_MEMBER, "", limit=limit, cursor=place.accounts)
        done = _audit_members(tenant, [each.key.id for each in listed.items], place.shared, found, _ENTRIES_A_PAGE)
        place.accounts = listed.items[done - 1].cursor if done < len(listed.items) else listed.cursor
    if place.roll is not None:
        roll = reader.keys_listed(BOOKMARK, ROLL, cursor=place.roll)
        place.roll = roll.cursor
        reader.fetch(*(ACCOUNT.at(key.id) for key in roll.items))
        lost = [key.id for key in roll.items if not reader.exists(ACCOUNT.at(key.id))]
        _audit_members(tenant, lost, place.shared, found)


def _audit_members(
    tenant: Tenant, member_ids: list[str], shared: SharedCounts, found: Audit, enough_entries: float = math.inf
) -> int:
    """Says how many of them it got to."""
    unreadable: list[Key] = []
    reader = Reader(tenant.id, unreadable=unreadable)
    for start in range(0, len(member_ids), MAX_BATCH):
        reader.fetch_at_one_instant(*map(BOOKMARK.at, member_ids[start : start + MAX_BATCH]))
        reader.fetch_at_one_instant(*map(habits.kept_at, member_ids[start : start + MAX_BATCH]))
    reader.fetch(*map(ACCOUNT.at, member_ids))
    done = 0
    for member_id in takewhile(lambda _: found.entries < enough_entries, member_ids):
        done += 1
        account, in_report = reader.get(ACCOUNT.at(member_id)), counted(reader, BOOKMARK.at(member_id))
        entries = list(listings.entries(tenant, member_id, unreadable))
        for entry in (entry for entry in entries if entry.number <= in_report):
            shared.add_counted(tenant, entry)
        kept = reader.get(habits.kept_at(member_id)) or VisitBookmark()
        found.entries_without_visits += max(in_report - kept.number, 0)
        right, counts = habits.Trail(reader, member_id, entries).total(kept.number, tenant.programme.zone)
        shared.add_visits(counts)
        shared.report.has_all_visits &= not kept.parts
        if account:
            shared.add_account(tenant, account)
            found.add(_totals(account, in_report))
            # An entry that cannot be read is named as such, and not again as every sum that it would spoil.
            if not any(key.id == member_id and key.kind == ENTRY.name for key in unreadable):
                found.differences += _confirmed(tenant, account, entries, in_report) or _of_habits(account, kept, right)
            continue
        shared.has_all_accounts = False
        if not reader.exists(ACCOUNT.at(member_id)):
            detail = f"the account is missing, and its entries add up to {sum(entry.points for entry in entries)}"
            found.differences.append(Difference(member_id=member_id, check=Check.ACCOUNT, detail=detail))
    found.differences += map(_named, unreadable)
    shared.report.is_whole &= all(key.kind == ACCOUNT.name for key in unreadable)
    return done


def _of_habits(account: Account, kept: VisitBookmark, right: habits.Habits) -> list[Difference]:
    if kept.habits == right and kept.number <= account.entry_count:
        return []
    detail = "the visits and the spend that the report keeps for the member are not those of the entries"
    return [Difference(member_id=account.id, check=Check.REPORT, detail=detail)]


def _totals(account: Account, in_report: int) -> Audit:
    return Audit(
        accounts=1,
        entries=account.entry_count,
        balance=account.balance,
        held_points=account.held_points,
        unreported_entries=max(account.entry_count - in_report, 0),
    )


def _named(key: Key) -> Difference:
    names = {ACCOUNT.name: "the account", BOOKMARK.name: "the report's bookmark"}
    names[VISIT_BOOKMARK.name] = "the report's bookmark of visits"
    what = names.get(key.kind) or f"entry {key.sort.lstrip('0')}"
    return Difference(member_id=key.id, check=Check.UNREADABLE, detail=f"{what} cannot be read")


def _confirmed(tenant: Tenant, account: Account, entries: list[Entry], in_report: int) -> list[Difference]:
    """Plain reads can see one item of a commit a moment before another, so a difference must show twice."""
    if not any(_look(tenant, account, entries, in_report)):
        return []
    return list(_look(tenant, account, list(listings.entries(tenant, account.id, [])), in_report))


def _look(tenant: Tenant, account: Account, entries: list[Entry], in_report: int) -> Iterator[Difference]:
    """An account and the entries up to its count are one moment of the books, whatever was written since."""
    yield from differences(account, (entry for entry in entries if entry.number <= account.entry_count))
    newest = max((entry.number for entry in entries), default=0)
    if newest > account.entry_count:
        count = (Reader(tenant.id).get(ACCOUNT.at(account.id)) or account).entry_count
        if newest > count:
            detail = f"entry {newest} exists, but the account counts {count}"
            yield Difference(member_id=account.id, check=Check.NUMBERING, detail=detail)
    if in_report > max(newest, account.entry_count):
        detail = f"the report has counted {in_report} entries, but there are {account.entry_count}"
        yield Difference(member_id=account.id, check=Check.REPORT, detail=detail)
