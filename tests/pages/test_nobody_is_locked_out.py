"""Whatever strangers and guests type, staff and members can sign in, and no inbox is mailed without bound."""

from datetime import timedelta

import httpx
import pytest

from cli.local.api_gateway import from_result, to_event
from shared.domain.errors import Unavailable
from shared.messaging import mail_stops
from shared.services.identity import link_requests
from shared.store.kinds.jobs import Queue
from shared.store.kinds.mail import StopReason
from tests.support import lambdas
from tests.support.books import find
from tests.support.pages import Visitor, invite, link_in, stranger
from tests.support.qerko import Qerko, hashed
from tests.support.shop import ok

OLGA, JANA, ZOE = "olga@example.com", "jana@example.com", "zoe@example.com"
WIFI, MOBILE = "192.0.2.1", "198.51.100.7"
JOIN, SIGN_IN, OFFICE = "/join/{}", "/join/{}/sign-in", "/office/{}/sign-in"
WAYS_IN = [(OFFICE, OLGA), (SIGN_IN, JANA), (JOIN, JANA), (JOIN, ZOE)]


class Door:
    """Olga is the owner, Jana is a member, and Zoe is neither."""

    def __init__(self, shop, workers):
        self.shop, self.workers = shop, workers

    def ask(self, page, address, network=WIFI):
        """Returns the page that answers."""
        form = httpx.Request("POST", lambdas.BASE_URL, data={"email": address, "consent": "on"})
        function, event = to_event("POST", page.format(self.shop.id), "", form.headers.items(), form.read(), network)
        status, headers, _ = from_result(lambdas.invoke(function.name, event))
        assert status == 303
        return dict(headers)["location"]

    def flood(self, page, address, times=7):
        for number in range(times):
            self.ask(page, address.upper() if number % 2 else address, f"203.0.113.{number}")

    def inbox(self, address):
        self.workers.drain()
        return [mail for mail in self.workers.mail() if mail["to"].lower() == address]

    def lets_in(self, page, address, network=WIFI):
        """Asks, and follows the newest link in the inbox."""
        self.ask(page, address, network)
        visitor = Visitor(self.shop.http, f"/{'office' if page == OFFICE else 'card'}/{self.shop.id}")
        visitor.follow(link_in(self.inbox(address)[-1]))
        return visitor.is_signed_in


@pytest.fixture
def door(clock, shop, workers, jana):
    invite(shop, email=OLGA)
    return Door(shop, workers)


@pytest.fixture
def small(monkeypatch):
    """Lowers limits that would take thousands of requests to reach."""

    def lower(**limits):
        for name, most in limits.items():
            monkeypatch.setattr(link_requests, name, getattr(link_requests, name)._replace(most=most))

    return lower


@pytest.mark.parametrize(("page", "address"), WAYS_IN)
def test_a_flooded_inbox_gets_few_mails_and_its_owner_gets_in_again_and_again(door, page, address):
    door.flood(page, address)

    assert len(door.inbox(address)) == 5
    assert [door.lets_in(page, address), door.lets_in(page, address)] == [True, True]


def test_a_flood_that_goes_on_leaves_a_link_with_a_quarter_of_an_hour_to_live(door, clock):
    door.flood(OFFICE, OLGA)
    for quarters in (1, 2):
        door.inbox(OLGA)
        clock.shift(timedelta(minutes=15))
        door.flood(OFFICE, OLGA, times=2)
        assert len(door.inbox(OLGA)) == 5 + quarters
    clock.shift(timedelta(minutes=14, seconds=59))
    door.ask(OFFICE, OLGA)
    *_, newest = inbox = door.inbox(OLGA)

    clock.shift(timedelta(minutes=15))

    assert len(inbox) == 7
    assert Visitor(door.shop.http, f"/office/{door.shop.id}").go("GET", link_in(newest)).status == 200


@pytest.mark.parametrize(
    ("flooded", "page", "address"),
    [(SIGN_IN, OFFICE, OLGA), (JOIN, OFFICE, OLGA), (OFFICE, SIGN_IN, JANA), (SIGN_IN, JOIN, ZOE)],
)
def test_an_address_typed_on_one_page_is_not_held_back_on_another(door, flooded, page, address):
    door.flood(flooded, address)
    door.inbox(address)

    assert door.lets_in(page, address)


def test_requests_to_add_a_card_to_qerko_do_not_hold_back_its_member(door, shop, jana):
    for _ in range(6):
        Qerko(shop).authorize({"number": jana.card})

    assert len(door.inbox(JANA)) == 5
    assert door.lets_in(SIGN_IN, JANA)


def test_a_new_card_ends_the_links_in_the_inbox_so_another_is_mailed(door, shop, jana):
    door.flood(SIGN_IN, JANA)
    door.inbox(JANA)
    ok(shop.admin("POST", f"/members/{jana.id}/card"))

    assert door.lets_in(SIGN_IN, JANA)


def test_links_that_a_stop_withheld_do_not_count(door):
    mail_stops.stop(JANA, StopReason.BOUNCE)
    door.flood(SIGN_IN, JANA)
    assert door.inbox(JANA) == []
    mail_stops.lift(JANA)

    assert door.lets_in(SIGN_IN, JANA)


@pytest.mark.parametrize("reason", StopReason)
def test_no_stop_keeps_staff_out_and_the_staff_page_shows_it(door, owner, reason):
    assert "only sign-in links" not in owner.open("/staff").text
    mail_stops.stop(OLGA, reason)

    assert door.lets_in(OFFICE, OLGA)
    assert owner.open("/staff").text.count("only sign-in links") == 1


def test_tags_on_an_address_neither_flood_its_inbox_nor_keep_it_from_joining(door, workers):
    for tag in range(7):
        door.ask(JOIN, f"zoe+{tag}@example.com")
    workers.drain()

    assert len(workers.mail()) == 5
    assert door.lets_in(JOIN, ZOE)


