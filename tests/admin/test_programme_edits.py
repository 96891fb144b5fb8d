"""Editing the programme through the API: refusals, the review, the versions."""

import subprocess
import sys

import pytest

from functions.catalogue import FUNCTIONS
from shared.domain.basket import Channel
from shared.services import programmes
from shared.services.identity import devices
from shared.services.programme_edits import reviews
from tests.support.dev_service import ROOT
from tests.support.pages import invite
from tests.support.programme_edits import as_release_1_left_it, in_force
from tests.support.shop import ok, programme, reward

TYPO = programme(rewards=[{"id": "a", "titel": "A", "pricePoint": 200, "effect": {"kind": "percentOff", "percent": 5}}])
CKZ = programme(rewards=[reward("a", 5, minSpend={"CKZ": "250"})])
TIERS = {"levels": [{"id": "gold", "name": "Gold", "minPoints": 100}]}


def review(shop, **changes):
    return ok(shop.admin("POST", "/programme/review", {"programme": in_force(shop) | changes}))


def touched(shop, **changes):
    return [touch["message"] for touch in review(shop, **changes)["touches"]]


def versions(shop, **query):
    return ok(shop.admin("GET", "/programme/versions", params=query))


@pytest.mark.parametrize(
    ("document", "fields"), [(TYPO, ["rewards[0].titel", "rewards[0].pricePoint"]), (CKZ, ["rewards[0].minSpend.CKZ"])]
)
def test_a_mistake_is_refused_wherever_a_programme_comes_in(shop, document, fields):
    answers = [
        shop.admin("PUT", "/programme", {"version": 1, "programme": document}),
        shop.admin("POST", "/programme/review", {"programme": document}),
        shop.admin("POST", "/simulate", {"programme": document, "amount": "1", "venueId": "brno"}),
        shop.http.post("/_dev/setup", json={"action": "init", "programme": document}),
    ]

    for answer in answers:
        errors = ok(answer, 400)["errors"]
        assert [error["field"] for error in errors] == [f"programme.{field}" for field in fields]
        assert all("did you mean" in error["message"] for error in errors)
    assert ok(shop.admin("GET", "/programme"))["version"] == 1


def test_a_stored_mistake_opens_sells_and_is_warned_of(open_shop):
    shop = open_shop(**CKZ)

    assert shop.buy(shop.enrol(), "12")["pointsEarned"] == 12
    assert ok(shop.admin("GET", "/programme"))["warnings"][0]["field"] == "programme.rewards[0].minSpend.CKZ"


def test_the_answer_warns(shop):
    free = programme(rewards=[reward("a", externalIds={"rbi": "1", "cheerfy": "1"})])

    [warning] = ok(shop.admin("PUT", "/programme", {"version": 1, "programme": free}))["warnings"]

    assert (warning["field"], "costs nothing" in warning["message"]) == ("programme.rewards[0].pricePoints", True)


@pytest.mark.parametrize("gift", ["winBack", "referral.newcomer", "referral.referrer"])
def test_a_gifts_reward_must_exist(shop, gift):
    gifts = {"winBack": {"points": 1}, "referral": {"newcomer": {"points": 1}, "referrer": {"points": 1}}}
    shop.change_programme(gifts=gifts)
    gifts.get(gift, gifts["referral"].get(gift.rpartition(".")[2]))["rewardId"] = "nope"

    errors = ok(shop.admin("PUT", "/programme", {"version": 2, "programme": programme(gifts=gifts)}), 400)["errors"]

    assert [error["field"] for error in errors] == [f"programme.gifts.{gift}.rewardId"]


def test_a_review_lists_the_changes_and_writes_nothing(shop):
    effect = {"kind": "percentOff", "percent": 5}

    found = review(shop, name="Red Door", rewards=[reward("five-off", 120), reward("new", 9, effect)])

    assert [tuple(change.values()) for change in found["changes"]] == [
        ("name", "Blue Door", "Red Door"),
        ("rewards[five-off].pricePoints", "100", "120"),
        ("rewards[small]", found["changes"][2]["before"], None),
        ("rewards[new]", None, "id: new; title (en: new); effect (kind: percentOff; percent: 5); pricePoints: 9"),
    ]
    assert [change["field"] for change in review(shop, rewards=in_force(shop)["rewards"][::-1])["changes"]] == [
        "rewards[(order)]"
    ]
    assert len(versions(shop)["items"]) == 1


def test_a_review_counts_vouchers_and_balances(shop, clock):
    holder, lapsed, merged = shop.enrol(110), shop.enrol(105), shop.enrol(40)
    shop.enrol(500)
    shop.voucher(holder, "small")
    shop.voucher(lapsed, "small", expiresAt="2026-06-11T00:00:00Z")
    ok(shop.merge(holder, merged))
    clock.shift(3 * 24 * 3600)

    assert touched(shop, rewards=[reward("five-off", 120)]) == [
        "1 member has enough points for 'five-off' today, and will not be able to buy it",
        "1 member has a voucher for 'small'. Each can still be used, at its old worth",
        "3 members have enough points for 'small' today, and will not be able to buy it",
    ]
    assert touched(shop, colour="#000000") == []


