"""From RBI's words to the domain's, and back."""

from datetime import datetime, timedelta

from shared.domain.basket import Sale
from shared.domain.errors import InvalidInput
from shared.domain.identifiers import normal_id
from shared.domain.identity.keys import Caller
from shared.domain.kiosk.bill import Bill
from shared.domain.kiosk.order import Basket, Identified, Outcome
from shared.domain.kiosk.partner_points import PartnerPoints
from shared.domain.money import MAX_SALE_MINOR
from shared.domain.points.lots import NEVER
from shared.domain.programme import Programme
from shared.domain.window import in_zone
from shared.protocols.rbi import order_lines, picked_rewards
from shared.protocols.rbi.models import (
    Balance,
    ExpirationBucket,
    IdentifyResponse,
    LoyaltyUser,
    PointsRequest,
    PointsResponse,
    PosVendor,
    Status,
    TransactionResponse,
    UnclaimedRequest,
    VoidedBy,
    VoidRequest,
)
from shared.runtime.http import Request

_BUSINESS_DAY_STARTS = timedelta(hours=4)
"""Not at midnight, when an order may well be under way."""


def key_of(request: Request) -> str | None:
    return request.headers.get("x-api-key")


def order_id_of(request: Request, body: VoidRequest) -> str:
    order_id = normal_id(request.path_parameters.get("id", ""))
    if body.transaction_id not in (None, order_id):
        raise InvalidInput.at("transactionId", "differs from the id in the path")
    return order_id


def basket_of(body: UnclaimedRequest, caller: Caller, now: datetime) -> Basket:
    details, programme = body.transaction_details, caller.programme
    till = details.pos_vendor
    venue = caller.venue_even_closed(till.store_id)
    currency = details.currency or venue.currency
    programme.require_currency(currency, venue, "transactionDetails.currency")

    payments_minor = sum(payment.amount for payment in details.payments) if details.payments else None
    lines = order_lines.bill_lines(details, venue, currency, payments_minor)
    listed_minor = max(sum(each.line.amount_minor for each in lines), 0)
    with_tax = [each.with_tax for each in lines]
    paid_minor = max(sum(line.amount_minor for line in with_tax), 0) if payments_minor is None else payments_minor
    if not 0 <= paid_minor <= MAX_SALE_MINOR:
        field = "payments" if details.payments else "order"
        raise InvalidInput.at(f"transactionDetails.{field}", f"must add up to between 0 and {MAX_SALE_MINOR} cents")

    at = in_zone(body.created, programme.zone) if body.created else now
    sale = Sale(venue.id, at, currency, paid_minor, with_tax)
    on_lines = order_lines.wanted_on_lines(details.order)
    is_discounted = body.status is Status.CLAIMED or bool(details.payments or details.applied_discounts)
    basket = Basket(
        sale=sale,
        wanted=order_lines.with_discounts(on_lines, details, programme),
        spend_minor=max(listed_minor, paid_minor),
        service_mode=body.service_mode,
        till_order=till_order_of(till, programme, at),
        terminal=terminal_of(till),
        bill=Bill(lines, currency, payments_minor, is_discounted),
    )
    without_tax = sale if details.payments else sale._replace(paid_minor=listed_minor)
    return basket._replace(as_release_1_read_it=basket._replace(sale=without_tax, wanted=on_lines))


def operator_of_void(request: Request) -> str | None:
    """A void is never refused for the rest of its body."""
    try:
        return request.parse(VoidedBy).pos_vendor.operator
    except InvalidInput:
        return None


def terminal_of(till: PosVendor) -> str:
    return (till.terminal or "").lstrip("0")


def till_order_of(till: PosVendor, programme: Programme, at: datetime) -> tuple[str, ...] | None:
    """Order 000257 arrives as "000257" from one device and as 257 from the next."""
    if not till.transaction_id:
        return None
    business_day = programme.day_of(at - _BUSINESS_DAY_STARTS)
    return terminal_of(till), till.transaction_id.lstrip("0"), str(business_day)


def identify_response(identified: Identified, programme: Programme) -> IdentifyResponse:
    account = identified.account
    lines, discounts = picked_rewards.for_the_till(identified, programme)
    return IdentifyResponse(
        transaction_id=identified.order_id,
        balances=[Balance(amount=account.points)],
        loyalty_user=LoyaltyUser(id=account.id, name=account.profile.name or "", created=account.created_at),
        order=lines,
        eligible_discounts=discounts,
    )


def transaction_response(outcome: Outcome) -> TransactionResponse:
    return TransactionResponse(
        points=outcome.points,
        points_earned=outcome.earned,
        points_redeemed=outcome.spent,
        loyalty_id=outcome.member_id,
        transaction_id=outcome.order_id,
    )


def note_of(body: PointsRequest) -> str:
    return f"{body.partner}: {body.reference}" if body.reference else body.partner


def points_response(made: PartnerPoints, body: PointsRequest) -> PointsResponse:
    return PointsResponse(
        id=made.id,
        short_id=made.id.replace("-", "")[:16].upper(),
        loyalty_id=made.member_id,
        created_at=made.at,
        claimed_at=made.at,
        impacted_expiration_buckets=[
            ExpirationBucket(expiration_date=None if day == NEVER else day, points=points)
            for day, points in made.lots.items()
        ],
        points_earned=max(made.points, 0),
        points_deducted=max(-made.points, 0),
        metadata={"partner": body.partner, "reference": body.reference},
    )
