"""What staff may not do to a ledger, on whichever page. Owners are bound by none of it."""

from shared.domain.errors import Conflict, NotAllowed
from shared.domain.events import EventType
from shared.domain.identifiers import mailbox_of
from shared.domain.identity.staff import StaffMember
from shared.domain.points.account import Account
from shared.domain.points.actor import Actor
from shared.domain.points.entry import Movement
from shared.domain.points.ledger import Ledger
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Programme
from shared.store.kinds.counter import given_by
from shared.store.kinds.identity import staff_at
from shared.store.work import Work

_REWARDS_A_DAY = 10
_CEILING_WITHOUT_REWARDS = 1000
_ANYBODY = "all"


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
    gifts = sum(entry.total(Movement.ADJUSTED) for entry in entries)
    gifts += sum(_worth(voucher, ceiling) for voucher in vouchers if not voucher.bought)
    sales = sum(entry.total(Movement.EARNED, Movement.TAKEN_BACK) for entry in entries)
    # Taking from one guest must not make room for giving to another, unless it takes back a gift.
    makes_room = gifts > 0 or any(entry.undoes for entry in entries)
    for to, points in ((account.id, gifts + sales), (_ANYBODY, gifts * makes_room)):
        counter = given_by(person.id, to, ledger.today, work.now)
        so_far = work.counts(counter).get("points", 0) if points else 0
        if points > 0 and so_far + points > ceiling:
            raise OverCeiling(ceiling)
        work.add(counter, "points", max(points, -so_far), at_most=ceiling)


def _worth(voucher: Voucher, ceiling: int) -> int:
    price = voucher.given_as.price_points if voucher.given_as else 0
    return voucher.uses * (price or max(ceiling // _REWARDS_A_DAY, 1))
