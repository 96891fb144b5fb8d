"""What an owner is shown before a draft is saved."""

from typing import NamedTuple

from shared.domain.errors import Problem
from shared.domain.programme_edits.differences import Difference
from shared.domain.programme_edits.files import Staleness
from shared.domain.programme_edits.impact import Touch


class Review(NamedTuple):
    version: int
    """The one in force."""
    differences: list[Difference]
    touches: list[Touch]
    warnings: list[Problem]
    members_sampled: int | None
    """How many members were counted, if there are more."""
    staleness: Staleness | None = None
    """Of the file, if the draft is one."""
