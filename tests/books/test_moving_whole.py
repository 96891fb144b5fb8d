"""A move loses nothing that a guest would miss, and a wrong one can be taken back."""

import json
from datetime import timedelta

import pytest

from shared.services import programmes
from shared.services.membership import members
from shared.services.moving import imports, undoing
from shared.store.work import transact
from tests.books.test_import import counts, member_of
from tests.support import lambdas
from tests.support.books import audit, export, find, member_file, remove, report, rows_of, send_file
from tests.support.pages import office_of
from tests.support.rbi import Kiosk, reward_line
from tests.support.shop import new_id, ok, reward
from tests.support.table import all_items

RULES = {
    "tiers": {
        "levels": [
            {"id": "silver", "name": "Silver", "minPoints": 100},
            {"id": "gold", "name": "Gold", "minPoints": 900},
        ]
    },
    "expiry": {"kind": "afterDays", "days": 100},
    "rewards": [reward("five-off", 100, totalLimit=10), reward("small", 30)],
}


def undo(shop, started):
    return ok(shop.admin("POST", f"/members/import/{started['id']}/undo"))


def balanced(shop, workers):
    workers.drain()
    found = audit(shop)
    assert (found["differences"], report(shop)["total"]["outstanding"]) == ([], found["balance"])
    return found["balance"]


@pytest.fixture
def old(clock, open_shop):
    """A programme with a member who has some of everything."""
    shop = open_shop(**RULES)
    member = shop.enrol(cardNumber="0071", name="Jana", birthday="--02-29", phone="+421905123456")
    ok(shop.admin("POST", f"/members/{member.id}/merge", {"from": shop.enrol(cardNumber="73").id}))
    shop.buy(member, "150")
    clock.shift(timedelta(days=10))
    shop.buy(member, "70")
    shop.exchange(member)
    shop.voucher(member, "small", uses=300, expiresAt="2027-01-01T00:00:00Z")
    ok(shop.admin("PUT", f"/members/{member.id}/tier", {"tierId": "gold", "until": "2026-08-01"}))
    tenant = programmes.latest(shop.id)
    transact(tenant.id, lambda work: members.join(work, tenant, new_id(), members.Profile(), "72", consented=True))
    shop.block(shop.enrol(5))
    clock.shift(timedelta(days=1))
    return shop


def without_ids(shop):
    """And without what the history says, which stays behind."""
    left_out = dict.fromkeys(("Member id", "Visits", "Spend CZK", "Spend EUR", "Last visit"), "")
    return sorted((row | left_out for row in rows_of(export(shop, "members"))), key=str)


def test_a_member_arrives_with_all_that_they_had(old, open_shop, workers, clock):
    new = open_shop(**RULES)

    assert counts(ok(send_file(new, export(old, "members")))) == (3, 0, 0)

    assert without_ids(new) == without_ids(old)
    assert find(new, "0071") | {"id": ""} == find(old, "0071") | {"id": ""}
    assert (find(new, "73")["cardNumber"], new.entries(member_of(new, "73"))[0]["points"]) == ("0071", 120)
    assert balanced(new, workers) == 125
    # The bought voucher runs out first, and returns its points with their last day.
    for days, tier, points in ((50, "silver", 220), (40, "silver", 70), (300, None, 0)):
        clock.shift(timedelta(days=days))
        assert (find(new, "0071")["tier"]["id"], find(new, "0071")["points"]) == (tier, points)


def test_vouchers_keep_their_codes_their_worth_and_their_price(old, open_shop, workers):
    new = open_shop(**RULES | {"rewards": RULES["rewards"][:1]})
    ok(send_file(new, export(old, "members")))
    jana = member_of(new, "0071")
    bought, given = (voucher["code"] for voucher in new.read(jana)["vouchers"])

    ok(new.admin("POST", f"/members/{jana.id}/claims", {"id": "1", "venueId": "old-town", "voucherCodes": [given]}))
    ok(new.admin("DELETE", f"/members/{jana.id}/vouchers/{bought}"))

    assert new.read(jana)["nextExpiry"] == {"points": 150, "lastDay": "2026-09-18"}
    assert balanced(new, workers) == 225


def test_a_hundred_vouchers_arrive_and_can_be_used(open_shop):
    old, new = open_shop(), open_shop()
    member = old.enrol(cardNumber="71")
    codes = [old.voucher(member) for _ in range(100)]

    assert counts(ok(send_file(new, export(old, "members")))) == (1, 0, 0)

    claim = {"id": "1", "venueId": "old-town", "voucherCodes": codes[-1:]}
    ok(new.admin("POST", f"/members/{member_of(new, '71').id}/claims", claim))
    assert len(find(new, "71")["vouchers"]) == 99


