"""Making, listing and revoking keys. A secret is shown once; only its hash is kept."""

from shared.domain.basket import Channel
from shared.domain.errors import Conflict, InvalidInput, NotFound
from shared.domain.identity.keys import ApiKey
from shared.domain.programme import Tenant
from shared.runtime import clock
from shared.runtime.tokens import digest, new_token
from shared.services.identity.access import KEY_ID_LENGTH
from shared.store.kinds.keys import EVERY_KEY, KEY, key_at
from shared.store.reader import Page, Reader, all_pages
from shared.store.work import Work, transact


def create(
    tenant: Tenant,
    channel: Channel,
    venue_id: str | None = None,
    label: str | None = None,
    *,
    allow_points: bool = False,
) -> tuple[ApiKey, str]:
    if venue_id and channel is Channel.ADMIN:
        raise InvalidInput.at("venueId", "an admin key is for the whole programme")
    if channel is Channel.COUNTER and not venue_id:
        raise InvalidInput.at("venueId", "a counter key is for one venue: name it")
    if venue_id and not tenant.programme.find_venue(venue_id):
        raise InvalidInput.at("venueId", f"the programme has no venue '{venue_id}'")
    if allow_points and channel is not Channel.RBI:
        raise InvalidInput.at("allowPoints", "is only for an RBI key")
    secret = f"tp_{tenant.id}_{new_token()}"
    return register(tenant, secret, channel, venue_id, label, allow_points=allow_points), secret


def register(
    tenant: Tenant,
    secret: str,
    channel: Channel,
    venue_id: str | None,
    label: str | None,
    *,
    allow_points: bool = False,
) -> ApiKey:
    key = ApiKey(
        id=digest(secret)[:KEY_ID_LENGTH],
        secret_hash=digest(secret),
        channel=channel,
        venue_id=venue_id,
        label=label,
        allow_points=allow_points,
        created_at=clock.now(),
    )
    transact(tenant.id, lambda work: work.put(key_at(key.id), key))
    return key


def page(tenant: Tenant, limit: int = 100, cursor: str | None = None) -> Page[ApiKey]:
    return Reader(tenant.id).under(KEY, EVERY_KEY, limit=limit, cursor=cursor)


def revoke(tenant: Tenant, key_id: str) -> ApiKey:
    def change(work: Work) -> ApiKey:
        if not (key := work.get(key_at(key_id))):
            raise NotFound("There is no such key")
        if key.revoked_at:
            return key
        if key.channel is Channel.ADMIN:
            keys = all_pages(lambda cursor: work.under(KEY, EVERY_KEY, cursor=cursor))
            others = (k for k in keys if k.channel is Channel.ADMIN and not k.revoked_at and k.id != key.id)
            if not (other := next(others, None)):
                raise Conflict("This is the last admin key: make another one first")
            work.guard(key_at(other.id))
        key.revoked_at = work.now
        work.put(key_at(key.id), key)
        return key

    return transact(tenant.id, change)
