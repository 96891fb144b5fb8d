"""What the owner does with a campaign. Each of these is safe to repeat."""

from collections.abc import Callable

from shared.domain.campaigns.campaign import Campaign, Headcount, State, Status, Walk
from shared.domain.campaigns.plan import Plan
from shared.domain.errors import Conflict, NotFound
from shared.domain.programme import Tenant
from shared.services import programmes
from shared.services.campaigns import mails, measuring, walks
from shared.store.kinds.campaigns import CAMPAIGN, EVERY_CAMPAIGN, PLAN
from shared.store.kinds.jobs import JobState
from shared.store.kinds.points import TAKEN, stock_of
from shared.store.reader import Page, Reader
from shared.store.work import Work, transact


def draft(tenant: Tenant, campaign_id: str, plan: Plan) -> Status:
    """Its segment is counted in the background."""

    def change(work: Work) -> None:
        if not work.get(CAMPAIGN.at(campaign_id)):
            plan.check(programmes.read(work).programme, work.now)
            campaign = Campaign(id=campaign_id, created_at=work.now)
            _count_anew(work, campaign)
            work.put(CAMPAIGN.at(campaign_id), campaign)
            work.put(PLAN.at(campaign_id), plan)

    transact(tenant.id, change)
    return get(tenant, campaign_id)


def get(tenant: Tenant, campaign_id: str) -> Status:
    return _status(Reader(tenant.id), campaign_id)


def page(tenant: Tenant, limit: int = 50, cursor: str | None = None) -> Page[Status]:
    """Newest first."""
    reader = Reader(tenant.id)
    found = reader.listed(CAMPAIGN, EVERY_CAMPAIGN, limit=limit, cursor=cursor, backwards=True)
    reader.fetch(*(PLAN.at(campaign.id) for campaign in found.items))
    present = (campaign for campaign in found.items if reader.get(PLAN.at(campaign.id)))
    return Page([_status(reader, campaign.id) for campaign in present], found.cursor)


def edit(tenant: Tenant, campaign_id: str, plan: Plan, version: int | None = None) -> Status:
    def change(work: Work, campaign: Campaign, before: Plan) -> None:
        _require_draft(campaign, "changed")
        if plan != before:
            _require_version(campaign, version)
            plan.check(programmes.read(work).programme, work.now)
            campaign.version += 1
            work.put(PLAN.at(campaign.id), plan)
            if plan.segment != before.segment:
                _count_anew(work, campaign)

    return _change(tenant, campaign_id, change)


def discard(tenant: Tenant, campaign_id: str) -> Status:
    def change(work: Work) -> Status:
        campaign, plan = _read(work, campaign_id)
        _require_draft(campaign, "deleted")
        walks.end(work, campaign)
        work.delete(CAMPAIGN.at(campaign_id))
        work.delete(PLAN.at(campaign_id))
        return Status(campaign, plan)

    return transact(tenant.id, change)


def count_again(tenant: Tenant, campaign_id: str) -> Status:
    def change(work: Work, campaign: Campaign, _: Plan) -> None:
        _require_draft(campaign, "counted")
        if not _is_walking(work, campaign):
            _count_anew(work, campaign)

    return _change(tenant, campaign_id, change)


def send(tenant: Tenant, campaign_id: str, version: int | None = None) -> Status:
    """With a `version`, only if the plan is still the one that the owner saw."""

    def change(work: Work, campaign: Campaign, plan: Plan) -> None:
        if campaign.state is State.STOPPED:
            raise Conflict("The campaign was stopped, and cannot be sent again: write a new one")
        if campaign.state is not State.DRAFT:
            return
        _require_version(campaign, version)
        mails.require_sender()
        programme = programmes.read(work).programme
        plan.check(programme, work.now)
        if not campaign.count:
            raise Conflict("The segment has not been counted yet: send it once the count is there")
        if not campaign.count.reachable:
            raise Conflict("Nobody in the segment can be mailed: widen it, or count again")
        campaign.state, campaign.started_at = State.SENDING, work.now
        campaign.reward = programme.reward(plan.voucher.reward_id) if plan.voucher else None
        walks.begin(work, campaign, Walk())

    return _change(tenant, campaign_id, change)


