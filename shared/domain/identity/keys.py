"""A key belongs to one programme, one channel, and one venue or all of them."""

from datetime import datetime
from typing import Annotated, NamedTuple

from shared.domain.basket import Channel
from shared.domain.errors import NotAllowed, UnknownVenue
from shared.domain.formats import Since
from shared.domain.model import Model
from shared.domain.programme import Programme, Tenant
from shared.domain.venue import Venue


class ApiKey(Model):
    id: str
    secret_hash: str
    channel: Channel
    venue_id: str | None = None
    label: str | None = None
    allow_points: Annotated[bool, Since(2)] = False
    """Whether an RBI key may add and take points without a sale."""
    created_at: datetime
    revoked_at: datetime | None = None


class Caller(NamedTuple):
    tenant: Tenant
    key: ApiKey

    @property
    def programme(self) -> Programme:
        return self.tenant.programme

    def own_venue_or(self, venue_id: str | None) -> str | None:
        """A venue's key needs to name no venue, and may name no other."""
        if self.key.venue_id and venue_id not in (None, self.key.venue_id):
            raise NotAllowed(f"This key is for the venue '{self.key.venue_id}'")
        return self.key.venue_id or venue_id

    def venue(self, named: str | None = None) -> Venue:
        """The venue that a request is for, given what the till calls it, if anything."""
        return self._venue_in(self.programme, named)

    def venue_even_closed(self, named: str | None = None) -> Venue:
        try:
            return self.venue(named)
        except UnknownVenue:
            return self._venue_in(self.tenant.with_closed_venues, named)

    def _venue_in(self, programme: Programme, named: str | None) -> Venue:
        channel = self.key.channel
        if not named:
            return programme.venue(self.key.venue_id)
        venue = programme.venue_called(channel, named) or programme.find_venue(named)
        if venue is None and self.key.venue_id:
            # A venue's own key says where the till is, unless the programme gives the venue another number.
            own = programme.venue(self.key.venue_id)
            venue = None if channel in own.external_ids else own
        if venue is None or self.key.venue_id not in (None, venue.id):
            raise UnknownVenue(f"This key has no venue '{named}'")
        return venue
