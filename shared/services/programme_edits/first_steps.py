"""What a new owner has left to set up."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from shared.domain.basket import Channel
from shared.domain.programme import Tenant
from shared.domain.ways_to_spend import is_set_up
from shared.services.identity import staff
from shared.services.programme_edits import reviews
from shared.store.kinds.accounting import FIRST_SORT, month_counter
from shared.store.kinds.points import ACCOUNT, EVERY_MEMBER
from shared.store.reader import Reader, all_pages

_TILLS = (Channel.QERKO, Channel.PORTOS, Channel.CHEERFY, Channel.RBI)


class Task(StrEnum):
    EARNING = "earning"
    REWARD = "reward"
    PRIVACY = "privacy"
    WARNINGS = "warnings"
    STAFF = "staff"
    TILL = "till"
    MEMBER = "member"
    PURCHASE = "purchase"


class FirstStep(NamedTuple):
    task: Task
    channel: Channel | None = None


def left(tenant: Tenant) -> list[FirstStep]:
    """Once it trades, a programme is asked only for what every programme needs."""
    programme, earn = tenant.programme, tenant.programme.earn
    is_done = {
        Task.EARNING: any(earn.points_per_unit.values()) or earn.points_per_visit or earn.per_product,
        Task.REWARD: programme.rewards,
        Task.PRIVACY: programme.privacy_url,
    }
    steps = [FirstStep(task) for task, done in is_done.items() if not done]
    return steps if _has_traded(tenant) else [*steps, *_before_opening(tenant)]


def _before_opening(tenant: Tenant) -> Iterator[FirstStep]:
    if reviews.warnings(tenant):
        yield FirstStep(Task.WARNINGS)
    if len(staff.page(tenant, limit=2).items) < 2:
        yield FirstStep(Task.STAFF)
    yield from (FirstStep(Task.TILL, channel) for channel in _unconnected_tills(tenant))
    if not Reader(tenant.id).keys_listed(ACCOUNT, EVERY_MEMBER, limit=1).items:
        yield FirstStep(Task.MEMBER)
    yield FirstStep(Task.PURCHASE)


def _unconnected_tills(tenant: Tenant) -> list[Channel]:
    """Only those that the programme speaks of: a café may need nothing but the counter page."""
    connected = {(key.channel, key.venue_id) for key in reviews.every_key(tenant) if not key.revoked_at}
    return [
        channel
        for channel in _TILLS
        if (channel, None) not in connected
        and any(is_set_up(venue, channel) and (channel, venue.id) not in connected for venue in tenant.programme.venues)
    ]


def _has_traded(tenant: Tenant) -> bool:
    """The report has a row for a venue from its first sale on. Gifts and imports are at no venue."""
    reader, months = Reader(tenant.id), month_counter(FIRST_SORT)
    rows = all_pages(lambda cursor: reader.keys_under(months.kind, months.id, limit=10, cursor=cursor, backwards=True))
    return any(row.sort.partition("/")[2] for row in rows)
