"""Which rewards are taken, and what they cost. A cost that nobody has told us is not known, and is never 0."""

import json
from datetime import timedelta

import pytest

from tests.books.test_visits import amounts, recount
from tests.support import cheerfy, rbi
from tests.support.books import audit, counters, erase, remove, report, spoil, stored
from tests.support.portos import Register
from tests.support.qerko import Qerko, item
from tests.support.shop import ok, reward

REWARDS = [
    reward("five-off", 10),
    reward("tenth", 10, {"kind": "percentOff", "percent": 10}),
    reward("cake", 10, {"kind": "addProduct", "product": "cake"}),
]


@pytest.fixture
def shop(open_shop, clock):
    return open_shop(rewards=REWARDS)


@pytest.fixture
def member(shop):
    return shop.enrol(500)


@pytest.fixture
def taken(shop, workers):
    """By reward: how many, their cost, and of how many that is not known."""

    def read(**query):
        workers.drain()
        assert audit(shop)["differences"] == []
        each = report(shop, **query)["total"]["rewards"]["each"]
        return {one["rewardId"]: (one["taken"], amounts(one["cost"]), one["costUnknown"]) for one in each}

    return read


def test_qerko_costs_what_came_off_the_bill(shop, member, taken):
    app = Qerko(shop)
    for amount, title in [("42.00", "tenth"), ("3.00", "five-off"), ("9.00", "cake")]:
        app.dine(app.token(member), amount, title)

    assert taken() == {"tenth": (1, {"EUR": 4.2}, 0), "five-off": (1, {"EUR": 3}, 0), "cake": (1, {}, 1)}


@pytest.mark.parametrize(
    ("cents", "line", "cost"),
    [
        (1800, rbi.reward_line("tenth", price=-2), (1, {"EUR": 2}, 0)),
        (1800, rbi.reward_line("tenth"), (1, {"EUR": 2}, 0)),
        (1500, rbi.reward_line("tenth"), (1, {}, 1)),
        (2000, rbi.reward_line("tenth"), (1, {}, 1)),
        (1000, rbi.reward_line("five-off", 2), (2, {"EUR": 10}, 0)),
    ],
)
def test_a_kiosk_tells_it_by_a_line_or_by_its_payments_and_a_void_returns_it(shop, member, taken, cents, line, cost):
    sale = rbi.Kiosk(shop).sell(member, cents, [rbi.item("menu", 20), line])
    assert taken() == {line["incentiveId"]: cost}

    ok(sale.void())
    assert taken() == {}


@pytest.mark.parametrize("way", ["line", "promotion"])
def test_a_cheerfy_ticket_tells_the_cost_and_the_venue_of_a_coupon(shop, member, taken, way):
    code = shop.voucher(member, "tenth")
    ok(cheerfy.Till(shop, None).redeem(code))
    assert (taken(), taken(venueId="old-town")) == ({"tenth": (1, {}, 1)}, {})

    told = {
        "line": {"items": [cheerfy.line("menu", 2000), cheerfy.line("off", -200, voucher_code=code)]},
        "promotion": {"ticket_promotion_list": [{"generated_id": code}], "summary": {"discount_amount": 200}},
    }
    cheerfy.Till(shop).send(cheerfy.ticket(member, 1800, **told[way]))
    assert taken() == taken(venueId="old-town") == {"tenth": (1, {"EUR": 2}, 0)}


def ticket_with(member, code, off, **more):
    return cheerfy.ticket(
        member, 2000 - off, items=[cheerfy.line("menu", 2000), cheerfy.line("off", -off, voucher_code=code)], **more
    )


def test_a_coupon_costs_what_the_ticket_says_that_replaces_its_first(shop, member, taken):
    code, till = shop.voucher(member, "tenth"), cheerfy.Till(shop)
    ok(till.redeem(code))
    till.send(sale := ticket_with(member, code, 200))
    assert taken() == {"tenth": (1, {"EUR": 2}, 0)}

    till.send(cheerfy.refund(member, sale, 1800), ticket_with(member, code, 150, rectification_id=sale["id"]))
    assert taken() == {"tenth": (1, {"EUR": 1.5}, 0)}


def test_a_tickets_cost_is_of_all_the_scans_for_it_and_of_no_earlier_or_undone_one(shop, member, taken, clock):
    code, till = shop.voucher(member, "five-off", uses=4), cheerfy.Till(shop)
    ok(till.redeem(code))
    clock.shift(timedelta(hours=1))
    for _ in range(3):
        ok(till.redeem(code))
    ok(shop.undo(member))
    till.send(ticket_with(member, code, 900))

    assert taken() == {"five-off": (3, {"EUR": 5 + 9}, 0)}


