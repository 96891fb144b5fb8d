"""Passes follow the account and the programme, in both wallets."""

import json
import socket
import subprocess
import sys
from datetime import timedelta

import pytest

from functions.catalogue import FUNCTIONS
from shared.runtime.clock import now
from shared.services.wallet import google_api, restyling, updates
from tests.support import wallets
from tests.support.dev_service import ROOT
from tests.support.rbi import Kiosk
from tests.support.shop import ok, reward
from tests.support.table import all_items
from tests.support.wallets import IPhone, fields_of


def test_several_changes_are_one_update(shop, jana, iphone, android, apple, google, workers, settle):
    for amount in ("10", "20", "500"):
        shop.buy(jana, amount)
        workers.drain()
    ok(shop.admin("PATCH", f"/members/{jana.id}", {"name": "Jana Nová"}))
    assert len(workers.jobs()) == 1

    settle()

    assert (apple.pushed, google.calls, workers.jobs()) == ([iphone.push_token], ["PATCH loyaltyObject"], [])
    assert iphone.sync()
    assert fields_of(iphone.held).items() >= {"points": 650, "tier": "Gold", "name": "Jana Nová"}.items()
    assert (android["loyaltyPoints"]["balance"]["int"], android["accountName"]) == (650, "Jana Nová")
    shop.adjust(jana, -50)
    settle()
    assert (len(apple.pushed), android["loyaltyPoints"]["balance"]["int"], len(google.tokens)) == (2, 600, 1)


def test_a_change_that_no_pass_shows_is_sent_to_nobody(shop, jana, iphone, android, apple, google, settle):
    shop.voucher(jana)

    settle()

    assert (apple.pushed, google.calls) == ([], [])


def test_a_pass_costs_a_till_one_item_and_no_round_trip(shop, jana, iphone, aws):
    kiosk = Kiosk(shop)
    kiosk.sell(shop.enrol(), 100)

    def sale(member):
        aws.clear()
        kiosk.sell(member, 1000)
        return len(aws), json.dumps([call.params for call in aws]).count("updatePass")

    trips, jobs = sale(shop.enrol(120))

    assert (jobs, sale(jana), sale(jana)) == (0, (trips, 1), (trips, 0))


def test_no_till_imports_anything_of_the_wallets():
    tills = {function.module for function in FUNCTIONS if function.serves_tills}
    code = f"import sys, {', '.join(tills)}; print(*sys.modules)"

    modules = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout.split()

    assert "functions.rbi.update" in modules
    assert [name for name in modules if "wallet" in name or name in ("PIL", "h2", "cryptography")] == []


def test_a_blocked_card_is_void_at_once_and_works_again_when_unblocked(shop, jana, iphone, android, workers, settle):
    shop.buy(jana, "10")
    shop.block(jana)
    workers.drain()

    assert (iphone.sync(), iphone.held["voided"], android["state"]) == (True, True, "INACTIVE")
    assert jana.card not in json.dumps([iphone.held, android])
    settle()
    ok(shop.admin("POST", f"/members/{jana.id}/unblock"))
    settle()
    assert (iphone.sync(), "voided" in iphone.held, iphone.held["barcodes"][0]["message"]) == (True, False, jana.card)
    assert (android["state"], android["barcode"]["value"]) == ("ACTIVE", jana.card)


@pytest.mark.parametrize("end", ["card", "merge", "erase"])
def test_a_pass_ends_for_good_and_leaves_nothing_behind(shop, jana, iphone, android, apple, workers, settle, end):
    shop.buy(jana, "500")
    settle()
    apple.pushed.clear()

    ok(shop.merge(shop.enrol(), jana) if end == "merge" else shop.admin("POST", f"/members/{jana.id}/{end}"))
    settle()

    assert (apple.pushed, iphone.sync(), iphone.held["voided"]) == ([iphone.push_token], True, True)
    assert (android["state"], iphone.register().status_code, workers.jobs()) == ("INACTIVE", 200, [])
    ours = [item for item in all_items() if "#wallet" in item["pk"]["S"]]
    left = json.dumps([iphone.held, android, ours], ensure_ascii=False)
    assert [told for told in ("Jana", "Gold", jana.card, jana.id, iphone.push_token, iphone.id) if told in left] == []
    assert ["ttl" in item for item in ours] == [True, True]
    if end != "erase":
        new = IPhone(shop, jana).held
        assert (new["serialNumber"] != iphone.held["serialNumber"], fields_of(new)["points"]) == (True, 620)
        shop.adjust(jana, 5)
        settle()
        assert not iphone.sync()


def test_erasing_a_blocked_member_drops_the_push_token_though_the_pass_looks_the_same(shop, jana, iphone, settle):
    for step in ("block", "erase"):
        assert iphone.push_token in json.dumps(all_items())
        ok(shop.admin("POST", f"/members/{jana.id}/{step}"))
        settle()

    assert iphone.push_token not in json.dumps(all_items())


def test_a_link_that_is_opened_after_erasure_brings_nothing_back(shop, jana, google, settle):
    link = ok(shop.admin("GET", f"/members/{jana.id}/wallet/google"))["url"]
    ok(shop.admin("POST", f"/members/{jana.id}/erase"))

    settle()

    assert (google.save(link)["state"], google.save(link)["accountName"]) == ("INACTIVE", "-")


