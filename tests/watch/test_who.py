"""Every entry names who caused it."""

import json
from datetime import timedelta
from pathlib import Path

import httpx
import pytest

from cli.local.data_file import DataFile
from cli.qerko_simulator import running_simulator
from shared.runtime import acting
from shared.services.dining import qerko_accounts
from shared.services.moving import imports
from tests.support import cheerfy
from tests.support.books import export, member_file, rows_of, send_file
from tests.support.counter import desk_of
from tests.support.pages import Visitor, guest_of, link_in, office_of, stranger
from tests.support.portos import Register
from tests.support.qerko import Qerko, connect, item
from tests.support.rbi import Kiosk
from tests.support.shop import Member, Shop, ok
from tests.support.table import all_items

ADMIN, GUEST, CALENDAR = "admin key", "guest", "calendar"
RELEASE_1 = Path(__file__).parents[1] / "releases" / "release-1"


def who(shop, member):
    """Each entry's kind, with the name or else the kind of its actor, and the operator if there is one."""
    return [
        (entry["kind"], entry["by"]["name"] or entry["by"]["kind"], *filter(None, [entry["by"]["operator"]]))
        for entry in shop.entries(member)
    ]


def with_key(shop, protocol, label, **more):
    """The shop as a till with a key of this label sees it."""
    made = ok(shop.admin("POST", "/keys", {"protocol": protocol, "venueId": "old-town", "label": label, **more}))
    return Shop(shop.http, shop.admin_key, {"old-town": {protocol: made["key"]}})


def kiosk_of(shop, operator):
    kiosk = Kiosk(shop)
    kiosk.till["operator"] = operator
    return kiosk


def test_the_admin_api_and_a_counter_name_their_keys(open_shop):
    shop = open_shop(gifts={"welcome": {"points": 200}})
    member, other, counter = shop.enrol(), shop.enrol(), shop.counter()
    shop.refund(shop.buy(member, "10"))
    ok(shop.exchange(member))
    counter.buy(member, "5")
    ok(counter.undo(member, 5))
    ok(shop.merge(member, other))

    assert set(who(shop, member)) == {
        *((kind, ADMIN) for kind in ("gift", "purchase", "refund", "exchange", "merge")),
        *((kind, "counter key") for kind in ("purchase", "refund")),
    }
    assert acting.current() is None


def test_erasing_names_its_key_and_keeps_the_other_names(shop):
    member = shop.enrol()
    kiosk_of(shop, "7").sell(member, 500)
    ok(shop.admin("POST", f"/members/{member.id}/erase"))

    assert [(row["By name"], row["Operator"]) for row in rows_of(export(shop, "entries"))] == [
        ("rbi key", "7"),
        (ADMIN, ""),
    ]


def test_rbi_names_the_operator_of_each_call_and_none_is_left_over_for_the_next(shop):
    member = shop.enrol()
    sale = kiosk_of(shop, 300).sell(member, 1000)
    sale.kiosk = kiosk_of(shop, "301")
    ok(sale.void())
    odd = Kiosk(shop).sell(member, 500)
    ok(odd.kiosk.send("PUT", f"/transaction/pos/{odd.id}/void", {"transactionDetails": {"posVendor": [1]}}))
    partner = Kiosk(with_key(shop, "rbi", "Quiz", allowPoints=True))
    ok(partner.send("POST", f"/user/{member.id}/points", {"partner": "quiz", "points": 3}))

    assert who(shop, member) == [
        ("purchase", "rbi key", "300"),
        ("refund", "rbi key", "301"),
        ("purchase", "rbi key"),
        ("refund", "rbi key"),
        ("adjustment", "Quiz"),
    ]


@pytest.mark.parametrize("by_the_sweep", [True, False])
def test_a_hold_that_settles_by_itself_is_its_tills(shop, workers, clock, by_the_sweep):
    member = shop.enrol()
    ok(kiosk_of(shop, "12").promo_code(shop.voucher(member)))
    clock.shift(timedelta(hours=3))
    if by_the_sweep:
        workers.sweep()
    shop.adjust(member, 1)

    assert who(shop, member) == [("claim", "rbi key", "12"), ("adjustment", ADMIN)]


