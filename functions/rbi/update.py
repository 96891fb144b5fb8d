"""Update: `PENDING` holds the basket's rewards, `CLAIMED` pays for them and earns."""

from shared.domain.basket import Channel
from shared.protocols.rbi import errors, models, translation
from shared.runtime import acting, clock
from shared.runtime.http import Request, Response, http_function
from shared.services.identity import access
from shared.services.kiosk import orders


def update(request: Request, *, dry_run: bool = False) -> Response:
    caller = access.authenticate(translation.key_of(request), Channel.RBI)
    body = request.parse(models.TransactionRequest)
    acting.operated_by(body.transaction_details.pos_vendor.operator)
    order_id, basket = translation.order_id_of(request, body), translation.basket_of(body, caller, clock.now())
    final = body.status is models.Status.CLAIMED
    outcome = orders.update(caller, order_id, body.loyalty_id, basket, final=final, dry_run=dry_run)
    return Response.json(translation.transaction_response(outcome))


handler = http_function(errors.render)(update)
