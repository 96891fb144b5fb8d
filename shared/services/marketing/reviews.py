"""Looking at accounts for the gifts that depend on a member's history."""

from datetime import timedelta
from functools import partial

from shared.domain.points import calendar
from shared.domain.points.actor import CALENDAR
from shared.domain.programme import Tenant
from shared.messaging import rescheduling
from shared.messaging.outbox import finish
from shared.runtime import acting
from shared.services import programmes
from shared.services.marketing import referrals, win_back
from shared.services.points import due_accounts
from shared.services.points.ledgers import ledger_of, save
from shared.store.items import Key
from shared.store.kinds.jobs import Job
from shared.store.kinds.points import ACCOUNT, EVERY_MEMBER
from shared.store.reader import Reader
from shared.store.work import Work, transact

MEMBERS_IN_A_JOB = 100
_PAUSE_FOR_A_GIFT = timedelta(milliseconds=250)
"""Keeps the mail to four a second, which leaves most of SES's rate to sign-in links."""


def review_account(key: Key) -> None:
    """The sweep's whole look at an account that is due."""
    due_accounts.review_account(key, also=(referrals.look, win_back.look))


def reschedule(job: Job, tenant_id: str, cursor: str | None) -> None:
    """Takes one page of members through the win-back's new days, and hands on.

    It gives to those who are away already. Left to the sweep, thousands of them would keep holds from being freed.
    """
    tenant = programmes.latest(tenant_id)
    if not calendar.win_back_of(tenant.programme):
        return
    page = Reader(tenant.id).keys_listed(ACCOUNT, EVERY_MEMBER, limit=MEMBERS_IN_A_JOB, cursor=cursor)
    with acting.scope(CALENDAR):
        given = sum(transact(tenant.id, partial(_reschedule, tenant, key.id)) for key in page.items)

    def hand_on(work: Work) -> None:
        if finish(work, job) and page.cursor:
            rescheduling.queue(work, page.cursor, given * _PAUSE_FOR_A_GIFT)

    transact(tenant.id, hand_on)


def _reschedule(tenant: Tenant, member_id: str, work: Work) -> bool:
    """Says whether there was a gift."""
    if not (account := work.get_if_readable(ACCOUNT.at(member_id), [])):
        return False
    ledger, before = ledger_of(tenant, account, work.now), account.won_back_on
    if not calendar.win_back_day(ledger):
        return False
    win_back.look(work, tenant, ledger)
    save(work, tenant, ledger)
    return account.won_back_on != before
