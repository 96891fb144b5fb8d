"""Plastic cards: a batch for the printer, and a guest adding one to their account.

Each card is a member from the start, so that it earns at the first scan. Adding it merges that member into the guest.
"""

import hmac
import uuid
from collections.abc import Sequence
from functools import partial

from shared.domain.errors import Refusal
from shared.domain.identifiers import canonical
from shared.domain.points import cards
from shared.domain.points.account import Account, Profile
from shared.domain.programme import Tenant
from shared.runtime.tokens import digest, new_code
from shared.services.identity.rate_limits import RateLimit
from shared.services.membership import members, merges
from shared.services.points import staff_limits
from shared.services.points.ledgers import find_account, save
from shared.spreadsheets.writing import BYTE_ORDER_MARK, csv_text
from shared.store.kinds.card_links import StaffCode, code_at
from shared.store.kinds.identity import staff_at
from shared.store.kinds.membership import PRINTED_CODE, PrintedCode
from shared.store.kinds.points import ACCOUNT, card_at
from shared.store.work import MAX_ACTIONS, Work, transact

WRONG_CODES = RateLimit("wrong card codes", most=10, window_s=3600)

_CODE_LENGTH = 8
_CARDS_AT_ONCE = MAX_ACTIONS // 5


class NotProved(Refusal):
    def __init__(self) -> None:
        super().__init__("The card's number and the code do not go together")


def make_batch(tenant: Tenant, count: int) -> str:
    """As CSV. Only hashes of the codes are kept, so it cannot be had again."""
    codes = [(str(uuid.uuid4()), new_code(_CODE_LENGTH)) for _ in range(count)]
    parts = (codes[start : start + _CARDS_AT_ONCE] for start in range(0, count, _CARDS_AT_ONCE))
    rows = [row for part in parts for row in transact(tenant.id, partial(_make, tenant, part))]
    return BYTE_ORDER_MARK + csv_text([("Card number", "Code"), *rows])


def add(tenant: Tenant, member_id: str, card_number: str, code: str) -> None:
    """The code is the printed one, or one that staff have just made for the card. Safe to repeat."""

    def change(work: Work) -> bool:
        WRONG_CODES.require_room(work, member_id)
        pointer = work.get(card_at(card_number))
        holder = find_account(work, pointer.member_id) if pointer else None
        if holder and holder.is_usable and not cards.is_replaced(holder, card_number):
            if holder.id == member_id:
                return True
            # A card with an address is somebody's account. Only an owner can merge that.
            if not holder.profile.email and _use_code(work, holder, card_number, code, member_id):
                merges.merge_in(work, tenant, member_id, holder.id)
                return True
        WRONG_CODES.record(work, member_id)
        return False

    # Raised only now, because the wrong attempt has to be committed to count.
    if not transact(tenant.id, change):
        raise NotProved


def _make(tenant: Tenant, codes: Sequence[tuple[str, str]], work: Work) -> list[tuple[str, str]]:
    work.fetch(*(ACCOUNT.at(member_id) for member_id, _ in codes))
    rows = []
    for member_id, code in codes:
        if not (account := work.get(ACCOUNT.at(member_id))):
            ledger = members.open_account(work, tenant, member_id, Profile(), None)
            save(work, tenant, ledger)
            account = ledger.account
            work.put(PRINTED_CODE.at(member_id), PrintedCode(code_hash=_hash(account.card_number, code)))
        # The dash keeps a spreadsheet from reading a code such as 2345E678 as a number.
        rows.append((account.card_number, f"{code[:4]}-{code[4:]}"))
    return rows


def _use_code(work: Work, holder: Account, card_number: str, code: str, into_id: str) -> bool:
    work.fetch(printed_at := PRINTED_CODE.at(holder.id), code_at(code))
    if (printed := work.get(printed_at)) and hmac.compare_digest(printed.code_hash, _hash(card_number, code)):
        work.delete(printed_at)
        return True
    given = work.get(code_at(code))
    if (
        given
        and given.expires_at > work.now
        and (given.member_id, given.card_generation) == (holder.id, holder.card_generation)
        and not _serves_its_maker(work, given, into_id)
    ):
        work.delete(code_at(code))
        return True
    return False


def _serves_its_maker(work: Work, given: StaffCode, member_id: str) -> bool:
    """Staff could otherwise fill any card, and move it into their own."""
    maker = work.get(staff_at(given.by.id)) if given.by and given.by.id else None
    account = find_account(work, member_id)
    return bool(maker and account and staff_limits.is_own(maker, account))


def _hash(card_number: str, code: str) -> str:
    return digest(f"{canonical(card_number)} {canonical(code)}")
