"""What the calendar brings an account: gifts, the warning before expiry, and the time of the next look."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from shared.domain.errors import Conflict
from shared.domain.events import EventType
from shared.domain.points.account import Account, Voucher
from shared.domain.points.ledger import Ledger
from shared.domain.points.lots import NEVER
from shared.domain.programme import Programme
from shared.domain.reward import Reward
from shared.domain.rules import Gift, WinBack
from shared.domain.window import day_start

TIME_TO_VOID = timedelta(hours=1)
"""How long a newcomer's first purchase must stand before it brings the gifts of a referral."""
_DAY = timedelta(days=1)


class ExpiryWarning(NamedTuple):
    points: int
    first_day: date
    last_day: date


class Given(NamedTuple):
    """What came of a gift. An account that is full of vouchers gets none."""

    points: int = 0
    voucher: Voucher | None = None


def welcome(ledger: Ledger, voucher_code: str) -> Given:
    gifts = ledger.programme.gifts
    return give(ledger, "welcome", gifts.welcome, voucher_code) if gifts and gifts.welcome else Given()


def celebrate_birthday(ledger: Ledger, voucher_code: str) -> Given:
    account, gifts, given = ledger.account, ledger.programme.gifts, Given()
    if not account.next_birthday or account.next_birthday > ledger.today:
        return given
    if gifts and gifts.birthday and not account.blocked:
        given = give(ledger, "birthday", gifts.birthday, voucher_code)
        account.last_birthday_gift = account.next_birthday
    account.next_birthday = account.profile.birthday_from(ledger.today + _DAY)
    return given


def give(ledger: Ledger, occasion: str, gift: Gift, voucher_code: str, promised: Sequence[Reward] = ()) -> Given:
    """`promised` are the rewards as they were when the gift was promised, if that was earlier."""
    if gift.points:
        ledger.give_points(occasion, gift.points)
    known = (*promised, *ledger.programme.rewards)
    if reward := next((reward for reward in known if reward.id.casefold() == (gift.reward_id or "").casefold()), None):
        expires_at = day_start(ledger.today + _DAY * (gift.valid_days + 1), ledger.programme.zone)
        with suppress(Conflict):  # The member has as many vouchers as an account holds.
            ledger.give_voucher(Voucher(code=voucher_code, reward_id=reward.id, expires_at=expires_at, given_as=reward))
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


def win_back_of(programme: Programme) -> WinBack | None:
    return programme.gifts.win_back if programme.gifts else None


def win_back_day(ledger: Ledger) -> date | None:
    """The first day on which the member can have been away for long enough."""
    account, gift = ledger.account, win_back_of(ledger.programme)
    if not (gift and account.entry_count) or account.erased or account.merged_into:
        return None
    return (account.absence_from or ledger.programme.day_of(account.created_at)) + _DAY * gift.after_days


def referral_waits(account: Account) -> bool:
    """Whether the member is a newcomer with an entry that may be their first purchase. A block puts it off."""
    if not (invitation := account.invitation) or invitation.settled or account.blocked:
        return False
    return invitation.entries_seen < account.entry_count


def next_review(ledger: Ledger) -> datetime | None:
    account = ledger.account
    days = [
        account.next_birthday,
        _warning_day(ledger),
        win_back_day(ledger),
        expiring[0] + _DAY if (expiring := account.next_expiry) else None,
    ]
    moments = [day_start(day, ledger.programme.zone) for day in days if day]
    moments += [hold.expires_at for hold in account.holds.values()]
    moments += [voucher.expires_at for voucher in account.vouchers.values() if voucher.bought and voucher.expires_at]
    moments += [ledger.now + TIME_TO_VOID] if referral_waits(account) else []
    return min(moments, default=None)
