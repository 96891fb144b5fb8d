"""The account: everything about one member that must change together. Each part of it is bounded."""

import calendar
from collections import Counter
from datetime import date, datetime, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from shared.domain.birthdays import MonthDay, OptionalBirthday, typed_day_first
from shared.domain.errors import Conflict, InvalidInput
from shared.domain.formats import Since
from shared.domain.identifiers import Email, Phone
from shared.domain.language import Language
from shared.domain.model import Input, Model, OptionalLabel, blank_as_none
from shared.domain.points import lots
from shared.domain.points.actor import Signature
from shared.domain.points.entry import Origin
from shared.domain.points.lots import NEVER, Lots
from shared.domain.points.redemption import Redemption, stock_units
from shared.domain.points.split_order import SplitOrder
from shared.domain.points.voucher import Voucher
from shared.domain.points.write_offs import WriteOff
from shared.domain.reward import Reward
from shared.domain.rules import Referral

__all__ = ["MAX_HOLDS", "MAX_VOUCHERS", "Account", "Hold", "Profile", "Redemption", "Voucher", "stock_units"]

MAX_HOLDS = 20
MAX_VOUCHERS = 100
_MAX_VOUCHER_BYTES = 200_000
"""Half of what an item holds."""
_CARD_DIGITS_SHOWN = 4
_YEAR = timedelta(days=365)


class Profile(Input):
    """With the card number, this is all the personal data of an account."""

    name: OptionalLabel = None
    email: Annotated[Email | None, BeforeValidator(blank_as_none)] = None
    birthday: OptionalBirthday = None
    language: Annotated[Language | None, BeforeValidator(blank_as_none)] = None
    phone: Annotated[Phone | None, BeforeValidator(blank_as_none), Since(2)] = None

    @model_validator(mode="before")
    @classmethod
    def _read_other_birthdays(cls, given: Any) -> Any:
        """A form says that its guests type the day first. An app may send back the member that it was answered."""
        if not isinstance(given, dict):
            return given
        if isinstance(typed := given.get("birthday"), str) and given.get("dateOrder") == "dmy":
            return given | {"birthday": typed_day_first(typed)}
        if not typed and (without_year := given.get("birthdayWithoutYear")):
            return given | {"birthday": without_year}
        return given

    @property
    def date_of_birth(self) -> date | None:
        return None if isinstance(self.birthday, MonthDay) else self.birthday

    @property
    def name_parts(self) -> tuple[str | None, str | None]:
        """The first word and the rest, for protocols that want a first name and a surname."""
        first, _, rest = (self.name or "").partition(" ")
        return first or None, rest.strip() or None

    def birthday_from(self, day: date) -> date | None:
        """The first birthday on or after that day. 29 February falls on the 28th in other years."""
        if not (born := self.birthday):
            return None
        in_year = (
            date(year, born.month, min(born.day, calendar.monthrange(year, born.month)[1]))
            for year in (day.year, day.year + 1)
        )
        return next(birthday for birthday in in_year if birthday >= day)


class Hold(Model):
    redemptions: list[Redemption]
    lots: Lots = {}
    expires_at: datetime
    settles_as: Origin | None = None
    """If set, the hold is settled at its deadline instead of released: the guest already has the reward."""
    order_key: Annotated[str | None, Since(2)] = None
    """Of the split order that it is for."""
    by: Signature = None
    """The till whose entry it becomes, if it settles by itself."""


class GrantedTier(Model):
    """The member has at least this tier on these days, whatever they earn."""

    tier_id: str
    first_day: date
    last_day: date


class MergedMember(Model):
    """A member who became part of this account. Their entries stay under their own id."""

    entry_count: int
    card_number: str | None = None
    """None once that card is dead."""
    card_generations: tuple[int, int] | None = None
    """Theirs and ours at the merge. Their tokens work until ours goes up."""


