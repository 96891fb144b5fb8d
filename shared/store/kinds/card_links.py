"""Where a request to add a card to the Qerko app lives, and the codes that staff give for it."""

from datetime import datetime

from shared.domain.dining.card_authorization import Authorization
from shared.domain.identifiers import canonical
from shared.domain.model import Model
from shared.domain.points.actor import Signature
from shared.runtime.tokens import digest
from shared.store.items import Kind, Ref

AUTHORIZATION = Kind("cardAuthorization", Authorization, discard_at=lambda asked: asked.expires_at)


class StaffCode(Model):
    member_id: str
    card_generation: int
    expires_at: datetime
    by: Signature = None


STAFF_CODE = Kind("staffCode", StaffCode, discard_at=lambda code: code.expires_at)


def code_at(typed: str) -> Ref[StaffCode]:
    return STAFF_CODE.at(digest(canonical(typed)))
