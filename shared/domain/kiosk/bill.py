"""A kiosk's bill. The till does a reward's arithmetic itself, so we work back to the bill before rewards."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from shared.domain.basket import Categories, Line
from shared.domain.kiosk.wanted import Wanted
from shared.domain.money import price_minor
from shared.domain.points.effects import apply_effect, matching_line
from shared.domain.points.evaluator import Pick
from shared.domain.reward import Effect, EffectKind, ItemFilter

_MAX_USES = 50
"""Of one reward, that are worked back one by one. A till may send any quantity."""


class BillLine(NamedTuple):
    line: Line
    tax_minor: int = 0
    """What comes on top of the line's amount."""
    is_discount: bool = False
    """It has a negative price. A void has a negative quantity instead."""
    reward: Wanted | None = None
    """The reward whose own line this is, or of whose combo it is a part."""
    parent_product_id: str | None = None

    @property
    def with_tax(self) -> Line:
        return replace(self.line, amount_minor=self.line.amount_minor + self.tax_minor)

    def is_of(self, pick: Pick) -> bool:
        code = pick.voucher.code if pick.voucher else None
        return self.reward is not None and (self.reward.has_id(pick.reward.id) or self.reward.has_code(code))


class Bill(NamedTuple):
    lines: Sequence[BillLine]
    currency: str
    payments_minor: int | None
    is_discounted: bool
    """Whether the till has taken the rewards off by now."""

    def spend_minor(self, pick: Pick, picks: Sequence[Pick], categories: Categories) -> int:
        """The bill before all the `picks`, without what this one of them adds to it as a gift."""
        listed = [each for each in self.lines if not _only_names_a_discount(each, picks)]
        goods_minor = sum(each.line.amount_minor for each in listed if not each.is_discount)
        discounts_minor = -sum(each.line.amount_minor for each in listed if each.is_discount)
        before = Fraction(goods_minor if self.payments_minor is None else self.payments_minor + discounts_minor)
        # Percentages last, which is the reading that favours the guest.
        for hidden in sorted(self._hidden(picks), key=lambda each: each.reward.effect.kind is EffectKind.PERCENT_OFF):
            before = self._undo(hidden, before, categories)
        return max(max(goods_minor, int(before)) - self._gift_minor(pick), 0)

    def hides_prices(self, picks: Sequence[Pick]) -> bool:
        """Whether `spend_minor` may fall short. A coffee that arrives at 0.00 does not tell what it cost before."""
        effects = (pick.reward.effect for pick in self._hidden(picks))
        of_unknown_worth = (EffectKind.ITEM_PERCENT_OFF, EffectKind.ITEM_PRICE)
        return any(effect.kind in of_unknown_worth or effect.percent == 100 for effect in effects)

    def units_for(self, pick: Pick, categories: Categories) -> Decimal:
        """How many units the bill has that an item's reward can land on."""
        effect = pick.reward.effect
        is_hidden = bool(self._hidden([pick]))
        by_product: dict[str, list[Line]] = {}
        for each in self.lines:
            if not (each.is_discount or _is_placeholder(each, effect)):
                by_product.setdefault(each.line.product_id.casefold(), []).append(each.line)
        units = Decimal(0)
        for lines in by_product.values():
            amount_minor, quantity = sum(line.amount_minor for line in lines), sum(line.quantity for line in lines)
            together = Line(lines[0].product_id, amount_minor, Decimal(quantity))
            if quantity > 0 and any(self._fits(effect, line, categories, is_hidden) for line in (together, *lines)):
                units += quantity
        return units

    def sale_lines(self, picks: Sequence[Pick], categories: Categories) -> list[Line]:
        """The lines to earn on. A discount goes on the product that it is for, and a free unit is left out."""
        goods = [each.with_tax for each in self.lines if each.line.amount_minor > 0 and each.line.quantity > 0]
        lines = [self._landed(each, goods, picks, categories) for each in self.lines]
        for pick in self._hidden(picks):
            uses = pick.quantity - self._units_at_zero(pick, categories)
            for _ in range(min(uses, _MAX_USES)):
                self._drop_free_unit(lines, pick, categories)
        return lines

    def reward_costs(self, picks: Sequence[Pick], categories: Categories) -> dict[str, int]:
        """By id, what rewards took off: by their own lines, or by the payments if these fall short by just that."""
        hidden, costs = self._hidden(picks), dict[str, int]()
        for each in self.lines:
            if each.is_discount and (pick := next(filter(each.is_of, picks), None)):
                costs[pick.reward.id] = costs.get(pick.reward.id, 0) - each.with_tax.amount_minor
        if len(hidden) == 1 and hidden[0].quantity == 1 and self.payments_minor is not None:
            reward, lines = hidden[0].reward, [each.with_tax for each in self.lines]
            short_minor = sum(line.amount_minor for line in lines) - self.payments_minor
            # Give or take a cent, since the till has rounded.
            if abs(apply_effect(reward.effect, lines, self.currency, categories).total_off_minor - short_minor) <= 1:
                costs[reward.id] = costs.get(reward.id, 0) + short_minor
                hidden = hidden if short_minor <= 0 else []
        untold = {pick.reward.id for pick in hidden}
        return {reward_id: minor for reward_id, minor in costs.items() if minor > 0 and reward_id not in untold}

    def _hidden(self, picks: Sequence[Pick]) -> list[Pick]:
        """Those that the till has taken off without a line that says how much."""
        stated = [each for each in self.lines if each.is_discount]
        return [pick for pick in picks if self.is_discounted and not any(each.is_of(pick) for each in stated)]

    def _undo(self, pick: Pick, after: Fraction, categories: Categories) -> Fraction:
        effect = pick.reward.effect
        if effect.kind in (EffectKind.AMOUNT_OFF, EffectKind.ITEM_AMOUNT_OFF):
            return after + pick.quantity * (price_minor(effect.amount, self.currency) or 0)
        if not (kept := 1 - Fraction(effect.percent or 100) / 100):
            return after
        if effect.kind is EffectKind.PERCENT_OFF:
            # Half a cent, since the till has rounded.
            return (after + Fraction(1, 2)) / kept ** min(pick.quantity, _MAX_USES)
        lines = [each.line for each in self.lines]
        if (index := matching_line(effect, lines, self.currency, categories)) is None:
            return after
        unit_minor = lines[index].amount_minor / Fraction(lines[index].quantity)
        return after + pick.quantity * unit_minor * (1 / kept - 1)

    def _gift_minor(self, pick: Pick) -> int:
        """What the gift is listed at: on its own lines, or else on a product's line that its discount cancels."""
        if pick.reward.effect.kind is not EffectKind.ADD_PRODUCT:
            return 0
        own = [each for each in self.lines if each.is_of(pick)]
        priced_minor = sum(each.line.amount_minor for each in own if not each.is_discount)
        return priced_minor or -sum(each.line.amount_minor for each in own)

    def _fits(self, effect: Effect, line: Line, categories: Categories, is_discounted: bool) -> bool:
        if is_discounted or not line.amount_minor:
            items = (effect.items or ItemFilter()).model_copy(update={"min_unit_price": {}})
            effect = effect.model_copy(update={"items": items})
        # Only a line with a price can match, and this one may be free because of this very reward.
        priced = replace(line, amount_minor=line.amount_minor or 1)
        return matching_line(effect, [priced], self.currency, categories) is not None

    def _landed(self, each: BillLine, goods: Sequence[Line], picks: Sequence[Pick], categories: Categories) -> Line:
        line = each.with_tax
        if not each.is_discount or line.quantity <= 0:
            return line
        effect = next((pick.reward.effect for pick in picks if each.is_of(pick)), None)
        index = matching_line(effect, goods, self.currency, categories) if effect and effect.is_on_item else None
        targets = (
            _product(goods, each.parent_product_id),
            None if index is None else goods[index],
            _product(goods, effect.product if effect else None),
            _product(goods, line.product_id),
        )
        if not (on := next(filter(None, targets), None)):
            return line
        free_units = -line.amount_minor * Fraction(on.quantity) // on.amount_minor
        return Line(on.product_id, line.amount_minor, Decimal(-free_units))

    def _units_at_zero(self, pick: Pick, categories: Categories) -> int:
        """Free units on lines of their own, which earn nothing as they are. The parts of a combo are paid for."""
        free = [
            each for each in self.lines if not each.line.amount_minor and (each.reward or not each.parent_product_id)
        ]
        return int(self._replace(lines=free).units_for(pick, categories))

    def _drop_free_unit(self, lines: list[Line], pick: Pick, categories: Categories) -> None:
        """For a free unit that is listed at its full price, or that shares one line and one price with paid units."""
        effect = pick.reward.effect
        own = (index for index, each in enumerate(self.lines) if each.is_of(pick) and lines[index].amount_minor > 0)
        index = next(own, None)
        if index is None and effect.is_on_item:
            index = matching_line(effect, lines, self.currency, categories)
        if index is None or (line := lines[index]).quantity < 1:
            return
        unit_minor = int(line.amount_minor / Fraction(line.quantity))
        if not _makes_free(effect, Line(line.product_id, unit_minor), self.currency, categories):
            return
        listed_minor = sum(each.amount_minor for each in lines)
        if self.payments_minor is not None and self.payments_minor + unit_minor <= listed_minor:
            lines[index] = Line(line.product_id, line.amount_minor - unit_minor, line.quantity - 1)
        elif line.quantity > 1 and effect.kind is not EffectKind.ITEM_AMOUNT_OFF:
            lines[index] = replace(line, quantity=line.quantity - 1)


def _only_names_a_discount(each: BillLine, picks: Sequence[Pick]) -> bool:
    """Some tills write "5 off" with a price of 5."""
    return not each.is_discount and any(pick.reward.effect.is_on_bill and each.is_of(pick) for pick in picks)


def _is_placeholder(each: BillLine, effect: Effect) -> bool:
    """A reward's own line is not "any item", unless it has a price."""
    return bool(each.reward) and not each.line.amount_minor and (not effect.items or effect.items.is_empty)


def _product(goods: Sequence[Line], product_id: str | None) -> Line | None:
    return next((line for line in goods if product_id and line.product_id == product_id), None)


def _makes_free(effect: Effect, unit: Line, currency: str, categories: Categories) -> bool:
    if effect.kind is EffectKind.ADD_PRODUCT:
        return not price_minor(effect.amount, currency)
    on_any_item = effect.model_copy(update={"items": None})
    return effect.is_on_item and apply_effect(on_any_item, [unit], currency, categories).lines[0].amount_minor == 0
