"""Findings as an owner reads them."""

from collections.abc import Sequence
from typing import NamedTuple

from shared.domain.points.account import Account
from shared.domain.programme import Tenant
from shared.domain.watch.finding import KEPT_FOR, Finding
from shared.services.points.ledgers import find_account
from shared.store.kinds.points import ACCOUNT
from shared.store.kinds.watch import FINDING, SHOWN
from shared.store.reader import Page, Reader

MEMBERS_SHOWN = 10


class Shown(NamedTuple):
    finding: Finding
    members: list[Account]
    """As they are now: without the erased, and a merged member as the one who stayed."""

    @property
    def has_more_members(self) -> bool:
        return len(self.finding.member_ids) > MEMBERS_SHOWN


def page(tenant: Tenant, limit: int = 50, cursor: str | None = None) -> Page[Shown]:
    """The latest day first."""
    reader = Reader(tenant.id, unreadable=[])
    found = reader.listed(FINDING, SHOWN, limit=limit, cursor=cursor, backwards=True)
    kept = [finding for finding in found.items if finding.day + KEPT_FOR >= tenant.programme.day_of(reader.now)]
    return Page(with_members(reader, kept), found.cursor if len(kept) == len(found.items) else None)


def with_members(reader: Reader, findings: Sequence[Finding]) -> list[Shown]:
    """Without those that have been put right since they were listed."""
    findings = [finding for finding in findings if finding.is_shown]
    reader.fetch(*(ACCOUNT.at(member_id) for finding in findings for member_id in finding.member_ids[:MEMBERS_SHOWN]))
    return [Shown(finding, _members(reader, finding)) for finding in findings]


def _members(reader: Reader, finding: Finding) -> list[Account]:
    accounts = (find_account(reader, member_id) for member_id in finding.member_ids[:MEMBERS_SHOWN])
    return list({account.id: account for account in accounts if account and not account.erased}.values())
