"""Tells Apple and Google what a wallet pass shows now."""

from shared.domain.programme import Tenant
from shared.messaging.outbox import UPDATE_PASS, Job, PassId
from shared.services.wallet import updates

JOB_TYPE = UPDATE_PASS


def run(tenant: Tenant, job: Job, payload: PassId) -> None:
    updates.update(tenant.id, payload.serial, job.attempts)
