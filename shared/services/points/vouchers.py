"""Giving vouchers, and telling what a scanned code is still good for."""

from datetime import datetime

from shared.domain.errors import Conflict, InvalidInput, UnknownReward, UnknownVoucher, VoucherExpired, VoucherUsed
from shared.domain.points.account import Voucher
from shared.domain.points.calendar import Given
from shared.domain.points.evaluator import Pick
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.domain.window import in_zone
from shared.runtime.tokens import digest, new_code
from shared.services.points.ledgers import open_ledger, save
from shared.store.kinds.points import VOUCHER_REQUEST, IssuedVoucher, VoucherRequest, voucher_at
from shared.store.reader import Reader
from shared.store.work import Work, transact


def give(
    tenant: Tenant,
    member_id: str,
    reward_id: str,
    *,
    expires_at: datetime | None = None,
    uses: int = 1,
    request_id: str | None = None,
    announce: bool = True,
) -> Voucher:
    """With a `request_id`, a repeat gets the first voucher and not a second one, and no second mail."""
    # Tills load this module, and give no vouchers.
    from shared.services.points import gifts

    if not (reward := tenant.programme.find_reward(reward_id)):
        raise InvalidInput.at("rewardId", f"the programme has no reward '{reward_id}'")
    deadline = in_zone(expires_at, tenant.programme.zone) if expires_at else None
    voucher = Voucher(code=new_code(), reward_id=reward.id, expires_at=deadline, uses=uses)

    def change(work: Work) -> Voucher:
        ledger = open_ledger(work, tenant, member_id)
        earlier = work.get(VOUCHER_REQUEST.at(digest(request_id))) if request_id else None
        if first := work.get(voucher_at(earlier.code if earlier else voucher.code)):
            given = first.voucher
            is_same = (given.reward_id, given.expires_at, given.uses) == (reward.id, deadline, uses)
            if not (is_same and first.member_id in ledger.account.ids):
                raise Conflict(f"The voucher '{request_id}' exists, for another member, or with other terms")
            return first.voucher
        if voucher.has_expired(work.now):
            raise InvalidInput.at("expiresAt", "is in the past")
        ledger.give_voucher(voucher)
        save(work, tenant, ledger)
        if announce:
            gifts.announce(work, tenant, ledger.account, gifts.FROM_STAFF, Given(voucher=voucher))
        if request_id:
            work.put(VOUCHER_REQUEST.at(digest(request_id)), VoucherRequest(code=voucher.code))
        return voucher

    return transact(tenant.id, change)


def find(reader: Reader, scanned: str) -> IssuedVoucher:
    if issued := reader.get(voucher_at(scanned)):
        return issued
    raise UnknownVoucher


def pick(ledger: Ledger, issued: IssuedVoucher, quantity: int = 1) -> Pick:
    """The voucher as a pick for the evaluator, if it is this member's and has a use left."""
    if issued.member_id not in ledger.account.ids:
        raise UnknownVoucher
    if issued.voucher.has_expired(ledger.now):
        raise VoucherExpired
    if not (voucher := ledger.account.vouchers.get(issued.voucher.code)):
        raise VoucherUsed
    if not (reward := voucher.reward(ledger.programme)):
        raise UnknownReward(voucher.reward_id)
    return Pick(reward, quantity, voucher)
