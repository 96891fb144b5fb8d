"""Some random days at every kind of till. The report must equal what a bookkeeper works out from the receipts."""

import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from zoneinfo import ZoneInfo

import pytest

from shared.runtime import clock as our_clock
from tests.books.test_visits import CURRENCIES, recount
from tests.support import cheerfy, rbi
from tests.support.books import audit, erase, export, report, rows_of
from tests.support.counter import desk_of
from tests.support.portos import Register
from tests.support.qerko import Qerko, item
from tests.support.shop import ok, reward

ZONE = ZoneInfo("Europe/Bratislava")
PROGRAMME = {
    "earn": {
        "pointsPerUnit": {"EUR": "1", "CZK": "0"},
        "perProduct": [{"id": "tea", "products": ["tea"], "points": 1}],
    },
    "rewards": [reward("five-off", 10), reward("tenth", 10, {"kind": "percentOff", "percent": 10})],
}


@dataclass
class Receipt:
    guest: int
    day: date
    venue: str
    cents: int
    visit: object
    """Shared by the parts of one bill. None for a reward without a sale."""
    rewards: list = field(default_factory=list)
    """Each one's id, and its cost in cents or None."""
    stands: bool = True


class Days:
    def __init__(self, shop, workers, chance):
        self.shop, self.workers, self.chance = shop, workers, chance
        self.guests = {number: shop.enrol(500) for number in range(5)}
        self.receipts, self.corrections = [], []
        self.app, self.till = Qerko(shop), cheerfy.Till(shop)

    def note(self, guest, cents, rewards=(), venue="old-town", visit=True, days_ago=0):
        day = our_clock.now().astimezone(ZONE).date() - timedelta(days=days_ago)
        self.receipts.append(Receipt(guest, day, venue, cents, object() if visit is True else visit, list(rewards)))
        return self.receipts[-1]

    def may_take_back(self, receipt, action):
        self.corrections.append(lambda: (action(), setattr(receipt, "stands", False)))

    def may_undo(self, receipt, member):
        number = max(entry["number"] for entry in self.shop.entries(member) if entry["memberId"] == member.id)
        self.may_take_back(receipt, lambda: ok(self.shop.undo(member, number, memberId=member.id)))

    def kiosk(self, guest, member, euros):
        lines, cents, rewards = [rbi.item("menu", euros)], euros * 100, []
        if self.chance.random() < 0.6:
            lines, cents, rewards = [*lines, rbi.reward_line("tenth")], euros * 90, [("tenth", euros * 10)]
        sale = rbi.Kiosk(self.shop).sell(member, cents, lines)
        self.may_take_back(self.note(guest, cents, rewards), lambda: ok(sale.void()))

    def table(self, guest, member, euros):
        meal, token = [item("steak", euros), item("soup", 4)], self.app.token(member)
        bill = self.app.open_bill(*meal)
        for line, title, cents, rewards in [
            (meal[0], "tenth", euros * 90, [("tenth", euros * 10)]),
            (meal[1], None, 400, []),
        ]:
            payment, _ = self.app.pay(self.app.split(bill, token, [line], title), tip="1")
            receipt = self.note(guest, cents, rewards, visit=bill["id"])
            self.may_take_back(receipt, lambda paid=payment: self.app.call("paymentClosed", paid, "CANCELLED"))

    def ticket(self, guest, member, euros):
        """With a coupon. A part may be refunded, or the whole ticket replaced by a cheaper one."""
        code = self.shop.voucher(member, "tenth")
        ok(self.till.redeem(code))
        coupon = self.note(guest, 0, [("tenth", euros * 10)], visit=None)

        def ticket_of(euros, **more):
            lines = [cheerfy.line("menu", euros * 100), cheerfy.line("off", euros * -10, voucher_code=code)]
            return cheerfy.ticket(member, euros * 90, items=lines, **more)

        self.send(sale := ticket_of(euros))
        receipt, part = self.note(guest, euros * 90), cheerfy.refund(None, sale, 150)

        def refund_a_part():
            self.send(part)
            receipt.cents -= 150
            self.corrections.append(lambda: (self.send(cheerfy.cancelled(part)), setattr(receipt, "cents", euros * 90)))

        def reissue():
            self.send(cheerfy.refund(None, sale, euros * 90), ticket_of(euros - 2, rectification_id=sale["id"]))
            receipt.stands, coupon.rewards = False, [("tenth", (euros - 2) * 10)]
            self.note(receipt.guest, (euros - 2) * 90)

        self.corrections.append(self.chance.choice([refund_a_part, reissue]))

    def send(self, *tickets):
        self.till.send(*tickets)
        self.workers.drain()

    def register(self, guest, member, _):
        title, cost = self.chance.choice([("five-off", 12500), ("tenth", None)])
        Register(self.shop, "brno").spend(member, title)
        self.may_undo(self.note(guest, 0, [(title, cost)], "brno", visit=None), member)

    def counter(self, guest, member, crowns):
        crowns = self.chance.choice([0, crowns * 10 + len(self.receipts)])
        assert "Recorded" in desk_of(self.shop, venue="brno").sell(member, str(crowns or ""), **{"units.tea": "1"}).text
        self.may_undo(self.note(guest, crowns * 100, venue="brno"), member)

    def late(self, guest, member, euros):
        self.shop.buy(member, str(euros), at=(our_clock.now() - timedelta(days=2)).isoformat())
        self.may_undo(self.note(guest, euros * 100, days_ago=2), member)

    def merge(self):
        staying, leaving = self.chance.sample(sorted(self.guests), 2)
        ok(self.shop.merge(self.guests[staying], self.guests.pop(leaving)))
        for receipt in self.receipts:
            receipt.guest = staying if receipt.guest == leaving else receipt.guest

    def play(self, clock):
        tills = [self.kiosk, self.table, self.ticket, self.register, self.counter, self.late] * 4
        turns = [*tills, *[None] * 14, self.merge, self.merge]
        self.chance.shuffle(turns)
        for turn in turns:
            clock.shift(timedelta(minutes=self.chance.randrange(200)))
            if turn in tills:
                guest = self.chance.choice(sorted(self.guests))
                turn(guest, self.guests[guest], self.chance.randrange(10, 60))
            elif turn:
                turn()
            elif self.corrections:
                self.corrections.pop(self.chance.randrange(len(self.corrections)))()
        erase(self.shop, self.guests.pop(min(self.guests)))


