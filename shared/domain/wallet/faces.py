"""What a pass shows, whichever wallet holds it."""

from datetime import datetime, timedelta
from typing import Self

from shared.domain.language import Language
from shared.domain.model import Model
from shared.domain.points.ledger import Ledger
from shared.domain.points.tiers import standing_on
from shared.domain.programme import Tenant
from shared.domain.stamps import StampCard, stamp_card
from shared.domain.window import day_start, in_zone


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


def next_change(ledger: Ledger) -> datetime | None:
    """When the face changes as time passes, with no entry to say so."""
    return min(filter(None, (_next_tier(ledger), _next_stamp_card(ledger))), default=None)


def _next_tier(ledger: Ledger) -> datetime | None:
    account, programme = ledger.account, ledger.programme
    if not programme.tiers:
        return None
    days = [day + timedelta(days=programme.tiers.period_days) for day in account.earned_by_day]
    days += [account.granted_tier.last_day + timedelta(days=1)] if account.granted_tier else []
    tier = ledger.standing.tier
    changes = (day for day in sorted(days) if day > ledger.today and standing_on(day, account, programme).tier != tier)
    return next((day_start(day, programme.zone) for day in changes), None)


def _next_stamp_card(ledger: Ledger) -> datetime | None:
    """The reward that fills the card may start or end."""
    programme, points = ledger.programme, ledger.account.points
    if not (today := stamp_card(programme, points, ledger.now)):
        return None
    edges = (in_zone(at, programme.zone) for one in programme.rewards for at in (one.starts_at, one.ends_at) if at)
    return min((at for at in edges if at > ledger.now and stamp_card(programme, points, at) != today), default=None)
