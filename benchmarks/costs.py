"""The monthly AWS bill, from the counted calls. The prices are second-hand US East list prices, without a free tier."""

from collections.abc import Mapping
from statistics import mean

from functions.catalogue import FUNCTIONS
from functions.spec import Every
from infra.alarms import Watched, alarms
from infra.options import Options
from shared.store.kinds.jobs import Queue
from shared.store.schema import DUE_SHARDS

_USD_PER_MILLION = {
    "requests": 1.00,
    "invocations": 0.20,
    "write_units": 0.625,
    "read_units": 0.125,
    "sqs_requests": 0.40,
}
_USD_PER_GB_SECOND = 0.0000133334
_USD_PER_ALARM = 0.10
_USD_PER_METRIC = 0.30
_USD_PER_DASHBOARD = 3.00
_USD_PER_LOG_GB = 0.50 + 0.03
"""Taking it in, and keeping it for a month."""
_USD_PER_TABLE_GB = 0.25 + 0.20
"""Storage and point-in-time recovery."""
_USD_PER_MAIL = 0.0001

# Assumed, not measured.
_VISITS_PER_VENUE = 100 * 30
_WARM_GB_SECONDS = 0.05
_COLD_GB_SECONDS = 0.6
_MOST_COLD_STARTS = 100_000
"""Every call is taken for a cold one, until about 25 functions start every 10 minutes."""
_SWEEPS = 30 * 24 * 60
_SCHEDULED = sum(
    _SWEEPS // trigger.minutes
    for function in FUNCTIONS
    for trigger in function.triggers
    if isinstance(trigger, Every) and not function.switch
)
_IDLE_POLLS = len(Queue) * 5 * 3 * _SWEEPS
"""Five pollers for each queue, three long polls a minute."""
_METRICS = 11
"""All that the functions count. A metric is paid for by the hours in which it has data, so this is the most."""
_LOG_BYTES_PER_INVOCATION = 1200
"""Lambda's own lines, our line, the metrics and the access log."""
_STORED_BYTES_PER_VISIT = 1500
_MONTHS_STORED = 12
_MAILS_PER_VISIT = 0.1
_PINGS = _SWEEPS // 5
_PING_GB_SECONDS = 0.01
_STARTS_WHILE_PINGED = 30 * 12
"""Lambda replaces even a busy process, every two hours or so."""


def monthly_usd(visits: Mapping[str, Mapping[str, int]], venues: int) -> dict[str, float]:
    """For visits spread evenly over the protocols."""
    count = _VISITS_PER_VENUE * venues
    used = {name: mean(visit.get(name, 0) for visit in visits.values()) * count for name in _USD_PER_MILLION}
    cold_starts = min(used["invocations"], _MOST_COLD_STARTS)
    used["read_units"] += 2 * cold_starts + _SWEEPS * DUE_SHARDS / 2
    used["invocations"] += _SCHEDULED
    used["sqs_requests"] += _IDLE_POLLS
    usd = {name: used[name] * price / 1e6 for name, price in _USD_PER_MILLION.items()}
    compute = (used["invocations"] * _WARM_GB_SECONDS + cold_starts * _COLD_GB_SECONDS) * _USD_PER_GB_SECOND
    by_service = {
        "api_gateway": usd["requests"],
        "lambda": usd["invocations"] + compute,
        "dynamodb": usd["write_units"] + usd["read_units"],
        "sqs": usd["sqs_requests"],
        "storage": count * _MONTHS_STORED * _STORED_BYTES_PER_VISIT / 1e9 * _USD_PER_TABLE_GB,
        "mail": count * _MAILS_PER_VISIT * _USD_PER_MAIL,
        "logs": used["invocations"] * _LOG_BYTES_PER_INVOCATION / 1e9 * _USD_PER_LOG_GB,
        "monitoring": _alarms() * _USD_PER_ALARM + _METRICS * _USD_PER_METRIC + _USD_PER_DASHBOARD,
    }
    return {name: round(amount, 2) for name, amount in (by_service | {"total": sum(by_service.values())}).items()}


def keep_warm_usd() -> dict[str, float]:
    """For each protocol, without the cold starts that it saves. A schedule's rule is free."""
    per_ping = (
        (_USD_PER_MILLION["invocations"] + _USD_PER_MILLION["read_units"]) / 1e6
        + _PING_GB_SECONDS * _USD_PER_GB_SECOND
        + _LOG_BYTES_PER_INVOCATION / 1e9 * _USD_PER_LOG_GB
    )
    per_function = _PINGS * per_ping + _STARTS_WHILE_PINGED * _COLD_GB_SECONDS * _USD_PER_GB_SECOND
    settings = {str(row.channel): Options.of({"keepWarm": [row.channel]}) for row in FUNCTIONS if row.channel}
    return {name: round(sum(map(one.keeps_warm, FUNCTIONS)) * per_function, 2) for name, one in settings.items()}


def _alarms() -> int:
    """Of a stage that sends mail and has no relay."""
    queues = {queue: str(queue) for queue in Queue}
    return len(list(alarms(Watched(Options.of({"mailSender": "a@example.com"}), "api", queues, queues))))
