"""A pass: one card of one member, in either wallet or both, on any number of phones."""

import hashlib
from datetime import datetime, timedelta

from shared.domain.language import Language
from shared.domain.model import Model
from shared.domain.points.account import Account
from shared.domain.wallet.faces import Face

MAX_DEVICES = 10
_VOID_PASS_KEPT = timedelta(days=90)
"""How long a phone that was off can still learn that its pass is void."""


def fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


class WalletPass(Model):
    serial: str
    """Random. The member's id would not do, since a till takes that for a card even after the card is replaced."""
    token: str
    """Apple needs the same one in every copy. It opens only this pass, so it is kept as it is."""
    member_id: str | None
    """None once the pass has ended and the account has let go of it."""
    card: str | None
    """A fingerprint of the card's number. None once the pass has ended, which is for good."""
    language: Language
    face: str = ""
    """A fingerprint of what it shows."""
    changed_at: datetime
    devices: dict[str, str | None] = {}
    """Apple's push tokens, by a hash of the device's id. The latest comes last."""
    pushed: datetime | None = None
    """The `changed_at` of which those devices have been told."""
    in_google: bool = False
    google_has: str | None = None
    """The `face` that Google was last sent."""
    look_at: datetime | None = None
    """When it will change without any change of the account."""
    kept_until: datetime | None = None

    @property
    def has_ended(self) -> bool:
        return self.card is None

    @property
    def is_behind(self) -> bool:
        """Whether a wallet has yet to hear of what the pass shows."""
        return self.pushed != self.changed_at or (self.in_google and self.google_has != self.face)

    def is_for(self, account: Account) -> bool:
        """A blocked card keeps its pass, so that the pass works again when it is unblocked."""
        return not (account.erased or account.merged_into) and self.card == fingerprint(account.card_number)

    def show(self, face: Face, now: datetime) -> None:
        if (shown := fingerprint(face.model_dump_json())) != self.face:
            # HTTP dates have whole seconds, and two changes within one must not look alike.
            earliest = self.changed_at + timedelta(seconds=1) if self.face else self.changed_at
            self.face, self.changed_at = shown, max(now.replace(microsecond=0), earliest)

    def let_go(self, now: datetime) -> None:
        self.member_id, self.kept_until = None, now + _VOID_PASS_KEPT


class Registration(Model):
    """Leads from a device to one of its passes."""

    serial: str
    kept_until: datetime | None = None
