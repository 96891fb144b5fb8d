"""Creating and replacing a programme, and reading it by way of `tenants`."""

from typing import NamedTuple

from shared.domain.backfills import Backfills
from shared.domain.errors import Conflict
from shared.domain.programme import Programme, Tenant
from shared.domain.programme_checks import require_consistent
from shared.domain.revisions import AppliedFiles, Revisions, Version, Way
from shared.messaging import rescheduling
from shared.messaging.outbox import RESTYLE_PASSES, Restyling, enqueue
from shared.runtime import acting
from shared.services.tenants import current as current
from shared.services.tenants import forget
from shared.services.tenants import id_for as id_for
from shared.services.tenants import latest as latest
from shared.services.tenants import read as read
from shared.store.kinds.backfills import BACKFILLS
from shared.store.kinds.programmes import PAST, TENANT
from shared.store.kinds.revisions import APPLIED_FILES, REVISIONS, version_at
from shared.store.schema import FORMAT_VERSION
from shared.store.unknown_fields import carry_over
from shared.store.work import Work, transact


class Source(NamedTuple):
    """How a version comes to be."""

    way: Way
    file_name: str | None = None
    restores: int | None = None


_FROM_CODE = Source(Way.API)


def create(programme: Programme, programme_id: str | None = None) -> Tenant:
    tenant = Tenant(id=id_for(programme_id or programme.name), version=1, programme=require_consistent(programme))

    def change(work: Work) -> Tenant:
        if work.get(TENANT):
            raise Conflict(f"There is a programme '{tenant.id}' already")
        work.put(TENANT, tenant)
        _keep_version(work, tenant, Source(Way.SETUP))
        work.put(BACKFILLS, Backfills(first_format=FORMAT_VERSION))
        return tenant

    return transact(tenant.id, change)


def replace(
    programme_id: str, programme: Programme, expected_version: int, path: str = "", source: Source = _FROM_CODE
) -> Tenant:
    """`path` is where the programme stands in the caller's document, for naming the fields at fault."""
    return save_checked(programme_id, require_consistent(programme, path), expected_version, source)


def save_checked(programme_id: str, programme: Programme, expected_version: int, source: Source = _FROM_CODE) -> Tenant:
    """For a draft that has passed `require_consistent`."""

    def change(work: Work) -> Tenant:
        work.fetch(TENANT, PAST, REVISIONS, APPLIED_FILES, *map(version_at, (expected_version, expected_version + 1)))
        tenant = read(work)
        if tenant.version == expected_version + 1 and tenant.programme == programme:
            return tenant
        require_version(tenant, expected_version)
        if not (replaced := work.get(version_at(tenant.version))):
            work.put(version_at(tenant.version), Version(number=tenant.version, programme=tenant.programme))
        # A file that has caught up with the programme makes no new version.
        if not (source.file_name and tenant.programme == programme):
            _advance(work, tenant, programme)
            _keep_version(work, tenant, source, replaced)
        if source.file_name:
            work.put(APPLIED_FILES, applied := work.get(APPLIED_FILES) or AppliedFiles())
            applied.note(source.file_name, tenant.version)
        return tenant

    forget(programme_id)
    return transact(programme_id, change)


def require_version(tenant: Tenant, expected_version: int) -> None:
    if tenant.version != expected_version:
        raise Conflict(f"The programme is at version {tenant.version}, not {expected_version}: read it again")


def _advance(work: Work, tenant: Tenant, programme: Programme) -> None:
    rescheduling.after_edit(work, tenant.programme, programme)
    tenant.past.note_change(tenant.programme, programme, work.now)
    work.put(PAST, tenant.past)
    work.put(REVISIONS, (work.get_if_readable(REVISIONS, []) or Revisions()).after_change(tenant, programme))
    tenant.version, tenant.programme = tenant.version + 1, carry_over(tenant.programme, programme)
    work.put(TENANT, tenant)
    restyle_passes(work, tenant)


def restyle_passes(work: Work, tenant: Tenant) -> None:
    if tenant.past.has_passes:
        enqueue(work, RESTYLE_PASSES, Restyling(), about="wallet passes, after a change of the programme")


def _keep_version(work: Work, tenant: Tenant, source: Source, replaced: Version | None = None) -> None:
    by = actor.label if (actor := acting.current()) else None
    version = Version(number=tenant.version, programme=tenant.programme, at=work.now, by=by, **source._asdict())
    version.follows_edits = source.way in (Way.FORM, Way.API) or bool(replaced and replaced.follows_edits)
    work.put(version_at(version.number), version)
