"""What looks wrong."""

from functions.pages.office.gate import Office, owner
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.watch import signs, wording
from shared.services.watch import findings, looking

pages = Pages("/office/<programme>")


@pages.get("/watch", owner)
def list_findings(office: Office) -> Reply:
    found = findings.page(office.tenant, cursor=office.request.query_value("cursor"))
    large = looking.large_adjustment(office.programme)
    return office.page("watch", findings=found, large=large, signs=signs, wording=wording)
