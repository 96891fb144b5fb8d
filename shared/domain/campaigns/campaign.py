"""Where a campaign stands, and who took part in it."""

import hashlib
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from shared.domain.campaigns.outcome import Outcome
from shared.domain.campaigns.plan import Plan
from shared.domain.model import Model
from shared.domain.reward import Reward

MEASURED_DAILY_FOR = timedelta(days=30)
MEASURABLE_FOR = timedelta(days=365)


class State(StrEnum):
    DRAFT = "draft"
    SENDING = "sending"
    SENT = "sent"
    STOPPED = "stopped"


class Headcount(Model):
    """The members who match a segment, by whether they can be mailed."""

    at: datetime
    members: int = 0
    """All that were looked at."""
    without_consent: int = 0
    """Also those without an address, who can give none."""
    mail_stopped: int = 0
    reachable: int = 0

    @property
    def matching(self) -> int:
        return self.without_consent + self.mail_stopped + self.reachable


class Walk(Model):
    """A pass through the members, a job at a time. It counts a draft, sends, or measures what has ended."""

    job_id: str = ""
    """Any other job is of an earlier walk, and does nothing."""
    cursor: str | None = None
    count: Headcount | None = None
    outcome: Outcome | None = None
    waits_for_quota: bool = False


class Delivery(Model):
    mailed: int = 0
    held_out: int = 0
    undelivered: int = 0
    """Chosen for the mail, which SES then refused, or which they could no longer be sent."""
    owed_to: str | None = None
    """The member who has their voucher, and whose mail SES has not taken yet."""
    refusals_in_a_row: int = 0


class Campaign(Model):
    """Written for every mail, so the owner's texts are in an item apart."""

    id: str
    created_at: datetime
    version: int = 1
    """Of the plan."""
    state: State = State.DRAFT
    walk: Walk | None = None
    paused_because: str | None = None
    count: Headcount | None = None
    started_at: datetime | None = None
    ended_at: datetime | None = None
    reward: Reward | None = None
    """As it was when the owner pressed Send, which is what the mail promises."""
    delivery: Delivery = Delivery()
    outcome: Outcome | None = None
    measure_at: datetime | None = None

    def holds_out(self, member_id: str, percent: int) -> bool:
        """Random across members and campaigns, and the same whenever it is asked again."""
        return int.from_bytes(hashlib.sha256(f"{self.id}/{member_id}".encode()).digest()) % 100 < percent

    def end(self, state: State, now: datetime) -> None:
        self.state, self.ended_at, self.walk, self.paused_because = state, now, None, None
        self.plan_next_measuring(now)

    def plan_next_measuring(self, now: datetime) -> None:
        tomorrow = now + timedelta(days=1)
        self.measure_at = tomorrow if self.ended_at and now < self.ended_at + MEASURED_DAILY_FOR else None

    def can_be_measured(self, now: datetime) -> bool:
        return bool(self.started_at and self.ended_at and now < self.started_at + MEASURABLE_FOR)


class Status(NamedTuple):
    campaign: Campaign
    plan: Plan
    trouble: str | None = None
    """Why its walk does not go on by itself."""
    stock_taken: int = 0
    """Of a draft's reward."""

    @property
    def is_paused(self) -> bool:
        return self.campaign.state is State.SENDING and self.trouble is not None

    @property
    def is_walking(self) -> bool:
        return self.campaign.walk is not None and self.trouble is None


class Participant(Model):
    """A member of either group. Being there is what keeps them from a second voucher. It holds nothing personal."""

    member_id: str
    at: datetime
    is_held_out: bool = False
    entry_count: int
    """While the account has no more than these, its history need not be read."""
    voucher_code: str | None = None

    @property
    def discard_at(self) -> datetime:
        return self.at + MEASURABLE_FOR + timedelta(days=7)
