"""What is refused in a programme as it was written, before parsing can drop the evidence."""

from itertools import chain, islice

from shared.domain.errors import InvalidInput, Problem
from shared.domain.programme import Programme
from shared.domain.programme_edits.currencies import unknown_currencies
from shared.domain.programme_edits.near_misses import near_misses

_MAX_PROBLEMS = 20


def require_well_spelt(document: object, path: str = "") -> None:
    """`path` is where the programme stands in the caller's document."""
    if problems := list(islice(chain(near_misses(document), unknown_currencies(document)), _MAX_PROBLEMS)):
        raise InvalidInput(*(Problem(path + field, message) for field, message in problems))


def require_no_new_mistake(before: Programme, after: Programme) -> None:
    """A form edits one part at a time, so a stored mistake in another part must not stand in its way."""
    known, found = stored_mistakes(before), stored_mistakes(after)
    if len(found) > len(known) or {each.message for each in found} - {each.message for each in known}:
        raise InvalidInput(*(each for each in found if each not in known))


def stored_mistakes(programme: Programme) -> list[Problem]:
    """Release 1 took any three letters for a currency."""
    return list(unknown_currencies(programme.model_dump(exclude_defaults=True)))
