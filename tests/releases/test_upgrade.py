"""Work goes on with a table that an earlier release wrote. `record.py` says what happened there."""

import json
import shutil
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from cli.local.data_file import DataFile
from tests.support import cheerfy
from tests.support.books import audit, report
from tests.support.dev_service import dev_service
from tests.support.pages import Visitor
from tests.support.portos import Register
from tests.support.qerko import Qerko
from tests.support.rbi import Kiosk, Transaction, reward_line, voucher_line
from tests.support.shop import Member, Shop, ok

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/table.jsonl"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def day(release):
    """What `record.py` noted."""
    noted = json.loads((release / "day.json").read_text())
    return SimpleNamespace(**noted | {"members": {name: Member(*ids) for name, ids in noted["members"].items()}})


@pytest.fixture
def shop(http, workers, clock, release, day):
    """On the release's table, a minute after it was written."""
    DataFile(release / "table.jsonl").load()
    workers.miss_stream()
    clock.shift(60)
    return Shop(http, day.adminKey, day.keys)


@pytest.fixture
def balanced(shop, workers, clock):
    yield
    clock.shift(600)
    workers.sweep()
    books = audit(shop)
    assert (books["differences"], books["unreportedEntries"]) == ([], 0)
    assert report(shop, **{"from": "2026-06-01"})["total"]["outstanding"] == books["balance"]


def balances(shop, day):
    return {name: list(shop.points_and_held(member)) for name, member in day.members.items()}


def is_part_of(then, now):
    if isinstance(then, dict):
        return all(name in now and is_part_of(value, now[name]) for name, value in then.items())
    return then == now


def test_it_opens_with_its_balances_report_and_sessions(shop, day):
    guest = Visitor(shop.http, f"/card/{shop.id}")
    guest.cookie = day.cookie

    assert balances(shop, day) == day.points
    assert is_part_of(day.report, report(shop)["total"])
    assert audit(shop)["differences"] == []
    assert guest.is_signed_in


def test_every_repeat_gets_its_first_answer_and_moves_nothing(shop, day, workers):
    for repeat in day.repeats:
        method, path, headers, body = repeat["sent"]
        assert is_part_of(repeat["answer"], ok(shop.http.request(method, path, headers=headers, content=body))), path
    workers.drain()

    assert balances(shop, day) == day.points


@pytest.mark.usefixtures("balanced")
def test_what_was_under_way_is_finished(shop, day, workers, clock):
    member = day.members["open"]

    ok(Transaction(Kiosk(shop), member.id, day.openOrder, "42").claim(1500, [reward_line("five-off")]))
    ok(Register(shop).claim(day.offered))
    Qerko(shop).call("paymentClosed", day.openPayment, "PAID")
    clock.shift(600)
    workers.sweep()

    assert shop.points_and_held(member) == (300 - 100 + 15 - 30 - 30 + 20 + 7, 0)


@pytest.mark.usefixtures("balanced")
@pytest.mark.parametrize("swept", [False, True])
def test_a_kiosks_order_is_booked_after_its_hold_ran_out(shop, day, workers, clock, swept):
    clock.shift(3 * 24 * 3600)
    if swept:
        workers.sweep()
    shop.adjust(member := day.members["open"], -shop.points(member))

    answer = ok(Transaction(Kiosk(shop), member.id, day.openOrder, "42").claim(1500, [reward_line("five-off")]))

    assert (answer["pointsRedeemed"], answer["points"]) == (100, -85)


@pytest.mark.usefixtures("balanced")
def test_a_void_returns_the_points_the_voucher_the_tier_and_the_stock(shop, day):
    member, kiosk = day.members["rbi"], Kiosk(shop)
    assert "once" not in Register(shop).rewards(day.members["admin"])

    ok(Transaction(kiosk, member.id, day.order, "41").void())

    assert (shop.points(member), shop.read(member)["tier"]["id"]) == (300, None)
    kiosk.sell(member, 100, [reward_line("once"), voucher_line(day.vouchers["rbi"][0])])
    assert shop.points(member) == 291


@pytest.mark.usefixtures("balanced")
def test_refunds_go_on_from_the_earlier_ones(shop, day, workers):
    cheerfy.Till(shop).send(cheerfy.refund(None, day.ticket, 1500))
    workers.drain()
    shop.refund({"id": "receipt-1"})

    assert (shop.points(day.members["cheerfy"]), shop.points(day.members["admin"])) == (325, 293)


@pytest.mark.usefixtures("balanced")
def test_tokens_and_unused_vouchers_work_and_used_ones_do_not(shop, day):
    till, (used, unused) = cheerfy.Till(shop), day.vouchers["cheerfy"]

    Qerko(shop).dine(day.token, "15.00", reward="small")

    assert shop.points(day.members["qerko"]) == 300 - 30 + 40 - 30 + 10
    assert (till.redeem(used).status_code, till.redeem(unused).status_code) == (400, 200)


@pytest.mark.slow
def test_dev_opens_it_and_saves_it_whole(tmp_path, release, day):
    data = shutil.copy(release / "table.jsonl", tmp_path)
    member = day.members["qerko"]
    with dev_service(tmp_path, data=data) as first:
        Qerko(Shop(first.shop.http, day.adminKey, day.keys)).dine(day.token, "10.00")

    with dev_service(tmp_path, data=data) as second:
        assert second.shop.points(member) == 320
        assert audit(second.shop)["differences"] == []
        assert audit(second.shop)["accounts"] == len(day.members)


@pytest.mark.usefixtures("balanced")
@pytest.mark.parametrize("name", ["rbi", "portos", "cheerfy", "qerko", "admin"])
def test_every_entry_of_every_channel_can_be_undone(shop, day, name, release):
    member = day.members[name]

    for entry in shop.entries(member)[1:]:
        assert shop.undo(member, entry["number"]).status_code == (409 if entry["kind"] == "refund" else 201)

    assert (shop.points(member), shop.read(member)["tier"]["id"]) == (300, None)
    codes = {voucher["code"] for voucher in shop.read(member)["vouchers"] if voucher["rewardId"] == "five-off"}
    # That claim had ids of two fetches, and release 1's entry names only the first. So its voucher gets a new code.
    assert (len(codes), len(codes - set(day.vouchers[name]))) == (2, (release.name, name) == ("release-1", "portos"))
    assert ("once" in Register(shop).rewards(member)) == (name in ("rbi", "portos"))


def test_a_voucher_outlives_its_reward(shop, day):
    shop.change_programme(rewards=[])

    assert Register(shop).rewards(day.members["admin"])["Voucher: five-off"]["items"][0]["discountAmount"] == 5
    ok(cheerfy.Till(shop).redeem(day.vouchers["admin"][0]))


def test_a_win_back_gift_reaches_its_members_and_none_has_agreed_to_marketing(shop, day, workers, clock, balanced):
    clock.shift(timedelta(days=20))
    shop.change_programme(gifts={"winBack": {"afterDays": 10, "points": 7}})
    workers.drain()

    came, given = set(), set()
    for member in ok(shop.admin("GET", "/members"))["items"]:
        entries = shop.entries(Member(member["id"], member["cardNumber"]))
        if not member["blocked"] and any(entry["kind"] in ("purchase", "claim", "opening") for entry in entries):
            came.add(member["id"])
        if any(reason["rule"] == "gift:win-back" for entry in entries for reason in entry["reasons"]):
            given.add(member["id"])
    assert given == came != set()
    assert [mail for mail in workers.mail() if "miss you" in mail["subject"]] == []
