"""What looks wrong, and the owners' mail of it."""

import json
from datetime import UTC, datetime, timedelta
from functools import cache

import pytest

from shared.domain.watch import signs
from shared.messaging import mail
from shared.messaging.failures import TryAgain
from shared.services import programmes
from shared.services.watch import daily_mail, looking
from tests.support import lambdas
from tests.support.books import erase, send_file, stored
from tests.support.counter import desk_of, hire
from tests.support.pages import invite, office_of
from tests.support.qerko import Qerko, item
from tests.support.rbi import reward_line
from tests.support.shop import ok
from tests.support.table import all_items
from tests.watch.test_who import kiosk_of

MORNING = datetime(2026, 6, 11, 5, tzinfo=UTC)
"""Seven o'clock in Bratislava, on the day after the clock's."""

pytestmark = pytest.mark.usefixtures("clock")


def buy(shop, member, times, amount="5", **details):
    for _ in range(times):
        shop.buy(member, amount, **details)


def test_a_fourth_earning_in_the_programmes_day_shows_and_later_ones_join_it(shop, clock, found):
    member = shop.enrol()
    clock.move_to(datetime(2026, 6, 10, 21, 59, tzinfo=UTC))
    buy(shop, member, 1)
    clock.shift(120)
    buy(shop, member, 3)
    buy(shop, member, 1, amount="0.10")
    assert found() == []

    buy(shop, member, 1)
    assert found() == ["A card earned 4 times in one day"]
    buy(shop, member, 1)
    assert (found("count"), found("day"), found("memberIds")) == ([5], ["2026-06-11"], [[member.id]])


def test_a_late_sale_counts_on_its_own_day_behind_a_page_of_later_entries(shop, clock, found, workers):
    member = shop.enrol()
    buy(shop, member, 3)
    clock.shift(timedelta(days=9))
    for _ in range(21):
        shop.adjust(member, 1)
    assert found() == []

    buy(shop, member, 1, at="2026-06-10T09:00:00Z")

    assert (found("day"), found("count")) == (["2026-06-10"], [4])


def test_the_parts_of_a_split_order_are_one_earning(shop, found):
    member, qerko = shop.enrol(), Qerko(shop)
    token, dishes = qerko.token(member), [item(name, "10.00") for name in "abcd"]
    bill = qerko.open_bill(*dishes)
    for dish in dishes:
        qerko.pay(qerko.split(bill, token, [dish]))
    buy(shop, member, 2)
    assert found() == []

    buy(shop, member, 1)

    assert (found("count"), found("points")) == ([4], [55])


def test_a_cashiers_eleventh_sale_to_a_card_in_a_week_is_one_finding_and_a_daily_regular_is_none(
    shop, clock, found, workers
):
    invite(shop)
    theirs, regular = shop.enrol(), shop.enrol()
    clock.move_to(datetime(2026, 6, 14, 10, tzinfo=UTC))
    counts = []
    for _ in range(9):  # From a Sunday to the second Monday.
        workers.sweep()
        for operator in ("300", "0300"):
            kiosk_of(shop, operator).sell(theirs, 500)
        kiosk_of(shop, "300").sell(regular, 500)
        counts.append(found("count"))
        clock.shift(timedelta(days=1))

    assert counts == [[]] * 6 + [[12], [14], [14]]
    assert (found(), found("day")) == (["One cashier made 14 sales to one card in 7 days"], ["2026-06-21"])
    assert (found("memberIds"), len(workers.mail())) == ([[theirs.id]], 1)


def test_an_honest_day_of_voids_refunds_and_an_import_shows_nothing(shop, found):
    member, counter = shop.enrol(), shop.counter()
    for _ in range(4):
        counter.refund(counter.buy(member, "5"))
        ok(kiosk_of(shop, "7").sell(member, 500).void())
    kiosk_of(shop, "7").sell(member, 500)
    import_id = ok(send_file(shop, b"Card number,Points\n9001,9000\n9002,8000\n9003,7000\n9004,6000\n"))["id"]
    assert found() == []
    assert ok(shop.admin("POST", f"/members/import/{import_id}/undo"))["points"] == 30000
    assert found() == []


