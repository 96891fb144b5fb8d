"""The balance follows from what happened, whenever we hear of it, and an edit of the programme takes nothing away."""

import itertools
from datetime import timedelta

import pytest

from tests.support import cheerfy
from tests.support.books import audit, report
from tests.support.portos import Register
from tests.support.qerko import Qerko, item, total
from tests.support.rbi import Kiosk, reward_line
from tests.support.shop import ok, reward

RATES = {"pointsPerUnit": {"EUR": 1, "CZK": "0.04"}}
INACTIVITY = {"kind": "inactivity", "days": 90}
COFFEE = {"products": ["coffee", "latte"]}


def days(count, hours=0):
    return timedelta(days=count, hours=hours)


def sold(product, amount, quantity=1):
    return {"productId": product, "amount": amount, "quantity": quantity}


@pytest.mark.parametrize("swept", [True, False])
@pytest.mark.parametrize(("at", "points"), [("2026-09-08T21:00", 930), ("2026-09-09T00:10", 30)])
def test_a_meal_on_the_last_evening_keeps_the_points_alive(clock, open_shop, workers, swept, at, points):
    shop = open_shop(expiry=INACTIVITY)
    member = shop.enrol()
    shop.buy(member, 900)
    clock.shift(days(90, 12.5))
    if swept:
        workers.sweep()

    shop.buy(member, 30, at=at)

    workers.drain()
    assert (shop.points(member), report(shop)["total"]["expired"]) == (points, 930 - points)
    assert shop.read(member)["nextExpiry"] == {
        "points": points,
        "lastDay": "2026-12-07" if points > 30 else "2026-12-08",
    }
    assert audit(shop)["differences"] == []


def test_a_late_purchase_lasts_from_its_own_day_and_revives_nothing_that_has_a_fixed_end(clock, open_shop):
    shop = open_shop(expiry={"kind": "afterDays", "days": 10})
    member = shop.enrol(100)
    clock.shift(days(12))

    shop.buy(member, 30, at="2026-06-15T12:00")
    shop.buy(member, 7, at="2026-06-11T12:00")

    assert shop.read(member)["nextExpiry"] == {"points": 30, "lastDay": "2026-06-25"}
    assert [entry["points"] for entry in shop.entries(member)] == [100, -100, 30, 0]


@pytest.mark.parametrize("expiry", [INACTIVITY, {"kind": "monthEnd", "months": 1}])
def test_with_expiry_off_nothing_expires(clock, open_shop, workers, expiry):
    shop = open_shop(expiry=expiry)
    member = shop.enrol()
    shop.buy(member, 500)
    shop.change_programme(expiry=None)

    clock.shift(days(400))
    workers.sweep()

    assert (shop.points(member), shop.read(member)["nextExpiry"]) == (500, None)


@pytest.mark.parametrize("before", [{"kind": "afterDays", "days": 730}, {"kind": "inactivity", "days": 730}, None])
def test_a_shorter_expiry_leaves_earlier_points_their_later_day(clock, open_shop, before):
    shop = open_shop(expiry=before)
    member = shop.enrol()
    shop.buy(member, 500)
    shop.change_programme(expiry=INACTIVITY)
    shop.buy(member, 10)

    clock.shift(days(91))

    assert shop.points(member) == 500


@pytest.mark.parametrize("after", [{"kind": "inactivity", "days": 365}, {"kind": "afterDays", "days": 365}])
def test_points_that_lived_by_visits_get_a_longer_expiry_from_the_last_one(clock, open_shop, after):
    shop = open_shop(expiry=INACTIVITY)
    member = shop.enrol()
    shop.buy(member, 500)
    shop.change_programme(expiry=after)

    clock.shift(days(100))

    assert shop.read(member)["nextExpiry"] == {"points": 500, "lastDay": "2027-06-10"}


@pytest.mark.parametrize("by", ["void", "undo of a claim", "handing back"])
def test_points_that_return_to_an_active_guest_last_as_long_as_the_others(clock, open_shop, by):
    shop = open_shop(expiry=INACTIVITY, exchangeValidDays=100)
    member = shop.enrol(100)
    if by == "void":
        order = Kiosk(shop).sell(member, 0, [reward_line("five-off")])
    elif by == "handing back":
        ok(shop.exchange(member))
    else:
        Register(shop).spend(member, "five-off")
    clock.shift(days(80))
    shop.buy(member, 0)
    clock.shift(days(8))

    ok(order.void() if by == "void" else shop.undo(member, 2))

    assert shop.read(member)["nextExpiry"] == {"points": 100, "lastDay": "2026-11-27"}


