"""Reading a programme from a JSON or TOML file."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from cli.console import err, fail
from cli.document_file import read_document
from shared.domain.errors import InvalidInput, Problem
from shared.domain.programme import Programme
from shared.domain.programme_checks import require_consistent, unknown_fields
from shared.domain.programme_edits.files import STAMP_FIELD
from shared.domain.programme_edits.mistakes import require_well_spelt
from shared.domain.programme_edits.warnings import warnings_of
from shared.protocols.admin.errors import FieldProblem
from shared.runtime.decoding import parse


class Loaded(NamedTuple):
    programme: Programme
    stamp: str | None
    """Of the version that `programme show` fetched it as."""


def load_programme(path: Path) -> Programme:
    """Warns of what is probably not meant, as far as the file alone shows."""
    programme = load_file(path).programme
    print_warnings(path, warnings_of(programme))
    return programme


def load_file(path: Path) -> Loaded:
    """On an error it names every field at fault and ends the command."""
    try:
        document = read_document(path)
        require_well_spelt(document)
        programme = require_consistent(parse(Programme, document))
    except OSError as error:
        fail(f"{path}: {error.strerror}")
    except InvalidInput as error:
        fail(*(f"{path}: {problem}" for problem in error.problems))
    stamp = str(document.pop(STAMP_FIELD, None) or "") or None
    for field in unknown_fields(document, programme):
        err.print(f"{path}: {field}: not a known field, so it is ignored", style="yellow")
    return Loaded(programme, stamp)


def print_warnings(source: object, warnings: Iterable[Problem | FieldProblem]) -> None:
    for warning in warnings:
        err.print(f"{source}: warning: {warning.field.removeprefix('programme.')}: {warning.message}", style="yellow")
