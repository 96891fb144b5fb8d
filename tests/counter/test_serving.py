"""A cashier's day, with its mistakes."""

from datetime import timedelta

import pytest

from shared.runtime.settings import settings
from tests.support.counter import CAFE, Desk, confirm, desk_of, hire, press
from tests.support.faults import injected, timeout_before
from tests.support.pages import Visitor, link_in, office_of
from tests.support.shop import Member, Shop, ok, reward
from tests.support.table import all_items

COFFEES = "units.stamp"


@pytest.fixture
def cafe(http):
    return Shop.open(http, CAFE)


def test_staff_land_on_the_counter_and_are_asked_once_where_it_is(shop, jana):
    desk = Desk(shop)
    asked = desk.follow(hire(shop)["signInUrl"])
    assert "Where is this device?" in asked.text

    assert "Brno CZK" in asked.submit("/venue", venue="brno").text
    assert "Recorded: CZK 850.00 · +34 points" in desk.sell(jana, "850").text
    assert shop.entries(jana)[-1]["venueId"] == "brno"


def test_a_purchase_is_of_the_venue_that_its_page_showed(shop, desk, jana):
    desk.open("/venue").submit("/venue", venue="brno")
    in_crowns = desk.scan(jana.card)
    desk.open("/venue").submit("/venue", venue="old-town")

    in_crowns.submit("/purchase", amount="850")

    assert shop.points(jana) == 154


def test_the_back_office_does_not_guess_the_venue_either(shop, owner, jana):
    refused = owner.open(f"/members/{jana.id}").submit("/purchase", amount="850")
    assert (list(refused.problems), shop.points(jana)) == (["venueId"], 120)

    asked = refused.submit("/purchase", venueId="old-town")
    assert ("unusually much" in asked.text, shop.points(jana)) == (True, 120)


@pytest.mark.parametrize(
    "typed", ["4001-23", "čéé+ěš\r\n", " JANA@example.com", "+421 905 123 456", "kovacova", "Jana K"]
)
def test_the_box_takes_a_card_an_address_a_phone_or_a_name(desk, jana, typed):
    assert desk.scan(typed).path.endswith(jana.id)


def test_a_name_that_several_have_is_a_choice_and_nobody_is_said_so(shop, desk, jana):
    other = shop.enrol(name="Jana <b>Nová")

    page = desk.scan("jana")

    assert {link.partition("?")[0][-36:] for link in page.links("/counter/members/")} == {jana.id, other.id}
    assert "Jana <b>Nová" in page.text
    assert "999: No guest or voucher was found." in desk.scan("999").text


def test_a_replaced_or_blocked_card_earns_nothing(shop, desk, jana):
    before_the_block = desk.scan(jana.card)
    shop.block(jana)
    assert "is blocked" in before_the_block.submit("/purchase", amount="10").text
    assert not any(form.action.endswith(("/purchase", "/redeem")) for form in desk.scan(jana.card).forms)

    office_of(shop).open(f"/members/{jana.id}").submit("/card")
    assert ("was replaced" in desk.scan(jana.card).text, shop.points(jana)) == (True, 120)


@pytest.mark.parametrize(("typed", "points"), [("12,50", 12), (" 12.5", 12), ("1 00", 100), ("85,-", 85), ("7.", 7)])
def test_an_amount_is_read_as_people_type_it(shop, desk, jana, typed, points):
    desk.sell(jana, typed)

    assert shop.points(jana) == 120 + points


@pytest.mark.parametrize("typed", ["1 250", "1.250,00", "1,250.00", "1.250,-", "1 250,-"])
def test_thousands_are_read_where_they_can_be_nothing_else(shop, jana, typed):
    assert "Recorded: CZK 1,250.00" in desk_of(shop, venue="brno").sell(jana, typed).text


def test_what_is_no_amount_is_refused_in_the_cashiers_language_and_kept(shop, jana):
    page, before = desk_of(shop, **{"Accept-Language": "cs"}).scan(jana.card), all_items()
    for typed in ("", "0", "-5", "ten", "1,200", "1.250.-", "9.999", "850 Kč", "1e3", "NaN", "9" * 30, "٣"):
        refused = page.submit("/purchase", amount=typed, receipt="17")
        assert refused.problems == {"amount": "Napište částku číslicemi, například 12,50."}, typed
        assert refused.form("/purchase").values["receipt"] == ["17"]
    assert all_items() == before


def test_an_unusual_amount_asks_first_and_again_if_it_is_changed(shop, desk, jana):
    asked = desk.sell(jana, "850")
    assert ("€850.00 at Old Town is unusually much" in asked.text, shop.points(jana)) == (True, 120)

    asked.form("/purchase").values["amount"] = ["580"]
    asked_again = confirm(asked)
    assert shop.points(jana) == 120
    confirm(asked_again)
    assert shop.points(jana) == 700

    shop.change_programme(counter={"askAbove": {"EUR": "20"}})
    assert ["unusually" in desk.sell(jana, amount).text for amount in ("20", "20.01")] == [False, True]


