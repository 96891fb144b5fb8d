"""What a cashier cannot do, and cannot do unseen."""

import re
from datetime import timedelta

import pytest

from tests.support.counter import confirm, desk_of, hire, press
from tests.support.pages import guest_of
from tests.support.shop import ok, reward


def office_page(desk, member):
    return desk.go("GET", f"{desk.home.removesuffix('/counter')}/members/{member.id}")


def adjust(desk, member, points):
    return office_page(desk, member).submit("/adjust", points=str(points), reason="Sorry")


@pytest.mark.parametrize("known_by", ["mailbox", "the owner's word", "the owner's word, then a merge"])
def test_nobody_on_the_staff_serves_their_own_card(shop, owner, known_by):
    own = shop.enrol(120, email="Karol+me@example.com" if known_by == "mailbox" else None)
    other, person = shop.enrol(120), hire(shop, email="karol@example.com")
    desk = desk_of(shop, person)
    if known_by != "mailbox":
        owner.open(f"/staff/{person['id']}").submit(person["id"], cardNumber=own.card)
    if "merge" in known_by:
        ok(shop.merge(merged := shop.enrol(), own))
        own = merged
    theirs, before = desk.sell(other, "10"), shop.read(own)
    for form in theirs.forms:
        form.action = form.action.replace(other.id, own.id)
        form.values |= {"of": [own.id], "entry": ["1"]}

    assert not any(form.action.endswith(("/purchase", "/redeem", "/undo")) for form in desk.scan(own.card).forms)
    assert "your own card" in theirs.submit("/purchase", amount="10").text
    assert "your own card" in theirs.submit("/redeem").text
    assert theirs.submit("/undo").status == 400
    page = office_page(desk, own)
    for action, typed in {
        "/adjust": {"points": "5", "reason": "x"},
        "/voucher": {},
        "/exchange": {},
        "/details": {},
    }.items():
        assert page.submit(action, typed).status == 403
    assert shop.read(own) == before


def test_the_ceiling_holds_for_a_card_over_sales_adjustments_and_vouchers_for_a_day(shop, clock, jana):
    shop.change_programme(counter={"staffCeiling": 200})
    desk = desk_of(shop)
    desk.sell(jana, "90")
    adjust(desk, jana, 10)
    office_page(desk, jana).submit("/voucher", rewardId="five-off")
    assert (shop.points(jana), len(shop.read(jana)["vouchers"])) == (220, 1)

    assert "more than staff may give in a day (200 points)" in desk.sell(jana, "1").text
    assert "200 points" in adjust(desk, jana, 1).problems["points"]
    assert "200 points" in office_page(desk, jana).submit("/voucher", rewardId="small").problems["rewardId"]
    assert shop.points(jana) == 220

    desk_of(shop, hire(shop, "Olga", "owner")).sell(jana, "199")
    clock.shift(timedelta(days=1))
    desk_of(shop, hire(shop)).sell(jana, "200")
    assert shop.points(jana) == 619


def test_by_default_the_ceiling_is_ten_of_the_dearest_reward_and_an_undo_frees_it(shop, desk, jana):
    assert "1,000 points" in confirm(desk.sell(jana, "1001")).text

    press(confirm(desk.sell(jana, "1000")), "/undo", entry="2")
    desk.sell(jana, "100")

    assert shop.points(jana) == 220


def test_gifts_have_one_ceiling_over_all_cards_and_sales_do_not(shop, desk):
    first, second, rich = shop.enrol(), shop.enrol(), shop.enrol(5000)
    adjust(desk, first, 600)
    adjust(desk, rich, -600)

    assert adjust(desk, second, 401).status == 400
    confirm(desk.sell(second, "900"))
    assert shop.points(second) == 900


def test_vouchers_that_have_no_price_are_not_without_end(open_shop):
    shop = open_shop(rewards=[reward("treat", voucherOnly=True)])
    member, desk = shop.enrol(), desk_of(shop)

    assert [office_page(desk, member).submit("/voucher").status for _ in range(11)] == [200] * 10 + [400]


def test_a_welcome_gift_is_the_programmes_and_not_the_cashiers(open_shop):
    shop = open_shop(gifts={"welcome": {"points": 50}}, counter={"staffCeiling": 10})

    assert "50 points" in desk_of(shop).open("/new").submit("/new", name="Zoë", consent="on").text


def test_staff_who_are_limited_to_a_venue_neither_sell_nor_undo_at_another(shop, jana):
    shop.buy(jana, "10")
    desk = desk_of(shop, hire(shop, venues=["brno"]))
    page = desk.sell(jana, "250")
    assert [form.values["entry"] for form in page.forms if form.action.endswith("/undo")] == [["3"], ["1"]]

    assert "another venue" in page.submit("/purchase", amount="10", venueId="old-town").text
    assert "another venue" in page.submit("/undo", entry="2").text
    assert office_page(desk, jana).submit("/purchase", amount="10", venueId="old-town").status == 400
    undo = desk.go("GET", f"/office/{shop.id}/members/{jana.id}/entries/2/undo")
    assert (undo.submit("/undo", reason="x").status, shop.points(jana)) == (403, 140)


