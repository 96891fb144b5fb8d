"""Release 1 kept no versions. Only its change log tells what was edited in its forms since a file was last applied."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from shared.domain.programme import Programme, Tenant
from shared.domain.programme_edits.differences import Id, between
from shared.domain.programme_edits.files import LostEdit
from shared.domain.revisions import Version, Way
from shared.services.identity import change_log
from shared.store.kinds.identity import Change
from shared.store.kinds.revisions import version_at
from shared.store.reader import MAX_BATCH, Reader, all_pages

_LINES_READ = 2000
_REPLACED = "Replace the programme"
_EDITED = re.compile(
    r"(?:Added|Changed|Deleted) the (?:programme's |(?:reward|promotion|product rule|tier|venue) “([^”]+)”)"
    r"(?!.*no field$)"
)


def lost_to(file: Programme, tenant: Tenant, left: Version) -> Iterator[LostEdit]:
    """`left` is release 1's last version. A line names the reward, the venue and so on, but not what it was before."""
    changes = between(tenant.programme, file)
    edits = _latest_edits(tenant, left) if changes else {}
    for change in changes:
        if line := edits.get(next((step for step in change.path if isinstance(step, Id)), None)):
            yield LostEdit(change, left.model_copy(update={"at": line.at, "by": line.by, "way": Way.FORM}))


def _latest_edits(tenant: Tenant, left: Version) -> dict[str | None, Change]:
    """By the id of what was edited. None stands for the earning rules and the settings."""
    lines = islice(all_pages(lambda cursor: change_log.page(tenant, MAX_BATCH, cursor)), _LINES_READ)
    following = Reader(tenant.id).get(version_at(left.number + 1))
    of_release_1 = (line for line in lines if not (following and following.at and line.at >= following.at))
    edits: dict[str | None, Change] = {}
    for line in takewhile(lambda line: not line.what.startswith(_REPLACED), of_release_1):
        if found := _EDITED.match(line.what):
            edits.setdefault(found[1], line)
    return edits
