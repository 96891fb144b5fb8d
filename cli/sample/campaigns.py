"""A campaign that went out three weeks ago, and a draft. The queue measures the one and counts the other."""

import uuid
from datetime import timedelta
from functools import partial

from shared.domain.campaigns.campaign import Campaign, Participant, State
from shared.domain.campaigns.plan import Plan
from shared.domain.programme import Tenant
from shared.runtime import clock
from shared.services.campaigns import campaigns
from shared.services.points import listings
from shared.store.kinds.campaigns import CAMPAIGN, PARTICIPANT, PLAN
from shared.store.reader import all_pages
from shared.store.work import Work, transact

_AGO = timedelta(weeks=3)
_SENT = {
    "name": "The new menu",
    "mail": {"en": {"subject": "Our new menu is here", "text": "Six new dishes, from Monday.\n\nCome and try them."}},
    "holdOutPercent": 30,
}
_DRAFT = {
    "name": "We miss you",
    "mail": {
        "en": {"subject": "It has been a while", "text": "Your table is still here, and so is something from us."},
        "sk": {"subject": "Dlho sme sa nevideli", "text": "Váš stôl tu stále je, a aj niečo od nás."},
    },
    "segment": {"minDaysAway": 7, "minVisits": 1},
}


def add_sample_campaigns(tenant: Tenant) -> None:
    """Call it after the members and their purchases are there."""
    voucher = {"rewardId": tenant.programme.rewards[0].id, "validDays": 14}
    campaigns.draft(tenant, str(uuid.uuid4()), Plan.model_validate(_DRAFT | {"voucher": voucher}))
    campaigns.measure(tenant, _add_sent(tenant, Plan.model_validate(_SENT)))


def _add_sent(tenant: Tenant, plan: Plan) -> str:
    at = clock.now() - _AGO
    campaign = Campaign(id=str(uuid.uuid4()), created_at=at, started_at=at)
    campaign.end(State.SENT, at)

    def take_in(participant: Participant, work: Work) -> None:
        work.put(PARTICIPANT.at(campaign.id, participant.member_id), participant)

    for account in all_pages(partial(listings.accounts, tenant, 100)):
        if account.accepts_marketing and account.created_at <= at:
            is_held_out = campaign.holds_out(account.id, plan.hold_out_percent)
            campaign.delivery.held_out += is_held_out
            campaign.delivery.mailed += not is_held_out
            participant = Participant(member_id=account.id, at=at, is_held_out=is_held_out, entry_count=0)
            transact(tenant.id, partial(take_in, participant))

    def add(work: Work) -> None:
        work.put(PLAN.at(campaign.id), plan)
        work.put(CAMPAIGN.at(campaign.id), campaign)

    transact(tenant.id, add)
    return campaign.id
