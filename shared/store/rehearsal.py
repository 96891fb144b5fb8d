"""The store's part of a keep-warm ping. Code is slow the first few times, so this runs it before a till does.

A made-up programme goes through all that happens to an item, short of being sent.
"""

from functools import cache
from typing import Any

import jmespath  # type: ignore[import-untyped]
from botocore.serialize import create_serializer

from shared.domain.programme import Tenant
from shared.runtime import aws
from shared.store.kinds.programmes import TENANT
from shared.store.reader import Reader
from shared.store.work import Work

ROUNDS = 9
"""Python specialises a function when it has run eight times."""
_NOBODY = "_ping"
"""No programme's id has an underscore."""
_PROGRAMME = {
    "name": "Ping",
    "timezone": "Europe/Prague",
    "earn": {"pointsPerUnit": {"EUR": "1"}},
    "venues": [{"id": "ping", "name": "Ping", "currency": "EUR"}],
}


def connect() -> None:
    """Reads an item that never exists, which every role allows."""
    Reader(_NOBODY).get(TENANT)


def made_up_tenant() -> Tenant:
    return Tenant.model_validate({"id": _NOBODY, "version": 1, "programme": _PROGRAMME})


def send_nowhere(work: Work) -> None:
    operation: Any = aws.dynamodb().meta.service_model.operation_model("TransactWriteItems")
    commit = {"TransactItems": work.writes("0"), "ClientRequestToken": "-"}
    create_serializer("json", include_validation=False).serialize_to_request(commit, operation)
    for parameter in operation.operation_context_parameters.values():
        jmespath.search(parameter["path"], commit)  # The SDK finds the tables' names so, and parses the path once.


@cache
def rehearse_once() -> None:
    for _ in range(ROUNDS):
        connect()
        TENANT.kind.decode(TENANT.kind.encode(TENANT.key(_NOBODY), made_up_tenant(), "0"))
