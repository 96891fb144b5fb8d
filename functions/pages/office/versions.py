"""The programme's versions, and going back to one."""

from functions.pages.office.change_lines import lines_for
from functions.pages.office.editing import TABS, editor, require_version_in_force, review_of, warnings_in
from functions.pages.office.gate import Office
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.revisions import Way
from shared.services.programme_edits import versions

_PAGE_SIZE = 10

pages = Pages("/office/<programme>/programme/versions")


@pages.get("", editor)
def list_versions(office: Office) -> Reply:
    page = versions.page(office.tenant, _PAGE_SIZE, office.request.query_value("cursor"))
    rows = [(version, lines_for(differences or (), version.programme)) for version, differences in page.items]
    return office.page("programme_versions", parts=TABS, rows=rows, page=page)


@pages.get("/<number>", editor)
def show_version(office: Office, number: str) -> Reply:
    version = versions.named(office.tenant, number)
    review, notes = review_of(office, version.programme), warnings_in(office, version.programme)
    return office.page("programme_version", version=version, review=review, notes=notes)


@pages.post("/<number>", editor)
def go_back(office: Office, number: str) -> Reply:
    if earlier := office.earlier():
        return office.done("/programme/versions", earlier.what)
    version = versions.named(office.tenant, number)
    with office.form.checking():
        require_version_in_force(office)
        versions.restore(office.tenant, version, office.tenant.version, Way.FORM)
        return office.done("/programme/versions", f"Went back to version {version.number} of the programme")
    return show_version(office, number)
