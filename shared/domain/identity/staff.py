"""The people who work the counter and the back office, and the devices that they share."""

import re
from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, Field

from shared.domain.formats import Since
from shared.domain.identifiers import CardNumber, Email
from shared.domain.model import Choice, Input, Label, Model


class Role(Choice):
    OWNER = "owner"
    STAFF = "staff"


class Person(Input):
    name: Label
    email: Email
    role: Role = Role.STAFF


class StaffMember(Person):
    id: str
    created_at: datetime
    venues: Annotated[list[str], Since(2)] = []
    """If any are named, the only ones where they may work."""
    own_member_id: Annotated[str | None, Since(2)] = None
    """Of their own card, if it is not under the mailbox with which they sign in."""
    pin_hash: Annotated[str | None, Since(2)] = None

    @property
    def is_owner(self) -> bool:
        return self.role is Role.OWNER

    def works_at(self, venue_id: str | None) -> bool:
        return self.is_owner or not self.venues or venue_id is None or venue_id in self.venues


def _hard_to_guess(typed: str) -> str:
    if not re.fullmatch("[0-9]{4,8}", pin := typed.strip()):
        raise ValueError("must be 4 to 8 digits")
    if len(set(pin)) == 1 or pin in "01234567890" or pin in "09876543210":
        raise ValueError("is too easy to guess: avoid a row such as 1111 or 1234")
    return pin


Pin = Annotated[str, AfterValidator(_hard_to_guess)]


class Terms(Model):
    """On which somebody works the counter. A field that is left out stays as it is. Null clears it."""

    model_config = Input.model_config

    venues: Annotated[list[Label] | None, Field(max_length=500, description="Empty for all of them.")] = None
    pin: Annotated[Pin | None, Field(description="For switching on a paired device. It is never shown.")] = None
    card_number: Annotated[CardNumber | None, Field(description="Their own card, which they may not serve.")] = None


class Device(Model):
    """A phone or tablet at a counter, on which staff switch by PIN."""

    id: str
    name: str
    venue_id: str
    created_at: datetime
    paired_at: datetime | None = None
