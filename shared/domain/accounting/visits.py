"""A member's visits and the rewards that they took, as these stand after every refund and undo in their entries."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from shared.domain.points.entry import Entry, EntryKind
from shared.domain.points.redemption import RewardUse
from shared.domain.points.split_order import ONE_SITTING


@dataclass(slots=True)
class Visit:
    """One purchase, or all that the member paid of one split order."""

    at: datetime
    venue_id: str
    currency: str
    spend_minor: int
    last_paid_at: datetime


@dataclass(slots=True)
class Taking:
    """Rewards that were used together."""

    at: datetime
    venue_id: str
    rewards: list[RewardUse]


@dataclass(slots=True)
class _Booking:
    """A purchase or a claim, and what is left of it."""

    entry: Entry
    left_minor: int
    stands: bool = True
    claims: dict[str, "_Booking"] = field(default_factory=dict)
    """By voucher code, the claims whose cost this purchase tells."""


def is_reversal(entry: Entry) -> bool:
    """Of a purchase or a claim. Handing a voucher back is a refund too, but names neither."""
    return entry.kind is EntryKind.REFUND and (entry.amount_minor is not None or entry.undoes is not None)


class History:
    def __init__(self, entries: Iterable[Entry]) -> None:
        """In the order in which they were booked."""
        self._bookings: dict[tuple[str, int], _Booking] = {}
        self._purchases: dict[str, _Booking] = {}
        self._unpriced: dict[str | None, list[_Booking]] = {}
        for entry in entries:
            if entry.kind in (EntryKind.PURCHASE, EntryKind.CLAIM):
                self._book(entry)
            elif is_reversal(entry):
                self._reverse(entry)

    @property
    def visits(self) -> list[Visit]:
        """Oldest first."""
        visits: list[Visit] = []
        orders: dict[str | None, Visit] = {}
        standing = (each for each in self._standing if each.entry.kind is EntryKind.PURCHASE)
        for purchase in sorted(standing, key=lambda each: each.entry.at):
            entry, visit = purchase.entry, orders.get(purchase.entry.order_key)
            if not (entry.order_key and visit and entry.at - visit.last_paid_at < ONE_SITTING):
                visit = Visit(entry.at, entry.origin.venue_id or "", entry.currency or "", 0, entry.at)
                visits.append(visit)
                orders[entry.order_key] = visit
            visit.spend_minor, visit.last_paid_at = visit.spend_minor + purchase.left_minor, entry.at
        return visits

    @property
    def takings(self) -> list[Taking]:
        standing = self._standing
        told = {id(claim): (sale.entry, code) for sale in standing for code, claim in sale.claims.items()}
        return [_taking(each.entry, told.get(id(each))) for each in standing if each.entry.rewards]

    @property
    def _standing(self) -> list[_Booking]:
        return [booking for booking in self._bookings.values() if booking.stands]

    def _book(self, entry: Entry) -> None:
        booking = self._bookings[entry.member_id, entry.number] = _Booking(entry, entry.amount_minor or 0)
        if entry.kind is EntryKind.CLAIM:
            self._unpriced.setdefault(entry.origin.reference, []).append(booking)
            return
        self._purchases[entry.origin.key] = booking
        for code in entry.voucher_costs:
            if claims := self._unpriced.pop(code, None):
                booking.claims[code] = claims[-1]

    def _reverse(self, entry: Entry) -> None:
        # By number where there is one, since erasing takes an undo's reference away.
        if entry.undoes:
            booking = self._bookings.get((entry.undoes_under or entry.member_id, entry.undoes))
        else:
            booking = self._purchases.get(entry.origin.key)
        if booking:
            booking.left_minor += entry.amount_minor or 0
            booking.stands = booking.left_minor > 0


def _taking(entry: Entry, told: tuple[Entry, str] | None) -> Taking:
    """A coupon is scanned before there is a bill. The ticket that follows tells its cost, and where it was used."""
    if not told:
        return Taking(entry.at, entry.origin.venue_id or "", entry.rewards)
    sale, code = told
    priced = entry.rewards[0].model_copy(update={"cost_minor": sale.voucher_costs[code], "currency": sale.currency})
    return Taking(entry.at, sale.origin.venue_id or "", [priced, *entry.rewards[1:]])
