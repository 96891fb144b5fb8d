"""A programme: one brand's venues, rewards and rules, as its operator writes them."""

import re
from datetime import date, datetime
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from shared.domain.basket import Channel
from shared.domain.countries import Country
from shared.domain.errors import InvalidInput, UnknownReward, UnknownVenue
from shared.domain.events import EventType
from shared.domain.formats import Since
from shared.domain.language import Language, Translations, translate
from shared.domain.model import Choice, Count, Days, Input, Label, Model, Number
from shared.domain.money import Currency
from shared.domain.reward import Reward
from shared.domain.rules import CounterRules, EarnRules, Expiry, ExpiryKind, Gifts, Promotion, Tiers
from shared.domain.venue import Venue

MAX_REWARDS = 200
_MOST_STAMPS = 30
"""More do not fit on a card at a glance."""
_MAX_PAST_BYTES = 100_000
_PAST_VENUES_KEPT = 200
_EXPIRIES_KEPT = 50


def _on_the_web(address: str) -> str:
    if not re.fullmatch(r"https?://[^\s/]\S*", address):
        raise ValueError("must be a web address that begins with https:// and has no spaces")
    return address


WebAddress = Annotated[str, StringConstraints(strip_whitespace=True, max_length=2000), AfterValidator(_on_the_web)]


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("must be an IANA time zone, such as Europe/Bratislava") from None
    return name


class PhoneUse(Choice):
    """What a phone number is good for at a till. Anybody may know one."""

    OFF = "off"
    EARN = "earn"
    SPEND = "spend"


def _switch_as_use(given: object) -> object:
    """Its neighbour `identifyByEmail` is true or false."""
    return (PhoneUse.EARN if given else PhoneUse.OFF) if isinstance(given, bool) else given


class Programme(Input):
    name: Label
    timezone: Annotated[Label, AfterValidator(_known_zone)]
    language: Language = Language.EN
    country: Annotated[Country | None, Since(2)] = None
    """For a phone number that is typed without its country code."""
    colour: Annotated[str, StringConstraints(pattern=r"^#[0-9A-Fa-f]{6}$")] = "#1f4e8c"
    earn: EarnRules = Field(default_factory=EarnRules)
    venues: Annotated[list[Venue], Field(min_length=1)]
    rewards: Annotated[list[Reward], Field(max_length=MAX_REWARDS)] = []
    categories: dict[Label, list[Label]] = {}
    promotions: Annotated[list[Promotion], Field(max_length=100)] = []
    gifts: Gifts | None = None
    tiers: Tiers | None = None
    expiry: Expiry | None = None
    max_rewards_per_order: Count | None = None
    allow_negative_balance: bool = True
    identify_by_email: bool = False
    identify_by_phone: Annotated[PhoneUse, BeforeValidator(_switch_as_use), Since(2)] = PhoneUse.EARN
    exchange_valid_days: Annotated[Days, Since(2)] = 30
    counter: Annotated[CounterRules, Since(2)] = Field(default_factory=CounterRules)
    point_value: Annotated[dict[Currency, Annotated[Number, Field(ge=0)]], Since(2)] = {}
    """What one point is worth to the owner, for the report."""
    privacy_url: Annotated[WebAddress | None, Since(2)] = None

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def in_stamps(self) -> bool:
        """Money earns nothing, a product or a visit earns one point, and a cardful buys a reward."""
        awards = {self.earn.points_per_visit, *(rule.points for rule in self.earn.per_product)}
        return not any(self.earn.points_per_unit.values()) and 1 in awards and bool(self.rewards_for_a_cardful)

    @property
    def rewards_for_a_cardful(self) -> list[Reward]:
        return [one for one in self.rewards if 0 < one.price_points <= _MOST_STAMPS and not one.voucher_only]

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def country_at(self, venue_id: str | None = None) -> str | None:
        """The venue's, or else the programme's, or else the one that all the venues have."""
        venue = self.find_venue(venue_id) if venue_id else None
        of_venues = {venue.country for venue in self.venues}
        return (venue and venue.country) or self.country or (of_venues.pop() if len(of_venues) == 1 else None)

    def currency_at(self, venue_id: str | None) -> str | None:
        """Where the venue is not known, the currency that all of them have, if there is one."""
        venue = self.find_venue(venue_id or "")
        currencies = {each.currency for each in ([venue] if venue else self.venues)}
        return currencies.pop() if len(currencies) == 1 else None

    def text(self, texts: Translations, language: Language) -> str:
        return translate(texts, language, self.language)

    def find_reward(self, reward_id: str) -> Reward | None:
        return next((reward for reward in self.rewards if reward.id.casefold() == reward_id.casefold()), None)

    def reward(self, reward_id: str) -> Reward:
        if reward := self.find_reward(reward_id):
            return reward
        raise UnknownReward(reward_id)

    def find_venue(self, venue_id: str) -> Venue | None:
        return next((venue for venue in self.venues if venue.id == venue_id), None)

    def venue(self, venue_id: str | None) -> Venue:
        """The venue with this id. A programme with only one needs no id."""
        if venue_id is None and len(self.venues) == 1:
            return self.venues[0]
        if venue_id is None:
            raise UnknownVenue("The programme has several venues: name one")
        if venue := self.find_venue(venue_id):
            return venue
        raise UnknownVenue(f"The programme has no venue '{venue_id}'")

    def venue_called(self, channel: Channel, external_id: str) -> Venue | None:
        return next((venue for venue in self.venues if venue.is_called(channel, external_id)), None)

    def require_currency(self, currency: str, venue: Venue, field: str) -> None:
        """Refuses a sale that would otherwise earn nothing without anybody noticing."""
        if currency != venue.currency and currency not in self.earn.points_per_unit:
            raise InvalidInput.at(field, f"the programme has no earning rate for {currency}")


