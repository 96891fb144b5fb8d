"""After a correction, the member has what they would have had without the mistake."""

import json
from datetime import timedelta

import pytest

from tests.support import cheerfy
from tests.support.books import report, store
from tests.support.portos import Register
from tests.support.rbi import Kiosk, reward_line
from tests.support.shop import ok
from tests.support.table import all_items

INACTIVITY = {"kind": "inactivity", "days": 90}
CAPPED = {"pointsPerUnit": {"EUR": "1", "CZK": "0.04"}, "dailyCap": 50}
GOLD = {"id": "gold", "name": "Gold", "minPoints": 100, "multiplier": 2}


def days(count):
    return timedelta(days=count)


def as_release_1_left_it(member, *fields):
    for item in all_items():
        if member.id in (text := item.get("data", {}).get("S", "")):
            data = {name: value for name, value in json.loads(text).items() if name not in fields}
            store(item | {"data": {"S": json.dumps(data)}})


def test_stop_at_zero_a_bought_voucher_does_not_shelter_points_from_a_refund(open_shop):
    shop = open_shop(allowNegativeBalance=False)
    member = shop.enrol()
    sale = shop.buy(member, 100)
    code = ok(shop.exchange(member))["code"]
    shop.refund(sale)

    shop.admin("DELETE", f"/members/{member.id}/vouchers/{code}")

    assert shop.points(member) == 0


def test_stop_at_zero_undoing_a_wrong_bill_and_then_its_claim_leaves_nothing(open_shop):
    shop = open_shop(allowNegativeBalance=False)
    member = shop.enrol()
    shop.buy(member, 100)
    Register(shop).spend(member, "five-off")

    ok(shop.undo(member, 1))
    ok(shop.undo(member, 2))

    assert shop.points(member) == 0


def test_a_late_sale_does_not_revive_points_across_a_gap_that_it_does_not_bridge(clock, open_shop):
    shop = open_shop(expiry=INACTIVITY)
    member = shop.enrol()
    shop.buy(member, 900)
    clock.shift(days(200))
    shop.buy(member, 10)

    shop.buy(member, 0, at="2026-06-11T12:00:00")  # 199 days before the next visit.

    assert shop.points(member) == 10


def test_points_returned_to_an_active_guest_of_release_1_are_kept(clock, open_shop):
    shop = open_shop(expiry=INACTIVITY)
    member = shop.enrol()
    shop.buy(member, 100)
    order = Kiosk(shop).sell(member, 0, [reward_line("five-off")])
    clock.shift(days(87))
    shop.buy(member, 10)
    as_release_1_left_it(member, "lastVisit")

    ok(order.void())
    clock.shift(days(5))

    assert shop.points(member) == 110


def test_voiding_a_capped_bill_of_release_1_that_earned_nothing_takes_nothing(clock, open_shop):
    shop = open_shop(earn=CAPPED)
    member = shop.enrol()
    shop.buy(member, 50)
    wrong = shop.buy(member, 50)
    as_release_1_left_it(member, "withheldByDay", "withheld")
    shop.buy(member, 5)

    shop.refund(wrong)

    assert shop.points(member) == 50


def test_the_cap_holds_for_bills_that_come_over_a_month_late(clock, open_shop):
    shop = open_shop(earn=CAPPED)
    member = shop.enrol()
    clock.shift(days(33))

    for _ in range(2):
        shop.buy(member, 50, at="2026-06-10T13:00:00")

    assert shop.points(member) == 50


def test_undoing_an_adjustment_after_expiry_was_switched_on(clock, shop):
    member = shop.enrol(100)
    shop.change_programme(expiry={"kind": "afterDays", "days": 30})
    shop.buy(member, 100)
    clock.shift(days(40))
    assert shop.points(member) == 100

    ok(shop.undo(member, 1))

    assert shop.points(member) == 0


def test_undoing_a_deduction_after_expiry_was_switched_on(clock, shop):
    member = shop.enrol(100)
    shop.adjust(member, -100)
    shop.change_programme(expiry={"kind": "afterDays", "days": 30})

    ok(shop.undo(member, 2))
    clock.shift(days(40))

    assert shop.points(member) == 100


def test_expiry_that_was_off_when_the_guest_looked_stays_off_for_those_points(clock, open_shop):
    shop = open_shop(expiry=INACTIVITY)
    member = shop.enrol()
    shop.buy(member, 500)
    shop.change_programme(expiry=None)
    assert shop.read(member)["nextExpiry"] is None
    clock.shift(days(60))

    shop.change_programme(expiry=INACTIVITY)
    clock.shift(days(35))

    assert shop.points(member) == 500


