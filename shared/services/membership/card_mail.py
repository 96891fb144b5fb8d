"""The mail that brings a member whom staff enrolled their card. A worker makes its link, as for signing in."""

from datetime import timedelta

from shared.domain.model import Model
from shared.domain.programme import Tenant
from shared.messaging.letters import Link, Paragraph, language_of, letter
from shared.messaging.mail import Mail
from shared.messaging.outbox import JobType, enqueue
from shared.phrases import joining, letters
from shared.services.membership import guest_sessions
from shared.services.points.ledgers import find_account
from shared.store.kinds.jobs import Queue
from shared.store.reader import Reader
from shared.store.work import transact

LINK_LIFE = timedelta(days=7)


class CardOrder(Model):
    member_id: str


MAIL_CARD = JobType("memberCard", Queue.LINKS, CardOrder, since=2)


def send(tenant: Tenant, member_id: str) -> None:
    """A member without an address gets nothing."""
    transact(tenant.id, lambda work: enqueue(work, MAIL_CARD, CardOrder(member_id=member_id), member_id=member_id))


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
