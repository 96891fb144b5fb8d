"""Giving a member a gift, and the words that tell them of it."""

from datetime import timedelta

from shared.domain.language import Language
from shared.domain.points import calendar
from shared.domain.points.calendar import Given
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Programme
from shared.domain.rules import Gift
from shared.phrases import gifts as words
from shared.phrases.phrase import points
from shared.runtime.tokens import new_code


def give(ledger: Ledger, occasion: str, gift: Gift) -> Given:
    """The caller saves the ledger, in the work that records the occasion as served. It sends no mail."""
    return calendar.give(ledger, occasion, gift, new_code())


def describe(given: Given, programme: Programme, language: Language) -> list[str]:
    """A paragraph for the points, and one for the voucher. Its code stays on the card: a mail may be forwarded."""
    paragraphs = [words.POINTS(language, points=points(given.points, language))] if given.points else []
    if (voucher := given.voucher) and (reward := voucher.reward(programme)):
        lines = [words.VOUCHER(language, title=programme.text(reward.title, language))]
        if voucher.expires_at:
            last_day = programme.day_of(voucher.expires_at - timedelta(microseconds=1))
            lines.append(words.VALID_UNTIL(language, day=last_day))
        paragraphs.append("\n".join(lines))
    return paragraphs
