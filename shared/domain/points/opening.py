"""An account that is brought over from elsewhere: opening it with what the guest had there, and taking that back."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from datetime import timedelta

from shared.domain.model import Model
from shared.domain.points import calendar, erasure, lots
from shared.domain.points.account import Account
from shared.domain.points.entry import Entry, EntryKind, Origin
from shared.domain.points.ledger import Ledger
from shared.domain.points.lots import Lots
from shared.domain.points.redemption import Redemption
from shared.domain.points.uses import uncount_exchange
from shared.domain.points.voucher import Voucher

# The calendar changes these by itself. Whatever else changes the points leaves an entry.
_UNSEALED = {
    *("lots", "debt", "lapsed", "entry_count", "vouchers", "usage"),
    *("warned_through", "next_birthday", "last_birthday_gift", "absence_from", "won_back_on", "review_at"),
}


class Seal(Model):
    """Enough of an account as it arrived to tell later whether anybody has touched it. It holds no personal data."""

    digest: str
    entries: int = 0
    uses: dict[str, int] = {}
    """Of each voucher, by its code."""

    @classmethod
    def of(cls, account: Account) -> "Seal":
        sealed = account.model_dump_json(exclude=_UNSEALED, exclude_defaults=True)
        return cls(
            digest=hashlib.sha256(sealed.encode()).hexdigest()[:12],
            entries=account.entry_count,
            uses={code: voucher.uses for code, voucher in account.vouchers.items()},
        )


def bring_points(ledger: Ledger, origin: Origin, points: int, dated: Lots) -> None:
    """For a new account. `dated` is those of the points whose last day is known, and the rest count as new."""
    if points:
        ledger.adjust(origin, points, None, EntryKind.OPENING)
    if calendar.win_back_of(ledger.programme):
        # Or each old member would be due at once, ahead of all else that the sweep has to do.
        ledger.account.absence_from = ledger.today
    if ledger.programme.expiry and dated:
        lots.take(ledger.account.lots, lots.total(dated))
        # What has run out already expires today, since the books know nothing of the days before.
        for last_day, amount in dated.items():
            lots.add(ledger.account.lots, {max(last_day, ledger.today - timedelta(days=1)): amount})


def bring_voucher(ledger: Ledger, origin: Origin, brought: Voucher) -> None:
    """It keeps its code and its terms. One that was bought gets an entry of no points, by which it is handed back."""
    voucher = brought.model_copy(deep=True)
    if brought.bought:
        reward = ledger.programme.find_reward(brought.reward_id)
        is_limited = reward is not None and reward.total_limit is not None
        paid_for = Redemption(reward_id=brought.reward_id, counts_in_stock=is_limited)
        ledger.exchange(origin.model_copy(update={"reference": brought.code}), paid_for, voucher)
        ledger.journal.may_oversell = True
        assert voucher.bought
        voucher.bought.lots = dict(brought.bought.lots)
    else:
        ledger.give_voucher(voucher)
    voucher.given_as = brought.given_as or voucher.given_as
    ledger.account.vouchers[voucher.code] = voucher.model_copy(deep=True)


def is_untouched(ledger: Ledger, seal: Seal | None, later: Iterable[Entry]) -> bool:
    """`later` is the entries after the seal's. An import by release 1 left no seal, so its details go unchecked."""
    account = ledger.account
    if account.holds or not all(map(_is_the_calendars, later)):
        return False
    is_changed = seal.digest != Seal.of(account).digest if seal else account.card_generation or account.address_changes
    if is_changed:
        return False
    gifts, known = ledger.programme.gifts, seal.uses if seal else {}
    for_birthday = gifts.birthday.reward_id if gifts and gifts.birthday and account.last_birthday_gift else None
    for_absence = gifts.win_back.reward_id if gifts and gifts.win_back and account.won_back_on else None
    new = [voucher.reward_id for code, voucher in account.vouchers.items() if known.get(code) != voucher.uses]
    return Counter(new) <= Counter([for_birthday, for_absence])


def take_back(ledger: Ledger, origin: Origin) -> None:
    """Empties the account for good. Its last entry is an opening one, so the report's imported points go down."""
    account = ledger.account
    for voucher in account.vouchers.values():
        if voucher.bought:
            uncount_exchange(account, ledger.journal, voucher)
    account.vouchers = {}
    if account.points:
        ledger.adjust(origin, -account.points, None, EntryKind.OPENING)
    erasure.close(ledger)


def _is_the_calendars(entry: Entry) -> bool:
    return entry.kind in (EntryKind.EXPIRY, EntryKind.GIFT, EntryKind.REFUND) and entry.origin == Origin()
