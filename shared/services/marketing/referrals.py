"""The gifts of a referral. A newcomer's entry makes their account due, so no till does anything for it."""

from shared.domain.accounting.visits import History, Visit
from shared.domain.identifiers import mailbox_of
from shared.domain.points import calendar
from shared.domain.points.account import Account, Invitation
from shared.domain.points.entry import Entry, EntryKind, Movement
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Programme, Tenant
from shared.domain.reward import Reward
from shared.services.accounting import habits
from shared.services.points import gifts
from shared.services.points.ledgers import find_account, ledger_of, save
from shared.store.work import Work


def look(work: Work, tenant: Tenant, newcomer: Ledger) -> None:
    account = newcomer.account
    if not ((invitation := account.invitation) and calendar.referral_waits(account)):
        return
    entries = habits.Trail(work, account.id).through(account.entry_count)
    first = _first_purchase(entries)
    if first and first.at + calendar.TIME_TO_VOID > newcomer.now:
        return
    invitation.entries_seen = account.entry_count
    if not first:
        return
    invitation.settled = True
    promised, invitation.rewards = invitation.rewards, []  # Every later sale would pay for writing them again.
    referrer = find_account(work, invitation.referrer_id)
    # After a merge, the newcomer may turn out to be an old guest, or the referrer.
    if _was_a_guest(tenant.programme, entries, invitation) or (referrer and _are_one(referrer, account)):
        return
    given = gifts.give(newcomer, "referral", invitation.terms.newcomer, promised)
    gifts.announce(work, tenant, account, gifts.INVITED, given)
    if referrer and not referrer.erased:  # A blocked card may only be lost.
        _thank(work, tenant, referrer, invitation, promised)


def _first_purchase(entries: list[Entry]) -> Visit | None:
    """A bill that a voucher paid whole is no purchase. A stamp has no amount, and is one."""
    earned_at = {entry.at for entry in entries if entry.kind is EntryKind.PURCHASE and entry.total(Movement.EARNED)}
    return next((visit for visit in History(entries).visits if visit.spend_minor or visit.at in earned_at), None)


def _was_a_guest(programme: Programme, entries: list[Entry], invitation: Invitation) -> bool:
    came_earlier = programme.day_of(History(entries).visits[0].at) < programme.day_of(invitation.at)
    return came_earlier or any(entry.kind is EntryKind.OPENING for entry in entries)


def _are_one(first: Account, second: Account) -> bool:
    one, other = first.profile.email, second.profile.email
    return first.id == second.id or bool(one and other and mailbox_of(one) == mailbox_of(other))


def _thank(work: Work, tenant: Tenant, referrer: Account, invitation: Invitation, promised: list[Reward]) -> None:
    today = tenant.programme.day_of(work.now)
    recent = referrer.recent_referrals(today)
    if sum(recent.values()) < invitation.terms.most_per_year:
        ledger = ledger_of(tenant, referrer, work.now)
        referrer.referrals_by_day = recent | {today: recent.get(today, 0) + 1}
        given = gifts.give(ledger, "referral", invitation.terms.referrer, promised)
        gifts.announce(work, tenant, referrer, gifts.REFERRED, given)
        save(work, tenant, ledger)
