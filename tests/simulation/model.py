"""What the books should say, worked out without any of the product's code. One point per euro, in UTC."""

import itertools
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta

PRICES = {"small": 30, "large": 100, "rare": 10}
RARE_IN_TOTAL, RARE_PER_GUEST = 3, 2
LIFE = timedelta(days=3)
MOMENTS = itertools.count()


def take(lots, points, first=None):
    taken = Counter()
    for day in sorted(lots, key=lambda day: (day != first, day)):
        taken[day] = min(lots[day], points - taken.total())
    lots -= taken
    return +taken


class WriteOffs:
    """Points that a refund could not take are owed by whatever had been spent before it, should that come back."""

    def __init__(self):
        self.owed = []

    def note(self, points):
        if points:
            self.owed = [*self.owed, [next(MOMENTS), points]][-20:]

    def rest_of(self, lots, spent_at):
        rest = lots.copy()
        for owed in self.owed:
            owed[1] -= take(rest, owed[1] * (owed[0] > spent_at)).total()
        return rest


@dataclass
class Hold:
    reward: str
    lots: Counter
    until: datetime


@dataclass
class Sale:
    cents: int
    lot: object
    reward: str | None
    paid_with: Counter
    undone: bool = False
    moment: int = field(default_factory=MOMENTS.__next__)


@dataclass
class Guest:
    lots: Counter = field(default_factory=Counter)
    expired: Counter = field(default_factory=Counter)
    debt: int = 0
    write_offs: WriteOffs = field(default_factory=WriteOffs)
    holds: dict = field(default_factory=dict)
    rare: int = 0
    vouchers: set = field(default_factory=set)

    @property
    def points(self):
        return self.lots.total() - self.debt

    @property
    def held(self):
        return sum(hold.lots.total() for hold in self.holds.values())


class Books:
    def __init__(self, now, guests, may_go_negative):
        self.now, self.may_go_negative = now, may_go_negative
        self.guests = [Guest() for _ in range(guests)]

    def move_to(self, now):
        self.now = now
        for guest in self.guests:
            for name, hold in sorted(guest.holds.items(), key=lambda pair: pair[1].until):
                if hold.until <= now:
                    self.release(guest, name)
            self._tidy(guest)

    def may_have(self, guest, reward):
        if reward == "rare" and (guest.rare >= RARE_PER_GUEST or sum(g.rare for g in self.guests) >= RARE_IN_TOTAL):
            return False
        return reward is None or guest.points >= PRICES[reward]

    def spend(self, guest, reward):
        guest.rare += reward == "rare"
        paid = take(guest.lots, PRICES.get(reward, 0))
        short = PRICES.get(reward, 0) - paid.total()
        self._owe(guest, short)
        return paid + Counter({self._fresh_lot: short * self.may_go_negative})  # What is borrowed comes back too.

    def hold(self, guest, name, reward, until):
        if reward:
            guest.holds[name] = Hold(reward, self.spend(guest, reward), until)

    def release(self, guest, name):
        if hold := guest.holds.pop(name, None):
            guest.rare -= hold.reward == "rare"
            guest.lots += hold.lots
            self._tidy(guest)

    def sell(self, guest, cents, reward=None, hold=None, at=None):
        """A sale that is booked late counts at its own time, so points that have expired since can pay for it."""
        day = (at or self.now).date()
        lot, revived = day + LIFE, Counter({last: points for last, points in guest.expired.items() if last >= day})
        guest.lots, guest.expired = guest.lots + revived, guest.expired - revived
        paid_with = guest.holds.pop(hold).lots if hold in guest.holds else self.spend(guest, reward)
        self._expire(guest)
        guest.lots[lot] += cents // 100
        self._tidy(guest)
        return Sale(cents, lot, reward, paid_with)

    def refund(self, guest, sale, cents=None):
        if sale.undone:
            return
        left = 0 if cents is None else max(sale.cents - cents, 0)
        owed, sale.cents, sale.undone = sale.cents // 100 - left // 100, left, left == 0
        if sale.undone:
            guest.rare -= sale.reward == "rare"
            for day, points in guest.write_offs.rest_of(sale.paid_with, sale.moment).items():
                guest.lots[day if day >= self.now.date() else self._fresh_lot] += points
            self._tidy(guest)
        lapsed = take(Counter({day: points for day, points in guest.expired.items() if day >= sale.lot}), owed)
        guest.expired -= lapsed
        owed -= lapsed.total()
        owed -= take(guest.lots, owed, first=sale.lot).total()
        if not self.may_go_negative:
            for hold in guest.holds.values():
                owed -= take(hold.lots, owed).total()
            guest.write_offs.note(owed)
        self._owe(guest, owed)

    @property
    def _fresh_lot(self):
        return self.now.date() + LIFE

    def _owe(self, guest, points):
        guest.debt += points if self.may_go_negative else 0

    def _tidy(self, guest):
        guest.debt -= take(guest.lots, guest.debt).total()
        self._expire(guest)

    def _expire(self, guest):
        gone = Counter({day: points for day, points in guest.lots.items() if day < self.now.date()})
        guest.lots -= gone
        guest.expired += gone
