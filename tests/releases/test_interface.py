"""A program that was written against a release keeps working."""

import importlib
import json
import re
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

from shared.moved import MOVED
from tests.releases.interface import describe
from tests.support.dev_service import ROOT

PINNED = {path.parent.name: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*/interface.json")}


def takes_the_same_calls(then, now):
    def by_position(parameters):
        return [name.rstrip("=") for name in parameters if not name.startswith("*")]

    def required(parameters):
        return {name.lstrip("*") for name in parameters if not name.endswith("=")}

    return (
        by_position(now)[: len(by_position(then))] == by_position(then)
        and {name.strip("*=") for name in then} <= {name.strip("*=") for name in now}
        and required(now) <= required(then)
    )


@pytest.mark.parametrize("package", ["cli", "functions", pytest.param("infra", marks=pytest.mark.slow), "shared"])
@pytest.mark.parametrize("release", PINNED)
def test_every_public_name_is_still_there_and_takes_the_same_arguments(release, package):
    broken = []
    for path in (path for path in PINNED[release] if path.partition(".")[0] == package):
        module = importlib.import_module(path)
        for dotted, then in PINNED[release][path].items():
            name, dot, attribute = dotted.partition(".")
            now = describe(getattr(module, name)) if hasattr(module, name) else {}
            if dot + attribute not in now or (then and not takes_the_same_calls(then, now[dot + attribute] or [])):
                broken.append(f"{path}.{dotted}")

    assert not broken


def test_a_former_path_gives_the_very_same_objects_in_every_form_of_import():
    program = """
import shared.domain.ledger
from shared.domain.ledger import Ledger
from shared.services import imports, orders
from shared.store.tenant_items import *
import shared.domain.points.ledger, shared.services.kiosk.orders, shared.store.kinds.keys
assert Ledger is shared.domain.ledger.Ledger is shared.domain.points.ledger.Ledger
assert orders is shared.services.kiosk.orders and imports.forget and imports.start
assert KEY is shared.store.kinds.keys.KEY and TENANT
"""
    run = subprocess.run([sys.executable, "-W", "error", "-c", program], cwd=ROOT, capture_output=True, text=True)

    assert run.returncode == 0, run.stderr


def test_patching_by_a_former_path_reaches_the_code():
    imports = importlib.import_module("shared.services.moving.imports")

    with patch("shared.services.imports.ROWS_IN_A_PART", 3):
        assert imports.ROWS_IN_A_PART == 3
    assert imports.ROWS_IN_A_PART == 160


def test_a_module_that_never_existed_is_still_not_found():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("shared.services.nothing")


def own_sources():
    folders = ("benchmarks", "cli", "functions", "infra", "shared")
    return {file: file.read_text(encoding="utf-8") for folder in folders for file in (ROOT / folder).rglob("*.py")}


def test_our_own_code_uses_no_former_path():
    former = re.compile(rf"\bshared\.({'|'.join(map(re.escape, MOVED))})\b")

    # mypy, which knows nothing of the table, refuses `from shared.services import orders`.
    assert [file.name for file, source in own_sources().items() if former.search(source)] == []


def test_kinds_of_item_are_declared_in_one_package():
    declares = re.compile(r"""\b(Kind|Counter|pass_kind)\(\s*["']""")
    folders = {file.parent for file, source in own_sources().items() if declares.search(source)}

    assert folders == {ROOT / "shared" / "store" / "kinds"}
