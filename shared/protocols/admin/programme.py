"""Bodies of the calls about the programme."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Self

from pydantic import BeforeValidator, Field

from shared.domain.basket import ServiceMode
from shared.domain.errors import Problem
from shared.domain.language import Language
from shared.domain.model import Count, Input, Label, Model, OptionalLabel
from shared.domain.money import to_units
from shared.domain.points.basket_trial import Simulation
from shared.domain.points.entry import Reason
from shared.domain.programme import Programme, Tenant
from shared.domain.programme_edits.differences import Difference, as_text
from shared.domain.programme_edits.files import LostEdit, Step
from shared.domain.programme_edits.impact import Touched
from shared.domain.programme_edits.mistakes import require_well_spelt
from shared.domain.programme_edits.review import Review
from shared.domain.revisions import Version, Way
from shared.phrases.till import explain
from shared.protocols.admin.errors import FieldProblem
from shared.protocols.admin.purchases import SaleBody


def _well_spelt(document: object) -> object:
    """Before parsing, which would say of `titel` only that a title is missing."""
    require_well_spelt(document, "programme.")
    return document


WrittenProgramme = Annotated[Programme, BeforeValidator(_well_spelt)]
"""For a body's field `programme`."""


def _placed(warnings: list[Problem]) -> list[FieldProblem]:
    return [FieldProblem(field=f"programme.{field}", message=message) for field, message in warnings]


class ProgrammeView(Model):
    id: str
    version: int
    programme: Programme
    ignored_fields: Annotated[list[str], Field(description="Fields that were sent but mean nothing here.")] = []
    warnings: Annotated[list[FieldProblem], Field(description="What is allowed, but probably not meant.")] = []
    stamp: Annotated[str | None, Field(description="For a file, once anything else has made an edit.")] = None

    @classmethod
    def of(
        cls, tenant: Tenant, warnings: list[Problem], ignored_fields: list[str] | None = None, stamp: str | None = None
    ) -> Self:
        return cls(
            id=tenant.id,
            version=tenant.version,
            programme=tenant.programme,
            ignored_fields=ignored_fields or [],
            warnings=_placed(warnings),
            stamp=stamp,
        )


class ProgrammeFile(Input):
    name: Label
    stamp: Annotated[OptionalLabel, Field(description="Of the version that the file was fetched as.")] = None
    overwrite: Annotated[bool, Field(description="Apply it even if that wipes edits which it has not seen.")] = False


class ProgrammeDraft(Input):
    programme: WrittenProgramme
    file: Annotated[ProgrammeFile | None, Field(description="If the programme is a file's, which may be stale.")] = None


class InForce(Input):
    version: Annotated[Count, Field(description="The version that was read. If it has moved on, the answer is 409.")]


class ProgrammeReplacement(ProgrammeDraft, InForce):
    pass


class DifferenceView(Model):
    field: str
    before: str | None
    after: str | None

    @classmethod
    def of(cls, difference: Difference) -> Self:
        return cls(field=difference.field, before=as_text(difference.before), after=as_text(difference.after))


class Saved(Model):
    """Of the version that release 1 left, only the number is known."""

    number: int
    at: datetime | None
    by: str | None
    way: Way | None
    file_name: str | None
    restores: int | None

    @classmethod
    def of(cls, version: Version) -> "Saved":
        return Saved.model_validate(version, from_attributes=True)


class VersionSummary(Saved):
    changes: Annotated[list[DifferenceView] | None, Field(description="Null if the version before it is not kept.")]

    @classmethod
    def of_step(cls, step: Step) -> Self:
        changes = None if step.differences is None else list(map(DifferenceView.of, step.differences))
        return cls(**dict(Saved.of(step.version)), changes=changes)


class LostEditView(Model):
    change: DifferenceView
    made_in: Saved | None

    @classmethod
    def of(cls, lost: LostEdit) -> Self:
        return cls(change=DifferenceView.of(lost.difference), made_in=Saved.of(lost.made_in) if lost.made_in else None)


class TouchView(Model):
    what: Touched
    number: Annotated[int, Field(description="Of keys, of staff or devices, or else of members.")]
    message: str


class ReviewView(Model):
    version: Annotated[int, Field(description="The one in force, with which the draft was compared.")]
    changes: list[DifferenceView]
    touches: list[TouchView]
    members_sampled: Annotated[int | None, Field(description="If set, only so many members were counted.")]
    warnings: list[FieldProblem]
    known_version: Annotated[int | None, Field(description="The last one that the file has seen, if it is known.")]
    lost_edits: Annotated[list[LostEditView], Field(description="Edits that the file has not seen, and would wipe.")]

    @classmethod
    def of(cls, review: Review) -> Self:
        known_version, lost_edits = review.staleness or (None, [])
        return cls(
            version=review.version,
            changes=list(map(DifferenceView.of, review.differences)),
            touches=[TouchView(**touch._asdict()) for touch in review.touches],
            members_sampled=review.members_sampled,
            warnings=_placed(review.warnings),
            known_version=known_version,
            lost_edits=list(map(LostEditView.of, lost_edits)),
        )


class VersionView(Saved):
    programme: Programme
    going_back: Annotated[ReviewView, Field(description="What going back to it would do.")]

    @classmethod
    def reviewed(cls, version: Version, review: Review) -> Self:
        return cls(**dict(version), going_back=ReviewView.of(review))


class SimulationRequest(SaleBody):
    programme: Annotated[WrittenProgramme | None, Field(description="A draft. By default, the one in force.")] = None
    member: Annotated[OptionalLabel, Field(description="A card number or a member id. By default, a new member.")] = (
        None
    )
    service_mode: ServiceMode | None = None


class FailedRule(Model):
    rule: str
    message: str


class RewardVerdict(Model):
    reward_id: str
    available: bool
    discount: Decimal | None
    failures: list[FailedRule]


class SimulationView(Model):
    points: int
    reasons: list[Reason]
    tier_id: str | None
    rewards: list[RewardVerdict]

    @classmethod
    def of(cls, simulation: Simulation, currency: str) -> Self:
        verdicts = [
            RewardVerdict(
                reward_id=verdict.reward.id,
                available=not verdict.failures,
                discount=None if verdict.off_minor is None else to_units(verdict.off_minor, currency),
                failures=[FailedRule(rule=f.rule, message=explain(f, Language.EN)) for f in verdict.failures],
            )
            for verdict in simulation.verdicts
        ]
        tier_id = simulation.tier.id if simulation.tier else None
        return cls(
            points=simulation.earning.points, reasons=simulation.earning.reasons, tier_id=tier_id, rewards=verdicts
        )
