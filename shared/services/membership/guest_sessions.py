"""Joining and signing in by a mailed link.

A worker makes the link as it sends the mail, so no token is ever in the table. Nobody is enrolled before they follow
their link, and until then it is the link that carries their details.
"""

import base64
import uuid
from datetime import timedelta
from functools import partial
from typing import Annotated

from shared.domain.formats import Since
from shared.domain.identifiers import canonical_email
from shared.domain.language import Language
from shared.domain.model import Model
from shared.domain.points.account import Account, Profile
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.messaging import mail_stops
from shared.messaging.letters import Link, Paragraph, compose
from shared.messaging.mail import Mail
from shared.messaging.outbox import JobType, enqueue
from shared.phrases import joining
from shared.phrases.marketing import ALSO_CONFIRMS
from shared.runtime.settings import settings
from shared.runtime.tokens import new_token
from shared.services.identity import link_requests
from shared.services.identity.passes import MAILED_LINK_LIFE, DeadLink, Identity, Passes
from shared.services.membership import invitations, members
from shared.services.points.ledgers import ledger_of
from shared.store.kinds.identity import GUEST_LINK, GUEST_SESSION, JOIN_LINK
from shared.store.kinds.jobs import A_LINK_TO_JOIN, Queue
from shared.store.kinds.membership import phone_at
from shared.store.kinds.points import ACCOUNT, email_at
from shared.store.reader import Reader
from shared.store.work import Work, transact

SESSION_LIFE = timedelta(days=180)


def _identity(account: Account) -> Identity:
    """Blocking or replacing the card, or changing the address, signs the member out everywhere."""
    state = f"{account.card_generation} {canonical_email(account.profile.email or '')}"
    # Counted, or changing the address back would bring the old sessions back.
    return Identity(account.id, f"{state} {account.address_changes}" if account.address_changes else state)


class Newcomer(Profile):
    """What a link for joining carries. It counts once the link is followed, which proves the address."""

    marketing: bool = False
    referral: str | None = None

    @property
    def profile(self) -> Profile:
        return Profile(**{name: getattr(self, name) for name in Profile.model_fields})


LINKS = Passes(GUEST_LINK, _identity)
SESSIONS = Passes(GUEST_SESSION, _identity)
_JOIN_LINKS: Passes[Newcomer] = Passes(JOIN_LINK, lambda _: Identity("", ""))


class LinkOrder(Model):
    language: Language
    member_id: str | None = None
    newcomer: Profile | None = None
    marketing: Annotated[bool, Since(2)] = False
    referral: Annotated[str | None, Since(2)] = None


MAIL_LINK = JobType("guestLink", Queue.DELIVERIES, LinkOrder)


def request_link(
    tenant: Tenant,
    profile: Profile,
    source_ip: str,
    *,
    consents_to_join: bool,
    marketing: bool = False,
    referral: str | None = None,
) -> bool:
    """A member who joins again gets only a sign-in link. Says whether a stranger would get a link to join."""
    address = profile.email or ""
    is_stopped = bool(mail_stops.find(address))

    def whose(reader: Reader) -> Identity | None:
        pointer = reader.get(email_at(address))
        account = _usable(reader, pointer.member_id if pointer else "nobody")  # Two reads for anybody.
        return _identity(account) if account and not is_stopped else None

    def queue(work: Work) -> None:
        order = LinkOrder(language=profile.language or tenant.programme.language)
        if pointer := work.get(email_at(address)):
            order.member_id = pointer.member_id
        else:
            order.newcomer, order.marketing, order.referral = profile, marketing, referral
        about = None if pointer else A_LINK_TO_JOIN
        enqueue(work, MAIL_LINK, order, deadline=work.now + MAILED_LINK_LIFE, about=about)

    return link_requests.request_link(tenant, address, source_ip, queue, whose, may_join=consents_to_join)