@pytest.mark.parametrize("kind", ["inactivity", "afterDays"])
def test_a_later_last_day_that_was_shown_outlasts_going_back_to_an_earlier_version(clock, open_shop, kind):
    shop = open_shop(expiry=INACTIVITY)
    member = shop.enrol()
    shop.buy(member, 500)
    shop.change_programme(expiry={"kind": kind, "days": 365})
    shown = shop.read(member)["nextExpiry"]

    ok(shop.admin("POST", "/programme/versions/1/restore", {"version": 2}))

    assert shop.read(member)["nextExpiry"] == shown
    shop.buy(member, 10)
    clock.shift(days(365))
    assert shop.points(member) == 500
    clock.shift(days(1))
    assert shop.points(member) == 0


@pytest.mark.parametrize("rules", [{"earn": CAPPED}, {"tiers": {"levels": [GOLD]}}], ids=["cap", "tiers"])
def test_a_bill_that_is_refunded_while_a_rule_is_off_does_not_count_when_it_is_back(clock, open_shop, rules):
    shop = open_shop(**rules)
    member = shop.enrol()
    wrong = shop.buy(member, 150)
    shop.change_programme(earn=CAPPED | {"dailyCap": None}, tiers=None)
    shop.refund(wrong)

    ok(shop.admin("POST", "/programme/versions/1/restore", {"version": 2}))
    shop.buy(member, 30)

    assert shop.points(member) == 30


@pytest.mark.parametrize("later", [None, {"kind": "inactivity", "days": 365}], ids=["off", "longer"])
def test_points_that_had_expired_stay_so_whether_or_not_the_sweep_came_before_the_edit(clock, open_shop, later):
    shop = open_shop(expiry=INACTIVITY)
    gone, kept = shop.enrol(), shop.enrol()
    shop.buy(gone, 500)
    clock.shift(days(1))
    shop.buy(kept, 300)
    clock.shift(days(90))

    shop.change_programme(expiry=later)
    clock.shift(days(10))

    assert (shop.points(gone), shop.points(kept)) == (0, 300)
    shop.buy(gone, 10)
    assert [entry["points"] for entry in shop.entries(gone)] == [500, -500, 10]


def test_stop_at_zero_what_was_spent_after_a_write_off_comes_back_whole(open_shop):
    shop = open_shop(allowNegativeBalance=False)
    member = shop.enrol()
    sale = shop.buy(member, 100)
    Register(shop).spend(member, "five-off")
    shop.refund(sale)
    shop.buy(member, 100)

    ok(Kiosk(shop).sell(member, 0, [reward_line("five-off")]).void())

    assert shop.points(member) == 100


@pytest.mark.parametrize("step", [1, -1])
def test_stop_at_zero_a_cancelled_refund_and_an_undone_claim_leave_all_points(open_shop, workers, step):
    shop = open_shop(allowNegativeBalance=False)
    member, till = shop.enrol(), cheerfy.Till(shop)
    till.send(sale := cheerfy.ticket(member, 10000))
    workers.drain()
    Register(shop).spend(member, "five-off")
    till.send(refund := cheerfy.refund(member, sale, 10000))
    workers.drain()

    for correct in [lambda: ok(shop.undo(member, 2)), lambda: till.send(cheerfy.cancelled(refund))][::step]:
        correct()
        workers.drain()

    assert shop.points(member) == 100


@pytest.mark.parametrize("step", [1, -1])
def test_two_late_sales_bridge_an_absence_in_either_order(clock, open_shop, step):
    shop = open_shop(expiry=INACTIVITY)
    member = shop.enrol()
    shop.buy(member, 900)
    clock.shift(days(200))
    shop.buy(member, 10)

    for day in ["2026-08-29", "2026-11-17"][::step]:
        shop.buy(member, 0, at=f"{day}T12:00:00")

    assert shop.points(member) == 910


def test_the_report_gives_what_was_spent_less_what_came_back(shop, workers):
    member = shop.enrol(300)
    Register(shop).spend(member, "five-off")
    ok(Kiosk(shop).sell(member, 0, [reward_line("five-off")]).void())
    workers.drain()

    assert report(shop)["total"]["spent"] == 100
