"""Counting what a reward's use takes beside points: the member's allowance, the shared stock, and a voucher."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from shared.domain.money import price_minor
from shared.domain.points.account import Account
from shared.domain.points.journal import Journal
from shared.domain.points.redemption import Redemption, RewardUse, stock_units
from shared.domain.points.voucher import Voucher
from shared.domain.programme import MAX_REWARDS, Programme
from shared.domain.reward import EffectKind


def count_uses(
    account: Account, journal: Journal, programme: Programme, redemptions: Sequence[Redemption], sign: int
) -> None:
    """With a sign of -1 it gives them back, a voucher that has expired meanwhile included."""
    journal.stock.update(stock_units(redemptions, sign))
    for redemption in redemptions:
        voucher, uses = redemption.voucher, sign * redemption.quantity
        if not (voucher and voucher.bought):
            _add_usage(account, journal, redemption.reward_id, uses)
        if voucher:
            owned = account.vouchers.pop(voucher.code, None)
            if (left := (owned.uses if owned else 0) - uses) > 0:
                account.vouchers[voucher.code] = voucher.model_copy(update={"uses": left})
    while len(account.usage) > 2 * MAX_REWARDS:
        del account.usage[next(reward_id for reward_id in account.usage if not programme.find_reward(reward_id))]


def as_payable(account: Account, redemptions: Sequence[Redemption], now: datetime) -> list[Redemption]:
    """For a sale that is paid after its hold ran out, when a voucher may be gone. A refund must not bring that back.

    A bought one has returned its points, or has paid for another sale, so this sale takes its price.
    """
    uses_left, payable = {code: voucher.uses for code, voucher in account.vouchers.items()}, []
    for redemption in redemptions:
        voucher = redemption.voucher
        if not voucher or (voucher.has_expired(now) and not voucher.bought):
            payable.append(redemption)
            continue
        if uses := min(uses_left.get(voucher.code, 0), redemption.quantity):
            uses_left[voucher.code] -= uses
            payable.append(redemption.model_copy(update={"quantity": uses}))
        if short := redemption.quantity - uses:
            paid_for = (
                {"points": sum(voucher.bought.lots.values()), "counts_in_stock": voucher.bought.counts_in_stock}
                if voucher.bought
                else {}
            )
            payable.append(redemption.model_copy(update={"quantity": short, "voucher": None} | paid_for))
    return payable


def reward_uses(
    programme: Programme, redemptions: Sequence[Redemption], currency: str | None, told: Mapping[str, int] | None = None
) -> list[RewardUse]:
    """A reward costs what the till has `told`. Failing that, a fixed amount off costs that amount."""
    by_reward: dict[str, list[Redemption]] = {}
    for redemption in redemptions:
        by_reward.setdefault(redemption.reward_id, []).append(redemption)
    uses = []
    for reward_id, same in by_reward.items():
        use = RewardUse(reward_id=reward_id, quantity=sum(redemption.quantity for redemption in same))
        fixed = [_fixed_cost(programme, redemption, currency or "") for redemption in same]
        if told and reward_id in told:
            use.cost_minor, use.currency = told[reward_id], currency
        elif all(fixed):
            use.cost_minor, use.currency = sum(fixed), currency
        uses.append(use)
    return uses


def _fixed_cost(programme: Programme, redemption: Redemption, currency: str) -> int:
    """0 for a reward that has none."""
    voucher = redemption.voucher
    reward = voucher.reward(programme) if voucher else programme.find_reward(redemption.reward_id)
    if not reward or reward.effect.kind not in (EffectKind.AMOUNT_OFF, EffectKind.ITEM_AMOUNT_OFF):
        return 0
    return redemption.quantity * (price_minor(reward.effect.amount, currency) or 0)


def uncount_exchange(account: Account, journal: Journal, voucher: Voucher) -> None:
    _add_usage(account, journal, voucher.reward_id, -1)
    if voucher.bought and voucher.bought.counts_in_stock:
        journal.stock[voucher.reward_id] -= 1


def _add_usage(account: Account, journal: Journal, reward_id: str, uses: int) -> None:
    journal.uses[reward_id] += uses
    # Popped and put back, so that the rewards unused for longest come first and can be forgotten.
    if (count := account.usage.pop(reward_id, 0) + uses) > 0:
        account.usage[reward_id] = count
