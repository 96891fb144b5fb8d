"""What purchases earned on each day, for tiers and the daily cap.

The cap is on the day and not on a purchase. Under a cap of 50, two bills worth 50 each earn 50 and 0. If either is
refunded, the member keeps 50, since the other alone would have earned them.
"""

from datetime import date, timedelta

from shared.domain.points.account import Account
from shared.domain.points.purchase import Purchase
from shared.domain.programme import Programme

# A ticket this late is still judged against its own day's cap and tier.
_LATE_TICKET_DAYS = 31
_CAPPED_DAYS_KEPT = 100


class DailyTotals:
    def __init__(self, account: Account, programme: Programme, today: date) -> None:
        self._account = account
        self._programme = programme
        tiers = programme.tiers
        self._oldest = today - timedelta(days=(tiers.period_days if tiers else 0) + _LATE_TICKET_DAYS)

    def earn(self, day: date, points: int, withheld: int) -> None:
        account = self._account
        if self._programme.tiers or self._programme.earn.daily_cap:
            by_day = account.earned_by_day | {day: account.earned_by_day.get(day, 0) + points}
            account.earned_by_day = {
                on: earned for on, earned in by_day.items() if earned > 0 and (on >= self._oldest or on == day)
            }
        elif day in account.earned_by_day:
            # The programme may get its tiers or its cap back.
            account.earned_by_day[day] = max(account.earned_by_day[day] + points, 0)
        if withheld:
            by_day = account.withheld_by_day | {day: account.withheld_by_day.get(day, 0) + withheld}
            account.withheld_by_day = dict(sorted(by_day.items())[-_CAPPED_DAYS_KEPT:])

    def lose(self, purchase: Purchase, lost: int, *, of_its_order: bool) -> int:
        """A refund has cost the purchase `lost` points before the cap. Returns how many the member loses."""
        day = self._programme.day_of(purchase.at)
        withheld = self._withheld_beside(purchase, day)
        if day in withheld and (of_its_order or not purchase.was_capped_unnoted):
            absorbed = min(lost, withheld[day])
            withheld[day] -= absorbed
            self.earn(day, absorbed - lost, 0)
            return lost - absorbed
        owed = lost if of_its_order else max(purchase.points_lost - purchase.taken_back, 0)
        self.earn(day, -owed, 0)
        return owed

    def regain(self, purchase: Purchase, regained: int) -> int:
        """The reverse, for a refund that is cancelled."""
        day, cap = self._programme.day_of(purchase.at), self._programme.earn.daily_cap
        withheld = self._withheld_beside(purchase, day)
        if cap and day >= self._oldest:
            due = min(regained, max(cap - self._account.earned_by_day.get(day, 0), 0))
            self.earn(day, due, 0 if day in withheld else regained - due)
        else:
            due = max(purchase.taken_back - purchase.points_lost, 0)
            self.earn(day, due, 0)
        if day in withheld:
            withheld[day] += regained - due
        return due

    def _withheld_beside(self, purchase: Purchase, day: date) -> dict[date, int]:
        """By the cap under which it earned."""
        apart = (side.by_day for side in self._account.withheld_apart if purchase.member_id in side.member_ids)
        return next((by_day for by_day in apart if day in by_day), self._account.withheld_by_day)