def resume(tenant: Tenant, campaign_id: str) -> Status:
    """Lets a paused campaign go on from where it is."""

    def change(work: Work, campaign: Campaign, plan: Plan) -> None:
        if not (campaign.state is State.SENDING and campaign.walk):
            raise Conflict(f"Only a paused campaign can go on, and this one is {_described(campaign)}")
        if not _is_walking(work, campaign):
            if trouble := plan.trouble_with_reward(programmes.read(work).programme, work.now):
                raise Conflict(f"It cannot go on while {trouble}")
            campaign.paused_because, campaign.delivery.refusals_in_a_row = None, 0
            walks.begin(work, campaign, campaign.walk)

    return _change(tenant, campaign_id, change)


def stop(tenant: Tenant, campaign_id: str) -> Status:
    """For good. At most one more mail leaves, and the vouchers that were given stay."""

    def change(work: Work, campaign: Campaign, _: Plan) -> None:
        if campaign.state is State.DRAFT:
            raise Conflict("The campaign is a draft, so there is nothing to stop")
        if campaign.state is State.SENDING:
            walks.end(work, campaign)
            campaign.end(State.STOPPED, work.now)

    return _change(tenant, campaign_id, change)


def measure(tenant: Tenant, campaign_id: str) -> Status:
    def change(work: Work, campaign: Campaign, _: Plan) -> None:
        if not campaign.ended_at:
            raise Conflict(f"A result needs a campaign that has ended, and this one is {_described(campaign)}")
        if not campaign.can_be_measured(work.now):
            raise Conflict("The result of a campaign that is over a year old stays as it is")
        if not _is_walking(work, campaign):
            measuring.begin(work, campaign)

    return _change(tenant, campaign_id, change)


def _change(tenant: Tenant, campaign_id: str, change: Callable[[Work, Campaign, Plan], None]) -> Status:
    def run(work: Work) -> None:
        campaign, plan = _read(work, campaign_id)
        change(work, campaign, plan)
        work.put(CAMPAIGN.at(campaign_id), campaign)

    transact(tenant.id, run)
    return get(tenant, campaign_id)


def _read(reader: Reader, campaign_id: str) -> tuple[Campaign, Plan]:
    reader.fetch(CAMPAIGN.at(campaign_id), PLAN.at(campaign_id))
    campaign, plan = reader.get(CAMPAIGN.at(campaign_id)), reader.get(PLAN.at(campaign_id))
    if not (campaign and plan):
        raise NotFound("There is no such campaign")
    return campaign, plan


def _status(reader: Reader, campaign_id: str) -> Status:
    campaign, plan = _read(reader, campaign_id)
    stock = reader.counts(stock_of(plan.voucher.reward_id)) if plan.voucher and campaign.state is State.DRAFT else {}
    return Status(campaign, plan, _trouble(reader, campaign), stock.get(TAKEN, 0))


def _trouble(reader: Reader, campaign: Campaign) -> str | None:
    if not campaign.walk or campaign.paused_because or _is_walking(reader, campaign):
        return campaign.paused_because
    if dead := walks.job_of(reader, campaign):
        return f"its job was given up: {dead.last_error}"
    # Or it has handed on to the next job since the campaign was read.
    is_lost = Reader(reader.programme_id).get(CAMPAIGN.at(campaign.id)) == campaign
    return "its job was discarded" if is_lost else None


def _is_walking(reader: Reader, campaign: Campaign) -> bool:
    job = walks.job_of(reader, campaign)
    return job is not None and job.state is not JobState.DEAD


def _count_anew(work: Work, campaign: Campaign) -> None:
    campaign.count = None
    walks.begin(work, campaign, Walk(count=Headcount(at=work.now)))


def _require_draft(campaign: Campaign, verb: str) -> None:
    if campaign.state is not State.DRAFT:
        raise Conflict(f"Only a draft can be {verb}, and this campaign is {_described(campaign)}")


def _require_version(campaign: Campaign, version: int | None) -> None:
    if version not in (None, campaign.version):
        raise Conflict("The campaign has been changed meanwhile: look at it again first")


def _described(campaign: Campaign) -> str:
    return {State.DRAFT: "a draft", State.SENDING: "being sent"}.get(campaign.state, campaign.state)