def test_a_double_tap_counts_once_and_the_same_amount_typed_again_asks(shop, desk, jana, clock):
    page = desk.scan(jana.card)
    assert all("Recorded" in page.submit("/purchase", amount="10").text for _ in range(2))
    assert "used for something else" in page.submit("/purchase", amount="11").text

    asked = desk.sell(jana, "10")
    assert ("a moment ago" in asked.text, shop.points(jana)) == (True, 130)
    confirm(asked)
    clock.shift(timedelta(minutes=3))
    desk.sell(jana, "10")
    assert shop.points(jana) == 150


def test_a_receipt_earns_once_for_anybody_until_it_is_undone(shop, desk, jana):
    other, form = shop.enrol(), desk.scan(jana.card)
    mistyped = form.submit("/purchase", amount="120", receipt="a 17")
    for member, amount in ((jana, "120"), (other, "12")):
        assert "has earned already: €120.00" in desk.sell(member, amount, receipt="A17").problems["receipt"]

    press(mistyped, "/undo", entry="2")
    form.submit("/purchase", amount="120", receipt="a 17")
    desk.sell(other, "12", receipt="A17")
    assert "has earned already: €12.00" in desk.sell(jana, "12", receipt="A17").problems["receipt"]
    desk_of(shop, venue="brno").sell(other, "250", receipt="A17")

    assert (shop.points(jana), shop.points(other)) == (120, 22)


def test_a_receipt_that_a_scanner_typed_on_a_czech_layout_is_the_same_receipt(shop, desk, jana):
    desk.sell(jana, "10", receipt="+=ěš")

    assert "has earned already" in desk.sell(jana, "10", receipt="1-23").problems["receipt"]
    assert desk.sell(jana, "10", receipt="12-3").problems == {}


def test_a_stamp_needs_no_amount_and_is_undone_whole(cafe):
    member, desk = cafe.enrol(), desk_of(cafe)
    assert list(desk.sell(member, "").problems) == ["amount"]
    assert list(desk.sell(member, "", **{COFFEES: "1.5"}).problems) == [COFFEES]

    stamped = desk.sell(member, "", **{COFFEES: "2"})
    desk.sell(member, "31,20", **{COFFEES: "3"})
    assert "11 × Coffee" in desk.sell(member, "", **{COFFEES: "11"}).text
    assert cafe.points(member) == 5

    press(stamped, "/undo", entry="1")
    assert [entry["points"] for entry in cafe.entries(member)] == [2, 3, -2]


def test_stamps_without_an_amount_keep_to_the_daily_cap_in_any_order(http):
    cafe = Shop.open(http, CAFE | {"earn": CAFE["earn"] | {"dailyCap": 3}})
    member, desk = cafe.enrol(), desk_of(cafe)
    desk.sell(member, "", **{COFFEES: "5"})

    press(desk.sell(member, "", **{COFFEES: "2"}), "/undo", entry="1")

    assert cafe.points(member) == 2


def test_each_stepper_counts_for_its_own_rule_and_a_products_promotion_not_for_the_whole_bill(open_shop):
    rules = [
        {"id": "any", "products": ["latte", "tea"], "points": 1},
        {"id": "latte", "products": ["latte"], "points": 5},
    ]
    shop = open_shop(
        earn={"pointsPerUnit": {"EUR": "1", "CZK": "0"}, "perProduct": rules},
        promotions=[{"id": "double", "multiplier": 2, "items": {"products": ["tea"]}}],
    )
    member = shop.enrol()

    desk_of(shop).sell(member, "40", **{"units.any": "1"})

    assert shop.points(member) == 40 + 2


def test_the_back_offices_form_gives_stamps_too(cafe):
    member = cafe.enrol()

    office_of(cafe).open(f"/members/{member.id}").submit("/purchase", {COFFEES: "2"})

    assert cafe.points(member) == 2


def test_a_reward_is_redeemed_once_and_undoing_it_gives_the_points_back(shop, desk, jana):
    page = desk.scan(jana.card)
    redeemed = [press(page, "/redeem", reward="five-off") for _ in range(2)][-1]
    assert ("Redeemed: five-off · −100 points" in redeemed.text, shop.points(jana)) == (True, 20)
    assert "Not enough points: 30 needed, 20 available." in press(page, "/redeem", reward="small").text

    stale = desk.scan(jana.card)
    assert all("Undone: +100" in press(redeemed, "/undo", entry="2").text for _ in range(2))
    assert ("undone already" in press(stale, "/undo", entry="2").text, shop.points(jana)) == (True, 120)


