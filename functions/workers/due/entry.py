"""An entry that the stream has not brought to the report."""

from shared.services.accounting import counting
from shared.services.watch import looking
from shared.store.items import Key


def review(key: Key) -> None:
    try:
        looking.look_at([key])  # First, since counting takes the entry out of the due index.
    finally:
        counting.review(key)
