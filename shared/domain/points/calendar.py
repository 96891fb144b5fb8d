"""What the calendar brings an account: gifts, the warning before expiry, and the time of the next look."""

from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from shared.domain.errors import Conflict
from shared.domain.events import EventType
from shared.domain.points.account import Voucher
from shared.domain.points.ledger import Ledger
from shared.domain.points.lots import NEVER
from shared.domain.rules import Gift
from shared.domain.window import day_start

_DAY = timedelta(days=1)


class ExpiryWarning(NamedTuple):
    points: int
    first_day: date
    last_day: date


class Given(NamedTuple):
    """What came of a gift. An account that is full of vouchers gets none."""

    points: int = 0
    voucher: Voucher | None = None


def welcome(ledger: Ledger, voucher_code: str) -> None:
    if (gifts := ledger.programme.gifts) and gifts.welcome:
        give(ledger, "welcome", gifts.welcome, voucher_code)


def celebrate_birthday(ledger: Ledger, voucher_code: str) -> None:
    account, gifts = ledger.account, ledger.programme.gifts
    if not account.next_birthday or account.next_birthday > ledger.today:
        return
    if gifts and gifts.birthday and not account.blocked:
        give(ledger, "birthday", gifts.birthday, voucher_code)
        account.last_birthday_gift = account.next_birthday
    account.next_birthday = account.profile.birthday_from(ledger.today + _DAY)


def give(ledger: Ledger, occasion: str, gift: Gift, voucher_code: str) -> Given:
    if gift.points:
        ledger.give_points(occasion, gift.points)
    if gift.reward_id:
        expires_at = day_start(ledger.today + _DAY * (gift.valid_days + 1), ledger.programme.zone)
        reward_id = ledger.programme.reward(gift.reward_id).id
        with suppress(Conflict):  # The member has as many vouchers as an account holds.
            ledger.give_voucher(Voucher(code=voucher_code, reward_id=reward_id, expires_at=expires_at))
    return Given(gift.points, ledger.account.vouchers.get(voucher_code))


def warn_of_expiry(ledger: Ledger) -> ExpiryWarning | None:
    """One warning covers twice the notice period, so that a daily guest is not warned daily."""
    due = _warning_day(ledger)
    if not (due and ledger.programme.expiry) or due > ledger.today:
        return None
    horizon = ledger.today + _DAY * 2 * ledger.programme.expiry.warn_days
    soon = {day: points for day, points in ledger.account.lots.items() if day <= horizon}
    ledger.account.warned_through = max(soon)
    warning = ExpiryWarning(sum(soon.values()), min(soon), max(soon))
    ledger.announce(
        EventType.POINTS_EXPIRING,
        points=warning.points,
        firstDay=warning.first_day.isoformat(),
        lastDay=warning.last_day.isoformat(),
    )
    return warning


def _warning_day(ledger: Ledger) -> date | None:
    expiry, warned = ledger.programme.expiry, ledger.account.warned_through or date.min
    unwarned = min((day for day in ledger.account.lots if warned < day < NEVER), default=None)
    return unwarned - _DAY * expiry.warn_days if unwarned and expiry and expiry.warn_days else None


def next_review(ledger: Ledger) -> datetime | None:
    account = ledger.account
    days = [
        account.next_birthday,
        _warning_day(ledger),
        expiring[0] + _DAY if (expiring := account.next_expiry) else None,
    ]
    moments = [day_start(day, ledger.programme.zone) for day in days if day]
    moments += [hold.expires_at for hold in account.holds.values()]
    moments += [voucher.expires_at for voucher in account.vouchers.values() if voucher.bought and voucher.expires_at]
    return min(moments, default=None)
