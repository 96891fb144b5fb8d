"""A job's life between being written and being done: taken by a worker, put off, sent again, or given up."""

import random
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from shared.domain.errors import Refusal, Unavailable
from shared.domain.programme import Tenant
from shared.messaging import queues
from shared.messaging.failures import GiveUp, OurTrouble, TryAgain
from shared.messaging.outbox import STREAM_GRACE, finish
from shared.messaging.queues import Message
from shared.messaging.step_back import MAX_ATTEMPTS, step_back
from shared.runtime import acting, telemetry
from shared.runtime.telemetry import logger
from shared.store.items import Key
from shared.store.kinds.jobs import JOB, Job, JobState
from shared.store.kinds.points import ACCOUNT
from shared.store.kinds.programmes import PAST, TENANT
from shared.store.work import Work, transact

_INTERRUPTED = "The worker stopped before it finished"
_NOT_TAKEN = "No worker took the job"


class _Turn(NamedTuple):
    job: Job
    tenant: Tenant | None = None
    """Given if the job is ours to run."""


def attempt(message: Message, run: Callable[[Tenant, Job], None], time_left: timedelta) -> Job | None:
    """Runs the job if it is due. Returns it if it is still to be done, and None if the message has served."""
    turn = transact(message.programme_id, lambda work: _take(work, message.job_id, time_left))
    if turn is None:
        return None
    job: Job | None = turn.job
    if turn.tenant:
        try:
            with acting.scope(turn.job.by):
                run(turn.tenant, turn.job)
        except Exception as error:  # noqa: BLE001 (every failure is recorded with the job)
            job = _record_failure(message.programme_id, turn.job, error)
        else:
            transact(message.programme_id, lambda work: finish(work, turn.job))
            telemetry.count("JobsDone")
            return None
    return _unless_dead(message.programme_id, job)


def resend(key: Key) -> None:
    """For a job that no worker has touched in time: the stream missed it, or its message is lost or dead."""

    def change(work: Work) -> Job | None:
        job = work.get(JOB.at(key.id))
        if job is None or job.resend_at is None or job.resend_at > work.now:
            return None
        job.state, job.attempts, job.last_error = JobState.QUEUED, job.attempts + 1, job.last_error or _NOT_TAKEN
        pause = step_back(job.attempts, random.random())
        if pause is None or job.is_late(work.now):
            return _bury(work, job, too_late=job.is_late(work.now))
        job.resend_at = work.now + max(pause, STREAM_GRACE)
        work.put(JOB.at(job.id), job)
        return job

    if job := _unless_dead(key.programme_id, transact(key.programme_id, change)):
        queues.send(key.programme_id, job)
        telemetry.count("JobsResent")


def _take(work: Work, job_id: str, time_left: timedelta) -> _Turn | None:
    work.fetch(JOB.at(job_id), TENANT, PAST)
    job, tenant = work.get(JOB.at(job_id)), work.get(TENANT)
    if job is None or tenant is None or job.state is JobState.DEAD:
        return None
    if job.not_before and job.not_before > work.now:
        return _Turn(job)
    if job.is_late(work.now) or job.attempts >= MAX_ATTEMPTS:
        return _Turn(_bury(work, job, too_late=job.is_late(work.now)))
    # Written as a failure in advance. That keeps a twin message off the job, and stands if this worker dies.
    job.attempts, job.last_error = job.attempts + 1, _INTERRUPTED
    _put_off(work, job, max(time_left, step_back(job.attempts, random.random()) or time_left))
    tenant.past = work.get(PAST) or tenant.past
    return _Turn(job, tenant)


def _record_failure(programme_id: str, taken: Job, error: Exception) -> Job | None:
    foreseen = isinstance(error, TryAgain | Unavailable | GiveUp | Refusal)
    # The text of an unforeseen error may quote the payload, so it stays out of the admin API.
    cause = str(error) if foreseen else f"Unexpected {type(error).__name__}: see the worker's log"
    # `Failed` raises an alarm, which a partner who is down must not.
    is_ours = not foreseen or isinstance(error, OurTrouble | Unavailable)
    log = logger.error if is_ours else logger.warning
    log("A job failed", cause=cause, exc_info=not foreseen, extra=_described(programme_id, taken))
    telemetry.count("JobsFailed")
    if is_ours:
        telemetry.count("Failed")
    asked_s = error.after_s if isinstance(error, TryAgain) else 0
    pause = None if isinstance(error, GiveUp | Refusal) else step_back(taken.attempts, random.random(), asked_s)

    def change(work: Work) -> Job | None:
        job = work.get(JOB.at(taken.id))
        if job is None or job.state is not JobState.QUEUED:
            return None
        job.last_error = cause
        if pause is None or job.is_late(work.now + pause):
            return _bury(work, job, too_late=pause is not None)
        _put_off(work, job, pause)
        return job

    return transact(programme_id, change)


def _put_off(work: Work, job: Job, pause: timedelta) -> None:
    job.state, job.not_before, job.resend_at = JobState.QUEUED, work.now + pause, work.now + pause + STREAM_GRACE
    work.put(JOB.at(job.id), job)


def _bury(work: Work, job: Job, *, too_late: bool) -> Job:
    job.state, job.died_at, job.not_before, job.resend_at = JobState.DEAD, work.now, None, None
    if too_late:
        job.payload = ""
        job.last_error = ". ".join(filter(None, [job.last_error, "Its deadline left no time for another attempt"]))
    # Erasing finds jobs by an index that lags, so it can miss one that was just written.
    if job.member_id and (account := work.get(ACCOUNT.at(job.member_id))) and account.erased:
        work.delete(JOB.at(job.id))
    else:
        work.put(JOB.at(job.id), job)
    return job


def _unless_dead(programme_id: str, job: Job | None) -> Job | None:
    """Reports a job that has just been buried. That waits for the commit, since a transaction may run twice."""
    if job and job.state is JobState.DEAD:
        logger.error("A job is a dead letter", cause=job.last_error, extra=_described(programme_id, job))
        telemetry.count("DeadLetters")
        return None
    return job


def _described(programme_id: str, job: Job) -> dict[str, object]:
    return {"programme_id": programme_id, "job_id": job.id, "job_type": job.type, "attempts": job.attempts}
