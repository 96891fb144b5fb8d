"""Issuing a pass, and reading one as it is now."""

import secrets
from typing import NamedTuple

from shared.domain.errors import UnknownMember
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.domain.wallet.faces import Face, next_change
from shared.domain.wallet.passes import WalletPass, fingerprint
from shared.messaging.outbox import UPDATE_PASS, PassId, enqueue
from shared.runtime.settings import settings
from shared.runtime.tokens import new_token
from shared.services import programmes
from shared.services.points.ledgers import find_account, ledger_of
from shared.store.kinds.points import ACCOUNT
from shared.store.kinds.programmes import PAST, TENANT
from shared.store.kinds.wallet import WALLET_PASS
from shared.store.work import Work, transact


class Seen(NamedTuple):
    tenant: Tenant
    held: WalletPass
    face: Face
    ledger: Ledger | None
    """Of a copy of the account, and never to be saved. None if the pass has ended."""

    @property
    def card_url(self) -> str:
        return public_url(f"/card/{self.tenant.id}?lang={self.face.language}")


def public_url(path: str = "") -> str:
    return settings().public_url.rstrip("/") + path


def issue(programme_id: str, member_id: str, *, for_google: bool = False) -> Seen:
    """A card has one pass, so a second download replaces the first on the phone."""
    serial = secrets.token_hex(12)

    def change(work: Work) -> Seen:
        tenant, account = programmes.read(work), find_account(work, member_id)
        if account is None or account.erased:
            raise UnknownMember
        known = (work.get(WALLET_PASS.at(earlier)) for earlier in account.passes)
        if not (held := next((held for held in known if held and held.is_for(account)), None)):
            now = work.now.replace(microsecond=0)
            held = WalletPass(
                serial=serial,
                token=new_token(),
                member_id=account.id,
                card=fingerprint(account.card_number),
                language=tenant.programme.language,
                changed_at=now,
                pushed=now,
            )
            account.passes[serial] = None
            work.put(ACCOUNT.at(account.id), account)
        if not tenant.past.has_passes:
            tenant.past.has_passes = True
            work.put(PAST, tenant.past)
        seen = _look(work, tenant, held)
        if for_google and held.google_has != held.face:
            # So that the link, whenever it is opened, finds the pass at Google as it is by then.
            held.in_google = True
            queue_update(work, held)
        work.put(WALLET_PASS.at(held.serial), held)
        return seen

    return transact(programme_id, change)


def look(work: Work, serial: str) -> Seen | None:
    """Brings the pass in line with the account and the programme. It tells no wallet."""
    work.fetch(WALLET_PASS.at(serial), TENANT, PAST)
    held = work.get(WALLET_PASS.at(serial))
    if held is None or (held.kept_until and held.kept_until <= work.now):
        return None
    # Not the cached programme: two functions that disagreed about it would change the pass back and forth.
    return _look(work, programmes.read(work), held)


def queue_update(work: Work, held: WalletPass) -> None:
    enqueue(work, UPDATE_PASS, PassId(serial=held.serial), about="a wallet pass")


def _look(work: Work, tenant: Tenant, held: WalletPass) -> Seen:
    before, ledger = held.model_copy(), None
    account = work.get(ACCOUNT.at(held.member_id)) if held.member_id else None
    if account and held.is_for(account):
        ledger = ledger_of(tenant, account.model_copy(deep=True), work.now)
        held.language = account.profile.language or tenant.programme.language
        # An edit of the programme can bring it nearer. Only an update, which tells the wallets, puts it off.
        held.look_at = min(filter(None, (held.look_at, next_change(ledger))), default=None)
    else:
        held.card = None
    held.show(face := Face.of(tenant, held.language, ledger), work.now)
    if held != before:
        work.put(WALLET_PASS.at(held.serial), held)
    return Seen(tenant, held, face, ledger)
