"""The job of a campaign: a few seconds of whichever walk it is on."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from shared.domain.campaigns.campaign import State
from shared.domain.programme import Tenant
from shared.runtime import clock
from shared.services.campaigns import audience, measuring, sending
from shared.services.campaigns.allowance import Wait
from shared.services.campaigns.walks import Turn, TurnIsOver
from shared.store.kinds.campaigns import PLAN
from shared.store.kinds.jobs import Job
from shared.store.reader import Reader

_LENGTH = timedelta(seconds=15)
"""Then it goes to the back of the queue, so that a long campaign keeps no other from being counted or sent."""


def take(tenant: Tenant, job: Job, campaign_id: str) -> None:
    turn, deadline = Turn(tenant.id, campaign_id, job.id), clock.now() + _LENGTH
    with suppress(TurnIsOver):
        try:
            for _ in _steps(turn, tenant):
                if clock.now() >= deadline:
                    break
        except Wait as wait:
            turn.hand_on(wait.until, for_quota=wait.for_quota)
        else:
            turn.hand_on()


def _steps(turn: Turn, tenant: Tenant) -> Iterator[None]:
    """They end by `TurnIsOver`, once the walk is done."""
    reader = Reader(tenant.id)
    campaign, _ = turn.read(reader)
    if not (plan := reader.get(PLAN.at(campaign.id))):
        raise TurnIsOver
    if campaign.state is State.SENDING:
        yield from sending.steps(turn, plan)
    while True:
        if campaign.state is State.DRAFT:
            audience.count_page(turn, tenant, plan)
        else:
            measuring.measure_page(turn)
        yield
