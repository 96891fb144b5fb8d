"""A sale as a cashier types it: an amount, a count of each stamp product, or both."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from shared.domain.basket import Line, Sale
from shared.domain.identity.staff import Device, StaffMember
from shared.domain.money import decimals_of, price_minor, to_minor
from shared.domain.programme import Programme
from shared.domain.rules import ProductRule
from shared.domain.venue import Venue

MOST_UNITS = 99
USUAL_UNITS = 10

_LARGE_BILL = {"CZK": 5000, "HUF": 80_000, "PLN": 900, "RON": 1000, "DKK": 1500, "NOK": 2000, "SEK": 2000, "MXN": 4000}
"""Roughly 200 euros, in units."""
_LARGE_BILL_ELSEWHERE_MINOR = 20_000


class TypedSale(NamedTuple):
    venue: Venue
    paid_minor: int | None
    units: Mapping[str, int]
    """By the id of a rule that gives points for each unit."""
    receipt: str | None = None

    def sale(self, programme: Programme, now: datetime) -> Sale:
        """What the stamp products cost is not known, so they get the least share of the amount that they can."""
        rules = programme.earn.per_product
        lines = [_line_for(rule, units, programme) for rule in rules if (units := self.units.get(rule.id))]
        rest_minor = (self.paid_minor or 0) - sum(line.amount_minor for line in lines)
        lines += [Line("", rest_minor)] if lines and rest_minor > 0 else []
        paid_minor = self.paid_minor or 0
        return Sale(self.venue.id, now, self.venue.currency, paid_minor, lines, is_unpriced=not paid_minor)


def venues_of(person: StaffMember, programme: Programme, device: Device | None = None) -> list[Venue]:
    """Where they may record a sale."""
    venues = (venue for venue in programme.venues if person.works_at(venue.id))
    return [venue for venue in venues if not device or device.venue_id == venue.id]


def needs_amount(programme: Programme, currency: str) -> bool:
    rules = programme.earn
    return bool(rules.points_per_unit.get(currency) or rules.min_spend.get(currency) or not rules.per_product)


def large_bill_minor(programme: Programme, currency: str) -> int:
    if (set_by_owner := price_minor(programme.counter.ask_above, currency)) is not None:
        return set_by_owner
    if currency in _LARGE_BILL:
        return to_minor(Decimal(_LARGE_BILL[currency]), currency)
    return _LARGE_BILL_ELSEWHERE_MINOR * (10 if decimals_of(currency) > 2 else 1)


def _line_for(rule: ProductRule, units: int, programme: Programme) -> Line:
    """Of the rule's products, one that the fewest other rules would count as well."""
    quantity = Decimal(units)
    lines = [Line("", 1, quantity, (name,)) for name in rule.categories]
    lines += [Line(product, 1, quantity) for product in rule.products]
    matchers = [other.matcher(programme.categories) for other in programme.earn.per_product]
    return min(lines, key=lambda line: sum(matches(line) for matches in matchers))
