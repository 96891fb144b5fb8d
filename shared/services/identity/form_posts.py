"""Telling a double click from a form that is posted again later, which may well change something."""

from datetime import timedelta

from shared.domain.programme import Tenant
from shared.store.kinds.counter import LAST_POST, LastPost
from shared.store.reader import Reader
from shared.store.work import Work, transact

_DOUBLE_CLICK = timedelta(minutes=1)


def is_repeat(tenant: Tenant, staff_id: str, fingerprint: str) -> bool:
    """Whether this person's change before this one was the very same, a moment ago."""

    def change(work: Work) -> bool:
        last = work.get(LAST_POST.at(staff_id))
        if last and last.fingerprint == fingerprint and work.now < last.at + _DOUBLE_CLICK:
            return True
        work.put(LAST_POST.at(staff_id), LastPost(fingerprint=fingerprint, at=work.now))
        return False

    return transact(tenant.id, change)


def is_last(tenant: Tenant, staff_id: str, fingerprint: str) -> bool:
    """Whether this person's latest change was the very same, however long ago."""
    last = Reader(tenant.id).get(LAST_POST.at(staff_id))
    return last is not None and last.fingerprint == fingerprint
