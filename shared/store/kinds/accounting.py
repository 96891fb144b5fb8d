"""Where the report's counters live, and those of a recount."""

from datetime import datetime

from pydantic import Field

from shared.domain.accounting.habits import Habits
from shared.domain.accounting.recount import FairCopy, Recount
from shared.domain.model import Model
from shared.store.items import Counter, Kind, Ref, joined

ROLL = "all"
"""The bookmarks' group in the list index: a list of the members that does not depend on their accounts."""


class Bookmark(Model):
    number: int


BOOKMARK = Kind("reportBookmark", Bookmark, listed_as=lambda _: (ROLL, "-"))


class VisitBookmark(Model):
    """How far a member's visits are counted, and what they come to there."""

    number: int = 0
    parts: int = 0
    """Of the next entry's changes, how many are made already."""
    habits: Habits = Field(default_factory=Habits)

    @property
    def position(self) -> tuple[int, int]:
        return self.number, self.parts


VISIT_BOOKMARK = Kind("visitBookmark", VisitBookmark, since=2)


FIRST_SORT, LAST_SORT = "0", "~"
"""Around all counters' sorts, which are `<day or month>/<venue>`."""


def day_counter(sort: str) -> Counter:
    return Counter("report", "days", sort)


def month_counter(sort: str) -> Counter:
    return Counter("report", "months", sort)


def visit_counter(sort: str) -> Counter:
    """A day's too, but apart: release 1 takes every number of those for points."""
    return Counter("report", "visits", sort)


RECOUNT = Kind("recount", Recount, since=2).at("latest")
FAIR_COPY = Kind("fairCopy", FairCopy, since=2).at("current")
"""Apart from the recount's progress, which changes too often for every count to depend on it."""


class CopyBookmark(Bookmark):
    discard_at: datetime


COPY_BOOKMARK = Kind("fairCopyBookmark", CopyBookmark, discard_at=lambda bookmark: bookmark.discard_at, since=2)


def bookmark_in(copy: FairCopy, member_id: str) -> Ref[CopyBookmark]:
    return COPY_BOOKMARK.at(joined(copy.id, member_id))


class CopyVisitBookmark(VisitBookmark):
    discard_at: datetime


COPY_VISIT_BOOKMARK = Kind(
    "fairCopyVisitBookmark", CopyVisitBookmark, discard_at=lambda bookmark: bookmark.discard_at, since=2
)


def visit_bookmark_in(copy: FairCopy, member_id: str) -> Ref[CopyVisitBookmark]:
    return COPY_VISIT_BOOKMARK.at(joined(copy.id, member_id))


def counter_in(copy: FairCopy, counter: Counter) -> Counter:
    return Counter("fairCopyCounter", joined(copy.id, counter.id), counter.sort, copy.discard_at)
