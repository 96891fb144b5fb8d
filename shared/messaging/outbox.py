"""The outbox: a job is written in the same transaction as the change that calls for it, so it cannot be lost."""

import uuid
from datetime import datetime, timedelta
from typing import Generic, NamedTuple, TypeVar

from pydantic import BaseModel

from shared.domain.events import Announcement
from shared.domain.formats import FIRST_FORMAT, written
from shared.domain.model import Model
from shared.runtime import acting
from shared.store.kinds.jobs import DEAD_LETTER_LIFE, DEAD_LETTERS, JOB, Job, JobState, Queue
from shared.store.work import Work

__all__ = [
    "ANNOUNCE",
    "DEAD_LETTERS",
    "DEAD_LETTER_LIFE",
    "JOB",
    "RESTYLE_PASSES",
    "STREAM_GRACE",
    "UPDATE_PASS",
    "Job",
    "JobState",
    "JobType",
    "PassId",
    "Queue",
    "Restyling",
    "enqueue",
    "finish",
]

P = TypeVar("P", bound=BaseModel)

STREAM_GRACE = timedelta(minutes=5)
"""How long the stream has to deliver a job before the sweep sends it."""


class JobType(NamedTuple, Generic[P]):
    name: str
    queue: Queue
    payload: type[P]
    since: int = FIRST_FORMAT


class PassId(Model):
    serial: str


class Restyling(Model):
    cursor: str | None = None


# The jobs that a till's own modules queue. Declared here, they cost a till no import.
ANNOUNCE = JobType("announce", Queue.DELIVERIES, Announcement)
UPDATE_PASS = JobType("updatePass", Queue.DELIVERIES, PassId, since=2)
RESTYLE_PASSES = JobType("restylePasses", Queue.IMPORTS, Restyling, since=2)


def enqueue(
    work: Work,
    job_type: JobType[P],
    payload: P,
    *,
    job_id: str | None = None,
    deadline: datetime | None = None,
    member_id: str | None = None,
    about: str | None = None,
) -> Job:
    text, version = written(payload)
    job = Job(
        id=job_id or str(uuid.uuid4()),
        type=job_type.name,
        queue=job_type.queue,
        payload=text,
        payload_format=max(version, job_type.since),
        created_at=work.now,
        deadline=deadline,
        member_id=member_id,
        about=about,
        by=acting.current(),
        resend_at=work.now + STREAM_GRACE,
    )
    work.put(JOB.at(job.id), job)
    return job


def finish(work: Work, job: Job) -> bool:
    """Deletes the job, and says whether it was still there. The worker does this after `run`.

    A job that has no other record of having run calls it inside its own transaction, and so takes effect once.
    """
    stored = work.get(JOB.at(job.id))
    if stored is None or stored.created_at != job.created_at:
        return False
    work.delete(JOB.at(job.id))
    return True
