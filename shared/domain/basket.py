"""What a guest bought, in the same words for every till."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from shared.domain.formats import values_since
from shared.domain.model import Choice, Input, Label


@values_since(2, "counter")
class Channel(Choice):
    """The way a request came in. A key opens exactly one."""

    QERKO = "qerko"
    PORTOS = "portos"
    CHEERFY = "cheerfy"
    RBI = "rbi"
    ADMIN = "admin"
    COUNTER = "counter"
    """A venue's own software, which may make a few of the admin API's calls."""


class ServiceMode(Choice):
    EAT_IN = "EAT_IN"
    TAKEOUT = "TAKEOUT"
    DRIVE_THRU = "DRIVE_THRU"
    CURBSIDE = "CURBSIDE"
    TABLE_SERVICE = "TABLE_SERVICE"
    DELIVERY = "DELIVERY"


@dataclass(frozen=True, slots=True)
class Line:
    """`amount_minor` is for the whole quantity, tax included. A voided line is left out, or has a negative twin."""

    product_id: str
    amount_minor: int
    quantity: Decimal = Decimal(1)
    categories: tuple[str, ...] = ()


class Sale(NamedTuple):
    """`paid_minor` is what the guest paid for goods: after discounts and rewards, without tips and fees.

    The lines only say which share of it went on what, so they need not add up to it.
    """

    venue_id: str
    at: datetime
    currency: str
    paid_minor: int
    lines: Sequence[Line] = ()
    reward_costs: Mapping[str, int] | None = None
    """By id, what the purchase's rewards took off, as far as the till says."""
    voucher_costs: Mapping[str, int] | None = None
    """The same by code, for vouchers that were claimed before the sale."""
    is_unpriced: bool = False
    """Its lines were paid for, but nobody typed the amount: a stamp at a counter."""


Categories = Mapping[str, Sequence[str]]


class Products(Input):
    """Selects the lines that have one of these product ids or one of these categories."""

    products: list[Label] = []
    categories: list[Label] = []

    @property
    def is_empty(self) -> bool:
        return not (self.products or self.categories)

    def product_ids(self, categories: Categories) -> list[str]:
        """The ids named here, and those that the programme files under one of the categories."""
        wanted = {name.casefold() for name in self.categories}
        filed = (product for name, ids in categories.items() if name.casefold() in wanted for product in ids)
        return [*self.products, *filed]

    def matcher(self, categories: Categories) -> "Matcher":
        return Matcher(
            frozenset(product.casefold() for product in self.product_ids(categories)),
            frozenset(name.casefold() for name in self.categories),
        )


class Matcher(NamedTuple):
    product_ids: frozenset[str]
    categories: frozenset[str]

    def __call__(self, line: Line) -> bool:
        return line.product_id.casefold() in self.product_ids or any(
            name.casefold() in self.categories for name in line.categories
        )
