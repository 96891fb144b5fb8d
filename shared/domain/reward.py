"""A reward: what it does to a bill, and the conditions for having it."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from shared.domain.basket import Channel, Products, ServiceMode
from shared.domain.language import Translations
from shared.domain.model import Choice, Count, Input, Label, Number, Points, Slug
from shared.domain.money import Amount, Prices
from shared.domain.window import Window


class EffectKind(Choice):
    AMOUNT_OFF = "amountOff"
    PERCENT_OFF = "percentOff"
    ITEM_AMOUNT_OFF = "itemAmountOff"
    ITEM_PERCENT_OFF = "itemPercentOff"
    ITEM_PRICE = "itemPrice"
    ADD_PRODUCT = "addProduct"


class ItemPick(Choice):
    CHEAPEST = "cheapest"
    DEAREST = "dearest"


class ItemFilter(Products):
    """Which lines an item reward may land on. With no product and no category, any line may."""

    min_unit_price: Prices = {}
    max_unit_price: Prices = {}
    min_quantity: Amount | None = None
    max_quantity: Amount | None = None


_NEEDS = {
    EffectKind.AMOUNT_OFF: "amount",
    EffectKind.PERCENT_OFF: "percent",
    EffectKind.ITEM_AMOUNT_OFF: "amount",
    EffectKind.ITEM_PERCENT_OFF: "percent",
    EffectKind.ITEM_PRICE: "amount",
    EffectKind.ADD_PRODUCT: "product",
}


class Effect(Input):
    """`amount` is what comes off, except for `itemPrice` and `addProduct`, where it is what the guest pays."""

    kind: EffectKind
    amount: Prices = {}
    percent: Annotated[Number, Field(ge=Decimal("0.01"), le=100)] | None = None
    items: ItemFilter | None = None
    pick: ItemPick = ItemPick.CHEAPEST
    product: Label | None = None

    @model_validator(mode="after")
    def _has_what_its_kind_needs(self) -> Self:
        if not getattr(self, _NEEDS[self.kind]):
            raise ValueError(f"{self.kind} needs '{_NEEDS[self.kind]}'")
        if self.kind in (EffectKind.AMOUNT_OFF, EffectKind.ITEM_AMOUNT_OFF) and not all(self.amount.values()):
            raise ValueError("'amount' must be more than zero")
        return self

    @property
    def is_on_item(self) -> bool:
        return self.kind in (EffectKind.ITEM_AMOUNT_OFF, EffectKind.ITEM_PERCENT_OFF, EffectKind.ITEM_PRICE)

    @property
    def is_on_bill(self) -> bool:
        return self.kind in (EffectKind.AMOUNT_OFF, EffectKind.PERCENT_OFF)

    def makes_a_unit_free(self, currency: str) -> bool:
        if self.kind in (EffectKind.ITEM_PRICE, EffectKind.ADD_PRODUCT):
            return not self.amount.get(currency)
        return self.kind is EffectKind.ITEM_PERCENT_OFF and self.percent == 100

    def works_in(self, currency: str) -> bool:
        return not self.amount or currency in self.amount


class Reward(Window, defer_build=False):
    # Built at once, since every call reads the programme. Deferred, each model that holds one would build it anew.
    id: Slug
    title: Translations
    description: Translations | None = None
    effect: Effect
    price_points: Points = 0
    min_spend: Prices = {}
    service_modes: list[ServiceMode] = []
    tiers: list[Slug] = []
    per_order_limit: Count | None = None
    per_member_limit: Count | None = None
    total_limit: Points | None = None
    members_only: bool = False
    voucher_only: bool = False
    external_ids: dict[Channel, Label] = {}

    @property
    def needs_member(self) -> bool:
        return bool(self.price_points or self.per_member_limit or self.tiers or self.members_only or self.voucher_only)
