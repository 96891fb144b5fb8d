import json
from datetime import timedelta
from decimal import Decimal

import pytest

from shared.domain.basket import Line, Sale
from shared.runtime.clock import now
from shared.services import programmes
from shared.services.points import purchases
from tests.support.books import audit, erase, find, send_file, stored
from tests.support.cheerfy import Till, ticket
from tests.support.marketing import join, subjects
from tests.support.pages import guest_of, stranger
from tests.support.portos import Register
from tests.support.rbi import Kiosk
from tests.support.shop import Member, ok, reward
from tests.support.table import all_items

JANA, EVA = "jana.k@gmail.com", "eva@example.com"
TERMS = {"newcomer": {"points": 20}, "referrer": {"points": 50}, "mostPerYear": 2}


@pytest.fixture
def shop(clock, open_shop):
    return open_shop(gifts={"referral": TERMS})


@pytest.fixture
def jana(shop):
    return shop.enrol(email=JANA)


@pytest.fixture
def card(shop, workers, jana):
    return guest_of(shop, workers, jana)


@pytest.fixture
def link(card):
    [to_invite] = card.open().links("/invite")
    return card.go("GET", to_invite).links("ref=")[0]


@pytest.fixture
def wait(clock, workers):
    def time_passes(**span):
        clock.shift(timedelta(**span))
        assert workers.sweep()["failed"] == 0

    return time_passes


@pytest.fixture
def invite(shop, workers, link):
    return lambda address=EVA: join(shop, workers, address, link)[0]


def gifts(shop, *members):
    """The points that each has had for referrals."""
    return [sum(entry["points"] for entry in shop.entries(member) if entry["kind"] == "gift") for member in members]


@pytest.mark.parametrize(
    "buy",
    [
        lambda shop, member: shop.buy(member, "10"),
        lambda shop, member: Kiosk(shop).sell(member, 1000),
        lambda shop, member: Till(shop).send(ticket(member, 1000)),
    ],
    ids=["counter", "kiosk", "ticket"],
)
def test_both_get_their_gift_once_an_hour_after_the_first_purchase(shop, workers, jana, invite, wait, buy):
    eva = invite()
    wait(days=3)
    buy(shop, eva)
    workers.drain()
    wait(minutes=59)
    assert gifts(shop, jana, eva) == [0, 0]

    wait(minutes=1)
    assert gifts(shop, jana, eva) == [50, 20]
    shop.buy(eva, "10")
    wait(days=1)

    assert gifts(shop, jana, eva) == [50, 20]
    assert [subjects(workers, address).count("A gift from Blue Door") for address in (JANA, EVA)] == [1, 1]
    assert audit(shop)["differences"] == []


def test_a_voided_or_a_free_purchase_is_not_the_first(shop, workers, jana, invite, wait):
    eva = invite()
    order = Kiosk(shop).open(eva)
    ok(order.claim(1000))
    wait(minutes=30)
    ok(order.void())
    shop.buy(eva, "0")
    wait(hours=2)
    assert (gifts(shop, jana, eva), workers.sweep()["reviewed"]) == ([0, 0], 0)

    shop.buy(eva, "10")
    wait(hours=1)
    assert gifts(shop, jana, eva) == [50, 20]


def test_a_stamp_without_an_amount_is_a_first_purchase(shop, jana, invite, wait):
    shop.change_programme(earn={"perProduct": [{"id": "stamp", "products": ["coffee"], "points": 1}]})
    eva = invite()
    stamp = Sale("old-town", now(), "EUR", 0, [Line("coffee", 1, Decimal(1), ())], is_unpriced=True)
    purchases.record(programmes.latest(shop.id), eva.card, "a stamp", stamp)

    wait(hours=1)

    assert (gifts(shop, jana, eva), shop.points(eva)) == ([50, 20], 21)


def test_the_link_tells_no_card_and_survives_a_mistake_and_another_language(shop, jana, link):
    page = stranger(shop).go("GET", f"{link}).")
    assert "your first purchase brings you a gift: 20 points" in page.text
    assert [text for text in (jana.id, jana.card) if text in link] == []

    page = page.submit(shop.id, email="no address")
    assert "dostanete dárek: 20 bodů" in page.visitor.go("GET", page.links("lang=cs")[0]).text
    assert "invited" not in stranger(shop).open("?ref=<nobody>").text


def test_past_the_cap_the_link_promises_nothing_for_a_year(shop, jana, card, link, invite, wait):
    friends = [invite(f"friend{number}@example.com") for number in range(3)]
    for friend in friends:
        shop.buy(friend, "10")
    wait(hours=1)
    late = invite()
    shop.buy(late, "10")
    wait(hours=1)

    assert gifts(shop, jana, *friends, late) == [100, 20, 20, 20, 0]
    assert "all the gifts that one year allows" in card.open("/invite").text
    assert "invited" not in stranger(shop).go("GET", link).text
    wait(days=365)
    assert "invited" in stranger(shop).go("GET", link).text


