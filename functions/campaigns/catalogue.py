from functions.admin.catalogue import resource
from functions.spec import LEDGER_AND_LISTS, Function, Mount

FUNCTIONS = (
    resource("functions.campaigns.campaigns", "Campaigns", "/admin/campaigns"),
    Function(
        "office-campaigns",
        "functions.campaigns.office",
        "Write, send and follow campaigns",
        (Mount("/office/{programmeId}/campaigns"),),
        LEDGER_AND_LISTS,
        timeout_s=29,
    ),
)
