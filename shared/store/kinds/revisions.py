"""Where a programme's earlier versions live. Apart from its past, which every till reads."""

from shared.domain.revisions import AppliedFiles, Revisions, Version
from shared.store.items import Kind, Ref

REVISIONS = Kind("programmeRevisions", Revisions, since=2).at("current")
APPLIED_FILES = Kind("programmeFiles", AppliedFiles, since=2).at("current")

EVERY_VERSION = "all"
VERSION = Kind("programmeVersion", Version, since=2)


def version_at(number: int) -> Ref[Version]:
    return VERSION.at(EVERY_VERSION, f"{number:010}")
