"""SDK clients, made on first use and kept for the life of the process."""

import json
import os
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any, cast

from botocore import handlers
from botocore.config import Config
from botocore.session import Session

if TYPE_CHECKING:
    from types_boto3_dynamodb import DynamoDBClient
    from types_boto3_ses import SESClient
    from types_boto3_sqs import SQSClient
    from types_boto3_ssm import SSMClient

# A till waits about 5 s, the SDK by default 60. The store retries by itself, against its own deadline.
_TABLE = Config(
    connect_timeout=1,
    read_timeout=1.5,
    retries={"total_max_attempts": 1},
    parameter_validation=False,
    user_agent="Tillpoints",  # The SDK would compose its own twice for every call, which is a tenth of the call's CPU.
)
_OTHERS = Config(connect_timeout=2, read_timeout=5, retries={"mode": "standard", "total_max_attempts": 3})
# An emulator shares its cores with everything else, and stalls for seconds on a busy machine.
_EMULATOR = Config(read_timeout=30)


@cache
def client(service: str) -> Any:
    """From boto3's own core. The `boto3` module on top adds resources and S3 transfers, which cost a cold start."""
    session, config = (_table_session(), _TABLE) if service == "dynamodb" else (Session(), _OTHERS)
    return session.create_client(
        service, config=config.merge(_EMULATOR) if "AWS_ENDPOINT_URL" in os.environ else config
    )


def _table_session() -> Session:
    """Nine in ten of the SDK's hooks are for other services or for its documentation, and registering them is slow.

    Leaving them out saves a cold start a third of the time that making the client takes: 18 ms against 28.
    """
    session = Session(include_builtin_handlers=False)
    events = session.get_component("event_emitter")
    for event, hook, *place in handlers.BUILTIN_HANDLERS:
        stage, service, *_ = f"{event}.*".split(".")
        if stage != "docs" and service in ("*", "dynamodb"):
            first, last = handlers.REGISTER_FIRST in place, handlers.REGISTER_LAST in place
            (events.register_first if first else events.register_last if last else events.register)(event, hook)
    for read in ("Query", "BatchGetItem"):
        events.register(f"before-parse.dynamodb.{read}", _take_as_sent)
    return session


def _take_as_sent(response_dict: dict[str, Any], customized_response_dict: dict[str, Any], **_: Any) -> None:
    """The SDK walks every attribute only to decode binary ones, of which we have none. A year's report has millions."""
    if response_dict["status_code"] == 200:
        with suppress(ValueError):  # A garbled answer is left to the SDK's checksum.
            customized_response_dict.update(json.loads(response_dict["body"]))
            response_dict["body"] = b"{}"


def dynamodb() -> "DynamoDBClient":
    return cast("DynamoDBClient", client("dynamodb"))


def sqs() -> "SQSClient":
    return cast("SQSClient", client("sqs"))


def ses() -> "SESClient":
    return cast("SESClient", client("ses"))


def ssm() -> "SSMClient":
    return cast("SSMClient", client("ssm"))
