"""A programme's differences in the words of its forms."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from functions.pages.office.fields import Control, Field
from functions.pages.office.parts import PARTS
from shared.domain.programme import Programme
from shared.domain.programme_edits.differences import ORDER, Difference, Id, as_text


class ChangeLine(NamedTuple):
    subject: str
    label: str
    before: str | None = None
    after: str | None = None


def lines_for(differences: Iterable[Difference], programme: Programme) -> list[ChangeLine]:
    @cache
    def fields_under(list_path: str) -> dict[str, tuple[str, Field]]:
        forms = (part.headings(programme) for part in PARTS.values() if part.path == list_path)
        return {field.name: (heading, field) for form in forms for heading, group in form.items() for field in group}

    def lines(difference: Difference) -> Iterator[ChangeLine]:
        list_path, item_id, within = _split(difference.path)
        thing = next(part.item for part in PARTS.values() if part.path == list_path)
        if item_id == ORDER:
            yield ChangeLine(f"The {thing}s", "Order", as_text(difference.before), as_text(difference.after))
            return
        subject = f"{thing.capitalize()} “{item_id}”" if item_id else ""
        if item_id and not within:
            yield ChangeLine(subject, "Added" if difference.after else "Deleted")
        if within or difference.after:
            for name, before, after in _leaves(".".join(within), difference.before, difference.after):
                heading, field = fields_under(list_path).get(name) or _without_a_field(name)
                yield ChangeLine(subject or heading, field.label, _text(field, before), _text(field, after))

    return [line for difference in differences for line in lines(difference)]


def _split(path: tuple[str, ...]) -> tuple[str, str | None, tuple[str, ...]]:
    at = next((index for index, step in enumerate(path) if isinstance(step, Id)), None)
    return ("", None, path) if at is None else (".".join(path[:at]), path[at], path[at + 1 :])


def _leaves(name: str, before: Any, after: Any) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(before, dict) or isinstance(after, dict):
        before, after = before or {}, after or {}
        for key in before | after:
            yield from _leaves(f"{name}.{key}".removeprefix("."), before.get(key), after.get(key))
    elif name != "id":
        yield name, before, after


def _without_a_field(name: str) -> tuple[str, Field]:
    """One line of a text area, or what only a file can set."""
    if name.startswith("categories."):
        return "Categories", Field(name, name.removeprefix("categories."))
    if name.startswith("taxes.byTag."):
        return "", Field(name, f"Tax in % on {name.removeprefix('taxes.byTag.')}")
    return "The programme", Field(name, name)


def _text(field: Field, value: Any) -> str | None:
    if field.control is Control.TICKS:
        return as_text([field.options.get(each, each) for each in value or ()]) or "All"
    if field.control is Control.SELECT:
        return field.options.get(value or "", value)
    return as_text(value)
