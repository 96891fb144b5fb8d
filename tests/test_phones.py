"""A member's phone number: how it is read and kept, and what it is good for at each till."""

import json
import os
import subprocess
import sys

import phonenumbers
import pytest

from shared.domain.countries import COUNTRIES
from shared.phones import likely_readings, parse_phone
from shared.runtime.settings import settings
from tests.support import cheerfy
from tests.support.dev_service import ROOT
from tests.support.portos import Register
from tests.support.rbi import Kiosk, discount, failed_rules, numbers, refusal, reward_line, voucher_line
from tests.support.shop import Member, new_id, ok, programme, reward
from tests.support.table import all_items

TYPED, KEPT = "0905 123 456", "+421905123456"


@pytest.fixture
def shop(open_shop):
    return open_shop(country="sk", rewards=[reward("five-off", 100), reward("for-all")])


@pytest.fixture
def jana(shop):
    """As a till names her when she has forgotten her card."""
    return Member(shop.enrol(points=200, name="Jana Kováčová", email="jana@example.com", phone=TYPED).id, TYPED)


def purchase(member, **more):
    return {"id": new_id(), "member": member.card, "venueId": "old-town", "amount": 10, **more}


@pytest.mark.parametrize(
    ("typed", "country", "kept"),
    [
        (TYPED, "SK", KEPT),
        ("0905/123-456", "SK", KEPT),
        ("905123456", "SK", KEPT),
        ("421905123456", "SK", KEPT),
        ("+421 (0) 905 123 456", None, KEPT),
        ("\u202a(+421)\xa0905\u2011123\u2011456\u202c", "CZ", KEPT),
        ("00421905123456", None, KEPT),
        ("421905123456", "CZ", KEPT),
        ("777 123 456", "CZ", "+420777123456"),
        ("06 20 123 4567", "HU", "+36201234567"),
    ],
)
def test_it_is_read_as_people_type_it(typed, country, kept):
    assert parse_phone(typed, country) == kept
    assert kept in likely_readings(typed, country)


@pytest.mark.parametrize(
    ("typed", "country", "cause"),
    [
        ("call me", "SK", "must be a phone number"),
        ("4.21905E+11", "SK", "must be a phone number"),
        ("0905 123 45", "SK", "not a phone number of SK"),
        ("+421 905 123", "SK", "not a phone number that exists"),
        (TYPED, None, "no country"),
    ],
)
def test_what_is_no_number_is_refused_with_the_cause(typed, country, cause):
    with pytest.raises(ValueError, match=cause):
        parse_phone(typed, country)


def test_our_list_of_countries_agrees_with_the_library():
    assert set(COUNTRIES) == phonenumbers.SUPPORTED_REGIONS
    for country in COUNTRIES:
        example = phonenumbers.example_number_for_type(country, phonenumbers.PhoneNumberType.MOBILE)
        if example and country != "AR":  # Its mobile numbers have other digits at home.
            national = phonenumbers.format_number(example, phonenumbers.PhoneNumberFormat.NATIONAL)
            assert parse_phone(national, country) in likely_readings(national, country), country


def test_an_unknown_country_is_refused(shop):
    refused = shop.admin("PUT", "/programme", {"version": 1, "programme": programme(country="UK")})

    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (400, "programme.country")


def test_one_member_has_a_number_until_they_give_it_up(shop, jana):
    other = shop.enrol()

    def give(member, phone):
        return shop.admin("PATCH", f"/members/{member.id}", {"phone": phone})

    assert ok(shop.admin("PATCH", f"/members/{jana.id}", {"name": "Jana"}))["phone"] == KEPT
    assert give(other, KEPT).status_code == shop.admin("POST", "/members", {"phone": 905123456}).status_code == 409
    assert ok(give(other, "0905"), 400)["errors"][0]["field"] == "phone"
    assert ok(give(jana, None))["phone"] is None
    assert ok(give(other, TYPED))["phone"] == KEPT


def test_it_is_exported_never_logged_and_erased(shop, jana, capsys, caplog):
    shop.buy(jana, 10)
    ok(Register(shop).fetch(TYPED))
    shop.admin("POST", "/members", {"phone": KEPT})

    assert KEPT in shop.admin("GET", f"/members/{jana.id}/data").text
    ok(shop.admin("POST", f"/members/{jana.id}/erase"))
    traces = json.dumps(list(all_items())) + "".join(capsys.readouterr()) + caplog.text
    assert "905123456" not in traces
    assert TYPED not in traces
    assert shop.read(shop.enrol(phone=TYPED))["phone"] == KEPT


def test_a_merge_brings_the_number_along(shop, jana):
    ok(shop.merge(staying := shop.enrol(), jana))

    assert shop.buy(jana, 10)["memberId"] == staying.id


def test_it_earns_at_every_till(shop, jana, workers):
    Kiosk(shop).sell(jana, 1000, [reward_line("for-all")])
    Kiosk(shop).sell(Member(jana.id, "(0905) 123 456"), 1000)
    cheerfy.Till(shop).send(cheerfy.ticket(jana, 1000))
    shop.counter().buy(jana, 10, rewardIds=["for-all"])
    workers.drain()

    assert shop.points(jana) == 240


