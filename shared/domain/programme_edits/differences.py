"""What differs between two programmes. In a list, things are the same if their `id` is."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any

from pydantic import BaseModel

from shared.domain.programme import Programme
from shared.domain.rules import Gifts, Tiers

ORDER = "(order)"
"""In the place of an id, for a list whose things have changed places."""


class Id(str):
    """A step of a path that picks one thing of a list."""


@dataclass(frozen=True, slots=True)
class Difference:
    path: tuple[str, ...]
    before: Any
    after: Any
    """Either is None if there is nothing there. A whole object is a dict, without its defaults."""

    @property
    def field(self) -> str:
        """Such as `rewards[five-off].pricePoints`."""
        return "".join(f"[{step}]" if isinstance(step, Id) else f".{step}" for step in self.path).removeprefix(".")

    def overlaps(self, other: "Difference") -> bool:
        return all(ours == theirs for ours, theirs in zip(self.path, other.path, strict=False))


def between(before: Programme, after: Programme) -> list[Difference]:
    return list(_compare((), _filled_in(before), _filled_in(after)))


def as_text(value: Any) -> str | None:
    """For people to read."""
    match value:
        case None | []:
            return None
        case bool():
            return "yes" if value else "no"
        case datetime():
            return value.isoformat(" ", "seconds" if value.second else "minutes")
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case list():
            return ", ".join(map(str, value))
        case dict():
            return "; ".join(_labelled(key, inner) for key, inner in value.items())
    return str(value)


def _labelled(key: str, value: Any) -> str:
    return f"{key} ({as_text(value)})" if isinstance(value, dict) else f"{key}: {as_text(value)}"


def _filled_in(programme: Programme) -> Programme:
    """So that the first tier or gift is added like any other."""
    tiers = programme.tiers or Tiers.model_construct(levels=[])
    return programme.model_copy(update={"tiers": tiers, "gifts": programme.gifts or Gifts()})


def _compare(path: tuple[str, ...], before: Any, after: Any) -> Iterator[Difference]:
    if before == after:
        return
    if isinstance(before, BaseModel) and isinstance(after, BaseModel):
        for name, field in type(before).model_fields.items():
            yield from _compare((*path, field.alias or name), getattr(before, name), getattr(after, name))
    elif isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            yield from _compare((*path, key), before.get(key), after.get(key))
    elif isinstance(before, list) and isinstance(after, list) and isinstance((before or after)[0], BaseModel):
        old, new = ({Id(each.id): each for each in things} for things in (before, after))
        yield from _compare(path, old, new)
        yield from _compare((*path, Id(ORDER)), [key for key in old if key in new], [key for key in new if key in old])
    else:
        yield Difference(path, _plain(before), _plain(after))


def _plain(value: Any) -> Any:
    return value.model_dump(exclude_defaults=True) if isinstance(value, BaseModel) else value
