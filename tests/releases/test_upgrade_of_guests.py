"""Tablets, passes, links and campaigns go on working with a table that an earlier release wrote. See `record.py`."""

import json
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from cli.local.data_file import DataFile
from tests.support import wallets
from tests.support.books import audit, find
from tests.support.campaigns import stand_in_for_ses
from tests.support.counter import Desk
from tests.support.shop import Member, Shop, ok
from tests.wallet.conftest import apple, credentials  # noqa: F401

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/guests.jsonl"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def day(release):
    noted = json.loads((release / "guests.json").read_text())
    return SimpleNamespace(**noted, **{name: Member(*ids) for name, ids in noted["members"].items()})


@pytest.fixture
def ses(aws, clock):
    with stand_in_for_ses(clock) as stand_in:
        yield stand_in


@pytest.fixture
def shop(http, workers, clock, release, day, ses):
    DataFile(release / "guests.jsonl").load()
    workers.miss_stream()
    clock.shift(60)
    return Shop(http, day.adminKey)


@pytest.fixture
def wait(shop, workers, clock):
    def time_passes(**span):
        clock.shift(timedelta(**span))
        assert workers.sweep()["failed"] == 0
        assert audit(shop)["differences"] == []

    return time_passes


def test_a_member_is_found_by_name_phone_and_a_merged_card_and_can_hand_a_voucher_back(shop, day):
    assert {find(shop, text)["id"] for text in ("kovacova", "+421 905 123 456", day.twin[1])} == {day.jana.id}
    assert [voucher["code"] for voucher in shop.read(day.jana)["vouchers"]] == [day.bought]

    ok(shop.undo(day.jana))

    assert (shop.points(day.jana), shop.read(day.jana)["vouchers"]) == (300, [])


def test_a_tablet_keeps_its_pairing_its_shift_and_the_days_ceiling(shop, day):
    tablet = Desk(shop)
    tablet.other_cookies = day.cookies

    tablet.sell(day.petr, "51")
    assert shop.points(day.petr) == 250
    tablet.open().submit("/sign-out")
    tablet.switch_to(day.karol, day.pin)
    tablet.sell(day.petr, "50")

    assert (shop.points(day.petr), shop.entries(day.petr)[-1]["by"]["name"]) == (300, "Karol")


def test_findings_and_the_programmes_versions_are_there(shop, day):
    assert "sameCashier" in {finding["sign"] for finding in ok(shop.admin("GET", "/watch"))["items"]}

    ok(shop.admin("POST", "/programme/versions/1/restore", {"version": 2}))

    assert [each["id"] for each in ok(shop.admin("GET", "/programme"))["programme"]["rewards"]] == ["five-off", "small"]


def test_a_pass_in_a_phone_follows_the_balance(shop, day, wait, apple):  # noqa: F811
    shop.adjust(day.petr, 5)
    wait(minutes=10)

    held = wallets.pass_in(shop.http.get(day.iphone["url"], headers=day.iphone["headers"]))
    assert (apple.pushed, wallets.fields_of(held)["points"]) == ([day.iphone["pushToken"]], 255)


def test_a_campaign_under_way_goes_on_without_one_who_unsubscribes_by_an_earlier_mail(shop, day, wait, ses):
    assert shop.http.post(day.unsubscribe, data={"List-Unsubscribe": "One-Click"}).status_code == 200
    wait(minutes=10)

    assert (ses.addresses, len(shop.read(day.eva)["vouchers"])) == (["eva@example.com"], 1)
    assert ok(shop.admin("GET", f"/campaigns/{day.campaign}"))["state"] == "sent"


def test_the_gifts_that_were_due_later_come_once(shop, day, wait):
    wait(hours=2)
    assert (shop.points(day.jana), shop.points(day.eva)) == (200 + 50, 10 + 20)

    wait(days=61)
    wait(days=61)
    assert (shop.points(day.eva), shop.points(day.petr)) == (30 + 7, 250 + 7)