def test_signing_in_again_and_again_does_not_mail_without_bound(door, small):
    small(FRESH_STARTS=1, PER_ADDRESS=1)
    assert [door.lets_in(SIGN_IN, JANA), door.lets_in(SIGN_IN, JANA)] == [True, True]

    door.ask(SIGN_IN, JANA)

    assert len(door.inbox(JANA)) == 2


def test_a_full_restaurant_joins_on_one_wifi_and_nobody_who_signs_in_waits_for_its_mail(door, workers):
    answers = {door.ask(JOIN, f"guest{number}@example.com") for number in range(61)}
    for page, address in WAYS_IN[:3]:
        door.ask(page, address)

    workers.drain(Queue.LINKS)

    assert [answer.endswith("to=join") for answer in answers] == [True]
    assert sorted(mail["to"] for mail in workers.mail()) == [JANA, JANA, OLGA]
    assert len(workers.jobs()) == 61


def test_a_flooded_wifi_holds_back_only_newcomers_and_tells_everybody_what_to_do(door, shop, workers, small):
    small(FIRST_FEW=1, PER_NETWORK=2, NETWORKS_RESERVE=1)
    for number in range(5):
        door.ask(JOIN, f"made-up{number}@example.com")
    workers.drain()
    assert len(workers.mail()) == 4

    answer = door.ask(JOIN, ZOE)

    assert (door.ask(JOIN, JANA), door.inbox(ZOE)) == (answer, [])
    assert "mobile data" in Visitor(shop.http, answer).open().text
    assert [door.lets_in(page, address) for page, address in WAYS_IN[:3]] == [True] * 3
    assert door.lets_in(JOIN, ZOE, MOBILE)


def test_a_flooded_wifi_has_room_for_a_party_in_the_next_hour(door, clock, small):
    small(FIRST_FEW=1, PER_NETWORK=1, NETWORKS_RESERVE=2)
    assert [door.ask(JOIN, f"made-up{number}@example.com") for number in range(5)][-1].endswith("to=crowded")

    clock.shift(timedelta(hours=1))

    assert all(door.ask(JOIN, f"guest{number}@example.com").endswith("to=join") for number in range(3))


@pytest.mark.parametrize(
    ("pressed", "expected"),
    [({}, ("Not <Zoe>", "+421905123456", True)), ({"addressOnly": "on"}, (None, None, False))],
)
def test_a_newcomer_sees_what_was_typed_about_her_and_can_join_without_it(door, shop, pressed, expected):
    typed = {"name": "Not <Zoe>", "phone": "+421905123456", "marketing": "on"}
    stranger(shop).open().submit(shop.id, typed, email=ZOE, consent="on")
    zoe = Visitor(shop.http, f"/card/{shop.id}")
    page = zoe.go("GET", link_in(door.inbox(ZOE)[-1]))
    assert "Not <Zoe> +421905123456 News and offers" in page.text

    page.submit("/link", pressed)

    made = find(shop, ZOE)
    assert (made["name"], made["phone"], "Unsubscribe" in zoe.open("/account").text) == expected


@pytest.mark.parametrize(("page", "address"), [(JOIN, JANA), (JOIN, ZOE)])
def test_a_link_that_carries_no_details_has_one_button(door, shop, page, address):
    door.ask(page, address)

    assert stranger(shop).go("GET", link_in(door.inbox(address)[-1])).form("/link").names == {"token"}


def test_one_address_typed_again_and_again_does_not_fill_the_wifi(door, small):
    small(FIRST_FEW=1, PER_NETWORK=5, NETWORKS_RESERVE=0)
    for _ in range(8):
        door.ask(JOIN, "made-up@example.com")

    assert door.lets_in(JOIN, ZOE)


def test_the_room_on_a_network_does_not_tell_who_is_a_member(door, small):
    small(FIRST_FEW=1, PER_NETWORK=0, NETWORKS_RESERVE=0)
    door.ask(JOIN, JANA, WIFI)
    door.ask(JOIN, ZOE, MOBILE)

    assert door.ask(JOIN, "probe@example.com", WIFI) == door.ask(JOIN, "probe@example.com", MOBILE)


def test_many_networks_together_mail_few_strangers_and_a_guest_on_another_still_joins(door, workers, small):
    small(FIRST_FEW=1, PER_PROGRAMME=2, PROGRAMMES_RESERVE=1)
    for number in range(9):  # Three customers, each with many addresses.
        door.ask(JOIN, f"made-up{number}@example.com", f"2001:db8:{number % 3}:{number}::1")
    workers.drain()

    assert len(workers.mail()) == 3 + 2 + 1
    assert door.lets_in(JOIN, ZOE, MOBILE)


def test_a_member_gets_in_while_a_flood_jams_the_count_of_newcomers(door, monkeypatch):
    class Jammed:
        def is_reached(self, *_):
            raise Unavailable("The table is busy")

    monkeypatch.setattr(link_requests, "FIRST_FEW", Jammed())

    assert door.lets_in(JOIN, JANA)


def test_a_stranger_in_qerko_uses_up_only_their_own_links_and_many_cannot_flood_the_inbox(shop):
    qerko, member = Qerko(shop), shop.enrol(email=JANA)

    def links_for(address, asked):
        answers = (qerko.authorize({"number": member.card}, emails=[hashed(address)]) for _ in range(asked))
        return sum(answer["result"] == "PENDING" for answer in answers)

    assert links_for("stranger@example.com", 11) == 5
    assert links_for("jana.at.work@example.com", 1) == 1
    assert sum(links_for(f"stranger{number}@example.com", 5) for number in range(9)) == 44
