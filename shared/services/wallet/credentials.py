"""The stage's credentials for the two wallets. Cryptography is imported only where there are some."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import TYPE_CHECKING

from shared.domain.errors import InvalidInput, NotFound
from shared.domain.model import Model
from shared.messaging.secrets import read_wallet_secret
from shared.runtime import clock
from shared.runtime.telemetry import logger

if TYPE_CHECKING:
    from shared.services.wallet.apple_certificate import Signer
    from shared.services.wallet.google_account import Issuer

NOTICE = timedelta(days=30)
"""How long before the certificate's end an operator hears of it."""


class Wallet(StrEnum):
    APPLE = "apple"
    GOOGLE = "google"


class NotSetUp(NotFound):
    def __init__(self, wallet: Wallet) -> None:
        super().__init__(f"This deployment has no working credentials for {wallet.title()} Wallet: see docs/wallet.md")


class State(StrEnum):
    ABSENT = "absent"
    WORKING = "working"
    ENDING = "ending"
    ENDED = "ended"
    UNREADABLE = "unreadable"


class Status(Model):
    state: State
    identifier: str | None = None
    """Apple's pass type, or Google's issuer id."""
    valid_until: datetime | None = None
    problem: str | None = None

    @property
    def works(self) -> bool:
        return self.state in (State.WORKING, State.ENDING)

    @classmethod
    def of(cls, wallet: Wallet, stored: str | None) -> "Status":
        if not stored:
            return cls(state=State.ABSENT)
        try:
            if wallet is Wallet.GOOGLE:
                return cls(state=State.WORKING, identifier=_issuer(stored).id)
            signer = _signer(stored)
        except InvalidInput as fault:
            return cls(state=State.UNREADABLE, problem=str(fault))
        left = signer.valid_until - clock.now()
        state = State.ENDED if left <= timedelta() else State.ENDING if left <= NOTICE else State.WORKING
        return cls(state=state, identifier=signer.pass_type, valid_until=signer.valid_until)


def status(wallet: Wallet) -> Status:
    return Status.of(wallet, read_wallet_secret(wallet))


def offered() -> list[Wallet]:
    """For a page, which must open even if Parameter Store does not answer."""
    try:
        return [wallet for wallet in Wallet if status(wallet).works]
    except Exception:
        logger.exception("The wallets' credentials cannot be read")
        return []


def apple() -> "Signer | None":
    stored = read_wallet_secret(Wallet.APPLE)
    return _signer(stored) if stored and Status.of(Wallet.APPLE, stored).works else None


def google() -> "Issuer | None":
    stored = read_wallet_secret(Wallet.GOOGLE)
    return _issuer(stored) if stored and Status.of(Wallet.GOOGLE, stored).works else None


def _signer(stored: str) -> "Signer":
    from shared.services.wallet.apple_certificate import stored_signer

    return stored_signer(stored)


def _issuer(stored: str) -> "Issuer":
    from shared.services.wallet.google_account import stored_issuer

    return stored_issuer(stored)
