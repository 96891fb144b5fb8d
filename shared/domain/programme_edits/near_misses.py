"""Fields that parsing would ignore although their writer clearly meant a known one."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import get_args, get_origin

from pydantic import BaseModel
from pydantic.alias_generators import to_snake

from shared.domain.errors import Problem
from shared.domain.programme import Programme
from shared.domain.programme_edits.documents import Spot, below, fields_of, is_model, name_of, spots
from shared.domain.programme_edits.likeness import meant

_REMARKS = ("_", "$", "#", "//", "x-")
"""JSON has no comments, so people begin a field like this instead."""
_OTHER_WORDS_FOR = {
    "pricePoints": "price points cost pricePts pointsCost priceInPoints costInPoints pointsRequired pointsNeeded",
    "minSpend": "minimum minOrder minAmount minBill",
    "totalLimit": "limit stock maxUses",
    "perMemberLimit": "maxPerMember perUserLimit perCustomerLimit",
    "startsAt": "start startsOn startDate validFrom",
    "endsAt": "end endsOn endDate validUntil validTo expiresAt expiry",
    "weekdays": "days",
    "earn": "earning earnRules",
    "pointsPerUnit": "rate pointsPerEuro",
    "dailyCap": "cap dailyLimit",
    "excluded": "exclusions excludedProducts excludedCategories",
    "bonusPoints": "bonus points",
    "expiry": "expiration expiryDays",
    "warnDays": "warningDays",
    "periodDays": "period days",
    "rewardId": "reward voucher",
    "validDays": "validFor",
    "fiscalisesIn": "fiscalCountry",
    "privacyUrl": "privacyPolicyUrl",
    "staffCeiling": "ceiling staffLimit",
}
"""For fields whose loss nothing else would show: without its price a reward is free, and without its end it stays."""
_TOO_SHORT_FOR_A_SLIP = 4
"""Or `date` would be taken for `rate`."""
_SHORT_FOR = {"minimum": "min", "maximum": "max", "percentage": "percent"}
_EVERYDAY_WORDS = {"id", "name", "title", "description", "kind", "colour", "language", "country", "timezone", "default"}
"""Anybody might note these anywhere, and mean nothing by it."""


def near_misses(document: object) -> Iterator[Problem]:
    for spot in spots(document):
        if is_model(spot.expected) and isinstance(spot.value, dict):
            for key in spot.value:
                if advice := _advice(key, spot):
                    yield Problem(below(spot.path, key), advice)


def _advice(key: str, spot: Spot) -> str | None:
    if name := name_of(key, spot.expected):
        is_contradicted = spot.value[key] is not None and spot.value.get(name) not in (None, spot.value[key])
        return f"'{name}' is given too: keep one of them" if is_contradicted else None
    if key.startswith(_REMARKS):
        return None
    if name := _misspelt(key, spot.expected) or _called_otherwise(key, spot):
        return f"not a known field: did you mean '{name}'?"
    if homes := _homes(key, spot):
        places = (repr(home) if "." in home else f"'{home}' at the top level" for home in homes)
        return f"does nothing here: did you mean {' or '.join(places)}?"
    return None


def _misspelt(key: str, model: type[BaseModel]) -> str | None:
    names = fields_of(model)
    words = _words(key)
    reworded = (name for name in names if words == _words(name))
    shortened = (name for name in names if len(words) > 1 and words < _words(name))
    return meant(key, names) or next(reworded, None) or next(shortened, None)


def _called_otherwise(key: str, spot: Spot) -> str | None:
    """Beside the field itself it is a remark, as `cost` is beside `pricePoints`."""
    for name in filter(_OTHER_WORDS_FOR.__contains__, fields_of(spot.expected)):
        others = _OTHER_WORDS_FOR[name].split()
        long_ones = (other for other in others if len(other) > _TOO_SHORT_FOR_A_SLIP)
        is_given = any(spot.value.get(spelling) is not None for spelling in (name, to_snake(name)))
        if not is_given and (_words(key) in map(_words, others) or meant(key, long_ones)):
            return name
    return None


def _homes(key: str, spot: Spot) -> list[str]:
    """Where the field does mean something. One plain word, such as `days`, counts only just above or below."""
    words = _words(key)
    if words in map(_words, _EVERYDAY_WORDS):
        return []
    here = ".".join(name_of(step, model) or step for step, model in zip(_steps(spot.path), spot.within, strict=True))
    everywhere = [path for path in _paths(Programme) if _words(path.rpartition(".")[2]) == words]
    nearby = [path for path in everywhere if _is_near(path, here)]
    return (nearby or (everywhere if len(words) > 1 else []))[:3]


def _is_near(path: str, here: str) -> bool:
    """In an object around this one, or in one within it that is not of a list."""
    home = path.rpartition(".")[0]
    around, place = _steps(home), _steps(here)
    if around == place[: len(around)]:
        return True
    return around[: len(place)] == place and "[]" not in "".join(home.split(".")[len(place) :])


def _steps(path: str) -> list[str]:
    return re.sub(r"\[\d*\]", "", path).split(".") if path else []


@cache
def _paths(model: type[BaseModel]) -> tuple[str, ...]:
    """Of all its fields at any depth, such as `rewards[].effect.percent`."""
    paths = []
    for name, expected in fields_of(model).items():
        inner, mark = (get_args(expected)[0], "[]") if get_origin(expected) is list else (expected, "")
        paths += [name, *(f"{name}{mark}.{path}" for path in (_paths(inner) if is_model(inner) else ()))]
    return tuple(paths)


@lru_cache(maxsize=1024)
def _words(name: str) -> frozenset[str]:
    words = (word.lower().removesuffix("s") for word in re.findall("[A-Z]?[a-z0-9]+|[A-Z]+", name))
    return frozenset(_SHORT_FOR.get(word, word) for word in words)
