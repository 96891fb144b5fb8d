"""Enrolling a guest at the counter, and mailing them their card. A worker makes its link, as for signing in."""

from datetime import timedelta

from shared.domain.model import Model
from shared.domain.points.account import Profile
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.messaging.letters import Link, Paragraph, language_of, letter
from shared.messaging.mail import Mail
from shared.messaging.outbox import JobType, enqueue
from shared.phrases import joining, letters
from shared.runtime.settings import settings
from shared.services.membership import guest_sessions, members
from shared.services.points.ledgers import find_account, open_ledger
from shared.store.kinds.jobs import Queue
from shared.store.kinds.points import ACCOUNT
from shared.store.reader import Reader
from shared.store.work import Work, transact

LINK_LIFE = timedelta(days=7)


class CardOrder(Model):
    member_id: str


MAIL_CARD = JobType("memberCard", Queue.LINKS, CardOrder, since=2)


def enrol(
    tenant: Tenant, member_id: str, profile: Profile, card_number: str | None = None, *, marketing: bool = False
) -> Ledger:
    """Enrols under this id, and mails the card if there is an address. A repeat changes and sends nothing."""

    def change(work: Work) -> Ledger:
        if work.get(ACCOUNT.at(member_id)):
            return open_ledger(work, tenant, member_id)
        if profile.email and settings().mail_sender:
            enqueue(work, MAIL_CARD, CardOrder(member_id=member_id), member_id=member_id)
        return members.join(work, tenant, member_id, profile, card_number, consented=True, marketing=marketing)

    return transact(tenant.id, change)


def write_mail(tenant: Tenant, order: CardOrder) -> Mail | None:
    account = find_account(Reader(tenant.id), order.member_id)
    if not (account and account.is_usable and account.profile.email):
        return None
    name, language = tenant.programme.name, language_of(tenant.programme, account)
    paragraphs: list[Paragraph] = [
        letters.YOUR_CARD(language, programme=name, card=account.card_number),
        Link(joining.OPEN_CARD(language), f"{guest_sessions.new_link(tenant, account, LINK_LIFE)}&lang={language}"),
        letters.WORKS_FOR_A_WEEK(language),
    ]
    return letter(tenant, account, joining.SUBJECT(language, programme=name), paragraphs)
