"""The programme's forms: the review before saving, warnings, what must not be dropped, and going back."""

import pytest

from tests.support.pages import office_of
from tests.support.programme_edits import in_force
from tests.support.shop import ok, reward


def review(owner, path, typed=None, action="review"):
    return owner.open(f"/programme/{path}").submit(path, typed, action=action)


def save(owner, path, typed):
    reviewed = review(owner, path, typed)
    assert reviewed.status == 200, reviewed.problems
    return reviewed.submit(path, action="save")


def test_a_change_is_shown_with_whom_it_touches_and_only_then_saved(shop, owner, jana):
    before = in_force(shop)

    page = review(owner, "rewards/five-off", {"pricePoints": "200", "weekdays": ["monday", "friday"]})

    assert "Reward “five-off” Days: All → Mon, Fri Price in points: 100 → 200" in page.text
    assert "1 member has enough points for 'five-off' today, and will not be able to buy it." in page.text
    assert page.submit("/five-off", action="edit").form("/five-off").values["weekdays"] == ["monday", "friday"]
    assert in_force(shop) == before
    for _ in range(2):
        assert "Changed the reward “five-off”" in page.submit("/five-off", action="save").text
    saved = ok(shop.admin("GET", "/programme"))
    assert (saved["version"], saved["programme"]["rewards"][0]["weekdays"]) == (2, ["monday", "friday"])


def test_deleting_is_reviewed_too(shop, owner, jana):
    shop.voucher(jana, "small")

    page = review(owner, "rewards/small", action="review-delete")

    assert ("1 member has a voucher for 'small'" in page.text, len(in_force(shop)["rewards"])) == (True, 2)
    assert "Deleted the reward “small”" in page.submit("/small", action="delete").text


def test_a_review_that_somebody_has_overtaken_saves_nothing(shop, owner):
    page = review(owner, "settings", {"name": "Red Door"})
    shop.change_programme(colour="#000000")

    assert "Somebody has changed the programme" in page.submit("/settings", action="save").text
    assert in_force(shop)["name"] == "Blue Door"


def test_a_free_reward_is_warned_of_before_and_after_saving_as_the_api_does(shop, owner):
    page = review(owner, "rewards/_new", {"title.en": "Tea", "effect.kind": "itemPercentOff", "effect.percent": "100"})
    listed = page.submit("/_new", action="save")

    of_all = ok(shop.admin("GET", "/programme"))["warnings"]
    warnings = [each["message"] for each in of_all if "'tea'" in each["message"]]
    assert len(warnings) == 4
    for shown in (page, listed, owner.open("/programme/rewards/tea")):
        assert all(warning[1:] in shown.text for warning in warnings)


@pytest.mark.parametrize("action", ["review", "save"])
@pytest.mark.parametrize(
    ("path", "typed", "field"),
    [
        ("earning", {"expiry.days": "90"}, "expiry.days"),
        ("earning", {"expiry.warnDays": "7"}, "expiry.warnDays"),
        ("earning", {"expiry.kind": "afterDays", "expiry.days": "9", "expiry.months": "6"}, "expiry.months"),
        ("earning", {"gifts.welcome.points": "5", "gifts.welcome.validDays": "7"}, "gifts.welcome.validDays"),
        ("rewards/small", {"effect.percent": "10"}, "effect.percent"),
        ("rewards/small", {"effect.items.products": "tea"}, "effect.items.products"),
        ("rewards/small", {"id": "tiny"}, "id"),
        ("returning", {"gifts.winBack.afterDays": "30"}, "gifts.winBack.afterDays"),
        ("returning", {"gifts.referral.newcomer.points": "5"}, "gifts.referral.referrer.points"),
        ("venues/brno", {"taxes.byTag": "food: 5\nFood: 6"}, "taxes.byTag"),
        ("venues/brno", {"taxes.byTag": "food: lots"}, "taxes.byTag"),
        ("venues/brno", {"currency": "CKZ"}, "currency"),
        ("settings", {"privacyUrl": "example.com/privacy"}, "privacyUrl"),
        ("settings", {"counter.askAbove.EUR": "0"}, "counter.askAbove.EUR"),
    ],
)
def test_what_would_be_dropped_or_is_wrong_is_refused_beside_its_field(shop, owner, path, typed, field, action):
    page = review(owner, path, typed, action)

    assert (page.status, list(page.problems)) == (400, [field]), page.text