def _fixes_last_days(programme: Programme) -> bool:
    return programme.expiry is not None and programme.expiry.kind is not ExpiryKind.INACTIVITY


class ExpiryChange(Model):
    at: datetime
    before: Expiry | None = None


class Past(Model):
    """What the programme has changed or dropped, and something may still depend on."""

    rewards: dict[str, Reward] = {}
    """Each as it was before its first change. Release 1's vouchers hold no copy of their own."""
    venues: dict[str, Venue] = {}
    """What was begun or sold at a venue can still be settled and refunded."""
    closed_at: dict[str, datetime] = {}
    expiry_changes: int = 0
    """Those that can move existing points' last days."""
    changed_expiries: list[ExpiryChange] = []
    """The latest of them. An account that was not written meanwhile goes through each when it is opened."""
    expiry_since: datetime | None = None
    """When it was last switched on."""
    logo: str | None = None
    """A hash of the latest upload. This and the next are here to be read with the programme, yet not by release 1."""
    has_passes: bool = False
    """Whether any member has ever taken a wallet pass."""

    def expiries_after(self, changes: int) -> list[ExpiryChange]:
        return self.changed_expiries[changes - self.expiry_changes :] if changes < self.expiry_changes else []

    def note_change(self, before: Programme, after: Programme, now: datetime) -> None:
        if before.expiry != after.expiry and not (_fixes_last_days(before) and _fixes_last_days(after)):
            self.expiry_changes += 1
            change = ExpiryChange(at=now, before=before.expiry)
            self.changed_expiries = [*self.changed_expiries, change][-_EXPIRIES_KEPT:]
        self.expiry_since = now if after.expiry and not before.expiry else self.expiry_since
        for reward in before.rewards:
            if (
                reward != after.find_reward(reward.id)
                and len(self.model_dump_json(exclude_defaults=True).encode()) < _MAX_PAST_BYTES
            ):
                self.rewards.setdefault(reward.id, reward)
        known = self.venues | {venue.id: venue for venue in before.venues}
        gone = [(venue_id, venue) for venue_id, venue in known.items() if not after.find_venue(venue_id)]
        self.venues = dict(gone[-_PAST_VENUES_KEPT:])
        self.closed_at = {venue_id: self.closed_at.get(venue_id, now) for venue_id in self.venues}


class Tenant(Model):
    """A programme as a deployment holds it. Every stored item belongs to one tenant."""

    id: str
    version: int
    programme: Programme
    announced: frozenset[EventType] = frozenset()
    """The events that somebody subscribes to. The others cost a till no write."""
    past: Past = Field(exclude=True, default_factory=Past)
    """An item of its own, so that an edit leaves the programme in a format that release 1 reads."""

    def logo_path(self, shape: str = "wide") -> str:
        """It changes with the picture, which depends on the colour too. Without a logo, the picture is a star."""
        return f"/logo/{self.id}/{self.programme.colour[1:].lower()}-{self.past.logo or 'none'}/{shape}.png"

    @property
    def with_closed_venues(self) -> Programme:
        """For settling or refunding what was begun at a venue that has left the programme since."""
        return self.programme.model_copy(update={"venues": [*self.programme.venues, *self.past.venues.values()]})

    def require_open(self, venue_id: str, at: datetime) -> None:
        if (closed_at := self.past.closed_at.get(venue_id)) and at >= closed_at.replace(microsecond=0):
            raise UnknownVenue(f"The programme has no venue '{venue_id}' any more")
