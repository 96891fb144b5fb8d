"""A catalogue row as IAM statements. Plain data: the stacks make roles of it, and the tests hold every call to it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from functions.spec import FromQueue, FromStream, Function, Grant
from shared.store.kinds.jobs import Queue
from shared.store.schema import INDEXES, LIST_INDEX

SERVICES = ("dynamodb", "ses", "sqs", "ssm")
"""All that a function can make a client for: the bundle has no model of any other."""

_NO_RESOURCE = "The action takes no resource."
_OWN_FOLDER = "Secrets are made at run time, all in the stage's own folder."


@dataclass(frozen=True, slots=True)
class Resources:
    """The ARNs of one stage."""

    table: str
    stream: str
    queues: Mapping[Queue, str]
    log_group: str
    secrets: str
    mail_identities: tuple[str, ...]
    mail_sender: str | None
    """An address, not an ARN."""


@dataclass(frozen=True, slots=True)
class Statement:
    service: str
    actions: tuple[str, ...]
    resources: tuple[str, ...]
    why_wildcard: str = ""
    """Without it, a wildcard in a resource fails the synth."""
    only_if: Mapping[str, str] = field(default_factory=dict)
    """Condition keys, and the string that each must equal."""


def statements(function: Function, at: Resources, *, tracing: bool = False) -> Iterator[Statement]:
    yield Statement("logs", ("CreateLogStream", "PutLogEvents"), (at.log_group,), "Lambda names the log's streams.")
    if tracing:
        yield Statement("xray", ("PutTelemetryRecords", "PutTraceSegments"), ("*",), _NO_RESOURCE)
    granted = _by_grant(at)
    yield from (statement for grant, statement in granted.items() if grant in function.grants)
    for trigger in function.triggers:
        if isinstance(trigger, FromQueue):
            consuming = ("ChangeMessageVisibility", "DeleteMessage", "GetQueueAttributes", "ReceiveMessage")
            yield Statement("sqs", consuming, (at.queues[trigger.queue],))
        elif isinstance(trigger, FromStream):
            yield Statement("dynamodb", ("DescribeStream", "GetRecords", "GetShardIterator"), (at.stream,))
            yield Statement("dynamodb", ("ListStreams",), ("*",), _NO_RESOURCE)


def _by_grant(at: Resources) -> dict[Grant, Statement]:
    indexes = (f"{at.table}/index/{index.name}" for index in INDEXES)
    writing = ("ConditionCheckItem", "DeleteItem", "PutItem", "UpdateItem")
    granted = {
        Grant.GET_ITEMS: Statement("dynamodb", ("BatchGetItem", "GetItem"), (at.table,)),
        Grant.QUERY_ITEMS: Statement("dynamodb", ("Query",), (at.table, *indexes)),
        Grant.SCAN_LIST_INDEX: Statement("dynamodb", ("Scan",), (f"{at.table}/index/{LIST_INDEX.name}",)),
        Grant.WRITE_ITEMS: Statement("dynamodb", writing, (at.table,)),
        Grant.SEND_JOBS: Statement("sqs", ("SendMessage",), tuple(at.queues.values())),
        Grant.READ_MAIL_QUOTA: Statement("ses", ("GetSendQuota",), ("*",), _NO_RESOURCE),
        Grant.READ_SECRETS: Statement("ssm", ("GetParameter",), (at.secrets,), _OWN_FOLDER),
        Grant.READ_WALLET_SECRETS: Statement(
            "ssm", ("GetParameter",), (f"{at.secrets.removesuffix('*')}_wallet/*",), "One for each wallet."
        ),
        Grant.WRITE_SECRETS: Statement("ssm", ("DeleteParameter", "PutParameter"), (at.secrets,), _OWN_FOLDER),
    }
    if at.mail_sender:
        granted[Grant.SEND_MAIL] = Statement(
            "ses",
            ("SendEmail", "SendRawEmail"),
            at.mail_identities,
            "The sender may be verified by address or by domain, and have a default configuration set. "
            "The condition allows no other sender.",
            only_if={"ses:FromAddress": at.mail_sender},
        )
    return granted
