"""Mails a new member their card."""

from shared.domain.programme import Tenant
from shared.messaging.mail import send_mail
from shared.services.membership import card_mail
from shared.store.kinds.jobs import Job

JOB_TYPE = card_mail.MAIL_CARD


def run(tenant: Tenant, job: Job, payload: card_mail.CardOrder) -> None:
    if mail := card_mail.write_mail(tenant, payload):
        send_mail(mail)
