"""What the programme's pages share: who may edit, the warnings, and the review of a draft."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from functions.pages.office.change_lines import ChangeLine, lines_for
from functions.pages.office.drafts import Draft
from functions.pages.office.gate import Office, owner
from functions.pages.office.parts import PARTS, Part
from functions.pages.visit import Visit
from shared.domain.errors import Conflict, NotFound, Problem
from shared.domain.programme import Programme
from shared.domain.programme_edits.impact import Touch
from shared.services import programmes
from shared.services.programme_edits import reviews, versions

TABS = PARTS | {"versions": Part("Versions", lambda _: {})}

_OVERTAKEN = "Somebody has changed the programme since this form was opened. Open it again to see their changes"


class Note(NamedTuple):
    """A warning, and the form in which it is mended."""

    message: str
    slug: str
    item_id: str | None = None

    def is_at(self, slug: str, item_id: str | None) -> bool:
        return (self.slug, self.item_id) == (slug, item_id)


class ShownReview(NamedTuple):
    lines: list[ChangeLine]
    touches: list[Touch]
    members_sampled: int | None


def editor(visit: Visit) -> Office:
    """An owner, with the programme as it is now and not as the cache has it."""
    office = owner(visit)
    office.tenant = programmes.latest(office.tenant.id)
    return office


def is_overtaken(office: Office) -> bool:
    return office.form["version"] != str(office.tenant.version)


def require_version_in_force(office: Office) -> None:
    if is_overtaken(office):
        raise Conflict(_OVERTAKEN)


def require_fields_as_opened(office: Office, draft: Draft) -> None:
    """A change to another form, as in a second tab, must not cost what was typed into this one."""
    with suppress(NotFound):
        opened = versions.named(office.tenant, office.form["version"]).programme
        if replace(draft, programme=opened).shown() == draft.shown():
            return
    raise Conflict(_OVERTAKEN)


def review_of(office: Office, draft: Programme) -> ShownReview:
    review = reviews.of(office.tenant, draft)
    return ShownReview(lines_for(review.differences, draft), review.touches, review.members_sampled)


def warnings_in(office: Office, programme: Programme) -> list[Note]:
    document = programme.model_dump(exclude_defaults=True)

    def placed(warning: Problem) -> Note:
        for slug, part in PARTS.items():
            if part.path and (found := re.match(rf"{re.escape(part.path)}\[(\d+)\]", warning.field)):
                return Note(warning.message, slug, part.items_in(document)[int(found[1])]["id"])
        return Note(warning.message, "earning" if warning.field.startswith("earn.") else "settings")

    return list(map(placed, reviews.warnings(office.tenant, programme)))
