"""A programme with one form's changes in it, checked as a whole."""

from dataclasses import dataclass
from functools import cached_property

from functions.pages.forms import Form
from functions.pages.office import fields
from functions.pages.office.fields import Document, Field
from functions.pages.office.parts import Headings, Part
from shared.domain.errors import InvalidInput, NotFound
from shared.domain.programme import Programme
from shared.domain.programme_checks import require_consistent
from shared.domain.programme_edits.mistakes import require_no_new_mistake
from shared.runtime.decoding import parse
from shared.services import programmes


@dataclass
class Draft:
    """Of one item of a list, of a new one if there is no id, or of the programme itself if the part has no list."""

    programme: Programme
    part: Part
    item_id: str | None = None

    @cached_property
    def headings(self) -> Headings:
        subject, zone = self._subject(self._document()), self.programme.zone
        return {
            heading: [field for field in group if not field.only_if_set or field.shown(subject, zone)]
            for heading, group in self.part.headings(self.programme).items()
        }

    def ids(self) -> list[str]:
        return [item["id"] for item in self.part.items_in(self._document())]

    def shown(self) -> dict[str, list[str]]:
        subject = self._subject(self._document())
        return {field.name: field.shown(subject, self.programme.zone) for field in self._fields()}

    def edited_labels(self, form: Form) -> list[str]:
        subject = self._subject(self._document())
        return [field.label for field in self._fields() if field.is_edited(subject, form, self.programme.zone)]

    def changed_by(self, form: Form) -> Programme:
        document = self._document()
        subject = fields.edited(self._subject(document), self._fields(), form, self.programme.zone)
        if not self.part.path:
            return self._checked(subject)
        items = self.part.items_in(document)
        index = self._index()
        if self.item_id and subject.get("id", self.item_id) != self.item_id:
            raise InvalidInput.at("id", "cannot change, since tills and the API use it")
        subject["id"] = self.item_id or subject.get("id") or self._new_id(subject)
        if rate := subject.pop("rate", None):
            self._add_rate(document, form["currency"].upper(), rate)
        fields.put(document, self.part.path.split("."), [*items[:index], subject, *items[index + 1 :]])
        return self._checked(document)

    def without_item(self) -> Programme:
        document = self._document()
        items = self.part.items_in(document)
        del items[self._index()]
        fields.put(document, self.part.path.split("."), items)
        if not document.get("tiers", {}).get("levels"):
            document.pop("tiers", None)
        try:
            return require_consistent(parse(Programme, document))
        except InvalidInput as refusal:
            needed_by = ", ".join(problem.field for problem in refusal.problems)
            raise InvalidInput.at("", f"the programme still needs this {self.part.item}: see {needed_by}") from None

    def _document(self) -> Document:
        return self.programme.model_dump(mode="json", exclude_defaults=True)

    def _fields(self) -> list[Field]:
        return [field for group in self.headings.values() for field in group]

    def _index(self) -> int:
        ids = self.ids()
        if self.item_id and self.item_id not in ids:
            raise NotFound(f"The programme has no {self.part.item} '{self.item_id}'")
        return ids.index(self.item_id) if self.item_id else len(ids)

    def _subject(self, document: Document) -> Document:
        if not self.part.path:
            return document
        items = self.part.items_in(document)
        return items[self._index()] if self.item_id else {}

    def _new_id(self, subject: Document) -> str:
        names = [subject.get("name"), *subject.get("title", {}).values(), *subject.get("categories", ())]
        stem = programmes.id_for(next(filter(None, names), self.part.item))
        taken = {item_id.casefold() for item_id in self.ids()}
        numbered = (f"{stem}-{number}" for number in range(2, len(taken) + 2))
        return next(candidate for candidate in (stem, *numbered) if candidate not in taken)

    def _add_rate(self, document: Document, currency: str, rate: str) -> None:
        if currency in self.programme.earn.points_per_unit:
            raise InvalidInput.at("rate", f"{currency} has a rate already: change it under Earning")
        fields.put(document, [*fields.RATES.split("."), currency], rate)

    def _checked(self, document: Document) -> Programme:
        try:
            changed = parse(Programme, document)
            require_no_new_mistake(self.programme, changed)
            return require_consistent(changed)
        except InvalidInput as refusal:
            path, shown = self.part.path, self._fields()
            raise InvalidInput(*(fields.beside_its_field(found, path, shown) for found in refusal.problems)) from None
