"""What is refused in a programme as it was written, what is ignored, and what brings a warning."""

import copy
import re
from datetime import date
from decimal import Decimal

import pytest

from cli.document_file import read_document
from shared.domain.errors import InvalidInput
from shared.domain.programme import Programme
from shared.domain.programme_edits.documents import fields_of, is_model, spots
from shared.domain.programme_edits.mistakes import require_well_spelt
from shared.domain.programme_edits.warnings import warnings_of
from tests.support.dev_service import ROOT
from tests.support.shop import programme, reward

GIFT = {"points": 5}
WHOLE = programme(
    earn={
        "pointsPerUnit": {"EUR": 1, "CZK": 1},
        "excluded": {},
        "perProduct": [{"id": "a", "products": ["a"], **GIFT}],
    },
    venues=[{"id": "a", "name": "A", "currency": "EUR", "taxes": {}}],
    rewards=[reward("a", 5, {"kind": "itemPrice", "amount": {"EUR": 1}, "items": {}})],
    promotions=[{"id": "a", "multiplier": 2, "hours": {"start": "10:00", "end": "11:00"}, "items": {}}],
    gifts={"welcome": {**GIFT}, "winBack": {**GIFT}, "referral": {"newcomer": {**GIFT}, "referrer": {**GIFT}}},
    tiers={"levels": [{"id": "a", "name": "A", "minPoints": 0}]},
    expiry={"kind": "afterDays", "days": 9},
    counter={},
)


def with_field(path, value=1):
    document = inner = copy.deepcopy(WHOLE)
    *steps, last = re.findall(r"[^.\[\]]+", path)
    for step in steps:
        inner = inner[int(step)] if step.isdigit() else inner.setdefault(step, {})
    inner[last] = value
    return document


def refusals(document):
    try:
        require_well_spelt(document)
    except InvalidInput as refusal:
        return dict(refusal.problems)
    return {}


@pytest.mark.parametrize(
    ("path", "suggested"),
    [
        ("rewards[0].pricePoint", "pricePoints"),
        ("rewards[0].price_point", "pricePoints"),
        ("rewards[0].price-points", "pricePoints"),
        ("rewards[0].pointsPrice", "pricePoints"),
        ("rewards[0].validUntil", "endsAt"),
        ("rewards[0].perUserLimit", "perMemberLimit"),
        ("rewards[0].expiry", "endsAt"),
        ("gifts.welcome.reward", "rewardId"),
        ("earn.dailyLimit", "dailyCap"),
        ("venues[0].fiscalCountry", "fiscalisesIn"),
        ("rewards[0].minimumSpend", "minSpend"),
        ("rewards[0].perMember", "perMemberLimit"),
        ("rewards[0].endAt", "endsAt"),
        ("rewards[0].externalID", "externalIds"),
        ("rewards[0].effect.items.category", "categories"),
        ("venues[0].fiscalizesIn", "fiscalisesIn"),
        ("venues[0].tax", "taxes"),
        ("color", "colour"),
        ("timeZone", "timezone"),
        ("gifts.referral.referer", "referrer"),
        ("rewards[0].effect.pricePoints", "rewards[].pricePoints"),
        ("rewards[0].percent", "rewards[].effect.percent"),
        ("rewards[0].effect.categories", "rewards[].effect.items.categories"),
        ("rewards[0].allowNegativeBalance", "allowNegativeBalance"),
        ("dailyCap", "earn.dailyCap"),
        ("birthday", "gifts.birthday"),
        ("earn.expiry", "expiry"),
        ("promotions[0].minSpend", "earn.minSpend"),
    ],
)
def test_a_near_miss_is_refused_with_what_was_meant(path, suggested):
    assert f"did you mean '{suggested}'" in refusals(with_field(path))[path]


@pytest.mark.parametrize("word", ["price", "points", "cost", "pirce", "pionts", "price_pts", "requiredPoints"])
def test_another_word_for_the_price_is_refused_unless_the_price_is_there_too(word):
    document = with_field(f"rewards[0].{word}")
    assert refusals(document) == {}

    del document["rewards"][0]["pricePoints"]

    assert "did you mean 'pricePoints'" in refusals(document)[f"rewards[0].{word}"]


def test_earning_is_not_taken_for_a_remark():
    assert "did you mean 'earn'" in refusals({"earning": {"pointsPerVisit": 1}})["earning"]


