"""Brings the accounts in step with a win-back gift that was switched on, or comes sooner."""

from shared.domain.programme import Tenant
from shared.messaging.rescheduling import RESCHEDULE, Rescheduling
from shared.services.marketing import reviews
from shared.store.kinds.jobs import Job

JOB_TYPE = RESCHEDULE


def run(tenant: Tenant, job: Job, payload: Rescheduling) -> None:
    reviews.reschedule(job, tenant.id, payload.cursor)
