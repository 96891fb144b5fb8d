"""What erasing a member does to the account and to its entries. No entry's points change."""

from shared.domain.basket import Channel
from shared.domain.events import ERASURE
from shared.domain.points import lots
from shared.domain.points.account import Profile
from shared.domain.points.entry import Entry, EntryKind, Origin
from shared.domain.points.ledger import Ledger


def give_up_unused(ledger: Ledger) -> None:
    account = ledger.account
    for hold_id, hold in list(account.holds.items()):
        if not hold.settles_as:
            ledger.release(hold_id)
    if bought := [voucher for voucher in account.vouchers.values() if voucher.bought]:
        ledger.hand_back(Origin(), bought)


def close(ledger: Ledger) -> None:
    """Nobody can spend or pay off the balance any more, so a last entry brings it to zero."""
    account = ledger.account
    give_up_unused(ledger)
    if given_up := account.points:
        ledger.adjust(Origin(channel=Channel.ADMIN, reference=ERASURE), -given_up, None)
        # Like expired points, a later refund must not take them a second time.
        lots.add(account.lapsed, {lots.NEVER: max(given_up, 0)})
    account.erased = True
    account.card_generation += 1
    account.card_number, account.profile, account.vouchers = "", Profile(), {}
    account.cards_ended, account.mailbox_usage, account.same_mailbox = {}, {}, []
    for member in account.merged.values():
        member.card_number = None
    account.consented_at = account.next_birthday = account.last_birthday_gift = None
    account.last_visit = account.back_since = account.marketing = None
    account.absence_from = account.won_back_on = account.invitation = None
    account.referrals_by_day = {}


def anonymous(entry: Entry) -> Entry:
    """Without what staff typed, and without saying which gift came on a birthday."""
    bare = entry.model_copy(update={"note": None}, deep=True)
    is_typed = entry.origin.channel in (Channel.ADMIN, Channel.COUNTER) and (
        entry.kind is EntryKind.CLAIM or entry.undoes
    )
    if is_typed or (entry.kind is EntryKind.ADJUSTMENT and entry.origin.reference != ERASURE):
        bare.origin.reference = None
    if entry.kind is EntryKind.GIFT:
        for reason in bare.reasons:
            reason.rule = "gift"
    return bare