def test_another_products_tier_expiry_and_joining_date_are_kept(clock, open_shop):
    shop = open_shop(**RULES)
    text = "Card,Points,Level,Points expiry,Member since\n1,70,GOLD,31.7.2026,2019-05-01\n2,5,Tin,1.1.2026,"

    notes = ok(send_file(shop, text))["reading"]["notes"]

    one = find(shop, "1")
    assert (one["tier"]["id"], one["createdAt"]) == ("gold", "2019-04-30T22:00:00Z")
    assert (one["nextExpiry"], find(shop, "2")["points"]) == ({"points": 70, "lastDay": "2026-07-31"}, 0)
    assert [note[:24] for note in notes] == [
        "Row 2: the tier is grant",
        "Row 3: tier was left bla",
        "Row 3: points are past t",
    ]


@pytest.mark.parametrize(("known", "saved"), [("000417", "417"), ("417", "0417")])
def test_a_card_that_lost_or_gained_its_zeros_is_not_added_again(shop, known, saved):
    shop.enrol(cardNumber=known)

    [problem] = ok(send_file(shop, f"Card,Points\n{saved},50"))["problems"]

    assert ("leading zeros" in problem["message"], audit(shop)["accounts"]) == (True, 1)
    assert ok(send_file(shop, f"Card,Points\n{saved},50", exactCards=True))["added"] == 1


def test_phone_numbers_are_read_as_people_write_them_and_may_be_all_that_a_row_has(open_shop):
    shop = open_shop(country="SK")
    text = "Card,Mobile,Points\n1,0905 123 456,1\n2,421905123456,2\n3,ask Ann,3\n,'+15555550199,4\n,12,5\n"

    status = ok(send_file(shop, text))

    assert [row["phone"] for row in status["preview"]] == ["+421905123456", None, None, "+15555550199"]
    assert (counts(status), status["problems"][0]["column"]) == ((4, 0, 1), "phone")
    assert [note[:12] for note in status["reading"]["notes"]] == ["Row 3: phone", "Row 4: phone"]
    assert counts(ok(send_file(shop, text))) == (0, 4, 1)


def test_a_row_that_is_mended_with_an_address_or_a_card_is_not_a_second_member(shop):
    ok(send_file(shop, "Card,E-mail,Phone,Points\n,ann at home,+421905123456,5"))

    for mended in (",ann@example.com", "71,"):
        assert counts(ok(send_file(shop, f"Card,E-mail,Phone,Points\n{mended},+421905123456,5"))) == (0, 0, 1)


def test_an_undo_keeps_both_sides_of_a_merge_and_leaves_no_name_to_find(shop, workers):
    started = ok(send_file(shop, member_file(3)))
    ok(shop.admin("POST", f"/members/{member_of(shop, '0000001').id}/merge", {"from": member_of(shop, "0000002").id}))
    words = sum(item.get("kind") == {"S": "nameWord"} for item in all_items())

    assert (undo(shop, started)["removed"], balanced(shop, workers)) == (1, 3)
    assert sum(item.get("kind") == {"S": "nameWord"} for item in all_items()) == words // 2


def test_the_api_asks_and_takes_the_answer(shop):
    text = "Card,Points,Points available\n71,900,30"

    assert [error["field"] for error in send_file(shop, text).json()["errors"]] == ["column.points"]
    assert send_file(shop, text, **{"column.pionts": "Points"}).status_code == 400
    assert ok(send_file(shop, text, **{"column.points": "Points available"}))["points"] == 30


def test_an_undo_spares_whoever_has_done_something_and_the_corrected_file_goes_in(clock, open_shop, workers):
    shop = open_shop(**RULES)
    started = ok(send_file(shop, member_file(8).replace(",7\n", ",700\n").replace(",8\n", ",-8\n")))
    active = [member_of(shop, f"{number:07}") for number in (1, 2, 3, 4, 7)]
    shop.buy(active[0], "10")
    shop.block(active[1])
    shop.voucher(active[2])
    ok(shop.admin("PATCH", f"/members/{active[3].id}", {"name": "Renamed"}))
    ok(Kiosk(shop).open(active[4]).hold([reward_line("small")]))

    undone = undo(shop, started)

    assert (undone["state"], undone["removed"], undone["points"]) == ("done", 3, 3)
    assert (undone["keptMembers"], undo(shop, started)) == ([member.id for member in active], undone)
    assert (find(shop, "0000005"), "guest5@" in json.dumps(all_items())) == (None, False)
    assert (balanced(shop, workers), report(shop)["total"]["imported"]) == (720, 710)
    assert counts(ok(send_file(shop, member_file(8)))) == (3, 4, 1)
    undo(shop, started)
    assert (find(shop, "guest8@example.com")["points"], balanced(shop, workers)) == (8, 739)


