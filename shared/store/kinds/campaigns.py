"""Where campaigns live, with their participants, and the pace that all of them share."""

from datetime import datetime

from shared.domain.campaigns.campaign import Campaign, Participant
from shared.domain.campaigns.plan import Plan
from shared.domain.identifiers import mailbox_of
from shared.domain.model import Model
from shared.runtime.tokens import digest
from shared.store.items import Kind, Ref, sortable

EVERY_CAMPAIGN = "all"

CAMPAIGN = Kind(
    "campaign",
    Campaign,
    due_at=lambda campaign: campaign.measure_at,
    listed_as=lambda campaign: (EVERY_CAMPAIGN, sortable(campaign.created_at)),
    since=2,
    due_since=2,
)
PLAN = Kind("campaignPlan", Plan, since=2)
PARTICIPANT = Kind("campaignParticipant", Participant, discard_at=lambda participant: participant.discard_at, since=2)
"""Under the campaign's id, sorted by the member's."""


class Served(Model):
    """A mailbox that has had its turn in a campaign. It is under a hash, and names no member."""

    kept_until: datetime


SERVED = Kind("campaignMailbox", Served, discard_at=lambda served: served.kept_until, since=2)


def served_at(campaign_id: str, address: str) -> Ref[Served]:
    return SERVED.at(digest(f"{campaign_id}/{mailbox_of(address)}")[:20])


class Pace(Model):
    next_at: datetime
    """When the next campaign mail may leave."""


PACE = Kind("campaignPace", Pace, since=2).at("ses")
"""One for the whole stage, as SES's rate is."""
