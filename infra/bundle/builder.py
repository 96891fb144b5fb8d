"""Builds the layers and the functions' code. Each part is made again only when what it is made from has changed."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from uv import find_uv_bin

from infra.bundle.bytecode import find_interpreter, precompile
from infra.bundle.trimming import trim
from infra.cache import ROOT, CannotBuild, fingerprint, made_once
from infra.permissions import SERVICES
from shared.domain.language import Language

Architecture = Literal["arm64", "x86_64"]

LOCK = ROOT / "requirements" / "bundle.txt"

_PLATFORMS = {"arm64": "aarch64-manylinux_2_28", "x86_64": "x86_64-manylinux_2_28"}
_LAYER_IN_LAMBDA = "/opt/python"
_CODE_IN_LAMBDA = "/var/task"
_OWN = ("functions", "shared")
_NOT_FOR_TILLS = (
    *("PIL", "pillow", "zxing"),
    *("cryptography", "cffi", "_cffi", "pycparser"),
    *("h2", "hpack", "hyperframe"),
)
"""How the names begin of what draws, signs and pushes. It is half of all, and Lambda loads a layer at a cold start."""


@dataclass(frozen=True, slots=True)
class Bundle:
    layer: Path
    """Its `python` folder holds the third-party packages, and `shared` for release 1's code, which has none."""
    code: Path
    """Holds `functions` and `shared`, so that the two never change apart."""
    precompiled: bool
    extras: Path | None = None
    """A second layer, for every function but the tills' own. `last-slash` has it, since it runs pages too."""

    @property
    def import_path(self) -> list[Path]:
        """What Lambda puts on `sys.path`."""
        return [self.code, *(layer / "python" for layer in (self.layer, self.extras) if layer)]


def build_bundle(architecture: Architecture = "arm64", python_version: str = "3.13") -> Bundle:
    interpreter = find_interpreter(python_version)
    if not interpreter:
        print(
            f"No Python {python_version} was found, so the bundle is not precompiled. It works, but every cold start "
            f"takes about twice as long. `./run uv python install {python_version}` installs one.",
            file=sys.stderr,
        )
    recipe = [LOCK, *Path(__file__).parent.glob("*.py")]
    target = fingerprint(recipe, architecture, python_version, bool(interpreter), SERVICES, list(map(str, Language)))

    def add_packages(folder: Path, *, extras: bool) -> None:
        packages = made_once(f"bundle/packages-{target}", partial(_install, architecture, python_version, interpreter))

        def the_others(at: str, names: list[str]) -> list[str]:
            return [name for name in names if Path(at) == packages and name.startswith(_NOT_FOR_TILLS) != extras]

        shutil.copytree(packages, folder / "python", ignore=the_others, copy_function=_link_or_copy)

    def fill_layer(folder: Path) -> None:
        add_packages(folder, extras=False)
        _add_own("shared", interpreter, _LAYER_IN_LAMBDA, folder / "python")

    def fill_code(folder: Path) -> None:
        for package in _OWN:
            _add_own(package, interpreter, _CODE_IN_LAMBDA, folder)

    own_files = [file for package in _OWN for file in _own_files(package)]
    return Bundle(
        layer=made_once(f"bundle/layer-{fingerprint(_own_files('shared'), target)}", fill_layer),
        code=made_once(f"bundle/code-{fingerprint(own_files, target)}", fill_code),
        precompiled=bool(interpreter),
        extras=made_once(f"bundle/extras-{target}", partial(add_packages, extras=True)),
    )


def _install(architecture: Architecture, python_version: str, interpreter: Path | None, folder: Path) -> None:
    command = [
        *(find_uv_bin(), "pip", "install", "--quiet", "--python", sys.executable, "--target", str(folder)),
        *("--python-platform", _PLATFORMS[architecture], "--python-version", python_version),
        # Copies, because trimming rewrites data files, and through a link it would rewrite uv's cache.
        *("--link-mode", "copy", "--only-binary", ":all:", "--require-hashes", "--requirement", str(LOCK)),
    ]
    if subprocess.call(command, stdout=sys.stderr):
        raise CannotBuild(f"uv could not install {LOCK.name} for Python {python_version} on {architecture}")
    trim(folder, SERVICES, list(Language))
    if interpreter:
        precompile(interpreter, folder, _LAYER_IN_LAMBDA)


def _own_files(package: str) -> list[Path]:
    files = (path for path in (ROOT / package).rglob("*") if path.is_file())
    return [file for file in files if "__pycache__" not in file.parts and not file.name.startswith(".")]


def _add_own(package: str, interpreter: Path | None, in_lambda: str, folder: Path) -> None:
    for file in _own_files(package):
        copy = folder / file.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    if interpreter:
        precompile(interpreter, folder / package, f"{in_lambda}/{package}")
    # Lambda reads as another user, whatever the umask of whoever builds.
    for path in folder.rglob("*"):
        path.chmod(0o755 if path.is_dir() else 0o644)


def _link_or_copy(source: str, destination: str) -> None:
    try:
        os.link(source, destination)
    except OSError:
        shutil.copyfile(source, destination)
