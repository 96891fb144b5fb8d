"""Gifts and once-only rewards come once a year for a mailbox."""

from datetime import timedelta

import pytest

from tests.support.books import audit, erase
from tests.support.portos import Register
from tests.support.shop import ok, reward

GIFTS = {"welcome": {"points": 20}, "birthday": {"points": 100}}
SAME = ["eva@gmail.com", "Eva+1@gmail.com", "e.va@googlemail.com", "eva@ｇｍａｉｌ.com"]


@pytest.fixture
def shop(clock, open_shop):
    return open_shop(gifts=GIFTS, rewards=[reward("once", perMemberLimit=1, totalLimit=9)])


@pytest.fixture
def join(shop, workers):
    def join(address, birthday="1990-06-10"):
        member = shop.enrol(email=address, birthday=birthday)
        workers.sweep()
        return member

    return join


@pytest.mark.parametrize("address", SAME)
def test_leaving_and_joining_again_brings_nothing_for_a_year(clock, shop, join, address):
    first = join(SAME[0])
    Register(shop).spend(first, "once")
    assert shop.points(first) == 120
    erase(shop, first)

    clock.shift(timedelta(days=210))
    again = join(address, "1990-01-06")

    assert (shop.points(again), Register(shop).rewards(again), audit(shop)["differences"]) == (0, {}, [])


def test_a_year_later_the_mailbox_is_new_again(clock, shop, join):
    first = join(SAME[0])
    Register(shop).spend(first, "once")
    erase(shop, first)

    clock.shift(timedelta(days=365, hours=1))
    again = join(SAME[1])

    assert (shop.points(again), list(Register(shop).rewards(again))) == (120, ["once"])


def test_members_who_share_a_mailbox_share_its_gifts_and_others_do_not(clock, shop, join, workers):
    first = join(SAME[1])
    Register(shop).spend(first, "once")
    members = [first, *map(join, (SAME[0], SAME[2], "e.va@example.com", "eva@example.com"))]

    assert [shop.points(member) for member in members] == [120, 0, 0, 120, 120]
    assert [len(Register(shop).rewards(member)) for member in members] == [0, 0, 0, 1, 1]
    clock.shift(timedelta(days=365))
    workers.sweep()
    assert sum(shop.points(member) for member in members[:3]) == 220


@pytest.mark.parametrize(("before", "after", "left"), [(1, 0, ["twice"]), (1, 1, []), (0, 2, [])])
def test_an_address_that_a_merge_hands_on_counts_each_use_once(clock, open_shop, before, after, left):
    shop = open_shop(rewards=[reward("twice", perMemberLimit=2)])
    first, plastic, register = shop.enrol(email=SAME[1]), shop.enrol(), Register(shop)
    for _ in range(before):
        register.spend(first, "twice")
    ok(shop.merge(plastic, first))
    for _ in range(after):
        register.spend(plastic, "twice")

    beside = shop.enrol(email=SAME[2])
    erase(shop, plastic)
    again = shop.enrol(email=SAME[1])

    assert [list(register.rewards(member)) for member in (beside, again)] == [left, left]


def test_a_programme_can_make_a_new_birthday_wait(clock, open_shop, workers):
    shop = open_shop(gifts={"birthday": {"points": 100, "waitDays": 30}})
    today, soon, later = shop.enrol(birthday="1990-06-10"), shop.enrol(), shop.enrol(birthday="1990-07-10")
    ok(shop.admin("PATCH", f"/members/{soon.id}", {"birthday": "1990-07-09"}))

    clock.shift(timedelta(days=30))
    workers.sweep()

    assert [shop.points(member) for member in (today, soon, later)] == [0, 0, 100]
