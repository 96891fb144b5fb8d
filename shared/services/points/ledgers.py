"""Finding a member, opening the ledger, and saving all that a change left in it."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any, TypeVar

from shared.domain.errors import BlockedCard, UnknownMember
from shared.domain.events import Announcement
from shared.domain.identifiers import as_uuid, normal_id
from shared.domain.points import cards, erasure
from shared.domain.points.account import Account
from shared.domain.points.calendar import next_review
from shared.domain.points.journal import Journal
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Programme, Tenant
from shared.messaging.outbox import ANNOUNCE, UPDATE_PASS, PassId, enqueue
from shared.runtime import acting, warming
from shared.store.items import Counter, Ref
from shared.store.kinds.points import ACCOUNT, TAKEN, IssuedVoucher, card_at, entry_at, stock_of, voucher_at
from shared.store.reader import Reader
from shared.store.work import Work, transact

R = TypeVar("R")

_PASS_GATHERS_FOR = timedelta(seconds=5)
_PASS_UPDATE_LOST_AFTER = timedelta(hours=1)


def find_account(reader: Reader, member_id: str) -> Account | None:
    """Of a member who was merged into another, the other's."""
    account = reader.get(ACCOUNT.at(normal_id(member_id)))
    while account and account.merged_into:
        account = reader.get(ACCOUNT.at(account.merged_into))
    return account


def are_one(reader: Reader, first_id: str | None, second_id: str | None) -> bool:
    """Whether two ids are one member's, perhaps since a merge."""
    if first_id == second_id or not (first_id and second_id):
        return first_id == second_id
    return (account := find_account(reader, first_id)) is not None and second_id in account.ids


def open_ledger(reader: Reader, tenant: Tenant, member_id: str, *, even_erased: bool = False) -> Ledger:
    """Open an account once in a unit of work. An erased member's is still there, so that refunds balance."""
    account = find_account(reader, member_id)
    if account is None or (account.erased and not even_erased):
        raise UnknownMember
    return ledger_of(tenant, account, reader.now)


def ledger_of(tenant: Tenant, account: Account, now: datetime) -> Ledger:
    for voucher in account.vouchers.values():
        voucher.given_as = voucher.given_as or tenant.past.rewards.get(voucher.reward_id)
    journal = Journal()
    for change in tenant.past.expiries_after(account.expiry_changes):
        # What had expired by then stays expired, and the rest keeps the last day that it had then.
        Ledger(account, tenant.programme.model_copy(update={"expiry": change.before}), min(change.at, now), journal)
        account.expiry_changes = tenant.past.expiry_changes
    return Ledger(account, tenant.programme, now, journal)


def find_scanned(reader: Reader, tenant: Tenant, scanned: str, *also: Ref[Any] | Counter) -> Ledger:
    """By card number or member id, in two round trips at most. `also` is read along with the first."""
    member_id = as_uuid(scanned)
    reader.fetch(card_at(scanned), *([ACCOUNT.at(member_id)] if member_id else []), *also)
    if pointer := reader.get(card_at(scanned)):
        member_id = pointer.member_id
    if not member_id:
        raise UnknownMember
    return open_ledger(reader, tenant, member_id, even_erased=True)


def require_usable(ledger: Ledger, scanned: str | None = None, sold_at: datetime | None = None) -> Ledger:
    """Refuses a blocked or replaced card, unless it still worked at `sold_at`. Answer a repeat before asking this."""
    account = ledger.account
    if account.erased:
        raise UnknownMember
    is_dead = account.blocked or (scanned and cards.is_replaced(account, scanned))
    if is_dead and not (sold_at and cards.worked_at(account, scanned, sold_at)):
        raise BlockedCard
    return ledger


def open_scanned(reader: Reader, tenant: Tenant, scanned: str, *also: Ref[Any] | Counter) -> Ledger:
    return require_usable(find_scanned(reader, tenant, scanned, *also), scanned)


