"""A member's visits and the rewards that they took, as these stand after every refund and undo in their entries."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from shared.domain.points.entry import Entry, EntryKind
from shared.domain.points.redemption import RewardUse
from shared.domain.points.split_order import ONE_SITTING

_SCANNED_TOGETHER = timedelta(minutes=15)
"""Scans of one coupon that are this close are taken to be for one ticket."""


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


def is_reversal(entry: Entry) -> bool:
    """Of a purchase or a claim. Handing a voucher back is a refund too, but names neither."""
    return entry.kind is EntryKind.REFUND and (entry.amount_minor is not None or entry.undoes is not None)


class History:
    def __init__(self, entries: Iterable[Entry]) -> None:
        """In the order in which they were booked."""
        self._bookings: dict[tuple[str, int], _Booking] = {}
        self._purchases: dict[str, _Booking] = {}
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
        """A coupon is scanned before there is a bill. The ticket that follows tells its cost and its venue."""
        takings: list[Taking] = []
        unpriced: dict[str | None, list[Taking]] = {}
        for entry in (booking.entry for booking in self._standing):
            if entry.rewards:
                takings.append(Taking(entry.at, entry.origin.venue_id or "", entry.rewards))
                if entry.kind is EntryKind.CLAIM:
                    unpriced.setdefault(entry.origin.reference, []).append(takings[-1])
            for code, cost_minor in entry.voucher_costs.items():
                _price_latest(unpriced.get(code, []), entry, cost_minor)
        return takings

    @property
    def _standing(self) -> list[_Booking]:
        return [booking for booking in self._bookings.values() if booking.stands]

    def _book(self, entry: Entry) -> None:
        booking = self._bookings[entry.member_id, entry.number] = _Booking(entry, entry.amount_minor or 0)
        if entry.kind is EntryKind.PURCHASE:
            self._purchases[entry.origin.key] = booking

    def _reverse(self, entry: Entry) -> None:
        # By number where there is one, since erasing takes an undo's reference away.
        if entry.undoes:
            booking = self._bookings.get((entry.undoes_under or entry.member_id, entry.undoes))
        else:
            booking = self._purchases.get(entry.origin.key)
        if booking:
            booking.left_minor += entry.amount_minor or 0
            booking.stands = booking.left_minor > 0


def _price_latest(scans: list[Taking], sale: Entry, cost_minor: int) -> None:
    """Takes them out of the list. The ticket has one sum for all of them, which goes to the last."""
    together = [scan for scan in scans if scans[-1].at - scan.at < _SCANNED_TOGETHER]
    for scan in together:
        told = {"cost_minor": cost_minor if scan is together[-1] else 0, "currency": sale.currency}
        scan.venue_id, scan.rewards = sale.origin.venue_id or "", [scan.rewards[0].model_copy(update=told)]
    del scans[len(scans) - len(together) :]
