"""Mail to members. It is queued with the change that calls for it, and a worker sends it."""

from datetime import datetime
from email.utils import formataddr
from typing import Annotated, Any

from botocore.exceptions import ClientError

from shared.domain.formats import Since
from shared.domain.model import Model
from shared.messaging import mail_stops
from shared.messaging.failures import GiveUp, OurTrouble, TryAgain
from shared.messaging.outbox import JobType, enqueue
from shared.runtime import aws
from shared.runtime.settings import settings
from shared.runtime.telemetry import logger
from shared.store.kinds.jobs import Queue
from shared.store.work import Work

_PERMANENT = {"MessageRejected", "InvalidParameterValue", "MailFromDomainNotVerifiedException"}


class Mail(Model):
    to: str
    sender_name: str
    subject: str
    text: str
    html: Annotated[str | None, Since(2)] = None
    unsubscribe_url: Annotated[str | None, Since(2)] = None
    """Only marketing has one."""


SEND_MAIL = JobType("mail", Queue.DELIVERIES, Mail)


def queue_mail(work: Work, mail: Mail, *, member_id: str | None, deadline: datetime | None = None) -> None:
    enqueue(work, SEND_MAIL, mail, member_id=member_id, deadline=deadline)


def send_mail(mail: Mail, *, even_if_stopped: bool = False) -> None:
    if not settings().mail_sender:
        raise GiveUp("This deployment has no sender address for mail")
    if not even_if_stopped and (stopped := mail_stops.find(mail.to)):
        logger.info("A mail was withheld", reason=stopped.reason)
        return
    configuration_set = settings().mail_configuration_set
    reporting: Any = {"ConfigurationSetName": configuration_set} if configuration_set else {}
    source, to = formataddr((_one_line(mail.sender_name), settings().mail_sender)), _in_ascii(mail.to)
    try:
        if mail.unsubscribe_url:  # SES's plain call takes no headers.
            raw = _raw(mail, source, to)
            aws.ses().send_raw_email(Source=source, Destinations=[to], RawMessage={"Data": raw}, **reporting)
        else:
            aws.ses().send_email(Source=source, Destination={"ToAddresses": [to]}, Message=_plain(mail), **reporting)
    except ClientError as error:
        # Only the code: SES quotes the address in its message.
        code = error.response["Error"]["Code"]
        failure = GiveUp if code in _PERMANENT else TryAgain if code == "Throttling" else OurTrouble
        raise failure(f"SES answered {code}") from None


def _plain(mail: Mail) -> Any:
    bodies = {"Text": mail.text, "Html": mail.html}
    return {
        "Subject": {"Data": _one_line(mail.subject), "Charset": "UTF-8"},
        "Body": {kind: {"Data": body, "Charset": "UTF-8"} for kind, body in bodies.items() if body is not None},
    }


def _raw(mail: Mail, source: str, to: str) -> bytes:
    """With the headers of RFC 8058, by which a mail program offers to unsubscribe in one click."""
    # Late, since a till's call loads this module.
    from email import policy
    from email.header import Header
    from email.message import EmailMessage

    message = EmailMessage(policy.SMTP.clone(cte_type="7bit", refold_source="none"))
    headers = {
        "From": source,
        "To": to,
        "Subject": Header(_one_line(mail.subject), "utf-8").encode(),
        "List-Unsubscribe": f"<{mail.unsubscribe_url}>",
        "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
    }
    for name, value in headers.items():
        # As they are: the library would encode a long URL, and can take a comma in a name for a second sender.
        message.set_raw(name, value)
    message.set_content(mail.text)
    if mail.html:
        message.add_alternative(mail.html, subtype="html")
    return message.as_bytes()


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _in_ascii(address: str) -> str:
    mailbox, _, domain = address.rpartition("@")
    try:
        return (mailbox.encode("ascii") + b"@" + domain.encode("idna")).decode()
    except UnicodeError:
        raise GiveUp("SES takes only addresses that can be written in ASCII") from None
