"""Adding up what each participant has done since their own turn came, a page of them at a time."""

from typing import NamedTuple

from shared.domain.accounting.habits import Habits
from shared.domain.accounting.visits import History
from shared.domain.campaigns.campaign import Campaign, Participant, Walk
from shared.domain.campaigns.outcome import Outcome
from shared.domain.points.account import Account
from shared.domain.points.entry import Entry
from shared.services.accounting.habits import Trail
from shared.services.campaigns import walks
from shared.services.campaigns.walks import Turn
from shared.services.points import undoing
from shared.services.points.ledgers import find_account
from shared.store.items import Key
from shared.store.kinds.campaigns import CAMPAIGN, PARTICIPANT
from shared.store.kinds.points import ACCOUNT
from shared.store.reader import Reader
from shared.store.work import Work, transact

PAGE = 50


class _Since(NamedTuple):
    is_held_out: bool
    habits: Habits | None
    """None for a member who is counted under another id."""
    used_voucher: bool


def begin(work: Work, campaign: Campaign) -> None:
    walks.begin(work, campaign, Walk(outcome=Outcome(at=work.now)))


def review(key: Key) -> None:
    """For the sweep, which has a campaign measured each day while its result is new."""

    def change(work: Work) -> None:
        campaign = work.get(CAMPAIGN.at(key.id))
        if campaign and campaign.measure_at and campaign.measure_at <= work.now:
            if campaign.can_be_measured(work.now):
                begin(work, campaign)
            campaign.plan_next_measuring(work.now)
            work.put(CAMPAIGN.at(key.id), campaign)

    transact(key.programme_id, change)


def measure_page(turn: Turn) -> None:
    reader = Reader(turn.programme_id, unreadable=[])
    campaign, before = turn.read(reader)
    page = reader.under(PARTICIPANT, campaign.id, limit=PAGE, cursor=before.cursor)
    reader.fetch(*(ACCOUNT.at(participant.member_id) for participant in page.items))
    found = [
        _since(reader, campaign, participant, account)
        for participant in page.items
        if (account := find_account(reader, participant.member_id))
    ]

    def add(work: Work, campaign: Campaign, walk: Walk) -> None:
        if walk.cursor != before.cursor or not (outcome := walk.outcome):
            return
        for is_held_out, habits, used_voucher in found:
            outcome.vouchers_used += used_voucher
            if habits:
                (outcome.held_out if is_held_out else outcome.mailed).add(habits.visits, habits.spend_minor)
        walk.cursor = page.cursor
        if not page.cursor:
            campaign.outcome, campaign.walk = outcome, None

    turn.change(add)


def _since(reader: Reader, campaign: Campaign, participant: Participant, account: Account) -> _Since:
    is_unchanged = (account.id, account.entry_count) == (participant.member_id, participant.entry_count)
    entries = [] if is_unchanged else Trail(reader, account.id).through(account.entry_count)
    habits = Habits()
    for visit in History(entries).visits:
        if visit.at >= participant.at:
            habits.add(visit)
    return _Since(
        participant.is_held_out,
        habits if _stands_for(reader, campaign, participant, account) else None,
        any(_uses(reader, entry, participant) for entry in entries),
    )


def _stands_for(reader: Reader, campaign: Campaign, participant: Participant, account: Account) -> bool:
    """Participants who have been merged are one person, who was mailed if either was."""
    merged = filter(None, (reader.get(PARTICIPANT.at(campaign.id, member_id)) for member_id in account.ids))
    return participant == min(merged, key=lambda each: (each.is_held_out, each.at), default=participant)


def _uses(reader: Reader, entry: Entry, participant: Participant) -> bool:
    if not (participant.voucher_code and any(reason.rule.startswith("voucher:") for reason in entry.reasons)):
        return False
    used = undoing.standing_redemptions(reader, entry)
    return any(redemption.voucher and redemption.voucher.code == participant.voucher_code for redemption in used)
