from datetime import timedelta

import pytest

from shared.runtime.settings import settings
from shared.services.marketing import reviews
from tests.support.books import audit, erase, send_file
from tests.support.campaigns import stand_in_for_ses
from tests.support.marketing import subjects
from tests.support.portos import Register
from tests.support.rbi import Kiosk
from tests.support.shop import Member, ok

JANA = "jana@example.com"
MISSED = "We miss you at Blue Door"


def after(days, **gift):
    return {"winBack": {"afterDays": days, "points": 7, **gift}}


@pytest.fixture
def shop(clock, open_shop):
    return open_shop(gifts=after(30))


@pytest.fixture
def wait(clock, workers):
    def days_pass(*spans):
        for days in spans:
            clock.shift(timedelta(days=days))
            assert workers.sweep()["failed"] == 0

    return days_pass


def gifts_of(shop, member):
    return sum(reason["rule"] == "gift:win-back" for entry in shop.entries(member) for reason in entry["reasons"])


def regular(shop, **details):
    member = shop.enrol(**details)
    shop.buy(member, "50")
    return member


def test_it_comes_on_the_day_once_for_each_absence(shop, workers, wait):
    member = regular(shop, email=JANA, marketingConsent=True)
    wait(29)
    assert gifts_of(shop, member) == 0

    wait(1, 0, 30, 30, 5)
    assert (gifts_of(shop, member), subjects(workers, JANA)) == (1, [MISSED])

    shop.buy(member, "1")
    wait(25, 4)
    assert gifts_of(shop, member) == 1
    wait(1)
    assert (shop.points(member), subjects(workers, JANA)) == (65, [MISSED] * 2)
    assert audit(shop)["differences"] == []


def test_coming_back_on_the_gifts_own_day_starts_another_absence(shop, wait):
    member = regular(shop)
    wait(30)
    shop.buy(member, "1")
    wait(30)

    assert gifts_of(shop, member) == 2


def test_without_consent_the_voucher_is_only_on_the_card(clock, open_shop, workers, wait):
    shop = open_shop(gifts=after(30, points=0, rewardId="small", validDays=14))
    member = regular(shop, email=JANA)

    wait(30)

    assert [(one["rewardId"], one["expiresAt"][:10]) for one in shop.read(member)["vouchers"]] == [
        ("small", "2026-07-25")
    ]
    assert subjects(workers, JANA) == []


@pytest.mark.parametrize(
    "come_back",
    [
        lambda shop, member: shop.buy(member, "1"),
        lambda shop, member: Kiosk(shop).sell(member, 100),
        lambda shop, member: Register(shop).spend(member, "small"),
    ],
    ids=["counter", "kiosk", "only a claim"],
)
def test_any_visit_puts_it_off(shop, wait, come_back):
    member = regular(shop)
    wait(20)
    come_back(shop, member)

    wait(10, 19)
    assert gifts_of(shop, member) == 0
    wait(1)
    assert gifts_of(shop, member) == 1


def test_what_was_undone_and_what_staff_adjusted_is_no_visit(shop, wait):
    member = regular(shop)
    wait(20)
    shop.buy(member, "1")
    ok(shop.undo(member))
    Register(shop).spend(member, "small")
    ok(shop.undo(member))
    shop.adjust(member, 5)

    wait(10)

    assert gifts_of(shop, member) == 1


def test_nothing_for_a_card_that_never_came_or_is_blocked_or_erased(shop, workers, wait):
    blank, adjusted, blocked, erased = shop.enrol(), shop.enrol(5), regular(shop), regular(shop)
    shop.block(blocked)
    erase(shop, erased)

    wait(30)

    assert [gifts_of(shop, member) for member in (blank, adjusted, blocked)] == [0, 0, 0]
    assert (workers.sweep()["reviewed"], audit(shop)["balance"]) == (0, 55)