@pytest.mark.parametrize("is_seen_first", [True, False])
def test_a_mistake_that_is_undone_on_its_day_is_no_finding_and_no_mail(shop, workers, clock, found, is_seen_first):
    invite(shop)
    adjusted, served = shop.enrol(5000), shop.enrol()
    buy(shop, served, 4)
    if is_seen_first:
        assert len(found()) == 2
    ok(shop.undo(adjusted))
    ok(shop.undo(served))
    shop.adjust(adjusted, 50)

    assert found() == []
    clock.move_to(MORNING)
    workers.sweep()
    assert workers.mail() == []


@pytest.mark.parametrize("may_owe", [True, False])
def test_an_undo_hides_nothing_that_was_spent_or_stood_overnight_or_is_undone_in_part(shop, clock, found, may_owe):
    shop.change_programme(allowNegativeBalance=may_owe)
    spent, overnight, served = shop.enrol(600), shop.enrol(700), shop.enrol()
    ok(shop.exchange(spent))
    ok(shop.undo(spent, 1))
    buy(shop, served, 4)
    ok(shop.undo(served, amount="2"))
    clock.shift(timedelta(days=1))
    ok(shop.undo(overnight))

    assert sorted(found("points")) == [20, 600, 700]


def test_a_merge_makes_no_second_finding_and_an_erasure_no_new_one(shop, clock, found):
    jana, twin = shop.enrol(400), shop.enrol()
    buy(shop, jana, 4)
    assert found("count") == [4]
    ok(shop.merge(twin, jana))
    clock.shift(60)
    buy(shop, twin, 1)
    assert found("count") == [5]

    shop.change_programme(counter={"staffCeiling": 100})
    erase(shop, twin)

    assert found("count") == [5]


@pytest.mark.parametrize("is_mended", [True, False])
def test_a_failure_in_looking_holds_up_neither_the_stream_nor_the_report(
    shop, workers, clock, found, monkeypatch, is_mended
):
    def fail(*_):
        raise ValueError

    monkeypatch.setattr(signs, "of_undo", fail)
    member = shop.enrol(600)
    workers.drain()
    shop.buy(member, "5")
    workers.miss_stream()
    if is_mended:
        monkeypatch.undo()
    clock.shift(timedelta(minutes=6))

    assert [workers.sweep()["failed"] for _ in range(2)] == [0 if is_mended else 2, 0]
    assert [json.loads(each["data"]["S"]) for each in stored("reportBookmark", member)] == [{"number": 2}]
    assert found("points") == [600] * is_mended


def test_looking_at_an_ordinary_purchase_is_two_reads_however_long_the_history(shop, workers, clock, aws, monkeypatch):
    member, calls, look_at = shop.enrol(), [], looking.look_at
    buy(shop, member, 25)
    workers.drain()
    clock.shift(timedelta(days=7))
    shop.buy(member, "5")
    monkeypatch.setattr(programmes, "current", cache(programmes.current))

    def recorded(keys):
        aws.clear()
        look_at(keys)
        calls.extend((call.operation, call.params.get("Limit")) for call in aws)

    monkeypatch.setattr(looking, "look_at", recorded)
    workers.drain()

    assert calls == [("BatchGetItem", None), ("Query", 10)]


def test_adjustments_are_large_by_their_sum_in_a_day_whichever_way(shop, found):
    sliced, emptied = shop.enrol(499), shop.enrol()
    shop.buy(emptied, "2000")
    assert found() == []

    shop.adjust(sliced, 1)
    shop.adjust(emptied, -1500)

    assert set(found()) == {
        "A card's points were adjusted by +500, in 2 steps",
        "A card's points were adjusted by -1,500",
    }


def test_undos_count_for_whoever_made_them_across_cards_and_so_do_voids_that_return_a_rewards_points(shop, found):
    members, counter = [shop.enrol(30) for _ in range(4)], shop.counter()
    for member in members:
        assert found() == []
        counter.buy(member, "5")
        ok(counter.undo(member, 2))
        ok(kiosk_of(shop, "7").sell(member, 500, [reward_line("small")]).void())

    assert found() == ["4 entries were undone in one day"] * 2
    assert {(by["name"], by["operator"]) for (by,) in found("by")} == {("counter key", None), ("rbi key", "7")}
    assert [set(ids) for ids in found("memberIds")] == [{member.id for member in members}] * 2


