import pytest

from cli.programme_file import load_programme
from functions.pages.office.parts import PARTS
from tests.support.dev_service import ROOT
from tests.support.pages import office_of
from tests.support.shop import ok, reward


def stored(shop):
    return ok(shop.admin("GET", "/programme"))["programme"]


def submit(owner, path, typed=None, action="save"):
    return owner.open(f"/programme/{path}").submit(path, typed, action=action)


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.*")), ids=lambda path: path.name)
def test_saving_any_form_as_it_is_changes_nothing(open_shop, example):
    shop = open_shop(**load_programme(example).model_dump(mode="json"))
    owner, before = office_of(shop), stored(shop)

    for slug, part in PARTS.items():
        links = owner.open(f"/programme/{slug}").links(f"/programme/{slug}/")
        for path in [link.partition("/programme/")[2] for link in links[1:]] if part.path else [slug]:
            assert ": no field." in submit(owner, path).text

    assert stored(shop) == before


def test_an_edit_keeps_what_the_form_does_not_show(shop, owner):
    effect = {"kind": "itemPercentOff", "percent": "50", "items": {"products": ["a,b"], "maxUnitPrice": {"EUR": "9"}}}
    hidden = {"title": {"en": "Half", "de": "Halb"}, "description": "One\nTwo", "endsAt": "2030-01-01T00:00:30Z"}
    shop.add_reward(reward("half", 10, effect, externalIds={"portos": "7"}, minSpend={"USD": "5"}) | hidden)
    expected = stored(shop)
    expected["rewards"][2]["pricePoints"], expected["rewards"][2]["title"]["sk"] = 15, "Polovica"

    page = submit(owner, "rewards/half", {"pricePoints": "15", "title.sk": "Polovica"})

    assert "Changed the reward “half”: Title (Slovenčina), Price in points." in page.text
    assert stored(shop) == expected


def test_a_gift_that_names_its_reward_in_another_case_survives_its_form(shop, owner):
    shop.change_programme(gifts={"birthday": {"rewardId": "SMALL"}}, colour="#AABBCC")
    before = stored(shop)

    submit(owner, "earning")
    submit(owner, "settings", {"colour": "#aabbcc"})  # As a browser posts it.

    assert stored(shop) == before


def test_adding_to_a_list_splits_no_name_that_is_in_it(shop, owner):
    earn = stored(shop)["earn"] | {"excluded": {"products": ["Beer 0,5 l", "Beer 0"]}}
    shop.change_programme(earn=earn, categories={"Wine: red": ["0,2 l"]})
    typed = {"earn.excluded.products": "Beer 0,5 l, Beer 0,tea; ", "categories": "Wine: red: 0,2 l, jug\n tea :a,b"}

    submit(owner, "earning", typed)

    assert stored(shop)["earn"]["excluded"]["products"] == ["Beer 0,5 l", "Beer 0", "tea"]
    assert stored(shop)["categories"] == {"Wine: red": ["0,2 l", "jug"], "tea": ["a", "b"]}


def test_a_new_reward_is_added_once_under_an_id_from_its_title(shop, owner):
    form = owner.open("/programme/rewards/_new")
    typed = {"title.cs": "Káva zdarma", "effect.amount.EUR": "2,50", "weekdays": ["monday", "friday"]}

    assert ["Added the reward “kava-zdarma”" in form.submit("/_new", typed).text for _ in range(2)] == [True, True]
    [added] = stored(shop)["rewards"][2:]
    assert (added["effect"]["amount"], added["weekdays"]) == ({"EUR": "2.50"}, ["monday", "friday"])


