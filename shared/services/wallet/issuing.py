"""Giving a member their pass. What signs and draws is imported late, so that the card's page opens without it."""

from shared.services.wallet import credentials, passes
from shared.services.wallet.credentials import NotSetUp, Wallet

PKPASS = "application/vnd.apple.pkpass"


def apple_file(programme_id: str, member_id: str) -> bytes:
    from shared.services.wallet.apple_pass import pkpass

    if not (signer := credentials.apple()):
        raise NotSetUp(Wallet.APPLE)
    return pkpass(signer, passes.issue(programme_id, member_id))


def google_link(programme_id: str, member_id: str) -> str:
    from shared.services.wallet.google_pass import save_link

    if not (issuer := credentials.google()):
        raise NotSetUp(Wallet.GOOGLE)
    return save_link(issuer, passes.issue(programme_id, member_id, for_google=True))
