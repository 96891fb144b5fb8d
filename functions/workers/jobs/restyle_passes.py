"""After a change of the programme or its logo, queues an update for each wallet pass that it changes."""

from shared.domain.programme import Tenant
from shared.messaging.outbox import RESTYLE_PASSES, Job, Restyling
from shared.services.wallet import restyling

JOB_TYPE = RESTYLE_PASSES


def run(tenant: Tenant, job: Job, payload: Restyling) -> None:
    restyling.step(tenant.id, job, payload.cursor)
