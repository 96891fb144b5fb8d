"""Editing the programme in forms. A form leads to a review of its changes, and the review saves them."""

from functions.pages.forms import Form
from functions.pages.office import trial, versions
from functions.pages.office.drafts import Draft
from functions.pages.office.editing import TABS, editor, is_overtaken, require_fields_as_opened, review_of, warnings_in
from functions.pages.office.gate import Office
from functions.pages.office.parts import EFFECTS, PARTS, Part
from functions.pages.site import Pages, Site
from functions.pages.visit import Reply
from shared.domain.programme import Programme
from shared.domain.revisions import Way
from shared.phrases.till import explain
from shared.runtime.http import UnknownPath
from shared.services import programmes

_NEW = "_new"
"""In place of an id, none of which starts like this."""

pages = Pages("/office/<programme>/programme")


@pages.get("", editor)
@pages.get("/<slug>", editor)
def show_part(office: Office, slug: str = "rewards") -> Reply:
    if (part := _part(slug)).path:
        notes = warnings_in(office, office.programme)
        return office.page("programme_list", parts=TABS, slug=slug, part=part, effects=EFFECTS, new=_NEW, notes=notes)
    return show_form(office, slug)


@pages.get("/<slug>/<item_id>", editor)
def show_form(office: Office, slug: str, item_id: str | None = None) -> Reply:
    draft = _draft(office, slug, item_id)
    office.form.suggest(draft.shown() | {"version": [str(office.tenant.version)]})
    return _form_page(office, slug, draft)


@pages.post("/<slug>", editor)
@pages.post("/<slug>/<item_id>", editor)
def submit_form(office: Office, slug: str, item_id: str | None = None) -> Reply:
    if earlier := office.earlier():
        return office.done(f"/programme/{slug}", earlier.what)
    draft, action = _draft(office, slug, item_id), office.form["action"]
    with office.form.checking():
        if is_overtaken(office):
            require_fields_as_opened(office, draft)
            action = {"": "review", "save": "review", "delete": "review-delete"}.get(action, action)
        if action == "edit":
            return _form_page(office, slug, draft)
        if action == "review-delete" and draft.item_id:
            return _review_page(office, slug, draft, draft.without_item(), "delete")
        if action == "delete" and draft.item_id:
            return _save(office, slug, draft.without_item(), f"Deleted the {draft.part.item} “{draft.item_id}”")
        changed = draft.changed_by(office.form)
        if action == "try" or (action == "enter" and trial.filled_lines(office.form)):
            return _form_page(office, slug, draft, trial.try_basket(office, office.programme, changed))
        if action in ("review", "enter"):
            return _review_page(office, slug, draft, changed, "save")
        return _save(office, slug, changed, _describe(draft, office.form, changed))
    return _form_page(office, slug, draft)


def _part(slug: str) -> Part:
    if slug not in PARTS:
        raise UnknownPath
    return PARTS[slug]


def _draft(office: Office, slug: str, item_id: str | None) -> Draft:
    if bool((part := _part(slug)).path) != bool(item_id):
        raise UnknownPath
    return Draft(office.programme, part, None if item_id == _NEW else item_id)


def _save(office: Office, slug: str, programme: Programme, what: str) -> Reply:
    if programme != office.programme:
        programmes.save_checked(office.tenant.id, programme, office.tenant.version, programmes.Source(Way.FORM))
    return office.done(f"/programme/{slug}", what)


def _describe(draft: Draft, form: Form, changed: Programme) -> str:
    part = draft.part
    if part.path and not draft.item_id:
        return f"Added the {part.item} “{Draft(changed, part).ids()[-1]}”"
    subject = f"{part.item} “{draft.item_id}”" if part.path else f"programme's {part.title.lower()}"
    labels = draft.edited_labels(form) if changed != draft.programme else []
    return f"Changed the {subject}: {', '.join(labels) or 'no field'}"


def _address(office: Office, slug: str, draft: Draft) -> str:
    return f"{office.home}/programme/{slug}" + (f"/{draft.item_id or _NEW}" if draft.part.path else "")


def _form_page(office: Office, slug: str, draft: Draft, tried: trial.Trial | None = None) -> Reply:
    notes = warnings_in(office, tried.draft if tried else office.programme)
    return office.page(
        "programme_form",
        parts=TABS,
        slug=slug,
        draft=draft,
        action=_address(office, slug, draft),
        notes=[note for note in notes if not draft.part.path or note.is_at(slug, draft.item_id)],
        basket_lines=trial.LINES,
        tried=tried,
        explain=explain,
    )


def _review_page(office: Office, slug: str, draft: Draft, changed: Programme, deed: str) -> Reply:
    """It carries all that was typed, so that just what it shows is saved."""
    known = {note.message for note in warnings_in(office, office.programme)}
    notes = warnings_in(office, changed)
    return office.page(
        "programme_review",
        review=review_of(office, changed),
        notes=[note for note in notes if note.message not in known or note.is_at(slug, draft.item_id)],
        action=_address(office, slug, draft),
        carried=[*draft.shown(), *trial.FIELDS],
        is_overtaken=is_overtaken(office),
        deed=deed,
    )


site = Site(versions.pages, pages)
handler = site.handle
