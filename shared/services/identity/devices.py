"""Pairing a shared device: the owner makes a code, and the browser that types it is that device from then on."""

from datetime import timedelta
from functools import partial

from shared.domain.errors import NotFound
from shared.domain.identifiers import canonical
from shared.domain.identity.staff import Device
from shared.domain.programme import Tenant
from shared.runtime.tokens import new_code
from shared.services.identity.passes import DeadLink, Identity, Passes
from shared.store.items import sortable
from shared.store.kinds.counter import DEVICE, DEVICE_PASS, EVERY_DEVICE, PAIRING_CODE
from shared.store.reader import Reader, all_pages
from shared.store.work import Work, transact

CODE_LIFE = timedelta(minutes=30)
PAIRED_FOR = timedelta(days=3650)


def _identity(device: Device) -> Identity:
    """Pairing ends the device's codes. One that is unpaired and added again does not get its old pass back."""
    return Identity(device.id, sortable(device.paired_at) if device.paired_at else "")


_CODES = Passes(PAIRING_CODE, _identity)
_PASSES = Passes(DEVICE_PASS, _identity)


def add(tenant: Tenant, device_id: str, name: str, venue_id: str) -> tuple[Device, str]:
    """Returns the code to type on it. A repeat gives another code for the same device, unless that is paired."""
    venue, code = tenant.programme.venue(venue_id), new_code()

    def change(work: Work) -> Device:
        if not ((device := _find(work, device_id)) and device.paired_at):
            device = Device(id=device_id, name=name, venue_id=venue.id, created_at=work.now)
            work.put(DEVICE.at(EVERY_DEVICE, device_id), device)
            _CODES.issue(work, code, device, CODE_LIFE)
        return device

    return transact(tenant.id, change), code


def pair(tenant: Tenant, code: str, token: str) -> Device:
    """Spends the code on a pass with this token. A repeat with the same token changes nothing."""

    def change(work: Work) -> Device:
        if device := _PASSES.holder(work, token, partial(_find, work)):
            return device
        if not (device := _CODES.holder(work, canonical(code), partial(_find, work))):
            raise DeadLink
        _CODES.withdraw(work, canonical(code))
        device.paired_at = work.now
        work.put(DEVICE.at(EVERY_DEVICE, device.id), device)
        _PASSES.issue(work, token, device, PAIRED_FOR)
        return device

    return transact(tenant.id, change)


def paired(tenant: Tenant, token: str) -> Device | None:
    reader = Reader(tenant.id)
    return _PASSES.holder(reader, token, partial(_find, reader)) if token else None


def every(tenant: Tenant) -> list[Device]:
    """Without those whose code ran out unused."""
    reader = Reader(tenant.id)
    stored = all_pages(lambda cursor: reader.under(DEVICE, EVERY_DEVICE, cursor=cursor))
    return [device for device in stored if device.paired_at or reader.now < device.created_at + CODE_LIFE]


def unpair(tenant: Tenant, device_id: str) -> Device:
    """A shift on it ends at once."""

    def change(work: Work) -> Device:
        if not (device := _find(work, device_id)):
            raise NotFound("There is no such device")
        work.delete(DEVICE.at(EVERY_DEVICE, device_id))
        return device

    return transact(tenant.id, change)


def _find(reader: Reader, device_id: str) -> Device | None:
    return reader.get(DEVICE.at(EVERY_DEVICE, device_id))
