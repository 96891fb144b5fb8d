"""RBI's request and response bodies."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, AliasPath, BeforeValidator, Field

from shared.domain.basket import ServiceMode
from shared.domain.identifiers import normal_id
from shared.domain.model import (
    MAX_LINES,
    MAX_POINTS,
    Choice,
    Input,
    Label,
    Model,
    Moment,
    Note,
    Number,
    NumberOrText,
    OptionalLabel,
    Whole,
    blank_as_none,
)
from shared.domain.money import Currency

OptionalId = Annotated[Annotated[Label, AfterValidator(normal_id)] | None, BeforeValidator(blank_as_none)]


class Status(Choice):
    PENDING = "PENDING"
    CLAIMED = "CLAIMED"


class PosVendor(Input):
    store_id: NumberOrText
    transaction_id: OptionalLabel = None
    terminal: OptionalLabel = None
    operator: OptionalLabel = None
    pos_type: OptionalLabel = None
    supporting_pos: OptionalLabel = None


class IdentifyRequest(Input):
    identifier: Annotated[str, Field(max_length=300)]
    pos_vendor: PosVendor


class OrderLine(Input):
    name: str | None = None
    price: Number = Decimal(0)
    quantity: Number = Decimal(1)
    tax: Annotated[Number | None, BeforeValidator(blank_as_none)] = None
    product_id: OptionalLabel = None
    product_type: OptionalLabel = None
    reference_id: OptionalLabel = None
    parent_reference_id: OptionalLabel = None
    incentive_id: OptionalLabel = None
    loyalty_engine_id: OptionalLabel = None


class AppliedDetails(Input):
    type: OptionalLabel = None


class AppliedDiscount(Input):
    details: AppliedDetails | None = None
    incentive_id: OptionalLabel = None
    product_id: OptionalLabel = None
    reference_id: Annotated[OptionalLabel, Field(description="A voucher's code or a reward's id, not a line's.")] = None


class Payment(Input):
    amount: Annotated[Whole, Field(description="In cents.")]
    type: OptionalLabel = None


class TransactionDetails(Input):
    currency: Annotated[Currency | None, BeforeValidator(blank_as_none)] = None
    order: Annotated[list[OrderLine], Field(max_length=MAX_LINES)] = []
    applied_discounts: Annotated[list[AppliedDiscount], Field(max_length=MAX_LINES)] = []
    payments: Annotated[list[Payment], Field(max_length=MAX_LINES)] = []
    pos_vendor: PosVendor


class UnclaimedRequest(Input):
    status: Status = Status.CLAIMED
    channel: OptionalLabel = None
    created: Annotated[Moment | None, BeforeValidator(blank_as_none)] = None
    service_mode: Annotated[ServiceMode | None, BeforeValidator(blank_as_none)] = None
    transaction_details: TransactionDetails


class VoidRequest(Input):
    """Tills send the whole transaction. Only the ids and the operator matter."""

    loyalty_id: OptionalId = None
    transaction_id: OptionalId = None


class _Operator(Input):
    operator: OptionalLabel = None


class VoidedBy(Input):
    pos_vendor: Annotated[_Operator, Field(validation_alias=AliasPath("transactionDetails", "posVendor"))]


class TransactionRequest(UnclaimedRequest, VoidRequest):
    status: Status


class PromoCodeRequest(Input):
    promo_code: Label
    loyalty_id: OptionalId = None
    pos_vendor: PosVendor


def _not_zero(points: int) -> int:
    if not points or abs(points) > MAX_POINTS:
        raise ValueError(f"must be between -{MAX_POINTS} and {MAX_POINTS}, and not zero")
    return points


class PointsRequest(Input):
    points: Annotated[Whole, AfterValidator(_not_zero), Field(description="Negative to deduct.")]
    partner: Label
    reference: Annotated[Note | None, BeforeValidator(blank_as_none)] = None


class Balance(Model):
    amount: int
    currency: Literal["points"] = "points"


class LoyaltyUser(Model):
    id: str
    name: str
    created: datetime


class PickedLine(Model):
    incentive_id: str
    loyalty_engine_id: str | None
    name: str
    price: Annotated[int | None, Field(exclude_if=lambda price: price is None, description="An offer has none.")] = 0
    product_id: str
    product_type: Literal["REWARD", "OFFER"]
    quantity: int
    reference_id: str


class DiscountDetails(Model):
    display_name: str
    discount_value: Annotated[int, Field(description="A percentage, or whole units of the venue's currency.")]
    subtype: Literal["PERCENTAGE_DISCOUNT", "AMOUNT_DISCOUNT"]
    type: Literal["reward", "offer"]


class EligibleDiscount(Model):
    details: DiscountDetails
    incentive_id: str
    product_id: str
    reference_id: str


class IdentifyResponse(Model):
    transaction_id: str
    balances: list[Balance]
    loyalty_user: LoyaltyUser
    order: list[PickedLine]
    eligible_discounts: Annotated[list[EligibleDiscount], Field(exclude_if=lambda discounts: not discounts)] = []


class TransactionResponse(Model):
    points: int
    points_earned: int
    points_redeemed: int
    loyalty_id: str | None
    transaction_id: str


class PromoCodeResponse(Model):
    sanity_id: str


class ExpirationBucket(Model):
    expiration_date: Annotated[date | None, Field(description="Null for points that do not expire.")]
    points: int


class PointsResponse(Model):
    id: str
    short_id: str
    loyalty_id: str
    channel: Literal["CAMPAIGN"] = "CAMPAIGN"
    status: Literal["CLAIMED"] = "CLAIMED"
    created_at: datetime
    claimed_at: datetime
    impacted_expiration_buckets: list[ExpirationBucket]
    points_earned: int
    bonus_points_earned: int = 0
    points_used: int = 0
    points_deducted: int
    transaction_details: dict[str, object] = {
        "fulfillment": {"autoRelease": True, "type": "POINT_ASSIGNMENT"},
        "orders": [],
        "payments": [],
    }
    metadata: dict[str, str | None]


class ErrorBody(Model):
    code: str
    message: str
    status_code: int
    details: dict[str, object]
    is_engine_error: bool = False
