"""The report's figures, from sums of the entries' reasons and counts of the members' visits."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date, timedelta, tzinfo
from fractions import Fraction
from typing import Annotated, Any

from pydantic import Field

from shared.domain.accounting.trade import Amounts, CountSums, Trade
from shared.domain.model import Model
from shared.domain.money import to_minor, to_units
from shared.domain.points.entry import Entry, EntryKind, Movement

Sums = Mapping[str, int]
"""Points by movement, signed as in the entries."""

_IMPORTED = "imported"


class Figures(Model):
    earned: Annotated[int, Field(description="Less what refunds took back.")]
    spent: Annotated[int, Field(description="Less what refunds returned.")]
    expired: int
    imported: int
    adjusted: Annotated[int, Field(description="By staff, by erasing, and what was owed but not taken.")]
    outstanding: Annotated[int, Field(description="At the end of the day or the period.")]
    visits: Annotated[int, Field(description="Purchases that still stand. The parts of a split order are one.")] = 0
    sales: Annotated[Amounts, Field(description="By currency, what members paid on those, less refunds.")] = {}


class VenueFigures(Figures):
    venue_id: Annotated[str | None, Field(description="Null for what happens at no venue, such as expiry.")]


class DayFigures(Figures):
    day: date
    venues: Annotated[list[VenueFigures], Field(description="Those with points or visits on this day.")]


class VenueTotal(Trade, VenueFigures):
    """Its members are new if they had not come to this venue before."""


class Total(Trade, Figures):
    outstanding_value: Annotated[
        Amounts, Field(description="The worth of all those points, in each currency of the programme's `pointValue`.")
    ] = {}


class Report(Model):
    first_day: date
    last_day: date
    total: Total
    venues: list[VenueTotal]
    days: list[DayFigures]


def place_of(entry: Entry, zone: tzinfo) -> tuple[date, str]:
    """The day and the venue under which it is counted, with "" for no venue."""
    return entry.at.astimezone(zone).date(), entry.origin.venue_id or ""


def sums_of(entry: Entry) -> Sums:
    """All that an entry adds to the report. Counting, recounting and the audit all go by this."""
    sums: Counter[str] = Counter()
    for reason in entry.reasons:
        sums[_IMPORTED if entry.kind is EntryKind.OPENING else reason.movement] += reason.points
    return sums


def compile_report(
    first_day: date,
    last_day: date,
    before: Mapping[str, int],
    moved: Mapping[date, Mapping[str, Sums]],
    visited: Mapping[date, Mapping[str, Sums]] | None = None,
    point_value: Amounts | None = None,
    of_one_venue: bool = False,
) -> Report:
    """`before` is what was outstanding when the period began. It, `moved` and `visited` go by venue, "" for none."""
    whole, days = _Sum(sum(before.values())), []
    by_venue = defaultdict(_Sum, {venue: _Sum(outstanding) for venue, outstanding in before.items()})
    for days_in in range((last_day - first_day).days + 1):
        day = first_day + timedelta(days=days_in)
        points, visits = moved.get(day, {}), (visited or {}).get(day, {})
        of_day, venues = _Sum(whole.outstanding), []
        for venue in sorted(points.keys() | visits.keys()):
            here = _Sum(by_venue[venue].outstanding)
            here.points.update(points.get(venue, {}))
            here.counts.add(visits.get(venue, {}), days_in)
            venues.append(VenueFigures(venue_id=venue or None, **here.figures))
            for larger in (of_day, by_venue[venue], whole):
                larger.update(here)
        days.append(DayFigures(day=day, venues=venues, **of_day.figures))
    worth = {
        currency: to_units(to_minor(whole.outstanding * Fraction(value), currency), currency)
        for currency, value in (point_value or {}).items()
    }
    return Report(
        first_day=first_day,
        last_day=last_day,
        total=Total(outstanding_value=worth, **whole.figures, **dict(whole.counts.trade(of_one_venue=of_one_venue))),
        venues=[
            VenueTotal(venue_id=venue or None, **here.figures, **dict(here.counts.trade(of_one_venue=True)))
            for venue, here in sorted(by_venue.items())
        ],
        days=days,
    )


class _Sum:
    """Of some days at some venues."""

    def __init__(self, outstanding_before: int = 0) -> None:
        self._before, self.points, self.counts = outstanding_before, Counter[str](), CountSums()

    def update(self, other: "_Sum") -> None:
        self.points.update(other.points)
        self.counts.update(other.counts)

    @property
    def outstanding(self) -> int:
        return self._before + self.points.total()

    @property
    def figures(self) -> dict[str, Any]:
        points = self.points
        return {
            "earned": points[Movement.EARNED] + points[Movement.TAKEN_BACK],
            "spent": -points[Movement.SPENT] - points[Movement.RETURNED],
            "expired": -points[Movement.EXPIRED],
            "imported": points[_IMPORTED],
            "adjusted": points[Movement.ADJUSTED] + points[Movement.FORGIVEN],
            "outstanding": self.outstanding,
            "visits": self.counts.visits,
            "sales": self.counts.sales,
        }
