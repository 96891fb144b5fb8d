"""Rules that hold on every route. A new route is covered as soon as it exists, and is an owner's unless listed here."""

import importlib
import re
import uuid

import pytest

from functions.catalogue import FUNCTIONS
from tests.support.pages import Visitor, invite
from tests.support.table import all_items

MODULES = [importlib.import_module(function.module) for function in FUNCTIONS if function.takes_http]
ROUTES = [(route.method, route.path) for module in MODULES if hasattr(module, "site") for route in module.site.routes]

OPEN = re.compile(r"/join/.*|/(card|office)/<programme>/(link|sign-in|join|counter/sign-in|counter/pair)")
FOR_STAFF = re.compile(
    r"/office/<programme>(|/counter.*|/sign-out|/members|/members/(find|new)"
    r"|/members/<member_id>(|/adjust|/purchase|/voucher|/qerko-code|/block|/unblock|/card|/details"
    r"|/stop-marketing|/mail-again|/exchange|/vouchers/<code>/hand-back|/entries/<number>/undo))"
)
GUARDED = [(method, path) for method, path in ROUTES if not OPEN.fullmatch(path)]


@pytest.fixture
def attempt(shop, jana):
    """Sends what a page of this visitor's would, to any route."""
    known = {"programme": shop.id, "member_id": jana.id, "slug": "rewards", "item_id": "small", "what": "members"}

    def send(visitor, method, path, headers=None, **data):
        url = re.sub(r"<(\w+)>", lambda found: known.get(found[1], "some-id"), path)
        data = {"formId": str(uuid.uuid4()), "sure": "on", "points": "5", "reason": "x", **data}
        return visitor.send(method, url, headers, data=data if method == "POST" else None)

    return send


def token_of(visitor):
    return visitor.open("/account" if "/card/" in visitor.home else "").form("/sign-out").values["formToken"][0]


def test_without_a_session_every_guarded_route_leads_to_signing_in(shop, attempt):
    before = all_items()
    for method, path in GUARDED:
        assert attempt(Visitor(shop.http, ""), method, path).headers["location"].endswith("/sign-in"), path
    assert all_items() == before


def test_a_guest_is_nobody_in_the_back_office_and_an_owner_has_no_card(guest, owner, attempt):
    tokens, before = {guest: token_of(guest), owner: token_of(owner)}, all_items()
    for method, path in GUARDED:
        visitor = guest if path.startswith("/office") else owner
        assert attempt(visitor, method, path, formToken=tokens[visitor]).headers["location"].endswith("/sign-in"), path
    assert all_items() == before


def test_staff_cannot_do_an_owners_work(cashier, attempt):
    office = [(method, path) for method, path in GUARDED if path.startswith("/office") and "sign-out" not in path]
    token, before = token_of(cashier), all_items()

    for method, path in (route for route in office if not FOR_STAFF.fullmatch(route[1])):
        refused = attempt(cashier, method, path, formToken=token)
        assert (refused.status_code, "Only an owner" in refused.text) == (403, True), path
    assert all_items() == before
    for method, path in (route for route in office if FOR_STAFF.fullmatch(route[1])):
        assert attempt(cashier, method, path, formToken=token).status_code in (200, 303, 400, 404), path


def test_no_form_can_be_posted_from_another_site_or_session(guest, owner, cashier, attempt):
    tokens, before = {visitor: token_of(visitor) for visitor in (guest, owner, cashier)}, all_items()
    foreign = [{"Sec-Fetch-Site": "cross-site"}, {"Sec-Fetch-Site": "same-site"}, {"Origin": "https://other.example"}]
    for path in (path for method, path in ROUTES if method == "POST" and not path.endswith("/unsubscribe")):
        visitor = owner if path.startswith("/office") else guest
        for headers in (*foreign, {"Origin": "null"}):
            assert attempt(visitor, "POST", path, headers, formToken=tokens[visitor]).status_code == 403, path
        for token in () if OPEN.fullmatch(path) else ("", "é", tokens[cashier]):
            assert attempt(visitor, "POST", path, formToken=token).status_code == 403, path
    assert all_items() == before


def test_every_answer_has_the_strict_policy_and_no_route_fails_on_a_form_of_nonsense(guest, owner, attempt):
    nonsense = dict.fromkeys(("email", "amount", "token", "cursor", "carried", "version", "q", "lines"), "<é\0>%")
    tokens = {guest: token_of(guest), owner: token_of(owner)}
    for method, path in ROUTES:
        visitor = owner if path.startswith("/office") else guest
        if not path.endswith(("/sign-out", "/delete")):
            answer = attempt(visitor, method, path, formToken=tokens[visitor], sure="", **nonsense)
            policy = answer.headers["content-security-policy"]
            assert answer.status_code < 500, path
            assert (policy.startswith("default-src 'none'"), "unsafe" in policy) == (True, False), path
            assert answer.headers["cache-control"] == "no-store", path


def test_the_cookie_is_out_of_reach_of_scripts_plain_http_and_other_sites(shop):
    token = invite(shop)["signInUrl"].partition("token=")[2]

    cookie = shop.http.post(f"/office/{shop.id}/link", data={"token": token}).headers["set-cookie"]

    assert {"HttpOnly", "Secure", "SameSite=Lax", f"Path=/office/{shop.id}"} <= set(cookie.split("; "))


@pytest.mark.parametrize("path", ["/join", "/card/nope", "/card/%23", "/office/{}/nope", "/assets/x/style.css"])
def test_an_unknown_address_gets_a_plain_page(shop, path):
    page = Visitor(shop.http, "").open(path.format(shop.id))

    assert (page.status, "There is no such page." in page.text) == (404, True)
