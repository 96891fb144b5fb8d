"""The base models, and the field types that bound what comes from outside."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    WithJsonSchema,
    model_validator,
)

MAX_LINES = 500
MAX_POINTS = 10**9
_MAX_DIGITS = 15
_MAX_DECIMALS = 40  # Enough for what a float leaves of 0.1 + 0.2 - 0.3.


def _camel_case(name: str) -> str:
    """pydantic's own takes three regular expressions, for each of some five hundred fields at a cold start."""
    first, *others = name.split("_")
    return first + "".join(map(str.capitalize, others))


class Model(BaseModel):
    model_config = ConfigDict(
        alias_generator=_camel_case,
        validate_by_name=True,
        serialize_by_alias=True,
        hide_input_in_errors=True,  # an error may be logged, and the input may be personal
        defer_build=True,  # a cold start builds only the validators that its request uses
        protected_namespaces=(),  # checking every field's name against them slows a cold start
    )


class Input(Model):
    """Written by a till or a person: an id may be a number, and null means "not given"."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return {name: value for name, value in given.items() if value is not None}
        return given


class Choice(StrEnum):
    """An enum that reads `EAT_IN`, `Eatin` and `eat-in` alike."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        if not isinstance(value, str):
            return None
        return next((choice for choice in cls if _letters(choice) == _letters(value)), None)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text)).lower()


def _of_sane_size(number: Decimal) -> Decimal:
    # 1e999999999 is eleven bytes on the wire and gigabytes as an integer.
    if not number.is_finite() or number.adjusted() >= _MAX_DIGITS:
        raise ValueError(f"must have at most {_MAX_DIGITS} digits before the decimal point")
    if int(number.as_tuple().exponent) < -_MAX_DECIMALS:
        raise ValueError(f"must have at most {_MAX_DECIMALS} decimals")
    return number


def _countable(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a whole number, not true or false")
    return _of_sane_size(value) if isinstance(value, Decimal) else value


def _of_sane_year(moment: datetime) -> datetime:
    if not 1970 <= moment.year <= 9000:
        raise ValueError("must be between the years 1970 and 9000")
    return moment


Number = Annotated[Decimal, AfterValidator(_of_sane_size)]
Whole = Annotated[int, Field(gt=-(10**_MAX_DIGITS), lt=10**_MAX_DIGITS), BeforeValidator(_countable)]
Points = Annotated[int, Field(ge=0, le=MAX_POINTS), BeforeValidator(_countable)]
Count = Annotated[int, Field(ge=1, le=MAX_POINTS), BeforeValidator(_countable)]
Days = Annotated[int, Field(ge=1, le=3660), BeforeValidator(_countable)]
Moment = Annotated[datetime, AfterValidator(_of_sane_year)]
Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
NumberOrText = Annotated[Label, WithJsonSchema({"type": ["string", "integer"]})]
"""An id that the vendor itself writes both ways."""
Note = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Slug = Annotated[str, StringConstraints(strip_whitespace=True, pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$")]


def blank_as_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


# Tills and forms send "" for what they do not have.
OptionalLabel = Annotated[Label | None, BeforeValidator(blank_as_none)]
