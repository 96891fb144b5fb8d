"""What staff do for a member."""

import json
import re

import pytest

from shared.services.dining import staff_codes
from shared.store.reader import Reader
from tests.support.shop import ok
from tests.support.table import all_items


@pytest.fixture
def page(cashier, jana):
    return cashier.open(f"/members/{jana.id}")


@pytest.mark.parametrize("typed", ["4001-23", " JANA@example.com", "čéé+ěš\r\n"])
def test_a_member_is_found_by_card_address_or_a_czech_scanner(shop, cashier, typed):
    member = shop.enrol(cardNumber="400123", email="jana@example.com")

    assert cashier.open("/members").submit("/find", q=typed).path.endswith(member.id)


def test_only_an_owner_changes_the_address_that_a_member_signs_in_with(shop, page, owner, jana):
    before = shop.read(jana)["email"]
    shop.enrol(email="taken@example.com")
    assert "email" not in page.form("/details").names
    page.form("/details").names.add("email")
    assert page.submit("/details", email="cashier@example.com").status == 200
    assert shop.read(jana)["email"] == before

    owners = owner.open(f"/members/{jana.id}")
    assert owners.submit("/details", email="taken@example.com").problems["email"].startswith("Belongs to another")
    owners.submit("/details", email="new@example.com")
    assert shop.read(jana)["email"] == "new@example.com"


def test_a_search_that_finds_nobody_says_so(cashier):
    assert cashier.open("/members").submit("/find", q="999").problems["q"].startswith("No member has")


@pytest.mark.parametrize(
    ("action", "typed", "points", "vouchers"),
    [
        ("/adjust", {"points": "−20", "reason": "Jana's cold soup"}, 100, 0),
        ("/purchase", {"venueId": "brno", "amount": "1 250,50"}, 170, 0),
        ("/voucher", {"rewardId": "small"}, 120, 1),
    ],
)
def test_a_form_posted_twice_counts_once(shop, owner, jana, page, action, typed, points, vouchers):
    assert [page.submit(action, typed).status for _ in range(2)] == [200, 200]

    assert (shop.points(jana), len(shop.read(jana)["vouchers"])) == (points, vouchers)
    assert owner.open("/changes").text.count(" Karol ") == 2  # Once for being given a role.


def test_enrolling_or_replacing_a_card_twice_does_it_once(shop, cashier, jana, page):
    form = cashier.open("/members/new")
    assert form.submit("/new", name="Zoë").path == form.submit("/new", name="Zoë").path

    page.submit("/card")
    replaced = shop.read(jana)["cardNumber"]
    page.submit("/card")
    assert jana.card != replaced == shop.read(jana)["cardNumber"]


@pytest.mark.parametrize(
    ("action", "typed", "field", "says"),
    [
        ("/adjust", {"points": "-500", "reason": "x"}, "points", "The member has 120 points"),
        ("/adjust", {"points": "1.5", "reason": "x"}, "points", "Must be a whole number"),
        ("/adjust", {"points": "1.000", "reason": "x"}, "points", "Write either 1000 or 1."),
        ("/adjust", {"points": "5", "reason": " "}, "reason", "Fill this in"),
        ("/purchase", {"venueId": "brno", "amount": "1,200"}, "amount", "Type the amount in digits"),
        ("/purchase", {"venueId": "brno", "amount": "9.999"}, "amount", "Type the amount in digits"),
        ("/purchase", {"amount": "10"}, "venueId", "Choose the venue"),
        ("/voucher", {"expiresAt": "2020-01-01"}, "expiresAt", "Is in the past"),
        ("/card", {"cardNumber": "777"}, "cardNumber", "Belongs to another member"),
        ("/details", {"birthday": "2999-01-01"}, "birthday", "Is in the future"),
    ],
)
def test_a_mistake_is_shown_beside_its_field_and_changes_nothing(shop, page, action, typed, field, says):
    shop.enrol(cardNumber="777", email="taken@example.com")
    before = all_items()

    refused = page.submit(action, typed)

    assert (refused.status, list(refused.problems)) == (400, [field])
    assert refused.problems[field].startswith(says)
    assert all(refused.form(action).values[name] == [text.strip()] for name, text in typed.items())
    assert all_items() == before


def test_each_entry_shows_its_reasons(shop, cashier, jana):
    shop.change_programme(promotions=[{"id": "double", "multiplier": 2}])
    shop.buy(jana, "20", rewardIds=["small"])

    text = cashier.open(f"/members/{jana.id}").text

    assert "Reward “small”: −30 Amount paid: +20 Promotion “double”: +20 +10 130" in text


def test_a_blocked_card_earns_nothing_until_it_is_unblocked(shop, jana, page):
    blocked = page.submit("/block")
    assert blocked.submit("/purchase", venueId="old-town", amount="10").problems == {"amount": "This card is blocked."}

    blocked.submit("/unblock").submit("/purchase", venueId="old-town", amount="10")
    assert shop.points(jana) == 130


def test_the_qerko_code_on_the_page_is_one_that_was_issued(shop, jana, page):
    code = re.search(r"\d\d:\d\d\. (\w{8}) ", page.submit("/qerko-code").text)[1]

    assert Reader(shop.id).get(staff_codes.code_at(code)).member_id == jana.id


def test_the_log_says_who_did_what_and_holds_nothing_of_an_erased_member(shop, owner, jana, guest, page):
    page.submit("/adjust", points="5", reason="Sorry, Jana Kováčová")
    page.submit("/details", name="Jana Nová")
    owner.open(f"/members/{jana.id}").submit("/erase", sure="on")

    text = owner.open("/changes").text
    assert re.search("Olga .* Erased a member .* Karol .* Changed the details .* Karol .* points by \\+5", text)
    assert not re.search(f"Jana|jana@|{jana.card}", json.dumps(all_items()))


def test_the_admin_apis_changes_are_logged_once_under_the_keys_label(shop, owner, jana):
    shop.admin_key = ok(shop.admin("POST", "/keys", {"protocol": "admin", "label": "CRM"}))["key"]
    for _ in range(2):
        ok(shop.admin("POST", f"/members/{jana.id}/adjustments", {"id": "a", "points": 5, "reason": "x"}))
    shop.buy(jana, "10")
    assert shop.admin("POST", "/members", {"email": "nonsense"}).status_code == 400

    page = owner.open("/changes")

    assert page.text.count("Admin key CRM") == 1
    assert re.search(f"Admin key CRM .{{15,20}} Adjusted the points by \\+5 Member {jana.id[:8]}", page.text)
