"""Walking a programme as it was written, beside the models that say what may stand where."""

from collections.abc import Iterator
from functools import cache
from types import UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from shared.domain.money import Currency
from shared.domain.programme import Programme


class Spot(NamedTuple):
    """A value in the document, or a key of a table such as prices."""

    path: str
    value: Any
    expected: Any
    """Its type."""
    within: tuple[type[BaseModel], ...]
    """The models around it, from the programme inwards."""


def spots(document: object) -> Iterator[Spot]:
    """It passes over what has the wrong shape, which is for parsing to report."""
    return _from(Spot("", document, Programme, ()))


@cache
def fields_of(model: type[BaseModel]) -> dict[str, Any]:
    """Each field's type, by the name that the manual gives it."""
    hints = get_type_hints(model, include_extras=True)
    return {field.alias or name: _bare(hints[name]) for name, field in model.model_fields.items()}


def name_of(key: str, model: type[BaseModel]) -> str | None:
    """`price_points` is as good as `pricePoints`."""
    if key in model.model_fields:
        return model.model_fields[key].alias
    return key if key in fields_of(model) else None


def is_model(expected: Any) -> bool:
    return get_origin(expected) is None and isinstance(expected, type) and issubclass(expected, BaseModel)


def below(path: str, key: str) -> str:
    return f"{path}.{key[:64]}".removeprefix(".")


def _from(spot: Spot) -> Iterator[Spot]:
    yield spot
    path, value, expected, within = spot
    if is_model(expected) and isinstance(value, dict):
        for key, inner in value.items():
            if name := name_of(key, expected):
                yield from _from(Spot(below(path, key), inner, fields_of(expected)[name], (*within, expected)))
    elif get_origin(expected) is list and isinstance(value, list):
        for index, inner in enumerate(value):
            yield from _from(Spot(f"{path}[{index}]", inner, _bare(get_args(expected)[0]), within))
    elif get_origin(expected) is dict and isinstance(value, dict):
        yield from (Spot(below(path, key), key, _bare(get_args(expected)[0]), within) for key in value)


def _bare(hint: Any) -> Any:
    """Without its bounds, and without `| None`."""
    if hint != Currency and get_origin(hint) in (Annotated, Union, UnionType):
        return _bare(get_args(hint)[0])
    return hint
