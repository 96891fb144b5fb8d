"""Asking for a mailed link. Anybody can type anybody's address, so no limit here may keep a person from signing in.

Mail to a person is withheld only while their inbox holds a link that works. What many people share, such as a
network, limits only the mail to newcomers. The answer never depends on whether the address is known.
"""

import ipaddress
from collections.abc import Callable

from shared.domain.errors import Unavailable
from shared.domain.identifiers import canonical_email, mailbox_of
from shared.domain.programme import Tenant
from shared.services.identity.passes import MAILED_LINK_LIFE, Identity
from shared.services.identity.rate_limits import RateLimit
from shared.store.reader import Reader
from shared.store.work import Work, transact

_HOUR_S, _DAY_S = 3600, 86400

PER_ADDRESS = RateLimit("links for this address", most=5, window_s=_DAY_S)
FRESH_LINK = RateLimit("fresh links", most=1, window_s=MAILED_LINK_LIFE.seconds // 2)
"""Beyond `PER_ADDRESS`. So the newest link in a flooded inbox has at least half of its life left."""
FRESH_STARTS = RateLimit("fresh starts", most=50, window_s=_DAY_S)
"""Or a member could use up the sender's quota by signing in again and again."""

FIRST_FEW = RateLimit("first newcomers from this network", most=5, window_s=_HOUR_S)
"""Outside the limits below, so that a guest on their own connection can join whatever others do."""
PER_NETWORK = RateLimit("newcomers from this network", most=600, window_s=_DAY_S)
PER_PROGRAMME = RateLimit("newcomers from busy networks", most=3000, window_s=_DAY_S)
NETWORKS_RESERVE = RateLimit("newcomers from this flooded network", most=60, window_s=_HOUR_S)
PROGRAMMES_RESERVE = RateLimit("newcomers from flooded networks", most=120, window_s=_HOUR_S)
"""For when the day's room is gone, so that a flood at noon does not keep the evening's guests from joining."""


def request_link(
    tenant: Tenant,
    address: str,
    source_ip: str,
    queue: Callable[[Work], None],
    whose: Callable[[Reader], Identity | None] = lambda _: None,
    *,
    may_join: bool = True,
) -> bool:
    """Calls `queue` if a mail is due. `whose` finds who has the address. Says whether a newcomer would be mailed."""
    is_welcome = may_join and _has_room_for_newcomer(tenant, _network_of(source_ip), address)

    def change(work: Work) -> None:
        known = whose(work)
        # Counted even for nobody, so that it takes as long. But apart, since no link is in that inbox.
        inbox = _inbox_of(known) if known else _newcomers_inbox(address) if is_welcome else f"nobody {address}"
        if _take_turn(work, inbox) and (known or is_welcome):
            queue(work)

    transact(tenant.id, change)
    return is_welcome


def start_afresh(work: Work, holder: Identity, address: str | None = None) -> None:
    """For somebody who spends a link, which may have been the last one in their inbox."""
    if FRESH_STARTS.is_reached(work, holder.id):
        return
    FRESH_STARTS.record(work, holder.id)
    for inbox in (_inbox_of(holder), *([_newcomers_inbox(address)] if address else [])):
        PER_ADDRESS.reset(work, inbox)
        FRESH_LINK.reset(work, inbox)


def _take_turn(work: Work, inbox: str) -> bool:
    limits = (PER_ADDRESS, FRESH_LINK)
    work.fetch(*(limit.counter(inbox, work.now) for limit in limits))
    with_room = [limit for limit in limits if not limit.is_reached(work, inbox)]
    for limit in with_room:
        limit.record(work, inbox)
    return bool(with_room)


def _has_room_for_newcomer(tenant: Tenant, network: str, address: str) -> bool:
    """Members count too, or the count would tell who is one."""
    rooms = (
        {FIRST_FEW: network},
        {PER_NETWORK: network, PER_PROGRAMME: tenant.id},
        {NETWORKS_RESERVE: network, PROGRAMMES_RESERVE: tenant.id},
    )

    def change(work: Work) -> bool:
        free = (room for room in rooms if not any(limit.is_reached(work, subject) for limit, subject in room.items()))
        if not (limits := next(free, None)):
            return False
        # One address that is typed again and again must not use up the room of a whole restaurant.
        if _take_turn(work, f"{network} {canonical_email(address)}"):
            for limit, subject in limits.items():
                limit.record(work, subject)
        return True

    try:
        return transact(tenant.id, change)
    except Unavailable:
        return False  # A flood is fighting over these counters. A member's link does not need them.


def _inbox_of(holder: Identity) -> str:
    """With the state, since a change of it ends the links that were mailed."""
    return f"holder {holder.id} {holder.state}"


def _newcomers_inbox(address: str) -> str:
    """Every `jana+…@` is one inbox. Plain `jana@` is counted apart, so that they cannot stand in her way."""
    return f"{'tagged' if '+' in address else 'plain'} {mailbox_of(address)}"


def _network_of(source_ip: str) -> str:
    """One IPv6 customer may have a whole /48 to choose from."""
    return str(ipaddress.ip_network((source_ip, 48), strict=False)) if ":" in source_ip else source_ip
