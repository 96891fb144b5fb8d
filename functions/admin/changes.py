"""The admin API's lines in the change log, under the label of the key that was used."""

import uuid
from collections.abc import Mapping

from shared.domain.identifiers import as_uuid
from shared.domain.identity.keys import Caller
from shared.runtime.tokens import digest
from shared.services.identity import change_log
from shared.store.items import joined

# What a till or an app does all day is in the members' histories, and would bury the rest.
_NOT_LOGGED = ("/purchases", "/refunds", "/claims", "/kiosk-codes", "/simulate", "/review")


def log(caller: Caller, path: str, summary: str, arguments: Mapping[str, object], answer: object) -> None:
    """For an operation that has succeeded. It is described by the first sentence of its summary."""
    if path.endswith(_NOT_LOGGED) or getattr(arguments.get("query"), "dry_run", False):
        return
    own_id = getattr(arguments.get("body"), "id", None)
    change_id = digest(joined(path, own_id)) if own_id else str(uuid.uuid4())
    subject_id = str(getattr(answer, "id", None) or "")
    member_id = as_uuid(subject_id if path == "/admin/members" else str(arguments.get("member_id", "")))
    what = summary.partition(". ")[0].removesuffix(".")
    about = f" ({subject_id[:8]})" if subject_id and not member_id else ""
    by = f"{caller.key.channel.capitalize()} key {caller.key.label or caller.key.id[:8]}"
    change_log.record(caller.tenant, change_id, by, what + about, member_id)
