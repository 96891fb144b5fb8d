"""A venue's account at Qerko. It is kept in Parameter Store, and without it nothing is sent to Qerko."""

import re

from pydantic import Field

from shared.domain.basket import Channel
from shared.domain.errors import NotFound
from shared.domain.model import Model
from shared.domain.programme import Tenant
from shared.domain.venue import Venue
from shared.messaging.secrets import delete_secret, read_secret, write_secret
from shared.services.dining import relay_lines
from shared.services.identity import keys
from shared.store.items import joined
from shared.store.kinds.dining import RELAYED_VENUE, RelayedVenue  # noqa: F401 (public here since release 1)
from shared.store.kinds.keys import key_at
from shared.store.reader import Reader


class RelayKey(Model):
    """Ours, with which the relay passes the venue's calls on."""

    id: str
    secret: str = Field(repr=False)


class QerkoAccount(Model):
    url: str
    pos_id: str
    api_key: str = Field(repr=False)
    relay_key: RelayKey | None = None


def find(programme_id: str, venue_id: str) -> QerkoAccount | None:
    stored = read_secret(programme_id, _name(venue_id))
    return QerkoAccount.model_validate_json(stored) if stored else None


def read(tenant: Tenant, venue_id: str) -> QerkoAccount:
    """The venue may have left the programme."""
    if re.fullmatch("[A-Za-z0-9][A-Za-z0-9._-]{0,63}", venue_id) and (account := find(tenant.id, venue_id)):
        return account
    raise NotFound("The venue has no credentials for Qerko")


def connect(tenant: Tenant, venue: Venue, account: QerkoAccount, *, relay: bool) -> None:
    earlier = find(tenant.id, venue.id)
    earlier_key = earlier.relay_key if earlier else None
    account.relay_key = _working_key(tenant, venue, earlier_key) if relay else None
    if earlier_key and not relay:
        keys.revoke(tenant, earlier_key.id)
    write_secret(tenant.id, _name(venue.id), account.model_dump_json())
    relay_lines.set_relayed(tenant, venue.id, relay)


def disconnect(tenant: Tenant, venue_id: str) -> QerkoAccount:
    account = read(tenant, venue_id)
    if account.relay_key:
        keys.revoke(tenant, account.relay_key.id)
    relay_lines.set_relayed(tenant, venue_id, False)
    delete_secret(tenant.id, _name(venue_id))
    return account


def relayed() -> dict[str, QerkoAccount]:
    """Of every programme, by `<programme>/<venue>`."""
    venues = relay_lines.relayed_venues()
    found = {joined(venue.programme_id, venue.venue_id): find(venue.programme_id, venue.venue_id) for venue in venues}
    return {name: account for name, account in found.items() if account}


def _name(venue_id: str) -> str:
    return f"qerko/{venue_id}"


def _working_key(tenant: Tenant, venue: Venue, earlier: RelayKey | None) -> RelayKey:
    """The earlier one if it can be, so that a relay which is running goes on working."""
    if earlier and (key := Reader(tenant.id).get(key_at(earlier.id))) and not key.revoked_at:
        return earlier
    key, secret = keys.create(tenant, Channel.QERKO, venue.id, "Qerko relay")
    return RelayKey(id=key.id, secret=secret)