def test_what_the_calendar_did_is_no_reason_to_keep_a_member(clock, open_shop, workers):
    shop = open_shop(**RULES, gifts={"birthday": {"points": 7, "rewardId": "small"}})
    started = ok(send_file(shop, "Card,Points,Birthday,Next expiry,Expiring then\n1,50,11.6.,2026-06-11,20"))
    clock.shift(timedelta(days=3))
    lambdas.invoke("sweep", {})

    assert (undo(shop, started)["points"], balanced(shop, workers)) == (37, 0)


def test_an_undo_frees_codes_and_stock(old, open_shop, workers):
    new, data = open_shop(**RULES), export(old, "members")

    assert undo(new, ok(send_file(new, data)))["removed"] == 3

    assert balanced(new, workers) == 0
    ok(send_file(new, data))
    assert (without_ids(new), balanced(new, workers)) == (without_ids(old), 125)


def test_a_large_import_in_pieces_is_undone_through_the_queue(shop, workers, monkeypatch):
    monkeypatch.setattr(imports, "ROWS_IN_THE_ANSWER", 5)
    monkeypatch.setattr(undoing, "STEPS_IN_A_JOB", 2)
    started = ok(send_file(shop, member_file(60)))
    ok(send_file(shop, "Card,Points\n" + "\n" * 200 + "x1,5", continues=started["id"]))
    assert shop.admin("POST", f"/members/import/{started['id']}/undo").status_code == 409
    workers.drain()

    assert undo(shop, started)["state"] == "running"

    assert balanced(shop, workers) == 0
    assert ok(shop.admin("GET", f"/members/import/{started['id']}"))["undo"]["removed"] == 61


def test_an_import_without_seals_as_release_1_made_it_is_undone_by_its_entries(shop):
    started = ok(send_file(shop, member_file(3)))
    for item in all_items():
        if item.get("kind") == {"S": "importSeals"}:
            remove(item)
    shop.buy(member_of(shop, "0000002"), "10")

    assert (undo(shop, started)["removed"], audit(shop)["balance"]) == (2, 12)


def test_only_a_real_import_of_this_programme_can_be_undone(open_shop):
    shop, other = open_shop(), open_shop()
    dry, real = ok(send_file(shop, member_file(1), dryRun=True)), ok(send_file(shop, member_file(1)))

    asked = ((shop, dry["id"]), (other, real["id"]), (shop, "nope"))
    assert [at.admin("POST", f"/members/import/{one}/undo").status_code for at, one in asked] == [409, 404, 404]


def test_the_owner_chooses_columns_imports_and_undoes_on_the_page(shop):
    file = {"file": ("members.csv", b"Card,Points,Points available,Who\n71,900,30,Ann")}

    asked = office_of(shop).open("/members/import").submit("/import", files=file)
    assert list(asked.problems) == ["column.points"]
    preview = asked.submit("/import", {"column.points": "Points"})
    changed = preview.submit("/import", {"column.points": "Points available", "column.name": "Who"}, action="import")
    assert ("Their points 30" in changed.text, find(shop, "71")) == (True, None)
    changed.submit("/import", action="import")
    done = changed.submit("/import", action="import")  # A double click leads to the same import.
    assert (find(shop, "71")["name"], "Added 1" in done.text) == ("Ann", True)

    [link] = done.visitor.open("/changes").links("/members/import/")
    assert "Removed 1" in done.visitor.go("GET", link).submit("/undo").text
    assert find(shop, "71") is None


@pytest.mark.parametrize(("column", "cells"), [("cardNumber", "{},"), ("otherCards", "72,{}")])
def test_a_card_that_is_a_members_id_costs_only_its_row(shop, column, cells):
    status = ok(send_file(shop, f"Card,Other cards\n{cells.format(shop.enrol().id)}\n71,"))

    assert (counts(status), status["problems"][0]["column"]) == ((1, 0, 1), column)
