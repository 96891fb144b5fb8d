"""The programme's versions, and going back to one."""

from shared.domain.errors import NotFound
from shared.domain.programme import Tenant
from shared.domain.programme_edits import differences
from shared.domain.programme_edits.files import Step
from shared.domain.revisions import Version, Way
from shared.services import programmes
from shared.store.kinds.revisions import EVERY_VERSION, VERSION, version_at
from shared.store.reader import Page, Reader

_MAX_DIGITS = 10


def find(reader: Reader, tenant: Tenant, number: int) -> Version | None:
    """What release 1 saved has no record until it is replaced."""
    in_force = Version(number=number, programme=tenant.programme) if number == tenant.version else None
    return reader.get(version_at(number)) or in_force


def named(tenant: Tenant, number: str) -> Version:
    is_number = number.isdecimal() and len(number) <= _MAX_DIGITS
    if is_number and (version := find(Reader(tenant.id), tenant, int(number))):
        return version
    raise NotFound(f"No such version of the programme is kept. The one in force is {tenant.version}")


def page(tenant: Tenant, limit: int = 20, cursor: str | None = None) -> Page[Step]:
    """Newest first."""
    reader = Reader(tenant.id, unreadable=[])
    kept, following = reader.under(VERSION, EVERY_VERSION, limit=limit, cursor=cursor, backwards=True)
    if not cursor and not (kept and kept[0].number >= tenant.version):
        kept.insert(0, Version(number=tenant.version, programme=tenant.programme))

    def step_to(version: Version) -> Step:
        before = find(reader, tenant, version.number - 1)
        return Step(version, differences.between(before.programme, version.programme) if before else None)

    return Page(list(map(step_to, kept)), following)


def restore(tenant: Tenant, version: Version, expected_version: int, way: Way) -> Tenant:
    """It becomes a new version, so going back can be undone in the same way."""
    source = programmes.Source(way, restores=version.number)
    return programmes.replace(tenant.id, version.programme, expected_version, source=source)
