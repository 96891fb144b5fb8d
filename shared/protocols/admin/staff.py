"""Bodies of the calls about staff."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import Field

from shared.domain.identity.staff import Role, StaffMember
from shared.domain.model import Model


class StaffView(Model):
    id: str
    name: str
    email: str
    role: Role
    created_at: datetime
    venues: Annotated[list[str], Field(description="Where they may work. Empty for all.")] = []
    own_member_id: str | None = None
    has_pin: bool = False

    @classmethod
    def of(cls, member: StaffMember, **more: object) -> Self:
        return cls.model_validate(dict(member) | {"has_pin": bool(member.pin_hash)} | more)


class Invitation(StaffView):
    sign_in_url: Annotated[str, Field(description="It works once, within three days, and is not shown again.")]