def test_remarks_pass_at_every_depth():
    words = "comment note notes todo label tags meta author source updatedAt date data status order image terms text"
    for spot in (spot for spot in spots(WHOLE) if is_model(spot.expected)):
        for word in words.split():
            assert refusals(with_field(f"{spot.path}.{word}")) == {}


def test_a_slip_in_any_field_at_any_depth_is_refused():
    objects = [spot for spot in spots(WHOLE) if is_model(spot.expected)]
    assert len(objects) == 22
    for spot in objects:
        for name in fields_of(spot.expected):
            for typed in (name.upper(), name + "s", name[1] + name[0] + name[2:]):
                path = f"{spot.path}.{typed}".removeprefix(".")
                assert f"'{name}'" in refusals(with_field(path)).get(path, ""), path


@pytest.mark.parametrize(
    "path",
    [
        *("id", "version", "description", "note", "notes", "comment", "owner", "website", "email", "url", "$schema"),
        *("venues[0].address", "venues[0].phone", "venues[0].hours", "venues[0].timezone", "venues[0].menu"),
        *("rewards[0].image", "rewards[0].name", "rewards[0].code", "rewards[0].colour", "rewards[0]._pricePoints"),
        *("rewards[0].total_limit", "earn.daily_cap", "max_rewards_per_order", "gifts.winBack.after_days"),
        "categories.rewrads",
    ],
)
def test_a_remark_a_snake_case_name_and_a_name_of_the_owners_own_pass(path):
    assert refusals(with_field(path)) == {}


def test_a_field_of_the_top_level_is_not_offered_as_its_own_correction():
    assert "'tiers' at the top level?" in refusals(with_field("promotions[0].tiers"))["promotions[0].tiers"]


@pytest.mark.parametrize(
    ("path", "misread", "sound"),
    [
        ("rewards[0].pricePoints", [Decimal("1.000"), "2,500"], [1000, "1000", Decimal("100.0")]),
        ("rewards[0].endsAt", [2027, 20271231, "20271231", "31.12.2027"], [date(2027, 12, 31), 1830211200, None]),
        ("earn.dailyCap", [Decimal("5.000")], [5000]),
    ],
)
def test_a_value_that_would_be_misread_is_refused(path, misread, sound):
    assert [list(refusals(with_field(path, value))) for value in misread] == [[path]] * len(misread)
    assert [refusals(with_field(path, value)) for value in sound] == [{}] * len(sound)


def test_two_spellings_of_one_field_must_agree():
    assert list(refusals(with_field("rewards[0].price_points", 200))) == ["rewards[0].price_points"]
    assert refusals(with_field("rewards[0].price_points", 5)) == {}


@pytest.mark.parametrize(
    "path",
    [
        *("earn.pointsPerUnit", "earn.minSpend", "earn.min_spend", "counter.askAbove", "pointValue"),
        *("rewards[0].minSpend", "rewards[0].effect.amount"),
        *("rewards[0].effect.items.minUnitPrice", "rewards[0].effect.items.maxUnitPrice"),
    ],
)
def test_a_currency_must_exist_wherever_it_stands(path):
    assert refusals(with_field(f"{path}.ckz")) == {f"{path}.ckz": "there is no currency 'CKZ': did you mean 'CZK'?"}
    assert refusals(with_field(f"{path}.kwd")) == {}


@pytest.mark.parametrize(
    ("code", "advice"), [("EUE", "'EUR'"), ("euro", "'EUR'"), ("Kč", "'CZK'"), ("CSK", "'CZK'"), ("QQQ", "ISO")]
)
def test_a_venues_currency_must_exist(code, advice):
    assert advice in refusals(with_field("venues[0].currency", code))["venues[0].currency"]


@pytest.mark.parametrize("document", [None, [], "x", {"rewards": 1, "earn": [], "venues": [1, {"currency": 5}]}])
def test_a_wrong_shape_is_left_to_parsing(document):
    assert refusals(document) == {}


def warned(**changes):
    plain = {"venues": [{"id": "a", "name": "A", "currency": "EUR"}], "categories": {"Coffee": ["espresso"]}}
    return dict(warnings_of(Programme.model_validate(programme(**plain | changes))))


def on_item(**items):
    return {"kind": "itemPercentOff", "percent": 100, "items": items or None}


def test_a_reward_that_costs_nothing_is_warned_of_unless_it_needs_a_voucher():
    found = warned(rewards=[reward("a"), reward("b", membersOnly=True), reward("c", voucherOnly=True), reward("d", 1)])

    assert list(found) == ["rewards[0].pricePoints", "rewards[1].pricePoints"]
    assert ["anybody" in message for message in found.values()] == [True, False]


