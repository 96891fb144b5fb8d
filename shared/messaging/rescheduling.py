"""The job that follows an edit of the programme which makes accounts due sooner than the due index says."""

from datetime import timedelta

from shared.domain.model import Model
from shared.domain.points.calendar import win_back_of
from shared.domain.programme import Programme
from shared.messaging.outbox import JobType, enqueue
from shared.runtime.settings import settings
from shared.store.kinds.jobs import Queue
from shared.store.work import Work


class Rescheduling(Model):
    cursor: str | None = None


RESCHEDULE = JobType("reschedule", Queue.IMPORTS, Rescheduling, since=2)


def after_edit(work: Work, before: Programme, after: Programme) -> None:
    old, new = win_back_of(before), win_back_of(after)
    if new and (not old or new.after_days < old.after_days):
        # Or a function that still has the earlier programme in its cache would put an account's old time back.
        queue(work, None, timedelta(seconds=3 * settings().cache_s))


def queue(work: Work, cursor: str | None, pause: timedelta) -> None:
    job = enqueue(work, RESCHEDULE, Rescheduling(cursor=cursor), about="the win-back gift's new days")
    job.not_before = work.now + pause
