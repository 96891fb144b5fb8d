"""Vouchers and welcome gifts that staff hand out."""

import pytest

from tests.support.counter import desk_of
from tests.support.pages import office_of
from tests.watch.test_findings import MORNING

pytestmark = pytest.mark.usefixtures("clock")


def test_vouchers_show_by_their_number_or_their_worth_and_a_double_click_is_one(shop, found):
    shop.change_programme(counter={"staffCeiling": 200})
    karol, dana, member = office_of(shop, "staff", name="Karol"), office_of(shop, "staff", name="Dana"), shop.enrol()
    for _ in range(3):
        page = karol.open(f"/members/{member.id}")
        page.submit("/voucher", rewardId="small"), page.submit("/voucher", rewardId="small")
    assert found() == []

    karol.open(f"/members/{shop.enrol().id}").submit("/voucher", rewardId="small")
    dana.open(f"/members/{member.id}").submit("/voucher", rewardId="five-off")

    assert {by[0]["name"]: text for by, text in zip(found("by"), found(), strict=True)} == {
        "Karol": "One person gave 4 vouchers worth 120 points in one day",
        "Dana": "One person gave a voucher worth 100 points in one day",
    }


@pytest.mark.parametrize("gift", [{"points": 20}, {"rewardId": "small"}, None], ids=["points", "voucher", "none"])
def test_an_eleventh_welcome_gift_by_one_person_shows_and_is_mailed(shop, workers, clock, found, gift):
    shop.change_programme(gifts={"welcome": gift})
    desk, owner = desk_of(shop), office_of(shop)
    for _ in range(10):
        desk.open("/new").submit("/new", name="Nobody", consent="on")
    assert found() == []

    desk.go("GET", f"{owner.home}/members/new").submit("/new", name="Nobody")

    text = "One person enrolled 11 guests with a welcome gift in one day"
    assert (found(), "By: Karol" in owner.open("/watch").text) == ([text] if gift else [], bool(gift))
    clock.move_to(MORNING)
    workers.sweep(), workers.drain()
    assert any(text in sent["text"] for sent in workers.mail()) == bool(gift)


def test_the_members_page_says_who_gave_a_voucher_and_their_data_does_not(shop):
    member = shop.enrol(100, email="jana@example.com")
    shop.exchange(member)

    page = office_of(shop, "staff", name="Karol").open(f"/members/{member.id}").submit("/voucher", rewardId="small")

    assert (page.text.count("Given by"), "Given by: Karol" in page.text) == (1, True)
    assert "Karol" not in shop.admin("GET", f"/members/{member.id}/data").raise_for_status().text
