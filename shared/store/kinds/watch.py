"""Where findings live, and each day's list of them for the mail."""

from datetime import UTC, datetime, time

from shared.domain.watch.finding import KEPT_FOR, Digest, Finding
from shared.store.items import Kind

SHOWN = "shown"

FINDING = Kind(
    "finding",
    Finding,
    discard_at=lambda finding: datetime.combine(finding.day + KEPT_FOR, time.max, UTC),
    listed_as=lambda finding: (SHOWN, f"{finding.day}/{finding.id}") if finding.is_shown else None,
    since=2,
)
DIGEST = Kind("digest", Digest, due_at=lambda digest: digest.due_at, since=2, due_since=2)
"""Under the day on which its findings were noticed."""
