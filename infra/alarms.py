"""The alarms of a stage. Plain data: the stack makes CloudWatch alarms of it, and the tests set each one off.

None is per routed function, so their number stays the same as the API grows.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from functions.spec import Every, FromMailReports, FromQueue, FromStream, Function
from infra.options import Options
from shared.runtime.telemetry import NAMESPACE
from shared.store.kinds.jobs import Queue

_HOUR_S = 3600
_OLDEST_S = {
    Queue.TICKETS: 600,
    Queue.LINKS: 300,
    Queue.JOINING: 600,
    Queue.IMPORTS: _HOUR_S,
    Queue.DELIVERIES: 36 * _HOUR_S,  # A delivery to a partner who is down waits for about a day, by design.
    Queue.CAMPAIGNS: _HOUR_S,  # A campaign may take days, but each of its messages waits ten minutes at most.
}


class Silence(Enum):
    """What a period without data means."""

    GOOD = auto()
    BAD = auto()
    NO_NEWS = auto()


@dataclass(frozen=True, slots=True)
class Metric:
    namespace: str
    name: str
    dimensions: Mapping[str, str]
    statistic: str = "Sum"
    period_minutes: int = 5


@dataclass(frozen=True, slots=True)
class Alarm:
    entry: str
    """Its heading in the runbook."""
    meaning: str
    metric: Metric
    at_least: float | None = None
    """Without it, it is the metric's absence that is wrong."""
    periods: int = 1
    of: str = ""
    silence: Silence = Silence.GOOD

    @property
    def name(self) -> str:
        return f"{self.entry}-{self.of}" if self.of else self.entry


@dataclass(frozen=True, slots=True)
class Watched:
    """The names by which CloudWatch knows a stage's parts."""

    options: Options
    api_id: str
    queues: Mapping[Queue, str]
    dead_letter_queues: Mapping[Queue, str]

    def api(self, name: str, statistic: str = "Sum") -> Metric:
        return Metric("AWS/ApiGateway", name, {"ApiId": self.api_id}, statistic)

    def service(self, name: str, statistic: str = "Sum") -> Metric:
        return Metric(NAMESPACE, name, {"service": self.options.names.service}, statistic)

    def function(self, function: Function, name: str, statistic: str = "Sum") -> Metric:
        return Metric("AWS/Lambda", name, {"FunctionName": self.options.names.of(function.name)}, statistic)


def waiting_in(queue_name: str) -> Metric:
    return Metric("AWS/SQS", "ApproximateNumberOfMessagesVisible", {"QueueName": queue_name}, "Maximum")


def oldest_in(queue_name: str) -> Metric:
    return Metric("AWS/SQS", "ApproximateAgeOfOldestMessage", {"QueueName": queue_name}, "Maximum")


def alarms(at: Watched) -> Iterator[Alarm]:
    yield Alarm("api-5xx", "Requests are failing", at.api("5xx"), 3)
    yield Alarm("failures", "Functions report failures", at.service("Failed"), 3)
    yield Alarm("api-latency", "Tills are kept waiting", at.api("Latency", "p90"), 3000, periods=3)
    yield Alarm("dead-letters", "A job was given up", at.service("DeadLetters"), 1)
    for queue, name in at.dead_letter_queues.items():
        yield Alarm("dead-letter-queues", "A message keeps killing its worker", waiting_in(name), 1, of=queue)
    for queue, name in at.queues.items():
        yield Alarm(f"{queue}-age", f"The {queue} queue is behind", oldest_in(name), _OLDEST_S[queue])
    for function in at.options.functions:
        yield from _of_triggers(function, at)
    yield _absence("sweep-silent", "The sweep has stopped", at.service("Swept"))
    failing = at.service("WalletCredentialsFailing", "Maximum")
    yield Alarm("wallet-credentials", "Wallet passes need new credentials", failing, 1, silence=Silence.NO_NEWS)
    if at.options.relay:
        down = at.service("RelayVenuesDown", "Minimum")
        # A run whose venues are all refused ends at once, and so reports only every ten minutes.
        yield Alarm("relay-venues", "Guests cannot pay through Qerko", down, 1, silence=Silence.NO_NEWS)
        yield _absence("relay-silent", "The Qerko relay has stopped", down)
    if at.options.mail_sender:
        # Just short of the 5% and the 0.1% at which SES reviews the account.
        for kind, rate in (("Bounce", 0.04), ("Complaint", 0.0008)):
            metric = Metric("AWS/SES", f"Reputation.{kind}Rate", {}, "Maximum", period_minutes=60)
            yield Alarm(f"mail-{kind.lower()}s", "SES may pause all mail", metric, rate, silence=Silence.NO_NEWS)


def _of_triggers(function: Function, at: Watched) -> Iterator[Alarm]:
    name, errors = function.name, at.function(function, "Errors")
    for trigger in function.triggers:
        if isinstance(trigger, FromStream):
            lag_ms = at.function(function, "IteratorAge", "Maximum")
            yield Alarm("stream-age", "The table's stream is behind", lag_ms, 300_000, of=name)
        if isinstance(trigger, FromQueue | FromStream | FromMailReports):
            # A function that cannot start, runs out of time or is killed counts no failure of its own.
            yield Alarm("worker-errors", f"{name} crashed", errors, 1, of=name)
        if isinstance(trigger, Every):
            # A period without a run would count as a good one.
            each_run = replace(errors, period_minutes=max(trigger.minutes, errors.period_minutes))
            yield Alarm("schedule-errors", f"{name} keeps failing", each_run, 1, periods=2, of=name)


def _absence(entry: str, meaning: str, metric: Metric) -> Alarm:
    return Alarm(entry, meaning, replace(metric, statistic="SampleCount"), periods=3, silence=Silence.BAD)
