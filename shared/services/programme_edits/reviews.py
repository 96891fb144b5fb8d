"""Comparing a draft with the programme in force. It reads a bounded number of members, however many there are."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

from shared.domain.errors import Problem
from shared.domain.identity.keys import ApiKey
from shared.domain.points.account import Account
from shared.domain.programme import Programme, Tenant
from shared.domain.programme_edits import differences
from shared.domain.programme_edits.files import Staleness
from shared.domain.programme_edits.impact import Impact, Members
from shared.domain.programme_edits.review import Review
from shared.domain.programme_edits.warnings import warnings_of
from shared.runtime import clock
from shared.services.identity import devices, keys, staff
from shared.services.points.ledgers import ledger_of
from shared.store.items import Key
from shared.store.kinds.points import ACCOUNT, EVERY_MEMBER
from shared.store.reader import MAX_BATCH, Reader, all_pages

MOST_MEMBERS = 1000


def of(tenant: Tenant, draft: Programme, staleness: Staleness | None = None) -> Review:
    impact = Impact(
        tenant.programme,
        draft,
        clock.now(),
        read_members=lambda: _members(tenant),
        read_keys=lambda: every_key(tenant),
        read_staff=lambda: list(all_pages(lambda cursor: staff.page(tenant, cursor=cursor))),
        read_devices=lambda: devices.every(tenant),
    )
    touches, read = impact.touches(), impact.members_read
    sampled = len(read.accounts) if read and not read.are_all else None
    changes = differences.between(tenant.programme, draft)
    return Review(tenant.version, changes, touches, warnings(tenant, draft), sampled, staleness)


def warnings(tenant: Tenant, draft: Programme | None = None) -> list[Problem]:
    """By default, of the programme in force."""
    return warnings_of(draft or tenant.programme, every_key(tenant))


def every_key(tenant: Tenant) -> list[ApiKey]:
    return list(all_pages(lambda cursor: keys.page(tenant, cursor=cursor)))


def _members(tenant: Tenant) -> Members:
    """Of too many, the earliest and the latest to join: the first have the points, and the others the welcome gifts."""
    found = _first_keys(tenant, MOST_MEMBERS + 1)
    if not (are_all := len(found) <= MOST_MEMBERS):
        found = found[: MOST_MEMBERS // 2] + _first_keys(tenant, MOST_MEMBERS // 2, backwards=True)
    batches = (found[start : start + MAX_BATCH] for start in range(0, len(found), MAX_BATCH))
    return Members([account for batch in batches for account in _accounts(tenant, batch)], are_all)


def _first_keys(tenant: Tenant, count: int, *, backwards: bool = False) -> list[Key]:
    listed = partial(Reader(tenant.id).keys_listed, ACCOUNT, EVERY_MEMBER, limit=count, backwards=backwards)
    return list(islice(all_pages(lambda cursor: listed(cursor=cursor)), count))


def _accounts(tenant: Tenant, batch: Sequence[Key]) -> list[Account]:
    """As they stand now, without what has expired. A reader has a short deadline, so each batch has its own."""
    reader, refs = Reader(tenant.id, unreadable=[]), [ACCOUNT.at(key.id) for key in batch]
    reader.fetch(*refs)
    stored = (account for ref in refs if (account := reader.get(ref)))
    return [ledger_of(tenant, each, reader.now).account for each in stored if not (each.erased or each.merged_into)]
