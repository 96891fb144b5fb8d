"""From Cheerfy's tickets to the domain, and from the domain to its answers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time
from decimal import Decimal
from fractions import Fraction
from typing import Any

from shared.domain.basket import Channel, Line, Sale
from shared.domain.identifiers import voucher_code
from shared.domain.identity.keys import Caller
from shared.domain.model import MAX_LINES
from shared.domain.money import spread
from shared.domain.points.account import Account
from shared.domain.ticketing.ticket import Contents, Notice, Stage
from shared.domain.venue import Venue
from shared.protocols.cheerfy import models
from shared.runtime.tokens import digest

_IN_SHOP = 1
_LATEST_IN_SECONDS = 10**11
"""The year 5138. A larger time is in milliseconds."""
_MAX_PRODUCT_ID = 100
_MAX_VOUCHERS = 20


def location_of(scope: models.Scope | None, caller: Caller) -> str | None:
    """The first location, or among several the one that the key is for."""
    locations = (scope.locations if scope else None) or []
    own = caller.programme.find_venue(caller.key.venue_id or "")
    return next((one for one in locations if own and own.is_called(Channel.CHEERFY, one)), next(iter(locations), None))


def notice_of(body: models.TicketRequest, venue: Venue, now: datetime) -> Notice:
    summary = body.summary
    is_negative = summary.total < 0
    extras = [cents or 0 for cents in (summary.tip, summary.service_fee, summary.other_fees)]
    # Tills write a refund's tip and fees with either sign.
    base = abs(summary.total) - sum(map(abs, extras) if is_negative or body.rectification_id else extras)
    items, combos = _with_modifiers(body.items or [], body.combos or [], base)
    lines = [line for line in (*_lines(items), *_lines(combos)) if line.amount_minor]
    sale = Sale(venue.id, _created_at(body) or now, summary.currency, max(base, 0), lines, voucher_costs=_costs(body))
    users = (body.user, *(payment.user for payment in body.payments or ()))
    scanned = next((user.id for user in users if user and user.id), None)
    return Notice(
        body.id,
        Stage[body.status.name],
        sale,
        scanned,
        body.rectification_id,
        is_negative,
        _contents([*items, *combos]),
        _vouchers(body),
    )


def ticket_response(body: models.TicketRequest, venue: Venue, accepted_at: datetime) -> dict[str, Any]:
    """A `TicketResponse`. Its parts are the request's, and checking them a second time would slow a cold start."""
    sent, created_at = body.model_dump(exclude_unset=True), int((_created_at(body) or accepted_at).timestamp())
    ticket = {
        "id": body.id,
        "ticket_id": digest(body.id)[:24],
        "ticket_number": body.ticket_number,
        "rectification_id": body.rectification_id,
        "created_at": created_at,
        "ticket_datetime": created_at,
        "created": int(accepted_at.timestamp()),
        "channel": body.channel or _IN_SHOP,
        "status": body.status,
        "name": body.name,
        "additional_data": body.additional_data,
        "notes": body.additional_data,
        "ticket_summary": sent["summary"],
        "ticket_delivery": sent.get("delivery"),
        "ticket_service": sent.get("service"),
        "ticket_payment_list": sent.get("payments") or [],
        "ticket_item_list": sent.get("items") or [],
        "ticket_combo_list": sent.get("combos") or [],
        "ticket_promotion_list": sent.get("ticket_promotion_list") or [],
        "client_data": body.client_data,
    }
    asked, own_id = sent.get("scope") or {}, venue.external_id(Channel.CHEERFY)
    scope = {
        "organizations": asked.get("organizations") or [],
        "locations": [_as_number(location) for location in asked.get("locations") or [own_id]],
        "areas": asked.get("areas") or [],
        "additional_data": {"location": [{"id": _as_number(own_id), "name": venue.name}]},
    }
    return {"ticket": ticket, "scope": scope}


def coupon_response(account: Account) -> dict[str, Any]:
    profile = account.profile
    first_name, surname = profile.name_parts
    born = profile.date_of_birth
    public = models.PublicProfile(
        id=account.id,
        name=profile.name,
        first_name=first_name,
        surname=surname,
        birthdate=int(datetime.combine(born, time(), UTC).timestamp()) if born else None,
        language=profile.language,
    )
    return models.CouponResponse(user=account.id, public_profile=public).model_dump(exclude_none=True)


def _created_at(body: models.TicketRequest) -> datetime | None:
    if not (given := body.created_at):
        return None
    return datetime.fromtimestamp(int(given if given < _LATEST_IN_SECONDS else given / 1000), UTC)


def _vouchers(body: models.TicketRequest) -> dict[str, str]:
    """Without those on a line that is free already."""
    products: dict[str | None, str | None] = {
        promotion.generated_id: "" for promotion in body.ticket_promotion_list or ()
    }
    for item in (*(body.items or ()), *(body.combos or ())):
        products[item.voucher_code] = _product(item) if _amount(item) > 0 else "" if _amount(item) else None
    named = [(code, product) for code, product in products.items() if code and product is not None]
    return {key: product for code, product in named[:_MAX_VOUCHERS] if (key := voucher_code(code[:_MAX_PRODUCT_ID]))}


