"""Void: cancels an open transaction, or reverses a claimed one."""

from shared.domain.basket import Channel
from shared.protocols.rbi import errors, models, translation
from shared.runtime import acting
from shared.runtime.http import Request, Response, http_function
from shared.services.identity import access
from shared.services.kiosk import orders


@http_function(errors.render)
def handler(request: Request) -> Response:
    caller = access.authenticate(translation.key_of(request), Channel.RBI)
    body = request.parse(models.VoidRequest)
    acting.operated_by(translation.operator_of_void(request))
    outcome = orders.cancel(caller, translation.order_id_of(request, body), body.loyalty_id)
    return Response.json(translation.transaction_response(outcome))