def test_erasure_drops_the_push_token_even_if_apple_stays_down(shop, jana, iphone, android, apple, settle):
    apple.answers[iphone.push_token] = (503, "ServiceUnavailable")
    ok(shop.admin("POST", f"/members/{jana.id}/erase"))

    for _ in range(6):
        settle(600)

    assert (len(apple.pushed), android["accountName"]) == (5, "-")
    assert iphone.push_token not in json.dumps(all_items())


def test_an_erasure_that_cannot_reach_google_waits_as_a_dead_letter(shop, jana, android, settle):
    wallets.store(google=None)
    for _ in range(2):
        ok(shop.admin("POST", f"/members/{jana.id}/erase"))
        settle()
    (dead,) = ok(shop.admin("GET", "/dead-letters"))["items"]

    wallets.store(google=wallets.google_json(issuer_id=wallets.ISSUER_ID))
    ok(shop.admin("POST", f"/dead-letters/{dead['id']}/replay"))
    settle()

    assert android["accountName"] == "-"


@pytest.mark.parametrize(
    ("answer", "pushes"),
    [((410, "Unregistered"), 1), ((400, "BadDeviceToken"), 1), ((429, "TooManyRequests"), 3), ((None, None), 3)],
)
def test_a_dead_token_is_forgotten_and_a_failed_push_repeated(
    shop, jana, iphone, apple, workers, settle, answer, pushes
):
    apple.answers[iphone.push_token] = answer
    for _ in range(2):
        shop.buy(jana, "10")
        settle()
        apple.answers.clear()
        settle(120)

    assert (len(apple.pushed), workers.jobs()) == (pushes, [])


@pytest.mark.parametrize("status", [401, 429, 503])
def test_google_is_tried_again_without_a_second_push(shop, jana, iphone, android, apple, google, settle, status):
    google.script = [status]
    shop.buy(jana, "10")
    settle()
    assert android["loyaltyPoints"]["balance"]["int"] == 120

    settle(120)

    assert (android["loyaltyPoints"]["balance"]["int"], len(apple.pushed)) == (130, 1)


def test_an_update_that_is_overtaken_does_not_have_the_last_word(shop, jana, android, settle, clock, monkeypatch):
    def overtaken(issuer, seen):
        monkeypatch.setattr(google_api, "send_pass", send)
        shop.buy(jana, "5")
        updates.update(shop.id, seen.held.serial, 1)
        send(issuer, seen)

    send = google_api.send_pass
    monkeypatch.setattr(google_api, "send_pass", overtaken)
    shop.buy(jana, "10")
    settle()
    settle(120)

    assert android["loyaltyPoints"]["balance"]["int"] == 135


def test_a_tier_that_runs_out_leaves_the_pass(shop, jana, iphone, android, apple, workers, clock, settle):
    shop.buy(jana, "500")
    settle()
    for days, has_tier in ((29, True), (1, False)):
        clock.shift(timedelta(days=days))
        workers.sweep()

        iphone.sync()
        assert ("tier" in fields_of(iphone.held), "secondaryLoyaltyPoints" in android) == (has_tier, has_tier)
    assert len(apple.pushed) == 2


def test_a_tier_runs_out_by_the_period_as_it_has_been_edited(shop, jana, android, workers, clock, settle):
    shop.buy(jana, "500")
    settle()
    shop.change_programme(tiers={"periodDays": 7, "levels": [{"id": "gold", "name": "Gold", "minPoints": 500}]})
    settle()
    assert "secondaryLoyaltyPoints" in android

    clock.shift(timedelta(days=7))
    workers.sweep()

    assert "secondaryLoyaltyPoints" not in android


def test_a_stamp_card_grows_when_the_reward_that_filled_it_ends(shop, jana, android, workers, clock, settle):
    ends = (now() + timedelta(days=2)).isoformat()
    shop.change_programme(earn={"pointsPerVisit": 1}, rewards=[reward("offer", 7, endsAt=ends), reward("usual", 9)])
    settle()
    assert android["textModulesData"][0]["body"].startswith("1 z 7")

    clock.shift(timedelta(days=2))
    workers.sweep()

    assert android["textModulesData"][0]["body"].startswith("3 z 9")


def test_a_new_name_and_colour_reach_every_pass(shop, iphone, android, apple, google, settle, monkeypatch):
    monkeypatch.setattr(restyling, "PASSES_IN_A_STEP", 2)
    for _ in range(2):
        IPhone(shop, shop.enrol()).register()
    shop.change_programme(maxRewardsPerOrder=2)
    settle()
    assert apple.pushed == []

    shop.change_programme(name="Red Door", colour="#ffcc00")
    settle()

    assert (len(set(apple.pushed)), len(apple.pushed), iphone.sync()) == (3, 3, True)
    assert (iphone.held["logoText"], iphone.held["foregroundColor"]) == ("Red Door", "rgb(0, 0, 0)")
    programme = google.kept["loyaltyClass"][android["classId"]]
    assert (programme["programName"], programme["hexBackgroundColor"]) == ("Red Door", "#ffcc00")


def test_a_local_service_calls_neither_apple_nor_google(shop, jana, credentials, workers, settle, monkeypatch):
    looked_up = []

    def no_network(host, *_, **__):
        looked_up.append(host)
        raise OSError

    IPhone(shop, jana).register()
    ok(shop.admin("GET", f"/members/{jana.id}/wallet/google"))
    monkeypatch.setattr(socket, "getaddrinfo", no_network)
    shop.buy(jana, "10")
    shop.change_programme(name="Red Door")
    settle()

    assert (looked_up, workers.jobs()) == ([], [])