def write_mail(tenant: Tenant, order: LinkOrder) -> Mail | None:
    """Makes the link. None for a member who is blocked or gone."""
    if order.newcomer:
        newcomer = Newcomer(**dict(order.newcomer), marketing=order.marketing, referral=order.referral)
        details = base64.urlsafe_b64encode(newcomer.model_dump_json(exclude_defaults=True).encode())
        token = f"{new_token()}.{details.decode().rstrip('=')}"
        transact(tenant.id, lambda work: _JOIN_LINKS.issue(work, token, newcomer, MAILED_LINK_LIFE))
        to, url, language = newcomer.email, _url(tenant, token), order.language
        subject, texts = joining.JOIN_SUBJECT, [joining.JOIN_TEXT, *[ALSO_CONFIRMS] * order.marketing]
    elif account := _usable(Reader(tenant.id), order.member_id or ""):
        to, url, language = account.profile.email, new_link(tenant, account), account.profile.language or order.language
        subject, texts = joining.SUBJECT, [joining.TEXT]
    else:
        return None
    name = tenant.programme.name
    paragraphs: list[Paragraph] = [
        *(text(language, programme=name) for text in texts),
        Link(joining.OPEN_CARD(language), f"{url}&lang={language}"),
        joining.WORKS_ONCE(language, minutes=MAILED_LINK_LIFE.seconds // 60),
    ]
    return compose(tenant, to, language, subject(language, programme=name), paragraphs) if to else None


def new_link(tenant: Tenant, account: Account, life: timedelta = MAILED_LINK_LIFE) -> str:
    token = new_token()
    transact(tenant.id, lambda work: LINKS.issue(work, token, account, life))
    return _url(tenant, token)


def is_live(tenant: Tenant, link: str) -> bool:
    reader = Reader(tenant.id)
    return bool(_newcomer(reader, link) or LINKS.holder(reader, link, partial(_usable, reader)))


def newcomer_of(tenant: Tenant, link: str) -> Newcomer | None:
    """What was typed for a link to join. Whoever typed it need not be who gets the mail."""
    return _newcomer(Reader(tenant.id), link)


def follow(tenant: Tenant, link: str, session: str, *, address_only: bool = False) -> None:
    """Spends the link on a session with this token. A repeat with the same token changes nothing."""
    new_member_id = str(uuid.uuid4())

    def change(work: Work) -> None:
        find = partial(_usable, work)
        if SESSIONS.holder(work, session, find):
            return
        if newcomer := _newcomer(work, link):
            _JOIN_LINKS.withdraw(work, link)
            newcomer = Newcomer(email=newcomer.email) if address_only else newcomer
            known = work.get(email_at(newcomer.email or ""))
            account = find(known.member_id) if known else _join(work, tenant, new_member_id, newcomer)
            # A second link for joining signs in, but like any other not past a block or a new card.
            if account and account.card_generation:
                raise DeadLink
        else:
            account = LINKS.holder(work, link, find)
            LINKS.withdraw(work, link)
        if not account:
            raise DeadLink
        SESSIONS.issue(work, session, account, SESSION_LIFE)
        link_requests.start_afresh(work, _identity(account), account.profile.email)

    transact(tenant.id, change)


def signed_in(tenant: Tenant, session: str) -> Ledger | None:
    reader = Reader(tenant.id)
    account = SESSIONS.holder(reader, session, partial(_usable, reader))
    return ledger_of(tenant, account, reader.now) if account else None


def sign_out(tenant: Tenant, session: str) -> None:
    transact(tenant.id, lambda work: SESSIONS.withdraw(work, session))


def _join(work: Work, tenant: Tenant, member_id: str, newcomer: Newcomer) -> Account:
    profile = newcomer.profile
    # Refusing would lock the guest out, and the number is most often on their own plastic card.
    if profile.phone and work.get(phone_at(profile.phone)):
        profile.phone = None
    invitation = invitations.invitation(work, tenant, newcomer.referral, profile.email or "")
    ledger = members.join(
        work, tenant, member_id, profile, consented=True, marketing=newcomer.marketing, invitation=invitation
    )
    return ledger.account


def _url(tenant: Tenant, token: str) -> str:
    """The token is in the query string, which no log holds."""
    return f"{settings().public_url}/card/{tenant.id}/link?token={token}"


def _usable(reader: Reader, member_id: str) -> Account | None:
    account = reader.get(ACCOUNT.at(member_id))
    return account if account and account.is_usable else None


def _newcomer(reader: Reader, link: str) -> Newcomer | None:
    """The details are read only once the whole token, which includes them, is known to be ours."""
    if not (details := link.partition(".")[2]):
        return None
    return _JOIN_LINKS.holder(
        reader, link, lambda _: Newcomer.model_validate_json(base64.urlsafe_b64decode(details + "=="))
    )
