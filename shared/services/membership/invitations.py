"""A member's referral link, and a newcomer who joins by it. The gifts come later: see `marketing.referrals`."""

from shared.domain.points.account import Account, Invitation
from shared.domain.programme import Tenant
from shared.domain.rules import Referral
from shared.runtime.settings import settings
from shared.runtime.tokens import digest
from shared.services.points import mailboxes
from shared.services.points.ledgers import find_account
from shared.store.kinds.marketing import referral_at
from shared.store.kinds.points import Pointer
from shared.store.reader import Reader
from shared.store.work import Work, transact

CODE_LENGTH = 12


def terms(tenant: Tenant) -> Referral | None:
    return tenant.programme.gifts.referral if tenant.programme.gifts else None


def link_of(tenant: Tenant, account: Account) -> str:
    """Always the same. It is made to be passed on, so it tells neither the card's number nor the member's id."""
    code = digest(f"referral {account.id}")[:CODE_LENGTH]

    def register(work: Work) -> None:
        if not work.get(referral_at(code)):
            work.put(referral_at(code), Pointer(member_id=account.id))

    transact(tenant.id, register)
    return f"{settings().public_url}/join/{tenant.id}?ref={code}"


def left_for(reader: Reader, tenant: Tenant, account: Account) -> int:
    """How many more friends can bring this member a gift just now."""
    offer, recent = terms(tenant), account.recent_referrals(tenant.programme.day_of(reader.now))
    return max(offer.most_per_year - sum(recent.values()), 0) if offer and account.is_usable else 0


def referrer(reader: Reader, tenant: Tenant, code: str | None) -> Account | None:
    """None unless the code promises something now."""
    pointer = reader.get(referral_at(code)) if code and terms(tenant) else None
    account = find_account(reader, pointer.member_id) if pointer else None
    return account if account and left_for(reader, tenant, account) else None


def invitation(work: Work, tenant: Tenant, code: str | None, address: str) -> Invitation | None:
    """Ask before the newcomer is enrolled."""
    inviter, offer = referrer(work, tenant, code), terms(tenant)
    if inviter and offer and mailboxes.is_stranger(work, address, inviter):
        named = dict.fromkeys(filter(None, [offer.newcomer.reward_id, offer.referrer.reward_id]))
        rewards = list(map(tenant.programme.reward, named))
        return Invitation(referrer_id=inviter.id, at=work.now, terms=offer, rewards=rewards)
    return None
