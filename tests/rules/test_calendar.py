"""Expiry, its warning, and gifts."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.portos import Register
from tests.support.rbi import Kiosk, reward_line
from tests.support.shop import ok, reward
from tests.support.table import all_items
from tests.support.workers import Workers

DAY = timedelta(days=1)
THIRTY_DAYS = {"kind": "afterDays", "days": 30, "warnDays": 7}


@pytest.mark.parametrize("swept", [False, True])
@pytest.mark.parametrize(
    ("expiry", "gone_at"),
    [
        (THIRTY_DAYS, datetime(2026, 7, 10, 22, tzinfo=UTC)),
        ({"kind": "monthEnd", "months": 0}, datetime(2026, 6, 30, 22, tzinfo=UTC)),
        ({"kind": "monthEnd", "months": 8}, datetime(2027, 2, 28, 23, tzinfo=UTC)),
        ({"kind": "inactivity", "days": 1}, datetime(2026, 6, 11, 22, tzinfo=UTC)),
    ],
)
def test_points_last_until_midnight_in_the_programmes_zone_with_or_without_the_sweep(
    clock, open_shop, expiry, gone_at, swept
):
    shop = open_shop(expiry=expiry)
    member, workers = shop.enrol(), Workers()
    shop.buy(member, 100)

    for moment, points in [(gone_at - timedelta(seconds=1), 100), (gone_at, 0)]:
        clock.move_to(moment)
        if swept:
            workers.sweep()
        assert ok(Kiosk(shop).identify(member.card))["balances"][0]["amount"] == shop.points(member) == points

    assert [(entry["kind"], entry["points"]) for entry in shop.entries(member)] == [("purchase", 100), ("expiry", -100)]
    workers.sweep()
    assert workers.sweep()["reviewed"] == 0


def test_a_visit_keeps_all_points_alive_but_an_adjustment_does_not(clock, open_shop):
    shop = open_shop(expiry={"kind": "inactivity", "days": 30})
    member = shop.enrol()
    shop.buy(member, 100)
    clock.shift(30 * DAY)
    Register(shop).spend(member, "small")
    clock.shift(30 * DAY)
    shop.adjust(member, 5)

    assert shop.read(member)["nextExpiry"] == {"points": 70, "lastDay": "2026-08-09"}
    clock.shift(DAY)
    assert shop.points(member) == 5


def test_a_refund_does_not_take_points_that_have_expired(clock, open_shop):
    shop = open_shop(expiry=THIRTY_DAYS)
    member = shop.enrol()
    sale = shop.buy(member, 100)
    Register(shop).spend(member, "small")
    clock.shift(31 * DAY)

    assert shop.refund(sale)["pointsAfter"] == -30
    assert [reason["points"] for reason in shop.entries(member)[-1]["reasons"]] == [-100, 70]


def test_held_points_can_be_spent_past_their_day_but_expire_if_released(clock, open_shop):
    shop = open_shop(expiry=THIRTY_DAYS)
    member, kiosk, lines = shop.enrol(points=60), Kiosk(shop), [reward_line("small")]
    clock.move_to(datetime(2026, 7, 10, 21, 30, tzinfo=UTC))
    paid, abandoned = kiosk.open(member), kiosk.open(member)
    ok(paid.hold(lines))
    ok(abandoned.hold(lines))
    clock.shift(timedelta(hours=1))

    assert ok(paid.claim(0, lines))["pointsRedeemed"] == 30
    assert ok(abandoned.void())["points"] == 0
    assert [entry["points"] for entry in shop.entries(member)] == [60, -30, -30]


def test_an_open_order_does_not_shelter_points_from_a_refund(open_shop):
    shop = open_shop(allowNegativeBalance=False)
    member = shop.enrol()
    sale, order = shop.buy(member, 100), Kiosk(shop).open(member)
    ok(order.hold([reward_line("five-off")]))
    shop.refund(sale)

    assert ok(order.void())["points"] == 0


def test_the_sweep_frees_the_stock_of_an_abandoned_order(clock, open_shop):
    shop = open_shop(rewards=[reward("last", totalLimit=1)])
    ok(Kiosk(shop).open(shop.enrol()).hold([reward_line("last")]))
    clock.shift(timedelta(hours=2))
    assert Register(shop).rewards() == {}

    Workers().sweep()

    assert Register(shop).rewards()["last"]["remainingUsage"] == 1


def test_a_daily_guest_gets_one_warning_in_their_language(clock, open_shop):
    shop = open_shop(expiry=THIRTY_DAYS)
    member, workers = shop.enrol(email="tomas@example.com", language="cs"), Workers()
    for _ in range(3):
        shop.buy(member, 1)
        clock.shift(DAY)
    clock.move_to(datetime(2026, 7, 2, 21, tzinfo=UTC))
    workers.sweep()
    assert workers.mail() == []

    for _ in range(4):
        clock.shift(DAY)
        workers.sweep()

    assert [(mail["to"], mail["text"].splitlines()[0]) for mail in workers.mail()] == [
        ("tomas@example.com", "V programu Blue Door máte 3 body s končící platností. První platí do 10. 7. 2026.")
    ]


def test_the_welcome_gift_comes_with_joining(clock, open_shop):
    shop = open_shop(gifts={"welcome": {"points": 20, "rewardId": "small", "validDays": 1}})

    view = shop.read(member := shop.enrol())

    assert [entry["reasons"][0]["rule"] for entry in shop.entries(member)] == ["gift:welcome"]
    assert (view["points"], view["vouchers"][0]["expiresAt"]) == (20, "2026-06-12T00:00:00+02:00")


def test_leaving_and_joining_again_brings_no_second_welcome_gift(open_shop):
    shop = open_shop(gifts={"welcome": {"points": 20}})
    ok(shop.admin("POST", f"/members/{shop.enrol(email='jana@example.com').id}/erase"))

    assert [shop.points(shop.enrol(email=address)) for address in ("Jana@example.com", "eva@example.com")] == [0, 20]


def test_the_birthday_gift_comes_once_a_year_even_if_the_date_is_changed(clock, open_shop):
    shop = open_shop(gifts={"birthday": {"points": 10}})
    member, workers = shop.enrol(birthday="1990-06-11"), Workers()

    def points_on(*day):
        clock.move_to(datetime(*day, 6, tzinfo=UTC))
        workers.sweep()
        return shop.points(member)

    assert [points_on(2026, 6, day) for day in (10, 11, 11, 12)] == [0, 10, 10, 10]
    ok(shop.admin("PATCH", f"/members/{member.id}", {"birthday": "1990-06-13"}))
    assert points_on(2026, 6, 13) == 10
    ok(shop.admin("PATCH", f"/members/{member.id}", {"birthday": "1992-02-29"}))
    assert [points_on(2027, 2, 27), points_on(2027, 2, 28)] == [10, 20]


def test_an_account_does_not_grow_with_its_history(clock, open_shop):
    tiers = {"periodDays": 30, "levels": [{"id": "a", "name": "A", "minPoints": 0}]}
    shop = open_shop(expiry=THIRTY_DAYS, tiers=tiers)
    member, sizes = shop.enrol(), []
    for _ in range(2):
        for _ in range(25):
            shop.buy(member, 10)
            clock.shift(5 * DAY)
        sizes += [len(item["data"]["S"]) for item in all_items() if item["kind"]["S"] == "account"]

    assert sizes[0] == sizes[1] < 1024
