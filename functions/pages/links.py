"""Coming in by a mailed link, which is the same for a guest and for staff."""

from collections.abc import Callable
from datetime import timedelta
from typing import Protocol

from functions.pages.counter.drafts import DRAFT
from functions.pages.visit import Reply, Visit
from shared.domain.identity.staff import StaffMember
from shared.domain.programme import Tenant
from shared.services.identity.passes import DeadLink


class Sessions(Protocol):
    """A service module that turns links into sessions."""

    SESSION_LIFE: timedelta

    def follow(self, tenant: Tenant, link: str, session: str) -> None: ...

    def signed_in(self, tenant: Tenant, session: str) -> object: ...


def follow(
    visit: Visit,
    sessions: Sessions,
    ask_for_another: Callable[[Visit], Reply],
    spend: Callable[[Tenant, str, str], None] | None = None,
) -> Reply:
    session = visit.session_from(visit.form["token"])
    try:
        (spend or sessions.follow)(visit.tenant, visit.form["token"], session)
    except DeadLink:
        return dead(visit, sessions, ask_for_another)
    landing = _landing(visit, sessions.signed_in(visit.tenant, session))
    return visit.with_session(visit.redirect(landing), session, sessions.SESSION_LIFE)


def dead(visit: Visit, sessions: Sessions, ask_for_another: Callable[[Visit], Reply]) -> Reply:
    """People open the same mail again to find their way back, so one who is still signed in just goes on."""
    holder = sessions.signed_in(visit.tenant, visit.session)
    return visit.redirect(_landing(visit, holder)) if holder else ask_for_another(visit)


def _landing(visit: Visit, holder: object) -> str:
    serves_guests = isinstance(holder, StaffMember) and (not holder.is_owner or visit.cookie(DRAFT))
    return visit.counter if serves_guests else visit.home
