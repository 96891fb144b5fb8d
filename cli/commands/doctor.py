"""`tillpoints doctor`"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import httpx
import typer

from cli.connection import Admin, AdminKey
from cli.console import out
from cli.deployed.api_checks import check_api
from cli.deployed.backfill_checks import check_backfills
from cli.deployed.findings import Finding, Verdict, wrong
from cli.deployed.recount_checks import check_recount
from cli.deployed.relay_checks import check_relay
from cli.deployed.target import AnyUrl, Profile, Region, Stage, deployment_for

if TYPE_CHECKING:
    from cli.deployed.deployment import Deployment

app = typer.Typer()


@app.command()
def doctor(
    stage: Stage = None, profile: Profile = None, region: Region = None, url: AnyUrl = None, key: AdminKey = ""
) -> None:
    """Check a deployment, and name what is wrong. It changes nothing, and exits with 1 if something is."""
    verdicts = []
    for finding in _findings(deployment_for(url, stage, profile, region), url, key):
        verdicts.append(finding.verdict)
        out.print(f"{finding.verdict.name.lower():<6} {finding.text}", style=finding.verdict.value)
        if finding.remedy:
            out.print(f"{'':<6} {finding.remedy}")
    if Verdict.WRONG in verdicts:
        raise typer.Exit(1)


def _findings(deployment: "Deployment | None", url: str | None, key: str) -> Iterator[Finding]:
    from cli.deployed.aws_checks import CHECKS
    from cli.deployed.deployment import Unreachable, asking_aws

    kept_warm: list[str] = []
    if deployment:
        try:
            with asking_aws():
                own_url, kept_warm = deployment.outputs["Url"], deployment.kept_warm
        except Unreachable as error:
            yield wrong(str(error))
        else:
            url = url or own_url
            for check in CHECKS:
                try:
                    with asking_aws():
                        yield from check(deployment)
                except Unreachable as error:
                    yield wrong(f"Could not check {check.__name__.replace('_', ' ')}: {error}")
    if url:
        yield from check_api(url, key, kept_warm)
    if url and key:
        yield from _with_admin_key(Admin(url, key).http, asked_aws=bool(deployment))


def _with_admin_key(http: httpx.Client, *, asked_aws: bool = True) -> Iterator[Finding]:
    """An address or a key that does not work at all has been named already."""
    from cli.deployed.wallet_credentials import check_wallets

    for check in (check_relay, check_backfills, check_recount, *([] if asked_aws else [check_wallets])):
        try:
            yield from check(http)
        except httpx.TransportError:
            return
        except httpx.HTTPStatusError as error:
            if error.response.is_server_error:
                path, status = error.request.url.path, error.response.status_code
                yield wrong(f"{path} answered {status}", "See docs/operations.md#api-5xx")
