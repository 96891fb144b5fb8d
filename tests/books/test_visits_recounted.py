"""The audit and the recount hold for visits as they do for points."""

import json
import random
import re
from pathlib import Path

import pytest

from cli.local.data_file import DataFile
from shared.services import programmes
from shared.services.accounting import counting
from shared.services.accounting import recount as recounting
from shared.store.items import Key
from tests.books.test_visits import habits_of, noon, recount, trade
from tests.support import faults
from tests.support.books import (
    alter,
    audit,
    counters,
    export,
    remove,
    report,
    rows_of,
    spoil,
    store,
    stored,
)
from tests.support.shop import Shop, ok


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda _: alter(counters("report#visits")[0], **{"sales:EUR": 1}), "other visits, sales or rewards"),
        (lambda _: remove(counters("report#visits")[0]), "other visits, sales or rewards"),
        (lambda _: spoil(counters("report#visits")[0]), "visits of 2026-06-10/old-town cannot be read"),
        (lambda _: alter(counters("report#visits")[0] | {"sk": {"S": "2026-06-01/x"}}, visits=1), "other visits"),
        (lambda kept: store(kept, habits={"visits": 7}), "keeps for the member"),
        (lambda kept: store(kept, number=50), "keeps for the member"),
        (lambda kept: spoil(kept, data={"S": "{"}), "bookmark of visits cannot be read"),
        (remove, "other visits, sales or rewards"),
    ],
)
def test_the_audit_finds_damage_and_a_recount_mends_it(shop, workers, clock, damage, complaint):
    member = shop.enrol()
    shop.buy(member, "10")
    workers.drain()
    damage(*stored("visitBookmark", member))

    assert complaint in audit(shop)["differences"][0]["detail"]
    recount(shop, workers)
    shop.buy(member, "5")
    workers.drain()
    assert (trade(shop), habits_of(shop, member).visits, audit(shop)["differences"]) == ((2, {"EUR": 15}, 1), 2, [])


def test_a_recount_is_exact_when_tills_sell_and_refund_between_any_two_of_its_calls(shop, workers, clock):
    chance, guests = random.Random(1), [shop.enrol() for _ in range(4)]
    standing = [shop.buy(guest, "1", at=noon(days_ago)) for guest in guests for days_ago in range(3)]
    workers.drain()
    for guest in guests:  # As release 1 leaves them.
        remove(*stored("visitBookmark", guest))
    for counter in counters("report#visits"):
        remove(counter)

    def trade_a_little():
        if chance.random() < 0.3:
            shop.refund(standing.pop(chance.randrange(len(standing))))
        else:
            standing.append(shop.buy(chance.choice(guests), "1", at=noon(chance.randrange(5))))
        counting.count([Key.of(stored("entry", chance.choice(guests))[-1])])

    ok(shop.admin("POST", "/report/recount"), 202)
    tenant = programmes.latest(shop.id)
    meanwhile = (faults.meanwhile(trade_a_little) if chance.random() < 0.25 else None for _ in range(300))
    with faults.injected(*meanwhile, on=(*faults.WRITES, "BatchGetItem", "Query")):
        while recounting._step(tenant, recounting.latest(tenant).id):
            pass
    workers.drain()

    books = audit(shop)
    assert (books["entries"] > 22, books["differences"]) == (True, [])
    assert trade(shop) == (len(standing), {"EUR": len(standing)}, 4)


def test_a_purchase_is_counted_in_one_transaction_without_reading_the_history(shop, workers, aws):
    member = shop.enrol()
    shop.buy(member, "10")
    workers.drain()
    shop.buy(member, "10")
    aws.clear()
    workers.drain()

    calls = [call for call in aws if call.function == "report"]
    (commit,) = (call.params["TransactItems"] for call in calls if call.operation == "TransactWriteItems")
    counted = [Key.of(action["Update"]["Key"]).id for action in commit if "Update" in action]
    put = [Key.of(action["Put"]["Item"]).kind for action in commit if "Put" in action]
    assert (counted, put.count("visitBookmark")) == (["days", "months", "visits"], 1)
    operations = [call.operation for call in calls]
    assert "Query" not in operations[: operations.index("TransactWriteItems")]  # After it, the watch reads a week.


def test_the_table_of_release_1_has_its_visits_after_a_recount(http, workers, clock):
    release = Path(__file__).parents[1] / "releases" / "release-1"
    DataFile(release / "table.jsonl").load()
    workers.miss_stream()
    shop = Shop(http, json.loads((release / "day.json").read_text())["adminKey"])
    entries = rows_of(export(shop, "entries"))
    assert trade(shop) == (0, {}, 0)

    recount(shop, workers)

    sales = [row for row in entries if row["Kind"] == "purchase"]
    paid = sum(float(row["Amount"] or 0) for row in entries)
    assert trade(shop) == (len(sales), {"EUR": paid}, len({row["Member id"] for row in sales}))
    uses = sum(len(re.findall("(?:reward|voucher):", row["Reasons"])) for row in entries)
    assert (report(shop)["total"]["rewards"]["taken"], uses > 5, audit(shop)["differences"]) == (uses, True, [])
