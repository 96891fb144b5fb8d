"""Bodies of the calls about members."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from shared.domain.basket import Channel
from shared.domain.birthdays import MonthDay
from shared.domain.identifiers import CardNumber
from shared.domain.kiosk import Wanted
from shared.domain.language import Language
from shared.domain.model import MAX_POINTS, Count, Input, Label, Model, Note, OptionalLabel, Whole, blank_as_none
from shared.domain.money import to_units
from shared.domain.points.account import Profile, Voucher
from shared.domain.points.actor import Actor
from shared.domain.points.cards import FoundBy
from shared.domain.points.entry import Entry, EntryKind, Reason
from shared.domain.points.ledger import Ledger
from shared.domain.programme import PhoneUse
from shared.domain.window import Deadline
from shared.messaging import mail_stops
from shared.phones import phone_field
from shared.protocols.admin.paging import Listing, PageQuery
from shared.store.kinds.mail import MailStop


class NewCard(Input):
    card_number: Annotated[CardNumber | None, BeforeValidator(blank_as_none)] = None


class TypedProfile(Profile):
    phone: Annotated[
        OptionalLabel, Field(description="As people type it. Without a country code, it is of the programme's country.")
    ] = None

    def profile_in(self, country: str | None, current_phone: str | None = None) -> Profile:
        phone = phone_field(self.phone, country, current_phone)
        return Profile(name=self.name, email=self.email, birthday=self.birthday, language=self.language, phone=phone)


_MarketingConsent = Annotated[
    bool | None, Field(description="Whether the guest agrees to marketing mail. It needs an address, and ends with it.")
]


class NewMember(TypedProfile, NewCard):
    marketing_consent: _MarketingConsent = None

    @property
    def profile(self) -> Profile:
        return self.profile_in(None)


class MemberChanges(TypedProfile):
    """A field that is left out stays as it is. Null clears it."""

    marketing_consent: _MarketingConsent = None

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, given: Any) -> Any:
        return given

    @property
    def marketing(self) -> bool | None:
        """None if it stays as it is."""
        return bool(self.marketing_consent) if "marketing_consent" in self.model_fields_set else None

    @property
    def changes(self) -> dict[str, object]:
        return self.changes_in(None)

    def changes_in(self, country: str | None, current_phone: str | None = None) -> dict[str, object]:
        profile = self.profile_in(country, current_phone)
        return {name: value for name, value in profile if name in self.model_fields_set}


class MemberQuery(PageQuery):
    q: Annotated[
        str | None,
        Field(max_length=300, description="A card or phone number, an address, an id, or how a name's words begin."),
    ] = None


class NewAdjustment(Input):
    id: Annotated[Label, Field(description="Your own id for it. A repeat changes nothing.")]
    points: Annotated[Whole, Field(ge=-MAX_POINTS, le=MAX_POINTS)]
    reason: Note


class NewVoucher(Input):
    reward_id: Label
    expires_at: Deadline | None = None
    uses: Count = 1
    id: Annotated[OptionalLabel, Field(description="Your own id for it. A repeat gets the same voucher.")] = None
    announce: Annotated[bool, Field(description="Whether to mail the member about it.")] = True


class NewGrant(Input):
    tier_id: Label
    until: Annotated[date, Field(le=date(9000, 1, 1), description="Its last day.")]


class PickedReward(Input):
    reward_id: OptionalLabel = None
    voucher_code: OptionalLabel = None
    quantity: Count = 1

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if not (self.reward_id or self.voucher_code):
            raise ValueError("needs 'rewardId' or 'voucherCode'")
        return self


class NewKioskCode(Input):
    rewards: Annotated[list[PickedReward], Field(max_length=20)] = []

    @property
    def wanted(self) -> list[Wanted]:
        return [Wanted(**picked.model_dump()) for picked in self.rewards]


class OneTimeCode(Model):
    code: str
    expires_at: datetime


class AdjustmentView(Model):
    id: str
    points: int
    points_after: int


class GrantView(Model):
    tier_id: str
    until: date


class TierView(Model):
    id: str | None
    name: str | None
    points_in_period: int
    next_id: str | None
    points_to_next: int | None
    granted: Annotated[GrantView | None, Field(description="A higher tier that is earned outranks it.")] = None


class ExpiringView(Model):
    points: int
    last_day: date


class VoucherView(Model):
    code: str
    reward_id: str
    expires_at: datetime | None = None
    uses: int = 1
    bought_for: Annotated[
        int | None, Field(description="The points that handing it back returns. Null for a gift.")
    ] = None

    @classmethod
    def of(cls, voucher: Voucher, /, **more: object) -> Self:
        bought_for = sum(voucher.bought.lots.values()) if voucher.bought else None
        return cls.model_validate({**dict(voucher), "bought_for": bought_for, **more})


class MemberView(Model):
    id: str
    card_number: str
    other_card_numbers: Annotated[list[str], Field(description="Of members merged into this one.")] = []
    name: str | None
    email: str | None
    phone: Annotated[str | None, Field(description="In E.164, such as `+421905123456`.")] = None
    birthday: date | None
    birthday_without_year: Annotated[
        str | None, Field(description="Such as `--05-31`, if the year is not known. Then `birthday` is null.")
    ] = None
    language: Language | None
    blocked: bool
    created_at: datetime
    points: Annotated[int, Field(description="What can be spent now.")]
    held_points: int
    next_expiry: ExpiringView | None
    tier: TierView | None
    vouchers: list[VoucherView]
    mail_stopped: Annotated[
        MailStop | None, Field(description="Why the address gets no mail, not even a sign-in link.")
    ] = None
    marketing_consent: Annotated[bool, Field(description="Without it, only mail about the account is sent.")] = False
    marketing_consent_at: Annotated[datetime | None, Field(description="When it was last given.")] = None
    marketing_withdrawn_at: datetime | None = None

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        return cls.of_each([ledger])[0]

    @classmethod
    def of_each(cls, ledgers: Sequence[Ledger]) -> list[Self]:
        """Looks up all their addresses in one round trip."""
        stops = mail_stops.find_all(ledger.account.profile.email for ledger in ledgers)
        return [cls._of(ledger, stops.get(ledger.account.profile.email)) for ledger in ledgers]

    @classmethod
    def _of(cls, ledger: Ledger, mail_stop: MailStop | None) -> Self:
        account, standing, expiring = ledger.account, ledger.standing, ledger.account.next_expiry
        born, grant = account.profile.birthday, account.granted_tier if standing.granted else None
        tier = TierView(
            id=standing.tier.id if standing.tier else None,
            name=standing.tier.name if standing.tier else None,
            points_in_period=standing.points,
            next_id=standing.next_tier.id if standing.next_tier else None,
            points_to_next=standing.points_to_next,
            granted=GrantView(tier_id=grant.tier_id, until=grant.last_day) if grant else None,
        )
        return cls(
            id=account.id,
            card_number=account.card_number,
            other_card_numbers=account.card_numbers[1:],
            **{name: value for name, value in account.profile if name != "birthday"},
            birthday=account.profile.date_of_birth,
            birthday_without_year=born.isoformat() if isinstance(born, MonthDay) else None,
            blocked=account.blocked,
            created_at=account.created_at,
            points=account.points,
            held_points=account.held_points,
            next_expiry=ExpiringView(last_day=expiring[0], points=expiring[1]) if expiring else None,
            tier=tier if ledger.programme.tiers else None,
            vouchers=list(map(VoucherView.of, account.vouchers.values())),
            mail_stopped=mail_stop,
            marketing_consent=account.marketing_since is not None,
            marketing_consent_at=account.marketing.given_at if account.marketing else None,
            marketing_withdrawn_at=account.marketing.withdrawn_at if account.marketing else None,
        )


class ListedMember(MemberView):
    found_by: Annotated[
        FoundBy | None, Field(description="What `q` was to this member. A `replacedCard` may be in a finder's hands.")
    ] = None
    may_spend: Annotated[
        bool | None, Field(description="Whether a guest who gave only `q` may spend the member's points.")
    ] = None

    def found(self, ledger: Ledger, found_by: FoundBy) -> Self:
        phone_spends = found_by is FoundBy.PHONE and ledger.programme.identify_by_phone is PhoneUse.SPEND
        is_proof = phone_spends or found_by in (FoundBy.CARD, FoundBy.ID, FoundBy.EMAIL)
        return self.model_copy(update={"found_by": found_by, "may_spend": is_proof and not self.blocked})

    @classmethod
    def at_counter(cls, ledger: Ledger, found_by: FoundBy) -> Self:
        """A phone number shows only enough to greet the guest."""
        if found_by is FoundBy.PHONE:
            account = ledger.account.as_shown_for_a_phone_number().model_copy(update={"vouchers": {}})
            return cls.of(Ledger(account, ledger.programme, ledger.now)).found(ledger, found_by)
        return cls.of(ledger).found(ledger, found_by)


class MemberListing(Listing[ListedMember]):
    unreadable: Annotated[
        list[str], Field(description="The ids of members who belong on this page, and whose account cannot be read.")
    ] = []


class EntryView(Model):
    member_id: Annotated[str | None, Field(description="After a merge, the id under which it is numbered.")] = None
    number: int
    kind: EntryKind
    at: datetime
    points: int
    balance: Annotated[int, Field(description="Spendable and held points after this entry.")]
    reasons: list[Reason]
    channel: Channel | None
    reference: str | None
    venue_id: str | None
    amount: Decimal | None
    currency: str | None
    note: str | None
    undoes: Annotated[int | None, Field(description="The number of the entry that this one took back.")] = None
    by: Annotated[
        Actor | None, Field(description="Who caused it. Null if release 1 made it, which did not record that.")
    ] = None

    @classmethod
    def of(cls, entry: Entry) -> Self:
        return cls(
            member_id=entry.member_id,
            number=entry.number,
            kind=entry.kind,
            at=entry.at,
            points=entry.points,
            balance=entry.balance,
            reasons=entry.reasons,
            **dict(entry.origin),
            amount=to_units(entry.amount_minor or 0, entry.currency) if entry.currency else None,
            currency=entry.currency,
            note=entry.note,
            undoes=entry.undoes,
            by=entry.by,
        )
