"""An open order's rewards are held, then it is claimed or cancelled. Any call may come twice, or late."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from shared.domain.basket import Channel
from shared.domain.errors import UnknownMember
from shared.domain.identity.keys import Caller
from shared.domain.kiosk.order import ORDER_LIFE, Basket, NotClaimable, Order, OrderState, Outcome, UnknownOrder
from shared.domain.kiosk.promise import Promise
from shared.domain.kiosk.wanted import Wanted
from shared.domain.points.account import stock_units
from shared.domain.points.entry import Origin
from shared.domain.points.ledger import Ledger
from shared.domain.points.purchase import Purchase, uses_by_reward
from shared.services.kiosk import order_rewards, typed_promos, wanted_rewards
from shared.services.kiosk.typed_promos import Cover
from shared.services.points.ledgers import are_one, move_stock, open_ledger, require_usable, save
from shared.store.items import Ref, joined
from shared.store.kinds.kiosk import ORDER, PROMISE
from shared.store.kinds.points import ACCOUNT, PURCHASE
from shared.store.work import Work, transact

_MAX_ORDERS_OF_A_PURCHASE = 20


def update(
    caller: Caller, order_id: str, member_id: str | None, basket: Basket, *, final: bool, dry_run: bool = False
) -> Outcome:
    """Holds the basket's rewards, or if `final` pays for them and earns. A dry run writes nothing."""
    tenant = caller.tenant

    def change(work: Work) -> Outcome:
        # With the member named, as tills do, this one read serves the whole call.
        named: list[Ref[Any]] = (
            [ACCOUNT.at(member_id), PURCHASE.at(_purchase_id(order_id, member_id, basket))] if member_id else []
        )
        for_rewards = [*wanted_rewards.items_for(tenant.programme, basket.wanted), *typed_promos.items_for(basket)]
        work.fetch(ORDER.at(order_id), PROMISE.at(order_id), *named, *for_rewards)
        order = _find(work, caller, order_id, member_id)
        if order.outcome:
            return order.repeat(basket, final=final)
        assert order.member_id, "only a sale without a member has none, and that is never open"
        purchase_id = _purchase_id(order.id, order.member_id, basket)
        work.fetch(ACCOUNT.at(order.member_id), PURCHASE.at(purchase_id), *typed_promos.owners_of(work, order, basket))
        ledger = open_ledger(work, tenant, order.member_id)
        wanted = wanted_rewards.looked_up(work, tenant.programme, basket.wanted)
        cover = typed_promos.cover(work, ledger, order, basket, wanted)
        if final:
            # The guest has paid, so a card that was blocked since the scan does not stop it.
            outcome = _claim(
                work, ledger, order, _known_sale(work, ledger, order, basket) or purchase_id, basket, cover
            )
            typed_promos.use_up(work, tenant, cover, order.member_id)
        else:
            outcome = _hold(work, require_usable(ledger), order, basket, cover)
        save(work, tenant, ledger)
        work.put(ORDER.at(order.id), order)
        return outcome

    return transact(tenant.id, change, dry_run=dry_run)


def cancel(caller: Caller, order_id: str, member_id: str | None) -> Outcome:
    """Frees what an open order holds, or reverses a claimed one."""
    tenant = caller.tenant

    def change(work: Work) -> Outcome:
        work.fetch(ORDER.at(order_id), *([ACCOUNT.at(member_id)] if member_id else []))
        order = _find(work, caller, order_id, member_id)
        if order.state is OrderState.CANCELLED and order.outcome:
            return order.outcome
        work.put(ORDER.at(order.id), order)
        if not order.member_id:
            move_stock(work, tenant.programme, stock_units(order.redemptions, -1))
            return order.close(OrderState.CANCELLED, Outcome(order_id=order.id))
        claimed = [PURCHASE.at(order.purchase_id)] if order.purchase_id else []
        work.fetch(ACCOUNT.at(order.member_id), *claimed)
        ledger = open_ledger(work, tenant, order.member_id, even_erased=True)
        ledger.release(order.id)
        if claimed and (purchase := work.get(claimed[0])):
            purchase.order_ids.remove(order.id)
            # While another scan's order still claims the sale, this one was only the spare.
            if not purchase.order_ids:
                ledger.refund(purchase)
            work.put(claimed[0], purchase)
        save(work, tenant, ledger)
        return order.close(OrderState.CANCELLED, _outcome(ledger, order))

    return transact(tenant.id, change)