def test_a_lost_stream_a_redelivery_and_a_recount_change_no_finding(shop, workers, clock, found):
    member = shop.enrol(600)
    for number in (2, 4, 6, 8):
        shop.buy(member, "5")
        ok(shop.undo(member, number, amount="2"))
    records = [
        {
            "eventName": "INSERT",
            "dynamodb": {"Keys": {key: entry[key] for key in ("pk", "sk")}, "NewImage": entry, "SequenceNumber": "1"},
        }
        for entry in stored("entry", member)
    ]
    workers.miss_stream()
    clock.shift(timedelta(minutes=6))
    workers.sweep()
    first = found("entries")

    assert not lambdas.invoke("report", {"Records": records[::-1] + records})["batchItemFailures"]
    ok(shop.admin("POST", "/report/recount"))

    assert (found("entries"), sorted(map(len, first))) == (first, [1, 4, 4])


def test_the_page_names_the_cashier_and_follows_a_merge_and_an_erasure(shop, workers, found):
    jana, twin = shop.enrol(name="Jana <i>", email="jana@example.com"), shop.enrol(name="Jana Malá")
    counter = desk_of(shop, hire(shop, "Karol", email="karol@example.com"))
    cashier, owner = office_of(shop, "staff", name="Karol", email="karol@example.com"), office_of(shop)
    assert "Nothing has looked wrong" in owner.open("/watch").text
    for amount in ("11", "12", "13"):
        counter.sell(jana, amount)
    cashier.open(f"/members/{jana.id}").submit("/purchase", amount="14", venueId="old-town")
    workers.drain()

    page = owner.open("/watch")
    assert "One cashier made 4 sales to one card in one day 10 Jun 2026 By: Karol Jana <i> Entries 1, 2" in page.text
    assert len(page.links(jana.id)) == 2
    ok(shop.merge(twin, jana))
    assert len(owner.open("/watch").links(twin.id)) == 2
    erase(shop, twin)
    assert (found("memberIds"), owner.open("/watch").text.count("By: Karol Erased since")) == ([[], []], 2)
    assert [text for text in ("Jana", jana.card) if text in json.dumps(all_items())] == []


def test_findings_are_paged_and_end_after_ninety_days(shop, clock, found):
    for _ in range(2):
        clock.shift(timedelta(days=1))
        shop.enrol(500)
    assert found("day") == ["2026-06-12", "2026-06-11"]
    cursor = ok(shop.admin("GET", "/watch", params={"limit": 1}))["nextCursor"]
    assert [each["day"] for each in ok(shop.admin("GET", "/watch", params={"cursor": cursor}))["items"]] == [
        "2026-06-11"
    ]

    clock.shift(timedelta(days=90))

    assert found("day") == ["2026-06-12"]
    assert shop.counter().admin("GET", "/watch").status_code == 403


def test_each_owner_gets_one_mail_at_seven_and_none_after_a_quiet_day(shop, workers, clock, monkeypatch):
    for role, name in (("owner", "olga"), ("owner", "oto"), ("staff", "karol")):
        invite(shop, role, email=f"{name}@example.com")
    member = shop.enrol(700, name="Jana")
    buy(shop, member, 5)
    workers.drain()
    clock.move_to(MORNING - timedelta(seconds=1))
    workers.sweep()
    assert workers.mail() == []

    def fail_for_oto(sent):
        if sent.to.startswith("oto"):
            raise TryAgain("SES is busy")
        mail.send_mail(sent)

    with monkeypatch.context() as patch:
        patch.setattr("functions.workers.jobs.mail.send_mail", fail_for_oto)
        clock.move_to(MORNING)
        workers.sweep()
    for hours in (1, 24):
        clock.shift(timedelta(hours=hours))
        workers.sweep()

    first, second = workers.mail()
    assert [first["to"], second["to"]] == ["olga@example.com", "oto@example.com"]
    assert first["subject"] == "Blue Door: 2 things to look at"
    assert "2026-06-10: A card earned 5 times in one day.\nBy: admin key\n" in first["text"]
    assert (f"/office/{shop.id}/members/{member.id}" in first["text"], "Jana" in first["text"]) == (True, False)


def test_a_long_mail_says_that_there_is_more(shop, workers, clock, monkeypatch):
    monkeypatch.setattr(daily_mail, "FINDINGS_IN_A_MAIL", 2)
    invite(shop)
    for _ in range(3):
        shop.enrol(500)
    workers.drain()
    clock.move_to(MORNING)
    workers.sweep()

    (sent,) = workers.mail()
    assert (sent["subject"], sent["text"].count("+500")) == ("Blue Door: more than 2 things to look at", 2)
