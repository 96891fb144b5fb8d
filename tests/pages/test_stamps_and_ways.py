"""A card shows what its programme is: stamps or points, and the ways to spend that its venues have."""

import tomllib
from datetime import UTC, datetime

import pytest

from shared.domain.language import Language
from shared.domain.programme import Programme
from shared.domain.stamps import stamp_card
from shared.domain.ways_to_spend import DEV_LABEL
from shared.phrases import card, phrase, spending
from shared.services import programmes
from shared.services.identity import devices
from tests.support.dev_service import ROOT
from tests.support.pages import Visitor, guest_of, office_of, stranger
from tests.support.portos import Register
from tests.support.qerko import Qerko, item
from tests.support.shop import Shop, ok, reward

CAFE = tomllib.loads((ROOT / "examples" / "cafe.toml").read_text()) | {"language": "en"}
NOW = datetime(2026, 6, 10, tzinfo=UTC)
GOLD = {"levels": [{"id": "gold", "name": "Gold", "minPoints": 90}]}
WORDS = {
    "till": spending.AT_THE_TILL.en,
    "voucher": card.GET_VOUCHER.en,
    "table": spending.AT_THE_TABLE.en,
    "kiosk": card.AT_A_KIOSK.en,
}


def venue(name, **settings):
    return {"id": name, "name": name.title(), "currency": "EUR", **settings}


def regular_of(shop, workers, points=9):
    return guest_of(shop, workers, shop.enrol(points, email="jana@example.com"))


def ways_on(page):
    return {way for way, words in WORDS.items() if words in page.text}


@pytest.mark.parametrize(
    ("changes", "points", "expected"),
    [
        ({}, 11, (9, 2, 1)),
        ({}, -3, (9, 0, 0)),
        ({"earn": {"pointsPerVisit": 1, "pointsPerUnit": {"EUR": "0"}}}, 4, (9, 4, 0)),
        (
            {"rewards": [reward("a", 9), reward("b", 5), reward("c"), reward("d", 2, voucherOnly=True)]},
            7,
            (5, 2, 1),
        ),
        ({"rewards": [reward("a", 10), reward("over", 5, endsAt="2026-01-01")]}, 7, (10, 7, 0)),
        ({"rewards": [reward("a", 10), reward("golden", 5, tiers=["gold"])], "tiers": GOLD}, 7, (10, 7, 0)),
        ({"rewards": [reward("a", 10), reward("first-fifty", 5, totalLimit=50)]}, 7, (10, 7, 0)),
        ({"rewards": [reward("a", 10), reward("welcome", 2, perMemberLimit=1)]}, 7, (10, 7, 0)),
        ({"earn": CAFE["earn"] | {"pointsPerUnit": {"EUR": "1"}}}, 4, None),
        ({"earn": {"pointsPerVisit": 10}}, 4, None),
        ({"rewards": [reward("far", 100)]}, 4, None),
        ({"rewards": []}, 4, None),
    ],
)
def test_how_a_balance_reads_as_stamps(changes, points, expected):
    assert stamp_card(Programme.model_validate(CAFE | changes), points, NOW) == expected


def test_stamps_are_counted_in_a_guests_own_grammar():
    assert [phrase.points(count, Language.CS, True) for count in (1, 4, 5)] == ["1 razítko", "4 razítka", "5 razítek"]


@pytest.mark.parametrize(("points", "stamped", "full"), [(0, 0, False), (3, 3, False), (9, 9, True), (11, 2, True)])
def test_a_cafes_card_shows_stamps_and_never_speaks_of_points(http, workers, points, stamped, full):
    shop = Shop.open(http, CAFE)
    guest = regular_of(shop, workers, points)
    page = guest.open()

    assert f"{points} stamps" in page.text
    assert sum(given.get("class") == "stamped" for _, given in page.tags) == stamped
    assert (f"Stamps: {stamped} of 9" in page.response.text, "Full cards: 1" in page.text) == (True, full)
    assert "point" not in (page.text + guest.open("/rewards").text + stranger(shop).open().text).lower()


def test_a_guest_whose_stamps_went_meanwhile_is_told_so_in_stamps(http, workers):
    shop = Shop.open(http, CAFE)
    page = regular_of(shop, workers).open("/rewards")
    page.visitor.open("/rewards").submit("/exchange")

    assert "Not enough stamps: 9 needed, 0 available." in page.submit("/exchange").text


