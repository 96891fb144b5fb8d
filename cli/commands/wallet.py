"""`tillpoints wallet apple|google|remove`"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from cli.console import fail, out
from cli.deployed.target import Profile, Region, Stage, deployment_for
from shared.domain.errors import InvalidInput

if TYPE_CHECKING:
    from cli.deployed.wallet_credentials import StoredCredentials

app = typer.Typer(name="wallet", help="Store a stage's credentials for Apple and Google Wallet.", no_args_is_help=True)

Replace = Annotated[
    bool, typer.Option("--replace", help="Even under another pass type or issuer, which cuts off the passes there are.")
]


@app.command()
def apple(
    files: Annotated[list[Path], typer.Argument(help="The .p12 or PEM files, and Apple's intermediate certificate.")],
    password: Annotated[
        str | None, typer.Option(envvar="TILLPOINTS_P12_PASSWORD", help="Asked for, if a file needs one.")
    ] = None,
    replace: Replace = False,
    stage: Stage = None,
    profile: Profile = None,
    region: Region = None,
) -> None:
    """Check the pass certificate, its key and its intermediate, and store them. It needs AWS credentials."""
    from shared.services.wallet.apple_certificate import read_signer

    contents = {str(file): _read(file) for file in files}
    is_locked = any(file.suffix.lower() in (".p12", ".pfx") or b"ENCRYPTED" in contents[str(file)] for file in files)
    if password is None and is_locked and sys.stdin.isatty():
        password = typer.prompt("Password", default="", hide_input=True, show_default=False)
    with _credentials(stage, profile, region) as stored:
        out.print(stored.put("apple", read_signer(contents, password).pem(), replace=replace))


@app.command()
def google(
    file: Annotated[Path, typer.Argument(help="The service account's JSON key.")],
    issuer_id: Annotated[str, typer.Option(help="From the Google Pay & Wallet Console.")],
    replace: Replace = False,
    stage: Stage = None,
    profile: Profile = None,
    region: Region = None,
) -> None:
    """Check a service account's key, and store it with the issuer id. It needs AWS credentials."""
    from shared.services.wallet.google_account import read_issuer

    with _credentials(stage, profile, region) as stored:
        out.print(stored.put("google", read_issuer(_read(file), issuer_id).json(), replace=replace))


@app.command()
def remove(
    wallet: Literal["apple", "google"], stage: Stage = None, profile: Profile = None, region: Region = None
) -> None:
    """Delete a wallet's credentials. Its button goes, and its passes are no longer updated."""
    with _credentials(stage, profile, region) as stored:
        out.print(stored.remove(wallet))


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        fail(f"{file}: {error.strerror}")


@contextmanager
def _credentials(stage: str | None, profile: str | None, region: str | None) -> Iterator["StoredCredentials"]:
    from cli.deployed.deployment import Unreachable, asking_aws
    from cli.deployed.wallet_credentials import StoredCredentials

    deployment = deployment_for(None, stage, profile, region)
    assert deployment
    try:
        with asking_aws():
            yield StoredCredentials(deployment)
    except (InvalidInput, Unreachable) as error:
        fail(error)