def test_portos_and_a_cheerfy_coupon_name_their_keys(shop):
    member = shop.enrol(100)
    Register(shop).spend(member, "small")
    ok(cheerfy.Till(shop).redeem(shop.voucher(member)))

    assert who(shop, member)[1:] == [("claim", "portos key"), ("claim", "cheerfy key")]


def test_tickets_name_the_key_that_sent_each_though_one_job_books_several(shop, workers):
    member = shop.enrol()
    bar, desk, boss = (cheerfy.Till(with_key(shop, "cheerfy", label)) for label in ("Bar", "Desk", "Boss"))
    sale = cheerfy.ticket(member, 5000)
    first, second = cheerfy.refund(member, sale, 1000), cheerfy.refund(member, sale, 500)
    desk.send(first)
    bar.send(sale)
    workers.drain()
    desk.send(second)
    boss.send(cheerfy.cancelled(first))
    workers.drain()
    bar.send(cheerfy.cancelled(sale))
    workers.drain()

    assert [name for _, name in who(shop, member)] == ["Bar", "Desk", "Boss", "Desk", "Bar"]


def test_qerko_names_the_relays_key_and_a_look_up_the_key_that_began_the_payment(shop, workers, clock):
    member, qerko = shop.enrol(), Qerko(shop)
    token = qerko.token(member)
    with running_simulator() as simulator:
        connect(shop, simulator.url, relay=True)
        secret = qerko_accounts.find(shop.id, "old-town").relay_key.secret
        Qerko(Shop(shop.http, shop.admin_key, {"old-town": {"qerko": secret}})).dine(token, "10.00")
        payment_id, _ = qerko.begin_payment(qerko.split(qerko.open_bill(item("meal", "20.00")), token))
        paid = {"id": payment_id, "state": "PAID"}
        ok(httpx.put(f"{simulator.url}/simulator/payments/{payment_id}", json=paid, trust_env=False))
        clock.shift(timedelta(minutes=3))
        workers.sweep()

    assert who(shop, member) == [("purchase", "Qerko relay"), ("purchase", "qerko key")]


@pytest.mark.parametrize("rows_in_the_answer", [500, 0])
def test_an_import_and_its_undoing_name_who_asked_for_each(shop, workers, monkeypatch, rows_in_the_answer):
    monkeypatch.setattr(imports, "ROWS_IN_THE_ANSWER", rows_in_the_answer)
    mover = Shop(shop.http, ok(shop.admin("POST", "/keys", {"protocol": "admin", "label": "Mover"}))["key"])
    import_id = ok(send_file(mover, member_file(1)))["id"]
    assert [item["v"]["N"] for item in all_items() if "#job#" in item["pk"]["S"]] == ["1"] * (not rows_in_the_answer)
    workers.drain()
    ok(shop.admin("POST", f"/members/import/{import_id}/undo"))
    workers.drain()

    assert [(row["Points"], row["By name"]) for row in rows_of(export(shop, "entries"))] == [
        ("1", "Mover"),
        ("-1", ADMIN),
    ]


@pytest.mark.parametrize("by_the_sweep", [True, False])
def test_what_time_does_is_the_calendars_even_within_a_request(open_shop, workers, clock, by_the_sweep):
    shop = open_shop(expiry={"kind": "afterDays", "days": 400, "warnDays": 0})
    member = shop.enrol(150)
    ok(shop.exchange(member))
    clock.shift(timedelta(days=500))
    if by_the_sweep:
        workers.sweep()
    shop.buy(member, "1")

    assert set(who(shop, member)[2:-1]) == {("expiry", CALENDAR), ("refund", CALENDAR)}
    assert who(shop, member)[-1] == ("purchase", ADMIN)


def test_a_birthday_gift_is_the_calendars(open_shop, workers, clock):
    shop = open_shop(gifts={"birthday": {"points": 20}})
    member = shop.enrol(birthday="1990-08-01")
    clock.shift(timedelta(days=53))
    workers.sweep()

    assert who(shop, member) == [("gift", CALENDAR)]