def _find(work: Work, caller: Caller, order_id: str, member_id: str | None) -> Order:
    if member_id and not work.get(ACCOUNT.at(member_id)):
        raise UnknownMember("No member has this id")
    order = work.get(ORDER.at(order_id))
    if (
        order is None
        or (order.claimable_until and order.claimable_until <= work.now)
        or (member_id not in (None, order.member_id) and not are_one(work, member_id, order.member_id))
        or caller.key.venue_id not in (None, order.venue_id)
    ):
        raise UnknownOrder
    return order


def _hold(work: Work, ledger: Ledger, order: Order, basket: Basket, cover: Cover) -> Outcome:
    granted = order_rewards.grant(work, ledger, order, basket, cover, final=False)
    order.expires_at, order.fingerprint = work.now + ORDER_LIFE, basket.fingerprint
    if order.id in ledger.account.holds:
        ledger.extend(order.id, order.expires_at)
    else:
        ledger.hold(order.id, granted.redemptions, order.expires_at)
    if (promise := work.get(PROMISE.at(order.id))) or granted.rewards or cover.typed:
        promise = promise or Promise()
        promise.held, promise.discard_at = granted.rewards, order.claimable_until
        promise.promos += [promo for promo in cover.typed if promo not in promise.promos]
        work.put(PROMISE.at(order.id), promise)
    return _outcome(ledger, order, spent=sum(redemption.points for redemption in granted.redemptions))


def _claim(work: Work, ledger: Ledger, order: Order, purchase_id: str, basket: Basket, cover: Cover) -> Outcome:
    purchase = work.get(PURCHASE.at(purchase_id))
    # Only the till's own voids make room for a new sale under this number. One that staff undid stays undone.
    if purchase and purchase.order_ids:
        _require_same_sale(purchase, basket, cover.unpaid)
        ledger.release(order.id)
    else:
        purchase = _book(work, ledger, order, basket, cover)
    purchase.order_ids.append(order.id)
    work.put(PURCHASE.at(purchase_id), purchase)
    order.purchase_id, order.fingerprint = purchase_id, basket.fingerprint
    earned, spent = (0, 0) if purchase.undone else (purchase.earned, purchase.spent)
    return order.close(OrderState.CLAIMED, _outcome(ledger, order, earned, spent))


def _book(work: Work, ledger: Ledger, order: Order, basket: Basket, cover: Cover) -> Purchase:
    granted, sale = order_rewards.grant(work, ledger, order, basket, cover, final=True), basket.sale
    if basket.bill:
        bill, picks, categories = basket.bill, granted.on_the_bill, ledger.programme.categories
        sale = sale._replace(
            lines=bill.sale_lines(picks, categories), reward_costs=bill.reward_costs(picks, categories)
        )
    origin = Origin(channel=Channel.RBI, reference=order.id, venue_id=sale.venue_id)
    return ledger.purchase(origin, sale, granted.redemptions, hold_id=order.id if granted.was_promised else None)


def _require_same_sale(purchase: Purchase, basket: Basket, wanted: Sequence[Wanted]) -> None:
    """A second scan may leave the rewards out, but must not bring one that nobody paid for."""
    asked: Counter[str] = Counter()
    for want in wanted:
        asked[(want.reward_id or "").casefold()] += want.quantity
    unpaid = asked - uses_by_reward(purchase.redemptions)
    if unpaid or (purchase.paid_minor, purchase.currency) != (basket.sale.paid_minor, basket.sale.currency):
        raise NotClaimable("This POS order is claimed already, with another amount or other rewards")
    if len(purchase.order_ids) >= _MAX_ORDERS_OF_A_PURCHASE:
        raise NotClaimable(f"This POS order is claimed already, under {_MAX_ORDERS_OF_A_PURCHASE} transactions")


def _outcome(ledger: Ledger, order: Order, earned: int = 0, spent: int = 0) -> Outcome:
    return Outcome(
        member_id=order.member_id, order_id=order.id, points=ledger.account.points, earned=earned, spent=spent
    )


def _known_sale(work: Work, ledger: Ledger, order: Order, basket: Basket) -> str | None:
    """The id of this POS order's purchase, also if it was claimed for a member who has been merged since."""
    ids = [_purchase_id(order.id, member_id, basket) for member_id in ledger.account.ids]
    work.fetch(*map(PURCHASE.at, ids))
    return next((known for known in ids if work.get(PURCHASE.at(known))), None)


def _purchase_id(order_id: str, member_id: str, basket: Basket) -> str:
    """The same for every scan of one member in one order at the till, so that the order earns once."""
    if basket.till_order:
        return joined(Channel.RBI, member_id, basket.sale.venue_id, *basket.till_order)
    return joined(Channel.RBI, order_id)
