"""Where a programme lives."""

from shared.domain.programme import Past, Tenant
from shared.domain.revisions import AppliedFiles, Revisions, Version
from shared.store.items import Kind, Ref

TENANT = Kind("programme", Tenant).at("current")
PAST = Kind("programmePast", Past, since=2).at("current")
REVISIONS = Kind("programmeRevisions", Revisions, since=2).at("current")
"""Apart from the past, which every till reads: only the audit needs this."""
APPLIED_FILES = Kind("programmeFiles", AppliedFiles, since=2).at("current")

EVERY_VERSION = "all"
VERSION = Kind("programmeVersion", Version, since=2)


def version_at(number: int) -> Ref[Version]:
    return VERSION.at(EVERY_VERSION, f"{number:010}")
