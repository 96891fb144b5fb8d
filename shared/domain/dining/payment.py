"""A payment that a guest makes in an app, of an individual bill or of some or all of a table's."""

from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from shared.domain.basket import Sale
from shared.domain.dining.bill import Bill
from shared.domain.dining.bill_items import DoesNotFit, Item, Part, Remainder, total_minor
from shared.domain.dining.individual_bill import ChosenReward
from shared.domain.dining.negative_lines import require_covered
from shared.domain.errors import NotFound
from shared.domain.formats import Since
from shared.domain.language import Language
from shared.domain.model import Model
from shared.domain.points.actor import Signature
from shared.domain.venue import FiscalCountry, Taxes

LOOK_UP_AFTER = timedelta(minutes=2)
"""How long after its last step we wait to be told how a payment ended, before we ask."""


class UnknownPayment(NotFound):
    def __init__(self) -> None:
        super().__init__("This venue has no such payment")


class PaymentState(StrEnum):
    STARTED = "started"
    PROCESSED = "processed"
    FAILED = "failed"
    """It ended, but not finally: somebody may yet declare it paid or cancelled."""
    PAID = "paid"
    CANCELLED = "cancelled"

    @property
    def is_final(self) -> bool:
        return self in (PaymentState.PAID, PaymentState.CANCELLED)


class Discount(Model):
    """The app's own, on top of the bill."""

    name: str
    source: str
    amount_minor: int
    attachment: str | None = None


class Charge(Model):
    upcharge_id: str
    name: str = ""
    amount_minor: int
    attachment: str | None = None


class Tender(Model):
    provider_id: str
    provider_name: str
    provider_kind: str
    amount: Decimal


class Tendered(Model):
    """What the guest pays for, and with what."""

    id: str
    bill_id: str
    currency: str
    items: list[Item]
    discount: Discount | None = None
    charges: list[Charge] = []
    tip_minor: int = 0
    tip_net_minor: int = 0
    tenders: list[Tender] = []
    attachment: str | None = None

    @property
    def upcharge_ids(self) -> list[str]:
        return [charge.upcharge_id for charge in self.charges]

    def take_from(self, bill: Bill, left: Remainder) -> list[Part]:
        """Checks it against the bill, and takes its items off what is left of that."""
        if self.currency != bill.currency:
            raise DoesNotFit(f"currency: the bill is in {bill.currency}")
        if self.tip_minor and bill.allow_tip is False:
            raise DoesNotFit("The bill allows no tip")
        if set(self.upcharge_ids) - {upcharge.id for upcharge in bill.upcharges or ()}:
            raise DoesNotFit("upcharges: names one that the bill does not have, or that is paid already")
        if len(set(self.upcharge_ids)) < len(self.charges):
            raise DoesNotFit("upcharges: names one twice")
        parts = left.take(self.items, at_their_prices=True)
        if bill.allow_partial_payment is False and not left.is_empty:
            raise DoesNotFit("items: this bill can only be paid whole")
        require_covered(left.items(), self.items, self.currency)
        if total_minor(self.items, self.currency) < (self.discount.amount_minor if self.discount else 0):
            raise DoesNotFit("The items, less the discount, come to less than nothing")
        return parts

    def as_listed(self, bill: Bill, items: list[Item]) -> "Tendered":
        """With the bill's own items and names in the place of the payer's."""
        names = {upcharge.id: upcharge.name for upcharge in bill.upcharges or ()}
        charges = [charge.model_copy(update={"name": names[charge.upcharge_id]}) for charge in self.charges]
        return self.model_copy(update={"items": items, "charges": charges})


class Payment(Model):
    """It holds all that settling and the receipt need, since the bill may be gone by then."""

    venue_id: str
    source_id: str
    tendered: Tendered
    """Its items are without the reward."""
    fingerprint: str
    member_id: str | None = None
    reward: ChosenReward | None = None
    language: Language
    taxes: Taxes
    fiscalised_in: FiscalCountry | None = None
    state: PaymentState = PaymentState.STARTED
    started_at: datetime
    processed_at: datetime | None = None
    look_up_at: datetime | None = None
    refunded: Annotated[bool, Since(2)] = False
    """It was paid, and then cancelled."""
    by: Signature = None
    """The key that started it."""

    @property
    def id(self) -> str:
        return self.tendered.id

    @property
    def is_individual(self) -> bool:
        return self.tendered.bill_id != self.source_id

    @property
    def has_receipt(self) -> bool:
        return self.refunded or self.state in (PaymentState.PROCESSED, PaymentState.PAID)

    @property
    def items(self) -> list[Item]:
        return self.tendered.items + (self.reward.items(self.tendered.currency) if self.reward else [])

    @property
    def goods_minor(self) -> int:
        """After the reward and the discount, without the tip and upcharges."""
        discount = self.tendered.discount
        return total_minor(self.items, self.tendered.currency) - (discount.amount_minor if discount else 0)

    @property
    def total_minor(self) -> int:
        return self.goods_minor + self.tendered.tip_minor + sum(charge.amount_minor for charge in self.tendered.charges)

    @property
    def reward_costs(self) -> dict[str, int]:
        """The bill does not say what a product that a reward adds would have cost."""
        reward = self.reward
        return {reward.redemption.reward_id: sum(reward.off_minor)} if reward and not reward.added else {}

    def sale(self) -> Sale:
        currency = self.tendered.currency
        lines = self.reward.lines_after if self.reward else [item.as_line(currency) for item in self.tendered.items]
        return Sale(self.venue_id, self.started_at, currency, self.goods_minor, lines, self.reward_costs)