def _costs(body: models.TicketRequest) -> dict[str, int]:
    """By voucher code, what its own lines take off. The ticket's only promotion takes off the whole discount."""
    items = [*(body.items or ()), *(body.combos or ())]
    told = [(item.voucher_code, -_amount(item)) for item in items if _amount(item) < 0 <= (item.quantity or 0)]
    named = {promotion.generated_id for promotion in body.ticket_promotion_list or ()}
    named |= {item.voucher_code for item in items if item.voucher_code}
    if len(named) == 1 and not told:
        told = [(named.pop(), abs(round(body.summary.discount_amount or 0)))]
    costs: dict[str, int] = {}
    for code, minor in [(code, minor) for code, minor in told if code and minor][:_MAX_VOUCHERS]:
        key = voucher_code(code[:_MAX_PRODUCT_ID])
        costs[key] = costs.get(key, 0) + minor
    return costs


def _with_modifiers(
    items: Sequence[models.Item], combos: Sequence[models.Item], base: int
) -> tuple[Sequence[models.Item], Sequence[models.Item]]:
    """An item's total includes its modifiers, unless the ticket only adds up with them on top."""

    def in_full(item: models.Item) -> models.Item:
        more = sum(abs(_amount(modifier)) for modifier in item.modifiers or () if _is_priced(modifier, item))
        own = _amount(item)
        return item.model_copy(update={"total": Decimal(own - more if own < 0 else own + more)}) if more else item

    full = list(map(in_full, items)), list(map(in_full, combos))
    return full if abs(sum(_amount(item) for group in full for item in group)) == base else (items, combos)


def _contents(items: Sequence[models.Item]) -> Contents:
    """Of the products with something priced inside. Voids are netted off, and the smallest of too many are left out."""
    amounts: Counter[tuple[str, ...]] = Counter()
    net: Counter[str] = Counter()
    for item in items:
        for path, cents in _shares(item, _amount(item)):
            amounts[path] += cents
            net[path[0]] += cents
    parents = {path[0] for path in amounts if path[1:]}
    sizes = Counter(
        {path: -cents if net[path[0]] < 0 else cents for path, cents in amounts.items() if path[0] in parents}
    )
    contents: Contents = {}
    for path, cents in (+sizes).most_common(MAX_LINES):
        contents.setdefault(path[0], []).append((path[1:], cents))
    return contents


def _shares(item: models.Modifier, cents: int) -> Iterator[tuple[tuple[str, ...], int]]:
    """Divides `cents` by the prices of what is inside. The item keeps the rest, unless it is a combo priced in full."""
    inner, product = getattr(item, "items", None) or [], _product(item).casefold()
    children = [child for child in (*inner, *(getattr(item, "modifiers", None) or ())) if _is_priced(child, item)]
    if not children:
        yield (product,), cents
        return
    weights = [abs(_amount(child)) for child in children]
    is_priced_in_full = inner and all(_is_priced(child, item) for child in inner)
    own, *parts = spread(cents, [0 if is_priced_in_full else max(abs(_amount(item)) - sum(weights), 0), *weights])
    yield (product,), own
    for child, part in zip(children, parts, strict=True):
        yield from (((product, *path), share) for path, share in _shares(child, part))


def _is_priced(child: models.Modifier, parent: models.Modifier) -> bool:
    """Under a negative parent, with either sign. Under another, a negative child is a discount."""
    return _amount(child) > 0 or (_amount(child) < 0 and _amount(parent) < 0)


def _lines(items: Sequence[models.Item]) -> Iterator[Line]:
    """A combo is one product. A discount on an item lowers its price, and takes away each unit that it covers."""
    by_id = {item.item_id: item for item in items if item.item_id}
    for item in items:
        amount, quantity = _amount(item), Decimal(1) if item.quantity is None else abs(item.quantity)
        parent = by_id.get(item.ref_item_id or "")
        if parent and amount * _amount(parent) < 0 and _product(parent) != _product(item):
            free_units = abs(amount * Fraction(parent.quantity or 1)) // abs(_amount(parent))
            yield Line(_product(parent), amount, Decimal(free_units))
        else:
            yield Line(_product(item), amount, quantity)


def _amount(item: models.Modifier) -> int:
    cents = round((item.subtotal or 0) + (item.taxes or 0) if item.total is None else item.total)
    return -abs(cents) if (item.quantity or 0) < 0 else cents


def _product(item: models.Modifier) -> str:
    return (item.sku_code or item.name or "").strip()[:_MAX_PRODUCT_ID]


def _as_number(location: str) -> int | str:
    return int(location) if location.isascii() and location.isdigit() else location
