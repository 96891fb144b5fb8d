"""Campaigns in the back office."""

import uuid
from contextlib import suppress

from functions.campaigns import form as plan_form
from functions.pages.office.gate import Office, owner
from functions.pages.site import Pages, Site
from functions.pages.visit import Reply
from shared.domain.campaigns.campaign import State, Status
from shared.domain.errors import NotFound
from shared.protocols.admin.campaigns import CampaignView, SendOrder
from shared.runtime import clock
from shared.services.campaigns import campaigns, mails

_REFRESH_S = "3"

pages = Pages("/office/<programme>/campaigns")


@pages.get("", owner)
def list_campaigns(office: Office) -> Reply:
    page = campaigns.page(office.tenant, cursor=office.request.query_value("cursor"))
    views = [CampaignView.of(status, office.programme) for status in page.items]
    return office.page("campaigns", campaigns=views, page=page)


@pages.get("/new", owner)
def new_campaign(office: Office) -> Reply:
    like = office.request.query_value("like")
    office.form.suggest(plan_form.fields_of(campaigns.get(office.tenant, like).plan if like else None))
    return _form(office, "/new")


@pages.post("/new", owner)
def create(office: Office) -> Reply:
    # A double click writes one draft. Going back and saving other words writes another.
    campaign_id = str(uuid.uuid5(uuid.UUID(office.form_id), office.form.fingerprint))
    with office.form.checking():
        return _done(office, "Wrote", campaigns.draft(office.tenant, campaign_id, plan_form.read(office.form)))
    return _form(office, "/new")


@pages.get("/<campaign_id>", owner)
def show(office: Office, campaign_id: str) -> Reply:
    status = campaigns.get(office.tenant, campaign_id)
    reply = office.page(
        "campaign",
        campaign=CampaignView.of(status, office.programme),
        outcome=status.campaign.outcome,
        walk=status.campaign.walk,
        can_be_measured=status.campaign.can_be_measured(clock.now()),
        samples=mails.samples(office.tenant, status),
    )
    # Not while it is being sent, which takes long, and when a reload could swallow the click on Stop.
    if status.is_walking and status.campaign.state is not State.SENDING and not office.is_post:
        reply.headers["refresh"] = _REFRESH_S
    return reply


@pages.get("/<campaign_id>/edit", owner)
def open_draft(office: Office, campaign_id: str) -> Reply:
    campaign, plan, *_ = campaigns.get(office.tenant, campaign_id)
    if campaign.state is not State.DRAFT:
        return _back(office, campaign_id)
    office.form.suggest(plan_form.fields_of(plan) | {"version": [str(campaign.version)]})
    return _form(office, f"/{campaign_id}/edit")


@pages.post("/<campaign_id>/edit", owner)
def edit(office: Office, campaign_id: str) -> Reply:
    with office.form.checking():
        plan, version = plan_form.read(office.form), office.form.parse(SendOrder).version
        return _done(office, "Changed", campaigns.edit(office.tenant, campaign_id, plan, version))
    return _form(office, f"/{campaign_id}/edit")


@pages.post("/<campaign_id>/delete", owner)
def delete(office: Office, campaign_id: str) -> Reply:
    with suppress(NotFound):  # A double click.
        campaigns.discard(office.tenant, campaign_id)
        office.log(f"Deleted the campaign {campaign_id[:8]}")
    return office.redirect(f"{office.home}/campaigns", done=office.form_id)


@pages.post("/<campaign_id>/count", owner)
def count_again(office: Office, campaign_id: str) -> Reply:
    campaigns.count_again(office.tenant, campaign_id)
    return _back(office, campaign_id)


@pages.post("/<campaign_id>/trial", owner)
def send_trial(office: Office, campaign_id: str) -> Reply:
    status = campaigns.get(office.tenant, campaign_id)
    with office.form.checking():
        if not office.earlier():
            mails.send_trial(office.tenant, status, office.user.email)
        return _done(office, "Mailed a trial of", status)
    return show(office, campaign_id)


@pages.post("/<campaign_id>/send", owner)
def send(office: Office, campaign_id: str) -> Reply:
    with office.form.checking():
        version = office.form.parse(SendOrder).version
        return _done(office, "Began to send", campaigns.send(office.tenant, campaign_id, version))
    return show(office, campaign_id)


@pages.post("/<campaign_id>/stop", owner)
def stop(office: Office, campaign_id: str) -> Reply:
    status = campaigns.stop(office.tenant, campaign_id)
    return _done(office, "Stopped" if status.campaign.state is State.STOPPED else "Was too late to stop", status)


@pages.post("/<campaign_id>/resume", owner)
def resume(office: Office, campaign_id: str) -> Reply:
    with office.form.checking():
        return _done(office, "Resumed", campaigns.resume(office.tenant, campaign_id))
    return show(office, campaign_id)


@pages.post("/<campaign_id>/measure", owner)
def measure(office: Office, campaign_id: str) -> Reply:
    campaigns.measure(office.tenant, campaign_id)
    return _back(office, campaign_id)


def _form(office: Office, path: str) -> Reply:
    return office.page("campaign_form", path=path, no_tier=plan_form.NO_TIER)


def _back(office: Office, campaign_id: str) -> Reply:
    return office.redirect(f"{office.home}/campaigns/{campaign_id}")


def _done(office: Office, verb: str, status: Status) -> Reply:
    """By its id: the name is typed freely, and the log outlives an erasure."""
    return office.done(f"/campaigns/{status.campaign.id}", f"{verb} the campaign {status.campaign.id[:8]}")


site = Site(pages)
handler = site.handle
