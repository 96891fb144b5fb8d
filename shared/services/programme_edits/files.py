"""Applying a programme's file without wiping what was edited elsewhere since the file was last applied or fetched."""

from itertools import islice

from shared.domain.errors import Conflict
from shared.domain.programme import Programme, Tenant
from shared.domain.programme_edits.files import Staleness, lost_edits, reverted_edits, stamp_of
from shared.domain.revisions import AppliedFiles, Version, Way
from shared.services import programmes
from shared.services.programme_edits import release_1_edits, versions
from shared.store.kinds.revisions import APPLIED_FILES, EVERY_VERSION, VERSION
from shared.store.reader import Reader, all_pages

_STEPS_TRACED = 60
"""An edit from before these is still noticed, but not who made it."""
_FIELDS_NAMED = 10


def stamp_for(tenant: Tenant) -> str | None:
    """For a file that is fetched now. None while only files have made the programme, and there is no edit to know."""
    version = versions.named(tenant, str(tenant.version))
    return stamp_of(version) if version.follows_edits or not version.way else None


def staleness_of(tenant: Tenant, draft: Programme, file_name: str, stamp: str | None) -> Staleness:
    """A file with a new name and no stamp is taken for a copy of the last one applied, or of the first version."""
    reader = Reader(tenant.id)
    applied = (reader.get(APPLIED_FILES) or AppliedFiles()).versions
    known = max(applied.get(file_name, 0), _fetched_as(reader, tenant, stamp))
    base = versions.find(reader, tenant, known or max(applied.values(), default=0)) or _first(reader, tenant)
    traced = min(tenant.version - (base.number if known else 0), _STEPS_TRACED)
    steps = list(islice(all_pages(lambda cursor: versions.page(tenant, cursor=cursor)), traced))
    lost = lost_edits(base.programme, tenant.programme, draft, [s for s in steps if s.version.number > base.number])
    if not known:
        lost += reverted_edits(tenant.programme, draft, steps)
        if not (applied or base.way):
            lost += release_1_edits.lost_to(draft, tenant, base)
    once_each = {edit.difference.path: edit for edit in lost}
    return Staleness(known or None, list(once_each.values()))


def apply(
    programme_id: str, draft: Programme, expected_version: int, file_name: str, stamp: str | None, *, overwrite: bool
) -> Tenant:
    """For a draft that has passed `require_consistent`."""
    tenant = programmes.latest(programme_id)
    if draft != tenant.programme:
        programmes.require_version(tenant, expected_version)
    if not overwrite and (lost := staleness_of(tenant, draft, file_name, stamp).lost_edits):
        fields = ", ".join(edit.difference.field for edit in lost[:_FIELDS_NAMED])
        raise Conflict(f"The file would wipe edits that were made since it was applied or fetched: {fields}")
    source = programmes.Source(Way.FILE, file_name=file_name)
    return programmes.save_checked(programme_id, draft, expected_version, source)


def _first(reader: Reader, tenant: Tenant) -> Version:
    kept = reader.under(VERSION, EVERY_VERSION, limit=1).items
    return kept[0] if kept else Version(number=tenant.version, programme=tenant.programme)


def _fetched_as(reader: Reader, tenant: Tenant, stamp: str | None) -> int:
    number = (stamp or "").partition("-")[0]
    version = versions.find(reader, tenant, int(number)) if number.isdecimal() else None
    return version.number if version and stamp_of(version) == stamp else 0
