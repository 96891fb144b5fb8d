"""What looks wrong, as the admin API lists it."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Self

from pydantic import Field

from shared.domain.model import Model
from shared.domain.points.account import Account
from shared.domain.points.actor import Actor
from shared.domain.programme import Programme
from shared.domain.watch import wording
from shared.domain.watch.finding import Finding, Mark, Sign


class FindingView(Model):
    sign: Sign
    day: date
    text: str
    count: Annotated[int, Field(description="Of sales, adjustments, undos or gifts. A split order is one.")]
    points: int
    by: list[Actor]
    member_ids: Annotated[list[str], Field(description="Up to ten, as they are now. An erased member is left out.")]
    entries: list[Mark]

    @classmethod
    def of(cls, finding: Finding, members: Sequence[Account], programme: Programme) -> Self:
        return cls(
            sign=finding.sign,
            day=finding.day,
            text=wording.sentence(finding, programme),
            count=finding.count,
            points=finding.points,
            by=finding.by,
            member_ids=[account.id for account in members],
            entries=finding.marks,
        )
