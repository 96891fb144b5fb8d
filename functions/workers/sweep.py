"""Looks at every item whose time has come. What it has no time for is still due in the next run."""

from aws_lambda_powertools.utilities.typing import LambdaContext

from functions.workers import due
from functions.workers.dispatch import module_for
from shared.domain.points.actor import CALENDAR
from shared.runtime import acting, clock, telemetry
from shared.runtime.http import Event
from shared.runtime.telemetry import logger
from shared.store.due import due_keys
from shared.store.kinds.points import ENTRY

_RESERVE_MS = 10_000
"""Enough for one more item while the store is slow."""


def handler(event: Event, context: LambdaContext) -> Event:
    reviewed = failed = 0
    finished = True
    with telemetry.invocation(context):
        for key in due_keys(clock.now()):
            if context.get_remaining_time_in_millis() < _RESERVE_MS:
                finished = False
                break
            try:
                with acting.scope(CALENDAR):
                    module_for(due, key.kind).review(key)
                reviewed += key.kind != ENTRY.name  # Only the report waits for an entry.
            except Exception:
                logger.exception("A due item failed", programme_id=key.programme_id, kind=key.kind)
                failed += 1
        telemetry.count("Swept")
        telemetry.count("Reviewed", reviewed)
        telemetry.count("Failed", failed)
        if reviewed or failed:
            logger.info("Swept", reviewed=reviewed, failed=failed, finished=finished)
    return {"reviewed": reviewed, "failed": failed, "finished": finished}
