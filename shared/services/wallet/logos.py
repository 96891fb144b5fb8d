"""A programme's logo: keeping it, and reading it."""

import base64
from functools import lru_cache

from shared.domain.programme import Tenant
from shared.runtime.tokens import digest
from shared.services import programmes
from shared.store.kinds.programmes import PAST
from shared.store.kinds.wallet import LOGO, Logo
from shared.store.reader import Reader
from shared.store.work import Work, transact


def replace(programme_id: str, png: bytes | None) -> Tenant:
    """`png` comes from `uploads.as_logo`. None removes the logo."""
    logo = Logo(png=base64.b64encode(png).decode()) if png else None
    version = digest(logo.png)[:12] if logo else None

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
    return _read(tenant.id, tenant.past.logo) if tenant.past.logo else None


@lru_cache(maxsize=8)
def _read(programme_id: str, _version: str) -> bytes | None:
    logo = Reader(programme_id).get(LOGO)
    return base64.b64decode(logo.png) if logo else None
