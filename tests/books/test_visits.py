"""Visits, sales and distinct members are those of the purchases that stand, whatever happened to them and when."""

import random
from dataclasses import dataclass
from datetime import date, timedelta

import pytest

from shared.services import programmes
from shared.services.accounting import habits
from shared.services.membership import members
from shared.store.reader import Reader
from tests.books.test_report import deliver, entry_records
from tests.support import cheerfy
from tests.support.books import (
    audit,
    erase,
    report,
)
from tests.support.qerko import Qerko, item
from tests.support.rbi import Kiosk
from tests.support.shop import ok

TODAY = date(2026, 6, 10)
CURRENCIES = {"old-town": "EUR", "brno": "CZK"}


def noon(days_ago):
    return f"{TODAY - timedelta(days=days_ago)}T09:00:00Z"


def amounts(by_currency):
    return {currency: float(amount) for currency, amount in by_currency.items()}


def trade(shop, **query):
    total = report(shop, **query)["total"]
    return total["visits"], amounts(total["sales"]), total["members"]["active"]


def habits_of(shop, member):
    account = members.get(programmes.latest(shop.id), member.id).account
    return habits.of_member(Reader(shop.id), account)


def recount(shop, workers):
    ok(shop.admin("POST", "/report/recount"), 202)
    workers.drain()


def test_the_figures_of_a_period(open_shop, workers, clock):
    shop = open_shop(pointValue={"EUR": "0.015", "CZK": "0.4"})
    regular, newcomer, absent = shop.enrol(), shop.enrol(), shop.enrol()
    for member, amount, days_ago in [(regular, "7", 40), (absent, "3", 31), (regular, "10", 5), (regular, "0", 5)]:
        shop.buy(member, amount, at=noon(days_ago))
    shop.buy(regular, "250", venueId="brno")
    shop.refund(shop.buy(newcomer, "20.01"), "5.00")
    workers.drain()

    found = report(shop)

    assert trade(shop) == (4, {"CZK": 250, "EUR": 25.01}, 2)
    assert found["total"]["averageBill"] == {"CZK": "250.00", "EUR": "12.51"}
    assert found["total"]["members"] == {"active": 2, "new": 1, "returning": 1}
    assert (found["total"]["outstanding"], found["total"]["outstandingValue"]) == (45, {"EUR": "0.68", "CZK": "18.00"})
    assert report(shop, venueId="old-town")["total"]["outstandingValue"] == {}
    assert [(venue["venueId"], venue["visits"], venue["members"]["new"]) for venue in found["venues"]] == [
        ("brno", 1, 1),
        ("old-town", 3, 1),
    ]
    assert [(day["day"], day["visits"], day["sales"]) for day in found["days"] if day["visits"]] == [
        ("2026-06-05", 2, {"EUR": "10.00"}),
        ("2026-06-10", 2, {"CZK": "250.00", "EUR": "15.01"}),
    ]


@dataclass
class Sold:
    guest: int
    day: date
    venue: str
    left: int
    purchase: dict
    made_under: object


def expected(sales, first, last, venue):
    standing = [sale for sale in sales if sale.left and venue in (None, sale.venue)]
    within = [sale for sale in standing if first <= sale.day <= last]
    active, earlier = {sale.guest for sale in within}, {sale.guest for sale in standing if sale.day < first}
    paid = {code: sum(sale.left for sale in within if CURRENCIES[sale.venue] == code) for code in ("CZK", "EUR")}
    counts = {"active": len(active), "new": len(active - earlier), "returning": len(active & earlier)}
    return len(within), {code: amount for code, amount in paid.items() if amount}, counts


def play(shop, chance):
    """Late purchases, refunds, undos and merges in any order. Returns the sales, and the guests who are left."""
    guests, sales = dict(enumerate(shop.enrol() for _ in range(5))), []
    for turn in range(1, 37):
        standing = [sale for sale in sales if sale.left]
        if turn % 14 == 0:
            staying, leaving = chance.sample(sorted(guests), 2)
            ok(shop.merge(guests[staying], guests.pop(leaving)))
            for sale in sales:
                sale.guest = staying if sale.guest == leaving else sale.guest
        elif standing and chance.random() < 0.3:
            sale = chance.choice(standing)
            amount = chance.choice([1, sale.left])
            sale.left -= amount
            # One way for each sale: a till's refund of what staff have undone already would only report that.
            if sales.index(sale) % 2:
                shop.refund(sale.purchase, str(amount))
            else:
                ok(shop.undo(sale.made_under, sale.purchase["entry"], amount=amount, memberId=sale.made_under.id))
        else:
            guest, venue, days_ago = chance.choice(sorted(guests)), chance.choice(list(CURRENCIES)), chance.randrange(9)
            purchase = shop.buy(guests[guest], str(turn), venueId=venue, at=noon(days_ago))
            sales.append(Sold(guest, TODAY - timedelta(days=days_ago), venue, turn, purchase, guests[guest]))
    return sales, guests


