"""Round trips and capacity units, counted from the calls that the real handlers make, by DynamoDB's billing rules."""

import json
import math
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import Any
from unittest.mock import patch

import time_machine

from benchmarks.cold import TILL_FUNCTIONS
from benchmarks.rig import Earns, fresh_table, open_shop
from cli.sample.data import fixed_key, sample_programme
from cli.sample.loading import load_samples
from functions.catalogue import BY_NAME
from infra.cache import ROOT
from shared.runtime import clock
from shared.services.identity import access
from shared.store.items import Item, Key
from shared.store.schema import INDEXES
from tests.support import cheerfy, lambdas, qerko
from tests.support.portos import Register
from tests.support.rbi import Kiosk
from tests.support.table import all_items
from tests.support.workers import Workers


def measure() -> dict[str, object]:
    trips = _round_trips()
    sample = sample_programme().model_dump(mode="json", include={"expiry", "tiers"})
    return {
        "round_trips": max(trips.values()),
        "round_trips_of_each": trips,
        "write_units": _units_of_an_earn(open_shop()),
        "write_units_with_tiers_and_expiry": _units_of_an_earn(open_shop(**sample)),
        "write_units_of_a_daily_guest": {
            expiry["kind"]: _units_of_an_earn(open_shop(**sample | {"expiry": expiry}), earlier_days=365)
            for expiry in (sample["expiry"], {"kind": "afterDays", "days": 365})
        },
        "visits": _visits(),
    }


def _round_trips() -> dict[str, int]:
    trips = {}
    for function in TILL_FUNCTIONS:
        fresh_table()
        load_samples()
        assert function.channel
        access.authenticate(fixed_key(function.channel), function.channel)
        calls = lambdas.start_recording()
        lambdas.invoke(function.name, json.loads((ROOT / "events" / f"{function.name}.json").read_bytes()))
        trips[function.name] = sum(call.service == "dynamodb" for call in calls)
    return trips


def _units_of_an_earn(shop: Any, earlier_days: int = 0) -> int:
    """The dearer of a member's next two earns, after one on each of the earlier days."""
    earns = Earns(shop)
    with time_machine.travel(clock.now()) as traveller:
        for _ in range(earlier_days):
            assert lambdas.invoke("rbi-update", earns.ours())["statusCode"] == 200
            traveller.shift(timedelta(days=1))
        events = [earns.ours(), earns.ours()]
        return max(_count(lambda: lambdas.invoke("rbi-update", events.pop()))["write_units"] for _ in range(2))


def _visits() -> dict[str, dict[str, int]]:
    """All that one member's visit sets off, the workers and the report included."""
    shop = open_shop()
    member, workers = shop.enrol(points=30, name="Jana Kováčová", email="jana.kovacova@example.com"), Workers()
    kiosk, register, till, app = Kiosk(shop), Register(shop), cheerfy.Till(shop), qerko.Qerko(shop)
    token = app.token(member)
    visits: dict[str, Callable[[], object]] = {
        "rbi": lambda: kiosk.sell(member, 3500),
        "portos": lambda: (register.spend(member, "small"), shop.buy(member, 35)),
        "cheerfy": lambda: till.send(cheerfy.ticket(member, 3500)),
        "qerko": lambda: app.dine(token, 35),
    }
    counted = {}
    for name, visit in visits.items():
        visit()  # Warms the key.
        workers.drain()
        counted[name] = dict(_count(visit, workers.drain))
    return counted


def _count(*steps: Callable[[], object]) -> Counter[str]:
    stored = {Key.of(item): item for item in all_items()}
    calls, total = lambdas.start_recording(), Counter[str]()
    with patch.object(lambdas, "invoke", wraps=lambdas.invoke) as invoke:
        for step in steps:
            step()
    total["invocations"] = invoke.call_count
    total["requests"] = sum(BY_NAME[made.args[0]].takes_http for made in invoke.call_args_list)
    for call in calls:
        total["sqs_requests"] += 3 * (call.operation == "SendMessage")  # Sent, received, deleted.
        if call.operation == "BatchGetItem":
            keys = (Key.of(key) for wanted in call.params["RequestItems"].values() for key in wanted["Keys"])
            total["read_units"] += sum(_blocks([stored.get(key, {})], 4096) for key in keys)
        elif call.operation == "Query":
            total["read_units"] += _query_units(call.params, stored)
        elif call.operation == "PutItem":
            total["write_units"] += _write_units(call.params, stored, 1)
        elif call.operation == "TransactWriteItems":
            actions = (action for named in call.params["TransactItems"] for action in named.values())
            total["write_units"] += sum(_write_units(action, stored, 2) for action in actions)
    return total


def _query_units(query: Item, stored: dict[Key, Item]) -> int:
    """At most: as if it read all that its limit allows of its partition. Its items are billed by their sum."""
    partition = query["ExpressionAttributeValues"][":partition"]["S"]
    items = [item for key, item in stored.items() if key.partition == partition and item][: query.get("Limit")]
    return max(math.ceil(sum(map(_bytes, items)) / 4096), 1)


def _write_units(action: Item, stored: dict[Key, Item], factor: int) -> int:
    """By the larger of the old and the new item; then one unit for each index entry that goes, and each that comes."""
    key = Key.of(action.get("Item") or action["Key"])
    old, new = stored.get(key, {}), action.get("Item", {})
    stored[key] = new
    units = factor * _blocks([old, new], 1024)
    for index in INDEXES:
        before, after = ((item.get(index.partition_key), item.get(index.sort_key)) for item in (old, new))
        units += 0 if before == after else all(before) + all(after)
    return units


def _blocks(items: Iterable[Item], block_bytes: int) -> int:
    return max(math.ceil(max(map(_bytes, items)) / block_bytes), 1)


def _bytes(item: Item) -> int:
    return sum(len(name) + len(next(iter(value.values())).encode()) for name, value in item.items())
