"""Where keys live. Apart from the rest of identity, which no till needs."""

from shared.domain.identity.keys import ApiKey
from shared.store.items import Kind, Ref

EVERY_KEY = "all"
KEY = Kind("key", ApiKey)


def key_at(key_id: str) -> Ref[ApiKey]:
    return KEY.at(EVERY_KEY, key_id)
