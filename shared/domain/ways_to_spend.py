"""How a guest can have a reward, and where. It follows from the venues' settings, keys and paired devices."""

from collections.abc import Sequence
from enum import StrEnum

from shared.domain.basket import Channel
from shared.domain.identity.keys import ApiKey
from shared.domain.identity.staff import Device
from shared.domain.programme import Programme
from shared.domain.venue import Taxes, Venue

DEV_LABEL = "dev"
"""Of the keys that `dev` makes for every venue and protocol, which say nothing of what a venue has."""


class Way(StrEnum):
    TILL = "till"
    """The guest shows the card, and the cashier redeems the reward."""
    VOUCHER = "voucher"
    TABLE = "table"
    KIOSK = "kiosk"


_WAYS = {
    Channel.COUNTER: {Way.TILL, Way.VOUCHER},
    Channel.PORTOS: {Way.TILL, Way.VOUCHER},
    Channel.CHEERFY: {Way.VOUCHER},
    Channel.QERKO: {Way.TABLE},
    Channel.RBI: {Way.KIOSK},
}


def ways_to_spend(programme: Programme, keys: Sequence[ApiKey], devices: Sequence[Device]) -> dict[Way, list[str]]:
    """The ids of the venues that have each. A venue without any till serves its guests at the counter."""
    found: dict[Way, list[str]] = {way: [] for way in Way}
    for venue in programme.venues:
        tills = [channel for channel in _WAYS if has_till(programme, venue, channel, keys)]
        if not tills or any(device.paired_at and device.venue_id == venue.id for device in devices):
            tills.append(Channel.COUNTER)
        for way in {way for channel in tills for way in _WAYS[channel]}:
            found[way].append(venue.id)
    return {way: venue_ids for way, venue_ids in found.items() if venue_ids}


def has_till(programme: Programme, venue: Venue, channel: Channel, keys: Sequence[ApiKey]) -> bool:
    fitting = [key for key in keys if key.channel is channel and key.venue_id in (None, venue.id)]
    live = [key for key in fitting if not key.revoked_at]
    if is_set_up(venue, channel):
        return bool(live) or not fitting  # Unless all of its keys are revoked.
    # A key for all venues means those that are set up for its protocol, if any is.
    means_all = not any(is_set_up(other, channel) for other in programme.venues)
    return any(key.venue_id or means_all for key in live if key.label != DEV_LABEL)


def is_set_up(venue: Venue, channel: Channel) -> bool:
    has_receipts = venue.taxes != Taxes() or venue.fiscalises_in is not None
    return channel in venue.external_ids or (channel is Channel.QERKO and has_receipts)
