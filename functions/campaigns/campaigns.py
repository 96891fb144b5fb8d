"""Campaigns in the admin API."""

import uuid

from functions.admin.api import AdminApi
from shared.domain.campaigns.campaign import Status
from shared.domain.identity.keys import Caller
from shared.protocols.admin.campaigns import (
    CampaignChanges,
    CampaignView,
    NewCampaign,
    SampleMail,
    SendOrder,
    TrialOrder,
)
from shared.protocols.admin.paging import Listing, PageQuery
from shared.services.campaigns import campaigns, mails

api = AdminApi()
handler = api.handle


@api.route("POST", "/admin/campaigns", 201)
def create_campaign(caller: Caller, body: NewCampaign) -> CampaignView:
    """Write a campaign. It is a draft, and its segment is counted in the background."""
    return _view(caller, campaigns.draft(caller.tenant, str(uuid.uuid4()), body.plan()))


@api.route("GET", "/admin/campaigns")
def list_campaigns(caller: Caller, query: PageQuery) -> Listing[CampaignView]:
    """List the campaigns, the latest first."""
    page = campaigns.page(caller.tenant, query.limit, query.cursor)
    return Listing(items=[_view(caller, status) for status in page.items], next_cursor=page.cursor)


@api.route("GET", "/admin/campaigns/{campaignId}")
def read_campaign(caller: Caller, campaign_id: str) -> CampaignView:
    """Read a campaign, with its count, its progress and its latest result."""
    return _view(caller, campaigns.get(caller.tenant, campaign_id))


@api.route("PUT", "/admin/campaigns/{campaignId}")
def edit_campaign(caller: Caller, campaign_id: str, body: CampaignChanges) -> CampaignView:
    """Rewrite a campaign's draft. A changed segment is counted again."""
    return _view(caller, campaigns.edit(caller.tenant, campaign_id, body.plan(), body.version))


@api.route("DELETE", "/admin/campaigns/{campaignId}")
def delete_campaign(caller: Caller, campaign_id: str) -> CampaignView:
    """Delete a campaign's draft."""
    return _view(caller, campaigns.discard(caller.tenant, campaign_id))


@api.route("POST", "/admin/campaigns/{campaignId}/count", 202)
def count_campaign(caller: Caller, campaign_id: str) -> CampaignView:
    """Count a campaign's segment again."""
    return _view(caller, campaigns.count_again(caller.tenant, campaign_id))


@api.route("GET", "/admin/campaigns/{campaignId}/mail")
def preview_campaign(caller: Caller, campaign_id: str) -> Listing[SampleMail]:
    """Read a campaign's mail as a member gets it, in each of its languages."""
    samples = mails.samples(caller.tenant, campaigns.get(caller.tenant, campaign_id))
    return Listing(
        items=[
            SampleMail(language=language, subject=mail.subject, text=mail.text, html=mail.html)
            for language, mail in samples.items()
        ]
    )


@api.route("POST", "/admin/campaigns/{campaignId}/trial", 202)
def try_campaign(caller: Caller, campaign_id: str, body: TrialOrder) -> CampaignView:
    """Send a trial of a campaign to somebody on the staff. It gives no voucher."""
    status = campaigns.get(caller.tenant, campaign_id)
    mails.send_trial(caller.tenant, status, body.to)
    return _view(caller, status)


@api.route("POST", "/admin/campaigns/{campaignId}/send", 202)
def send_campaign(caller: Caller, campaign_id: str, body: SendOrder) -> CampaignView:
    """Send a campaign. It must have been counted. A repeat sends nothing more."""
    return _view(caller, campaigns.send(caller.tenant, campaign_id, body.version))


@api.route("POST", "/admin/campaigns/{campaignId}/stop")
def stop_campaign(caller: Caller, campaign_id: str) -> CampaignView:
    """Stop a campaign for good. The vouchers that it has given stay."""
    return _view(caller, campaigns.stop(caller.tenant, campaign_id))


@api.route("POST", "/admin/campaigns/{campaignId}/resume", 202)
def resume_campaign(caller: Caller, campaign_id: str) -> CampaignView:
    """Let a paused campaign go on."""
    return _view(caller, campaigns.resume(caller.tenant, campaign_id))


@api.route("POST", "/admin/campaigns/{campaignId}/measure", 202)
def measure_campaign(caller: Caller, campaign_id: str) -> CampaignView:
    """Bring a campaign's result up to date. It is there once `measuring` is false."""
    return _view(caller, campaigns.measure(caller.tenant, campaign_id))


def _view(caller: Caller, status: Status) -> CampaignView:
    return CampaignView.of(status, caller.tenant.programme)
