import json
from datetime import timedelta

import pytest

from shared.services.identity.link_requests import PER_ADDRESS
from tests.support.dev_service import tillpoints
from tests.support.pages import Visitor, guest_of, invite, link_in, mailed_link, office_of, stranger
from tests.support.shop import ok
from tests.support.table import all_items


def join(shop, address, **more):
    return stranger(shop).open().submit(shop.id, **{"email": address, "consent": "on", **more})


def members_of(shop):
    return ok(shop.admin("GET", "/members"))["items"]


def card_of(shop):
    return Visitor(shop.http, f"/card/{shop.id}")


def test_nobody_is_enrolled_until_they_follow_their_link(open_shop, workers):
    shop = open_shop(gifts={"welcome": {"points": 25}})
    join(shop, " Zoe@Example.com ", name="Zoë <b>")
    workers.drain()
    assert members_of(shop) == []
    assert "example.com" not in json.dumps(all_items()).lower()

    card = card_of(shop).follow(link_in(workers.mail()[0]))

    [member] = members_of(shop)
    assert (member["name"], member["email"], member["points"]) == ("Zoë <b>", "Zoe@Example.com", 25)
    assert ok(shop.admin("GET", f"/members/{member['id']}/data"))["consentedAt"]
    assert "Zoë <b>" in card.text


def test_two_links_to_join_make_one_member(shop, workers):
    join(shop, "zoe@example.com")
    join(shop, "ZOE@example.com")
    workers.drain()

    cards = [card_of(shop).follow(link_in(mail)) for mail in workers.mail()]

    [member] = members_of(shop)
    assert [member["cardNumber"] in card.text for card in cards] == [True, True]


def test_a_link_to_join_is_good_only_for_the_details_it_was_made_with(shop, workers):
    join(shop, "zoe@example.com")
    join(shop, "max@example.com")
    workers.drain()
    one, other = (link_in(mail).rpartition(".") for mail in workers.mail())

    assert card_of(shop).go("GET", f"{one[0]}.{other[2]}").status == 410


@pytest.mark.parametrize(("typed", "field"), [({"consent": None}, "consent"), ({"name": "x" * 201}, "name")])
def test_joining_names_the_field_at_fault_and_keeps_the_rest(shop, workers, typed, field):
    page = join(shop, "zoe@example.com", **typed)
    workers.drain()

    assert (page.status, list(page.problems), workers.mail()) == (400, [field], [])
    assert page.form(shop.id).values["email"] == ["zoe@example.com"]


@pytest.mark.parametrize("path", ["", "/sign-in"])
def test_no_answer_tells_a_member_from_a_stranger(shop, jana, workers, clock, path):
    def answers(address):
        data = {"email": address, "consent": "on"}
        sent = [stranger(shop).send("POST", f"/join/{shop.id}{path}", data=data) for _ in range(PER_ADDRESS.most + 1)]
        return [(answer.status_code, answer.headers.get("location"), answer.text) for answer in sent]

    known = answers("jana@example.com")
    assert known == answers("nobody@example.com")
    assert [status for status, _, _ in known] == [303] * (PER_ADDRESS.most + 1)
    workers.drain()
    assert {mail["to"] for mail in workers.mail()} == {"jana@example.com"} | (set() if path else {"nobody@example.com"})


@pytest.mark.parametrize("area", ["card", "office"])
def test_a_link_survives_a_mail_scanner_works_once_and_is_not_stored(shop, jana, workers, area):
    link = mailed_link(shop, workers, "jana@example.com") if area == "card" else invite(shop)["signInUrl"]
    scanner, first, second = (Visitor(shop.http, f"/{area}/{shop.id}") for _ in range(3))
    assert [scanner.send(method, link).status_code for method in ("HEAD", "GET")] == [200, 200]
    assert link.partition("token=")[2][:40] not in json.dumps(all_items())
    opened_twice = second.go("GET", link)

    first.follow(link)

    assert opened_twice.submit("/link").status == 410
    assert [visitor.is_signed_in for visitor in (scanner, first, second)] == [False, True, False]
    assert first.go("GET", link).path == first.home
    assert first.cookie.partition("=")[2] not in json.dumps(all_items())


@pytest.mark.parametrize("area", ["card", "office"])
def test_a_double_click_on_a_link_still_signs_in_but_only_that_browser(shop, jana, workers, area):
    link = mailed_link(shop, workers, "jana@example.com") if area == "card" else invite(shop)["signInUrl"]
    visitor = Visitor(shop.http, f"/{area}/{shop.id}")
    page, before = visitor.go("GET", link), visitor.cookie
    page.submit("/link")

    visitor.cookie = None
    assert page.submit("/link").status == 410
    visitor.cookie = before
    assert not visitor.is_signed_in
    assert page.submit("/link").path == visitor.home


