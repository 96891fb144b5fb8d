"""What is refused in a programme as it was written, before parsing can drop the evidence."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import chain, islice

from shared.domain.errors import InvalidInput, Problem
from shared.domain.programme import Programme
from shared.domain.programme_edits.currencies import exists, mentions, unknown_currencies
from shared.domain.programme_edits.documents import spots
from shared.domain.programme_edits.near_misses import near_misses

_MAX_PROBLEMS = 20
_WITH_THOUSANDS = re.compile(r"([1-9]\d{0,2})[.,](\d{3})")
_DATE_OR_UNIX_TIME = re.compile(r"\d{4}-\d\d-\d\d|\d{10}|0$")


def require_well_spelt(document: object, path: str = "") -> None:
    """`path` is where the programme stands in the caller's document."""
    found = chain(near_misses(document), unknown_currencies(document), _misread_values(document))
    if problems := list(islice(found, _MAX_PROBLEMS)):
        raise InvalidInput(*(Problem(path + field, message) for field, message in problems))


def require_no_new_mistake(before: Programme, after: Programme) -> None:
    """A form edits one part at a time, so a stored mistake in another part must not stand in its way."""
    if _unknown_codes(after) - _unknown_codes(before):
        known = stored_mistakes(before)
        raise InvalidInput(*(found for found in stored_mistakes(after) if found not in known))


def stored_mistakes(programme: Programme) -> list[Problem]:
    """Release 1 took any three letters for a currency."""
    return list(unknown_currencies(programme.model_dump(exclude_defaults=True)))


def _misread_values(document: object) -> Iterator[Problem]:
    """Parsing would take `1.000` for one point, and `20271231` for a day in 1970."""
    for path, value, expected, _ in spots(document):
        if expected is int and (number := _WITH_THOUSANDS.fullmatch(str(value))):
            yield Problem(path, f"must be a whole number: did you mean {number[1]}{number[2]}?")
        elif expected is datetime and value is not None and not _DATE_OR_UNIX_TIME.match(str(value)):
            yield Problem(path, "must be a day such as 2027-12-31, or a time such as 2027-12-31T18:00:00")


def _unknown_codes(programme: Programme) -> Counter[str]:
    return Counter(code for _, code in mentions(programme.model_dump(exclude_defaults=True)) if not exists(code))
