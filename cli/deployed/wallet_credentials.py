"""A stage's wallet credentials in Parameter Store: putting them there, and what `tillpoints doctor` says of them."""

from collections.abc import Iterator

import httpx

from cli.deployed.deployment import Deployment
from cli.deployed.findings import Finding, ok, wrong
from shared.domain.errors import InvalidInput
from shared.messaging.secrets import wallet_path
from shared.services.wallet.credentials import State, Status, Wallet


class StoredCredentials:
    def __init__(self, deployment: Deployment) -> None:
        self._deployment = deployment

    def status(self, wallet: Wallet) -> Status:
        ssm = self._deployment.client("ssm")
        try:
            stored = ssm.get_parameter(Name=self._path(wallet), WithDecryption=True)["Parameter"]["Value"]
        except ssm.exceptions.ParameterNotFound:
            stored = None
        return Status.of(wallet, stored)

    def put(self, name: str, value: str, *, replace: bool) -> str:
        wallet = Wallet(name)
        if not (new := Status.of(wallet, value)).works:
            raise InvalidInput.at("", _finding(wallet, new).text)
        # In another region or under a mistyped stage, nothing would ever read it.
        self._deployment.stack(self._deployment.names.service_stack)
        if (old := self.status(wallet).identifier) not in (None, new.identifier) and not replace:
            cut_off = f"The passes that guests have are under {old}, and would get no update under {new.identifier}"
            raise InvalidInput.at("", f"{cut_off}. If you mean that, add --replace")
        # A key with two certificates is more than the 4 KB of a standard parameter.
        self._deployment.client("ssm").put_parameter(
            Name=self._path(wallet), Value=value, Type="SecureString", Tier="Intelligent-Tiering", Overwrite=True
        )
        return f"Stored {self._path(wallet)}. {_finding(wallet, new).text}."

    def remove(self, name: str) -> str:
        ssm = self._deployment.client("ssm")
        try:
            ssm.delete_parameter(Name=self._path(name))
        except ssm.exceptions.ParameterNotFound:
            raise InvalidInput.at("", f"There is no {self._path(name)} in {ssm.meta.region_name}") from None
        return f"Deleted {self._path(name)}."

    def _path(self, name: str) -> str:
        return wallet_path(self._deployment.names.folder, name)


def wallets(deployment: Deployment) -> Iterator[Finding]:
    return (_finding(wallet, StoredCredentials(deployment).status(wallet)) for wallet in Wallet)


def check_wallets(http: httpx.Client) -> Iterator[Finding]:
    """For `dev`, whose Parameter Store only it can read."""
    told = http.get("/admin/wallets").raise_for_status().json()
    return (_finding(wallet, Status.model_validate(told[wallet])) for wallet in Wallet)


def _finding(wallet: Wallet, status: Status) -> Finding:
    name, remedy = f"{wallet.title()} Wallet", f"Store new ones with `tillpoints wallet {wallet}`. See docs/wallet.md"
    if status.state is State.ABSENT:
        return ok(f"{name} has no credentials, so the card has no button for it")
    if status.state is State.UNREADABLE:
        return wrong(f"The credentials for {name} cannot be used: {status.problem}", remedy)
    if not status.valid_until:
        return ok(f"{name} has a key for the issuer {status.identifier}")
    certificate, day = f"The {name} certificate for {status.identifier}", f"{status.valid_until:%Y-%m-%d}"
    if status.state is State.WORKING:
        return ok(f"{certificate} is valid until {day}")
    tense = "ended on {}, so no pass is" if status.state is State.ENDED else "ends on {}. After that, no pass is"
    return wrong(f"{certificate} {tense.format(day)} made or updated", remedy)
