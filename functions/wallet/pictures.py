"""The logo, for anybody: Google fetches it, and so do mail programs and browsers."""

from functions.wallet.public import PublicApi, Reply
from shared.runtime.http import UnknownPath
from shared.services import programmes
from shared.services.wallet import logos, pictures

api = PublicApi()
handler = api.handle


@api.route("/logo/<programme>/<version>/<name>", ["GET", "HEAD"])
def show_logo(programme: str, version: str, name: str) -> Reply:
    """An earlier version's address, as in an old mail, gets today's logo."""
    if name not in ("wide.png", "square.png"):
        raise UnknownPath
    tenant = programmes.current(programme)
    if f"/{version}/" not in tenant.logo_path():
        tenant = programmes.latest(programme)
    logo, colour = logos.read(tenant), tenant.programme.colour
    png = pictures.square(logo, colour, 660) if name == "square.png" else pictures.wide(logo, colour, 480, 150)
    life = "31536000, immutable" if f"/{version}/" in tenant.logo_path() else "3600"
    return Reply(200, "image/png", png, {"cache-control": f"public, max-age={life}"})