def test_a_win_back_gift_is_the_calendars_though_an_edit_brought_it_about(shop, workers, clock):
    member = shop.enrol()
    shop.buy(member, "5")
    workers.drain()
    clock.shift(timedelta(days=100))
    shop.change_programme(gifts={"winBack": {"afterDays": 60, "points": 20}})
    clock.shift(timedelta(minutes=10))
    workers.drain()

    assert who(shop, member) == [("purchase", ADMIN), ("gift", CALENDAR)]


def test_a_guest_joins_exchanges_hands_back_and_leaves_as_the_guest(open_shop, workers):
    shop = open_shop(gifts={"welcome": {"points": 30}})
    stranger(shop).open().submit(f"/{shop.id}", email="jana@example.com", consent="on")
    workers.drain()
    guest = Visitor(shop.http, f"/card/{shop.id}")
    guest.follow(link_in(workers.mail()[0]))
    guest.open("/rewards").submit("/exchange").submit("/hand-back")
    guest.open("/account").submit("/delete", sure="on")

    assert [(row["Kind"], row["By"]) for row in rows_of(export(shop, "entries"))] == [
        (kind, GUEST) for kind in ("gift", "exchange", "refund", "adjustment")
    ]


def test_staff_are_named_in_the_history_and_the_export_after_they_have_left(shop):
    member, name = shop.enrol(), "=Karol <b>"
    page = office_of(shop, "staff", name=name).open(f"/members/{member.id}")
    page = page.submit("/adjust", points="40", reason="Cold soup")
    page.visitor.go("GET", page.links("/undo")[0]).submit("/undo", reason="It was gazpacho")
    (staff,) = ok(shop.admin("GET", "/staff"))["items"]
    ok(shop.admin("DELETE", f"/staff/{staff['id']}"))

    named = {"kind": "staff", "id": staff["id"], "name": name, "operator": None}
    assert [entry["by"] for entry in shop.entries(member)] == [named, named]
    assert office_of(shop).open(f"/members/{member.id}").text.count(f"By: {name}") == 2
    assert list(rows_of(export(shop, "entries"))[0].items())[-4:] == [
        ("By", "staff"),
        ("By id", staff["id"]),
        ("By name", f"'{name}"),
        ("Operator", ""),
    ]


def test_a_guest_sees_no_note_and_no_name_of_staff(shop, workers):
    member = shop.enrol(email="jana@example.com")
    owner = office_of(shop, name="Olga Marek")
    owner.open(f"/members/{member.id}").submit("/adjust", points="40", reason="Always complains")
    ok(shop.undo(member, reason="Lied about it"))
    kiosk_of(with_key(shop, "rbi", "Petr's till"), "op-300").sell(member, 500)
    desk_of(shop).sell(member, "12")
    guest = guest_of(shop, workers, member)

    data = guest.send("GET", f"{guest.home}/data").text
    seen = data + guest.open().response.text + guest.open("/history").response.text + json.dumps(workers.mail())
    names = ["Olga", "Karol", "Petr", "op-300", *(entry["by"]["id"] for entry in shop.entries(member))]
    assert [secret for secret in ("complains", "Lied", *names) if secret in seen] == []
    assert [entry["by"]["kind"] for entry in json.loads(data)["entries"]] == ["staff", "key", "key", "staff"]
    owners_copy = shop.admin("GET", f"/members/{member.id}/data").text
    assert ("Always complains" in owners_copy, [name for name in names if name in owners_copy]) == (True, [])


def test_release_1s_entries_say_that_nobody_was_recorded(http, workers, clock):
    DataFile(RELEASE_1 / "table.jsonl").load()
    day = json.loads((RELEASE_1 / "day.json").read_text())
    shop, member = Shop(http, day["adminKey"], day["keys"]), Member(*day["members"]["open"])

    assert {row["By"] for row in rows_of(export(shop, "entries"))} == {"not recorded"}
    assert "Who did it was not recorded" in office_of(shop).open(f"/members/{member.id}").text
    shop.buy(member, "1")
    workers.drain()  # Books a ticket that release 1 had accepted.
    assert [entry["by"] and (entry["by"]["kind"], entry["by"]["name"]) for entry in shop.entries(member)] == [
        None,
        ("key", ADMIN),
        ("key", None),
    ]
