"""startIndividualBill: moves a member's items off the table's bill, and asks the first question."""

from typing import Annotated

from pydantic import Field

from functions.qerko.method import Call, method
from shared.domain.model import MAX_LINES, Input, Label
from shared.protocols.qerko import bills
from shared.protocols.qerko.bill_models import BillItem, IndividualBillData
from shared.protocols.qerko.fields import Text
from shared.runtime.tokens import new_token
from shared.services.dining import individual_bills


class Arguments(Input):
    id_bill: Label
    loyalty_card_token: str
    items: Annotated[list[BillItem], Field(min_length=1, max_length=MAX_LINES)]
    language: Text | None = None


@method(Arguments)
def handler(call: Call, args: Arguments) -> IndividualBillData:
    wanted, call_id = bills.items_from(args.items), call.uuid or new_token()
    started = individual_bills.start(
        call.tenant, call.venue, args.id_bill, args.loyalty_card_token, wanted, args.language, call_id
    )
    return bills.negotiation_to(started, call.venue, call.tenant.programme.in_stamps)