@pytest.mark.parametrize(
    ("path", "typed", "field"),
    [
        ("rewards/small", {"pricePoints": "-1"}, "pricePoints"),
        ("rewards/small", {"title.en": ""}, "title.en"),
        ("rewards/small", {"effect.kind": "percentOff"}, "effect.percent"),
        ("rewards/small", {"effect.amount.CZK": "lots"}, "effect.amount.CZK"),
        ("rewards/small", {"startsAt": "2027-01-02T00:00", "endsAt": "2027-01-01T00:00"}, "endsAt"),
        ("rewards/_new", {"id": "SMALL", "title.en": "x", "effect.amount.EUR": "1"}, "id"),
        ("promotions/_new", {"title.en": "Nothing"}, "multiplier"),
        ("promotions/_new", {"multiplier": "2", "hours.start": "16:00"}, "hours.end"),
        ("products/_new", {"points": "1"}, "products"),
        ("venues/_new", {"name": "Wien", "currency": "euro"}, "currency"),
        ("venues/_new", {"name": "London", "currency": "GBP"}, "rate"),
        ("venues/_new", {"name": "London", "currency": "GBP", "rate": "x"}, "rate"),
        ("venues/brno", {"externalIds.rbi": "9999"}, "externalIds.rbi"),
        ("venues/old-town", {"externalIds.rbi": "2001"}, "externalIds.rbi"),
        ("earning", {"earn.pointsPerUnit.CZK": ""}, "earn.pointsPerUnit.CZK"),
        ("earning", {"expiry.kind": "monthEnd"}, "expiry.months"),
        ("earning", {"categories": "espresso, latte"}, "categories"),
        ("settings", {"timezone": "Bratislava"}, "timezone"),
    ],
)
def test_an_error_stands_beside_its_field(shop, owner, path, typed, field):
    before = stored(shop)

    page = submit(owner, path, typed)

    assert (page.status, list(page.problems)) == (400, [field]), page.text
    assert stored(shop) == before


def test_a_form_opened_before_somebody_elses_change_does_not_undo_it(shop, owner):
    form = owner.open("/programme/rewards/small")
    shop.change_programme(rewards=[reward("small", 35)])

    assert "Somebody has changed the programme" in form.submit("/small", {"title.en": "Tiny"}).text
    assert stored(shop)["rewards"][0]["pricePoints"] == 35


def test_a_change_in_a_second_tab_costs_the_first_nothing_that_was_typed(shop, owner):
    first_tab = owner.open("/programme/rewards/small")
    submit(owner, "rewards/five-off", action="delete")

    first_tab.submit("/small", {"pricePoints": "40"}, action="review").submit("/small", action="save")

    assert [(each["id"], each["pricePoints"]) for each in stored(shop)["rewards"]] == [("small", 40)]


def test_a_venue_brings_the_rate_of_a_new_currency(shop, owner):
    submit(owner, "venues/_new", {"name": "London", "currency": "gbp", "rate": "1,2"})

    assert shop.buy(shop.enrol(), "100", venueId="london")["pointsEarned"] == 120


def test_rules_can_be_switched_on_and_off(shop, owner):
    before = stored(shop)
    on = {"expiry.kind": "afterDays", "expiry.days": "90", "gifts.welcome.points": "5", "categories": "tea: a, b"}
    submit(owner, "earning", on)
    submit(owner, "tiers/_new", {"name": "Gold", "minPoints": "500"})
    submit(owner, "settings", {"allowNegativeBalance": None, "tiers.periodDays": "90"})
    now = stored(shop)
    assert (now["expiry"]["days"], now["categories"], now["allowNegativeBalance"]) == (90, {"tea": ["a", "b"]}, False)

    submit(owner, "earning", {"expiry.kind": "", "gifts.welcome.points": "", "categories": ""})
    submit(owner, "tiers/gold", action="delete")
    submit(owner, "settings", {"allowNegativeBalance": "on"})
    assert stored(shop) == before


def test_what_is_still_needed_cannot_be_deleted(shop, owner):
    shop.change_programme(gifts={"welcome": {"rewardId": "small"}})

    assert "still needs this reward" in submit(owner, "rewards/small", action="delete").text
    submit(owner, "rewards/five-off", action="delete")
    assert [kept["id"] for kept in stored(shop)["rewards"]] == ["small"]


def test_a_basket_is_tried_against_the_draft_without_saving_it(shop, owner, jana):
    before = stored(shop)
    basket = {"basket.lines[0].amount": "30", "basket.lines[1].productId": "cigars", "basket.lines[1].amount": "10"}
    draft = {"earn.pointsPerUnit.EUR": "2", "earn.excluded.products": "cigars"}

    page = submit(owner, "earning", draft | basket | {"basket.member": jana.card}, "try")

    assert "It would earn 60 points. Amount paid: +60 Without these changes: 40 points" in page.text
    assert "five-off Available €5.00 off" in page.text
    assert stored(shop) == before
    page.submit("/earning", action="save")
    assert stored(shop)["earn"]["pointsPerUnit"]["EUR"] == "2"
