"""Purchases and refunds, for tills that cannot report them."""

from functions.admin.api import AdminApi
from shared.domain.identity.keys import Caller
from shared.protocols.admin.purchases import NewPurchase, NewRefund, PurchaseView, RefundView
from shared.runtime import clock
from shared.services.points import purchases

api = AdminApi()
handler = api.handle


@api.route("POST", "/admin/purchases", 201, at_counter=True)
def record_purchase(caller: Caller, body: NewPurchase) -> PurchaseView:
    """Record a purchase, and the rewards and vouchers used on it."""
    body.venue_id = caller.own_venue_or(body.venue_id)
    sale = body.sale(caller.tenant.with_closed_venues if body.venue_id else caller.programme, clock.now())
    return PurchaseView.of(
        purchases.record(
            caller.tenant, body.member, body.id, sale, body.reward_ids, body.voucher_codes, caller.key.channel
        )
    )


@api.route("POST", "/admin/refunds", 201, at_counter=True)
def refund_purchase(caller: Caller, body: NewRefund) -> RefundView:
    """Refund a recorded purchase, whole or in part."""
    venue_id = caller.own_venue_or(body.venue_id)
    return RefundView.of(
        purchases.refund(caller.tenant, body.purchase_id, body.id, body.amount, body.returned, venue_id)
    )
