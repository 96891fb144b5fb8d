"""Counts new entries into the report, looks for what is wrong in them, and puts each card's member on the roll."""

from contextlib import suppress

from aws_lambda_powertools.utilities.batch import EventType
from aws_lambda_powertools.utilities.data_classes.dynamo_db_stream_event import DynamoDBRecord
from aws_lambda_powertools.utilities.typing import LambdaContext

from functions.workers.batches import batch_function
from shared.runtime import telemetry
from shared.runtime.http import Event
from shared.services.accounting import counting, report
from shared.services.watch import looking
from shared.store.due import dismiss
from shared.store.items import Key
from shared.store.kinds.points import CARD, ENTRY
from shared.store.schema import DUE_INDEX


def _count(*records: Event) -> None:
    entries, due, new, members = [], [], set(), []
    for record in (record for record in records if "NewImage" in record["dynamodb"]):
        key, item = Key.of(record["dynamodb"]["Keys"]), record["dynamodb"]["NewImage"]
        if key.kind == CARD.name:
            members.append((key.programme_id, CARD.decode(item).member_id))
        elif key.kind == ENTRY.name and DUE_INDEX.sort_key in item:
            due.append(key)
            if record["eventName"] == "INSERT":  # Not one that an erasure rewrote.
                new.add(key)
        elif key.kind == ENTRY.name and record["eventName"] == "INSERT":  # Not the echo of our own dismissing.
            entries.append(key)
    report.count(entries + due)
    counting.put_on_roll(members)
    try:
        looking.look_at(new)
    except Exception:  # It must not hold up the counting. These stay due, so the sweep looks again.
        telemetry.logger.exception("Looking for what is wrong failed")
        due = [key for key in due if key not in new]
    for key in due:
        dismiss(key)


def _count_one(record: DynamoDBRecord) -> None:
    _count(record.raw_event)


_one_by_one = batch_function(EventType.DynamoDBStreams, _count_one)


def handler(event: Event, context: LambdaContext) -> Event:
    """Together, since many entries share a counter. If that fails, one by one, which finds and logs the cause."""
    with telemetry.invocation(context), suppress(Exception):
        _count(*event["Records"])
        return {"batchItemFailures": []}
    return _one_by_one(event, context)
