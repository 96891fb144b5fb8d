"""The parts of a programme that say how points come and go."""

import calendar
from datetime import date, datetime, timedelta, tzinfo
from typing import Annotated, Self

from pydantic import Field, model_validator

from shared.domain.basket import Products, Sale
from shared.domain.formats import Since
from shared.domain.language import Translations
from shared.domain.model import Choice, Count, Days, Input, Label, Number, Points, Slug, Whole
from shared.domain.money import Currency, Prices
from shared.domain.window import Hours, Window

Multiplier = Annotated[Number, Field(ge=1, le=100)]


class ProductRule(Products):
    """Points for each unit paid for: a stamp card is one point per coffee."""

    id: Slug
    points: Count

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if self.is_empty:
            raise ValueError("needs 'products' or 'categories'")
        return self


class EarnRules(Input):
    points_per_unit: dict[Currency, Annotated[Number, Field(ge=0, le=100_000)]] = {}
    points_per_visit: Points = 0
    per_product: Annotated[list[ProductRule], Field(max_length=50)] = []
    excluded: Products | None = None
    min_spend: Prices = {}
    daily_cap: Count | None = None


class Promotion(Window):
    id: Slug
    title: Translations | None = None
    multiplier: Multiplier | None = None
    bonus_points: Points = 0
    hours: Hours | None = None
    items: Products | None = None

    @model_validator(mode="after")
    def _gives_something(self) -> Self:
        if not (self.multiplier or self.bonus_points):
            raise ValueError("needs 'multiplier' or 'bonusPoints'")
        return self

    def is_on(self, sale: Sale, zone: tzinfo) -> bool:
        local: datetime = sale.at.astimezone(zone)
        # One o'clock on Saturday morning still belongs to a Friday night's hours.
        day = self.hours.opening_day(local) if self.hours else local.date()
        return (
            day is not None
            and self.allows_day(day)
            and self.allows_venue(sale.venue_id)
            and self.has_started(sale.at, zone)
            and not self.has_ended(sale.at, zone)
        )


class Gift(Input):
    points: Points = 0
    reward_id: Slug | None = None
    valid_days: Days = 30
    wait_days: Annotated[Annotated[Whole, Field(ge=0, le=365)], Since(2)] = 0
    """For the birthday's: how long after the date is entered it can first come."""

    @model_validator(mode="after")
    def _gives_something(self) -> Self:
        if not (self.points or self.reward_id):
            raise ValueError("needs 'points' or 'rewardId'")
        return self


class WinBack(Gift):
    after_days: Days = 60
    """How long a member has stayed away when it comes."""


class Referral(Input):
    """Both gifts come after the newcomer's first purchase."""

    newcomer: Gift
    referrer: Gift
    most_per_year: Count = 10
    """For one referrer."""


class Gifts(Input):
    welcome: Gift | None = None
    birthday: Gift | None = None
    win_back: Annotated[WinBack | None, Since(2)] = None
    referral: Annotated[Referral | None, Since(2)] = None


class CounterRules(Input):
    staff_ceiling: Count | None = None
    """The points that a member of staff may give a card in a day. By default, ten times the dearest reward."""
    ask_above: Prices = {}
    """An amount above this is unusual. By default, about 200 euros."""


class Tier(Input):
    id: Slug
    name: Label
    min_points: Points
    multiplier: Multiplier | None = None


class Tiers(Input):
    period_days: Days = 365
    levels: Annotated[list[Tier], Field(min_length=1, max_length=20)]


class ExpiryKind(Choice):
    AFTER_DAYS = "afterDays"
    MONTH_END = "monthEnd"
    INACTIVITY = "inactivity"


class Expiry(Input):
    kind: ExpiryKind
    days: Days | None = None
    months: Annotated[Whole, Field(ge=0, le=120)] | None = None
    warn_days: Annotated[Whole, Field(ge=0, le=365)] = 14

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        needed = "months" if self.kind is ExpiryKind.MONTH_END else "days"
        if getattr(self, needed) is None:
            raise ValueError(f"{self.kind} needs '{needed}'")
        return self

    def last_day(self, credited_on: date) -> date:
        """The last day on which points credited on that day can be spent."""
        if self.kind is not ExpiryKind.MONTH_END:
            return credited_on + timedelta(days=self.days or 0)
        year, month = divmod(credited_on.year * 12 + credited_on.month - 1 + (self.months or 0), 12)
        return date(year, month + 1, calendar.monthrange(year, month + 1)[1])
