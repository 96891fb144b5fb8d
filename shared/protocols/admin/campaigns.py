"""Bodies of the calls about campaigns."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator

from shared.domain.campaigns.campaign import Headcount, State, Status
from shared.domain.campaigns.outcome import Comparison, Group, Outcome, Verdict
from shared.domain.campaigns.plan import Plan, Segment, VoucherOffer, Wording
from shared.domain.identifiers import Email
from shared.domain.language import Language
from shared.domain.model import Count, Input, Model
from shared.domain.money import decimals_of, to_units
from shared.domain.programme import Programme

_Version = Annotated[Count | None, Field(description="If given, the campaign must still have this version.")]


class NewCampaign(Plan):
    @field_validator("segment", mode="before")
    @classmethod
    def _refuse_unknown_conditions(cls, given: Any) -> Any:
        """Ignoring a mistyped one would mail everybody."""
        known = [field.alias or name for name, field in Segment.model_fields.items()]
        for name in given if isinstance(given, dict) else ():
            if name not in known and name not in Segment.model_fields:
                raise ValueError(f"has no condition '{name[:64]}': use {', '.join(known)}")
        return given

    def plan(self) -> Plan:
        return Plan(**{name: getattr(self, name) for name in Plan.model_fields})


class CampaignChanges(NewCampaign):
    version: _Version = None


class SendOrder(Input):
    version: _Version = None


class TrialOrder(Input):
    to: Annotated[Email, Field(description="Of somebody on the staff.")]


class SegmentCount(Model):
    at: datetime
    matching: int
    without_consent: int
    mail_stopped: int
    reachable: Annotated[int, Field(description="Those held out are among these.")]

    @classmethod
    def of(cls, count: Headcount) -> Self:
        return cls.model_validate({**dict(count), "matching": count.matching})


class PerMember(Model):
    mailed: Decimal | None
    held_out: Decimal | None
    difference: Decimal | None
    margin: Annotated[Decimal | None, Field(description="Of the difference, at 95%. Null if they are too few.")]
    verdict: Verdict

    @classmethod
    def of(cls, found: Comparison, decimals: int = 0) -> Self:
        """`decimals` turns minor units into whole ones."""

        def shown(value: Decimal | None) -> Decimal | None:
            return None if value is None else round(value.scaleb(-decimals), decimals + 3)

        return cls(
            mailed=shown(found.mailed),
            held_out=shown(found.held_out),
            difference=shown(found.difference),
            margin=shown(found.margin),
            verdict=found.verdict,
        )


class GroupTotals(Model):
    members: int
    came: Annotated[int, Field(description="Members with a visit.")]
    visits: int
    spend: dict[str, Decimal]

    @classmethod
    def of(cls, group: Group) -> Self:
        spend = {code: to_units(sums.total, code) for code, sums in sorted(group.spend_minor.items())}
        return cls(members=group.members, came=group.visits.members, visits=group.visits.total, spend=spend)


class CampaignResult(Model):
    at: datetime
    mailed: GroupTotals
    held_out: GroupTotals
    vouchers_used: int
    visits_per_member: PerMember
    spend_per_member: dict[str, PerMember]

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        return cls(
            at=outcome.at,
            mailed=GroupTotals.of(outcome.mailed),
            held_out=GroupTotals.of(outcome.held_out),
            vouchers_used=outcome.vouchers_used,
            visits_per_member=PerMember.of(outcome.visits),
            spend_per_member={code: PerMember.of(of, decimals_of(code)) for code, of in outcome.spend_minor.items()},
        )


class CampaignView(Model):
    id: str
    name: str
    mail: dict[Language, Wording]
    segment: Segment
    voucher: VoucherOffer | None
    hold_out_percent: int
    version: int
    state: State | Literal["paused"]
    trouble: Annotated[str | None, Field(description="Why counting, sending or measuring does not go on.")]
    warnings: list[str]
    created_at: datetime
    started_at: datetime | None
    ended_at: datetime | None
    count: Annotated[SegmentCount | None, Field(description="Null while the segment is being counted.")]
    mailed: int
    held_out: int
    undelivered: Annotated[int, Field(description="Chosen for the mail, but refused by SES or no longer reachable.")]
    waits_for_quota: bool
    measuring: bool
    result: CampaignResult | None

    @classmethod
    def of(cls, status: Status, programme: Programme) -> Self:
        campaign, plan, delivery = status.campaign, status.plan, status.campaign.delivery
        count, is_draft = campaign.count, campaign.state is State.DRAFT
        return cls(
            **dict(plan),
            id=campaign.id,
            version=campaign.version,
            state="paused" if status.is_paused else campaign.state,
            trouble=status.trouble,
            warnings=plan.cautions(programme, count.reachable, status.stock_taken) if count and is_draft else [],
            created_at=campaign.created_at,
            started_at=campaign.started_at,
            ended_at=campaign.ended_at,
            count=SegmentCount.of(count) if count else None,
            mailed=delivery.mailed,
            held_out=delivery.held_out,
            undelivered=delivery.undelivered + bool(delivery.owed_to and campaign.ended_at),
            waits_for_quota=bool(campaign.walk and campaign.walk.waits_for_quota) and status.is_walking,
            measuring=bool(campaign.ended_at) and status.is_walking,
            result=CampaignResult.of(campaign.outcome) if campaign.outcome else None,
        )


class SampleMail(Model):
    language: Language
    subject: str
    text: str
    html: str | None
