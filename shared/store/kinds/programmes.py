"""Where a programme lives."""

from shared.domain.programme import Past, Tenant
from shared.store.items import Kind

TENANT = Kind("programme", Tenant).at("current")
PAST = Kind("programmePast", Past, since=2).at("current")