def test_an_earlier_forms_id_hides_nothing(shop, owner, desk, jana):
    first = office_page(desk, jana)
    used = first.form("/block").values["formId"][0]
    first.submit("/block").submit("/unblock", formId=used)

    first.submit("/adjust", formId=used, points="500", reason="x")
    first.submit("/block")

    text = owner.open("/changes").text
    assert [text.count(what) for what in ("Blocked", "Unblocked", "by +500")] == [2, 1, 1]
    assert shop.entries(jana)[-1]["by"]["name"] == "Karol"


@pytest.mark.parametrize("where", ["counter", "office"])
def test_a_field_that_the_form_does_not_have_changes_nothing(open_shop, clock, where):
    shop = open_shop(earn={"pointsPerUnit": {"EUR": "1", "CZK": "5"}, "dailyCap": 50})
    member, desk = shop.enrol(), desk_of(shop)

    for amount, added in (("40", {"currency": "CZK"}), ("45", {"at": "2026-06-01T12:00:00"})):
        page = desk.scan(member.card) if where == "counter" else office_page(desk, member)
        page.form("/purchase").names |= set(added)
        page.submit("/purchase", added, amount=amount)

    assert [entry["points"] for entry in shop.entries(member)] == [40, 10]


def undo(desk, member, number):
    return desk.go("GET", f"{office_page(desk, member).path}/entries/{number}/undo").submit("/undo", reason="x")


@pytest.mark.parametrize("given_by", ["sale", "adjustment"])
def test_undoing_points_that_are_spent_frees_nothing(shop, desk, given_by):
    shop.change_programme(counter={"staffCeiling": 100}, allowNegativeBalance=False)
    friend, other = shop.enrol(), shop.enrol()
    desk.sell(friend, "100") if given_by == "sale" else adjust(desk, friend, 100)
    press(press(desk.scan(friend.card), "/redeem", reward="five-off"), "/undo", entry="1")

    desk.sell(friend, "99")
    adjust(desk, other, 100)

    assert (shop.points(friend), shop.points(other)) == (0, 100 if given_by == "sale" else 0)


def test_only_taking_back_ones_own_gift_of_today_makes_room_for_another(shop, clock):
    friend, other, rich, person = shop.enrol(), shop.enrol(), shop.enrol(5000), hire(shop, email="k@example.com")
    adjust(desk_of(shop, person), rich, 1000)
    clock.shift(timedelta(days=1))
    desk = desk_of(shop, hire(shop, email="k@example.com"))
    adjust(desk, friend, 1000)

    assert [undo(desk, rich, number).status for number in (1, 2)] == [200, 200]
    assert adjust(desk, other, 1).status == 400
    undo(desk, friend, 1)
    assert adjust(desk, other, 1000).status == 200


@pytest.mark.parametrize("paid_with", ["points", "vouchers"])
def test_undoing_a_reward_that_was_had_long_ago_is_a_gift(shop, desk, clock, paid_with):
    shop.change_programme(counter={"staffCeiling": 150})
    friend = shop.enrol(400)

    def redeem(desk):
        how = {"reward": "five-off"} if paid_with == "points" else {"voucher": shop.voucher(friend, "five-off")}
        press(desk.scan(friend.card), "/redeem", **how)

    redeem(desk), redeem(desk)
    clock.shift(timedelta(days=1))
    desk = desk_of(shop)
    redeem(desk), redeem(desk)

    assert [undo(desk, friend, number).status for number in (2, 3, 4, 5)] == [200, 400, 200, 200]


def test_a_form_that_is_posted_again_and_changes_nothing_is_not_logged_again(shop, owner, jana, clock):
    page = owner.open(f"/members/{jana.id}")
    for _ in range(2):
        page.submit("/adjust", points="5", reason="x")
        page.submit("/purchase", amount="10", venueId="old-town")
        page.submit("/voucher", rewardId="small")
        page.submit("/exchange")
        page.submit("/card")

    text = owner.open("/changes").text
    assert [text.count(what) for what in ("by +5", "Recorded a", "Gave a v", "Exchanged", "Replaced")] == [1] * 5


def test_ones_own_code_does_not_move_another_card_into_ones_own(shop, workers):
    own, filled = shop.enrol(email="karol@example.com"), shop.enrol()
    desk, guest = desk_of(shop, hire(shop, email="karol@example.com")), guest_of(shop, workers, own)
    desk.sell(filled, "150")

    def add_with_a_code_from(desk):
        code = re.search(r'class="digits">(\w+)', office_page(desk, filled).submit("/qerko-code").response.text)[1]
        guest.open("/add").submit("/add", cardNumber=filled.card, code=code)
        return shop.points(own)

    assert [add_with_a_code_from(desk), add_with_a_code_from(desk_of(shop, hire(shop, "Dana")))] == [0, 150]
