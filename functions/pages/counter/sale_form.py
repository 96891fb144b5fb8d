"""The form for a sale, at the counter and in the back office alike."""

import re
from decimal import Decimal

from functions.pages.forms import Form
from functions.pages.office.gate import Office
from shared.domain.counter import MOST_UNITS, TypedSale, needs_amount
from shared.domain.errors import InvalidInput
from shared.domain.identifiers import as_printed
from shared.domain.money import MAX_SALE_MINOR, decimals_of, exact_minor
from shared.domain.programme import Programme
from shared.domain.venue import Venue
from shared.phrases import counter
from shared.services.counter import sales
from shared.services.points.booking import Booking

LONGEST_RECEIPT = 60
_WITH_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*(?!\1)[.,]([0-9]+|-)")
"""Such as `1.250,00`, where the second sign says what the first one is."""


def record(office: Office, member_id: str, venue: Venue, request_id: str) -> Booking | None:
    """None if the form has a problem or a question, which is then in it."""
    form, language, write = office.form, office.language, office.write
    typed = _read(office, venue)
    if form.problems:
        return None
    # Names what was confirmed, so that a changed amount is asked about again.
    seal = f"{venue.id} {typed.paid_minor} {sum(typed.units.values())}"
    try:
        return sales.record(office.tenant, member_id, request_id, typed, confirmed=form["confirmed"] == seal)
    except sales.ReceiptUsed as used:
        amount, moment = write.money(used.purchase.paid_minor, used.purchase.currency), write.moment(used.purchase.at)
        form.problems["receipt"] = counter.RECEIPT_USED(language, amount=amount, moment=moment)
    except sales.Unusual as unusual:
        question = counter.LARGE if unusual.doubt is sales.Doubt.LARGE else counter.SAME_AGAIN
        sale = _in_words(office, typed)
        form.problems["confirmed"] = question(language, sale=sale, venue=venue.name)
        form.questions[seal] = counter.YES_RECORD(language, sale=sale)
    return None


def products_of(programme: Programme) -> dict[str, str]:
    """What to call each rule that gives points for a unit, by its id."""
    names = {rule.id: ", ".join([*rule.categories, *rule.products][:3]) for rule in programme.earn.per_product}
    return {rule_id: name[:1].upper() + name[1:] for rule_id, name in names.items()}


def _read(office: Office, venue: Venue) -> TypedSale:
    form, language = office.form, office.language
    units = {}
    for rule in office.programme.earn.per_product:
        typed = form[name := f"units.{rule.id}"] or "0"
        if not re.fullmatch("[0-9]{1,9}", typed) or int(typed) > MOST_UNITS:
            form.problems[name] = counter.BAD_UNITS(language, most=MOST_UNITS)
        elif int(typed):
            units[rule.id] = int(typed)
    paid_minor = _amount_minor(form, venue.currency)
    if paid_minor is None or (not paid_minor and needs_amount(office.programme, venue.currency)):
        example = office.write.amount(125 * 10 ** max(decimals_of(venue.currency) - 1, 1), venue.currency)
        form.problems["amount"] = counter.BAD_AMOUNT(language, example=example)
    elif not (paid_minor or units or form.problems):
        form.problems["amount"] = counter.NOTHING_SOLD(language)
    receipt = as_printed("".join(form["receipt"].split()))
    if len(receipt) > LONGEST_RECEIPT or not receipt.isprintable():
        form.problems["receipt"] = counter.BAD_RECEIPT(language, most=LONGEST_RECEIPT)
    return TypedSale(venue, paid_minor or None, units, receipt or None)


def _amount_minor(form: Form, currency: str) -> int | None:
    """Zero if it is blank, and None if it is no amount."""
    try:
        if grouped := _WITH_THOUSANDS.fullmatch(form["amount"]):
            text = grouped[0].replace(grouped[1], "").replace(",", ".")
        else:
            # With three decimals, "12.500" is no thousands.
            text = form["amount"].replace(",", ".") if decimals_of(currency) == 3 else form.number("amount")
        # A Czech or Slovak price without hellers ends in ",-".
        text = re.sub(r"^([0-9]+)\.-$", r"\1", text) or "0"
        if not re.fullmatch(r"[0-9]{1,14}(\.[0-9]{0,4})?|\.[0-9]{1,4}", text):
            return None
        paid_minor = exact_minor(Decimal(text), currency, "amount")
    except InvalidInput:
        return None
    return paid_minor if paid_minor <= MAX_SALE_MINOR else None


def _in_words(office: Office, typed: TypedSale) -> str:
    parts = [f"{units} × {products_of(office.programme)[rule_id]}" for rule_id, units in typed.units.items()]
    paid = [office.write.money(typed.paid_minor, typed.venue.currency)] if typed.paid_minor else []
    return ", ".join(parts + paid)
