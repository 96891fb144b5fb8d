"""Trying a basket against the programme in force and against a draft."""

from decimal import Decimal
from typing import NamedTuple

from functions.pages.forms import Form
from functions.pages.office.gate import Office
from shared.domain.errors import InvalidInput, Problem, UnknownMember
from shared.domain.points.basket_trial import Simulation
from shared.domain.programme import Programme
from shared.protocols.admin.purchases import SaleBody, SaleLine
from shared.runtime import clock
from shared.runtime.decoding import parse
from shared.services.points import basket_trials

LINES = range(3)
_OF_A_LINE = ("productId", "quantity", "amount")
FIELDS = (
    *("basket.venueId", "basket.member", "basket.at"),
    *(f"basket.lines[{index}].{name}" for index in LINES for name in _OF_A_LINE),
)


class Trial(NamedTuple):
    draft: Programme
    currency: str
    points_before: int | None
    """None if the programme in force cannot take the basket, as for a currency that the draft adds."""
    result: Simulation


def try_basket(office: Office, in_force: Programme, draft: Programme) -> Trial:
    form, card = office.form, office.form["basket.member"]
    lines = [_line(form, path) for path in filled_lines(form)]
    if not lines:
        raise InvalidInput.at("basket.lines[0].amount", "fill this in")
    total = sum((line.amount for line in lines), Decimal(0))
    basket = {"venueId": form["basket.venueId"], "at": form["basket.at"] or None, "amount": total, "lines": lines}
    try:
        sale = parse(SaleBody, basket).sale(draft, clock.now())
        result = basket_trials.try_basket(office.tenant, draft, sale, card)
    except UnknownMember as refusal:
        raise InvalidInput.at("basket.member", str(refusal)) from None
    except InvalidInput as refusal:
        raise InvalidInput(*map(_in_basket, refusal.problems)) from None
    known = sale.currency in in_force.earn.points_per_unit or not in_force.earn.points_per_unit
    before = basket_trials.try_basket(office.tenant, in_force, sale, card).earning.points if known else None
    return Trial(draft, sale.currency, before, result)


def filled_lines(form: Form) -> list[str]:
    paths = (f"basket.lines[{index}]" for index in LINES)
    return [path for path in paths if any(form[f"{path}.{name}"] for name in _OF_A_LINE)]


def _line(form: Form, path: str) -> SaleLine:
    numbers = {name: form.number(f"{path}.{name}") or None for name in ("quantity", "amount")}
    return parse(SaleLine, {"productId": form[f"{path}.productId"], **numbers}, path)


def _in_basket(problem: Problem) -> Problem:
    return Problem(
        "basket.lines[0].amount" if problem.field == "amount" else f"basket.{problem.field}", problem.message
    )
