"""A member's wallet passes, for an app of the operator's own."""

from functions.admin.api import AdminApi, Download
from shared.domain.identity.keys import Caller
from shared.domain.model import Model
from shared.protocols.admin.wallet import SaveLink
from shared.services.wallet import credentials, issuing
from shared.services.wallet.credentials import Status, Wallet

api = AdminApi()
handler = api.handle


class PassFile(Download):
    media_type = issuing.PKPASS


class Wallets(Model):
    apple: Status
    google: Status


@api.route("GET", "/admin/members/{memberId}/wallet/apple")
def get_apple_pass(caller: Caller, member_id: str) -> PassFile:
    """The member's pass for Apple Wallet. While the card is blocked, it is void."""
    return PassFile(f"{caller.tenant.id}.pkpass", issuing.apple_file(caller.tenant.id, member_id))


@api.route("GET", "/admin/members/{memberId}/wallet/google")
def get_google_link(caller: Caller, member_id: str) -> SaveLink:
    """The link that saves the member's pass to Google Wallet."""
    return SaveLink(url=issuing.google_link(caller.tenant.id, member_id))


@api.route("GET", "/admin/wallets")
def read_wallets() -> Wallets:
    """Which wallets this deployment has credentials for, and when Apple's certificate ends."""
    return Wallets(apple=credentials.status(Wallet.APPLE), google=credentials.status(Wallet.GOOGLE))
