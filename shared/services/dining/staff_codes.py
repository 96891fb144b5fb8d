"""One-time codes that staff give a member, who types one into a payment app to add the card there."""

from datetime import datetime, timedelta
from typing import NamedTuple

from shared.domain.programme import Tenant
from shared.runtime import acting
from shared.runtime.tokens import new_code
from shared.services.points.ledgers import open_ledger, require_usable
from shared.store.kinds.card_links import StaffCode, code_at
from shared.store.work import Work, transact

CODE_LIFE = timedelta(minutes=15)
_CODE_LENGTH = 8


class IssuedCode(NamedTuple):
    code: str
    expires_at: datetime


def issue(tenant: Tenant, member_id: str) -> IssuedCode:
    """Only the code's hash is kept, so it can be shown this once."""

    def change(work: Work) -> IssuedCode:
        account = require_usable(open_ledger(work, tenant, member_id)).account
        # Not read first: in the rare case that it is taken, the commit conflicts and the next run draws another.
        issued = IssuedCode(new_code(_CODE_LENGTH), work.now + CODE_LIFE)
        stored = StaffCode(member_id=account.id, card_generation=account.card_generation, expires_at=issued.expires_at)
        stored.by = acting.current()
        work.put(code_at(issued.code), stored)
        return issued

    return transact(tenant.id, change)
