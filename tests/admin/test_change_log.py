"""The admin API's changes read as sentences in the back office's change log."""

import importlib
from string import Formatter

import pytest

from functions.admin.api import AdminApi
from functions.admin.sentences import NOT_LOGGED, SENTENCES
from functions.catalogue import FUNCTIONS
from shared.services import programmes
from shared.services.identity import change_log
from tests.support.shop import ok, reward

APIS = [getattr(importlib.import_module(function.module), "api", None) for function in FUNCTIONS]
OPERATIONS = [each for api in APIS if isinstance(api, AdminApi) for each in api.operations]
CHANGES = {each.name: each for each in OPERATIONS if each.method != "GET"}


def test_every_change_has_its_sentence_in_functions_admin_sentences():
    assert set(CHANGES) - NOT_LOGGED - set(SENTENCES) == set()


@pytest.mark.parametrize("name", sorted(set(CHANGES) & set(SENTENCES)))
def test_a_sentence_names_only_what_its_operation_has(name):
    hints = CHANGES[name].hints | {"answer": CHANGES[name].hints["return"]}

    for field in filter(None, (field for _, field, _, _ in Formatter().parse(SENTENCES[name]))):
        first, *rest = field.split(".")
        model = hints[first]
        for attribute in rest:
            assert attribute in model.model_fields, field
            model = model.model_fields[attribute].annotation


def test_the_log_says_what_was_done_and_nothing_that_was_typed_about_a_member(clock, open_shop):
    shop = open_shop(rewards=[reward("small", 30, title={"en": "A {small} one"})])
    jana, other = shop.enrol(name="Jana"), shop.enrol()
    path = f"/members/{jana.id}"

    def logged(method, path, body=None):
        clock.shift(1)
        answer = shop.admin(method, path, body)
        assert answer.is_success, answer.text
        return change_log.page(programmes.current(shop.id)).items[0].what

    assert logged("POST", f"{path}/adjustments", {"id": "a", "points": 50, "reason": "Jana"}) == (
        "Adjusted the points by +50"
    )
    assert logged("POST", f"{path}/exchanges", {"id": "b", "rewardId": "small"}) == (
        "Exchanged points for “A {small} one”"
    )
    [voucher] = shop.read(jana)["vouchers"]
    assert logged("DELETE", f"{path}/vouchers/{voucher['code']}") == "Took a voucher back for 30 points"
    assert logged("POST", f"{path}/merge", {"from": other.id}) == f"Merged the member {other.id[:8]} into this one"
    assert logged("POST", "/cards", {"count": 1}) == "Made 1 plastic card"
    assert logged("PUT", "/qerko/brno/tables", {"tables": []}) == "Saved the tables of Brno"
    key = ok(shop.admin("POST", "/keys", {"protocol": "rbi"}))["id"]
    assert logged("DELETE", f"/keys/{key}") == f"Revoked the rbi key {key[:8]} for all venues"


def test_two_venues_that_number_their_undos_alike_are_both_logged_once(shop):
    for venue_id in ("old-town", "brno"):
        member, counter = shop.enrol(), shop.counter(venue_id)
        shop.buy(member, "100", venueId=venue_id)
        for _ in range(2):
            ok(counter.admin("POST", f"/members/{member.id}/entries/1/undo", {"id": "1", "reason": "A slip"}))

    logged = change_log.page(programmes.current(shop.id)).items

    assert sum(change.what.startswith("Undid entry") for change in logged) == 2
