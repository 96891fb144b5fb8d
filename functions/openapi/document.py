"""The OpenAPI 3.1 document, from the catalogue and the models."""

import importlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from pydantic import TypeAdapter
from pydantic.alias_generators import to_camel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue

from functions.admin.api import Download, Operation
from functions.catalogue import FUNCTIONS
from functions.contract import BEARER, Contract
from functions.spec import Function, Route
from shared.domain.basket import Channel
from shared.runtime.http import Response

Json = dict[str, Any]

_JSON = "application/json"
_TEXT = {"schema": {"type": "string"}}


class _Dialect(GenerateJsonSchema):
    def decimal_schema(self, _: object) -> JsonSchemaValue:
        return {"type": ["number", "string"], "pattern": r"^-?\d+(\.\d+)?([eE][+-]?\d+)?$"}

    def tuple_schema(self, schema: Any) -> JsonSchemaValue:
        """A call's arguments, to which the caller may add more."""
        return {name: value for name, value in super().tuple_schema(schema).items() if name != "maxItems"}

    def normalize_name(self, name: str) -> str:
        """Where two protocols have a `Payment`, they are `RbiPayment` and `CheerfyPayment`, not whole module paths."""
        if package := re.fullmatch(r"(?:shared\.protocols|functions|shared)\.(\w+)\.\w+\.(.+)", name):
            name = package[1].title() + package[2]
        return super().normalize_name(name)

    def field_title_should_be_set(self, _: object) -> bool:
        return False


@dataclass(frozen=True, slots=True)
class _Pending:
    """Stands where a type's schema will be. All are made together, so that they share their definitions."""

    type: Any
    mode: JsonSchemaMode


def document_text() -> str:
    paths: dict[str, Json] = {}
    contracts: dict[Channel, Contract] = {
        channel: _contract(channel) for channel in Channel if channel is not Channel.COUNTER
    }
    for function in FUNCTIONS:
        if channel := function.channel:
            for path, method, operation in _operations(function, contracts[channel]):
                paths.setdefault(path, {})[method.lower()] = _completed(operation, path, channel, contracts[channel])
    pending = list(dict.fromkeys(_pending_in(paths)))
    schemas, definitions = TypeAdapter.json_schemas(
        [(wanted, wanted.mode, TypeAdapter(wanted.type)) for wanted in pending],
        ref_template="#/components/schemas/{model}",
        schema_generator=_Dialect,
    )
    document = {
        "openapi": "3.1.0",
        "info": {
            "title": "Tillpoints",
            "version": "1",
            "description": "Four till protocols and an admin API over one points ledger. Unknown fields are ignored.",
            "license": {"name": "MIT", "identifier": "MIT"},
        },
        "tags": [{"name": contract.title} for contract in contracts.values()],
        "paths": dict(sorted(paths.items())),
        "components": {
            "securitySchemes": {channel: contract.security for channel, contract in contracts.items()}
            | {Channel.COUNTER: BEARER},
            "schemas": definitions["$defs"],
        },
    }
    return (
        json.dumps(document, indent=1, ensure_ascii=False, default=lambda wanted: schemas[wanted, wanted.mode]) + "\n"
    )


def _contract(channel: Channel) -> Contract:
    contract: Contract = importlib.import_module(f"functions.{channel}.contract").CONTRACT
    return contract


def _operations(function: Function, contract: Contract) -> Iterator[tuple[str, str, Json]]:
    routes = [trigger for trigger in function.triggers if isinstance(trigger, Route)]
    for route in routes:
        name = function.name if route is routes[0] else f"{function.name}-by-{route.method.lower()}"
        body, answer = contract.models(function, route)
        query = [{"name": name, "in": "query", **_TEXT, **contract.query.get(name, {})} for name in route.query]
        yield route.path, route.method, _operation(name, function.summary, query, _content(body, "validation"), answer)
    if not routes:
        for operation in importlib.import_module(function.module).api.operations:
            yield operation.path, operation.method, _admin_operation(operation)


def _admin_operation(operation: Operation) -> Json:
    hints = operation.hints
    body = _content(hints.get("body"), "validation")
    if not body and "request" in hints and operation.method == "POST":
        body = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    query = []
    for name, field in hints["query"].model_fields.items() if "query" in hints else ():
        schema = _Pending(field.rebuild_annotation(), "validation")
        described = {"description": field.description} if field.description else {}
        query.append(
            {"name": field.alias or name, "in": "query", "required": field.is_required(), "schema": schema, **described}
        )
    also: Json = {"security": [{Channel.COUNTER: []}]} if operation.at_counter else {}
    return _operation(operation.name, operation.summary, query, body, hints["return"], operation.status) | also


def _operation(name: str, summary: str, query: list[Json], body: Json | None, answer: Any, status: int = 200) -> Json:
    content = {"text/csv": _TEXT} if answer is Response else _content(answer, "serialization")
    if isinstance(answer, type) and issubclass(answer, Download):
        content = {answer.media_type: {"schema": {"type": "string", "format": "binary"}}}
    return {
        "operationId": to_camel(name.replace("-", "_")),
        "summary": summary,
        "parameters": query,
        **({"requestBody": {"required": True, "content": body}} if body else {}),
        "responses": {str(status): {"description": HTTPStatus(status).phrase, "content": content}},
    }


def _completed(operation: Json, path: str, channel: Channel, contract: Contract) -> Json:
    error = {contract.error_media_type: {"schema": _Pending(contract.error, "serialization")}}
    operation["responses"]["4XX"] = {"description": "Refused. Nothing has changed.", "content": error}
    operation["responses"]["5XX"] = {"description": "Failed. It is safe to send the request again.", "content": error}
    from_path = [{"name": name, "in": "path", "required": True, **_TEXT} for name in re.findall(r"\{(\w+)\}", path)]
    return {
        "tags": [contract.title],
        **operation,
        "parameters": from_path + operation["parameters"],
        "security": [{channel: []}, *operation.get("security", ())],
    }


def _content(model: Any, mode: JsonSchemaMode) -> Json | None:
    return {_JSON: {"schema": _Pending(model, mode)}} if model else None


def _pending_in(node: object) -> Iterator[_Pending]:
    if isinstance(node, _Pending):
        yield node
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _pending_in(child)
