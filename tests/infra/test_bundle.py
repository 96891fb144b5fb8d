"""The bundle, run by an interpreter that sees nothing else."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from infra import cache
from infra.bundle import build_bundle, builder
from infra.bundle.bytecode import find_interpreter
from infra.permissions import SERVICES
from tests.support.cdk import THIS_ARCHITECTURE, THIS_PYTHON
from tests.support.dev_service import ROOT

PROBE = Path(__file__).with_name("bundle_probe.py")

runs_here = pytest.mark.skipif(sys.platform != "linux", reason="the bundle's wheels are for Linux")


@pytest.fixture(scope="module")
def bundle():
    return build_bundle(THIS_ARCHITECTURE, THIS_PYTHON)


def probe(question, *arguments, bundle=None):
    """Without a bundle, the packages as they are installed answer."""
    flags, path = (["-S"], bundle.import_path) if bundle else ([], [ROOT])
    command = [sys.executable, "-I", "-B", *flags, PROBE, json.dumps(list(map(str, path))), question, *arguments]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@runs_here
def test_the_bundle_has_all_that_its_code_imports_and_none_of_it_needs_compiling(bundle):
    found = probe("imports", bundle=bundle)

    assert "functions.rbi.update" in found["imported"]
    assert found["compiled"] == []


@runs_here
def test_what_draws_and_signs_is_in_a_layer_that_the_tills_do_without(bundle):
    assert "rbi-update" in probe("tills", bundle=replace(bundle, extras=None))
    assert probe("passes", bundle=bundle) == [150, 50, 342]
    assert not [name for name in ("PIL", "cryptography", "h2") if (bundle.layer / "python" / name).exists()]


@runs_here
def test_the_trimmed_sdk_has_the_same_models_and_endpoints_in_every_region(bundle):
    trimmed = probe("sdk", *SERVICES, bundle=bundle)

    assert trimmed == probe("sdk", *SERVICES)
    assert trimmed["ses"]["requests"]["eu-central-1"][0] == "https://email.eu-central-1.amazonaws.com/"
    assert len(trimmed["dynamodb"]["endpoints"]) > 30


@runs_here
def test_the_trimmed_locales_write_the_same_in_every_language(bundle):
    assert probe("locales", bundle=bundle) == probe("locales")


def test_the_bundle_holds_nothing_that_no_function_reads(bundle):
    packages = bundle.layer / "python"

    assert {folder.name for folder in packages.glob("botocore/data/*/") if folder.is_dir()} == set(SERVICES)
    assert {file.stem[:2] for file in packages.glob("babel/locale-data/*.dat")} == {"en", "cs", "sk", "es", "ro"}
    assert not [path for pattern in ("tests", "*.pyi", "*.json.gz") for path in packages.rglob(pattern)]
    assert sorted(path.name for path in bundle.code.iterdir()) == ["functions", "shared"]
    assert sum(path.stat().st_size for path in packages.rglob("*")) < 60 * 2**20


def test_every_library_in_the_bundle_is_the_code_that_the_tests_run(bundle):
    installed = Path(pytest.__file__).parents[1]
    modules = {file.relative_to(layer): file for layer in bundle.import_path[1:] for file in layer.rglob("*.py")}
    theirs = [module for module in modules if module.parts[0] != "shared"]

    assert len(theirs) > 500
    assert [name for name in theirs if modules[name].read_bytes() != (installed / name).read_bytes()] == []


@runs_here
def test_boto3_works_in_the_bundle(bundle):
    assert probe("resource", bundle=bundle) == "dynamodb.Table"


def test_the_bundle_has_the_versions_that_the_tests_run_on():
    def pins(name):
        return set(re.findall(r"(?m)^\S+==\S+", (ROOT / "requirements" / name).read_text()))

    assert set() < pins("bundle.txt") <= pins("dev.txt")


def test_a_changed_file_changes_the_fingerprint(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "ROOT", tmp_path)
    file = tmp_path / "template.html"
    prints = [(file.write_text(text), cache.fingerprint([file]))[1] for text in ("one", "two", "one")]

    assert prints[0] == prints[2] != prints[1]


def test_a_build_that_fails_leaves_nothing_to_be_taken_for_finished(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "BUILD", tmp_path)

    with pytest.raises(ZeroDivisionError):
        cache.made_once("part", lambda folder: (folder / "half").write_text("done") / 0)

    assert list(tmp_path.iterdir()) == []


def test_without_an_interpreter_of_its_version_the_bundle_is_built_and_says_so(tmp_path, monkeypatch, capfd):
    assert find_interpreter("3.99") is None
    monkeypatch.setattr(cache, "BUILD", tmp_path)
    monkeypatch.setattr(builder, "find_interpreter", lambda _: None)

    bundle = build_bundle("arm64", "3.13")

    assert not bundle.precompiled
    assert not list(tmp_path.rglob("*.pyc"))
    assert list(bundle.layer.glob("python/pydantic_core/*cpython-313-aarch64*.so"))
    assert "No Python 3.13 was found, so the bundle is not precompiled" in capfd.readouterr().err
