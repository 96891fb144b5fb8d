from dataclasses import replace

from functions.admin.catalogue import resource
from functions.spec import LEDGER, LEDGER_AND_LISTS, FromStream, Function, Grant
from shared.store.kinds.points import CARD, ENTRY

FUNCTIONS = (
    resource(
        "functions.books.books",
        "The audit, the report and the exports",
        *("/admin/audit", "/admin/report", "/admin/exports"),
        grants=frozenset({Grant.GET_ITEMS, Grant.QUERY_ITEMS}),
    ),
    resource("functions.books.recount", "Rebuild the report", "/admin/report/recount", grants=LEDGER),
    resource(
        "functions.books.personal_data",
        "Export or erase one member",
        *("/admin/members/{memberId}/data", "/admin/members/{memberId}/erase"),
    ),
    # A whole core: reading a large workbook is all CPU, and the gateway waits 30 s.
    replace(resource("functions.books.imports", "Import members", "/admin/members/import"), memory_mb=2048),
    Function(
        "report",
        "functions.books.report",
        "Count entries into the report",
        (FromStream((ENTRY.name, CARD.name)),),
        grants=LEDGER_AND_LISTS,
        timeout_s=60,
    ),
)