def test_a_price_that_rose_since_the_scan_is_not_charged(shop, desk, jana):
    page = desk.scan(jana.card)
    shop.change_programme(rewards=[reward("small", 90)])

    assert (press(page, "/redeem", reward="small").status, shop.points(jana)) == (400, 120)


def test_a_scanned_voucher_comes_first_works_once_and_says_why_not(shop, desk, jana):
    shop.add_reward(reward("far", 500, venues=["brno"]))
    shop.voucher(jana, "far")
    code = shop.voucher(jana, "small")

    page = desk.scan(f"1$$$$${code.lower()}")
    assert page.form("/redeem").values["voucher"] == [code]
    assert "not available at this venue" in page.text
    page.submit("/redeem")

    assert ("has been used" in desk.scan(code).text, shop.points(jana)) == (True, 120)


def test_a_vouchers_qr_code_is_read_on_a_czech_keyboard(shop, desk, jana):
    code = shop.voucher(jana, "small")

    page = desk.scan(f"904$$$$${code}".translate(str.maketrans("1234567890$", "+ěščřžýáíé4")))

    assert page.form("/redeem").values["voucher"] == [code]


def test_a_phone_number_earns_but_spends_only_if_the_programme_says_so(shop, desk, jana):
    sold = desk.scan("+421905123456").submit("/purchase", amount="10")
    assert not any(form.action.endswith("/redeem") for form in sold.forms)

    shop.change_programme(identifyByPhone="spend")
    press(desk.scan("+421905123456"), "/redeem", reward="small")
    assert shop.points(jana) == 100
    shop.change_programme(identifyByPhone="off")
    assert desk.scan("+421905123456").status == 404


def test_enrolling_takes_one_screen_and_mails_the_card_once(shop, desk, workers):
    form, typed = desk.open("/new"), {"email": "zoe@example.com", "name": "Zoë", "language": "es"}
    assert list(form.submit("/new", typed).problems) == ["consent"]
    assert list(form.submit("/new", typed, consent="on", phone="12").problems) == ["phone"]

    first, second = (form.submit("/new", typed, consent="on") for _ in range(2))
    workers.drain()

    (mail,) = workers.mail()
    zoe = shop.read(Member(first.path[-36:], ""))
    assert (first.path, mail["to"], zoe["cardNumber"] in mail["text"]) == (second.path, "zoe@example.com", True)
    assert "Zoë" in Visitor(shop.http, "").follow(link_in(mail)).text
    again = desk.open("/new").submit("/new", typed, consent="on")
    assert (list(again.problems), zoe["id"] in again.links("/counter/members/")[0]) == (["email"], True)


def test_where_no_mail_can_be_sent_the_card_is_not_said_to_be_on_its_way(desk, monkeypatch):
    def enrol(address):
        return desk.open("/new").submit("/new", email=address, consent="on").text

    assert "on its way to zoe@example.com" in enrol("zoe@example.com")
    monkeypatch.setenv("TILLPOINTS_MAIL_SENDER", "")
    settings.cache_clear()
    assert "The card is made." in enrol("eva@example.com")


@pytest.mark.parametrize("typed", ["-", "$$$$$", "@", "+", "\0", "ž" * 3000, "9" * 3000, "https://a.example"], ids=len)
def test_whatever_a_scanner_reads_is_answered(desk, typed):
    assert "No guest or voucher was found." in desk.scan(typed).text


@pytest.mark.parametrize("currency", ["EUR", "JPY", "KWD"])
def test_the_example_of_an_amount_is_one(open_shop, currency):
    venues = [{"id": "old-town", "name": "Old Town", "currency": currency}]
    shop = open_shop(venues=venues, earn={"pointsPerUnit": {currency: "0.1"}}, rewards=[])
    refused = desk_of(shop).sell(shop.enrol(), "x")

    example = refused.problems["amount"].rpartition(" ")[2].removesuffix(".")

    assert "Recorded" in refused.submit("/purchase", amount=example).text


def test_when_the_store_does_not_answer_the_page_says_so_and_a_reload_counts_once(shop, desk, jana):
    page = desk.scan(jana.card)
    with injected(timeout_before, forever=True):
        assert "cannot tell whether this was recorded" in page.submit("/purchase", amount="10").text

    page.submit("/purchase", amount="10")
    assert shop.points(jana) == 130


def test_the_device_remembers_its_language(desk, jana):
    desk.open("?lang=es")

    assert "Canjear" in desk.scan(jana.card).text


def test_the_audit_agrees_after_the_counters_work(shop, desk, jana, workers):
    press(press(desk.sell(jana, "10", receipt="1"), "/redeem", reward="small"), "/undo", entry="2")
    workers.drain()

    assert ok(shop.admin("GET", "/audit"))["differences"] == []
