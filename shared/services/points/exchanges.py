"""Buying a reward with points as a voucher, for a till that takes vouchers but cannot spend points."""

from datetime import timedelta

from shared.domain.basket import Channel
from shared.domain.errors import Conflict, InvalidInput, UnknownVoucher
from shared.domain.errors import PriceRose as PriceRose
from shared.domain.points.entry import Origin
from shared.domain.points.evaluator import Failure, Occasion, Pick, Rule, RulesFailed
from shared.domain.points.ledger import Ledger
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Tenant
from shared.domain.reward import Reward
from shared.domain.window import day_start, in_zone
from shared.runtime.tokens import new_code
from shared.services.points import approval, undoing, vouchers
from shared.services.points.booking import Booking, book_once
from shared.services.points.ledgers import open_ledger, require_usable, stock_counters
from shared.store.kinds.points import booked_at
from shared.store.reader import Reader
from shared.store.work import Work


def exchange(
    tenant: Tenant,
    member_id: str,
    request_id: str,
    reward_id: str,
    channel: Channel | None,
    shown_points: int | None = None,
) -> tuple[Booking, Voucher]:
    """`channel` is None for the guest's own page. A price above `shown_points` is refused."""
    code = new_code()

    def book(work: Work, ledger: Ledger) -> None:
        if not (reward := tenant.programme.find_reward(reward_id)):
            raise InvalidInput.at("rewardId", f"the programme has no reward '{reward_id}'")
        if shown_points is not None and reward.price_points > shown_points:
            raise PriceRose(f"The reward costs {reward.price_points} points now")
        if failures := _failures(work, require_usable(ledger), reward):
            raise RulesFailed(tenant.programme, failures)
        ends = [
            day_start(ledger.today + timedelta(days=tenant.programme.exchange_valid_days + 1), tenant.programme.zone)
        ]
        ends += [in_zone(reward.ends_at, tenant.programme.zone)] if reward.ends_at else []
        voucher = Voucher(code=code, reward_id=reward.id, expires_at=min(ends))
        ledger.exchange(Origin(channel=channel, reference=code), Pick(reward).approved(), voucher)

    made = book_once(tenant, member_id, booked_at("exchange", channel, request_id), (reward_id.casefold(),), book)
    return made, vouchers.find(Reader(tenant.id), made.voucher_code or "").voucher


def on_offer(tenant: Tenant, ledger: Ledger) -> list[Reward]:
    reader = Reader(tenant.id)
    reader.fetch(*stock_counters(tenant.programme))
    return [reward for reward in tenant.programme.rewards if not _failures(reader, ledger, reward)]


def hand_back(tenant: Tenant, member_id: str, code: str) -> Booking:
    """Safe to repeat."""
    reader = Reader(tenant.id)
    issued = vouchers.find(reader, code)
    if issued.member_id not in open_ledger(reader, tenant, member_id).account.ids:
        raise UnknownVoucher
    if not (bought := issued.voucher.bought):
        raise Conflict("The voucher was not bought with points, so there are none to return")
    return undoing.undo(tenant, issued.member_id, bought.entry, undoing.Request(f"voucher/{issued.voucher.code}"))


def _failures(reader: Reader, ledger: Ledger, reward: Reward) -> list[Failure]:
    """The weekday, like the venue and the bill, is judged when the voucher is used."""
    failures = approval.judge(reader, ledger.programme, ledger, [Pick(reward)], Occasion(ledger.now))
    owned = (voucher for voucher in ledger.account.vouchers.values() if voucher.bought)
    # Or one guest could take a free reward's whole stock.
    if not reward.price_points and any(voucher.reward_id == reward.id for voucher in owned):
        failures.append(Failure(Rule.PER_MEMBER_LIMIT, reward.id, 2, 1))
    return [failure for failure in failures if failure.rule is not Rule.WEEKDAY]
