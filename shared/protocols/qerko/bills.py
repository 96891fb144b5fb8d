"""Bills and their questions, to and from the domain."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from shared.domain.dining import bill as domain
from shared.domain.dining.bill_items import Item, SubItem
from shared.domain.dining.individual_bill import Answer, IndividualBill, Topic
from shared.domain.venue import Venue
from shared.phrases import table as phrases
from shared.protocols.qerko import bill_models as wire
from shared.protocols.qerko.fields import carried

A = TypeVar("A")
B = TypeVar("B")

_BILL_FIELDS = (
    "id",
    "name",
    "created",
    "currency",
    "deny_discounts",
    "deny_menus",
    "allow_tip",
    "allow_partial_payment",
)
_ITEM_FIELDS = ("id", "name", "price", "quantity", "min_quantity", "tags")
_DATA_TYPES = {Topic.WHETHER: "boolean", Topic.WHICH: "number"}
_LONGEST_CHOICE = 4


def items_from(items: Sequence[wire.BillItem]) -> list[Item]:
    return [
        Item(
            **_same(item, _ITEM_FIELDS),
            sub_items=_each(item.sub_items, lambda sub: SubItem(**dict(sub))),
            attachment=item.attachment,
        )
        for item in items
    ]


def items_to(items: Sequence[Item]) -> list[wire.BillItem]:
    return [
        wire.BillItem(
            **_same(item, _ITEM_FIELDS),
            sub_items=_each(item.sub_items, lambda sub: wire.BillSubItem(**dict(sub))),
            additional_data=carried(item.attachment),
        )
        for item in items
    ]


def bill_from(bill: wire.Bill) -> domain.Bill:
    return domain.Bill(
        **_same(bill, _BILL_FIELDS),
        items=items_from(bill.items),
        discount_offer=_offer_from(bill.discount_offer) if bill.discount_offer else None,
        upcharges=_each(bill.upcharges, lambda up: domain.Upcharge(id=up.id, name=up.name, kind=up.type)),
        attachment=bill.attachment,
    )


def bill_to(bill: domain.Bill) -> wire.Bill:
    return wire.Bill(
        **_same(bill, _BILL_FIELDS),
        items=items_to(bill.items),
        discount_offer=_offer_to(bill.discount_offer) if bill.discount_offer else None,
        upcharges=_each(
            bill.upcharges, lambda up: wire.BillUpcharge(id=up.id, name=up.name, type=wire.UpchargeType(up.kind))
        ),
        additional_data=carried(bill.attachment),
    )


def table_from(table: wire.Table) -> domain.Table:
    return domain.Table(**dict(table))


def table_to(table: domain.Table) -> wire.Table:
    return wire.Table(**dict(table))


def negotiation_to(bill: IndividualBill, venue: Venue, in_stamps: bool = False) -> wire.IndividualBillData:
    data = wire.IndividualBillData(
        individual_bill=bill_to(bill.shown()), description=phrases.description(bill, in_stamps)
    )
    if bill.topic:
        asked = {"id": bill.question_id, "dataType": _DATA_TYPES[bill.topic]}
        data.questions = [
            wire.IndividualQuestion.model_validate(
                asked | {venue.question_text_field: phrases.question(bill, in_stamps)}
            )
        ]
    return data


def answers_from(answers: Sequence[wire.IndividualAnswer]) -> dict[str, Answer]:
    return {answer.id: Answer(_yes_or_no(answer.boolean), _whole_number(answer.number)) for answer in answers}


def _offer_from(offer: wire.BillDiscountOffer) -> domain.DiscountOffer:
    return domain.DiscountOffer(name=offer.name, percent=offer.percent, attachment=offer.attachment)


def _offer_to(offer: domain.DiscountOffer) -> wire.BillDiscountOffer:
    return wire.BillDiscountOffer(name=offer.name, percent=offer.percent, additional_data=carried(offer.attachment))


def _each(given: list[A] | None, translate: Callable[[A], B]) -> list[B] | None:
    return None if given is None else [translate(one) for one in given]


def _yes_or_no(given: object) -> bool | None:
    return {"true": True, "false": False}.get(str(given).strip().lower())


def _whole_number(given: object) -> int | None:
    whole, _, decimals = str(given).strip().partition(".")
    is_whole = whole.isdecimal() and len(whole) <= _LONGEST_CHOICE and not decimals.strip("0")
    return int(whole) if is_whole else None


def _same(model: object, fields: Sequence[str]) -> dict[str, Any]:
    """The fields that have one name on the wire and in the domain."""
    return {field: getattr(model, field) for field in fields}
