"""What a cashier had typed when the session ended."""

from datetime import timedelta

import pytest

from tests.support.counter import confirm, desk_of, hire
from tests.support.pages import office_of
from tests.support.shop import Member


@pytest.mark.parametrize("got_through", [False, True])
def test_an_ended_session_says_whether_the_purchase_was_recorded_and_keeps_it(shop, jana, clock, got_through):
    person = hire(shop, email="karol@example.com")
    desk = desk_of(shop, person)
    page = desk.scan(jana.card)
    if got_through:
        page.submit("/purchase", amount="12,50", receipt="Ž; 1")
    clock.shift(timedelta(hours=13))

    ended = page.submit("/purchase", amount="12,50", receipt="Ž; 1")
    assert ("WAS recorded" if got_through else "NOT recorded") in ended.text
    back = desk.follow(hire(shop, email="karol@example.com")["signInUrl"])

    assert back.form("/purchase").values["receipt"] == ["" if got_through else "Ž; 1"]
    assert "Recorded: €12.50" in (back if got_through else back.submit("/purchase")).text
    assert shop.points(jana) == 132
    assert "Scan the guest's card" in desk.open().text


@pytest.mark.parametrize("got_through", [False, True])
def test_an_ended_session_says_whether_the_card_was_made_and_keeps_the_details(shop, clock, desk, got_through):
    typed = {"name": "Zoë; Ž", "email": f"{'z' * 60}@example.com", "language": "es", "consent": "on"}
    left_open = desk.open("/new")
    if got_through:
        left_open.submit("/new", typed)
    clock.shift(timedelta(hours=13))

    assert ("card is made" if got_through else "NOT made") in left_open.submit("/new", typed).text
    back = desk.follow(hire(shop)["signInUrl"])
    card = back if got_through else back.submit("/new")

    zoe = shop.read(Member(card.path[-36:], ""))
    assert [zoe[name] for name in ("name", "email", "language")] == [typed["name"], typed["email"], "es"]
    assert "Scan the guest's card" in desk.open().text
    assert "card is made" in left_open.submit("/new", typed).text


def test_a_scan_in_a_tab_of_an_earlier_session_leads_back_to_the_counter(shop, desk, jana):
    left_open = desk.open()
    desk.follow(hire(shop)["signInUrl"])

    assert "The session ended" in left_open.submit("/find", q=jana.card).text


def test_a_kept_purchase_is_the_same_one_as_in_the_tab_that_was_left_open(shop, desk, jana):
    left_open = desk.scan(jana.card)
    desk.follow(hire(shop)["signInUrl"])
    assert "NOT recorded" in left_open.submit("/purchase", amount="850").text

    confirm(desk.open().submit("/purchase"))

    assert "WAS recorded" in left_open.submit("/purchase", amount="850").text
    assert "Recorded" in desk.open().submit("/purchase", amount="10").text
    assert shop.points(jana) == 980


def test_a_kept_purchase_of_a_guest_who_is_erased_does_not_shut_the_counter(shop, desk, jana):
    page = desk.scan(jana.card)
    desk.follow(hire(shop)["signInUrl"])
    page.submit("/purchase", amount="10")
    office_of(shop).open(f"/members/{jana.id}").submit("/erase", sure="on")

    assert "Scan the guest's card" in desk.open().text


def test_a_phone_number_does_not_come_to_spend_by_a_change_of_language_or_of_session(shop, desk, jana):
    page = desk.scan("+421905123456")
    in_czech = desk.go("GET", page.links("lang=cs")[0])
    desk.follow(hire(shop)["signInUrl"])
    page.submit("/purchase", amount="10")

    assert not [form for form in in_czech.forms + desk.open().forms if form.action.endswith("/redeem")]
