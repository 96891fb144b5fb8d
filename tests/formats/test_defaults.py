"""A field at its default is not stored, so changing a default would change what stored items mean."""

import json
import typing
from pathlib import Path

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from tests.formats.test_formats import declared_kinds, unordered

PINNED = json.loads(Path(__file__).with_name("defaults-2.json").read_text())


def models_in(annotation, found):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in found:
        found.add(annotation)
        for field in annotation.model_fields.values():
            models_in(field.annotation, found)
    for inner in typing.get_args(annotation):
        models_in(inner, found)
    return found


def stored_defaults():
    models = set().union(*(models_in(kind.model, set()) for kind in declared_kinds().values()))
    return {
        f"{model.__module__.removeprefix('shared.')}.{model.__name__}.{name}": unordered(
            to_jsonable_python(default.model_dump(exclude_defaults=True) if isinstance(default, BaseModel) else default)
        )
        for model in models
        for name, field in model.model_fields.items()
        if not field.is_required() and (default := field.get_default(call_default_factory=True)) is not None
    }


def test_no_stored_field_has_changed_its_default():
    now = stored_defaults()

    assert {name: now.get(name) for name in PINNED} == PINNED
