"""Authorizing a card for a payment app: by an address that the app has verified, a staff code, or a mailed link."""

from collections.abc import Callable
from typing import Any, NamedTuple

from shared.domain.dining.card_authorization import Authorization, CardRequest, DeadLink, Link, Outcome, Verdict
from shared.domain.identifiers import canonical
from shared.domain.language import choose_language
from shared.domain.model import Model
from shared.domain.points import cards
from shared.domain.points.account import Account
from shared.domain.programme import Tenant
from shared.domain.venue import Venue
from shared.messaging.mail import Mail
from shared.messaging.outbox import JobType, enqueue
from shared.phrases import card_link
from shared.runtime.settings import settings
from shared.runtime.tokens import digest, new_token
from shared.services.dining.card_tokens import is_current
from shared.services.identity.rate_limits import RateLimit
from shared.store.items import Ref, joined
from shared.store.kinds.card_links import AUTHORIZATION, code_at
from shared.store.kinds.dining import CardToken, token_at
from shared.store.kinds.jobs import Queue
from shared.store.kinds.points import ACCOUNT, card_at
from shared.store.reader import Reader
from shared.store.work import Work, transact

AUTHORIZATION_FINISHED = JobType("authorizationFinished", Queue.DELIVERIES, Outcome)
MAIL_LIMITS = (RateLimit("links an hour", most=5, window_s=3600), RateLimit("links a day", most=10, window_s=86400))
"""For one card and one asker."""
_PER_CARD = RateLimit("links a day for this card", most=50, window_s=86400)

_ID_LENGTH = 24


class LinkOrder(Model):
    authorization_id: str


MAIL_LINK = JobType("cardLink", Queue.DELIVERIES, LinkOrder, since=2)


class Linked(NamedTuple):
    authorization: Authorization
    link: Link
    account: Account


def authorize(tenant: Tenant, venue: Venue, request: CardRequest, check_return_url: Callable[[], None]) -> Outcome:
    """The return address is checked only if a link needs it."""
    number, code = request.card_number, request.staff_code
    asked_for = joined(request.id, canonical(number or ""), canonical(code or ""), request.signing_key)
    own_id = digest(asked_for)[:_ID_LENGTH]

    def change(work: Work) -> Outcome:
        def refused(verdict: Verdict) -> Outcome:
            language = choose_language(request.language, tenant.programme.language)
            return Outcome(request_id=request.id, venue_id=venue.id, verdict=verdict, language=language)

        if request.expires_at <= work.now:
            return refused(Verdict.EXPIRED)
        named: list[Ref[Any]] = [*([card_at(number)] if number else []), *([code_at(code)] if code else [])]
        work.fetch(AUTHORIZATION.at(own_id), *named)
        if (first := work.get(AUTHORIZATION.at(own_id))) and first.expires_at > work.now:
            return first.outcome(request.signing_key)
        if not (account := _claimed_account(work, request)):
            return refused(Verdict.UNKNOWN_CARD if number or not code else Verdict.WRONG_CODE)
        asked = Authorization(
            request_id=request.id,
            venue_id=venue.id,
            member_id=account.id,
            card_generation=account.card_generation,
            language=choose_language(request.language, account.profile.language or tenant.programme.language),
            expires_at=request.expires_at,
            verdict=Verdict.PENDING,
            seed=new_token(),
        )
        if _use_code(work, code, account) or (number and request.knows_address_of(account)):
            _grant(work, asked, request.signing_key)
        elif not (number and account.profile.email):
            return refused(Verdict.WRONG_CODE if code else Verdict.NO_ADDRESS)
        elif any(limit.is_reached(work, subject) for limit, subject in _mail_limits(request, account.id)):
            return refused(Verdict.TOO_MANY_MAILS)
        else:
            check_return_url()
            asked.link = Link(secret_hash="", signing_key=request.signing_key, return_url=request.return_url)
            order = LinkOrder(authorization_id=own_id)
            enqueue(work, MAIL_LINK, order, deadline=asked.expires_at, member_id=account.id)
            for limit, subject in _mail_limits(request, account.id):
                limit.record(work, subject)
        work.put(AUTHORIZATION.at(own_id), asked)
        return asked.outcome(request.signing_key)

    return transact(tenant.id, change)


