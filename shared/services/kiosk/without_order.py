"""What a kiosk does without an open order: redeeming a promo code, and a sale with no member."""

import uuid
from collections.abc import Sequence

from shared.domain.errors import UnknownVoucher
from shared.domain.identity.keys import Caller
from shared.domain.kiosk.conditions import bill_failures
from shared.domain.kiosk.order import ORDER_LIFE, Basket, Order, OrderState, Outcome, Promos
from shared.domain.kiosk.promos import TerminalPromos, TypedPromo
from shared.domain.kiosk.wanted import Wanted
from shared.domain.points.account import stock_units
from shared.domain.points.entry import Origin
from shared.domain.points.evaluator import Occasion, Pick, RulesFailed
from shared.domain.programme import Programme
from shared.domain.venue import Venue
from shared.runtime import acting
from shared.services.kiosk import order_rewards, typed_promos, wanted_rewards
from shared.services.points import approval, vouchers
from shared.services.points.ledgers import are_one, move_stock, open_ledger, require_usable, save
from shared.store.items import joined
from shared.store.kinds.kiosk import ORDER
from shared.store.work import Work, transact


def redeem_promo_code(
    caller: Caller,
    venue: Venue,
    code: str,
    member_id: str | None,
    till_order: tuple[str, ...] | None,
    terminal: str = "",
) -> str:
    """Takes one use of a voucher and returns its reward's id. Only a till that names its order can repeat this.

    The use is held, so that the member's order can take it over. If none does, it is settled: the guest had the reward.
    """
    tenant, at_terminal = caller.tenant, typed_promos.terminal_at(venue.id, terminal)
    earlier = [typed_promos.promos_at(venue.id, till_order)] if till_order else []
    hold_id = wanted_rewards.PROMO_HOLD + uuid.uuid4().hex[:12]

    def change(work: Work) -> str:
        work.fetch(at_terminal, *earlier, *wanted_rewards.items_for(tenant.programme, [Wanted(voucher_code=code)]))
        issued = vouchers.find(work, code)
        voucher, promos = issued.voucher, next(map(work.get, earlier), None) or Promos()
        if member_id not in (None, issued.member_id) and not are_one(work, member_id, issued.member_id):
            raise UnknownVoucher
        if voucher.code in promos.reward_ids:
            return voucher.reward_id
        ledger = require_usable(open_ledger(work, tenant, issued.member_id))
        if hold_id not in ledger.account.holds:
            occasion = Occasion(work.now, venue.id, venue.currency)
            redemptions = approval.approve(work, tenant.programme, ledger, [vouchers.pick(ledger, issued)], occasion)
            origin = Origin(channel=caller.key.channel, reference=hold_id, venue_id=venue.id)
            ledger.hold(hold_id, redemptions, work.now + ORDER_LIFE, settles_as=origin, by=acting.current())
            save(work, tenant, ledger)
            promos.reward_ids[voucher.code] = voucher.reward_id
            for ref in earlier:
                work.put(ref, promos)
            typed = work.get(at_terminal) or TerminalPromos()
            typed.add(
                TypedPromo(
                    code=voucher.code,
                    reward_id=voucher.reward_id,
                    owner_id=issued.member_id,
                    hold_id=hold_id,
                    at=work.now,
                    only_for_owner=member_id is not None,
                    sale=joined(*till_order) if till_order else None,
                )
            )
            work.put(at_terminal, typed)
        return voucher.reward_id

    return transact(tenant.id, change)


def record_without_member(caller: Caller, basket: Basket, *, final: bool) -> Outcome:
    """Nobody earns, but a limited reward that needs no member is counted. Until it is final, it is only checked."""
    programme, sale = caller.programme, basket.sale
    name = joined(caller.tenant.id, sale.venue_id, *basket.till_order) if basket.till_order else None
    order_id = str(uuid.uuid5(uuid.NAMESPACE_OID, name) if name else uuid.uuid4())

    def change(work: Work) -> Outcome:
        work.fetch(
            ORDER.at(order_id), *typed_promos.items_for(basket), *wanted_rewards.items_for(programme, basket.wanted)
        )
        if first := work.get(ORDER.at(order_id)):
            return first.repeat(basket, final=final)
        caller.tenant.require_open(sale.venue_id, sale.at)
        order = Order(id=order_id, member_id=None, venue_id=sale.venue_id, fingerprint=basket.fingerprint)
        cover = typed_promos.cover(work, None, order, basket, wanted_rewards.looked_up(work, programme, basket.wanted))
        picks = _open_to_all(programme, cover.unpaid)
        on_the_bill = [*picks, *order_rewards.prepaid_picks(programme, cover)]
        failures = approval.judge(work, programme, None, picks, Occasion(work.now, sale.venue_id))
        for pick in picks:
            failures += bill_failures(programme, pick, on_the_bill, basket, work.now)
        if failures:
            raise RulesFailed(programme, order_rewards.once_each(failures))
        order.redemptions = [pick.approved() for pick in picks]
        typed_promos.use_up(work, caller.tenant, cover, None)
        move_stock(work, programme, stock_units(order.redemptions))
        work.put(ORDER.at(order_id), order)
        return order.close(OrderState.CLAIMED, Outcome(order_id=order_id))

    return transact(caller.tenant.id, change, dry_run=not final)


def _open_to_all(programme: Programme, wanted: Sequence[Wanted]) -> list[Pick]:
    """A member's reward that is shown as an offer or by its code must have come from a promo code, which counted it."""
    picks = []
    for want in (want for want in wanted if want.reward_id):
        reward = wanted_rewards.reward_for(programme, want)
        if not ((want.is_offer or want.voucher_code) and reward.needs_member):
            picks.append(Pick(reward, want.quantity))
    return picks