def save(work: Work, tenant: Tenant, ledger: Ledger) -> None:
    """Call it once, when the change is complete."""
    account, journal = ledger.account, ledger.journal
    if account.erased and (account.points or account.vouchers):
        erasure.close(ledger)  # A late refund must not leave points, or a debt, that nobody has.
    account.review_at = next_review(ledger)
    account.expiry_changes = max(account.expiry_changes, tenant.past.expiry_changes)
    work.put(ACCOUNT.at(account.id), account)
    _tell_same_mailbox(work, ledger)
    _update_passes(work, account)
    actor = acting.current()
    for entry in journal.entries:
        entry.by = entry.by or actor
        work.put(entry_at(account.id, entry.number), entry)
    if actor and actor.is_limited:
        from shared.services.points import staff_limits  # No till needs it.

        staff_limits.enforce(work, actor, ledger)
    for voucher in journal.issued:
        giver = actor if actor and actor.id and not voucher.bought else None
        work.put(voucher_at(voucher.code), IssuedVoucher(member_id=account.id, voucher=voucher, by=giver))
    move_stock(work, tenant.programme, journal.stock, may_oversell=journal.may_oversell)
    if tenant.announced and (events := [event for event in journal.all_events() if event.type in tenant.announced]):
        announcement = Announcement(events=events)
        enqueue(work, ANNOUNCE, announcement, member_id=announcement.personal_to)


def _update_passes(work: Work, account: Account) -> None:
    """An update that still waits will show this change too. A card that has stopped working does not wait."""
    for serial, queued_at in account.passes.items():
        if not (queued_at and account.is_usable and work.now - queued_at < _PASS_UPDATE_LOST_AFTER):
            account.passes[serial] = work.now
            job = enqueue(work, UPDATE_PASS, PassId(serial=serial), about="a wallet pass")
            job.not_before = work.now + _PASS_GATHERS_FOR if account.is_usable else None


def _tell_same_mailbox(work: Work, ledger: Ledger) -> None:
    """A limit per member is shared with the other accounts of the mailbox."""
    account, limited = ledger.account, {reward.id for reward in ledger.programme.rewards if reward.per_member_limit}
    if uses := {reward_id: count for reward_id, count in ledger.journal.uses.items() if count and reward_id in limited}:
        work.fetch(*map(ACCOUNT.at, account.same_mailbox))
        others = {other.id: other for member_id in account.same_mailbox if (other := find_account(work, member_id))}
        for other in others.values():
            if not other.erased and other.id != account.id:
                counts = other.mailbox_usage | {key: other.mailbox_usage.get(key, 0) + uses[key] for key in uses}
                other.mailbox_usage = {reward_id: count for reward_id, count in counts.items() if count > 0}
                work.put(ACCOUNT.at(other.id), other)


def change_member(tenant: Tenant, member_id: str, change: Callable[[Work, Ledger], R]) -> R:
    """Open, change, save, commit: for a use case that always writes the account."""

    def run(work: Work) -> R:
        ledger = open_ledger(work, tenant, member_id)
        result = change(work, ledger)
        save(work, tenant, ledger)
        return result

    return transact(tenant.id, run)


def move_stock(work: Work, programme: Programme, units: Mapping[str, int], *, may_oversell: bool = False) -> None:
    for reward_id, amount in units.items():
        reward = None if may_oversell else programme.find_reward(reward_id)
        work.add(stock_of(reward_id), TAKEN, amount, at_most=reward.total_limit if reward else None)


def stock_counters(programme: Programme, reward_ids: Iterable[str] | None = None) -> list[Counter]:
    """The counters of those of the rewards that have a total limit; by default of all such."""
    rewards = programme.rewards if reward_ids is None else map(programme.find_reward, reward_ids)
    return [stock_of(reward.id) for reward in rewards if reward and reward.total_limit is not None]


def _warm() -> None:
    from shared.services.points import rehearsal  # Late, since only a ping needs it, and it imports this module.

    rehearsal.rehearse_once()


warming.on_ping(_warm)
