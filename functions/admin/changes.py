"""The admin API's lines in the change log, under the label of the key that was used."""

import uuid
from collections.abc import Mapping

from functions.admin.sentences import NOT_LOGGED, SENTENCES, fill
from shared.domain.identifiers import as_uuid
from shared.domain.identity.keys import Caller
from shared.runtime.tokens import digest
from shared.services.identity import change_log
from shared.store.items import joined


def log(
    caller: Caller, path: str, summary: str, arguments: Mapping[str, object], answer: object, name: str = ""
) -> None:
    """For an operation that has succeeded. `name` is its function's. One that lacks a sentence is logged even so."""
    if name in NOT_LOGGED or getattr(arguments.get("query"), "dry_run", False):
        return
    own_id = getattr(arguments.get("body"), "id", None)
    # Each venue's software has ids of its own.
    change_id = digest(joined(path, own_id, *filter(None, [caller.key.venue_id]))) if own_id else str(uuid.uuid4())
    member_id = getattr(answer, "id", "") if path == "/admin/members" else arguments.get("member_id", "")
    sentence = SENTENCES.get(name)
    what = fill(sentence, caller.programme, {**arguments, "answer": answer}) if sentence else summary
    by = f"{caller.key.channel.capitalize()} key {caller.key.label or caller.key.id[:8]}"
    change_log.record(caller.tenant, change_id, by, what, as_uuid(str(member_id)))