def test_what_a_purchase_tells_the_report_does_not_hide_it_from_release_1(shop, member, workers):
    app, till = Qerko(shop), cheerfy.Till(shop)
    app.dine(app.token(member), "20", "tenth")
    rbi.Kiosk(shop).sell(member, 1500, [rbi.item("menu", 20), rbi.reward_line("five-off")])
    ok(till.redeem(code := shop.voucher(member, "tenth")))
    till.send(ticket_with(member, code, 200))
    workers.drain()

    entries = [(entry["v"]["N"], json.loads(entry["data"]["S"])) for entry in stored("entry", member)]
    told = {"orderKey", "rewards", "voucherCosts"}
    assert [(version, told & data.keys()) for version, data in entries if data["kind"] == "purchase"] == [
        ("1", {"orderKey", "rewards"}),
        ("1", {"rewards"}),
        ("1", {"voucherCosts"}),
    ]


def test_a_fixed_amount_is_known_as_it_was_then_in_each_venues_currency(shop, member, taken, workers):
    Register(shop, "brno").spend(member, "five-off")
    Register(shop).spend(member, "tenth")
    shop.buy(member, "20", rewardIds=["five-off"])
    shop.change_programme(rewards=[reward("five-off", 10, {"kind": "amountOff", "amount": {"EUR": 9, "CZK": 9}})])
    recount(shop, workers)

    assert taken() == {"five-off": (2, {"CZK": 125, "EUR": 5}, 0), "tenth": (1, {}, 1)}
    rewards = {venue["venueId"]: venue["rewards"] for venue in report(shop)["venues"]}
    assert [(rewards[at]["taken"], rewards[at]["cost"], rewards[at]["costUnknown"]) for at in ("brno", "old-town")] == [
        (1, {"CZK": "125.00"}, 0),
        (2, {"EUR": "5.00"}, 1),
    ]


def test_a_reward_is_taken_when_it_is_used_and_not_once_it_is_returned(shop, member, taken):
    code = ok(shop.exchange(member))["code"]
    assert taken() == {}
    purchase = shop.buy(member, "20", voucherCodes=[code])
    shop.refund(purchase, "5")
    assert taken() == {"five-off": (1, {"EUR": 5}, 0)}
    shop.refund(purchase)
    Register(shop).spend(member, "tenth")
    ok(shop.undo(member))
    assert taken() == {}


def test_an_undo_after_a_merge_returns_the_right_one_of_two_with_one_number_even_once_erased(shop, taken, workers):
    staying, leaving = shop.enrol(50), shop.enrol(50)
    for member, reward_id in [(staying, "tenth"), (leaving, "cake")]:
        claim = {"id": reward_id, "venueId": "old-town", "rewardIds": [reward_id]}
        ok(shop.admin("POST", f"/members/{member.id}/claims", claim))
    ok(shop.merge(staying, leaving))
    ok(shop.undo(leaving, 2, memberId=leaving.id))
    assert taken() == {"tenth": (1, {}, 1)}

    erase(shop, staying)
    recount(shop, workers)
    assert taken() == {"tenth": (1, {}, 1)}


def test_a_recount_fills_in_what_release_1s_entries_do_not_say(shop, member, taken, workers, clock):
    app, meal = Qerko(shop), [item("soup", "10"), item("steak", "20")]
    table, token = app.open_bill(*meal), app.token(member)
    app.pay(app.split(table, token, meal[:1]))
    app.pay(app.split(table, token, meal[1:], reward="tenth"))
    rbi.Kiosk(shop).sell(member, 1000, [rbi.item("menu", 20), rbi.reward_line("five-off", 2)])
    register = Register(shop)
    ok(register.claim(*[register.offered(member, "cake")] * 3))
    workers.drain()
    for entry in stored("entry", member):
        data = json.loads(entry["data"]["S"])
        plain = {name: data[name] for name in data.keys() - {"orderKey", "rewards", "redemptions"}}
        spoil(entry, data={"S": json.dumps(plain)})
    for counted in (*stored("visitBookmark", member), *counters("report#visits")):
        remove(counted)
    assert (taken(), ok(shop.admin("GET", "/audit"))["entriesWithoutVisits"]) == ({}, 5)

    recount(shop, workers)

    assert taken() == {"tenth": (1, {"EUR": 2}, 0), "five-off": (2, {}, 2), "cake": (3, {}, 3)}
    total = report(shop)["total"]
    assert (total["visits"], total["sales"]) == (2, {"EUR": "38.00"})
    assert ok(shop.admin("GET", "/audit"))["entriesWithoutVisits"] == 0
