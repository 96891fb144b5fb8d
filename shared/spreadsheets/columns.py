"""The fields of a member list, and what a column's title says about which of them it is."""

import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from shared.domain.model import Choice
from shared.spreadsheets import vocabulary as words


class Column(Choice):
    CARD_NUMBER = "cardNumber"
    POINTS = "points"
    NAME = "name"
    FIRST_NAME = "firstName"
    LAST_NAME = "lastName"
    EMAIL = "email"
    PHONE = "phone"
    BIRTHDAY = "birthday"
    BIRTH_MONTH = "birthMonth"
    BIRTH_YEAR = "birthYear"
    LANGUAGE = "language"
    BLOCKED = "blocked"
    ACTIVE = "active"
    JOINED = "joined"
    CONSENTED = "consented"
    MARKETING = "marketing"
    MARKETING_SINCE = "marketingSince"
    NEXT_EXPIRY = "nextExpiry"
    EXPIRING_THEN = "expiringThen"
    POINTS_BY_LAST_DAY = "pointsByLastDay"
    TIER = "tier"
    TIER_PROGRESS = "tierProgress"
    GRANTED_TIER = "grantedTier"
    TIER_UNTIL = "tierUntil"
    VOUCHERS = "vouchers"
    OTHER_CARDS = "otherCards"


IDENTIFYING = (Column.CARD_NUMBER, Column.EMAIL, Column.PHONE)


class Fit(IntEnum):
    """How well a title names a field. A better fit outranks a worse one, and between equals we ask."""

    EXACT = 0
    PLAIN = 1
    LOOSE = 2
    """It may also be something else, as `Balance` may be money."""
    SUSPECT = 3
    """Never taken unasked."""


class Meaning(NamedTuple):
    column: Column
    fit: Fit


_CALLED = {
    title: Meaning(Column(field), fit)
    for fit, known in zip(Fit, (words.EXACT, words.PLAIN, words.LOOSE, words.SUSPECT), strict=True)
    for field, titles in known.items()
    for title in titles.split()
}
_LONGEST_TITLE = 100
_REMARK = re.compile(r"\([^()]*\)$|\[[^\[\]]*\]$")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")


def folded(text: str) -> str:
    """`Číslo karty` and `CISLO_KARTY` are the same."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:_LONGEST_TITLE]))).lower()


def words_of(title: str) -> set[str]:
    """`CardSerialNumber` has three."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", title[:_LONGEST_TITLE]) if not unicodedata.combining(c))
    return {word.lower() for word in _WORD.findall(bare)}


def is_money(text: str) -> bool:
    return any(unicodedata.category(sign) == "Sc" for sign in text[:_LONGEST_TITLE]) or bool(
        words_of(text) & words.CURRENCIES
    )


@lru_cache(maxsize=1024)
def meaning_of(title: str) -> Meaning | None:
    bare = _REMARK.sub("", title).strip()
    known = _CALLED.get(folded(title)) or _by_its_words(words_of(title))
    if bare != title and (known is None or known.fit is Fit.SUSPECT) and (without := _CALLED.get(folded(bare))):
        # What stands in brackets may say that these are other points, or money.
        known = known if without.column is Column.POINTS and known else without
    if known and known.column is Column.POINTS and is_money(title):
        return Meaning(Column.POINTS, Fit.SUSPECT)
    return known


def _by_its_words(said: set[str]) -> Meaning | None:
    said = said - words.FILLERS
    for column, subject, usual in (
        (Column.POINTS, words.POINTS, words.OF_A_BALANCE),
        (Column.CARD_NUMBER, words.CARD, words.OF_A_NUMBER),
        (Column.EMAIL, words.EMAIL, words.OF_A_CONTACT),
        (Column.PHONE, words.PHONE, words.OF_A_CONTACT),
    ):
        if said & subject and said <= subject | usual:
            return Meaning(column, Fit.PLAIN)
    if len(rest := said - words.WHOSE) < len(said) and (known := _joined_in_any_order(rest)):
        return known
    if said & words.TOTAL and said & words.POINTS and said <= words.TOTAL | words.POINTS | words.OF_A_BALANCE:
        return Meaning(Column.POINTS, Fit.LOOSE)
    names_a_card = said & words.CARD and (said & words.NUMBER or said <= words.CARD | {"bonus", "credit"})
    if said & (words.POINTS | words.LIKE_POINTS) and not (said & words.NO_AMOUNT or names_a_card):
        return Meaning(Column.POINTS, Fit.SUSPECT)
    is_a_number = said & words.NUMBER and said <= words.NUMBER | words.LIKE_A_CARD
    if (said & (words.CARD | words.CARRIER) and not said & words.NO_CARD) or (is_a_number and said & words.LIKE_A_CARD):
        return Meaning(Column.CARD_NUMBER, Fit.SUSPECT)
    return None


def _joined_in_any_order(said: set[str]) -> Meaning | None:
    """`Customer first name` is `First name`."""
    in_order = sorted(said)
    known = _CALLED.get("".join(in_order)) or _CALLED.get("".join(reversed(in_order)))
    return known if known and known.column not in (Column.CARD_NUMBER, Column.POINTS) else None


def meanings_of(header: Sequence[str]) -> dict[int, Meaning]:
    return {place: known for place, title in enumerate(header) if (known := meaning_of(title[:_LONGEST_TITLE].strip()))}


def find_columns(header: Sequence[str]) -> dict[Column, list[int]]:
    """The places of each column's likeliest name. Empty unless the row has a column that tells members apart."""
    ranked: dict[Column, dict[Fit, list[int]]] = {}
    for place, (column, fit) in meanings_of(header).items():
        if fit is not Fit.SUSPECT:
            ranked.setdefault(column, {}).setdefault(fit, []).append(place)
    if not ranked.keys() & IDENTIFYING:
        return {}
    return {column: places[min(places)] for column, places in ranked.items()}