class MarketingConsent(Model):
    """To mail that is not about the account. It is given for one mailbox, and ends when the member leaves that."""

    given_at: datetime
    withdrawn_at: datetime | None = None
    unsubscribe_token: str
    """The same in every mail. It can only withdraw the consent, so it is kept as it is."""


class Invitation(Model):
    """Of a member who joined by another's referral link."""

    referrer_id: str
    at: datetime
    terms: Referral
    """As they were promised."""
    rewards: list[Reward] = []
    """Those of the terms, likewise, until it is settled."""
    entries_seen: int = 0
    """None of these is a first purchase."""
    settled: bool = False


class WithheldApart(Model):
    """What the cap kept back from members who were merged in, on days when this account had a cap of its own."""

    member_ids: list[str]
    by_day: dict[date, int]


class Account(Model):
    id: str
    created_at: datetime
    card_number: str
    profile: Profile = Field(default_factory=Profile)
    consented_at: datetime | None = None
    """To having a card. It allows no marketing."""
    marketing: Annotated[MarketingConsent | None, Since(2)] = None
    blocked: bool = False
    erased: bool = False
    card_generation: int = 0
    """Goes up when the card is blocked or replaced. Codes and tokens of an earlier generation are dead."""
    blocked_at: Annotated[datetime | None, Since(2)] = None
    cards_ended: Annotated[dict[str, datetime], Since(2)] = {}
    """By a hash of its number, when each of the latest replaced cards stopped working."""
    address_changes: Annotated[int, Since(2)] = 0
    merged: Annotated[dict[str, MergedMember], Since(2)] = {}
    merged_into: Annotated[str | None, Since(2)] = None
    """If set, this account is empty and only says where to look."""

    lots: Lots = {}
    debt: int = 0
    write_offs: Annotated[list[WriteOff], Since(2)] = []
    holds: dict[str, Hold] = {}
    usage: dict[str, int] = {}
    mailbox_usage: Annotated[dict[str, int], Since(2)] = {}
    """Uses by other accounts of the same mailbox. They count towards a limit per member too."""
    same_mailbox: Annotated[list[str], Since(2)] = []
    """The ids of those accounts, which are told of this one's uses."""
    vouchers: dict[str, Voucher] = {}
    entry_count: int = 0

    earned_by_day: dict[date, int] = {}
    """Kept only while the programme has tiers or a daily cap, and only as far back as they look."""
    withheld_by_day: Annotated[dict[date, int], Since(2)] = {}
    """What the daily cap kept back, on the latest days that reached it. A refund comes out of this first."""
    withheld_apart: Annotated[list[WithheldApart], Since(2)] = []
    split_orders: Annotated[list[SplitOrder], Since(2)] = []
    granted_tier: Annotated[GrantedTier | None, Since(2)] = None
    last_visit: Annotated[date | None, Since(2)] = None
    """Kept only while points expire by inactivity."""
    back_since: Annotated[date | None, Since(2)] = None
    """The first visit after the latest absence that was long enough to cost points."""
    expiry_changes: Annotated[int, Since(2)] = 0
    """How many of the programme's changes of expiry its points have followed."""
    lapsed: Lots = {}
    """The latest expired lots, so that a refund does not take them a second time, and a late report finds them."""
    warned_through: date | None = None
    next_birthday: date | None = None
    last_birthday_gift: date | None = None
    absence_from: Annotated[date | None, Since(2)] = None
    """No win-back gift is due before an absence from this day would be long enough."""
    won_back_on: Annotated[date | None, Since(2)] = None
    invitation: Annotated[Invitation | None, Since(2)] = None
    referrals_by_day: Annotated[dict[date, int], Since(2)] = {}
    """The gifts that this member has had for inviting others, as far back as their cap looks."""
    passes: Annotated[dict[str, datetime | None], Since(2)] = {}
    """The serial numbers of its wallet passes. With each, since when an update waits in the outbox, if one does."""
    review_at: datetime | None = None
    """When the sweep must next look at this account."""

    @property
    def points(self) -> int:
        """What the member can spend. Negative after a refund of points that were spent."""
        return lots.total(self.lots) - self.debt

    @property
    def held_points(self) -> int:
        return sum(lots.total(hold.lots) for hold in self.holds.values())

    @property
    def balance(self) -> int:
        """The sum of the account's entries."""
        return self.points + self.held_points

    @property
    def next_expiry(self) -> tuple[date, int] | None:
        last_day = min(self.lots, default=NEVER)
        return None if last_day == NEVER else (last_day, self.lots[last_day])

    @property
    def ids(self) -> list[str]:
        """Its own, and those of the members who became part of it."""
        return [self.id, *self.merged]

    @property
    def card_numbers(self) -> list[str]:
        return [self.card_number, *(member.card_number for member in self.merged.values() if member.card_number)]

    @property
    def is_usable(self) -> bool:
        return not (self.blocked or self.erased or self.merged_into)

    @property
    def marketing_since(self) -> datetime | None:
        """When the consent was given, if it stands."""
        return self.marketing.given_at if self.marketing and not self.marketing.withdrawn_at else None

    @property
    def accepts_marketing(self) -> bool:
        """Whether marketing may be sent now."""
        return bool(self.marketing_since and self.profile.email) and self.is_usable

    def withdraw_marketing(self, at: datetime) -> None:
        if self.marketing:
            self.marketing.withdrawn_at = self.marketing.withdrawn_at or at

    def recent_referrals(self, today: date) -> dict[date, int]:
        return {day: count for day, count in self.referrals_by_day.items() if today - day < _YEAR}

    def as_shown_for_a_phone_number(self) -> "Account":
        """For a till's screen: enough to greet the guest. Whoever typed the number may be a stranger."""
        first_name, surname = self.profile.name_parts
        name = f"{first_name} {surname[0]}." if surname else first_name
        shown_digits = min(_CARD_DIGITS_SHOWN, len(self.card_number) // 3)
        return self.model_copy(
            update={
                "profile": Profile.model_construct(name=name, language=self.profile.language),
                "card_number": "…" + self.card_number[len(self.card_number) - shown_digits :],
                "merged": {},
                "marketing": None,
            }
        )

    def split_order(self, key: str, at: datetime) -> SplitOrder | None:
        return next((order for order in self.split_orders if order.key == key and order.goes_on_at(at)), None)

    def join_split_order(self, key: str, at: datetime) -> SplitOrder:
        if not (order := self.split_order(key, at)):
            self.split_orders.append(order := SplitOrder(key=key, last_at=at))
        order.last_at = max(order.last_at, at)
        return order

    def add_voucher(self, voucher: Voucher) -> None:
        owned = [*self.vouchers.values(), voucher]
        size = sum(len(one.model_dump_json(exclude_defaults=True).encode()) for one in owned)
        if len(owned) > MAX_VOUCHERS or size > _MAX_VOUCHER_BYTES:
            raise Conflict(f"The member has {len(self.vouchers)} unused vouchers, which is the limit")
        self.vouchers[voucher.code] = voucher.model_copy()

    def rewards_in_order(self, key: str, at: datetime) -> Counter[str]:
        """Those that its other parts have paid for, or hold."""
        held = (redemption for hold in self.holds.values() if hold.order_key == key for redemption in hold.redemptions)
        order = self.split_order(key, at)
        return Counter(redemption.reward_id for redemption in held) + (order.rewards if order else Counter())

    def uses_of(self, reward_id: str) -> int:
        return self.usage.get(reward_id, 0) + self.mailbox_usage.get(reward_id, 0)

    def set_profile(self, profile: Profile, today: date) -> None:
        if profile.birthday != self.profile.birthday:
            if profile.date_of_birth and profile.date_of_birth > today:
                raise InvalidInput.at("birthday", "is in the future")
            # Changing the date must not bring a second gift in one year.
            earliest = date(self.last_birthday_gift.year + 1, 1, 1) if self.last_birthday_gift else today
            self.next_birthday = profile.birthday_from(max(today, earliest))
        self.profile = profile
