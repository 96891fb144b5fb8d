"""Where campaigns live, with their participants, and the pace that all of them share."""

from datetime import datetime

from shared.domain.campaigns.campaign import Campaign, Participant
from shared.domain.campaigns.plan import Plan
from shared.domain.model import Model
from shared.store.items import Kind, sortable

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


class Pace(Model):
    next_at: datetime
    """When the next campaign mail may leave."""


PACE = Kind("campaignPace", Pace, since=2).at("ses")
"""One for the whole stage, as SES's rate is."""
