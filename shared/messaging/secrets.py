"""Partners' credentials and webhook secrets: encrypted in Parameter Store, in a folder for each programme.

The wallets' credentials are the whole stage's, in a folder whose name no programme can have.
"""

import contextlib
import re
import time

from shared.domain.errors import InvalidInput
from shared.runtime import aws
from shared.runtime.settings import settings

_NAME = re.compile(r"[A-Za-z0-9][\w.-]*(/[A-Za-z0-9][\w.-]*)*", re.ASCII)

_cached: dict[str, tuple[float, str | None]] = {}


def read_secret(programme_id: str, name: str, *, fresh: bool = False) -> str | None:
    """Unless `fresh`, it may be as old as the cache allows. `name` is like `cheerfy/old-town`."""
    path = _path(programme_id, name)
    # One that was missing may have been written since, by another function.
    return _read(path, fresh=fresh or (path in _cached and _cached[path][1] is None))


def read_wallet_secret(name: str) -> str | None:
    """Its absence is cached too, since every card's page asks."""
    return _read(wallet_path(settings().secrets_path, name), fresh=False)


def wallet_path(stage_folder: str, name: str) -> str:
    return f"{stage_folder}/_wallet/{name}"


def write_secret(programme_id: str, name: str, value: str) -> None:
    if "{{" in value:
        raise InvalidInput.at("", "a secret cannot hold '{{', which Parameter Store refuses: is it a placeholder?")
    path = _path(programme_id, name)
    aws.ssm().put_parameter(Name=path, Value=value, Type="SecureString", Overwrite=True)
    _cached.pop(path, None)


def delete_secret(programme_id: str, name: str) -> None:
    path = _path(programme_id, name)
    with contextlib.suppress(aws.ssm().exceptions.ParameterNotFound):
        aws.ssm().delete_parameter(Name=path)
    _cached.pop(path, None)


def _read(path: str, *, fresh: bool) -> str | None:
    if fresh or path not in _cached or _cached[path][0] <= time.monotonic():
        value = None
        with contextlib.suppress(aws.ssm().exceptions.ParameterNotFound):
            value = aws.ssm().get_parameter(Name=path, WithDecryption=True)["Parameter"]["Value"]
        _cached[path] = (time.monotonic() + settings().cache_s, value)
    return _cached[path][1]


def _path(programme_id: str, name: str) -> str:
    if not _NAME.fullmatch(name):
        raise ValueError("A secret's name is made of letters, digits, '.', '-' and '_', in parts joined by '/'")
    return f"{settings().secrets_path}/{programme_id}/{name}"
