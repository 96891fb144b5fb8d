"""Where wallet passes and the logo live."""

from shared.domain.model import Model
from shared.domain.wallet.passes import Registration, WalletPass
from shared.store.items import Kind

LIVE_PASSES = "live"

WALLET_PASS = Kind(
    "walletPass",
    WalletPass,
    discard_at=lambda held: held.kept_until,
    due_at=lambda held: held.look_at,
    listed_as=lambda held: (LIVE_PASSES, held.serial) if held.member_id else None,
    since=2,
    due_since=2,
)
WALLET_DEVICE = Kind("walletDevice", Registration, discard_at=lambda registration: registration.kept_until, since=2)
"""Under a hash of the device's id, sorted by the pass's serial number."""


class Logo(Model):
    png: str
    """In base64."""


LOGO = Kind("logo", Logo, since=2).at("current")
