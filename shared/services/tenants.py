"""Reading a programme, which is all that a till does with one."""

import re
import time
import unicodedata

from shared.domain.errors import NotFound
from shared.domain.programme import Past, Tenant
from shared.runtime.settings import settings
from shared.store.kinds.programmes import PAST, TENANT
from shared.store.reader import Reader

_cached: dict[str, tuple[float, Tenant]] = {}


def id_for(name: str) -> str:
    """`Café Modrá` becomes `cafe-modra`. The id is part of every key and of the guests' URLs."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", plain))[:40].strip("-") or "programme"


def read(reader: Reader) -> Tenant:
    reader.fetch(TENANT, PAST)
    if tenant := reader.get(TENANT):
        tenant.past = reader.get(PAST) or Past()
        return tenant
    raise NotFound("There is no such programme")


def latest(programme_id: str) -> Tenant:
    return read(Reader(programme_id))


def current(programme_id: str) -> Tenant:
    """For workers and pages, which have no key. It may be as old as the cache allows."""
    if programme_id != id_for(programme_id):
        raise NotFound("There is no such programme")
    if programme_id not in _cached or _cached[programme_id][0] <= time.monotonic():
        _cached[programme_id] = (time.monotonic() + settings().cache_s, latest(programme_id))
    return _cached[programme_id][1]


def forget(programme_id: str) -> None:
    _cached.pop(programme_id, None)
