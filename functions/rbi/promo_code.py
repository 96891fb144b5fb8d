"""Promo code: takes one use of a voucher, and names its reward."""

from shared.domain.basket import Channel
from shared.protocols.rbi import errors, models, translation
from shared.runtime import acting, clock
from shared.runtime.http import Request, Response, http_function
from shared.services.identity import access
from shared.services.kiosk import without_order


@http_function(errors.render_for_promo_code)
def handler(request: Request) -> Response:
    caller = access.authenticate(translation.key_of(request), Channel.RBI)
    body = request.parse(models.PromoCodeRequest)
    acting.operated_by(body.pos_vendor.operator)
    venue = caller.venue(body.pos_vendor.store_id)
    till_order = translation.till_order_of(body.pos_vendor, caller.programme, clock.now())
    terminal = translation.terminal_of(body.pos_vendor)
    reward_id = without_order.redeem_promo_code(caller, venue, body.promo_code, body.loyalty_id, till_order, terminal)
    return Response.json(models.PromoCodeResponse(sanity_id=reward_id))
