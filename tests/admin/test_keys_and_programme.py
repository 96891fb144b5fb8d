import json
import os
import time

import pytest

from shared.runtime.settings import Settings, settings
from tests.admin.test_members import problem
from tests.support.books import store
from tests.support.portos import Register
from tests.support.rbi import Kiosk
from tests.support.shop import Shop, ok, programme, reward
from tests.support.table import all_items


def test_a_key_is_shown_once_and_stored_as_a_hash(shop):
    made = ok(shop.admin("POST", "/keys", {"protocol": "RBI", "venueId": "brno", "label": "Door"}), 201)

    listed = {key["id"]: key for key in ok(shop.admin("GET", "/keys"))["items"]}
    assert listed[made["id"]] | {"key": made["key"]} == made
    assert made["key"][-40:] not in json.dumps([listed, all_items()])


@pytest.mark.parametrize("place", [20, 40, 63])
def test_a_key_opens_only_if_its_whole_hash_is_the_stored_one(shop, place):
    made = ok(shop.admin("POST", "/keys", {"protocol": "admin"}), 201)
    headers = {"Authorization": f"Bearer {made['key']}"}
    ok(shop.http.get("/admin/programme", headers=headers))
    (item,) = (item for item in all_items() if item["sk"]["S"] == made["id"])
    whole = json.loads(item["data"]["S"])["secretHash"]

    store(item, secretHash=whole[:place] + "g" + whole[place + 1 :])

    assert shop.http.get("/admin/programme", headers=headers).status_code == 401


def test_a_revoked_key_stops_within_30_seconds(shop, monkeypatch):
    del os.environ["TILLPOINTS_CACHE_S"]
    settings.cache_clear()
    member, kiosk = shop.enrol(), Kiosk(shop)
    ok(kiosk.identify(member.card))
    rbi_key = next(key for key in ok(shop.admin("GET", "/keys"))["items"] if key["protocol"] == "rbi")
    ok(shop.admin("DELETE", f"/keys/{rbi_key['id']}"))

    assert settings().cache_s == Settings(table="any").cache_s
    monkeypatch.setattr(time, "monotonic", lambda real=time.monotonic: real() + 30)
    assert kiosk.identify(member.card).status_code == 401


def test_the_last_admin_key_cannot_be_revoked(shop):
    (only,) = ok(shop.admin("GET", "/keys"))["items"]
    assert shop.admin("DELETE", f"/keys/{only['id']}").status_code == 409

    Shop(shop.http, shop.key("admin", None)).admin("DELETE", f"/keys/{only['id']}")
    assert problem(shop.admin("GET", "/keys")) == (401, [])


def test_a_key_opens_one_protocol(shop):
    kiosk = Kiosk(shop)
    assert Shop(shop.http, kiosk.headers["x-api-key"]).admin("GET", "/members").status_code == 401

    for key in (shop.admin_key, shop.key("portos"), ""):
        kiosk.headers["x-api-key"] = key
        assert kiosk.identify("1").json()["code"] == "Unauthorized"


def test_nothing_of_one_programme_is_reachable_with_anothers_key(open_shop):
    ours, theirs = open_shop(), open_shop()
    member = ours.enrol(points=100)
    order, offered, voucher = Kiosk(ours).open(member), Register(ours).offered(member, "small"), ours.voucher(member)
    order.kiosk = Kiosk(theirs)
    cursor = ok(ours.admin("GET", "/members", params={"limit": 1}))["nextCursor"]

    attempts = [
        theirs.admin("GET", f"/members/{member.id}"),
        order.kiosk.identify(member.card),
        order.kiosk.promo_code(voucher),
        order.claim(100),
        Register(theirs).claim(offered),
    ]
    assert [attempt.status_code for attempt in attempts] == [404] * 5
    assert ok(theirs.admin("GET", "/members", params={"cursor": cursor}))["items"] == []
    assert Shop(ours.http, theirs.admin_key.replace(theirs.id, ours.id)).admin("GET", "/members").status_code == 401


def test_a_programme_is_replaced_only_from_its_current_version(shop):
    def put(name):
        return shop.admin("PUT", "/programme", {"version": 1, "programme": programme(name=name, remark=[])})

    saved = ok(put("Red Door"))

    assert (saved["version"], saved["ignoredFields"]) == (2, ["programme.remark"])
    assert ok(put("Red Door"))["version"] == 2
    assert put("Green Door").status_code == 409
    assert ok(shop.admin("GET", "/programme"))["programme"]["name"] == "Red Door"


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"timezone": "Europe/Atlantis"}, "timezone"),
        ({"timezone": "../etc"}, "timezone"),
        ({"earn": {"pointsPerUnit": {"EUR": "1"}}}, "venues[1].currency"),
        ({"earn": {"pointsPerUnit": {"EUR": "1,5"}}}, "earn.pointsPerUnit.EUR"),
        ({"rewards": [reward("a"), reward("A")]}, "rewards[1].id"),
        ({"rewards": [reward("a", -1)]}, "rewards[0].pricePoints"),
        ({"rewards": [reward("a", effect={"kind": "percentOff"})]}, "rewards[0].effect"),
        ({"rewards": [reward("a", effect={"kind": "magic"})]}, "rewards[0].effect.kind"),
        ({"rewards": [reward("a", minSpend={"JPY": "1.5"})]}, "rewards[0].minSpend"),
        ({"rewards": [reward("a", venues=["mars"])]}, "rewards[0].venues"),
        ({"rewards": [reward("a", tiers=["gold"])]}, "rewards[0].tiers"),
        ({"rewards": [reward("a", startsAt="2027-01-02", endsAt="2027-01-01T00:00:00Z")]}, "rewards[0].endsAt"),
        ({"rewards": [reward("a", externalIds={"cheerfy": "A1"})]}, "rewards[0].externalIds.cheerfy"),
        ({"gifts": {"welcome": {"rewardId": "nope"}}}, "gifts.welcome.rewardId"),
        ({"expiry": {"kind": "monthEnd", "days": 3}}, "expiry"),
    ],
)
def test_a_bad_programme_names_its_field(shop, change, field):
    answer = shop.admin("PUT", "/programme", {"version": 1, "programme": programme(**change)})

    assert problem(answer) == (400, [f"programme.{field}"])
