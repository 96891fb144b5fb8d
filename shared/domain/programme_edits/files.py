"""A programme's file is a copy that grows stale. These rules say which edits applying it would wipe."""

import hashlib
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from shared.domain.programme import Programme
from shared.domain.programme_edits.differences import Difference, between
from shared.domain.revisions import Version, Way

STAMP_FIELD = "$fetched"


class Step(NamedTuple):
    """A version, and what it changed."""

    version: Version
    differences: list[Difference] | None
    """None if the version before it was not kept."""


class LostEdit(NamedTuple):
    difference: Difference
    """From what is in force to what the file says."""
    made_in: Version | None


class Staleness(NamedTuple):
    known_version: int | None
    """The last one that the file has seen, if it has ever been applied or fetched."""
    lost_edits: list[LostEdit]


def stamp_of(version: Version) -> str:
    """With a hash, so that a file from another deployment is not taken for a copy of this one's version."""
    content = version.programme.model_dump_json(exclude_defaults=True)
    return f"{version.number}-{hashlib.sha256(content.encode()).hexdigest()[:8]}"


def lost_edits(base: Programme, in_force: Programme, file: Programme, since: Sequence[Step]) -> list[LostEdit]:
    """`base` is the last that the file knew, and `since` the steps after it, newest first.

    One file may replace what another brought. An edit whose step is not known is taken to be worth keeping.
    """
    edited = between(base, in_force)
    undone = [change for change in between(in_force, file) if any(map(change.overlaps, edited))]
    lost = []
    for change in undone:
        versions = [step.version for step in since if any(map(change.overlaps, step.differences or ()))]
        by_hand = [version for version in versions if version.way is not Way.FILE]
        if by_hand or not versions:
            lost.append(LostEdit(change, next(iter(by_hand), None)))
    return lost


def reverted_edits(in_force: Programme, file: Programme, steps: Sequence[Step]) -> Iterator[LostEdit]:
    """A file of unknown age betrays itself by saying just what an edit replaced. `steps` are newest first."""
    for change in between(in_force, file):
        history = (
            (step.version, made) for step in steps for made in step.differences or () if made.path == change.path
        )
        edits = takewhile(lambda pair: pair[0].way is not Way.FILE, history)
        if version := next((version for version, made in edits if made.before == change.after), None):
            yield LostEdit(change, version)