def money(cents):
    rounded = {code: Decimal(amount).quantize(1, ROUND_HALF_UP) / 100 for code, amount in cents.items() if amount}
    return {code: f"{amount:.2f}" for code, amount in rounded.items()}


def worked_out(receipts, first, last, venue):
    standing = [each for each in receipts if each.stands and venue in (None, each.venue)]
    within = [each for each in standing if first <= each.day <= last]
    sales, bills, costs, taken, unknown = Counter(), Counter(), Counter(), Counter(), 0
    for each in within:
        sales[CURRENCIES[each.venue]] += each.cents
        for reward_id, cost in each.rewards:
            taken[reward_id] += 1
            costs[CURRENCIES[each.venue]] += cost or 0
            unknown += cost is None
    bills.update({each.visit: CURRENCIES[each.venue] for each in within if each.cents}.values())
    active = {each.guest for each in within if each.visit}
    known = {each.guest for each in standing if each.visit and each.day < first}
    return {
        "visits": len({each.visit for each in within if each.visit}),
        "sales": money(sales),
        "averageBill": money({code: Decimal(sales[code]) / count for code, count in bills.items()}),
        "members": {"active": len(active), "new": len(active - known), "returning": len(active & known)},
        "rewards": (dict(taken), money(costs), unknown),
    }


def as_reported(figures):
    rewards = figures["rewards"]
    taken = {each["rewardId"]: each["taken"] for each in rewards["each"]}
    plain = {name: figures[name] for name in ("visits", "sales", "averageBill", "members")}
    return plain | {"rewards": (taken, rewards["cost"], rewards["costUnknown"])}


def check(shop, days):
    dates = sorted({receipt.day for receipt in days.receipts})
    for first, last in [*((day, day) for day in dates), *((day, dates[-1]) for day in dates)]:
        found = report(shop, **{"from": str(first), "to": str(last)})
        for figures in (found["total"], *(venue for venue in found["venues"] if venue["venueId"])):
            assert as_reported(figures) == worked_out(days.receipts, first, last, figures.get("venueId"))
    rows = {row["Member id"]: row for row in rows_of(export(shop, "members"))}
    for guest, member in days.guests.items():
        own, row = [each for each in days.receipts if each.guest == guest], rows[member.id]
        right = worked_out(own, dates[0], dates[-1], None)
        last_visit = max((str(each.day) for each in own if each.stands and each.visit), default="")
        spend = {code: row[f"Spend {code}"] for code in ("CZK", "EUR") if row[f"Spend {code}"] != "0.00"}
        assert (int(row["Visits"]), spend, row["Last visit"]) == (right["visits"], right["sales"], last_visit)
    assert audit(shop)["differences"] == []


@pytest.mark.parametrize("seed", range(2))
def test_every_figure_is_that_of_the_receipts_before_and_after_a_recount(open_shop, workers, clock, seed):
    shop = open_shop(**PROGRAMME)
    days = Days(shop, workers, random.Random(seed))
    days.play(clock)
    workers.drain()

    check(shop, days)
    recount(shop, workers)
    check(shop, days)
