"""What a guest can be given at this counter now."""

from typing import NamedTuple

from shared.domain.points.evaluator import Failure, Occasion, Pick
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.domain.venue import Venue
from shared.services.points import approval
from shared.store.reader import Reader


class Choice(NamedTuple):
    pick: Pick
    hindrance: Failure | None = None


def choices(tenant: Tenant, ledger: Ledger, venue: Venue, first: str | None = None) -> list[Choice]:
    """Every voucher, since the guest may be holding one up that is not good here, and the rewards within reach."""
    reader, programme = Reader(tenant.id), tenant.programme
    occasion = Occasion(ledger.now, venue.id, venue.currency)
    rewards = [Choice(pick) for pick in approval.within_reach(reader, programme, ledger, occasion) if not pick.voucher]
    vouchers = sorted(ledger.account.vouchers.values(), key=lambda voucher: voucher.code != first)
    picks = [Pick(reward, 1, voucher) for voucher in vouchers if (reward := voucher.reward(programme))]
    judged = (Choice(pick, *approval.judge(reader, programme, ledger, [pick], occasion)[:1]) for pick in picks)
    return [*judged, *rewards]