def test_tills_speak_of_stamps(open_shop):
    shop = open_shop(earn={"pointsPerVisit": 1}, rewards=[reward("coffee", 9)])
    member, register, qerko = shop.enrol(10), Register(shop), Qerko(shop)
    offered = register.offered(member, "coffee")

    asked = qerko.start(qerko.open_bill(item("meal", 20)), qerko.token(member))
    rewarded = qerko.answer(asked, True)

    assert (asked["description"], asked["questions"][0]["text"], rewarded["description"]) == (
        "You collect stamps with this bill.",
        "You have 10 stamps. Use this reward: coffee (9 stamps)? If not, you only collect stamps.",
        "Your reward: coffee (9 stamps).",
    )
    assert ok(register.claim(offered), 400)["message"] == "Not enough stamps: 9 needed, 1 available."


@pytest.mark.parametrize(
    ("settings", "keys", "expected"),
    [
        ({}, [], {"till", "voucher"}),
        ({}, [{"protocol": "rbi", "label": DEV_LABEL}, {"protocol": "qerko", "label": DEV_LABEL}], {"till", "voucher"}),
        ({}, [{"protocol": "rbi"}], {"kiosk"}),
        ({}, [{"protocol": "qerko", "venueId": "corner"}], {"table"}),
        ({"externalIds": {"cheerfy": "6"}}, [], {"voucher"}),
        ({"externalIds": {"rbi": "1"}, "fiscalisesIn": "SK"}, [{"protocol": "portos"}], set(WORDS)),
    ],
)
def test_a_card_offers_the_ways_that_its_venue_has(http, workers, settings, keys, expected):
    shop = Shop.open(http, CAFE | {"venues": [venue("corner", **settings)]})
    for key in keys:
        ok(shop.admin("POST", "/keys", key))
    guest = regular_of(shop, workers)

    for page in (guest.open(), guest.open("/rewards")):
        assert (ways_on(page), "Your tenth coffee" in page.text) == (expected, True)


def test_a_kiosk_at_one_venue_says_so_and_goes_with_its_last_key(http, workers):
    shop = Shop.open(http, CAFE | {"venues": [venue("corner"), venue("mall", externalIds={"rbi": "1"})]})
    key, guest = ok(shop.admin("POST", "/keys", {"protocol": "rbi"})), regular_of(shop, workers)
    assert "only when you order. Only at Mall" in guest.open("/rewards").text

    ok(shop.admin("DELETE", f"/keys/{key['id']}"))

    assert ways_on(guest.open("/rewards")) == {"till", "voucher"}


def test_a_paired_tablet_lets_a_kiosks_guests_ask_at_the_till_too(http, workers):
    shop = Shop.open(http, CAFE | {"venues": [venue("mall", externalIds={"rbi": "1"})]})
    tenant, guest = programmes.current(shop.id), regular_of(shop, workers)
    _, code = devices.add(tenant, "tablet", "Bar", "mall")
    assert ways_on(guest.open()) == {"kiosk"}

    devices.pair(tenant, code, "its token")

    assert ways_on(guest.open()) == {"kiosk", "till", "voucher"}


def test_a_posters_code_leads_a_member_to_the_card_and_anybody_else_to_joining(shop, guest):
    assert guest.open("/join").path == guest.home
    assert Visitor(shop.http, guest.home).open("/join").path == f"/join/{shop.id}"


def test_a_poster_is_in_its_venues_language_and_promises_only_what_lasts_there(open_shop):
    rewards = [
        reward("cake", 30),
        reward("soup", 20, venues=["corner"], minSpend={"EUR": "8"}),
        reward("brief", 5, endsAt="2099-01-01"),
    ]
    shop = open_shop(
        venues=[venue("corner"), venue("brno", country="CZ")], rewards=rewards, gifts={"welcome": {"points": 2}}
    )
    owner = office_of(shop)

    czech = owner.open("/posters?venue=brno").text

    assert "Brno Získejte svou kartu" in czech
    assert "Dárek na uvítanou 2 body cake 30 bodů Už kartu máte?" in czech
    assert "2 points soup On a bill from €8.00 20 points cake 30 points Already" in owner.open("/posters").text
    assert "Consigue tu tarjeta" in owner.open("/posters?venue=brno&lang=es").text
    assert "no venue 'nowhere'" in owner.open("/posters?venue=nowhere").text


def test_the_join_page_links_to_the_privacy_notice_if_there_is_one(open_shop):
    notice = 'https://example.com/privacy?a=1&b="2"'

    assert stranger(open_shop(privacyUrl=notice)).open().links("example.com") == [notice]
    assert card.PRIVACY.en not in stranger(open_shop()).open().text
