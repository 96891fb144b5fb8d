"""An erased member's jobs. Left as dead letters, they would keep personal data, and replaying would send it out."""

import re
from collections.abc import Iterable
from functools import partial

from shared.domain.identifiers import canonical_email
from shared.domain.points.account import Account
from shared.domain.programme import Tenant
from shared.messaging.erasure import drop_jobs_of
from shared.messaging.mail import SEND_MAIL
from shared.messaging.outbox import finish
from shared.services.points.ledgers import find_account
from shared.store.kinds.jobs import DEAD_LETTERS, JOB, Job, Queue
from shared.store.kinds.ticketing import TICKET
from shared.store.reader import Reader, all_pages
from shared.store.work import transact

_FORWARDED = re.compile(r"ticket (.+) of [^ ]+", re.DOTALL)


def forget(tenant: Tenant, account: Account) -> None:
    for member_id in account.ids:
        drop_jobs_of(tenant.id, member_id)
    # Some were written before anybody knew whose they are, such as the mail for joining.
    for job in _dead_letters(tenant):
        if job.queue is not Queue.TICKETS and (_names(job, account) or _ticket_owner(tenant, job) in account.ids):
            transact(tenant.id, partial(finish, job=job))


def forget_former_address(tenant: Tenant, address: str | None, account: Account) -> None:
    """Now, since the account will not know that address when it is erased."""
    if address and canonical_email(address) != canonical_email(account.profile.email or ""):
        for job in _dead_letters(tenant):
            if (
                job.type == SEND_MAIL.name or job.carried_by in (Queue.LINKS, Queue.JOINING)
            ) and f'"{canonical_email(address)}"' in canonical_email(job.payload):
                transact(tenant.id, partial(finish, job=job))


def is_forgotten(tenant: Tenant, job: Job) -> bool:
    """For a forwarded ticket that was queued before its sale said whose it is, so that erasing could not find it."""
    owner_id = None if job.member_id else _ticket_owner(tenant, job)
    return bool(owner_id and (owner := find_account(Reader(tenant.id), owner_id)) and owner.erased)


def _dead_letters(tenant: Tenant) -> Iterable[Job]:
    return all_pages(lambda cursor: Reader(tenant.id).listed(JOB, DEAD_LETTERS, cursor=cursor))


def _names(job: Job, account: Account) -> bool:
    marks = [*account.ids, *filter(None, [canonical_email(account.profile.email or ""), account.profile.phone])]
    return any(f'"{mark}"' in canonical_email(job.payload) for mark in marks)


def _ticket_owner(tenant: Tenant, job: Job) -> str | None:
    """Of a forwarded refund, which need not name a card: the member of its sale."""
    reader, about = Reader(tenant.id), _FORWARDED.fullmatch(job.about or "")
    ticket = reader.get(TICKET.at(about[1])) if about else None
    sale = reader.get(TICKET.at(ticket.refund_of)) if ticket and ticket.refund_of else ticket
    return sale.completion.member_id if sale and sale.completion else None
