"""The programme's logo."""

from functions.admin.api import AdminApi
from shared.domain.errors import InvalidInput
from shared.domain.identity.keys import Caller
from shared.domain.programme import Tenant
from shared.protocols.admin.wallet import LogoView
from shared.runtime.http import Request
from shared.services import programmes
from shared.services.wallet import logos, uploads
from shared.services.wallet.passes import public_url

api = AdminApi()
handler = api.handle


@api.route("GET", "/admin/logo")
def read_logo(caller: Caller) -> LogoView:
    """The logo's public addresses."""
    return _view(programmes.latest(caller.tenant.id))


@api.route("POST", "/admin/logo")
def upload_logo(caller: Caller, request: Request) -> LogoView:
    """Replace the logo. The body is a PNG, JPEG or WebP file of up to 4 MB."""
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise InvalidInput.at("file", "send the file itself as the body, not a form")
    return _view(logos.replace(caller.tenant.id, uploads.as_logo(request.body(uploads.MAX_FILE_BYTES))))


@api.route("DELETE", "/admin/logo")
def remove_logo(caller: Caller) -> LogoView:
    """Remove the logo."""
    return _view(logos.replace(caller.tenant.id, None))


def _view(tenant: Tenant) -> LogoView:
    wide, square = (public_url(tenant.logo_path(shape)) for shape in ("wide", "square"))
    return LogoView(uploaded=bool(tenant.past.logo), url=wide, square_url=square)
