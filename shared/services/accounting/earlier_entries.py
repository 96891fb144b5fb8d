"""Filling in what release 1's entries do not say, from the records that are kept beside them for good."""

from collections.abc import Sequence
from typing import Any

from shared.domain.basket import Channel
from shared.domain.dining.individual_bill import order_key
from shared.domain.dining.payment import Payment
from shared.domain.points.entry import Entry, EntryKind, Movement
from shared.domain.points.purchase import Purchase
from shared.domain.points.redemption import RewardUse
from shared.store.items import Ref
from shared.store.kinds.dining import payment_at
from shared.store.kinds.kiosk import ORDER
from shared.store.kinds.points import PURCHASE, purchase_at
from shared.store.kinds.register import OFFER
from shared.store.reader import Reader


def filled_in(programme_id: str, entries: Sequence[Entry]) -> list[Entry]:
    """With a Qerko payment's order, and with the rewards. Only Qerko's records know what those cost."""
    reader = Reader(programme_id, unreadable=[])
    reader.fetch(*(_record_at(entry) for entry in entries if _is_lacking(entry)))
    return [_filled_in(reader, entry) if _is_lacking(entry) else entry for entry in entries]


def _is_lacking(entry: Entry) -> bool:
    if entry.kind not in (EntryKind.PURCHASE, EntryKind.CLAIM) or entry.order_key or entry.rewards:
        return False
    return entry.origin.channel is Channel.QERKO or bool(_reward_ids(entry))


def _reward_ids(entry: Entry) -> list[str]:
    return [reason.rule.partition(":")[2] for reason in entry.reasons if reason.movement is Movement.SPENT]


def _record_at(entry: Entry) -> Ref[Any]:
    origin, reference = entry.origin, entry.origin.reference or ""
    places: dict[Channel | None, Ref[Any]] = {
        Channel.QERKO: payment_at(origin.venue_id or "", reference),
        Channel.RBI: ORDER.at(reference),
        Channel.PORTOS: OFFER.at(reference),
    }
    return places.get(origin.channel) or purchase_at(origin)


def _filled_in(reader: Reader, entry: Entry) -> Entry:
    record, entry = reader.get(_record_at(entry)), entry.model_copy()
    costs: dict[str, int] = {}
    if isinstance(record, Payment):
        entry.order_key, costs = order_key(record.venue_id, record.source_id), record.reward_costs
    quantities = _quantities(reader, entry, record)
    entry.rewards = []
    for reward_id in _reward_ids(entry):
        found = next((pair for pair in quantities if pair[0] == reward_id), None)
        quantity = quantities.pop(quantities.index(found))[1] if found else 1
        cost_minor = costs.get(reward_id)
        entry.rewards.append(
            RewardUse(reward_id=reward_id, quantity=quantity, cost_minor=cost_minor, currency=entry.currency)
        )
    return entry


def _quantities(reader: Reader, entry: Entry, record: Any) -> list[tuple[str, int]]:
    if record and entry.origin.channel is Channel.PORTOS:
        return [(option.reward_id, option.claimed) for option in record.options.values() if option.claimed]
    if record and entry.origin.channel is Channel.RBI and record.purchase_id:
        record = reader.get(PURCHASE.at(record.purchase_id))
    is_its_own = isinstance(record, Purchase) and record.origin == entry.origin
    return [(each.reward_id, each.quantity) for each in (record.redemptions if is_its_own else entry.redemptions)]
