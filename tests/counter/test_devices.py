"""A shared tablet: paired once, with staff who switch by PIN."""

import json
from datetime import timedelta

import pytest

from tests.support.counter import Desk, hire, pairing_code, tablet_of
from tests.support.pages import Visitor
from tests.support.shop import ok
from tests.support.table import all_items


@pytest.fixture
def karol(shop):
    return hire(shop, pin="73914862")


@pytest.fixture
def tablet(shop, owner):
    return tablet_of(shop, owner, "brno")


def is_open(tablet):
    return tablet.open().path.endswith("/counter")


def test_staff_switch_by_pin_and_each_entry_names_who_made_it(shop, tablet, karol, jana):
    eva = hire(shop, "Eva", pin="0472")
    assert not is_open(tablet)

    assert "Brno CZK Karol" in tablet.switch_to(karol, "73914862").text
    tablet.sell(jana, "100").submit("/sign-out").submit("/sign-in", staffId=eva["id"], pin="0472")
    tablet.sell(jana, "200")

    assert [entry["by"]["name"] for entry in shop.entries(jana)[1:]] == ["Karol", "Eva"]
    assert "73914862" not in json.dumps(all_items()) + shop.admin("GET", "/staff").text


def test_a_pin_opens_only_the_counter_of_a_paired_device(shop, tablet):
    olga = hire(shop, "Olga", "owner", pin="7391")
    tablet.switch_to(olga, "7391")
    elsewhere = Desk(shop)
    elsewhere.other_cookies["shift"] = tablet.other_cookies["shift"]

    assert tablet.go("GET", f"/office/{shop.id}/staff").path.endswith("/sign-in")
    assert elsewhere.send("POST", f"{elsewhere.home}/sign-in", data={"staffId": olga["id"], "pin": "7391"}).is_error
    assert (is_open(tablet), is_open(elsewhere)) == (True, False)


def test_guesses_are_limited_until_time_passes_or_the_owner_sets_a_new_pin(shop, owner, tablet, karol, clock):
    eva = hire(shop, "Eva", pin="0472")
    for _ in range(6):
        assert tablet.switch_to(eva, "0472").status == 200
    for _ in range(3):
        assert {tablet.switch_to(karol, "0000").problems["pin"] for _ in range(5)} == {"That is not the PIN."}
        assert tablet.switch_to(karol, "73914862").problems["pin"].startswith("Too many")
        assert tablet.switch_to(eva, "0472").status == 200
        clock.shift(timedelta(minutes=15))
    assert tablet.switch_to(karol, "73914862").problems["pin"].startswith("Too many")

    owner.open(f"/staff/{karol['id']}").submit(karol["id"], pin="5081")
    assert tablet.switch_to(karol, "5081").status == 200


@pytest.mark.parametrize("end", ["unpair", "remove", "new pin", "no pin", "other venue", "time"])
def test_a_shift_ends_at_once(shop, owner, tablet, karol, clock, end):
    tablet.switch_to(karol, "73914862")
    assert is_open(tablet)
    terms = {"new pin": {"pin": "5081"}, "no pin": {"pin": None}, "other venue": {"venues": ["old-town"]}}

    if end == "unpair":
        owner.open("/devices").submit("/unpair")
    elif end == "remove":
        ok(shop.admin("DELETE", f"/staff/{karol['id']}"))
    elif end == "time":
        clock.shift(timedelta(hours=12))
    else:
        ok(shop.admin("PATCH", f"/staff/{karol['id']}", terms[end]))

    assert not is_open(tablet)
    assert ("Karol" in tablet.open().text) == (end in ("new pin", "time"))


def test_a_pairing_code_works_once_however_it_is_typed_and_not_late(shop, clock, owner):
    code, late = pairing_code(owner), pairing_code(owner)
    form = Desk(shop).open("/pair")

    assert all("Old Town EUR" in form.submit("/pair", code=code.lower().replace("-", " ")).text for _ in range(2))
    assert list(Desk(shop).open("/pair").submit("/pair", code=code).problems) == ["code"]
    clock.shift(timedelta(minutes=30))
    assert list(Desk(shop).open("/pair").submit("/pair", code=late).problems) == ["code"]
    assert owner.open("/devices").text.count("Bar Old Town") == 1


def test_pairing_the_owners_own_browser_leaves_no_back_office_open_on_it(shop, owner):
    copy = Visitor(shop.http, owner.home)
    copy.cookie = owner.cookie

    owner.open(f"/counter/pair?code={pairing_code(owner)}").submit("/pair")

    assert not copy.is_signed_in


def test_a_form_from_before_a_switch_is_kept_for_the_next_cashier(shop, tablet, karol, jana):
    tablet.switch_to(karol, "73914862")
    page = tablet.scan(jana.card)
    tablet.switch_to(hire(shop, "Eva", pin="0472"), "0472")

    assert "NOT recorded" in page.submit("/purchase", amount="250").text
    tablet.open().submit("/purchase")
    assert shop.points(jana) == 130


def test_changing_ones_pin_on_the_tablet_takes_the_present_one(tablet, karol):
    tablet.switch_to(karol, "73914862")
    form = tablet.open("/pin")

    assert list(form.submit("/pin", present="1", pin="5081").problems) == ["present"]
    assert list(form.submit("/pin", present="73914862", pin="1234").problems) == ["pin"]
    assert "Saved" in form.submit("/pin", present="73914862", pin="5081").text
    assert tablet.switch_to(karol, "5081").status == 200


@pytest.mark.parametrize(
    "terms",
    [{"pin": "123"}, {"pin": "7777"}, {"pin": "4321"}, {"pin": "12a4"}, {"venues": ["nope"]}, {"cardNumber": "1"}],
)
def test_bad_terms_are_refused_by_name(shop, karol, terms):
    refused = shop.admin("PATCH", f"/staff/{karol['id']}", terms)

    assert (refused.status_code, next(iter(terms)) in refused.text) == (400, True)


def test_adding_somebody_again_keeps_their_venues_and_pin(shop):
    hire(shop, email="karol@example.com", pin="7391", venues=["brno"])

    again = hire(shop, "Karol N.", email="karol@example.com")

    assert (again["name"], again["venues"], again["hasPin"]) == ("Karol N.", ["brno"], True)


def test_reloading_the_page_with_the_code_does_not_let_a_lost_tablet_back_in(shop, owner, karol, clock):
    form, lost = owner.open("/devices"), Desk(shop)
    lost.go("GET", form.submit("/devices", name="Bar", venueId="brno").links("?code=")[0]).submit("/pair")
    lost.switch_to(karol, "73914862")
    owner.open("/devices").submit("/unpair")

    for _ in range(2):
        assert "Waits for its code" in form.submit("/devices", name="Bar", venueId="brno").text
        clock.shift(timedelta(hours=1))

    assert not is_open(lost)


def test_who_signs_in_by_mail_during_a_colleagues_shift_works_under_their_own_name(shop, tablet, karol, jana):
    tablet.switch_to(karol, "73914862")

    tablet.follow(hire(shop, "Eva")["signInUrl"])
    sold = tablet.sell(jana, "100")

    assert shop.entries(jana)[-1]["by"]["name"] == "Eva"
    sold.submit("/sign-out")
    assert not is_open(tablet)