def write_mail(tenant: Tenant, order: LinkOrder) -> Mail | None:
    """Makes the link as it is mailed, so that its secret is never in the table. None if it is no longer wanted."""
    # Only the worker writes mail, and Qerko's own calls load this module.
    from shared.messaging.letters import Link as Button
    from shared.messaging.letters import compose

    ref, secret, name = AUTHORIZATION.at(order.authorization_id), new_token(), tenant.programme.name
    url = f"{settings().public_url.rstrip('/')}/qerko/link/{tenant.id}/{order.authorization_id}{secret}"

    def change(work: Work) -> Mail | None:
        asked = work.get(ref)
        account = work.get(ACCOUNT.at(asked.member_id)) if asked else None
        if not (asked and asked.link and account and account.profile.email):
            return None
        if not is_current(account, asked.card_generation):
            return None
        asked.link.add_secret(digest(secret))
        work.put(ref, asked)
        language = asked.language
        asking, button = card_link.MAIL(language, programme=name), Button(card_link.ANSWER(language), url)
        subject, closing = card_link.TITLE(language, programme=name), card_link.IF_NOT(language)
        return compose(tenant, account.profile.email, language, subject, [asking, button, closing])

    return transact(tenant.id, change)


def look_at_link(tenant: Tenant, link_token: str) -> Linked:
    """Changes nothing, because mail scanners follow links."""
    return _follow(Reader(tenant.id), link_token)


def decide(tenant: Tenant, link_token: str, *, confirmed: bool) -> tuple[Outcome, Link]:
    """Uses the link up, and has the app told."""

    def change(work: Work) -> tuple[Outcome, Link]:
        asked, link, _ = _follow(work, link_token)
        asked.verdict, asked.link = Verdict.DECLINED, None
        if confirmed:
            _grant(work, asked, link.signing_key)
        work.put(AUTHORIZATION.at(link_token[:_ID_LENGTH]), asked)
        outcome = asked.outcome(link.signing_key)
        enqueue(work, AUTHORIZATION_FINISHED, outcome, deadline=asked.expires_at, member_id=asked.member_id)
        return outcome, link

    return transact(tenant.id, change)


def _claimed_account(work: Work, request: CardRequest) -> Account | None:
    """The card's, if a number is given, else the code's. A blocked or replaced card has none."""
    number, code = request.card_number, request.staff_code
    named = work.get(card_at(number)) if number else work.get(code_at(code)) if code else None
    if named is None:
        return None
    counters = (limit.counter(subject, work.now) for limit, subject in _mail_limits(request, named.member_id))
    work.fetch(ACCOUNT.at(named.member_id), *counters)
    account = work.get(ACCOUNT.at(named.member_id))
    if account is None or not account.is_usable:
        return None
    return None if number and cards.is_replaced(account, number) else account


def _mail_limits(request: CardRequest, member_id: str) -> list[tuple[RateLimit, str]]:
    """A link adds the card to the app of whoever asked. A stranger's is of no use to the member, so it counts apart."""
    asker = member_id + min(request.address_hashes, default="")
    return [(_PER_CARD, member_id), *((limit, asker) for limit in MAIL_LIMITS)]


def _use_code(work: Work, typed: str | None, account: Account) -> bool:
    if not (typed and (code := work.get(code_at(typed)))):
        return False
    if code.expires_at <= work.now or code.member_id != account.id or not is_current(account, code.card_generation):
        return False
    work.delete(code_at(typed))
    return True


def _grant(work: Work, asked: Authorization, signing_key: str) -> None:
    asked.verdict = Verdict.AUTHORIZED
    card = CardToken(member_id=asked.member_id, card_generation=asked.card_generation)
    work.put(token_at(asked.token(signing_key)), card)


def _follow(reader: Reader, link_token: str) -> Linked:
    asked = reader.get(AUTHORIZATION.at(link_token[:_ID_LENGTH]))
    if asked is None:
        raise DeadLink
    link, account = asked.link, reader.get(ACCOUNT.at(asked.member_id))
    if not (
        link
        and link.opens_with(digest(link_token[_ID_LENGTH:]))
        and asked.expires_at > reader.now
        and account
        and is_current(account, asked.card_generation)
    ):
        raise DeadLink(asked.language)
    return Linked(asked, link, account)
