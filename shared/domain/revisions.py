"""A programme's earlier versions: as they were saved, and what the audit must know of them."""

from datetime import datetime
from enum import StrEnum
from typing import Self

from shared.domain.model import Model
from shared.domain.programme import Programme, Tenant

_FILES_REMEMBERED = 50


class Way(StrEnum):
    SETUP = "setup"
    FORM = "form"
    API = "api"
    FILE = "file"


class Version(Model):
    """Release 1 kept no versions, so of its last one only the programme is known."""

    number: int
    programme: Programme
    at: datetime | None = None
    by: str | None = None
    way: Way | None = None
    file_name: str | None = None
    restores: int | None = None
    """The earlier version that this one went back to."""
    follows_edits: bool = False
    """Whether it, or any version before it, was made in a form or through the API."""


class AppliedFiles(Model):
    versions: dict[str, int] = {}
    """By a file's name, the last version that was the same as it."""

    def note(self, file_name: str, version: int) -> None:
        others = [(name, number) for name, number in self.versions.items() if name != file_name]
        self.versions = dict([*others, (file_name, version)][-_FILES_REMEMBERED:])


class Revisions(Model):
    """So that the audit does not take a change for a fault."""

    version: int = 1
    """The last one that this covers. Release 1 saves a programme without keeping this record."""
    once_unlimited: set[str] = set()
    """Rewards that may have been used without being counted in their stock."""
    once_for_anybody: set[str] = set()
    """Rewards that may have been used by guests with no account."""
    zone_changed_in: int = 0
    """The version that last brought another time zone."""

    def through(self, tenant: Tenant) -> Self:
        """With the current version taken in. Of versions that left no record, the worst is assumed."""
        rewards, has_gap = tenant.programme.rewards, self.version != tenant.version
        past = self.model_copy(update={"version": tenant.version}, deep=True)
        past.once_unlimited |= {reward.id for reward in rewards if has_gap or reward.total_limit is None}
        past.once_for_anybody |= {reward.id for reward in rewards if has_gap or not reward.needs_member}
        return past

    def after_change(self, tenant: Tenant, changed: Programme) -> Self:
        past = self.through(tenant)
        past.version += 1
        # A deleted reward's vouchers can still be used, and take no stock.
        past.once_unlimited |= {each.id for each in tenant.programme.rewards} - {each.id for each in changed.rewards}
        if changed.timezone != tenant.programme.timezone:
            past.zone_changed_in = past.version
        return past
