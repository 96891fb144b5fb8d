"""Apple's web service for passes. An iPhone calls it to register for pushes, and to fetch what has changed."""

import re
from email.utils import formatdate, parsedate_to_datetime
from typing import Annotated

from pydantic import StringConstraints

from functions.wallet.public import PublicApi, Reply
from shared.domain.errors import Unauthorized, Unavailable
from shared.domain.model import Input
from shared.domain.wallet.passes import WalletPass
from shared.runtime.encoding import encode_json
from shared.runtime.telemetry import logger
from shared.services import programmes
from shared.services.wallet import apple_pass, credentials, devices, issuing
from shared.services.wallet.credentials import Wallet

_BASE = "/wallet/<programme>/v1"
_REGISTRATIONS = f"{_BASE}/devices/<device>/registrations/<pass_type>"
_LINES_LOGGED = 5
_LONGEST_LINE = 500
_MAY_BE_PERSONAL = re.compile(r"\S*@\S*|[\w-]*\d[\w-]{5,}|[\w-]{5,}\d[\w-]*|\w{20,}")

api = PublicApi()
handler = api.handle


class _Device(Input):
    push_token: Annotated[str, StringConstraints(pattern=r"^[!-~]{1,200}$")]


class _Complaints(Input):
    logs: list[str] = []


@api.post(f"{_REGISTRATIONS}/<serial>")
def register(programme: str, device: str, pass_type: str, serial: str) -> Reply:
    programme_id, token = _programme_id(programme, pass_type), api.asked.credential
    devices.read(programme_id, serial, token)  # A stranger is refused before the body is judged.
    is_new = devices.register(programme_id, serial, token, device, api.asked.parse(_Device).push_token)
    return Reply(201 if is_new else 200, body="")


@api.delete(f"{_REGISTRATIONS}/<serial>")
def unregister(programme: str, device: str, pass_type: str, serial: str) -> Reply:
    devices.unregister(_programme_id(programme, pass_type), serial, api.asked.credential, device)
    return Reply(200, body="")


@api.get(_REGISTRATIONS)
def list_changed(programme: str, device: str, pass_type: str) -> Reply:
    """The device's id is its only secret."""
    tag = api.asked.query_value("passesUpdatedSince")
    changes = devices.changed_since(programmes.current(programme).id, device, tag) if _is_ours(pass_type) else None
    if not (changes and changes.serials):
        return Reply(204, body="")
    return Reply(200, "application/json", encode_json({"serialNumbers": changes.serials, "lastUpdated": changes.tag}))


@api.get(f"{_BASE}/passes/<pass_type>/<serial>")
def fetch_pass(programme: str, pass_type: str, serial: str) -> Reply:
    seen = devices.read(_programme_id(programme, pass_type), serial, api.asked.credential)
    modified = formatdate(seen.held.changed_at.timestamp(), usegmt=True)
    headers = {"last-modified": modified, "cache-control": "private, no-cache"}
    if _has_latest(seen.held):
        return Reply(304, body="", headers=dict(headers))
    if not (signer := credentials.apple()):
        raise Unavailable("No pass can be signed until the certificate is replaced")
    return Reply(200, issuing.PKPASS, apple_pass.pkpass(signer, seen), dict(headers))


@api.post(f"{_BASE}/log")
def log(programme: str) -> Reply:
    """The only place where an iPhone says why it refuses a pass. Its lines quote ids and addresses, which are cut."""
    programme_id = programmes.current(programme).id
    lines = [
        _MAY_BE_PERSONAL.sub("…", line[:_LONGEST_LINE]) for line in api.asked.parse(_Complaints).logs[:_LINES_LOGGED]
    ]
    logger.warning("An Apple device complains", programme_id=programme_id, lines=lines)
    return Reply(200, body="")


def _programme_id(programme: str, pass_type: str) -> str:
    if not _is_ours(pass_type):
        raise Unauthorized("The pass is of another type")
    return programmes.current(programme).id


def _is_ours(pass_type: str) -> bool:
    """Without a certificate nobody can tell, and a device must still be able to unregister."""
    return credentials.status(Wallet.APPLE).identifier in (None, pass_type)


def _has_latest(held: WalletPass) -> bool:
    try:
        return held.changed_at <= parsedate_to_datetime(api.asked.headers.get("if-modified-since", ""))
    except (ValueError, TypeError, OverflowError):
        return False
