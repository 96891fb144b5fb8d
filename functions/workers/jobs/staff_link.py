"""Makes a link to the back office, and mails it."""

from shared.domain.programme import Tenant
from shared.messaging.mail import send_mail
from shared.services.identity import staff
from shared.store.kinds.jobs import Job

JOB_TYPE = staff.MAIL_LINK


def run(tenant: Tenant, job: Job, payload: staff.LinkOrder) -> None:
    if mail := staff.write_mail(tenant, payload):
        # A stranger can provoke a stop, by mailing the address until it bounces or its reader reports spam.
        send_mail(mail, even_if_stopped=True)
