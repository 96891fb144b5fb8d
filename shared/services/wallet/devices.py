"""The iPhones and watches that hold a pass, and what each of them has yet to fetch."""

import hmac
from typing import NamedTuple

from shared.domain.errors import Unauthorized
from shared.domain.wallet.passes import MAX_DEVICES, Registration, WalletPass, fingerprint
from shared.runtime.tokens import digest
from shared.services.wallet.passes import Seen, look
from shared.store.kinds.wallet import WALLET_DEVICE, WALLET_PASS
from shared.store.work import Work, transact

_MOST_PASSES = 50
"""Of one programme on one device."""


class Changes(NamedTuple):
    serials: list[str]
    tag: str


def read(programme_id: str, serial: str, token: str | None) -> Seen:
    return transact(programme_id, lambda work: _opened(work, serial, token))


def register(programme_id: str, serial: str, token: str | None, device_id: str, push_token: str) -> bool:
    """Says whether the device is new to the pass."""
    device = digest(device_id)

    def change(work: Work) -> bool:
        held, ref = _opened(work, serial, token).held, WALLET_DEVICE.at(device, serial)
        is_new = work.get(ref) is None
        held.devices.pop(device, None)
        if len(held.devices) >= MAX_DEVICES:
            forget(work, held, next(iter(held.devices)))
        held.devices[device] = None if held.has_ended else push_token
        work.put(WALLET_PASS.at(serial), held)
        work.put(ref, Registration(serial=serial, kept_until=held.kept_until))
        return is_new

    return transact(programme_id, change)


def unregister(programme_id: str, serial: str, token: str | None, device_id: str) -> None:
    transact(programme_id, lambda work: forget(work, _opened(work, serial, token).held, digest(device_id)))


def forget(work: Work, held: WalletPass, device: str) -> None:
    if device in held.devices:
        del held.devices[device]
        work.put(WALLET_PASS.at(held.serial), held)
    if work.get(ref := WALLET_DEVICE.at(device, held.serial)):
        work.delete(ref)


def expire_with(work: Work, held: WalletPass) -> None:
    """The devices of a pass that has ended must still be able to ask for it."""
    work.fetch(*(refs := [WALLET_DEVICE.at(device, held.serial) for device in held.devices]))
    for ref in refs:
        work.put(ref, Registration(serial=held.serial, kept_until=held.kept_until))


def changed_since(programme_id: str, device_id: str, tag: str | None) -> Changes:
    """The tag names the version of each pass that the device has heard of, so no clock can hide a change."""

    def change(work: Work) -> Changes:
        registered = work.under(WALLET_DEVICE, digest(device_id), limit=_MOST_PASSES).items
        found = (seen.held for registration in registered if (seen := look(work, registration.serial)))
        versions = {held.serial: fingerprint(f"{held.serial} {held.changed_at.timestamp()}")[:8] for held in found}
        known = (tag or "").split("-")
        return Changes([serial for serial in versions if versions[serial] not in known], "-".join(versions.values()))

    return transact(programme_id, change)


def _opened(work: Work, serial: str, token: str | None) -> Seen:
    seen = look(work, serial)
    if not (seen and hmac.compare_digest(digest(seen.held.token), digest(token or ""))):
        raise Unauthorized("The pass is unknown, or its token is wrong")
    return seen
