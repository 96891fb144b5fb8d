"""A walk through the members is a chain of short jobs. Each goes on from the cursor that the campaign holds."""

import uuid
from collections.abc import Callable
from datetime import datetime
from typing import NoReturn

from shared.domain.campaigns.campaign import Campaign, Walk
from shared.domain.model import Model
from shared.messaging.outbox import STREAM_GRACE, JobType, enqueue, finish
from shared.store.kinds.campaigns import CAMPAIGN
from shared.store.kinds.jobs import JOB, Job, Queue
from shared.store.reader import Reader
from shared.store.work import Work, transact


class CampaignId(Model):
    id: str


WALK = JobType("campaignWalk", Queue.CAMPAIGNS, CampaignId, since=2)


def begin(work: Work, campaign: Campaign, walk: Walk, not_before: datetime | None = None) -> None:
    """It takes the place of any walk that is under way. The caller puts the campaign."""
    end(work, campaign)
    campaign.walk, walk.job_id = walk, str(uuid.uuid4())
    job = enqueue(work, WALK, CampaignId(id=campaign.id), job_id=walk.job_id, about=f"Campaign {campaign.id[:8]}")
    if not_before:
        job.not_before, job.resend_at = not_before, not_before + STREAM_GRACE


def end(work: Work, campaign: Campaign) -> None:
    if job := job_of(work, campaign):
        finish(work, job)
    campaign.walk = None


def job_of(reader: Reader, campaign: Campaign) -> Job | None:
    return reader.get(JOB.at(campaign.walk.job_id)) if campaign.walk else None


class Turn:
    """One job's part of a walk. It is over once the campaign names another job, as after a stop or an edit."""

    def __init__(self, programme_id: str, campaign_id: str, job_id: str) -> None:
        self.programme_id, self.campaign_at, self._job_id = programme_id, CAMPAIGN.at(campaign_id), job_id

    def read(self, reader: Reader) -> tuple[Campaign, Walk]:
        campaign = reader.get(self.campaign_at)
        if not (campaign and campaign.walk and campaign.walk.job_id == self._job_id):
            raise TurnIsOver
        return campaign, campaign.walk

    def change(self, change: Callable[[Work, Campaign, Walk], object]) -> None:
        def run(work: Work) -> None:
            campaign, walk = self.read(work)
            change(work, campaign, walk)
            work.put(self.campaign_at, campaign)

        transact(self.programme_id, run)

    def hand_on(self, not_before: datetime | None = None, *, for_quota: bool = False) -> None:
        """To a new job, so that waiting uses up no attempts, and no message grows old in the queue."""

        def change(work: Work, campaign: Campaign, walk: Walk) -> None:
            begin(work, campaign, walk.model_copy(update={"waits_for_quota": for_quota}), not_before)

        self.change(change)

    def pause(self, reason: str) -> NoReturn:
        """Until the owner says to go on."""

        def change(work: Work, campaign: Campaign, walk: Walk) -> None:
            campaign.paused_because, walk.job_id = reason, ""

        self.change(change)
        raise TurnIsOver


class TurnIsOver(Exception):
    pass
