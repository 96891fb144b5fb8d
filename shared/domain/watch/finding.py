"""A finding: some entries of one day that an owner should look at. It names a member by id only."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import Self

from shared.domain.model import Model
from shared.domain.points.actor import Actor
from shared.domain.points.entry import Entry

KEPT_FOR = timedelta(days=90)
MAX_MARKS = 200
_MAX_ACTORS = 10


class Sign(StrEnum):
    FREQUENT_EARNING = "frequentEarning"
    SAME_CASHIER = "sameCashier"
    LARGE_ADJUSTMENT = "largeAdjustment"
    MANY_UNDOS = "manyUndos"


class Mark(Model):
    """One entry of a finding."""

    member_id: str
    number: int
    at: datetime
    points: int
    is_later_part: bool = False
    """Of a split order, which counts once."""

    @classmethod
    def of(cls, entry: Entry, *, is_later_part: bool = False) -> Self:
        return cls(
            member_id=entry.member_id,
            number=entry.number,
            at=entry.at,
            points=entry.points,
            is_later_part=is_later_part,
        )

    @property
    def place(self) -> tuple[str, int]:
        return self.member_id, self.number


class Finding(Model):
    sign: Sign
    day: date
    member_id: str | None = None
    """Whose card it is about. Undos are about whoever made them."""
    doer: str | None = None
    """What tells this cashier or key from the others, if it is about one."""
    marks: list[Mark] = []
    by: list[Actor] = []

    @property
    def id(self) -> str:
        return "/".join(filter(None, [str(self.day), self.sign, self.member_id, self.doer]))

    @property
    def count(self) -> int:
        return sum(not mark.is_later_part for mark in self.marks)

    @property
    def points(self) -> int:
        return sum(mark.points for mark in self.marks)

    @property
    def member_ids(self) -> list[str]:
        return [self.member_id] if self.member_id else list(dict.fromkeys(mark.member_id for mark in self.marks))

    def add(self, marks: Iterable[Mark], by: Iterable[Actor]) -> bool:
        """Says whether any was new. An entry is marked once, however often it is seen."""
        known = {mark.place for mark in self.marks}
        new = [mark for mark in marks if mark.place not in known][: MAX_MARKS - len(known)]
        self.marks = sorted([*self.marks, *new], key=lambda mark: (mark.at, mark.place))
        self.by = list(dict.fromkeys([*self.by, *by]))[:_MAX_ACTORS]
        return bool(new)


class Digest(Model):
    """The findings that came or grew on one day, until they are mailed."""

    due_at: datetime
    finding_ids: list[str] = []
    has_more: bool = False
