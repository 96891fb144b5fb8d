"""The programme's logo, and how its passes stand."""

from functions.pages.office.gate import Office, owner
from functions.pages.site import Pages, Site
from functions.pages.visit import Reply
from shared.services import programmes
from shared.services.wallet import credentials, logos, uploads

pages = Pages("/office/<programme>/logo")


@pages.get("", owner)
def show_logo(office: Office) -> Reply:
    office.tenant = programmes.latest(office.tenant.id)
    return office.page("logo", wallets=credentials.offered(), most_mb=uploads.MAX_FILE_BYTES // 2**20)


@pages.post("", owner)
def upload_logo(office: Office) -> Reply:
    with office.form.checking():
        logos.replace(office.tenant.id, uploads.as_logo(office.form.uploads.get("file", b"")))
        return office.done("/logo", "Uploaded a logo")
    return show_logo(office)


@pages.post("/remove", owner)
def remove_logo(office: Office) -> Reply:
    logos.replace(office.tenant.id, None)
    return office.done("/logo", "Removed the logo")


site = Site(pages)
handler = site.handle
