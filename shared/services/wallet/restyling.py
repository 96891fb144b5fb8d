"""Finding the passes that change while their accounts do not: with the programme, with its logo, or with time."""

from datetime import timedelta

from shared.domain.model import Model
from shared.messaging.outbox import RESTYLE_PASSES, Job, JobType, Queue, Restyling, enqueue, finish
from shared.services.wallet.passes import look, queue_update
from shared.store.items import Key
from shared.store.kinds.points import ACCOUNT
from shared.store.kinds.wallet import LIVE_PASSES, WALLET_PASS
from shared.store.work import Work, transact

PASSES_IN_A_STEP = 40
_PAUSE = timedelta(seconds=4)
"""Ten updates a second leave the deliveries queue free for webhooks, and for the passes of guests at a till."""


class GoogleClass(Model):
    """What all of a programme's passes share at Google."""


UPDATE_CLASS = JobType("updatePassClass", Queue.DELIVERIES, GoogleClass, since=2)


def step(programme_id: str, job: Job, cursor: str | None) -> None:
    def change(work: Work) -> None:
        if not finish(work, job):
            return
        if cursor is None:
            enqueue(work, UPDATE_CLASS, GoogleClass(), about="the programme at Google Wallet")
        page = work.listed(WALLET_PASS, LIVE_PASSES, limit=PASSES_IN_A_STEP, cursor=cursor)
        work.fetch(*(ACCOUNT.at(held.member_id) for held in page.items if held.member_id))
        behind = [held for held in page.items if look(work, held.serial) and held.is_behind]
        for held in behind:
            queue_update(work, held)
        if page.cursor:
            following = enqueue(work, RESTYLE_PASSES, Restyling(cursor=page.cursor), about=job.about)
            following.not_before = work.now + _PAUSE if behind else None

    transact(programme_id, change)


def review_pass(key: Key) -> None:
    def change(work: Work) -> None:
        if (held := work.get(WALLET_PASS.at(key.id))) and held.look_at and held.look_at <= work.now:
            held.look_at = None
            work.put(WALLET_PASS.at(key.id), held)
            queue_update(work, held)

    transact(key.programme_id, change)
