"""Tells Google the programme's name, colour and logo."""

from shared.domain.programme import Tenant
from shared.messaging.outbox import Job
from shared.services import programmes
from shared.services.wallet import credentials, google_api, restyling

JOB_TYPE = restyling.UPDATE_CLASS


def run(tenant: Tenant, job: Job, payload: restyling.GoogleClass) -> None:
    if issuer := credentials.google():
        google_api.send_class(issuer, programmes.latest(tenant.id))
