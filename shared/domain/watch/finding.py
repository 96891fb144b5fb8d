"""A finding: some entries that an owner should look at. It names a member by id only."""

from datetime import date, datetime, timedelta
from enum import StrEnum

from shared.domain.model import Model
from shared.domain.points.actor import Actor

KEPT_FOR = timedelta(days=90)
MAX_MARKS = 200
_MAX_ACTORS = 10


class Sign(StrEnum):
    FREQUENT_EARNING = "frequentEarning"
    SAME_CASHIER = "sameCashier"
    LARGE_ADJUSTMENT = "largeAdjustment"
    MANY_UNDOS = "manyUndos"
    MANY_VOUCHERS = "manyVouchers"
    MANY_WELCOME_GIFTS = "manyWelcomeGifts"


class Mark(Model):
    """One entry of a finding, or a voucher, which is in no entry."""

    member_id: str
    number: int | None = None
    voucher: str | None = None
    at: datetime
    points: int
    """A voucher counts as it does for the staff's ceiling."""
    is_later_part: bool = False
    """Of a split order, which counts once."""
    is_undone: bool = False
    """Whole, and on its own day. It then does not count."""

    @property
    def place(self) -> tuple[str, int | str | None]:
        return self.member_id, self.number or self.voucher


class Finding(Model):
    sign: Sign
    day: date
    """Of a week's finding, the latest."""
    member_id: str | None = None
    """Whose card it is about. Undos and gifts are about whoever made them."""
    doer: str | None = None
    """What tells this cashier or key from the others, if it is about one."""
    marks: list[Mark] = []
    by: list[Actor] = []
    is_shown: bool = True
    """Not while undos or gifts are too few, nor once a mistake has been put right."""

    @property
    def id(self) -> str:
        first_day = monday_of(self.day) if self.sign is Sign.SAME_CASHIER else self.day
        return "/".join(filter(None, [str(first_day), self.sign, self.member_id, self.doer]))

    @property
    def standing(self) -> list[Mark]:
        return [mark for mark in self.marks if not mark.is_undone]

    @property
    def count(self) -> int:
        return sum(not mark.is_later_part for mark in self.standing)

    @property
    def points(self) -> int:
        return sum(mark.points for mark in self.standing)

    @property
    def given_and_taken(self) -> tuple[int, int]:
        given = sum(max(mark.points, 0) for mark in self.standing)
        return given, given - self.points

    @property
    def member_ids(self) -> list[str]:
        return [self.member_id] if self.member_id else list(dict.fromkeys(mark.member_id for mark in self.marks))

    def joined(self, seen: "Finding") -> "Finding":
        """An entry is marked once, however often it is seen. Once undone it stays so, even if an older look is late."""
        marks = {mark.place: mark for mark in self.marks}
        for mark in seen.marks:
            if mark.is_undone if mark.place in marks else len(marks) < MAX_MARKS:
                marks[mark.place] = mark
        in_order = sorted(marks.values(), key=lambda mark: (mark.at, mark.place))
        by = list(dict.fromkeys([*self.by, *seen.by]))[:_MAX_ACTORS]
        return self.model_copy(update={"day": max(self.day, seen.day), "marks": in_order, "by": by})


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


class Digest(Model):
    """The findings that came to show on one day, until they are mailed."""

    due_at: datetime
    finding_ids: list[str] = []
    has_more: bool = False
