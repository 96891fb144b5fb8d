"""A transaction's `order` and `appliedDiscounts`, as the lines of a bill and the rewards that it wants."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from shared.domain.basket import Line
from shared.domain.errors import InvalidInput
from shared.domain.kiosk.bill import BillLine
from shared.domain.kiosk.wanted import Wanted
from shared.domain.money import to_minor
from shared.domain.programme import Programme
from shared.domain.venue import Venue
from shared.protocols.rbi.models import AppliedDiscount, OrderLine, TransactionDetails
from shared.protocols.rbi.picked_rewards import plu_of

_MAX_REWARDS = 40


def bill_lines(details: TransactionDetails, venue: Venue, currency: str, payments_minor: int | None) -> list[BillLine]:
    def total_minor(each: Decimal | None, line: OrderLine) -> int:
        return to_minor(Fraction(each) * Fraction(line.quantity), currency) if each else 0

    by_reference = {sent.reference_id: sent for sent in details.order if sent.reference_id}
    lines = []
    for sent in details.order:
        parent = by_reference.get(_parent_of(sent) or "")
        lines.append(
            BillLine(
                Line(sent.product_id or "", total_minor(sent.price, sent), sent.quantity),
                tax_minor=total_minor(sent.tax, sent),
                is_discount=sent.price < 0,
                reward=_named_by(sent) or (_named_by(parent) if parent and not sent.price > 0 else None),
                parent_product_id=parent.product_id if parent else None,
            )
        )
    if _tax_comes_on_top(lines, venue, payments_minor):
        return lines
    return [each._replace(tax_minor=0) for each in lines]


def _tax_comes_on_top(lines: Sequence[BillLine], venue: Venue, payments_minor: int | None) -> bool:
    """The payments tell, by being nearer to the prices with their tax than without."""
    if venue.rbi_prices_include_tax or payments_minor is None:
        return not venue.rbi_prices_include_tax
    over_minor = payments_minor - sum(each.line.amount_minor for each in lines)
    return 2 * over_minor > sum(each.tax_minor for each in lines)


def _parent_of(line: OrderLine) -> str | None:
    return line.parent_reference_id if line.parent_reference_id != line.reference_id else None


def _named_by(line: OrderLine) -> Wanted | None:
    if not (line.incentive_id or line.loyalty_engine_id):
        return None
    return Wanted(reward_id=line.incentive_id, voucher_code=line.loyalty_engine_id)


def wanted_on_lines(lines: Sequence[OrderLine]) -> list[Wanted]:
    incentives = {line.reference_id: (line.incentive_id, line.loyalty_engine_id) for line in lines if line.reference_id}
    quantities: Counter[tuple[str | None, str | None, bool]] = Counter()
    for index, line in enumerate(lines):
        field, kind = f"transactionDetails.order[{index}]", (line.product_type or "").lower()
        ids, parent_ids = (line.incentive_id, line.loyalty_engine_id), incentives.get(_parent_of(line) or "", ())
        if not any(ids):
            if kind == "reward" and not any(parent_ids):
                raise InvalidInput.at(f"{field}.incentiveId", "is required on a reward")
        elif parent_ids != ids:  # The parts of a reward's combo may repeat its id.
            if line.quantity % 1:
                raise InvalidInput.at(f"{field}.quantity", "must be a whole number on a reward or an offer")
            quantities[*ids, kind == "offer"] += int(line.quantity)
    return _counted(quantities, "order")


def with_discounts(on_lines: Sequence[Wanted], details: TransactionDetails, programme: Programme) -> list[Wanted]:
    """Adds the applied discounts. A till may send one as a line as well, and that is the same use."""
    unmatched = [want.quantity for want in on_lines]
    plus = {(line.incentive_id, line.loyalty_engine_id): line.product_id for line in details.order}
    quantities: Counter[tuple[str | None, str | None, bool]] = Counter()
    for number, applied in enumerate(details.applied_discounts):
        want = _applied(applied, programme, f"transactionDetails.appliedDiscounts[{number}]")
        twins = [
            index
            for index, line in enumerate(on_lines)
            if unmatched[index] and _are_twins(want, line, applied.product_id, plus[line.reward_id, line.voucher_code])
        ]
        is_offer, line = want.is_offer, Wanted()
        if twins:
            index = min(twins, key=lambda index: on_lines[index].voucher_code != want.voucher_code)
            unmatched[index] -= 1
            line = on_lines[index]
            # The line says `offer` whichever it is.
            is_offer = want.is_offer if applied.details and applied.details.type else line.is_offer
        quantities[line.reward_id or want.reward_id, line.voucher_code or want.voucher_code, is_offer] += 1
    for line, quantity in zip(on_lines, unmatched, strict=True):
        quantities[line.reward_id, line.voucher_code, line.is_offer] += quantity
    return _counted(quantities, "appliedDiscounts")


def _applied(applied: AppliedDiscount, programme: Programme, field: str) -> Wanted:
    """Here `referenceId` is what Identify sent: a voucher's code, or the reward's id again."""
    reference = applied.reference_id
    by_plu = (reward for reward in programme.rewards if plu_of(reward) == applied.product_id)
    known = programme.find_reward(reference or "") or (None if reference else next(by_plu, None))
    if not (reward_id := applied.incentive_id or (known.id if known else None)) and not reference:
        raise InvalidInput.at(f"{field}.incentiveId", "is required, unless the productId is a reward's")
    want = Wanted(reward_id=reward_id, is_offer=((applied.details and applied.details.type) or "").lower() == "offer")
    return want if want.has_id(reference) else want.model_copy(update={"voucher_code": reference})


def _are_twins(applied: Wanted, line: Wanted, applied_plu: str | None, line_plu: str | None) -> bool:
    if applied.has_id(line.reward_id) or applied.has_code(line.voucher_code):
        return True
    # One may have only a voucher's code, and the other only its reward's id.
    return not (applied.reward_id and line.reward_id) and applied_plu is not None and applied_plu == line_plu


def _counted(quantities: Counter[tuple[str | None, str | None, bool]], field: str) -> list[Wanted]:
    wanted = [
        Wanted(reward_id=reward_id, voucher_code=code, quantity=quantity, is_offer=is_offer)
        for (reward_id, code, is_offer), quantity in quantities.items()
        if quantity > 0
    ]
    if len(wanted) > _MAX_REWARDS:
        raise InvalidInput.at(
            f"transactionDetails.{field}", f"has more than {_MAX_REWARDS} different rewards and offers"
        )
    return wanted
