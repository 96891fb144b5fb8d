"""The people who may sign in to the back office."""

from functions.admin.api import AdminApi
from shared.domain.identity.keys import Caller
from shared.domain.identity.staff import Person, Terms
from shared.protocols.admin.paging import Listing, PageQuery
from shared.protocols.admin.staff import Invitation, StaffView
from shared.services.identity import staff

api = AdminApi()
handler = api.handle


@api.route("POST", "/admin/staff", 201)
def invite_staff(caller: Caller, body: Person) -> Invitation:
    """Add somebody to the back office. A known address gets the new name and role, and another link."""
    member, url = staff.invite(caller.tenant, body)
    return Invitation.of(member, sign_in_url=url)


@api.route("GET", "/admin/staff")
def list_staff(caller: Caller, query: PageQuery) -> Listing[StaffView]:
    """List the staff."""
    page = staff.page(caller.tenant, query.limit, query.cursor)
    return Listing(items=list(map(StaffView.of, page.items)), next_cursor=page.cursor)


@api.route("PATCH", "/admin/staff/{staffId}")
def set_staff_terms(caller: Caller, staff_id: str, body: Terms) -> StaffView:
    """Set somebody's venues, PIN or own card."""
    return StaffView.of(staff.set_terms(caller.tenant, staff_id, body))


@api.route("DELETE", "/admin/staff/{staffId}")
def remove_staff(caller: Caller, staff_id: str) -> StaffView:
    """Remove somebody from the back office. Their sessions and links stop working at once."""
    return StaffView.of(staff.remove(caller.tenant, staff_id))