def test_switching_it_on_reaches_those_who_are_away_already(clock, monkeypatch, open_shop, workers, wait):
    monkeypatch.setattr(reviews, "MEMBERS_IN_A_JOB", 2)
    shop = open_shop()
    gone = [regular(shop) for _ in range(3)]
    wait(20)
    going = regular(shop)
    wait(20)

    shop.change_programme(gifts=after(30))
    for _ in range(3):
        workers.drain()
        clock.shift(timedelta(seconds=1))

    assert ([gifts_of(shop, member) for member in (*gone, going)], workers.jobs()) == ([1, 1, 1, 0], [])
    assert shop.entries(gone[0])[-1]["by"]["kind"] == "calendar"
    wait(10)
    assert [gifts_of(shop, member) for member in (*gone, going)] == [1, 1, 1, 1]


def test_it_waits_until_every_function_knows_the_new_programme(clock, monkeypatch, open_shop, workers, wait):
    shop = open_shop()
    member = regular(shop)
    wait(40)
    with monkeypatch.context() as cached:
        cached.setattr("shared.messaging.rescheduling.settings", lambda: settings().model_copy(update={"cache_s": 20}))
        shop.change_programme(gifts=after(30))

    workers.drain()
    assert gifts_of(shop, member) == 0
    clock.shift(timedelta(minutes=1))
    workers.drain()
    assert gifts_of(shop, member) == 1


def test_changing_the_days_moves_the_day_and_gives_nobody_a_second(shop, workers, wait):
    early = regular(shop)
    wait(15)
    late = regular(shop)

    shop.change_programme(gifts=after(10))
    workers.drain()
    assert [gifts_of(shop, member) for member in (early, late)] == [1, 0]

    shop.change_programme(gifts=after(40))
    wait(10, 29)
    assert [gifts_of(shop, member) for member in (early, late)] == [1, 0]
    wait(1)
    assert [gifts_of(shop, member) for member in (early, late)] == [1, 1]


def test_an_imported_member_is_away_from_the_import_which_can_still_be_undone(clock, open_shop, wait):
    shop = open_shop(gifts=after(10, rewardId="small"))
    done = ok(send_file(shop, "Card number,Points,Joined\n7,40,2019-01-05\n"))
    member = Member(ok(shop.admin("GET", "/members"))["items"][0]["id"], "7")

    wait(0, 9)
    assert gifts_of(shop, member) == 0
    wait(1)
    assert gifts_of(shop, member) == 1
    assert ok(shop.admin("POST", f"/members/import/{done['id']}/undo"))["removed"] == 1


def test_two_cards_of_one_guest_have_one_absence(shop, wait):
    given = regular(shop)
    wait(10)
    other, third = regular(shop), regular(shop)
    wait(15)
    recent = regular(shop)
    ok(shop.merge(third, recent))
    wait(5)
    ok(shop.merge(other, given))

    wait(0, 10)

    assert [gifts_of(shop, member) for member in (other, third)] == [1, 0]


def test_an_import_of_old_members_leaves_the_sweep_nothing_to_do(shop, workers):
    ok(send_file(shop, "Card number,Points,Joined\n7,40,2019-01-05\n"))

    assert workers.sweep()["reviewed"] == 0


def test_dev_shows_its_mail_decoded(clock, open_shop, workers, wait):
    name = "Žluťoučká kavárna a pražírna U Tří zlatých růží"
    regular(open_shop(name=name, gifts=after(30)), email=JANA, language="cs", marketingConsent=True)

    wait(30)

    [mail] = workers.mail()
    assert mail["subject"] == f"{name}: chybíte nám"
    assert "příští návštěvu.\n\nNa kartu jsme vám připsali 7 bodů." in mail["text"]


def test_its_mail_leaves_room_for_sign_in_links_and_goes_when_there_is_more(shop, workers, wait, clock):
    member = regular(shop, email=JANA, marketingConsent=True)
    with stand_in_for_ses(clock) as ses:
        ses.daily = 100
        wait(30)
        assert (gifts_of(shop, member), ses.addresses) == (1, [])

        ses.daily = 200
        wait(1 / 24)
        assert ses.addresses == [JANA]
