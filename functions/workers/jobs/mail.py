"""Sends one mail."""

from shared.domain.programme import Tenant
from shared.messaging.mail import SEND_MAIL, Mail, send_mail
from shared.services.campaigns import allowance
from shared.services.membership import consents
from shared.store.kinds.jobs import Job

JOB_TYPE = SEND_MAIL


def run(tenant: Tenant, job: Job, payload: Mail) -> None:
    if consents.still_allow(tenant, job.member_id, payload):
        if payload.unsubscribe_url:
            allowance.require_spare_quota()
        send_mail(payload)
