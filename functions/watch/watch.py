"""What looks wrong."""

from functions.admin.api import AdminApi
from shared.domain.identity.keys import Caller
from shared.protocols.admin.paging import Listing, PageQuery
from shared.protocols.admin.watch import FindingView
from shared.services.watch import findings

api = AdminApi()
handler = api.handle


@api.route("GET", "/admin/watch")
def list_findings(caller: Caller, query: PageQuery) -> Listing[FindingView]:
    """List what looks wrong in the last 90 days, the latest day first."""
    page = findings.page(caller.tenant, query.limit, query.cursor)
    views = [FindingView.of(finding, members, caller.programme) for finding, members in page.items]
    return Listing(items=views, next_cursor=page.cursor)
