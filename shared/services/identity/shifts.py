"""Switching by PIN on a paired device. A shift opens the counter there, and nothing of the back office."""

from datetime import timedelta
from functools import partial

from shared.domain.errors import Refusal
from shared.domain.identity.staff import Device, StaffMember
from shared.domain.programme import Tenant
from shared.runtime import pins
from shared.runtime.tokens import new_token
from shared.services.identity import staff
from shared.services.identity.passes import Identity, Passes
from shared.services.identity.rate_limits import RateLimit
from shared.store.items import Counter, joined
from shared.store.kinds.counter import SHIFT
from shared.store.reader import Reader
from shared.store.work import Work, transact

LIFE = timedelta(hours=12)
GUESSES = (RateLimit("wrong PINs", most=5, window_s=900), RateLimit("wrong PINs today", most=15, window_s=86_400))


class WrongPin(Refusal):
    pass


def roster(tenant: Tenant, device: Device) -> list[StaffMember]:
    able = (member for member in staff.everybody(tenant) if member.pin_hash and member.works_at(device.venue_id))
    return sorted(able, key=lambda member: member.name.casefold())


def begin(tenant: Tenant, device: Device, staff_id: str, pin: str) -> str:
    """Returns the shift's token. A guess is counted before it is checked, or many at once would all be checked."""
    token = new_token()

    def count_guess(work: Work) -> tuple[StaffMember, list[Counter]]:
        if not (member := _at_work(work, device, staff_id)):
            raise WrongPin
        # With the hash in it, a new PIN lifts the limit.
        subject = joined(device.id, member.id, member.pin_hash)
        for limit in reversed(GUESSES):
            limit.require_room(work, subject)
            limit.record(work, subject)
        return member, [limit.counter(subject, work.now) for limit in GUESSES]

    member, guesses = transact(tenant.id, count_guess)
    if not pins.matches(pin.strip(), member.pin_hash or ""):
        raise WrongPin

    def issue(work: Work) -> None:
        for counter in guesses:
            work.add(counter, "uses", -1)
        _shifts_on(device).issue(work, token, member, LIFE)

    transact(tenant.id, issue)
    return token


def on_duty(tenant: Tenant, device: Device, token: str) -> StaffMember | None:
    reader = Reader(tenant.id)
    return _shifts_on(device).holder(reader, token, partial(_at_work, reader, device)) if token else None


def end(tenant: Tenant, device: Device, token: str) -> None:
    transact(tenant.id, lambda work: _shifts_on(device).withdraw(work, token))


def _shifts_on(device: Device) -> Passes[StaffMember]:
    return Passes(SHIFT, lambda member: Identity(member.id, joined(device.id, member.pin_hash)))


def _at_work(reader: Reader, device: Device, staff_id: str) -> StaffMember | None:
    member = staff.find(reader, staff_id)
    return member if member and member.pin_hash and member.works_at(device.venue_id) else None
