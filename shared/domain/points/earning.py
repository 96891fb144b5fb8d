"""How many points a sale earns, and how many of them are left after refunds.

Everything is an exact fraction until the one rounding down per purchase. On each product only the highest promotion
multiplier counts; the tier's multiplier applies on top; visit points and bonuses add up and are not multiplied; the
daily cap comes last.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, NamedTuple

from shared.domain.basket import Line, Sale
from shared.domain.formats import Since
from shared.domain.model import Model
from shared.domain.money import minor_per_unit, price_minor
from shared.domain.points.account import Account
from shared.domain.points.entry import Movement, Reason
from shared.domain.points.split_order import Share, SplitOrder
from shared.domain.points.tiers import standing_on
from shared.domain.programme import Programme
from shared.domain.rules import Promotion, Tier

DAILY_CAP = "dailyCap"


class Worth(Model):
    """What one product's lines cost and earned."""

    quantity: Fraction
    paid_minor: Fraction
    points: Fraction = Fraction(0)
    """For the money."""
    points_per_unit: Fraction = Fraction(0)
    """Such as a stamp."""
    excluded: bool = False


class Returned(NamedTuple):
    """Of one product, in units."""

    whole: Fraction = Fraction(0)
    rebated: Fraction = Fraction(0)
    """What the money came to that was given back on units which the guest kept."""

    def plus(self, worth: Worth, quantity: Fraction, amount_minor: Fraction) -> "Returned":
        """Units have come back if the amount is their price, give or take a rounding cent."""
        unit_minor = worth.paid_minor / worth.quantity
        if not unit_minor or (quantity and amount_minor + 1 >= quantity * unit_minor):
            return self._replace(whole=self.whole + quantity)
        return self._replace(rebated=self.rebated + amount_minor / unit_minor)


class Bonus(Model):
    """A promotion's points for buying any of these products."""

    rule: str
    points: int
    products: list[str]


class Left(NamedTuple):
    eligible_minor: Fraction
    points: Fraction
    """For money and units."""
    lost_bonuses: list[Bonus]


class Terms(Model):
    """The rules as they stood at the purchase, reduced to what a refund needs."""

    money_points: Fraction = Fraction(0)
    fixed_points: int = 0
    min_spend_minor: int = 0
    products: dict[str, Worth] = {}
    """Empty when every cent earned alike."""
    bonuses: Annotated[list[Bonus], Since(2)] = []
    """Those of the fixed points that go when the last of their products comes back."""
    is_unpriced: Annotated[bool, Since(2)] = False
    """With no amount there is no part to refund: all its points are fixed, and go when it is undone."""

    def points_left(self, paid_minor: int, left_minor: int, returned: Mapping[str, Returned]) -> int:
        left = self.left(paid_minor, left_minor, returned)
        if not _qualifies(left.eligible_minor, self.min_spend_minor):
            return 0
        return math.floor(left.points) + self.fixed_points - sum(bonus.points for bonus in left.lost_bonuses)

    def left(self, paid_minor: int, left_minor: int, returned: Mapping[str, Returned]) -> Left:
        """A returned product takes its own points with it. Other refunded money takes its share of the rest."""
        units_left, units_paid = {}, {}
        for key, worth in self.products.items():
            whole, rebated = returned.get(key, Returned())
            units_left[key] = max(worth.quantity - whole, Fraction(0))
            units_paid[key] = max(units_left[key] - rebated, Fraction(0))
        points, paid, excluded = self.money_points, Fraction(paid_minor), Fraction(0)
        for key, worth in self.products.items():
            share_left = units_paid[key] / worth.quantity
            points -= worth.points * (1 - share_left)
            paid -= worth.paid_minor * (1 - share_left)
            excluded += worth.paid_minor * share_left * worth.excluded
        kept = min(left_minor / paid, Fraction(1)) if paid > 0 else Fraction(0)
        # A unit counts while any of it is paid for, or a rounding cent would cost a whole stamp.
        stamps = sum(
            self.products[key].points_per_unit * min(units, Fraction(math.ceil(units_paid[key] * kept)))
            for key, units in units_left.items()
        )
        lost = [bonus for bonus in self.bonuses if not any(units_paid[key] for key in bonus.products)]
        return Left((paid - excluded) * kept, points * kept + stamps, lost)


class Earning(NamedTuple):
    reasons: list[Reason]
    terms: Terms

    @property
    def points(self) -> int:
        return sum(reason.points for reason in self.reasons)

    @property
    def withheld(self) -> int:
        return -sum(reason.points for reason in self.reasons if reason.rule == DAILY_CAP)


