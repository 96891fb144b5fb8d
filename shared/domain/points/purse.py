"""An account's points by their last day, and its debt, under the programme's expiry. The ledger books it all."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from shared.domain.points import lots, write_offs
from shared.domain.points.account import Account
from shared.domain.points.entry import Movement, Reason
from shared.domain.points.lots import NEVER, Lots
from shared.domain.points.write_offs import WriteOff
from shared.domain.programme import Programme
from shared.domain.rules import ExpiryKind

_LAPSED_LOTS_KEPT = 12


class Purse:
    def __init__(self, account: Account, programme: Programme, today: date) -> None:
        self._account = account
        self._today = today
        self._expiry = programme.expiry
        self._by_inactivity = programme.expiry is not None and programme.expiry.kind is ExpiryKind.INACTIVITY
        self._may_owe = programme.allow_negative_balance
        self._lone_visit: date | None = None

    def last_day(self, credited_on: date) -> date:
        return max(self._expiry.last_day(credited_on), self._safe_until()) if self._expiry else NEVER

    def follow_policy(self) -> None:
        """A change of the programme's expiry can make a last day later, and never earlier."""
        self._extend_to(self._safe_until())
        if not self._by_inactivity:
            self._account.last_visit = self._account.back_since = None

    def visit(self, day: date) -> None:
        account = self._account
        if not (self._expiry and self._by_inactivity):
            return
        is_back = account.last_visit is not None and day > self._expiry.last_day(account.last_visit)
        if is_back or (account.back_since and day < account.back_since <= self._expiry.last_day(day)):
            account.back_since = day
        account.last_visit = max(day, account.last_visit or day)
        self._lone_visit = day if account.back_since and day < account.back_since else None
        self._extend_to(self._safe_until())

    @contextmanager
    def visiting_on(self, day: date) -> Iterator[int]:
        """For a sale that may be reported late. Gives the number of revived points: call `expire` before leaving.

        If a long absence came after that day, the later visits do not keep the points of this one alive.
        """
        revived = self.revive(day)
        self.visit(day)
        yield revived
        self._lone_visit = None

    def credit(self, points: int, day: date) -> None:
        self.put_back({self.last_day(day): points})

    def put_back(self, returned: Lots, *, afresh: bool = False) -> None:
        """With `afresh`, points whose last day has passed get a new one: the guest had no way to spend them."""
        safe_until = self._safe_until()
        if afresh and self._by_inactivity and not self._account.last_visit:
            # Release 1 noted no visits, but the latest lot tells of one.
            safe_until = max((day for day in self._account.lots if day < NEVER), default=safe_until)
        for last_day, points in returned.items():
            kept_until = max(last_day, safe_until)
            if afresh and kept_until < self._today:
                kept_until = self.last_day(self._today)
            lots.add(self._account.lots, {kept_until: points})
        self._pay_debt()

    def return_spent(self, paid: Lots, spent_in_entry: int, *, afresh: bool = False) -> list[Reason]:
        """Returns the reason for those of the points that pay for a write-off instead."""
        returned = dict(paid)
        recovered = write_offs.recover(self._account.write_offs, returned, spent_in_entry)
        self.put_back(returned, afresh=afresh)
        return [Reason(movement=Movement.FORGIVEN, rule="stopAtZero", points=-recovered)] if recovered else []

    def take(self, points: int) -> Lots:
        """As far as the points go."""
        return lots.take(self._account.lots, points)

    def borrow(self, points: int) -> None:
        self._account.debt += points
        self._pay_debt()

    def owe(self, points: int) -> list[Reason]:
        """For points that must be paid and are not there."""
        if self._may_owe:
            self.borrow(points)
            return []
        return [Reason(movement=Movement.FORGIVEN, rule="stopAtZero", points=points)] if points else []

    def take_back(self, points: int, lot: date, purchase: str | None = None) -> list[Reason]:
        """Takes points that were credited to that lot. Returns the reasons for those that it could not take."""
        account, reasons = self._account, []
        lapsed_since = {day: lapsed for day, lapsed in account.lapsed.items() if day >= lot}
        if already := lots.total(lots.take(lapsed_since, points)):
            account.lapsed = {day: lapsed for day, lapsed in account.lapsed.items() if day < lot} | lapsed_since
            reasons.append(Reason(movement=Movement.FORGIVEN, rule="alreadyExpired", points=already))
        short = points - already - lots.total(lots.take(account.lots, points - already, first=lot))
        if not self._may_owe:
            # Otherwise an open order would shelter points from the refund.
            for hold in account.holds.values():
                short -= lots.total(lots.take(hold.lots, short))
            if short:
                made = WriteOff(after_entry=account.entry_count, purchase=purchase, points=short)
                account.write_offs = [*account.write_offs, made][-write_offs.KEPT :]
        return reasons + self.owe(short)

    def expire(self) -> Lots:
        account = self._account
        if expired := {day: points for day, points in account.lots.items() if day < self._today}:
            account.lots = {day: points for day, points in account.lots.items() if day not in expired}
            lots.add(account.lapsed, expired)
            account.lapsed = dict(sorted(account.lapsed.items())[-_LAPSED_LOTS_KEPT:])
        return expired

    def revive(self, day: date) -> int:
        """Brings back what was still good on that day, for a sale that is reported late. Call `expire` afterwards."""
        account = self._account
        revived = {last: points for last, points in account.lapsed.items() if self._expiry and day <= last < NEVER}
        account.lapsed = {last: points for last, points in account.lapsed.items() if last not in revived}
        lots.add(account.lots, revived)
        return lots.total(revived)

    def _safe_until(self) -> date:
        """No point of this account ends before this day."""
        if self._expiry is None:
            return NEVER
        visit = self._lone_visit or self._account.last_visit
        return self._expiry.last_day(visit) if visit else date.min

    def _extend_to(self, last_day: date) -> None:
        for held in (self._account.lots, *(hold.lots for hold in self._account.holds.values())):
            lots.add(held, {last_day: sum(held.pop(day) for day in list(held) if day < last_day)})

    def _pay_debt(self) -> None:
        self._account.debt -= lots.total(lots.take(self._account.lots, self._account.debt))
