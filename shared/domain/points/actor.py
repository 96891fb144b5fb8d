"""Who caused an entry."""

from enum import StrEnum
from typing import Annotated

from pydantic import ConfigDict, Field

from shared.domain.formats import FIRST_FORMAT, Since
from shared.domain.model import Model


class ActorKind(StrEnum):
    KEY = "key"
    STAFF = "staff"
    GUEST = "guest"
    CALENDAR = "calendar"


class Actor(Model):
    model_config = ConfigDict(frozen=True)

    kind: ActorKind
    id: str | None = None
    """Of the key, or of the member of staff."""
    name: str | None = None
    """As it was at the time, so that it outlasts the key or the person."""
    operator: str | None = None
    """The till's own id for the cashier or waiter, where its protocol sends one."""
    is_limited: bool = Field(default=False, exclude=True)
    """Staff who are no owner, during their own request. Never stored, so it binds no job that follows."""

    @property
    def nameless(self) -> "Actor":
        return Actor(kind=self.kind)

    @property
    def label(self) -> str:
        """For staff to read. A guest is never shown it."""
        name = self.name or _NAMELESS[self.kind]
        return f"{name}, operator {self.operator}" if self.operator else name


_NAMELESS = {
    ActorKind.KEY: "A till",
    ActorKind.STAFF: "Staff",
    ActorKind.GUEST: "The guest",
    ActorKind.CALENDAR: "The calendar",
}

GUEST = Actor(kind=ActorKind.GUEST)
CALENDAR = Actor(kind=ActorKind.CALENDAR)
SOME_TILL = Actor(kind=ActorKind.KEY)
"""For what a till began under release 1, which did not note the key."""

Signature = Annotated[Actor | None, Since(FIRST_FORMAT)]
"""An actor that leaves its item's format as it is.

No rule depends on it, and every entry has one. If it counted, release 1 could read no history after a rollback.
"""


def staff_actor(staff_id: str, name: str, *, is_limited: bool = False) -> Actor:
    return Actor(kind=ActorKind.STAFF, id=staff_id, name=name, is_limited=is_limited)
