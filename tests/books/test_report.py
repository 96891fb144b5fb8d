from datetime import UTC, datetime, timedelta

import pytest

from cli.local.event_sources import TableStream
from tests.support import lambdas
from tests.support.books import audit, erase, remove, report, store, stored
from tests.support.workers import Workers

NOTHING = {"earned": 0, "spent": 0, "expired": 0, "imported": 0, "adjusted": 0}


def points(figures):
    return {name: figures[name] for name in figures.keys() & {*NOTHING, "outstanding", "venueId"}}


def entry_records():
    stream, records = TableStream(), []
    while more := stream.read():
        records += more
    return [record for record in records if "#entry#" in record["dynamodb"]["Keys"]["pk"]["S"]]


def deliver(records):
    return lambdas.invoke("report", {"Records": records})["batchItemFailures"]


def test_points_are_reported_by_day_and_venue(open_shop, clock):
    shop = open_shop(expiry={"kind": "afterDays", "days": 2, "warnDays": 0})
    member = shop.enrol(points=10)
    purchase = shop.buy(member, "120.00")
    clock.shift(timedelta(days=1))
    shop.buy(member, "500", venueId="brno", rewardIds=["five-off"])
    shop.refund(purchase, "5.00")
    clock.shift(timedelta(days=2))
    Workers().sweep()

    found = report(shop, **{"from": "2026-06-10"})

    assert [(day["day"], day["earned"], day["spent"], day["expired"], day["outstanding"]) for day in found["days"]] == [
        ("2026-06-10", 120, 0, 0, 130),
        ("2026-06-11", 15, 100, 0, 45),
        ("2026-06-12", 0, 0, 0, 45),
        ("2026-06-13", 0, 0, 25, 20),
    ]
    assert list(map(points, found["days"][1]["venues"])) == [
        NOTHING | {"venueId": "brno", "earned": 20, "spent": 100, "outstanding": -80},
        NOTHING | {"venueId": "old-town", "earned": -5, "outstanding": 115},
    ]
    assert points(found["venues"][0]) == NOTHING | {"venueId": None, "adjusted": 10, "expired": 25, "outstanding": -15}
    assert found["total"]["outstanding"] == shop.points(member) == audit(shop)["balance"] == 20
    assert points(report(shop, venueId="brno")["total"]) == NOTHING | {"earned": 20, "spent": 100, "outstanding": -80}
    assert audit(shop)["unreportedEntries"] == 0


def test_a_late_ticket_counts_on_its_own_day_in_the_programmes_zone(shop, clock):
    shop.buy(shop.enrol(), "10.00", at="2026-06-07T22:30:00Z")
    Workers().drain()

    assert [day["day"] for day in report(shop)["days"] if day["earned"]] == ["2026-06-08"]


def test_outstanding_carries_what_came_before_the_period(shop, clock):
    member = shop.enrol()
    for month, day, amount in [(6, 30, "1"), (7, 1, "2"), (7, 14, "4"), (7, 15, "8"), (7, 16, "16")]:
        clock.move_to(datetime(2026, month, day, 10, tzinfo=UTC))
        shop.buy(member, amount)
    Workers().drain()

    def total(day):
        return points(report(shop, **{"from": day, "to": day})["total"])

    assert total("2026-07-01") == NOTHING | {"earned": 2, "outstanding": 3}
    assert total("2026-07-15") == NOTHING | {"earned": 8, "outstanding": 15}
    assert total("2027-01-01") == NOTHING | {"outstanding": 31}


def test_records_may_come_again_in_any_order_and_for_erased_entries(shop):
    first, second = shop.enrol(points=5), shop.enrol()
    for member, amount in [(first, "10"), (second, "20"), (first, "40")]:
        shop.buy(member, amount)
    records = entry_records()
    for batch in (records[::-1][:1], records[::-1], records * 2):
        assert deliver(batch) == []
    erase(shop, first)

    assert deliver(entry_records()) == []
    assert points(report(shop)["total"]) == NOTHING | {"earned": 70, "adjusted": 5 - 55, "outstanding": 20}


def test_the_next_record_makes_up_for_lost_ones(shop, clock):
    member = shop.enrol()
    for _ in range(35):
        clock.shift(timedelta(days=31))
        shop.buy(member, "1")

    assert deliver(entry_records()[-1:]) == []
    assert report(shop)["total"]["outstanding"] == 35


def test_only_the_record_that_fails_is_reported_and_it_counts_later(shop):
    members = [shop.enrol(points=points) for points in (1, 2, 4)]
    records, [entry] = entry_records(), stored("entry", members[1])
    remove(entry)

    assert deliver(records) == [{"itemIdentifier": records[1]["dynamodb"]["SequenceNumber"]}]
    assert report(shop)["total"]["outstanding"] == 5
    store(entry)
    assert (deliver(records[1:]), report(shop)["total"]["outstanding"]) == ([], 7)


def test_each_programme_has_its_own_report(open_shop):
    shops = [open_shop(), open_shop()]
    for points, shop in enumerate(shops, 1):
        shop.enrol(points=points)
    Workers().drain()

    assert [report(shop)["total"]["outstanding"] for shop in shops] == [1, 2]


@pytest.mark.parametrize(
    ("query", "status", "complaint"),
    [
        ({"from": "2026-02-02", "to": "2026-02-01"}, 400, "from: must start a period of 1 to 366 days"),
        ({"from": "2020-01-01", "to": "2026-02-01"}, 400, "from: must start a period of 1 to 366 days"),
        ({"to": "0001-01-01"}, 400, "to: "),
        ({"venueId": "prague"}, 404, "no venue 'prague'"),
    ],
)
def test_a_period_or_venue_that_cannot_be_is_refused(shop, query, status, complaint):
    response = shop.admin("GET", "/report", params=query)

    assert (response.status_code, complaint in response.json()["detail"]) == (status, True)


def test_points_that_a_refund_returned_are_not_spent(shop, workers):
    member = shop.enrol(200)
    shop.buy(member, "20", rewardIds=["small"])
    shop.refund(shop.buy(member, "20", rewardIds=["five-off"]))
    workers.drain()

    assert report(shop)["total"]["spent"] == 30