def test_an_items_reward_needs_an_item():
    effects = [on_item(), on_item(maxQuantity=1), on_item(products=["tea"]), on_item(categories=["COFFEE"])]

    found = warned(rewards=[reward(f"r{index}", 1, effect) for index, effect in enumerate(effects)])

    assert list(found) == ["rewards[0].effect.items", "rewards[1].effect.items"]


def test_items_on_a_reward_for_the_whole_bill_are_warned_of():
    found = warned(rewards=[reward("a", 1, on_item(products=["tea"]) | {"kind": "percentOff"})])

    assert "whole bill. Did you mean the kind 'itemPercentOff'?" in found["rewards[0].effect.items"]


def test_a_minimum_spend_that_lacks_a_venues_currency_is_warned_of():
    venues = [{"id": "a", "name": "A", "currency": "EUR"}, {"id": "b", "name": "B", "currency": "CZK"}]
    in_euros = {"EUR": "10"}
    rewards = [
        reward("lacking", 1, minSpend=in_euros),
        reward("whole", 1, minSpend=in_euros | {"CZK": "0"}),
        reward("at-one-venue", 1, minSpend=in_euros, venues=["a"]),
        reward("in-one-currency", 1, {"kind": "amountOff", "amount": in_euros}, minSpend=in_euros),
    ]

    found = warned(venues=venues, rewards=rewards, earn={"minSpend": in_euros})

    assert list(found) == ["rewards[0].minSpend", "earn.minSpend"]
    assert all("no minimum spend in CZK" in message for message in found.values())


def test_a_limit_per_member_is_warned_of_only_for_a_gift_that_comes_again():
    rewards = [reward(name, 1, perMemberLimit=1) for name in ("hello", "cake")]

    found = warned(rewards=rewards, gifts={"welcome": {"rewardId": "hello"}, "birthday": {"rewardId": "CAKE"}})

    assert list(found) == ["rewards[1].perMemberLimit"]


def test_a_countrys_code_for_a_language_is_warned_of():
    found = warned(rewards=[reward("a", 1, title={"en": "Tea", "CZ": "Čaj", "de": "Tee"})])

    assert found == {"rewards[0].title.cz": "the reward 'a' has a title in 'cz', which is no language. Write 'cs'"}


def test_a_start_of_zero_means_always():
    assert refusals(programme(rewards=[reward("a", 1, startsAt=0)])) == {}


def test_a_category_that_nothing_defines_is_warned_of_wherever_it_is_used():
    typo = {"categories": ["cofee"]}
    found = warned(
        earn={"excluded": typo, "perProduct": [{"id": "a", "points": 1, **typo}]},
        promotions=[{"id": "a", "multiplier": 2, "items": typo}],
        rewards=[reward("a", 1, on_item(**typo))],
    )

    places = ["earn.excluded", "earn.perProduct[0]", "promotions[0].items", "rewards[0].effect.items"]
    assert list(found) == [f"{place}.categories" for place in places]
    assert all("Did you mean 'Coffee'?" in message for message in found.values())


def test_a_reward_needs_the_number_of_each_till_at_which_it_can_be_had():
    venues = [
        {"id": "kiosk", "name": "K", "currency": "EUR", "externalIds": {"rbi": "1"}},
        {"id": "bar", "name": "B", "currency": "CZK", "externalIds": {"cheerfy": "2"}},
    ]
    rewards = [
        reward("both", 1),
        reward("numbered", 1, externalIds={"rbi": "7", "cheerfy": "8"}),
        reward("at-the-bar", 1, venues=["bar"]),
        reward("in-euros", 1, {"kind": "amountOff", "amount": {"EUR": 1}}),
        reward("by-product", 1, {"kind": "addProduct", "product": "7"}, venues=["kiosk"]),
    ]

    expected = [(0, "rbi"), (0, "cheerfy"), (2, "cheerfy"), (3, "rbi")]
    found = warned(venues=venues, rewards=rewards)
    assert list(found) == [f"rewards[{at}].externalIds.{till}" for at, till in expected]


@pytest.mark.parametrize(
    "file", [*sorted((ROOT / "examples").glob("*.*")), ROOT / "cli/sample/programme.toml"], ids=str
)
def test_our_own_programmes_bring_no_warning(file):
    assert warnings_of(Programme.model_validate(read_document(file))) == []
