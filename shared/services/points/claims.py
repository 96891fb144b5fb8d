"""Spending on rewards at a counter, by points or by voucher."""

from collections.abc import Sequence

from shared.domain.errors import PriceRose
from shared.domain.identifiers import voucher_code
from shared.domain.points.entry import Origin
from shared.domain.points.evaluator import Occasion, Pick
from shared.domain.points.ledger import Ledger
from shared.domain.points.redemption import Redemption
from shared.domain.programme import Tenant
from shared.services.points import approval, vouchers
from shared.services.points.booking import Booking, book_once
from shared.services.points.ledgers import require_usable
from shared.store.kinds.points import booked_at, voucher_at
from shared.store.reader import Reader
from shared.store.work import Work


def claim(
    tenant: Tenant,
    member_id: str,
    origin: Origin,
    reward_ids: Sequence[str],
    voucher_codes: Sequence[str],
    shown_points: int | None = None,
) -> Booking:
    """No bill is known, so a minimum spend is for the cashier to check. A price above `shown_points` is refused."""

    def book(work: Work, ledger: Ledger) -> None:
        venue = tenant.programme.venue(origin.venue_id)
        picks = picks_for(work, require_usable(ledger), reward_ids, voucher_codes)
        if shown_points is not None and (points := sum(pick.points for pick in picks)) > shown_points:
            raise PriceRose(f"It costs {points} points now")
        occasion = Occasion(work.now, venue.id, venue.currency)
        ledger.claim(origin, approval.approve(work, tenant.programme, ledger, picks, occasion))

    ref = booked_at("claim", origin.venue_id, origin.reference)
    return book_once(tenant, member_id, ref, tuple(asked_for(reward_ids, voucher_codes)), book)


def picks_for(reader: Reader, ledger: Ledger, reward_ids: Sequence[str], voucher_codes: Sequence[str]) -> list[Pick]:
    reader.fetch(*map(voucher_at, voucher_codes))
    by_voucher = [vouchers.pick(ledger, vouchers.find(reader, code)) for code in voucher_codes]
    return by_voucher + [Pick(ledger.programme.reward(reward_id)) for reward_id in reward_ids]


def asked_for(reward_ids: Sequence[str], voucher_codes: Sequence[str]) -> list[str]:
    """The same for two requests that want the same, however they write it."""
    return sorted([*map(str.casefold, reward_ids), *(f"voucher {voucher_code(code)}" for code in voucher_codes)])


def paid_for(redemptions: Sequence[Redemption]) -> list[str]:
    uses = [redemption for redemption in redemptions for _ in range(redemption.quantity)]
    return asked_for(
        [use.reward_id for use in uses if not use.voucher], [use.voucher.code for use in uses if use.voucher]
    )
