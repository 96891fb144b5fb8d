"""Currencies that do not exist. The models take any three letters, so that a stored programme always opens."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, cast

from babel.core import get_global

from shared.domain.errors import Problem
from shared.domain.money import Currency
from shared.domain.programme_edits.documents import spots
from shared.domain.programme_edits.likeness import meant

_WITHDRAWN_BEFORE = 2024
"""One that ended later may still be in a programme. Older ones, such as CSK and SKK, are likelier typing mistakes."""
_LIKELIEST = ("EUR", "CZK", "USD", "GBP", "PLN", "HUF", "CHF")
_SIGNS = {"€": "EUR", "KČ": "CZK", "KC": "CZK", "$": "USD", "£": "GBP", "ZŁ": "PLN", "FT": "HUF"}


class Mention(NamedTuple):
    path: str
    code: str


def mentions(document: object) -> list[Mention]:
    texts = (spot for spot in spots(document) if spot.expected == Currency and isinstance(spot.value, str))
    return [Mention(spot.path, spot.value.strip().upper()) for spot in texts]


def exists(code: str) -> bool:
    return code in _existing()


def unknown_currencies(document: object) -> Iterator[Problem]:
    found = mentions(document)
    # A currency that the programme uses elsewhere is the likeliest of all.
    candidates = dict.fromkeys([*(code for _, code in found if exists(code)), *_LIKELIEST, *_existing()])
    for path, code in found:
        if not exists(code):
            likely = _SIGNS.get(code) or meant(code, candidates)
            advice = f"did you mean '{likely}'?" if likely else "write its ISO 4217 code, such as EUR"
            yield Problem(path, f"there is no currency '{code[:20]}': {advice}")


@cache
def _existing() -> dict[str, None]:
    by_territory = cast(dict[str, list[Any]], get_global("territory_currencies"))
    periods = (period for territory, of_it in by_territory.items() if territory != "ZZ" for period in of_it)
    codes = {code for code, _, end, _ in periods if not end or end[0] >= _WITHDRAWN_BEFORE}
    return dict.fromkeys(sorted(codes - {"XXX"}))
