"""A form: what was typed into it, and what is wrong with that."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from email.parser import BytesParser
from email.policy import HTTP
from typing import Self, TypeVar, cast
from urllib.parse import parse_qs

from pydantic import BaseModel

from shared.domain.errors import Conflict, InvalidInput
from shared.runtime.decoding import parse
from shared.runtime.http import Request
from shared.runtime.tokens import digest

M = TypeVar("M", bound=BaseModel)

_MAX_UPLOAD_BYTES = 4 * 1024 * 1024
"""Lambda takes 6 MB, and a file travels in base64."""
_MAX_FIELDS = 2000
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3}|\.\d\d0)")

# pydantic writes for programmers.
_REWORDED = {
    "Field required": "fill this in",
    "Input should be a valid integer.*": "must be a whole number",
    "Input should be a valid decimal": "must be a number",
    "Input should be greater than or equal to": "must be at least",
    "Input should be less than or equal to": "must be at most",
    "String should match pattern.*": "may have only letters, digits, dots and dashes",
    "(Input|String) should": "must",
}


class Form:
    def __init__(self, values: Mapping[str, Sequence[str]] | None = None) -> None:
        self._values = dict(values or {})
        self.uploads: dict[str, bytes] = {}
        self.problems: dict[str, str] = {}
        """By the field's name."""
        self.questions: dict[str, str] = {}
        """Buttons that confirm what was typed: their words, by the value that they post."""
        self._shown: set[str] = set()

    @classmethod
    def posted(cls, request: Request) -> Self:
        if not (content_type := request.headers.get("content-type", "")).startswith("multipart/form-data"):
            try:
                return cls(parse_qs(request.body().decode(), keep_blank_values=True, max_num_fields=_MAX_FIELDS))
            except ValueError:
                raise InvalidInput.at("", "the form cannot be read") from None
        form, head = cls(), f"Content-Type: {content_type}\r\n\r\n".encode()
        for part in BytesParser(policy=HTTP).parsebytes(head + request.body(_MAX_UPLOAD_BYTES)).iter_parts():
            name = str(part.get_param("name", header="content-disposition"))
            content = cast(bytes | None, part.get_payload(decode=True)) or b""
            if part.get_filename():
                form.uploads[name] = content
            else:
                form._values[name] = [content.decode(errors="replace")]
        return form

    def __getitem__(self, name: str) -> str:
        return next(iter(self.all(name)), "")

    def all(self, name: str) -> list[str]:
        return [text for value in self._values.get(name, ()) if (text := value.replace("\r\n", "\n").strip())]

    @property
    def fingerprint(self) -> str:
        return digest(repr((sorted(self._values.items()), self.uploads)))

    def suggest(self, values: Mapping[str, Sequence[str]]) -> None:
        """Fills in the fields that were not posted."""
        self._values = {**values, **self._values}

    def number(self, name: str) -> str:
        """`12,50` and `1 200` as people type them. `1,200` could be either of two numbers."""
        text = "".join(self[name].split()).replace("−", "-")
        if _THOUSANDS_OR_DECIMALS.fullmatch(text):
            whole, fraction = re.split("[.,]", text)
            small = f"{whole}.{fraction}".rstrip("0").rstrip(".")
            raise InvalidInput.at(name, f"write either {whole}{fraction} or {small}")
        return text.replace(",", ".")

    def parse(self, model: type[M], *numbers: str, **known: object) -> M:
        """A blank field counts as not given. What is `known` outranks what was posted."""
        typed = {name: self.number(name) if name in numbers else self[name] for name in self._values if self[name]}
        return parse(model, typed | known)

    @contextmanager
    def checking(self, conflicts_at: str = "") -> Iterator[None]:
        """Keeps a refusal to be shown with the form, and goes on after the block."""
        try:
            yield
        except InvalidInput as refusal:
            for field, message in refusal.problems:
                self.problems.setdefault(field, _reworded(message))
        except Conflict as refusal:
            self.problems[conflicts_at] = _reworded(str(refusal))

    def problem(self, name: str) -> str | None:
        """For the template that shows it beside its field."""
        self._shown.add(name)
        return self.problems.get(name)

    @property
    def other_problems(self) -> list[str]:
        """Those that no field has shown."""
        others = {name: message for name, message in self.problems.items() if name not in self._shown}
        return [f"{name}: {message}" if name else message for name, message in others.items()]


def _reworded(message: str) -> str:
    for pattern, plain in _REWORDED.items():
        message = re.sub(f"^{pattern}", plain, message)
    return f"{message[:1].upper()}{message[1:]}{'' if message.endswith(('.', '?')) else '.'}"
