"""Passes a ticket on to the venue's own Cheerfy account."""

from shared.domain.programme import Tenant
from shared.services.membership import waiting_jobs
from shared.services.ticketing import forwarding
from shared.store.kinds.jobs import Job

JOB_TYPE = forwarding.FORWARD


def run(tenant: Tenant, job: Job, payload: forwarding.Forward) -> None:
    if not waiting_jobs.is_forgotten(tenant, job):
        forwarding.forward(tenant, payload)
