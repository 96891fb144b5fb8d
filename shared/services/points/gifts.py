"""Giving a member a gift, and the mail that tells them of it."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from shared.domain.language import Language
from shared.domain.points import calendar
from shared.domain.points.account import Account
from shared.domain.points.calendar import Given
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Programme, Tenant
from shared.domain.reward import Reward
from shared.domain.rules import Gift
from shared.domain.window import in_zone
from shared.messaging.letters import language_of, letter
from shared.messaging.mail import queue_mail
from shared.phrases import gifts as words
from shared.phrases.letters import amount
from shared.phrases.phrase import Phrase
from shared.runtime.settings import settings
from shared.runtime.tokens import new_code
from shared.store.work import Work


class Occasion(NamedTuple):
    subject: Phrase
    opening: Phrase
    is_marketing: bool = False
    """A gift that nothing but the calendar brought is there to draw the guest in, so its mail needs consent."""


WELCOME = Occasion(words.WELCOME_SUBJECT, words.WELCOME)
FROM_STAFF = Occasion(words.GIFT_SUBJECT, words.FROM_US)
INVITED = Occasion(words.GIFT_SUBJECT, words.INVITED)
REFERRED = Occasion(words.GIFT_SUBJECT, words.REFERRED)
BIRTHDAY = Occasion(words.BIRTHDAY_SUBJECT, words.BIRTHDAY, is_marketing=True)
WIN_BACK = Occasion(words.WIN_BACK_SUBJECT, words.WIN_BACK, is_marketing=True)


def give(ledger: Ledger, occasion: str, gift: Gift, promised: Sequence[Reward] = ()) -> Given:
    """The caller saves the ledger, in the work that records the occasion as served. It sends no mail."""
    return calendar.give(ledger, occasion, gift, new_code(), promised)


def announce(work: Work, tenant: Tenant, account: Account, occasion: Occasion, given: Given) -> None:
    """In the work that gives it, and so once. Where no mail can be sent, the gift is only on the card."""
    language = language_of(tenant.programme, account)
    reward = given.voucher and given.voucher.reward(tenant.programme)
    if reward and reward.has_ended(work.now, tenant.programme.zone):
        given = Given(given.points)
    if not (settings().mail_sender and (what := describe(given, tenant.programme, language))):
        return
    subject, opening = occasion.subject(language, programme=tenant.programme.name), occasion.opening(language)
    if mail := letter(tenant, account, subject, [opening, *what], marketing=occasion.is_marketing):
        queue_mail(work, mail, member_id=account.id)


def describe(given: Given, programme: Programme, language: Language) -> list[str]:
    """A paragraph for the points, and one for the voucher. Its code stays on the card: a mail may be forwarded."""
    paragraphs = [words.POINTS(language, points=amount(programme, given.points, language))] if given.points else []
    if (voucher := given.voucher) and (reward := voucher.reward(programme)):
        lines = [words.VOUCHER(language, title=programme.text(reward.title, language))]
        if ends := [in_zone(end, programme.zone) for end in (voucher.expires_at, reward.ends_at) if end]:
            last_day = programme.day_of(min(ends) - timedelta(microseconds=1))
            lines.append(words.VALID_UNTIL(language, day=last_day))
        paragraphs.append("\n".join(lines))
    return paragraphs