@pytest.mark.parametrize("seed", range(3))
def test_any_period_is_exact_whatever_the_order_of_events_and_of_their_records(shop, workers, clock, seed):
    chance = random.Random(seed)
    sales, guests = play(shop, chance)
    erase(shop, guests.pop(min(guests)))
    records = entry_records() * 2
    chance.shuffle(records)
    for start in range(0, len(records), 9):
        assert deliver(records[start : start + 9]) == []

    for _ in range(12):
        first, last = sorted(TODAY - timedelta(days=chance.randrange(10)) for _ in range(2))
        venue = chance.choice([None, None, *CURRENCIES])
        total = report(shop, **{"from": str(first), "to": str(last), "venueId": venue})["total"]
        assert (total["visits"], amounts(total["sales"]), total["members"]) == expected(sales, first, last, venue)
    for guest, member in guests.items():
        assert habits_of(shop, member).visits == sum(sale.guest == guest and sale.left > 0 for sale in sales)
    counted = report(shop)
    assert audit(shop)["differences"] == []
    recount(shop, workers)
    assert (report(shop), audit(shop)["differences"]) == (counted, [])


def test_a_bill_paid_in_three_parts_is_one_visit_while_any_part_stands(shop, workers, clock):
    member, app, meal = shop.enrol(), Qerko(shop), [item("soup", "4"), item("steak", "20"), item("wine", "6")]
    table, token = app.open_bill(*meal), app.token(member)
    payments = [app.pay(app.split(table, token, [line]))[0] for line in meal]
    app.dine(token, "10")
    workers.drain()
    assert (trade(shop), report(shop)["total"]["averageBill"]) == ((2, {"EUR": 40}, 1), {"EUR": "20.00"})

    for payment, left in zip(payments, [(2, {"EUR": 36}, 1), (2, {"EUR": 16}, 1), (1, {"EUR": 10}, 1)], strict=True):
        app.call("paymentClosed", payment, "CANCELLED")
        workers.drain()
        assert trade(shop) == left


def test_a_void_takes_the_visit_from_its_own_day_and_a_second_claim_brings_it_back(shop, workers, clock):
    member, kiosk = shop.enrol(), Kiosk(shop)
    sale = kiosk.sell(member, 1200)
    workers.drain()
    clock.shift(timedelta(days=1))
    ok(sale.void())
    workers.drain()
    assert ([day["visits"] for day in report(shop)["days"][-2:]], trade(shop)) == ([0, 0], (0, {}, 0))
    assert habits_of(shop, member) == habits.Habits()

    ok(kiosk.open(member, sale.pos_order).claim(900))
    workers.drain()
    assert (trade(shop), report(shop)["total"]["members"]["new"]) == ((1, {"EUR": 9}, 1), 1)


def test_a_ticket_is_a_visit_again_when_its_refund_is_cancelled(shop, workers, clock):
    member, till = shop.enrol(), cheerfy.Till(shop)
    sale = cheerfy.ticket(member, 1500)
    refund, visits = cheerfy.refund(member, sale, 1500), []
    for ticket in (sale, refund, cheerfy.cancelled(refund)):
        till.send(ticket)
        workers.drain()
        visits.append(trade(shop))

    assert visits == [(1, {"EUR": 15}, 1), (0, {}, 0), (1, {"EUR": 15}, 1)]


def test_a_merge_that_changes_more_days_than_one_transaction_can(shop, workers, clock):
    first, second = shop.enrol(), shop.enrol()
    clock.shift(timedelta(days=-110))
    for day in range(110):
        shop.buy((first, second)[day % 2], "1")
        clock.shift(timedelta(days=1))
    workers.drain()
    assert trade(shop, **{"from": "2026-01-01"}) == (110, {"EUR": 110}, 2)

    ok(shop.merge(first, second))
    workers.drain()

    assert (trade(shop, **{"from": "2026-01-01"}), trade(shop)) == ((110, {"EUR": 110}, 1), (29, {"EUR": 29}, 1))
    assert (habits_of(shop, first).visits, audit(shop)["differences"]) == (110, [])


def test_habits_are_exact_before_the_stream_has_brought_the_entries(shop, workers, clock):
    member = shop.enrol()
    shop.buy(member, "10", at=noon(3))
    workers.drain()
    shop.refund(shop.buy(member, "99"))
    shop.buy(member, "500", venueId="brno", at=noon(1))
    shop.buy(member, "5", at=noon(2))

    found = habits_of(shop, member)

    assert (found.visits, found.spend_minor) == (3, {"EUR": 1500, "CZK": 50000})
    assert (found.first_visit.day, found.last_visit.day, found.average_bill_minor("EUR")) == (7, 9, 750)
    assert {venue: last.day for venue, last in found.venues.items()} == {"old-town": 8, "brno": 9}
    workers.drain()
    assert habits_of(shop, member) == found
