"""What a cashier had typed when the session ended. It waits in a cookie, since signing in may go by way of a mail."""

import re
from collections.abc import Mapping
from datetime import timedelta
from urllib.parse import parse_qsl, urlencode

from functions.pages.forms import Form
from functions.pages.visit import Reply, Visit
from shared.domain.identifiers import as_uuid
from shared.services.membership import members

DRAFT = "draft"
ID = "resumes"
"""The field by which a restored form is the same post as the one that was cut off."""
ENROLMENT = "new"
"""The step that makes a member, whose id is then the form's."""
_LIFE = timedelta(hours=1)
_STEP = re.compile(rf".*/counter/(?:members/([0-9a-f-]{{36}})/(\w+)|{ENROLMENT})")
_OF_A_SALE = ("by", "venueId", "amount", "receipt")
_OF_AN_ENROLMENT = ("email", "name", "phone", "cardNumber", "language", "consent", "marketing")
_LONGEST_VALUE = 254
"""An address must stay whole."""


def id_of(form: Form) -> str:
    return as_uuid(form[ID]) or as_uuid(form["formId"]) or ""


def keep(visit: Visit, reply: Reply) -> Reply:
    draft = of_post(visit)
    return visit.with_cookie(reply, DRAFT, urlencode(draft), _LIFE) if draft else reply


def of_post(visit: Visit) -> dict[str, str]:
    if not (visit.is_post and (step := _STEP.match(visit.request.event["rawPath"]))):
        return {}
    names = [*_OF_A_SALE, *_OF_AN_ENROLMENT, *(f"units.{r.id}" for r in visit.programme.earn.per_product)]
    typed = {name: visit.form[name][:_LONGEST_VALUE] for name in names if visit.form[name] not in ("", "0")}
    return typed | {ID: id_of(visit.form), "member": step[1] or id_of(visit.form), "step": step[2] or ENROLMENT}


def kept(visit: Visit) -> dict[str, str]:
    draft = dict(parse_qsl(visit.cookie(DRAFT)))
    return draft if as_uuid(draft.get("member", "")) else {}


def awaits_enrolling(visit: Visit, draft: Mapping[str, str]) -> bool:
    return draft.get("step") == ENROLMENT and not members.search(visit.tenant, draft["member"])


def discard(visit: Visit, reply: Reply) -> Reply:
    return visit.with_cookie(reply, DRAFT) if visit.cookie(DRAFT) else reply
