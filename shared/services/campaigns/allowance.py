"""The part of SES's rate and daily quota that campaigns may use. The rest is kept for sign-in links and other mail."""

import math
import time
from datetime import datetime, timedelta
from functools import lru_cache

from botocore.exceptions import ClientError

from shared.messaging.failures import TryAgain
from shared.runtime import aws, clock
from shared.store.kinds.campaigns import PACE, Pace
from shared.store.kinds.mail import EVERY_PROGRAMME
from shared.store.work import Work, transact

_KEPT_SHARE_OF_A_DAY = 0.2
_LEAST_KEPT_A_DAY = 100
_LEAST_PER_SECOND = 0.2
_LONGEST_SLEEP = timedelta(seconds=10)
_AFTER_THROTTLING = timedelta(minutes=1)
_WHILE_QUOTA_IS_USED = timedelta(minutes=10)


class Wait(Exception):
    """No campaign mail may leave before then. That is no failure."""

    def __init__(self, until: datetime, *, for_quota: bool = False) -> None:
        self.until, self.for_quota = until, for_quota


class Allowance:
    """Ask anew for each job: the quota is the account's, so other senders use it too."""

    def __init__(self) -> None:
        try:
            quota = aws.ses().get_send_quota()
        except ClientError as error:
            if error.response["Error"]["Code"] == "Throttling":  # SES answers this question once a second.
                raise Wait(clock.now() + _LONGEST_SLEEP) from None
            raise
        rate, daily = quota["MaxSendRate"], quota["Max24HourSend"]
        self._gap = timedelta(seconds=1 / max(min(rate / 2, rate - 1), _LEAST_PER_SECOND))
        kept = max(daily * _KEPT_SHARE_OF_A_DAY, _LEAST_KEPT_A_DAY)
        self._left = math.inf if daily < 0 else daily - kept - quota["SentLast24Hours"]  # SES writes "no limit" as -1.

    def require_quota(self) -> None:
        if self._left < 1:
            raise Wait(clock.now() + _WHILE_QUOTA_IS_USED, for_quota=True)

    def take_one(self) -> None:
        """Returns when one mail may leave. The campaigns of all programmes stand in one line."""

        def book(work: Work) -> datetime:
            pace = work.get(PACE)
            slot = max(work.now, pace.next_at) if pace else work.now
            if slot > work.now + _LONGEST_SLEEP:
                raise Wait(slot)
            work.put(PACE, Pace(next_at=slot + self._gap))
            return slot

        self.require_quota()
        slot = transact(EVERY_PROGRAMME, book)
        self._left -= 1
        time.sleep(max((slot - clock.now()).total_seconds(), 0))


def require_spare_quota() -> None:
    """For marketing mail outside a campaign, whose job steps back instead of waiting."""
    try:
        _lately(clock.now().replace(second=0, microsecond=0)).require_quota()
    except Wait as wait:
        raise TryAgain("SES's quota is kept for sign-in links", (wait.until - clock.now()).total_seconds()) from None


@lru_cache(maxsize=1)
def _lately(_minute: datetime) -> Allowance:
    return Allowance()


def give_way() -> Wait:
    """SES is throttling, so other mail needs the rate: every campaign leaves it alone for a while."""

    def change(work: Work) -> Wait:
        work.fetch(PACE)
        work.put(PACE, Pace(next_at=work.now + _AFTER_THROTTLING))
        return Wait(work.now + _AFTER_THROTTLING)

    return transact(EVERY_PROGRAMME, change)