@pytest.mark.parametrize("right_cents", [6000, 2000])
@pytest.mark.parametrize("place", range(5))
def test_the_daily_cap_is_on_what_stands_in_any_order(clock, open_shop, workers, right_cents, place):
    shop = open_shop(earn=RATES | {"dailyCap": 50})
    member, till = shop.enrol(), cheerfy.Till(shop)
    wrong = cheerfy.ticket(member, 8000)
    first, second = (cheerfy.refund(member, wrong, 8000) for _ in range(2))
    steps = [(wrong, 80), (first, -80), (cheerfy.cancelled(first), 80), (second, -80)]
    steps.insert(place, (cheerfy.ticket(member, right_cents), right_cents // 100))

    for (sent, _), standing in zip(steps, itertools.accumulate(points for _, points in steps), strict=True):
        till.send(sent)
        workers.drain()
        assert shop.points(member) == min(standing, 50)


def test_the_cap_is_still_right_when_both_bills_are_refunded_months_apart(clock, open_shop):
    shop = open_shop(earn=RATES | {"dailyCap": 50})
    member = shop.enrol()
    first, second = shop.buy(member, 60), shop.buy(member, 60)
    shop.refund(first)
    clock.shift(days(100))
    shop.buy(member, 5)

    assert [shop.refund(second, amount)["pointsAfter"] for amount in (15, None)] == [50, 5]


def test_a_bonus_for_a_product_goes_with_the_last_of_it(open_shop):
    shop = open_shop(promotions=[{"id": "wine", "bonusPoints": 200, "items": {"products": ["wine"]}}])
    member = shop.enrol()
    sale = shop.buy(member, 82, lines=[sold("wine", 80, 2), sold("water", 2)])

    assert [shop.refund(sale, 40, lines=[{"productId": "wine"}])["pointsAfter"] for _ in range(2)] == [242, 2]


@pytest.mark.parametrize(
    ("lines", "stamps"),
    [
        ([sold("coffee", 6, 2)], 1),
        ([sold("coffee", 3), sold("coffee", 0)], 1),
        ([sold("coffee", 6, 2), sold("voucher", -3)], 1),
        ([sold("coffee", 6, 2), sold("coffee", -3)], 1),
        ([sold("coffee", 3)], 1),
        ([sold("coffee", 3), sold("coffee", 0), sold("cake", 5), sold("voucher", -5)], 1),
    ],
)
def test_a_unit_that_a_reward_paid_for_earns_no_stamp(open_shop, lines, stamps):
    free = reward("free", 9, {"kind": "itemPercentOff", "percent": 100, "items": COFFEE})
    shop = open_shop(earn={"perProduct": [COFFEE | {"id": "stamp", "points": 1}]}, rewards=[free])

    assert shop.buy(shop.enrol(9), 3, lines=lines, rewardIds=["free"])["pointsEarned"] == stamps


@pytest.mark.parametrize(
    "lines",
    [
        [*[sold("coffee", 3)] * 3, *[sold("coffee", -3, -1)] * 2],
        [sold("coffee", 2), sold("coffee", 4), sold("coffee", -1)],
    ],
)
def test_voids_and_discounts_on_a_product_come_off_its_latest_line(open_shop, lines):
    shop = open_shop(rewards=[reward("free", 9, {"kind": "itemPercentOff", "percent": 100, "pick": "dearest"})])
    basket = {"venueId": "old-town", "amount": sum(line["amount"] for line in lines), "lines": lines}

    trial = shop.admin("POST", "/simulate", basket | {"rewardIds": ["free"]})

    assert ok(trial)["rewards"][0]["discount"] == "3.00"


def test_a_fixed_price_lands_where_it_saves(open_shop):
    shop = open_shop(rewards=[reward("any", 9, {"kind": "itemPrice", "amount": {"EUR": 3}, "items": COFFEE})])
    qerko = Qerko(shop)
    bill = qerko.open_bill(item("coffee", "2.00"), item("latte", "4.50"))

    assert total(qerko.split(bill, qerko.token(shop.enrol(9)), reward="any")["items"]) == 5


def off(amount, **conditions):
    return reward("five-off", 100, {"kind": "amountOff", "amount": {"EUR": amount}}, **conditions)


@pytest.mark.parametrize(
    ("changed", "pays"),
    [
        ([], 7),
        ([off(2)], 7),
        ([off(6)], 6),
        ([off(6, minSpend={"EUR": 50}, venues=["brno"], endsAt="2026-01-01", weekdays=["sunday"])], 6),
        ([reward("five-off", 100, {"kind": "addProduct", "product": "water"})], 7),
    ],
)
def test_a_voucher_is_worth_at_least_what_it_was_when_given(clock, open_shop, changed, pays):
    shop = open_shop(rewards=[off(5, minSpend={"EUR": 10})])
    member, qerko = shop.enrol(), Qerko(shop)
    shop.voucher(member)

    shop.change_programme(rewards=changed)

    assert total(qerko.dine(qerko.token(member), "12.00", reward="five-off")["items"]) == pays


@pytest.mark.parametrize("ends", [["card"], ["block"], ["block", "card"]])
def test_a_sale_from_before_its_card_ended_earns_and_one_from_after_does_not(clock, shop, workers, ends):
    member, till, noon = shop.enrol(), cheerfy.Till(shop), 1781085600
    for action in ends:
        clock.shift(600)
        ok(shop.admin("POST", f"/members/{member.id}/{action}", {}))

    sent = [till.post(cheerfy.ticket(member, 1000, created_at=noon + later_s)) for later_s in (599, 600, 900, -(10**8))]
    shop.buy(member, 5, at="2026-06-10T12:05")
    workers.drain()

    assert ([answer.status_code for answer in sent], shop.points(member)) == ([200, 400, 400, 400], 15)


def test_what_was_begun_at_a_deleted_venue_is_settled_and_refunded_and_nothing_new_begins(clock, shop, workers):
    member, kiosk, register, till, counter = (
        shop.enrol(100),
        Kiosk(shop),
        Register(shop),
        cheerfy.Till(shop),
        shop.counter(),
    )
    order, offered, purchase = kiosk.open(member), register.offered(member, "small"), counter.buy(member, 7)
    till.send(sale := cheerfy.ticket(member, 5000))
    clock.shift(600)
    shop.change_programme(venues=[{"id": "brno", "name": "Brno", "currency": "CZK"}])

    ok(order.claim(2000))
    ok(register.claim(offered))
    till.send(sale, cheerfy.refund(member, sale, 1000), cheerfy.ticket(member, 300, created_at=1781085600))
    ok(counter.undo(member, purchase["entry"]))
    workers.drain()
    assert shop.points(member) == 100 + 20 - 30 + 40 + 3
    ok(order.void())

    new = [kiosk.identify(member.card), register.fetch(member.card), till.post(cheerfy.ticket(member, 100))]
    assert ([answer.is_client_error for answer in new], shop.points(member)) == ([True] * 3, 113)


def test_held_points_still_pay_when_the_basket_changes_after_their_last_day(clock, open_shop):
    shop = open_shop(expiry={"kind": "afterDays", "days": 1})
    member = shop.enrol(130)
    clock.shift(days(1, 11.5))
    order = Kiosk(shop).open(member)
    ok(order.hold([reward_line("five-off"), reward_line("small")]))
    clock.shift(days(0, 1))

    ok(order.claim(1000, [reward_line("five-off")]))

    assert (shop.points(member), audit(shop)["differences"]) == (10, [])


def test_a_voucher_that_was_handed_back_during_a_late_payment_costs_its_points_once(clock, shop):
    member, app = shop.enrol(100), Qerko(shop)
    code = ok(shop.exchange(member))["code"]
    bill = app.split(app.open_bill(item("meal", "5.00")), app.token(member), reward="five-off")
    payment_id, _ = app.begin_payment(bill)
    clock.shift(days(0, 1))
    ok(shop.admin("DELETE", f"/members/{member.id}/vouchers/{code}"))

    app.call("paymentClosed", payment_id, "PAID")
    assert shop.points(member) == 0
    app.call("paymentClosed", payment_id, "CANCELLED")

    assert (shop.points(member), shop.read(member)["vouchers"]) == (100, [])
