"""updateIndividualBill: takes the guest's answer, and asks the next question if there is one."""

from typing import Annotated

from pydantic import Field

from functions.qerko.method import Call, method
from shared.domain.model import Input, Label
from shared.protocols.qerko import bills
from shared.protocols.qerko.bill_models import IndividualAnswer, IndividualBillData
from shared.services.dining import individual_bills


class Arguments(Input):
    id_individual_bill: Label
    answers: Annotated[list[IndividualAnswer], Field(max_length=100)] = []


@method(Arguments)
def handler(call: Call, args: Arguments) -> IndividualBillData:
    answers = bills.answers_from(args.answers)
    updated = individual_bills.answer(call.tenant, call.venue, args.id_individual_bill, answers)
    return bills.negotiation_to(updated, call.venue, call.tenant.programme.in_stamps)
