"""A venue's own software does the counter's work there, and nothing else."""

import importlib
import re

import pytest

from functions.admin.api import AdminApi
from functions.catalogue import FUNCTIONS
from tests.support.portos import Register
from tests.support.shop import ok
from tests.support.table import all_items

APIS = [getattr(importlib.import_module(function.module), "api", None) for function in FUNCTIONS]
OPERATIONS = {(op.method, op.path) for api in APIS if isinstance(api, AdminApi) for op in api.operations}
ALLOWED = {
    ("GET", "/admin/members/{memberId}"),
    ("GET", "/admin/members/{memberId}/entries"),
    ("POST", "/admin/members/{memberId}/claims"),
    ("POST", "/admin/members/{memberId}/entries/{number}/undo"),
    ("POST", "/admin/purchases"),
    ("POST", "/admin/refunds"),
}


@pytest.fixture
def member(shop):
    return shop.enrol(200, email="jana@example.com")


def test_a_counter_key_needs_a_venue(shop):
    assert shop.admin("POST", "/keys", {"protocol": "counter"}).json()["errors"][0]["field"] == "venueId"


def test_every_other_call_is_refused_and_changes_nothing(shop, member):
    counter, before = shop.counter(), all_items()

    for method, path in sorted(OPERATIONS - ALLOWED):
        assert counter.admin(method, re.sub(r"{\w+}", member.id, path.removeprefix("/admin"))).status_code == 403, path
    assert shop.http.get("/portos/rewards", params={"version": 1, "key": counter.admin_key}).status_code == 401
    assert all_items() == before


def test_a_day_at_a_portos_venue(shop, member):
    counter, code = shop.counter("brno"), shop.voucher(member)
    (found,) = ok(counter.admin("GET", "/members", params={"q": member.card}))["items"]

    mistyped = counter.buy(member, 8500, venueId=None, voucherCodes=[found["vouchers"][0]["code"]])
    ok(counter.undo(member, mistyped["entry"]))
    right = counter.buy(member, 850, venueId=None, voucherCodes=[code], rewardIds=["small"])
    Register(shop, "brno").spend(member, "five-off")
    ok(counter.undo(member, ok(counter.admin("GET", f"/members/{member.id}/entries"))["items"][0]["number"]))

    assert (right["currency"], right["pointsEarned"], right["pointsSpent"]) == ("CZK", 34, 30)
    assert (shop.points(member), shop.read(member)["vouchers"]) == (204, [])
    assert {entry["channel"] for entry in shop.entries(member)[1:]} == {"counter", "portos"}


def test_it_reaches_no_other_venue(shop, member):
    there, brno = shop.counter().buy(member, 50), shop.counter("brno")
    by_admin = shop.buy(member, 10)
    claim = {"id": "1", "venueId": "old-town", "rewardIds": ["small"]}

    refused = [
        brno.admin("POST", "/purchases", {"id": "1", "member": member.card, "venueId": "old-town", "amount": 1}),
        brno.admin("POST", f"/members/{member.id}/claims", claim),
        brno.undo(member, there["entry"]),
        brno.undo(member, 1),
        *(brno.admin("POST", "/refunds", {"id": "1", "purchaseId": sale["id"]}) for sale in (there, by_admin)),
    ]

    assert [answer.status_code for answer in refused] == [403, 403, 403, 403, 404, 404]
    assert (ok(brno.admin("GET", f"/members/{member.id}/entries"))["items"], shop.points(member)) == ([], 260)


def test_receipt_numbers_are_each_venues_own_and_a_change_of_key_books_none_twice(shop, member):
    shop.buy(member, 10, id="1")
    shop.counter().buy(member, 10, id="1")
    shop.counter("brno").buy(member, 500, id="1", venueId="brno")
    shop.counter().buy(member, 5, id="2")
    shop.buy(member, 5, id="2")
    assert shop.points(member) == 235

    shop.refund({"id": "1"}, venueId="brno")
    shop.counter().refund({"id": "1"})

    assert shop.points(member) == 205


def test_redeeming_is_all_or_nothing_and_happens_once(shop, member):
    counter, code, others = shop.counter(), shop.voucher(member), shop.voucher(shop.enrol())

    def redeem(**asked):
        return counter.admin("POST", f"/members/{member.id}/claims", {"id": "1", **asked})

    refusals = [{}, {"rewardIds": ["five-off"] * 3}, {"voucherCodes": [code, others]}, {"voucherCodes": [code] * 2}]
    assert [redeem(**asked).status_code for asked in refusals] == [400, 409, 404, 409]
    first = ok(redeem(rewardIds=["small", "small"], voucherCodes=[code]), 201)

    assert ok(redeem(rewardIds=["SMALL", "small"], voucherCodes=[code.lower()])) == first
    assert (redeem(rewardIds=["small"]).status_code, first["pointsAfter"], shop.points(member)) == (409, 140, 140)


def test_a_repeated_purchase_uses_its_voucher_once(shop, member):
    code = shop.voucher(member, uses=2)

    first, again = (shop.buy(member, 10, id="1", voucherCodes=[code]) for _ in range(2))
    for_points = {"id": "1", "member": member.card, "venueId": "old-town", "amount": 10, "rewardIds": ["five-off"]}

    assert (again, shop.read(member)["vouchers"][0]["uses"]) == (first, 1)
    assert shop.admin("POST", "/purchases", for_points).status_code == 409
