"""Form fields that edit a part of the programme's document. What a form does not show, or leaves as it is, stays."""

import copy
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from enum import StrEnum
from typing import Any, NamedTuple

from functions.pages.forms import Form
from shared.domain.errors import InvalidInput, Problem
from shared.domain.window import in_zone

Document = dict[str, Any]

RATES = "earn.pointsPerUnit"
_NO_RATE = re.compile(r"has no rate for (\w+)")
_NEEDS = re.compile(r"needs '(\w+)'|^'(\w+)' ")


class Control(StrEnum):
    TEXT = "text"
    NUMBER = "number"
    COLOUR = "color"
    TIME = "time"
    MOMENT = "datetime-local"
    SELECT = "select"
    TICK = "tick"
    TICKS = "ticks"
    WORDS = "words"
    """A list, with commas between."""
    GROUPS = "textarea"
    """Named lists, one a line."""
    RATES = "rates"
    """Named numbers, one a line."""


class Need(NamedTuple):
    """What other fields must say for a field to mean anything."""

    names: tuple[str, ...]
    advice: str
    values: tuple[str, ...] = ()
    """Without any, it is enough that one of the fields is filled in."""

    def is_met(self, form: Form) -> bool:
        return any(form[name] in self.values if self.values else form[name] not in ("", "0") for name in self.names)


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    """Its path in the document, which is also how a validation error names it."""
    label: str
    control: Control = Control.TEXT
    hint: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    default: object = None
    governs: bool = False
    """Left blank, it removes the whole object that it is in."""
    needs: Need | None = None
    only_if_set: bool = False
    """It is left off the form while it has no value."""

    def shown(self, document: Document, zone: tzinfo) -> list[str]:
        value = self._stored(document)
        if value is None or value is False:
            return []
        match self.control:
            case Control.TICK:
                return ["on"]
            case Control.TICKS:
                return [option for option in self.options if option in value]
            case Control.SELECT:  # A gift may name its reward in another letter case.
                return [option for option in self.options if option.casefold() == value.casefold()]
            case Control.COLOUR:  # As the browser posts it.
                return [value.lower()]
            case Control.WORDS:
                return [", ".join(value)]
            case Control.GROUPS:
                return ["\n".join(f"{name}: {', '.join(words)}" for name, words in value.items())]
            case Control.RATES:
                return ["\n".join(f"{name}: {rate}" for name, rate in value.items())]
            case Control.TIME:
                return [value[:5]]
            case Control.MOMENT:
                return [f"{in_zone(datetime.fromisoformat(value), zone).astimezone(zone):%Y-%m-%dT%H:%M}"]
        # A text box cannot hold a line break.
        return [" ".join(str(value).splitlines())]

    def is_edited(self, document: Document, form: Form, zone: tzinfo) -> bool:
        return form.all(self.name) != self.shown(document, zone)

    def typed(self, form: Form, document: Document | None = None) -> object:
        """None if it is blank. Names that the `document` has are not split."""
        stored = self._stored(document or {}) or {}
        match self.control:
            case Control.TICK:
                return bool(form[self.name])
            case Control.TICKS:
                return form.all(self.name) or None
            case Control.WORDS:
                return _words(form[self.name], stored) or None
            case Control.GROUPS:
                return self._groups(form[self.name], stored) or None
            case Control.RATES:
                return self._rates(form[self.name], stored) or None
            case Control.NUMBER:
                return form.number(self.name) or None
        return form[self.name] or None

    def _stored(self, document: Document) -> Any:
        value: Any = document
        for step in self.name.split("."):
            value = (value or {}).get(step)
        return self.default if value is None else value

    def _groups(self, text: str, stored: Mapping[str, list[str]]) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for name, words in self._named_lines(text, stored):
            groups.setdefault(name, []).extend(_words(words, stored.get(name, ())))
        return groups

    def _rates(self, text: str, stored: Iterable[str]) -> dict[str, str]:
        rates: dict[str, str] = {}
        for name, rate in self._named_lines(text, stored):
            if name.casefold() in rates:
                raise InvalidInput.at(self.name, f"'{name}' is there twice")
            rates[name.casefold()] = rate.replace(",", ".").strip(" %")
        return rates

    def _named_lines(self, text: str, stored: Iterable[str]) -> Iterator[tuple[str, str]]:
        for number, line in enumerate(text.splitlines(), 1):
            if named := re.match(rf"\s*({_any_of(stored)}|[^:\s][^:]*)\s*:(.*)", line):
                yield named[1].strip(), named[2]
            elif line.strip():
                raise InvalidInput.at(self.name, f"line {number} must start with a name and a colon")


def edited(document: Document, fields: Sequence[Field], form: Form, zone: tzinfo) -> Document:
    """What was typed and could have no effect is refused. What an edit leaves without a meaning is removed."""
    changed = {each.name: each.typed(form, document) for each in fields if each.is_edited(document, form, zone)}
    idle = [(each, each.needs) for each in fields if each.needs and not each.needs.is_met(form)]
    if in_vain := [(each, need) for each, need in idle if changed.get(each.name) not in (None, each.default)]:
        raise InvalidInput(*(Problem(each.name, f"this would have no effect: {need.advice}") for each, need in in_vain))
    changed |= {each.name: None for each, need in idle if changed.keys() & need.names}
    document = copy.deepcopy(document)
    for name, value in changed.items():
        put(document, name.split("."), value)
    for each in fields:
        if each.governs and not form[each.name]:
            put(document, each.name.split(".")[:-1], None)
    return document


def put(document: Document, path: Sequence[str], value: object) -> None:
    """None removes the value, and every object that this leaves empty."""
    step, *rest = path
    if rest:
        put(inner := document.get(step, {}), rest, value)
        value = inner or None
    if value is None:
        document.pop(step, None)
    else:
        document[step] = value


def beside_its_field(problem: Problem, list_path: str, fields: Sequence[Field]) -> Problem:
    """A problem with a whole object, such as a reward's effect, goes to the field that it is about, or to the first.

    The programme was sound before this form, so a problem with another item of the list is a clash with this one.
    """
    path, message = re.sub(r"\[\d+\]", "", problem.field), problem.message.replace("startsAt", "the start")
    if missing := _NO_RATE.search(message):
        path, message = f"{RATES}.{missing[1]}", f"a venue takes {missing[1]}, so it needs a rate (0 will do)"
    if list_path and path.startswith(RATES):
        return Problem("rate", message)
    path = path.removeprefix(list_path).removeprefix(".")
    if named := _NEEDS.search(message):
        path = f"{path}.{named[1] or named[2]}".removeprefix(".")
        needed = "fill in this field or the next" if "' or '" in message else "fill this in"
        message = message[named.end() :] if named[2] else needed
    related = (f.name for f in fields if f"{f.name}.".startswith(f"{path}.") or path.startswith(f"{f.name}."))
    return Problem(next(related, path), message)


def _words(text: str, stored: Iterable[str]) -> list[str]:
    return [word.strip() for word in re.findall(rf"(?:{_any_of(stored)})(?=\s*(?:[,;]|$))|[^,;\s][^,;]*", text)]


def _any_of(stored: Iterable[str]) -> str:
    """A pattern. A file can bring a name such as `Beer 0,5 l`, which an edit beside it must not split."""
    splittable = sorted((name for name in stored if re.search("[,;:]", name)), key=len, reverse=True)
    return "|".join(map(re.escape, splittable)) or "(?!)"
