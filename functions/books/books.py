"""The audit, the report and the exports."""

from functions.admin.api import AdminApi
from shared.domain.accounting.report import Report
from shared.domain.identity.keys import Caller
from shared.protocols.admin.books import NEXT_CURSOR_HEADER, UNREADABLE_HEADER, CursorQuery, ReportQuery
from shared.protocols.admin.paging import PageQuery
from shared.runtime.http import Response
from shared.services.accounting import audit, report
from shared.services.moving import exports

api = AdminApi()
handler = api.handle


@api.route("GET", "/admin/audit")
def audit_accounts(caller: Caller, query: PageQuery) -> audit.AuditPage:
    """Recompute a page of accounts. The last pages also check the report and the stock. Nothing is written."""
    return audit.page(caller.tenant, query.limit, query.cursor)


@api.route("GET", "/admin/report")
def read_report(caller: Caller, query: ReportQuery) -> Report:
    """Visits, sales, members, rewards and points, by day and venue."""
    return report.read(caller.tenant, query.first_day, query.last_day, query.venue_id)


@api.route("GET", "/admin/exports/members")
def export_members(caller: Caller, query: CursorQuery) -> Response:
    """Members as CSV. While the header x-next-cursor comes, pass it as `cursor` and append the answer."""
    return _download("members.csv", exports.of_members(caller.tenant, query.cursor))


@api.route("GET", "/admin/exports/entries")
def export_entries(caller: Caller, query: CursorQuery) -> Response:
    """Entries as CSV. While the header x-next-cursor comes, pass it as `cursor` and append the answer."""
    return _download("entries.csv", exports.of_entries(caller.tenant, query.cursor))


def _download(name: str, piece: exports.Piece) -> Response:
    headers = {"content-type": "text/csv; charset=utf-8", "content-disposition": f'attachment; filename="{name}"'}
    if piece.unreadable:  # The first of them: the gateway allows 10 KB of headers.
        headers[UNREADABLE_HEADER] = ",".join(piece.unreadable[:100])
    return Response(200, piece.text, headers | ({NEXT_CURSOR_HEADER: piece.cursor} if piece.cursor else {}))
