"""Where staff, links, sessions, rate limits and the change log live."""

from datetime import UTC, datetime, timedelta

from shared.domain.identity.staff import StaffMember
from shared.domain.model import Model
from shared.runtime.tokens import digest
from shared.store.items import Counter, Kind, Ref, joined, sortable

KEPT_FOR = timedelta(days=730)
EVERY_CHANGE = "all"


class Change(Model):
    at: datetime
    by: str
    what: str
    member_id: str | None = None


CHANGE = Kind(
    "change",
    Change,
    discard_at=lambda change: change.at + KEPT_FOR,
    listed_as=lambda change: (EVERY_CHANGE, sortable(change.at)),
)


class Pass(Model):
    holder_id: str
    seal: str
    """A hash of the token with the holder's state. Without the token it tells nothing about them."""
    expires_at: datetime


def pass_kind(name: str) -> Kind[Pass]:
    return Kind(name, Pass, discard_at=lambda issued: issued.expires_at)


ALL_STAFF = "all"
STAFF = Kind("staff", StaffMember)
STAFF_LINK = pass_kind("staffLink")
STAFF_SESSION = pass_kind("staffSession")
GUEST_LINK = pass_kind("guestLink")
GUEST_SESSION = pass_kind("guestSession")
JOIN_LINK = pass_kind("joinLink")


def staff_at(staff_id: str) -> Ref[StaffMember]:
    return STAFF.at(ALL_STAFF, staff_id)


def uses_in_window(limit_name: str, subject: str, ends_s: int) -> Counter:
    return Counter("limit", joined(limit_name, digest(subject), ends_s), discard_at=datetime.fromtimestamp(ends_s, UTC))
