"""Who is calling. A key reads `tp_<programme>_<random>`, so one round trip finds both the key and its programme."""

import hmac
import re
import time

from shared.domain.basket import Channel
from shared.domain.errors import Unauthorized
from shared.domain.identity.keys import ApiKey, Caller
from shared.domain.points.actor import Actor, ActorKind
from shared.runtime import acting
from shared.runtime.settings import settings
from shared.runtime.telemetry import logger
from shared.runtime.tokens import digest
from shared.services import tenants
from shared.store.kinds.keys import key_at
from shared.store.kinds.programmes import PAST, TENANT
from shared.store.reader import Reader

KEY_ID_LENGTH = 16
_SECRET = re.compile(r"tp_([a-z0-9-]{1,40})_[0-9a-f]{40}")
_MAX_CACHED = 256

_cached: dict[str, tuple[float, Caller]] = {}


def authenticate(secret: str | None, channel: Channel, *or_else: Channel) -> Caller:
    if not (match := _SECRET.fullmatch((secret or "").strip())):
        raise Unauthorized("The key is missing or not valid")
    secret_hash = digest(match[0])
    trusted_until, caller = _cached.get(secret_hash, (0, None))
    if caller is None or trusted_until <= time.monotonic():
        trusted_until = time.monotonic() + settings().cache_s
        caller = _look_up(match[1], secret_hash)
        if len(_cached) >= _MAX_CACHED:
            _cached.clear()
        _cached[secret_hash] = (trusted_until, caller)
    if caller.key.channel not in (channel, *or_else):
        raise Unauthorized(f"This key is for {caller.key.channel}, not for {channel}")
    logger.append_keys(programme_id=caller.tenant.id, key_id=caller.key.id)
    acting.act_as(actor_of(caller.key))
    return caller


def actor_of(key: ApiKey) -> Actor:
    return Actor(kind=ActorKind.KEY, id=key.id, name=key.label or f"{key.channel} key")


def _look_up(programme_id: str, secret_hash: str) -> Caller:
    reader, ref = Reader(programme_id), key_at(secret_hash[:KEY_ID_LENGTH])
    reader.fetch(ref, TENANT, PAST)
    key = reader.get(ref)
    if key and not key.revoked_at and hmac.compare_digest(key.secret_hash, secret_hash) and reader.get(TENANT):
        tenant = tenants.read(reader)
        # All keys of a programme share one copy of it, or a group of many venues would fill the function's memory.
        known = (caller.tenant for _, caller in _cached.values() if caller.tenant.id == tenant.id)
        return Caller(next((same for same in known if same == tenant), tenant), key)
    raise Unauthorized("The key is missing or not valid")