def test_it_spends_at_no_till(shop, jana):
    shop.voucher(jana)
    order = Kiosk(shop).open(jana)

    assert failed_rules(order.hold([reward_line("five-off")])) == ["missing-user"]
    assert failed_rules(order.claim(1000, [reward_line("five-off")])) == ["missing-user"]
    assert failed_rules(order.claim(1000, discounts=[discount("five-off", "offer")])) == ["missing-user"]
    assert "Scan your card" in order.hold([reward_line("five-off")]).text
    assert list(Register(shop).rewards(jana)) == ["for-all"]
    refused = shop.counter().admin("POST", "/purchases", purchase(jana, rewardIds=["five-off"]))
    assert "only earns" in ok(refused, 409)["detail"]
    assert (shop.points_and_held(jana), len(shop.read(jana)["vouchers"])) == ((200, 0), 1)


def test_a_vouchers_code_is_proof_enough(shop, jana):
    kiosk, codes = Kiosk(shop), [shop.voucher(jana) for _ in range(3)]

    kiosk.sell(jana, 1000, [voucher_line(codes[0])])
    shop.buy(jana, 10, voucherCodes=[codes[1]])
    order = kiosk.open(jana)
    ok(kiosk.promo_code(codes[2]))
    ok(order.claim(1000, [reward_line("five-off")]))

    assert (shop.points(jana), shop.read(jana)["vouchers"]) == (230, [])


def test_a_programme_may_let_it_spend(shop, jana):
    shop.change_programme(identifyByPhone="spend")
    shop.adjust(jana, 100)

    assert numbers(Kiosk(shop).open(jana).claim(0, [reward_line("five-off")])) == (200, 0, 100)
    Register(shop).spend(jana, "five-off")
    assert shop.counter().buy(jana, 10, rewardIds=["five-off"])["pointsAfter"] == 10


@pytest.mark.parametrize("is_off", [True, False], ids=["off", "blocked"])
def test_no_till_takes_it_when_it_is_off_or_the_card_is_blocked(shop, jana, is_off):
    shop.change_programme(identifyByPhone=False) if is_off else shop.block(jana)

    assert refusal(Kiosk(shop).identify(TYPED)) == (404, "UserNotFoundError")
    assert Register(shop).fetch(TYPED).status_code == 404
    assert cheerfy.Till(shop).post(cheerfy.ticket(jana, 1000)).is_client_error
    assert shop.counter().admin("POST", "/purchases", purchase(jana)).status_code == (404 if is_off else 409)
    assert len(ok(shop.counter().admin("GET", "/members", params={"q": TYPED}))["items"]) == (not is_off)
    assert len(ok(shop.admin("GET", "/members", params={"q": TYPED}))["items"]) == 1


def test_a_card_wins_where_both_fit(shop, jana):
    holder = shop.enrol(cardNumber="0905123456")

    assert shop.buy(jana, 10)["memberId"] == ok(Kiosk(shop).identify(TYPED))["loyaltyUser"]["id"] == holder.id
    assert [one["id"] for one in ok(shop.admin("GET", "/members", params={"q": TYPED}))["items"]] == [holder.id]
    assert shop.buy(Member(jana.id, KEPT), 10)["memberId"] == jana.id


def test_a_till_sees_only_enough_to_greet_the_guest(shop, jana):
    secrets = ["Kováčová", "jana@example.com", shop.read(jana)["cardNumber"], shop.voucher(jana)]
    at_counter = shop.counter().admin("GET", "/members", params={"q": TYPED})

    for answer in (Kiosk(shop).identify(TYPED), Register(shop).fetch(TYPED), at_counter):
        shown = json.dumps(ok(answer), ensure_ascii=False)
        assert "Jana K." in shown
        assert [secret for secret in secrets if secret in shown] == []


def test_of_even_the_longest_card_a_phone_number_shows_four_digits(shop):
    shop.enrol(cardNumber="9876543210987654321", phone="+421905999888")

    assert "…4321" in shop.counter().admin("GET", "/members", params={"q": "+421905999888"}).text


def test_a_ticket_is_repeated_and_refunded_after_its_number_is_gone(shop, jana, workers):
    till, sale = cheerfy.Till(shop), cheerfy.ticket(jana, 3000)
    till.send(sale)
    ok(shop.admin("PATCH", f"/members/{jana.id}", {"phone": None}))

    till.send(sale, cheerfy.refund(jana, sale, 1000))
    workers.drain()

    assert shop.points(jana) == 220
    assert till.post(cheerfy.ticket(jana, 3000)).is_client_error


def test_it_takes_three_round_trips_at_most(shop, jana, aws):
    os.environ["TILLPOINTS_CACHE_S"] = "600"
    settings.cache_clear()
    kiosk, register, till, counter = Kiosk(shop), Register(shop), cheerfy.Till(shop), shop.counter()

    for call in (
        lambda: kiosk.identify(TYPED),
        lambda: register.fetch(KEPT),
        lambda: till.post(cheerfy.ticket(jana, 100)),
        lambda: counter.admin("POST", "/purchases", purchase(jana)),
    ):
        ok(call())
        aws.clear()
        ok(call())
        assert len(aws) <= 3


@pytest.mark.slow
def test_a_till_that_scans_a_card_never_loads_the_library():
    script = """
import json, sys
from cli.local.sandbox import run_in_sandbox
from functions.catalogue import BY_NAME
answer = run_in_sandbox(BY_NAME["portos-fetch"], json.load(open("events/portos-fetch.json")))
import functions.admin.purchases, functions.cheerfy.ticket, functions.rbi.identify
print(answer["statusCode"], "phonenumbers" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)

    assert run.stdout.splitlines()[-1] == "200 False"
