"""A campaign as the owner writes it: to whom, in what words, and with which voucher."""

from datetime import datetime, timedelta
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from shared.domain.accounting.habits import Habits
from shared.domain.campaigns.outcome import LEAST_MEMBERS
from shared.domain.errors import InvalidInput, Problem
from shared.domain.language import Language
from shared.domain.model import Days, Input, Label, Points, Slug, Whole
from shared.domain.points.ledger import Ledger
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Programme
from shared.domain.reward import Reward
from shared.domain.window import day_start, in_zone

MAX_TEXT = 5000
_Ids = Annotated[list[Slug], Field(max_length=500)]


class Segment(Input):
    """A member must meet every condition that is given."""

    tiers: Annotated[_Ids, Field(description="Has one of these tiers today.")] = []
    without_tier: Annotated[bool, Field(description="Has no tier. Beside `tiers`, either will do.")] = False
    venues: Annotated[_Ids, Field(description="Has ever visited one of these.")] = []
    min_days_away: Annotated[Days | None, Field(description="Since the last visit, or else since joining.")] = None
    max_days_away: Annotated[Days | None, Field(description="Since the last visit, which there must be.")] = None
    min_visits: Points | None = None
    max_visits: Points | None = None

    def matches(self, ledger: Ledger, habits: Habits) -> bool:
        tier = ledger.standing.tier
        days_away = (ledger.today - ledger.programme.day_of(habits.last_seen or ledger.account.created_at)).days
        return (
            (not (self.tiers or self.without_tier) or (tier.id in self.tiers if tier else self.without_tier))
            and (not self.venues or not habits.venues.keys().isdisjoint(self.venues))
            and (self.max_days_away is None or habits.last_seen is not None)
            and _within(days_away, self.min_days_away, self.max_days_away)
            and _within(habits.visits, self.min_visits, self.max_visits)
        )

    def is_within(self, tiers: list[str]) -> bool:
        return bool(self.tiers) and not self.without_tier and set(self.tiers) <= set(tiers)

    def problems(self, programme: Programme) -> list[Problem]:
        tiers = {tier.id for tier in programme.tiers.levels} if programme.tiers else set()
        found = [("tiers", f"the programme has no tier '{tier}'") for tier in self.tiers if tier not in tiers]
        found += [
            ("venues", f"the programme has no venue '{venue}'")
            for venue in self.venues
            if not programme.find_venue(venue)
        ]
        ranges = {
            "maxDaysAway": (self.min_days_away, self.max_days_away),
            "maxVisits": (self.min_visits, self.max_visits),
        }
        found += [
            (field, f"must be at least {least}, or nobody can match")
            for field, (least, most) in ranges.items()
            if most is not None and not _within(most, least, None)
        ]
        return [Problem(f"segment.{field}", message) for field, message in found]


def _within(value: int, least: int | None, most: int | None) -> bool:
    return (least is None or least <= value) and (most is None or value <= most)


class Wording(Input):
    subject: Annotated[Label, AfterValidator(lambda subject: " ".join(subject.split()))]
    text: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_TEXT)]


class VoucherOffer(Input):
    reward_id: Slug
    valid_days: Days = 30

    def voucher(self, code: str, reward: Reward, programme: Programme, now: datetime) -> Voucher:
        """It ends with its reward at the latest, so that the mail names a day on which it works."""
        voucher = Voucher(code=code, reward_id=reward.id, given_as=reward)
        terms = voucher.reward(programme) or reward  # The owner may have extended it since pressing Send.
        ends = [self._end(now, programme)]
        ends += [in_zone(terms.ends_at, programme.zone)] if terms.ends_at else []
        return voucher.model_copy(update={"expires_at": min(ends)})

    def _end(self, now: datetime, programme: Programme) -> datetime:
        return day_start(programme.day_of(now) + timedelta(days=self.valid_days + 1), programme.zone)

    def ends_before_it_starts(self, programme: Programme, now: datetime) -> bool:
        starts_at = programme.reward(self.reward_id).starts_at
        return bool(starts_at and self._end(now, programme) <= in_zone(starts_at, programme.zone))


class Plan(Input):
    name: Annotated[Label, Field(description="For the owner. Guests do not see it.")]
    mail: Annotated[dict[Language, Wording], Field(description="By language. The programme's own is required.")]
    segment: Segment = Segment()
    voucher: VoucherOffer | None = None
    hold_out_percent: Annotated[Whole, Field(ge=0, le=50)] = 10

    def language_for(self, wanted: Language | None, programme: Programme) -> Language:
        """The programme's language may have changed since this was written."""
        return next(language for language in (wanted, programme.language, *self.mail) if language in self.mail)

    def check(self, programme: Programme, now: datetime) -> None:
        problems = self.segment.problems(programme)
        if programme.language not in self.mail:
            field = f"mail.{programme.language}.subject"
            problems.append(Problem(field, "write the mail in the programme's language, which the others fall back to"))
        if trouble := self.trouble_with_reward(programme, now):
            problems.append(Problem("voucher.rewardId", trouble))
        elif self.voucher and self.voucher.ends_before_it_starts(programme, now):
            problems.append(Problem("voucher.validDays", "the voucher would end before its reward starts"))
        if problems:
            raise InvalidInput(*problems)

    def cautions(self, programme: Programme, reachable: int, stock_taken: int) -> list[str]:
        """What the owner should know before sending to that many."""
        held_out, found = reachable * self.hold_out_percent // 100, []
        if reachable and held_out < LEAST_MEMBERS:
            found.append(f"With fewer than {LEAST_MEMBERS} members held out, the result cannot tell whether it worked")
        if not (self.voucher and (reward := programme.find_reward(self.voucher.reward_id))):
            return found
        if (limit := reward.total_limit) is not None and (left := max(limit - stock_taken, 0)) < reachable - held_out:
            found.append(f"The reward has {left} left of its total limit of {limit}, so some vouchers will be refused")
        if reward.tiers and not self.segment.is_within(reward.tiers):
            found.append("The reward is only for some tiers, so other members cannot use their voucher")
        if reward.per_member_limit:
            found.append("The reward has a limit per member, so those who have reached it cannot use their voucher")
        return found

    def trouble_with_reward(self, programme: Programme, now: datetime) -> str | None:
        if not self.voucher:
            return None
        if not (reward := programme.find_reward(self.voucher.reward_id)):
            return f"the programme has no reward '{self.voucher.reward_id}'"
        return f"the reward '{reward.id}' has ended" if reward.has_ended(now, programme.zone) else None
