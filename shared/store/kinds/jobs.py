"""Where the outbox's jobs live, pending and dead."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import Annotated

from shared.domain.formats import FIRST_FORMAT, Since, values_since
from shared.domain.model import Model
from shared.domain.points.actor import Signature
from shared.store.items import Kind, sortable

DEAD_LETTER_LIFE = timedelta(days=30)
DEAD_LETTERS = "dead"
"""Their group in the list index. A live job is listed under its member, if it has one."""

_LINK_TYPES = ("cardLink", "guestLink", "staffLink")
A_LINK_TO_JOIN = "a link to join"
"""What such a job is about."""


@values_since(2, "links", "campaigns", "joining")
class Queue(StrEnum):
    """Apart, so that a partner who is down, or a large import, delays nobody's points or signing in."""

    TICKETS = "tickets"
    DELIVERIES = "deliveries"
    IMPORTS = "imports"
    LINKS = "links"
    """Mail that somebody is waiting for. See `Job.carried_by`."""
    CAMPAIGNS = "campaigns"
    JOINING = "joining"
    """The links of newcomers, of which strangers can ask for the most."""


class JobState(StrEnum):
    NEW = "new"
    """Just written, or replayed: the stream sends it to its queue."""
    QUEUED = "queued"
    DEAD = "dead"


class Job(Model):
    """The truth about a piece of work. A queue message only points at it, and it is deleted when the work is done."""

    id: str
    type: str
    queue: Queue
    payload: str
    payload_format: Annotated[int, Since(2)] = FIRST_FORMAT
    """Of the payload and its type, so that a release which cannot do the whole job does not take it."""
    created_at: datetime
    deadline: datetime | None = None
    """Past this the work is pointless, and is not tried again."""
    member_id: str | None = None
    """Whose personal data the payload holds, if anybody's."""
    about: str | None = None
    """What an operator needs to recognise it. Never personal data or a secret: the payload is not shown."""
    by: Signature = None
    """Who called for it. The entries that it makes are theirs."""
    state: JobState = JobState.NEW
    attempts: int = 0
    """Counted when they start, so that one which kills its worker counts too."""
    not_before: datetime | None = None
    resend_at: datetime | None = None
    last_error: str | None = None
    died_at: datetime | None = None

    @property
    def carried_by(self) -> Queue:
        """A mailed link is stored under `deliveries`, so that release 1 can send it too, and travels apart."""
        if self.about == A_LINK_TO_JOIN:
            return Queue.JOINING
        # Release 1 queued a card's link as a plain mail with a deadline.
        is_link = self.type in _LINK_TYPES or (self.type == "mail" and self.deadline is not None)
        return Queue.LINKS if is_link else self.queue

    def is_late(self, moment: datetime) -> bool:
        return self.deadline is not None and moment >= self.deadline

    def can_be_replayed(self, moment: datetime) -> bool:
        """A job that ran out of time has lost its payload, which may have held a token."""
        return bool(self.payload) and not self.is_late(moment)

    @property
    def discard_at(self) -> datetime | None:
        """A dead ticket is somebody's points and stays. The others may hold personal data, and go."""
        return self.died_at + DEAD_LETTER_LIFE if self.died_at and self.queue is not Queue.TICKETS else None


def _place(job: Job) -> tuple[str, str] | None:
    if job.died_at:
        return DEAD_LETTERS, sortable(job.died_at)
    return (job.member_id, job.id) if job.member_id else None


JOB = Kind("job", Job, discard_at=lambda job: job.discard_at, due_at=lambda job: job.resend_at, listed_as=_place)
