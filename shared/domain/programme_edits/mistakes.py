"""What is refused in a programme as it was written, before parsing can drop the evidence."""

from collections import Counter
from itertools import chain, islice

from shared.domain.errors import InvalidInput, Problem
from shared.domain.programme import Programme
from shared.domain.programme_edits.currencies import exists, mentions, unknown_currencies
from shared.domain.programme_edits.near_misses import near_misses

_MAX_PROBLEMS = 20


def require_well_spelt(document: object, path: str = "") -> None:
    """`path` is where the programme stands in the caller's document."""
    if problems := list(islice(chain(near_misses(document), unknown_currencies(document)), _MAX_PROBLEMS)):
        raise InvalidInput(*(Problem(path + field, message) for field, message in problems))


def require_no_new_mistake(before: Programme, after: Programme) -> None:
    """A form edits one part at a time, so a stored mistake in another part must not stand in its way."""
    if _unknown_codes(after) - _unknown_codes(before):
        known = stored_mistakes(before)
        raise InvalidInput(*(found for found in stored_mistakes(after) if found not in known))


def stored_mistakes(programme: Programme) -> list[Problem]:
    """Release 1 took any three letters for a currency."""
    return list(unknown_currencies(programme.model_dump(exclude_defaults=True)))


def _unknown_codes(programme: Programme) -> Counter[str]:
    return Counter(code for _, code in mentions(programme.model_dump(exclude_defaults=True)) if not exists(code))
