"""Takes a campaign some steps further."""

from shared.domain.programme import Tenant
from shared.services.campaigns import turns, walks
from shared.store.kinds.jobs import Job

JOB_TYPE = walks.WALK


def run(tenant: Tenant, job: Job, payload: walks.CampaignId) -> None:
    turns.take(tenant, job, payload.id)