def test_links_and_sessions_run_out_before_ttl_removes_them(clock, shop, workers, guest, owner):
    link = mailed_link(shop, workers, "jana@example.com")

    clock.shift(timedelta(minutes=30))
    assert card_of(shop).go("GET", link).status == 410
    assert owner.is_signed_in
    clock.shift(timedelta(hours=12))
    assert (guest.is_signed_in, owner.is_signed_in) == (True, False)
    clock.shift(timedelta(days=180))
    assert not guest.is_signed_in


@pytest.mark.parametrize(
    "calls",
    [
        [("POST", "/block", None), ("POST", "/unblock", None)],
        [("POST", "/card", None)],
        [("POST", "/erase", None)],
        [("PATCH", "", {"email": "other@example.com"})],
    ],
)
def test_sessions_and_links_die_with_the_card_or_the_address(shop, workers, jana, guest, calls):
    link = mailed_link(shop, workers, "jana@example.com")
    for method, path, body in calls:
        ok(shop.admin(method, f"/members/{jana.id}{path}", body))

    assert not guest.is_signed_in
    assert card_of(shop).go("GET", link).status == 410


def test_a_blocked_member_gets_no_link(shop, workers, jana):
    shop.block(jana)
    join(shop, "jana@example.com")
    workers.drain()

    assert (workers.mail(), workers.jobs()) == ([], [])


def test_signing_out_ends_the_session_and_not_only_the_cookie(guest, owner):
    for visitor, path in ((guest, "/account"), (owner, "")):
        cookie = visitor.cookie
        visitor.open(path).submit("/sign-out")
        assert visitor.cookie == "session="
        visitor.cookie = cookie
        assert not visitor.is_signed_in


def test_a_session_is_for_one_programme_and_one_side(shop, open_shop, guest, owner):
    other = open_shop()
    office_of(other)
    for visitor, elsewhere in ((guest, "office"), (owner, "card")):
        for home in (visitor.home.replace(shop.id, other.id), f"/{elsewhere}/{shop.id}"):
            assert visitor.send("GET", home).status_code == 303


def test_a_guest_sees_only_their_own_card(shop, workers, jana, guest):
    tomas = shop.enrol(777, name="Tomáš", email="tomas@example.com")
    voucher = shop.voucher(tomas)
    shop.adjust(tomas, 1)
    cursor = ok(shop.admin("GET", f"/members/{tomas.id}/entries", params={"limit": 1}))["nextCursor"]

    assert guest.open(f"/vouchers/{voucher}").status == 404
    assert guest_of(shop, workers, tomas).open(f"/vouchers/{voucher}").status == 200
    for path in ("", "/rewards", "/account", "/data", f"/history?cursor={cursor}"):
        shown = guest.open(path).text
        assert not [secret for secret in (tomas.card, "Tomáš", "+777", voucher) if secret in shown]
    form = guest.open("/rewards").form("/rewards")
    assert guest.send("POST", form.action, data=form.values | {"voucher": voucher}).status_code == 400


def test_staff_are_invited_by_mail_and_lose_their_sessions_for_good_when_removed(shop, workers, owner):
    owner.open("/staff").submit("/staff", name="Karol", email="karol@example.com", role="staff")
    workers.drain()
    karol = Visitor(shop.http, owner.home)
    assert "Karol" in karol.follow(link_in(workers.mail()[0])).text

    assert "Removed Karol" in owner.open("/staff").submit("/remove").text
    assert not karol.is_signed_in
    invite(shop, "staff", email="karol@example.com")
    assert not karol.is_signed_in


def test_only_staff_get_a_link_to_the_back_office(shop, workers, jana):
    invite(shop, email="olga@example.com")
    visitor = Visitor(shop.http, f"/office/{shop.id}")
    texts = {visitor.open().submit("/sign-in", email=f"{name}@example.com").text for name in ("OLGA", "jana")}
    workers.drain()

    [mail] = workers.mail()
    visitor.follow(link_in(mail))
    assert (len(texts), mail["to"], visitor.is_signed_in) == (1, "olga@example.com", True)


def test_a_new_role_holds_at_once_but_owners_cannot_demote_themselves(shop):
    olga = office_of(shop, email="olga@example.com")
    page = olga.open("/staff").submit("/staff", name="Olga", email="olga@example.com", role="staff")
    assert list(page.problems) == ["role"]

    invite(shop, "staff", email="olga@example.com")
    assert olga.open("/staff").status == 403


def test_the_command_makes_the_first_owner_with_only_the_admin_key(live):
    def staff(*arguments):
        return tillpoints("staff", *arguments, "--url", live.http.base_url, "--key", live.admin_key)

    visitor = Visitor(live.http, f"/office/{live.id}")
    visitor.follow(staff("add", "Eva Malá", "eva@example.com", "--role", "owner").stdout.split()[-1])

    assert visitor.open("/staff").status == 200
    assert "owner  Eva Malá <eva@example.com>" in staff("list").stdout
    assert staff("remove", "EVA@example.com").returncode == 0
    assert not visitor.is_signed_in
