"""What differs between two programmes. In a list, things are the same if their `id` is."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from shared.domain.programme import Programme

ORDER = "(order)"
"""In the place of an id, for a list whose things have changed places."""


class Id(str):
    """A step of a path that picks one thing of a list."""


@dataclass(frozen=True, slots=True)
class Difference:
    path: tuple[str, ...]
    before: Any
    after: Any
    """Either is None if there is nothing there."""

    @property
    def field(self) -> str:
        """Such as `rewards[five-off].pricePoints`."""
        return "".join(f"[{step}]" if isinstance(step, Id) else f".{step}" for step in self.path).removeprefix(".")

    def overlaps(self, other: "Difference") -> bool:
        return all(ours == theirs for ours, theirs in zip(self.path, other.path, strict=False))


def between(before: Programme, after: Programme) -> list[Difference]:
    return list(_compare((), _document(before), _document(after)))


def as_text(value: Any) -> str | None:
    """For people to read. Within an object, what is blank, off or zero is left out."""
    match value:
        case None:
            return None
        case bool():
            return "yes" if value else "no"
        case datetime():
            return value.isoformat(" ", "seconds" if value.second else "minutes")
        case list():
            return ", ".join(f"({as_text(each)})" if isinstance(each, dict) else str(each) for each in value) or None
        case dict():
            texts = {key: as_text(inner) for key, inner in value.items() if inner not in (False, 0) or key.isupper()}
            return "; ".join(_labelled(key, value[key], text) for key, text in texts.items() if text) or None
    return str(value)


def _labelled(key: str, value: Any, text: str) -> str:
    return f"{key} ({text})" if isinstance(value, dict) else f"{key}: {text}"


def _document(programme: Programme) -> dict[str, Any]:
    document = programme.model_dump()
    # So that the first tier and the last are added and removed as tiers.
    document["tiers"] = document["tiers"] or {"levels": []}
    document["gifts"] = document["gifts"] or {}
    return document


def _compare(path: tuple[str, ...], before: Any, after: Any) -> Iterator[Difference]:
    if before == after:
        return
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            yield from _compare((*path, key), before.get(key), after.get(key))
    elif isinstance(before, list) and isinstance(after, list) and isinstance((before or after)[0], dict):
        old, new = ({Id(each["id"]): each for each in things} for things in (before, after))
        yield from _compare(path, old, new)
        yield from _compare((*path, Id(ORDER)), [key for key in old if key in new], [key for key in new if key in old])
    else:
        yield Difference(path, before, after)
