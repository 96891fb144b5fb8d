"""Rate limits, as counters in fixed windows. The HTTP API has none of its own per client."""

from datetime import datetime
from typing import NamedTuple

from shared.domain.errors import RateLimited
from shared.store.items import Counter
from shared.store.kinds.identity import uses_in_window
from shared.store.reader import Reader
from shared.store.work import Work


class RateLimit(NamedTuple):
    name: str
    most: int
    window_s: int

    def counter(self, subject: str, now: datetime) -> Counter:
        ends = (int(now.timestamp()) // self.window_s + 1) * self.window_s
        return uses_in_window(self.name, subject, ends)

    def is_reached(self, reader: Reader, subject: str) -> bool:
        return reader.counts(self.counter(subject, reader.now)).get("uses", 0) >= self.most

    def require_room(self, reader: Reader, subject: str) -> None:
        if self.is_reached(reader, subject):
            wait_s = self.window_s - int(reader.now.timestamp()) % self.window_s
            raise RateLimited(f"Too many {self.name}: try again in {wait_s} s", wait_s)

    def record(self, work: Work, subject: str) -> None:
        """Counts one use. Check for room first: at the limit the commit conflicts, and the next run sees why."""
        work.add(self.counter(subject, work.now), "uses", 1, at_most=self.most)

    def reset(self, work: Work, subject: str) -> None:
        work.overwrite(self.counter(subject, work.now), {})
