"""A stamp card is another way to show points: the ledger knows no difference."""

from datetime import datetime
from typing import NamedTuple

from shared.domain.programme import Programme
from shared.domain.reward import Reward


class StampCard(NamedTuple):
    """Eleven stamps, where nine buy a coffee, are one full card and two of nine on the next."""

    size: int
    stamped: int
    full_cards: int

    @property
    def shown(self) -> int:
        """A card that has just been filled shows full, and not as the empty one after it."""
        return self.stamped or (self.size if self.full_cards else 0)


def stamp_card(programme: Programme, points: int, now: datetime) -> StampCard | None:
    """The cheapest reward that anybody can have again and again fills a card. None if the programme has no stamps."""
    if not programme.in_stamps:
        return None

    def fitness(reward: Reward) -> tuple[bool, bool, int]:
        is_running = reward.has_started(now, programme.zone) and not reward.has_ended(now, programme.zone)
        is_limited = bool(reward.tiers or reward.per_member_limit or reward.total_limit is not None)
        return is_running, not is_limited, -reward.price_points

    size = max(programme.rewards_for_a_cardful, key=fitness).price_points
    full_cards, stamped = divmod(max(points, 0), size)
    return StampCard(size, stamped, full_cards)
