"""Applying a programme's file without wiping what was edited elsewhere since the file was last applied or fetched."""

from itertools import islice, takewhile

from shared.domain.errors import Conflict
from shared.domain.programme import Programme, Tenant
from shared.domain.programme_edits.files import Staleness, lost_edits, stamp_of
from shared.domain.revisions import AppliedFiles, Version, Way
from shared.services import programmes
from shared.services.programme_edits import versions
from shared.store.kinds.programmes import APPLIED_FILES, EVERY_VERSION, VERSION
from shared.store.reader import Reader, all_pages

_STEPS_TRACED = 60
"""An edit from before these is still noticed, but not who made it."""
_FIELDS_NAMED = 10


def stamp_for(tenant: Tenant) -> str | None:
    """For a file that is fetched now. None if the version in force came from a file, which then knows all edits."""
    version = versions.named(tenant, str(tenant.version))
    return None if version.way in (Way.FILE, Way.SETUP) else stamp_of(version)


def staleness_of(tenant: Tenant, draft: Programme, file_name: str, stamp: str | None) -> Staleness:
    base = _last_known(tenant, file_name, stamp)
    steps = all_pages(lambda cursor: versions.page(tenant, cursor=cursor))
    since = takewhile(lambda step: step.version.number > base.number, islice(steps, _STEPS_TRACED))
    return Staleness(base.number, lost_edits(base.programme, tenant.programme, draft, since))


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


def _last_known(tenant: Tenant, file_name: str, stamp: str | None) -> Version:
    """A file with a new name and no stamp is taken for a copy of the last one applied, or of the first version."""
    reader = Reader(tenant.id)
    applied = (reader.get(APPLIED_FILES) or AppliedFiles()).versions
    number = max(applied.get(file_name, 0), _fetched_as(reader, tenant, stamp)) or max(applied.values(), default=0)
    if known := versions.find(reader, tenant, number):
        return known
    first = reader.under(VERSION, EVERY_VERSION, limit=1).items
    return first[0] if first else Version(number=tenant.version, programme=tenant.programme)


def _fetched_as(reader: Reader, tenant: Tenant, stamp: str | None) -> int:
    number = (stamp or "").partition("-")[0]
    version = versions.find(reader, tenant, int(number)) if number.isdecimal() else None
    return version.number if version and stamp_of(version) == stamp else 0
