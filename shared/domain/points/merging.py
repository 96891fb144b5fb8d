"""Two members become one. All that the one had moves to the other, and an entry in each history says so."""

from collections import Counter
from datetime import date
from typing import TypeVar

from shared.domain.errors import Conflict
from shared.domain.points import cards
from shared.domain.points.account import MAX_VOUCHERS, Account, MergedMember, WithheldApart
from shared.domain.points.ledger import Ledger

K = TypeVar("K")

MAX_MERGED = 10


def merge(staying: Ledger, leaving: Ledger) -> None:
    kept, gone = staying.account, leaving.account
    _require_possible(kept, gone)
    kept.last_visit = _latest(kept.last_visit, gone.last_visit)
    kept.back_since = min(kept.back_since, gone.back_since, key=lambda day: day or date.min)
    staying.take_points_of(leaving)
    kept.lapsed = _added(kept.lapsed, gone.lapsed)
    _merge_withheld(kept, gone)
    kept.earned_by_day = _added(kept.earned_by_day, gone.earned_by_day)
    kept.write_offs = []  # They go by entry numbers, which no longer tell what came first.
    kept.same_mailbox = sorted({*kept.same_mailbox, *gone.same_mailbox} - {*kept.ids, *gone.ids})[:MAX_MERGED]
    # Where the two shared a mailbox, each may have counted the other's uses already.
    kept.mailbox_usage = dict(
        (Counter(kept.mailbox_usage) - Counter(gone.usage)) | (Counter(gone.mailbox_usage) - Counter(kept.usage))
    )
    kept.usage = _added(kept.usage, gone.usage)
    kept.split_orders += gone.split_orders
    kept.vouchers |= gone.vouchers
    kept.consented_at = kept.consented_at or gone.consented_at
    kept.last_birthday_gift = _latest(kept.last_birthday_gift, gone.last_birthday_gift)
    if kept.next_birthday and kept.last_birthday_gift and kept.next_birthday.year <= kept.last_birthday_gift.year:
        kept.next_birthday = kept.profile.birthday_from(date(kept.last_birthday_gift.year + 1, 1, 1))
    kept.warned_through = min(kept.warned_through, gone.warned_through, key=lambda day: day or date.min)
    kept.granted_tier = max(kept.granted_tier, gone.granted_tier, key=lambda tier: tier.last_day if tier else date.min)
    _merge_gifts(kept, gone)
    _move_cards(staying, gone)
    leaving.account = Account(
        id=gone.id, created_at=gone.created_at, card_number="", entry_count=gone.entry_count, merged_into=kept.id
    )
    leaving.account.passes = gone.passes  # So that saving it voids them.


def _require_possible(kept: Account, gone: Account) -> None:
    for account in (kept, gone):
        if account.holds:
            raise Conflict(
                f"The card {account.card_number} has a reward held for an open order: merge once that has ended"
            )
    if kept.blocked and not gone.blocked:
        raise Conflict(f"The card {kept.card_number} is blocked: merge the other way round, or replace it first")
    if len(kept.vouchers) + len(gone.vouchers) > MAX_VOUCHERS:
        raise Conflict(f"Together they have more than {MAX_VOUCHERS} unused vouchers, which is the limit")
    if len(kept.merged) + len(gone.ids) > MAX_MERGED:
        raise Conflict(f"At most {MAX_MERGED} members can become part of one")


def _merge_withheld(kept: Account, gone: Account) -> None:
    """On a day when both earned, each had a cap of their own. A refund must not draw on what the other's kept back."""
    both = kept.earned_by_day.keys() & gone.earned_by_day.keys()
    capped = [day for day in sorted(both) if kept.withheld_by_day.get(day) or gone.withheld_by_day.get(day)]
    apart = {day: gone.withheld_by_day.pop(day, 0) for day in capped}
    kept.withheld_by_day = _added(kept.withheld_by_day, gone.withheld_by_day)
    kept.withheld_apart += gone.withheld_apart
    if apart:
        kept.withheld_apart.append(WithheldApart(member_ids=gone.ids, by_day=apart))


def _merge_gifts(kept: Account, gone: Account) -> None:
    """One guest has one absence, one first purchase and one cap."""
    kept.absence_from, kept.won_back_on = None, _latest(kept.won_back_on, gone.won_back_on)
    kept.referrals_by_day = _added(kept.referrals_by_day, gone.referrals_by_day)
    if gone.invitation and (gone.invitation.settled or not kept.invitation):
        kept.invitation = gone.invitation.model_copy(update={"entries_seen": 0})


def _move_cards(staying: Ledger, gone: Account) -> None:
    """A blocked card may be lost, and must not come back to life."""
    kept = staying.account
    kept.cards_ended |= gone.cards_ended
    if gone.blocked:
        cards.note_end(kept, gone, staying.now)
    generations = (gone.card_generation, gone.card_generation)
    own = MergedMember(entry_count=gone.entry_count, card_number=gone.card_number, card_generations=generations)
    for member_id, member in {gone.id: own, **gone.merged}.items():
        had = None if gone.blocked else member.card_generations
        member.card_generations = (had[0], kept.card_generation) if had and had[1] == gone.card_generation else None
        member.card_number = None if gone.blocked else member.card_number
        kept.merged[member_id] = member


def _added(first: dict[K, int], second: dict[K, int]) -> dict[K, int]:
    return {key: first.get(key, 0) + second.get(key, 0) for key in first | second}


def _latest(*days: date | None) -> date | None:
    return max(filter(None, days), default=None)