def test_another_kind_takes_away_what_only_the_old_one_used(shop, owner):
    save(owner, "rewards/small", {"effect.kind": "percentOff", "effect.percent": "10"})

    assert in_force(shop)["rewards"][1]["effect"]["amount"] == {}


def test_a_qerko_venues_taxes_and_fiscal_country(shop, owner):
    save(owner, "venues/brno", {"taxes.default": "21", "taxes.byTag": "Food: 12 %\nbeer: 10,5", "fiscalisesIn": "CZ"})

    brno = in_force(shop)["venues"][1]
    assert (brno["taxes"], brno["fiscalisesIn"]) == ({"default": "21", "byTag": {"food": "12", "beer": "10.5"}}, "CZ")
    assert "nothing to save" in review(owner, "venues/brno").text


def test_the_counter_the_report_and_the_gifts_can_be_set_and_cleared(shop, owner):
    before = in_force(shop)
    settings = {"privacyUrl": "https://example.com/p", "pointValue.EUR": "0,05", "counter.staffCeiling": "300"}
    settings["counter.askAbove.CZK"] = "5 000"
    gifts = {"winBack.rewardId": "small", "referral.newcomer.points": "20", "referral.referrer.points": "30"}
    gifts = {f"gifts.{name}": value for name, value in gifts.items()}

    save(owner, "settings", settings)
    save(owner, "returning", gifts | {"gifts.winBack.afterDays": "45", "gifts.referral.mostPerYear": "3"})

    now = in_force(shop)
    assert (now["privacyUrl"], now["pointValue"]) == ("https://example.com/p", {"EUR": "0.05"})
    assert now["counter"] == {"staffCeiling": 300, "askAbove": {"CZK": "5000"}}
    assert (now["gifts"]["winBack"]["afterDays"], now["gifts"]["referral"]["referrer"]["points"]) == (45, 30)
    save(owner, "settings", dict.fromkeys(settings, ""))
    save(owner, "returning", dict.fromkeys(gifts, ""))
    assert in_force(shop) == before


def test_stored_mistakes_can_be_mended_one_at_a_time(open_shop):
    shop = open_shop(rewards=[reward(name, 5, minSpend={"CKZ": "250"}) for name in "abc"])
    owner = office_of(shop)
    assert "There is no currency 'CKZ': did you mean 'CZK'?" in owner.open("/programme/rewards/a").text

    review(owner, "rewards/a", action="delete")
    save(owner, "settings", {"name": "Red Door"})
    for name in "bc":
        save(owner, f"rewards/{name}", {"minSpend.CKZ": "", "minSpend.CZK": "250"})

    assert [each["minSpend"] for each in in_force(shop)["rewards"]] == [{"CZK": "250"}] * 2


def test_the_owner_sees_the_versions_and_goes_back(shop, owner):
    first = in_force(shop)
    save(owner, "earning", {"expiry.kind": "afterDays", "expiry.days": "90"})
    save(owner, "tiers/_new", {"name": "Gold", "minPoints": "500"})

    listed = owner.open("/programme/versions").text
    assert "Olga, in the browser Expiry Points expire: Never → Days after they are earned" in listed
    assert "Tier “gold” Added Name: Gold Reached at: 500" in listed
    page = owner.open("/programme/versions/1")
    assert "Tier “gold” Deleted" in page.text
    assert ["Went back to version 1" in page.submit("/versions/1").text for _ in range(2)] == [True, True]
    assert (in_force(shop), ok(shop.admin("GET", "/programme"))["version"]) == (first, 4)


@pytest.mark.parametrize(
    ("path", "field"),
    [("/programme/settings", "name"), ("/members/new", "name"), ("/connections/tables/brno", "tables")],
)
def test_a_form_that_is_sent_again_with_other_values_confirms_nothing_that_it_dropped(owner, path, field):
    page = owner.open(path)
    assert [page.submit(path, {field: "Eva"}).status for _ in range(2)] == [200, 200]

    again = page.submit(path, {field: "Ivo"})

    assert (again.status >= 400, "nothing was changed this time" in again.text) == (True, True)
