"""What staff may not do to a ledger, on whichever page. Owners are bound by none of it."""

from datetime import timedelta

from shared.domain.errors import Conflict, NotAllowed
from shared.domain.events import EventType
from shared.domain.identifiers import mailbox_of
from shared.domain.identity.staff import StaffMember
from shared.domain.points.account import Account
from shared.domain.points.actor import Actor
from shared.domain.points.entry import Entry, EntryKind, Movement
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Programme
from shared.domain.reward import Reward
from shared.services.points import undoing
from shared.store.kinds.counter import given_by
from shared.store.kinds.identity import staff_at
from shared.store.kinds.points import entry_at
from shared.store.work import Work

_REWARDS_A_DAY = 10
_CEILING_WITHOUT_REWARDS = 1000
_ANYBODY = "all"
_A_SLIP_WITHIN = timedelta(hours=24)


class OwnCard(NotAllowed):
    def __init__(self) -> None:
        super().__init__("This is your own card, so a colleague has to serve it")


class OtherVenue(NotAllowed):
    def __init__(self) -> None:
        super().__init__("This is of a venue where you do not work")


class OverCeiling(Conflict):
    def __init__(self, ceiling: int) -> None:
        super().__init__(f"This is more than staff may give in a day, which is {ceiling} points. An owner can give it")


def ceiling_of(programme: Programme) -> int:
    """By default it goes with the rewards' prices, since a point may be a cent or a whole coffee."""
    dearest = max((reward.price_points for reward in programme.rewards), default=0)
    return programme.counter.staff_ceiling or _REWARDS_A_DAY * dearest or _CEILING_WITHOUT_REWARDS


def is_own(person: StaffMember, account: Account) -> bool:
    shares_mailbox = mailbox_of(account.profile.email or "") == mailbox_of(person.email)
    return not person.is_owner and (shares_mailbox or person.own_member_id in account.ids)


def enforce(work: Work, actor: Actor, ledger: Ledger) -> None:
    """For a ledger that is being saved. What they gave is counted in the same transaction."""
    entries = [entry for entry in ledger.journal.entries if entry.by == actor]
    account, vouchers = ledger.account, ledger.journal.issued
    is_welcome = any(event.type is EventType.MEMBER_ENROLLED for event in ledger.journal.events)
    if is_welcome or not (entries or vouchers):
        return
    if not (person := work.get(staff_at(actor.id or ""))):
        raise NotAllowed("You are no longer on the staff")
    if is_own(person, account):
        raise OwnCard
    if not all(person.works_at(entry.origin.venue_id) for entry in entries):
        raise OtherVenue
    ceiling = ceiling_of(ledger.programme)
    to_card = to_anybody = sum(one.uses * worth_of(one.given_as, ceiling) for one in vouchers if not one.bought)
    for entry in entries:
        # What could not be taken back, because it is spent, has been given all the same.
        net = entry.total(Movement.ADJUSTED, Movement.EARNED, Movement.TAKEN_BACK, Movement.FORGIVEN)
        undone = work.get(entry_at(entry.undoes_under or entry.member_id, entry.undoes)) if entry.undoes else None
        had_twice = _rewards_had_twice(work, ledger, undone, ceiling) if undone else 0
        # Taking from one guest must not make room for giving to another, unless it takes back what was counted.
        was_counted = undone and undone.by and undone.by.id == person.id and _is_of_today(undone, ledger)
        to_card += net + had_twice
        to_anybody += had_twice + (net if entry.kind is EntryKind.ADJUSTMENT and (net > 0 or was_counted) else 0)
    for to, points in ((account.id, to_card), (_ANYBODY, to_anybody)):
        counter = given_by(person.id, to, ledger.today, work.now)
        so_far = work.counts(counter).get("points", 0) if points else 0
        if points > 0 and so_far + points > ceiling:
            raise OverCeiling(ceiling)
        work.add(counter, "points", max(points, -so_far), at_most=ceiling)


def _is_of_today(entry: Entry, ledger: Ledger) -> bool:
    return ledger.programme.day_of(entry.at) == ledger.today


def _rewards_had_twice(work: Work, ledger: Ledger, undone: Entry, ceiling: int) -> int:
    """A slip is put right soon. Later, the guest has had the rewards, so getting them back is a gift."""
    if ledger.now < undone.at + _A_SLIP_WITHIN or undone.kind is EntryKind.EXCHANGE:
        return 0
    if undoing.standing_redemptions(work, undone):
        return 0
    spent = (reason for reason in undone.reasons if reason.movement is Movement.SPENT)
    find = ledger.programme.find_reward
    return sum(-reason.points or worth_of(find(reason.rule.partition(":")[2]), ceiling) for reason in spent)


def worth_of(reward: Reward | None, ceiling: int) -> int:
    return (reward.price_points if reward else 0) or max(ceiling // _REWARDS_A_DAY, 1)
