"""Where a chart's marks go. It is drawn in a square of 100 that the page stretches, and its labels are HTML."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

_STEPS = 4


@dataclass(frozen=True, slots=True)
class Scale:
    ticks: list[int]
    """Round numbers from the top down. Zero is always one of them."""

    @classmethod
    def covering(cls, values: Sequence[int]) -> "Scale":
        low, high = min(0, *values), max(0, *values)
        least = max((high - low) / _STEPS, 1)
        magnitude = 10 ** math.floor(math.log10(least))
        step = next(factor * magnitude for factor in (1, 2, 5, 10) if factor * magnitude >= least)
        top, bottom = math.ceil(high / step), math.floor(low / step)
        return cls([index * step for index in range(max(top, bottom + 1), bottom - 1, -1)])

    def y(self, value: int) -> float:
        return round(100 * (self.ticks[0] - value) / (self.ticks[0] - self.ticks[-1]), 2)

    def bar(self, value: int) -> dict[str, float]:
        """Refunds can make a day's figure negative."""
        top, bottom = sorted((self.y(0), self.y(value)))
        return {"y": top, "height": round(bottom - top, 2)}

    def line(self, values: Sequence[int]) -> str:
        return " ".join(f"{100 * index / (len(values) - 1):.2f},{self.y(value)}" for index, value in enumerate(values))


def percent(part: Decimal | int, whole: Decimal | int) -> str:
    """With a decimal only where it tells something."""
    share = abs(100 * Decimal(part) / whole)
    return f"{share:.1f}%" if share < 10 and share % 1 else f"{share:.0f}%"
