"""Files for the browser to save."""

from aws_lambda_powertools.event_handler import Response

from functions.pages.visit import Reply
from shared.domain.programme import Tenant
from shared.protocols.admin.books import MemberDataView
from shared.services.membership import personal_data


def attachment(filename: str, content_type: str, text: str) -> Reply:
    disposition = {"content-disposition": f'attachment; filename="{filename}"'}
    return Response(200, f"{content_type}; charset=utf-8", text, dict(disposition))


def member_data(tenant: Tenant, member_id: str, *, with_notes: bool = False) -> Reply:
    """The admin API's document, with the whole history in it. What staff have noted is for the owner's copy only."""
    parts = [personal_data.collect(tenant, member_id)]
    while cursor := parts[-1].cursor:
        parts.append(personal_data.collect(tenant, member_id, cursor))
    document = MemberDataView.of(parts[-1].ledger, [entry for part in parts for entry in part.entries])
    if not with_notes:
        for entry in document.entries:
            entry.note = None
    text = document.model_dump_json(indent=2, exclude={"next_cursor"})
    return attachment(f"{tenant.id}-member.json", "application/json", text)