def test_a_review_names_the_keys_of_a_venue(shop):
    old_town, brno = in_force(shop)["venues"]
    for protocol, venue, label in [("rbi", "brno", "Kiosk"), ("portos", "brno", "Bar"), ("rbi", "old-town", "Other")]:
        ok(shop.admin("POST", "/keys", {"protocol": protocol, "venueId": venue, "label": label}))

    [deleted] = review(shop, venues=[old_town])["touches"]

    assert (deleted["what"], deleted["number"], "Other" in deleted["message"]) == ("keys", 2, False)
    assert touched(shop, venues=[old_town, brno | {"externalIds": {"rbi": "7", "cheerfy": "8"}}]) == [
        "1 key (rbi Kiosk) must call Brno '7', not '2001'"
    ]


def test_a_review_tells_of_expiry_and_tiers(open_shop):
    shop = open_shop(expiry={"kind": "afterDays", "days": 30}, tiers=TIERS)
    shop.buy(shop.enrol(), "150")
    shop.enrol()

    assert touched(shop, expiry=None, tiers={"levels": [TIERS["levels"][0] | {"minPoints": 200}]}) == [
        "1 member has points with a last day. They will never expire, even if expiry is switched on again",
        "1 member has 'gold' today, and will have no tier",
    ]


def test_a_review_tells_who_may_get_a_new_win_back_gift(shop, clock):
    shop.enrol(5)
    clock.shift(31 * 24 * 3600)
    shop.enrol(5)

    [told] = touched(shop, gifts={"winBack": {"points": 10, "afterDays": 30}})

    assert told.startswith("1 member has had a card for 30 days")


def test_a_review_names_the_staff_and_devices_of_a_deleted_venue(shop):
    tenant = programmes.latest(shop.id)
    for name, venues in [("Karol", ["brno"]), ("Eva", ["brno", "old-town"]), ("Ivo", [])]:
        ok(shop.admin("PATCH", f"/staff/{invite(shop, 'staff', name)['id']}", {"venues": venues}))
        devices.add(tenant, name, f"Tablet of {name}", (venues or ["old-town"])[-1])

    assert touched(shop, venues=in_force(shop)["venues"][:1]) == [
        "Staff who will have no venue to work at: Karol",
        "Devices that are paired for a deleted venue: Tablet of Karol",
    ]


def test_of_many_members_a_review_reads_only_some_and_says_so(shop, monkeypatch):
    monkeypatch.setattr(reviews, "MOST_MEMBERS", 4)
    for points in (50, 0, 50, 0):
        shop.enrol(points)
    assert review(shop, rewards=[])["membersSampled"] is None
    shop.enrol(50)

    found = review(shop, rewards=[])

    assert (found["membersSampled"], found["touches"][0]["message"][:23]) == (4, "At least 2 members have")


def test_versions_are_kept_and_one_can_be_gone_back_to(shop, clock):
    first = in_force(shop)
    shop.change_programme(rewards=[])
    assert [change["field"] for change in ok(shop.admin("GET", "/programme/versions/1"))["goingBack"]["changes"]] == [
        "rewards[five-off]",
        "rewards[small]",
    ]

    for _ in range(2):
        assert ok(shop.admin("POST", "/programme/versions/1/restore", {"version": 2}))["version"] == 3

    assert in_force(shop) == first
    assert shop.admin("POST", "/programme/versions/2/restore", {"version": 1}).status_code == 409
    newest = versions(shop, limit=2)
    listed = newest["items"] + versions(shop, cursor=newest["nextCursor"])["items"]
    assert [(each["number"], each["way"], each["restores"], len(each["changes"] or ())) for each in listed] == [
        (3, "api", 1, 2),
        (2, "api", None, 2),
        (1, "setup", None, 0),
    ]
    assert (listed[0]["at"], listed[0]["by"]) == ("2026-06-10T10:00:00Z", "admin key")


@pytest.mark.parametrize("number", ["0", "9", "-1", "x", "²", "1" * 5000])
def test_a_version_that_is_not_kept_is_not_found(shop, number):
    assert shop.admin("GET", f"/programme/versions/{number}").status_code == 404


def test_what_release_1_left_is_kept_once_it_is_replaced(shop):
    shop.change_programme(name="Then")
    as_release_1_left_it()
    assert [(each["number"], each["at"]) for each in versions(shop)["items"]] == [(2, None)]

    shop.change_programme(name="Now")

    assert ok(shop.admin("POST", "/programme/versions/2/restore", {"version": 3}))["programme"]["name"] == "Then"


@pytest.mark.slow
def test_no_till_imports_the_checks():
    modules = [function.module for function in FUNCTIONS if function.channel not in (None, Channel.ADMIN)]
    program = f"import sys, {', '.join(modules)}; print([m for m in sys.modules if 'programme_' in m or m == 'babel'])"

    run = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)

    assert (len(modules) > 20, run.stdout, run.stderr) == (True, "[]\n", "")
