"""What the programme's rules should give, worked out from the docs without any of the product's code. In UTC."""

import calendar
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction

from tests.simulation.model import MOMENTS, WriteOffs, take

CENTS = {"coffee": 250, "wine": 1900, "meal": 1275}
GOLD_FROM, GOLD_TIMES, TIER_DAYS = 150, Fraction(3, 2), 10
WINE_BONUS, VOUCHER_DAYS, LAPSED_KEPT = 20, 3, 12
NEVER = date.max


@dataclass
class Rules:
    cap: int | None
    may_owe: bool
    expiry: tuple | None
    rate: int = 1
    per_visit: int = 5
    double_on_friday: bool = True
    price: int | None = 40
    """Of the one reward. None once it is deleted."""
    switched_on: int = 0
    """How often expiry was."""

    def last_day(self, day):
        match self.expiry:
            case None:
                return NEVER
            case ("monthEnd", _):
                return day.replace(day=calendar.monthrange(day.year, day.month)[1])
            case (_, days):
                return day + timedelta(days=days)


@dataclass
class Part:
    """One payment, with what a unit of each product earned then."""

    units: Counter
    points_each: dict
    per_visit: int
    lot: date = NEVER
    paid_with: Counter = field(default_factory=Counter)
    moment: int = field(default_factory=MOMENTS.__next__)


@dataclass(eq=False)
class Day:
    """The orders that stand under one day's cap, and what they have earned together."""

    orders: list = field(default_factory=list)
    earned: int = 0

    @property
    def worth(self):
        return sum(order.worth for order in self.orders)


@dataclass(eq=False)
class Order:
    day: date
    under: Day | None = None
    parts: list = field(default_factory=list)

    @property
    def worth(self):
        if not (standing := [part for part in self.parts if part.units.total()]):
            return 0
        exact = sum(count * part.points_each[product] for part in standing for product, count in part.units.items())
        return math.floor(exact) + standing[0].per_visit + WINE_BONUS * any(part.units["wine"] for part in standing)


