"""The job that tells both wallets what a pass shows now. However many changes came before it, that is one update."""

from collections.abc import Callable
from functools import partial

from shared.domain.wallet.faces import next_change
from shared.domain.wallet.passes import WalletPass
from shared.messaging.failures import GiveUp, TryAgain
from shared.services.wallet import apple_push, credentials, devices, google_api
from shared.services.wallet.passes import Seen, look
from shared.store.kinds.points import ACCOUNT
from shared.store.kinds.wallet import WALLET_PASS
from shared.store.work import Work, transact

_LAST_PUSH_ATTEMPT = 5
"""The push tokens of a pass that has ended are dropped by then, even if Apple is still down."""


def update(programme_id: str, serial: str, attempt: int) -> None:
    """A wallet that fails does not keep the news from the other."""
    failures: list[TryAgain | GiveUp] = []
    if seen := transact(programme_id, partial(_begin, serial)):
        for tell in (_tell_apple, _tell_google):
            try:
                tell(seen, attempt)
            except (TryAgain, GiveUp) as failure:
                failures.append(failure)
    if failures:
        raise next((failure for failure in failures if isinstance(failure, TryAgain)), failures[0])


def _begin(serial: str, work: Work) -> Seen | None:
    """Writes the account too, so that any change which this look has missed queues an update of its own."""
    if not (seen := look(work, serial)):
        return None
    held = seen.held
    if held.member_id and (account := work.get(ACCOUNT.at(held.member_id))):
        work.guard(ACCOUNT.at(account.id))
        if held.has_ended:
            account.passes.pop(serial, None)
            work.put(ACCOUNT.at(account.id), account)
        elif account.passes.get(serial):
            account.passes[serial] = None
            work.put(ACCOUNT.at(account.id), account)
    if held.member_id and held.has_ended:
        held.let_go(work.now)
        devices.expire_with(work, held)
    held.look_at = next_change(seen.ledger) if seen.ledger else None
    work.put(WALLET_PASS.at(serial), held)
    return seen


def _tell_apple(seen: Seen, attempt: int) -> None:
    held = seen.held
    tokens = {token for token in held.devices.values() if token and held.pushed != held.changed_at}
    gone: set[str] = set()

    def note(work: Work, stored: WalletPass) -> None:
        stored.pushed = held.changed_at
        for device in [device for device, token in stored.devices.items() if token in gone]:
            devices.forget(work, stored, device)
        if held.has_ended:
            stored.devices = dict.fromkeys(stored.devices)

    if tokens:
        try:
            if not (signer := credentials.apple()):
                # Nothing can be fetched either. The pass stays behind until its next update.
                if held.has_ended:
                    _change(seen, note)
                return
            gone = apple_push.push(signer, tokens)
        except (TryAgain, GiveUp) as failure:
            if held.has_ended and (isinstance(failure, GiveUp) or attempt >= _LAST_PUSH_ATTEMPT):
                _change(seen, note)
            raise
    if held.pushed != held.changed_at or held.has_ended:
        _change(seen, note)


def _tell_google(seen: Seen, attempt: int) -> None:
    held = seen.held
    # An attempt that was cut short may have left anything there.
    if not held.in_google or (held.google_has == held.face and attempt == 1):
        return
    if not (issuer := credentials.google()):
        if held.has_ended:
            raise GiveUp("Google still has the name and the card of a pass that has ended, and its key is missing")
        return
    google_api.send_pass(issuer, seen)

    def note(_: Work, stored: WalletPass) -> None:
        stored.google_has = held.face

    if (stored := _change(seen, note)) and stored.face != held.face:
        raise TryAgain("The pass changed while Google was being told, and the older news may have come last")


def _change(seen: Seen, edit: Callable[[Work, WalletPass], None]) -> WalletPass | None:
    def change(work: Work) -> WalletPass | None:
        if stored := work.get(ref := WALLET_PASS.at(seen.held.serial)):
            edit(work, stored)
            work.put(ref, stored)
        return stored

    return transact(seen.tenant.id, change)