def earn_for(
    account: Account, programme: Programme, sale: Sale, order: SplitOrder | None = None, part: str = ""
) -> Earning:
    """Promotions, the tier and the cap are all those of the sale's own time.

    A sale that is that `part` of an order is added to it, and earns what the order has gained.
    """
    if sale.is_unpriced:
        as_paid = earn_for(account, programme, sale._replace(paid_minor=1, is_unpriced=False))
        return as_paid._replace(terms=Terms(fixed_points=as_paid.points + as_paid.withheld, is_unpriced=True))
    rules, day = programme.earn, programme.day_of(sale.at)
    tier = standing_on(day, account, programme).tier
    promotions = [promotion for promotion in programme.promotions if promotion.is_on(sale, programme.zone)]
    by_product = bool(rules.excluded or rules.per_product or any(promotion.items for promotion in promotions))
    lines = net_lines(sale.lines) if by_product else []
    tally = _Tally(programme, sale.currency, promotions, tier)
    total_minor = sum(line.amount_minor for line in lines)
    products = {
        line.product_id: tally.add(line, Fraction(sale.paid_minor * line.amount_minor, total_minor)) for line in lines
    }
    worths = list(products.values()) or [tally.add(Line("", sale.paid_minor), Fraction(sale.paid_minor))]

    min_spend_minor = price_minor(rules.min_spend, sale.currency) or 0
    if not _qualifies(tally.eligible_minor, 0 if order else min_spend_minor):
        return Earning([], Terms())
    fixed = {"visit": rules.points_per_visit} | {
        f"promotion:{promotion.id}": promotion.bonus_points for promotion in promotions if promotion.id in tally.matched
    }
    terms = Terms(
        money_points=sum((worth.points for worth in worths), Fraction(0)),
        fixed_points=sum(fixed.values()),
        min_spend_minor=min_spend_minor,
        products=products,
        bonuses=[
            Bonus(rule=f"promotion:{promotion.id}", points=promotion.bonus_points, products=tally.matched[promotion.id])
            for promotion in promotions
            if promotion.bonus_points and promotion.items and products and promotion.id in tally.matched
        ],
    )
    order = order or SplitOrder(key="", last_at=sale.at)
    worth, given = order.worth, order.fixed if order.worth else {}
    order.min_spend_minor = min_spend_minor
    order.shares[part] = Share(
        eligible_minor=tally.eligible_minor, points=sum(tally.points.values(), Fraction(0)), fixed=+Counter(fixed)
    )
    for rule, points in fixed.items():
        tally.points[rule] += 0 if rule in given else points
    reasons = _round_once(tally.points) if order.worth else []
    if carried := order.worth - worth - sum(reason.points for reason in reasons):
        reasons.append(Reason(movement=Movement.EARNED, rule="earlierParts", points=carried))
    if rules.daily_cap is not None:
        over = sum(reason.points for reason in reasons) - max(rules.daily_cap - account.earned_by_day.get(day, 0), 0)
        if over > 0:
            reasons.append(Reason(movement=Movement.EARNED, rule=DAILY_CAP, points=-over))
    return Earning(reasons, terms)


def _qualifies(eligible_minor: Fraction, min_spend_minor: int) -> bool:
    return eligible_minor > 0 and eligible_minor >= min_spend_minor


def net_lines(lines: Iterable[Line]) -> list[Line]:
    """One line per product, with voids netted off. What was free earns nothing, not even a stamp."""
    net: dict[str, Line] = {}
    for line in lines:
        if line.amount_minor:
            product_id = product_key(line)
            so_far = net.get(product_id) or Line(product_id, 0, Decimal(0), line.categories)
            quantity = so_far.quantity + abs(line.quantity) * (1 if line.amount_minor > 0 else -1)
            net[product_id] = Line(product_id, so_far.amount_minor + line.amount_minor, quantity, so_far.categories)
    return [line for line in net.values() if line.amount_minor > 0]


def product_key(line: Line) -> str:
    """Lines without a product id are told apart by their categories."""
    return (line.product_id or "|".join(line.categories)).casefold()


class _Tally:
    """Exact points by rule, added up product by product."""

    def __init__(self, programme: Programme, currency: str, promotions: Sequence[Promotion], tier: Tier | None) -> None:
        rules, categories = programme.earn, programme.categories
        self.points: dict[str, Fraction] = defaultdict(Fraction)
        self.eligible_minor = Fraction(0)
        self.matched: dict[str, list[str]] = {}
        self._tier = tier
        self._rate = Fraction(rules.points_per_unit.get(currency, 0)) / minor_per_unit(currency)
        self._is_excluded = rules.excluded.matcher(categories) if rules.excluded else None
        self._product_rules = [(rule, rule.matcher(categories)) for rule in rules.per_product]
        self._promotions = [
            (
                promotion,
                promotion.items.matcher(categories) if promotion.items and not promotion.items.is_empty else None,
            )
            for promotion in sorted(promotions, key=lambda promotion: -(promotion.multiplier or 1))
        ]

    def add(self, line: Line, paid_minor: Fraction) -> Worth:
        # A discount on a product's own id nets its quantity to nothing, though the guest paid for one.
        quantity = Fraction(line.quantity) if line.quantity > 0 else Fraction(1)
        if self._is_excluded and self._is_excluded(line):
            return Worth(quantity=quantity, paid_minor=paid_minor, excluded=True)
        self.eligible_minor += paid_minor
        per_unit = {f"product:{rule.id}": rule.points for rule, matches in self._product_rules if matches(line)}
        base = {"amount": paid_minor * self._rate} | {rule: quantity * points for rule, points in per_unit.items()}
        for rule, points in base.items():
            self.points[rule] += points

        promotions = [promotion for promotion, matches in self._promotions if matches is None or matches(line)]
        for promotion in promotions:
            self.matched.setdefault(promotion.id, []).append(line.product_id)
        factor = Fraction(1)
        for kind, booster in (("promotion", promotions[0] if promotions else None), ("tier", self._tier)):
            if booster and booster.multiplier:
                self.points[f"{kind}:{booster.id}"] += sum(base.values()) * factor * (Fraction(booster.multiplier) - 1)
                factor *= Fraction(booster.multiplier)
        return Worth(
            quantity=quantity,
            paid_minor=paid_minor,
            points=base["amount"] * factor,
            points_per_unit=sum(per_unit.values()) * factor,
        )


def _round_once(exact: Mapping[str, Fraction]) -> list[Reason]:
    """Rounds the running total, so that the rules' whole points add up to the purchase's."""
    reasons = []
    running, given = Fraction(0), 0
    for rule, points in exact.items():
        running += points
        if whole := math.floor(running) - given:
            reasons.append(Reason(movement=Movement.EARNED, rule=rule, points=whole))
            given += whole
    return reasons
