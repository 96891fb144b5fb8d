"""Making two members one, in one transaction."""

from shared.domain.errors import InvalidInput, UnknownMember
from shared.domain.identifiers import normal_id
from shared.domain.points import merging
from shared.domain.points.account import Profile
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.services.membership import members, waiting_jobs
from shared.services.points import mailboxes
from shared.services.points.ledgers import find_account, open_ledger, save
from shared.store.kinds.points import Pointer, card_at
from shared.store.reader import Reader
from shared.store.unknown_fields import carry_over
from shared.store.work import Work, transact


def merge(tenant: Tenant, member_id: str, from_id: str) -> Ledger:
    """Safe to repeat."""
    other = find_account(Reader(tenant.id), from_id)
    ledger = transact(tenant.id, lambda work: merge_in(work, tenant, member_id, from_id))
    waiting_jobs.forget_former_address(tenant, other.profile.email if other else None, ledger.account)
    return ledger


def merge_in(work: Work, tenant: Tenant, member_id: str, from_id: str) -> Ledger:
    staying = open_ledger(work, tenant, member_id)
    other = find_account(work, from_id)
    if other is None or other.erased:
        raise UnknownMember("from: no member has this id")
    if other is staying.account:
        if normal_id(from_id) == normal_id(member_id):
            raise InvalidInput.at("from", "is this very member")
        return staying
    leaving = open_ledger(work, tenant, other.id)
    profile, numbers, next_birthday = other.profile, other.card_numbers, other.next_birthday
    consent = other.marketing and other.marketing.model_copy()
    mailboxes.leave(work, leaving)
    members.set_profile(work, leaving, Profile())
    merging.merge(staying, leaving)
    carry_over(other, leaving.account)
    gaps = {name: value for name, value in profile if getattr(staying.account.profile, name) is None}
    members.set_profile(work, staying, staying.account.profile.model_copy(update=gaps))
    if gaps.get("email"):
        staying.account.marketing = consent  # It goes with the address.
        mailboxes.arrive(work, staying)
    if "birthday" in gaps and next_birthday and staying.account.next_birthday:
        staying.account.next_birthday = max(next_birthday, staying.account.next_birthday)
    # So that a till finds the account at once, and erasing finds the cards.
    work.fetch(*map(card_at, numbers))
    for number in numbers:
        work.put(card_at(number), carry_over(work.get(card_at(number)), Pointer(member_id=staying.account.id)))
    members.note_former_cards(work, staying.account.id, numbers)
    save(work, tenant, leaving)
    save(work, tenant, staying)
    return staying
