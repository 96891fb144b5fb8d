"""A recount of the report, and how far it has got."""

from datetime import datetime, timedelta
from enum import StrEnum

from shared.domain.model import Model

_STALLED_AFTER = timedelta(minutes=10)
_MOST_NAMED = 100


class Stage(StrEnum):
    """In their order. The first two make a fair copy of the counters, and the others replace the report's by it."""

    ACCOUNTS = "accounts"
    ROLL = "roll"
    COPY_DAYS = "copyDays"
    COPY_MONTHS = "copyMonths"
    COPY_VISITS = "copyVisits"
    STRAY_DAYS = "strayDays"
    STRAY_MONTHS = "strayMonths"
    STRAY_VISITS = "strayVisits"


class FairCopy(Model):
    """It exists while a recount is under way, and tells whoever counts an entry to count it there too."""

    id: str
    timezone: str
    discard_at: datetime


class Recount(Model):
    id: str
    programme_version: int
    started_at: datetime
    progressed_at: datetime
    finished_at: datetime | None = None
    stage: Stage = Stage.ACCOUNTS
    cursor: str | None = None
    members: int = 0
    incomplete_members: list[str] = []

    @property
    def is_counting(self) -> bool:
        return self.stage in (Stage.ACCOUNTS, Stage.ROLL)

    def is_stalled(self, now: datetime) -> bool:
        return not self.finished_at and now - self.progressed_at > _STALLED_AFTER

    def advance(self, cursor: str | None, now: datetime) -> None:
        """After a page. Without a cursor, the stage is over."""
        self.cursor, self.progressed_at = cursor, now
        if cursor:
            return
        if later := list(Stage)[list(Stage).index(self.stage) + 1 :]:
            self.stage = later[0]
        else:
            self.finished_at = now

    def note_incomplete(self, member_id: str) -> None:
        if member_id not in self.incomplete_members and len(self.incomplete_members) < _MOST_NAMED:
            self.incomplete_members.append(member_id)
