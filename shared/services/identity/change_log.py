"""Who changed what. A change names a member by id only, so erasing a member leaves nothing here to remove."""

from shared.domain.errors import Unavailable
from shared.domain.programme import Tenant
from shared.runtime.telemetry import logger
from shared.store.kinds.identity import CHANGE, EVERY_CHANGE, Change
from shared.store.reader import Page, Reader
from shared.store.work import Work, transact


def record(tenant: Tenant, change_id: str, by: str, what: str, member_id: str | None = None) -> None:
    """Call it after the change. A repeat with the same id is logged once."""

    def change(work: Work) -> None:
        if not work.get(CHANGE.at(change_id)):
            work.put(CHANGE.at(change_id), Change(at=work.now, by=by, what=what, member_id=member_id))

    try:
        transact(tenant.id, change)
    except Unavailable:
        # The change itself is made. Answering with an error would invite the caller to make it again.
        logger.error("A change is missing from the change log", change_id=change_id, member_id=member_id)


def find(tenant: Tenant, change_id: str) -> Change | None:
    return Reader(tenant.id).get(CHANGE.at(change_id))


def page(tenant: Tenant, limit: int = 50, cursor: str | None = None) -> Page[Change]:
    """Newest first."""
    return Reader(tenant.id, unreadable=[]).listed(CHANGE, EVERY_CHANGE, limit=limit, cursor=cursor, backwards=True)
