"""What a pass shows, whichever wallet holds it."""

from datetime import datetime, timedelta
from typing import Self

from shared.domain.language import Language
from shared.domain.model import Model
from shared.domain.points.ledger import Ledger
from shared.domain.points.tiers import standing_on
from shared.domain.programme import Tenant
from shared.domain.stamps import StampCard, stamp_card
from shared.domain.window import day_start


class Holder(Model):
    name: str | None
    card_number: str
    points: int
    stamps: StampCard | None
    tier: str | None

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        account, tier = ledger.account, ledger.standing.tier
        return cls(
            name=account.profile.name,
            card_number=account.card_number,
            points=account.points,
            stamps=stamp_card(ledger.programme, account.points, ledger.now),
            tier=tier.name if tier else None,
        )


class Face(Model):
    programme_name: str
    colour: str
    logo: str | None
    language: Language
    holder: Holder | None
    """A void pass shows nothing of the member, since the phone may be in other hands."""

    @classmethod
    def of(cls, tenant: Tenant, language: Language, ledger: Ledger | None) -> Self:
        return cls(
            programme_name=tenant.programme.name,
            colour=tenant.programme.colour,
            logo=tenant.past.logo,
            language=language,
            holder=Holder.of(ledger) if ledger and ledger.account.is_usable else None,
        )


def next_tier_change(ledger: Ledger) -> datetime | None:
    """A tier runs out as days pass, and no entry says so."""
    account, programme = ledger.account, ledger.programme
    if not programme.tiers:
        return None
    days = [day + timedelta(days=programme.tiers.period_days) for day in account.earned_by_day]
    days += [account.granted_tier.last_day + timedelta(days=1)] if account.granted_tier else []
    tier = ledger.standing.tier
    changes = (day for day in sorted(days) if day > ledger.today and standing_on(day, account, programme).tier != tier)
    return next((day_start(day, programme.zone) for day in changes), None)
