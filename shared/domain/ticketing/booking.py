"""Bringing an account in line with a ticket. Doing it again changes nothing."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from shared.domain.basket import Line, Sale
from shared.domain.money import spread
from shared.domain.points.actor import SOME_TILL
from shared.domain.points.earning import product_key
from shared.domain.points.effects import less_free_units
from shared.domain.points.ledger import Ledger
from shared.domain.points.purchase import Purchase
from shared.domain.programme import Programme
from shared.domain.reward import Effect
from shared.domain.ticketing.ticket import Completion, Contents, Ticket


def sold_lines(sold: Completion, programme: Programme) -> list[Line]:
    if not programme.earn.excluded:
        return sold.lines
    is_excluded = programme.earn.excluded.matcher(programme.categories)
    return _with_excluded_apart(sold.lines, sold.contents, lambda product: is_excluded(Line(product, 0)))


def less_voucher_units(sale: Sale, used: Sequence[tuple[Effect, str]], programme: Programme) -> Sale:
    """`used` has each voucher's effect, and the product that the till says it was for. A free unit earns no stamp."""
    lines = list(sale.lines)
    for effect, product in used:
        own = [line for line in lines if product and product_key(line) == product.casefold()]
        is_netted = any(line.amount_minor < 0 for line in own)
        fewer = less_free_units(sale._replace(lines=lines), [effect], programme.categories).lines
        if list(fewer) != lines:
            lines = list(fewer)
        elif (
            not is_netted
            and effect.makes_a_unit_free(sale.currency)
            and (line := next((line for line in own if line.quantity > 1), None))
        ):
            lines[lines.index(line)] = replace(line, quantity=line.quantity - 1)
    return sale._replace(lines=lines)


def reissues(sale: Ticket, corrections: Mapping[str, Completion]) -> list[str]:
    """Of the standing tickets that name the sale, in their order, those that replace it and do not refund it.

    A positive one is a reissue once all of the sale is refunded: by earlier tickets, or by negative ones at any time.
    So is one that is larger than a sale which has been cancelled.
    """
    left_minor = sold_minor = sale.completion.paid_minor if sale.completion else 0
    left_minor -= sum(correction.paid_minor for correction in corrections.values() if correction.is_negative)
    found = []
    for ticket_id, correction in corrections.items():
        if not correction.is_negative:
            found += [ticket_id] * (left_minor <= 0 or (not sale.standing and correction.paid_minor > sold_minor))
            left_minor -= correction.paid_minor
    return found


def follow(ledger: Ledger, ticket: Ticket, purchase: Purchase, refunds: Mapping[str, Completion]) -> None:
    """`refunds` are those of the ticket that stand now, by id. A refund can itself be cancelled."""
    if not (sold := ticket.standing):
        ledger.refund(purchase)
        return
    refunds = {
        refund_id: refund
        for refund_id, refund in refunds.items()
        if refund_id in ticket.booked_refund_ids or not purchase.staff_refunded_already(refund_id, refund.paid_minor)
    }
    lines = {refund_id: _returned_lines(refund, sold, purchase) for refund_id, refund in refunds.items()}
    kept = [refund_id for refund_id in ticket.booked_refund_ids if refund_id in refunds]
    if kept != ticket.booked_refund_ids:
        ledger.undo_refunds(purchase, but=[(refunds[key].paid_minor, lines[key]) for key in kept])
    for refund_id, refund in refunds.items():
        if refund_id not in kept:
            with ledger.journal.caused_by(refund.by or SOME_TILL):
                ledger.refund(purchase, refund.paid_minor, lines[refund_id])
    ticket.booked_refund_ids = list(refunds)


def _returned_lines(refund: Completion, sold: Completion, purchase: Purchase) -> list[Line]:
    """In the purchase's own products, whether the refund names a combo, what was in it, or both."""
    products = purchase.terms.products
    parents = {
        inner: parent
        for parent, shares in sold.contents.items()
        for path, _ in shares
        for inner in path
        if inner not in products
    }
    lines = _with_excluded_apart(
        refund.lines, sold.contents | refund.contents, lambda key: key in products and products[key].excluded
    )
    return [
        Line(parent, line.amount_minor, Decimal(0)) if (parent := parents.get(product_key(line))) else line
        for line in lines
    ]


def _with_excluded_apart(lines: Sequence[Line], contents: Contents, is_excluded: Callable[[str], bool]) -> list[Line]:
    """Moves the share of what is excluded to lines of its own. The rest stays one product, with its stamp and rules."""
    net_minor: Counter[str] = Counter()
    for line in lines:
        net_minor[product_key(line)] += line.amount_minor
    apart = list(lines)
    for parent, amount_minor in net_minor.items():
        if shares := contents.get(parent):
            for (path, _), minor in zip(shares, spread(amount_minor, [weight for _, weight in shares]), strict=True):
                if minor and (inner := next(filter(is_excluded, path), None)):
                    apart += [Line(parent, -minor, Decimal(0)), Line(inner, minor, Decimal(0))]
    return apart
