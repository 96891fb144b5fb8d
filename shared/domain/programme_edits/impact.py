"""Whom an edit touches: the holders of vouchers, the tills' keys, and the members' balances and tiers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from shared.domain.basket import Channel
from shared.domain.identity.keys import ApiKey
from shared.domain.identity.staff import Device, StaffMember
from shared.domain.points.account import Account
from shared.domain.points.calendar import win_back_of
from shared.domain.points.tiers import standing_on
from shared.domain.programme import Programme
from shared.domain.reward import Reward
from shared.domain.venue import Venue

_MOST_NAMED = 5


class Touched(StrEnum):
    VOUCHERS = "vouchers"
    KEYS = "keys"
    BALANCES = "balances"
    TIERS = "tiers"
    COUNTER = "counter"


class Touch(NamedTuple):
    what: Touched
    number: int
    """Of keys, of staff or devices, or else of members."""
    message: str


class Members(NamedTuple):
    accounts: Sequence[Account]
    are_all: bool


@dataclass
class Impact:
    """Each list is read only if the edit can touch it."""

    before: Programme
    after: Programme
    now: datetime
    read_members: Callable[[], Members]
    read_keys: Callable[[], Sequence[ApiKey]]
    read_staff: Callable[[], Sequence[StaffMember]]
    read_devices: Callable[[], Sequence[Device]]

    def touches(self) -> list[Touch]:
        found = [*self._of_rewards(), *self._of_venues(), *self._of_expiry(), *self._of_tiers()]
        return [touch for touch in (*found, *self._of_win_back(), *self._of_counter()) if touch.number]

    @property
    def members_read(self) -> Members | None:
        return vars(self).get("_members")

    @cached_property
    def _members(self) -> Members:
        return self.read_members()

    @cached_property
    def _keys(self) -> list[ApiKey]:
        return [key for key in self.read_keys() if not key.revoked_at and key.channel is not Channel.ADMIN]

    def _of_rewards(self) -> Iterator[Touch]:
        for old in self.before.rewards:
            if (new := self.after.find_reward(old.id)) != old:
                yield self._of_vouchers(old, new)
                yield from self._of_price(old, new)
        for new in self.after.rewards:
            if not self.before.find_reward(new.id):
                yield from self._of_price(None, new)

    def _of_vouchers(self, old: Reward, new: Reward | None) -> Touch:
        fate = "keeps its worth, and gains from what is better now" if new else "can still be used, at its old worth"
        return self._count(Touched.VOUCHERS, self._holds(old), f"a voucher for '{old.id}'. Each {fate}")

    def _holds(self, reward: Reward) -> Callable[[Account], bool]:
        return lambda account: any(
            voucher.reward_id.casefold() == reward.id.casefold() and not voucher.has_expired(self.now)
            for voucher in account.vouchers.values()
        )

    def _of_price(self, old: Reward | None, new: Reward | None) -> Iterator[Touch]:
        was, now = (None if not reward or reward.voucher_only else reward.price_points for reward in (old, new))
        if was == now or not (reward := new or old):
            return

        def reaches(price: int | None, account: Account) -> bool:
            return price is not None and max(account.points, 0) >= price

        yield self._count(
            Touched.BALANCES,
            lambda account: reaches(was, account) and not reaches(now, account),
            f"enough points for '{reward.id}' today, and will not be able to buy it",
        )
        yield self._count(
            Touched.BALANCES,
            lambda account: reaches(now, account) and not reaches(was, account),
            f"enough points to buy '{reward.id}' as soon as this is saved",
        )

    def _of_venues(self) -> Iterator[Touch]:
        for old in self.before.venues:
            if not (new := self.after.find_venue(old.id)):
                own = [key for key in self._keys if key.venue_id == old.id]
                yield _of_keys(own, f"will take no new sale, since {old.name} is deleted")
                shared = [key for key in self._keys if not key.venue_id]
                yield _of_keys(shared, f"will take no new sale at {old.name}, and go on at the other venues")
                yield from self._of_stranded_vouchers(old)
            elif new != old:
                yield from self._of_venue(old, new)
        if len(self.before.venues) == 1 < len(self.after.venues):
            shared = [key for key in self._keys if not key.venue_id]
            yield _of_keys(shared, "must name a venue in each call, now that there are several")

    def _of_stranded_vouchers(self, venue: Venue) -> Iterator[Touch]:
        for reward in self.before.rewards:
            if reward.venues == [venue.id] and not self.after.find_reward(reward.id):
                message = f"a voucher for '{reward.id}' that is good only at {venue.name}, so nowhere after this"
                yield self._count(Touched.VOUCHERS, self._holds(reward), message)

    def _of_venue(self, old: Venue, new: Venue) -> Iterator[Touch]:
        keys = [key for key in self._keys if key.venue_id in (None, old.id)]
        if old.currency != new.currency:
            yield _of_keys(keys, f"will have amounts at {new.name} read as {new.currency}, not {old.currency}")
        for channel in Channel:
            if not new.is_called(channel, old.external_id(channel)):
                names = f"'{new.external_id(channel)}', not '{old.external_id(channel)}'"
                yield _of_keys([key for key in keys if key.channel is channel], f"must call {new.name} {names}")

    def _of_expiry(self) -> Iterator[Touch]:
        old, new = self.before.expiry, self.after.expiry
        if old and not new:
            message = "points with a last day. They will never expire, even if expiry is switched on again"
            yield self._count(Touched.BALANCES, lambda account: account.next_expiry is not None, message)
        elif new and not (old and old.model_copy(update={"warn_days": new.warn_days}) == new):
            fate = "None of them ends sooner" if old else "Those never expire: only points from now on do"
            yield self._count(Touched.BALANCES, lambda account: account.points > 0, f"points today. {fate}")

    def _of_tiers(self) -> Iterator[Touch]:
        if self.before.tiers == self.after.tiers:
            return
        today = self.before.day_of(self.now)

        def tier_in(programme: Programme, account: Account) -> str:
            return f"'{tier.id}'" if (tier := standing_on(today, account, programme).tier) else "no tier"

        moves = [(tier_in(self.before, account), tier_in(self.after, account)) for account in self._members.accounts]
        for old, new in dict.fromkeys(move for move in moves if move[0] != move[1]):
            yield self._of_members(Touched.TIERS, moves.count((old, new)), f"{old} today, and will have {new}")

    def _of_win_back(self) -> Iterator[Touch]:
        old, new = win_back_of(self.before), win_back_of(self.after)
        if new and (not old or new.after_days < old.after_days):
            joined_by = self.now - timedelta(days=new.after_days)
            yield self._count(
                Touched.BALANCES if new.points else Touched.VOUCHERS,
                lambda account: account.entry_count > 0 and account.created_at <= joined_by,
                f"had a card for {new.after_days} days. Whoever has stayed away so long gets the win-back gift today",
            )

    def _of_counter(self) -> Iterator[Touch]:
        if not (gone := {venue.id for venue in self.before.venues} - {venue.id for venue in self.after.venues}):
            return
        idle = [each.name for each in self.read_staff() if not any(each.works_at(at.id) for at in self.after.venues)]
        yield Touch(Touched.COUNTER, len(idle), f"Staff who will have no venue to work at: {_some(idle)}")
        devices = [device.name for device in self.read_devices() if device.venue_id in gone]
        yield Touch(Touched.COUNTER, len(devices), f"Devices that are paired for a deleted venue: {_some(devices)}")

    def _count(self, what: Touched, is_touched: Callable[[Account], bool], having: str) -> Touch:
        return self._of_members(what, sum(map(is_touched, self._members.accounts)), having)

    def _of_members(self, what: Touched, number: int, having: str) -> Touch:
        subject = "1 member has" if number == 1 else f"{number:,} members have"
        return Touch(what, number, f"{'' if self._members.are_all else 'At least '}{subject} {having}")


def _of_keys(keys: Sequence[ApiKey], fate: str) -> Touch:
    subject = "1 key" if len(keys) == 1 else f"{len(keys):,} keys"
    names = [f"{key.channel} {key.label or key.id[:8]}" for key in keys]
    return Touch(Touched.KEYS, len(keys), f"{subject} ({_some(names)}) {fate}")


def _some(names: Sequence[str]) -> str:
    rest = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + rest
