"""The programme: read it, replace it, go back to an earlier version, try a basket against it."""

from functions.admin.api import AdminApi
from shared.domain.identity.keys import Caller
from shared.domain.programme_checks import require_consistent, unknown_fields
from shared.domain.revisions import Way
from shared.protocols.admin.paging import Listing, PageQuery
from shared.protocols.admin.programme import (
    InForce,
    ProgrammeDraft,
    ProgrammeReplacement,
    ProgrammeView,
    ReviewView,
    SimulationRequest,
    SimulationView,
    VersionSummary,
    VersionView,
)
from shared.runtime import clock
from shared.runtime.http import Request
from shared.services import programmes
from shared.services.points import basket_trials
from shared.services.programme_edits import files, reviews, versions

api = AdminApi()
handler = api.handle


@api.route("GET", "/admin/programme")
def read_programme(caller: Caller) -> ProgrammeView:
    """Read the programme and its version."""
    tenant = programmes.latest(caller.tenant.id)
    return ProgrammeView.of(tenant, reviews.warnings(tenant), stamp=files.stamp_for(tenant))


@api.route("PUT", "/admin/programme")
def replace_programme(caller: Caller, request: Request, body: ProgrammeReplacement) -> ProgrammeView:
    """Replace the programme. Tills follow within 30 s."""
    draft, file = require_consistent(body.programme, "programme."), body.file
    if file:
        tenant = files.apply(caller.tenant.id, draft, body.version, file.name, file.stamp, overwrite=file.overwrite)
    else:
        tenant = programmes.save_checked(caller.tenant.id, draft, body.version)
    ignored = unknown_fields(request.json()["programme"], draft, "programme")
    return ProgrammeView.of(tenant, reviews.warnings(tenant), ignored)


@api.route("POST", "/admin/programme/review")
def review_programme(caller: Caller, body: ProgrammeDraft) -> ReviewView:
    """Say what a draft would change, and whom that touches. Nothing is written."""
    tenant, draft = programmes.latest(caller.tenant.id), require_consistent(body.programme, "programme.")
    staleness = files.staleness_of(tenant, draft, body.file.name, body.file.stamp) if body.file else None
    return ReviewView.of(reviews.of(tenant, draft, staleness))


@api.route("GET", "/admin/programme/versions")
def list_versions(caller: Caller, query: PageQuery) -> Listing[VersionSummary]:
    """List the programme's versions, newest first."""
    page = versions.page(programmes.latest(caller.tenant.id), query.limit, query.cursor)
    return Listing(items=list(map(VersionSummary.of_step, page.items)), next_cursor=page.cursor)


@api.route("GET", "/admin/programme/versions/{number}")
def read_version(caller: Caller, number: str) -> VersionView:
    """Read a version of the programme, and what going back to it would do."""
    tenant = programmes.latest(caller.tenant.id)
    version = versions.named(tenant, number)
    return VersionView.reviewed(version, reviews.of(tenant, version.programme))


@api.route("POST", "/admin/programme/versions/{number}/restore")
def restore_version(caller: Caller, number: str, body: InForce) -> ProgrammeView:
    """Go back to an earlier version of the programme. It is saved as a new one."""
    tenant = programmes.latest(caller.tenant.id)
    restored = versions.restore(tenant, versions.named(tenant, number), body.version, Way.API)
    return ProgrammeView.of(restored, reviews.warnings(restored))


@api.route("POST", "/admin/simulate")
def simulate_basket(caller: Caller, body: SimulationRequest) -> SimulationView:
    """Say what a basket would earn, and why, and which rewards it allows. Nothing is written."""
    draft = require_consistent(body.programme, "programme.") if body.programme else None
    programme = draft or programmes.latest(caller.tenant.id).programme
    sale = body.sale(programme, clock.now())
    tried = basket_trials.try_basket(caller.tenant, programme, sale, body.member, body.service_mode)
    return SimulationView.of(tried, sale.currency)
