"""Where paired devices and their shifts live, and what staff have given and last posted."""

from datetime import date, datetime, timedelta

from shared.domain.identity.staff import Device
from shared.domain.model import Model
from shared.store.items import Counter, Kind, joined
from shared.store.kinds.identity import Pass

EVERY_DEVICE = "all"
DEVICE = Kind("device", Device, since=2)
PAIRING_CODE = Kind("pairingCode", Pass, discard_at=lambda issued: issued.expires_at, since=2)
DEVICE_PASS = Kind("devicePass", Pass, discard_at=lambda issued: issued.expires_at, since=2)
SHIFT = Kind("shift", Pass, discard_at=lambda issued: issued.expires_at, since=2)


class LastPost(Model):
    """The latest change that one person made on a page, to tell a double click from a form that is used again."""

    fingerprint: str
    at: datetime


LAST_POST = Kind("lastPost", LastPost, discard_at=lambda post: post.at + timedelta(days=1), since=2)


def given_by(staff_id: str, to: str, day: date, now: datetime) -> Counter:
    return Counter("limit", joined("given", staff_id, to, day), discard_at=now + timedelta(days=2))
