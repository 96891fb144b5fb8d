"""The backfills that this release knows, and how each stands in a programme. A new one is a row of `ALL`."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from shared.domain.backfills import STALLED_AFTER, Backfills, Progress, State
from shared.domain.programme import Tenant
from shared.services import programmes
from shared.services.accounting import recount
from shared.services.membership import name_index
from shared.store.kinds.backfills import BACKFILLS, ROUND
from shared.store.kinds.mail import EVERY_PROGRAMME
from shared.store.reader import Page, Reader


class Backfill(NamedTuple):
    name: str
    summary: str
    since: int
    """The format that brought the need. A programme that was created in it or later has nothing to make up for."""
    step: Callable[[str, str | None], Page[str]]
    """Given a programme's id and a cursor, does one short page and names its members. It must be safe to repeat."""
    after_every_break: bool = False
    """For one that a rollback undoes. It also starts at once, where the others wait for the deploy to settle."""

    def is_needed(self, known: Backfills) -> bool:
        """For the first time."""
        return known.first_format < self.since and self.name not in known.by_name


def _start_recount(programme_id: str, _: str | None) -> Page[str]:
    recount.start(programmes.latest(programme_id))
    return Page([], None)


ALL = (
    Backfill("names", "Make members findable by name", 2, name_index.backfill, after_every_break=True),
    Backfill("recount", "Start a recount of the report", 2, _start_recount),
)


class Status(NamedTuple):
    backfill: Backfill
    state: State
    members: int


def statuses(programme_id: str) -> list[Status]:
    reader = Reader(programme_id)
    known = reader.get(BACKFILLS) or Backfills()

    def status(backfill: Backfill) -> Status:
        if backfill.is_needed(known):
            return Status(backfill, State.STALLED if _nobody_will_come(reader.now) else State.WAITING, 0)
        progress = known.by_name.get(backfill.name, Progress())
        return Status(backfill, progress.state(reader.now), progress.members)

    return list(map(status, ALL))


def _nobody_will_come(now: datetime) -> bool:
    latest = Reader(EVERY_PROGRAMME).get(ROUND)
    return latest is not None and now - latest.seen_at > STALLED_AFTER


def is_recount_owed(tenant: Tenant) -> bool:
    """Whether a recount is under way, or the one after an upgrade has yet to start."""
    latest = recount.latest(tenant)
    if latest:
        return not latest.finished_at
    return any(each.backfill.step is _start_recount and each.state is not State.DONE for each in statuses(tenant.id))
