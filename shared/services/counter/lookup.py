"""What the counter's one box was given: a card, an address, a phone number, a voucher's code or a name."""

from typing import NamedTuple

from shared.domain.errors import UnknownMember
from shared.domain.points.cards import FoundBy
from shared.domain.programme import Tenant
from shared.services.membership import search
from shared.services.membership.search import Match
from shared.services.points import vouchers
from shared.services.points.ledgers import open_ledger
from shared.store.kinds.points import voucher_at
from shared.store.reader import Reader

_MOST_NAMES = 12


class Found(NamedTuple):
    matches: list[Match]
    voucher_code: str | None = None
    has_more: bool = False


def look_up(tenant: Tenant, text: str, venue_id: str) -> Found:
    """Refuses a voucher that is used or has expired."""
    matches, reader = search.at_counter(tenant, text, venue_id), Reader(tenant.id)
    if not matches and (issued := reader.get(voucher_at(text))):
        try:
            ledger = open_ledger(reader, tenant, issued.member_id)
        except UnknownMember:
            return Found([])
        vouchers.pick(ledger, issued)
        return Found([Match(ledger, FoundBy.CARD)], issued.voucher.code)
    if "@" in text or (matches and any(map(str.isdigit, text))):
        return Found(matches)
    found = search.find(tenant, text, _MOST_NAMES)
    named = [match for match in found.items if match.found_by is FoundBy.NAME]
    return Found(matches + named, has_more=bool(found.cursor))