class Guest:
    def __init__(self, rules, today):
        self.rules, self.today = rules, today
        self.lots, self.expired, self.earned_by_day, self.days = Counter(), Counter(), Counter(), defaultdict(Day)
        self.debt, self.last_visit, self.vouchers = 0, None, {}
        self.write_offs, self.back_since, self._lone_visit = WriteOffs(), None, None

    @property
    def points(self):
        return self.lots.total() - self.debt

    def tier_points(self, day):
        return sum(points for on, points in self.earned_by_day.items() if 0 <= (day - on).days < TIER_DAYS)

    def move_to(self, today):
        self.today = today
        self._extend()
        if not self._by_visits:
            self.last_visit = self.back_since = None
        self._expire()
        for code in [code for code, (last_day, *_) in self.vouchers.items() if last_day < today]:
            self._put_back(self.write_offs.rest_of(*self.vouchers.pop(code)[1:]))
        self._expire()

    def pay(self, order, units, price=0):
        rules, day = self.rules, order.day
        if rules.expiry:
            late = Counter({last_day: points for last_day, points in self.expired.items() if last_day >= day})
            self.lots, self.expired = self.lots + late, self.expired - late
        self.visit(day)
        paid_with = take(self.lots, price)
        self._expire()
        times = (2 if rules.double_on_friday and day.weekday() == 4 else 1) * (
            GOLD_TIMES if self.tier_points(day) >= GOLD_FROM else 1
        )
        each = {name: (Fraction(cents * rules.rate, 100) + (name == "coffee")) * times for name, cents in CENTS.items()}
        before = order.worth
        order.parts.append(part := Part(units.copy(), each, rules.per_visit, self._lot(day), paid_with))
        gained = order.worth - before
        earned = min(gained, max(rules.cap - self.earned_by_day[day], 0)) if rules.cap else gained
        if not order.under:
            order.under = self.days[day]
            order.under.orders.append(order)
        order.under.earned += earned
        self.earned_by_day[day] += earned
        self._put_back({part.lot: earned})
        self._expire()
        self._lone_visit = None
        return part

    def give_back(self, order, part, units):
        part.units -= units
        if not part.units:
            self.return_points(part.paid_with, part.moment)
        owed = max(order.under.earned - order.under.worth, 0)
        order.under.earned -= owed
        self.earned_by_day[order.day] -= owed
        self.take_back(owed, part.lot)

    def visit(self, day):
        if self._by_visits:
            if self.last_visit and day > self.rules.last_day(self.last_visit):
                self.back_since = day
            elif self.back_since and day < self.back_since:
                if self.rules.last_day(day) >= self.back_since:
                    self.back_since = day
                else:
                    self._lone_visit = day
            self.last_visit = max(day, self.last_visit or day)
            self._extend()

    def credit(self, points):
        self._put_back({self._lot(self.today): points})

    def take_back(self, points, lot):
        gone = take(Counter({day: count for day, count in self.expired.items() if day >= lot}), points)
        self.expired -= gone
        short = points - gone.total() - take(self.lots, points - gone.total(), first=lot).total()
        self.debt += short if self.rules.may_owe else 0
        self.write_offs.note(0 if self.rules.may_owe else short)

    def return_points(self, lots, spent_at):
        """Those that the guest had no chance to spend start afresh."""
        safe = self._safe_until
        if self._by_visits and not self.last_visit:
            safe = max((day for day in self.lots if day < NEVER), default=safe)
        for day, points in self.write_offs.rest_of(lots, spent_at).items():
            self._put_back({max(day, safe) if max(day, safe) >= self.today else self._lot(self.today): points})

    def exchange(self, code):
        self.vouchers[code] = (
            self.today + timedelta(days=VOUCHER_DAYS),
            take(self.lots, self.rules.price),
            next(MOMENTS),
        )

    def hand_back(self, code):
        self._put_back(self.write_offs.rest_of(*self.vouchers.pop(code)[1:]))
        self._expire()

    def absorb(self, other):
        self.last_visit = max(filter(None, (self.last_visit, other.last_visit)), default=None)
        self.back_since = self.back_since and other.back_since and min(self.back_since, other.back_since)
        self.write_offs = WriteOffs()
        self._put_back(other.lots)
        self.debt += other.debt
        self._put_back({})
        self._extend()
        self.vouchers |= other.vouchers
        for day, theirs in other.days.items():
            ours = self.days[day]
            is_capped = ours.worth + theirs.worth > ours.earned + theirs.earned
            if not (is_capped and self.earned_by_day[day] and other.earned_by_day[day]):
                ours.orders, ours.earned = ours.orders + theirs.orders, ours.earned + theirs.earned
                for order in theirs.orders:
                    order.under = ours
        for name in ("expired", "earned_by_day"):
            setattr(self, name, getattr(self, name) + getattr(other, name))

    @property
    def _by_visits(self):
        return bool(self.rules.expiry) and self.rules.expiry[0] == "inactivity"

    @property
    def _safe_until(self):
        visit = self._lone_visit or self.last_visit
        return self.rules.last_day(visit) if visit else date.min if self.rules.expiry else NEVER

    def _lot(self, day):
        return max(self.rules.last_day(day), self._safe_until)

    def _extend(self):
        lots, self.lots = self.lots, Counter()
        for day, points in lots.items():
            self.lots[max(day, self._safe_until)] += points

    def _put_back(self, lots):
        for day, points in lots.items():
            self.lots += Counter({max(day, self._safe_until): points})
        self.debt -= take(self.lots, self.debt).total()

    def _expire(self):
        if gone := Counter({day: points for day, points in self.lots.items() if day < self.today}):
            self.lots -= gone
            self.expired = Counter(dict(sorted((self.expired + gone).items())[-LAPSED_KEPT:]))