@pytest.mark.parametrize("address", ["JanaK+friend@googlemail.com", "old+again@example.com", "old@example.com"])
def test_nothing_for_the_referrers_mailbox_or_a_members(shop, jana, invite, wait, address):
    shop.enrol(email="old@example.com")
    wait(days=400)
    newcomer = invite(address)
    shop.buy(newcomer, "10")

    wait(hours=1)

    assert gifts(shop, jana, newcomer) == [0, 0]


def test_nothing_for_a_mailbox_that_was_erased_however_long_ago(shop, jana, invite, wait):
    erase(shop, shop.enrol(email="eva+first@example.com"))
    wait(days=400)
    again = invite("eva+second@example.com")
    shop.buy(again, "10")

    wait(hours=1)

    assert gifts(shop, jana, again) == [0, 0]


def test_a_merge_shows_an_old_guest_or_the_referrer_herself(shop, jana, invite, wait):
    plastic = shop.enrol()
    shop.buy(plastic, "10")
    wait(days=2)
    eva, herself = invite(), invite("second@example.com")
    for newcomer in (eva, herself):
        shop.buy(newcomer, "10")
    ok(shop.merge(eva, plastic))
    ok(shop.merge(jana, herself))

    wait(hours=1)

    assert gifts(shop, jana, eva) == [0, 0]


def test_a_first_purchase_on_a_plastic_card_counts_once_the_card_is_added(shop, jana, invite, wait):
    eva, twin, plastic = invite(), invite("twin@example.com"), shop.enrol()
    shop.buy(plastic, "10")
    ok(shop.merge(eva, plastic))
    wait(hours=1)
    ok(shop.merge(twin, eva))
    wait(hours=1)

    assert gifts(shop, jana, twin) == [50, 20]


def test_the_promise_outlasts_the_offer_and_the_referrer(shop, jana, card, invite, wait):
    eva = invite()
    shop.change_programme(gifts=None)
    assert (card.open().links("/invite"), card.open("/invite").status) == ([], 404)
    erase(shop, jana)
    shop.buy(eva, "10")

    wait(hours=1)

    assert (gifts(shop, eva), audit(shop)["balance"]) == ([20], 30)
    erase(shop, eva)
    assert "referrerId" not in str(all_items())


def test_a_merge_shows_a_guest_of_the_earlier_system(shop, jana, invite, wait):
    ok(send_file(shop, "Card number,Points\n7,40\n"))
    eva = invite()
    ok(shop.merge(eva, Member(find(shop, "7")["id"], "7")))
    shop.buy(eva, "10")

    wait(hours=1)

    assert gifts(shop, jana, eva) == [0, 0]


def test_a_lost_card_costs_neither_of_them_the_gift(shop, workers, jana, invite, wait):
    eva = invite()
    shop.buy(eva, "10")
    for member in (jana, eva):
        shop.block(member)
    wait(hours=1)
    assert (gifts(shop, jana, eva), workers.sweep()["reviewed"]) == ([0, 0], 0)

    ok(shop.admin("POST", f"/members/{eva.id}/unblock"))
    wait(hours=1)

    assert gifts(shop, jana, eva) == [50, 20]


@pytest.mark.parametrize("later", [[], [1]], ids=["deleted", "smaller"])
def test_promised_vouchers_are_worth_what_they_were_on_joining(shop, jana, invite, wait, later):
    def off(euros):
        return reward("five-off", 100, {"kind": "amountOff", "amount": {"EUR": euros, "CZK": 25 * euros}})

    gift = {"rewardId": "five-off"}
    shop.change_programme(rewards=[off(8)], gifts={"referral": {"newcomer": gift, "referrer": gift}})
    eva = invite()
    shop.change_programme(rewards=list(map(off, later)), gifts=None)
    shop.buy(eva, "10")

    wait(hours=1)

    shown = [Register(shop).rewards(member)["Voucher: five-off"] for member in (eva, jana)]
    assert [voucher["items"][0]["discountAmount"] for voucher in shown] == [8, 8]
    assert "rewards" not in json.loads(stored("account", eva)[0]["data"]["S"])["invitation"]


def test_a_promised_voucher_outlasts_its_reward(shop, workers, jana, invite, wait):
    shop.change_programme(rewards=[reward("cake")], gifts={"referral": TERMS | {"newcomer": {"rewardId": "cake"}}})
    eva = invite()
    shop.change_programme(rewards=[reward("tea")], gifts={"referral": TERMS})
    shop.buy(eva, "10")

    wait(hours=1)

    assert [voucher["rewardId"] for voucher in shop.read(eva)["vouchers"]] == ["cake"]
    assert subjects(workers, EVA)[-1] == "A gift from Blue Door"
