"""A programme's logo: keeping it, and reading it."""

import base64

from shared.domain.programme import Tenant
from shared.runtime.tokens import digest
from shared.services import programmes
from shared.store.kinds.programmes import PAST
from shared.store.kinds.wallet import LOGO, Logo
from shared.store.reader import Reader
from shared.store.work import Work, transact

_cached: dict[str, tuple[str, bytes]] = {}
"""By programme, with the picture's own version: a cached programme may name one that has been replaced since."""


def replace(programme_id: str, png: bytes | None) -> Tenant:
    """`png` comes from `uploads.as_logo`. None removes the logo."""
    logo = Logo(png=base64.b64encode(png).decode()) if png else None
    version = _version(logo) if logo else None

    def change(work: Work) -> Tenant:
        tenant = programmes.read(work)
        if tenant.past.logo != version:
            work.fetch(LOGO)
            if logo:
                work.put(LOGO, logo)
            else:
                work.delete(LOGO)
            tenant.past.logo = version
            work.put(PAST, tenant.past)
            programmes.restyle_passes(work, tenant)
        return tenant

    return transact(programme_id, change)


def read(tenant: Tenant) -> bytes | None:
    if not tenant.past.logo:
        return None
    if tenant.id not in _cached or _cached[tenant.id][0] != tenant.past.logo:
        if not (logo := Reader(tenant.id).get(LOGO)):
            return None
        _cached[tenant.id] = _version(logo), base64.b64decode(logo.png)
    return _cached[tenant.id][1]


def _version(logo: Logo) -> str:
    return digest(logo.png)[:12]
