"""Who may be in the back office, and the record of what they change there."""

import uuid
from dataclasses import dataclass, field
from urllib.parse import unquote

from functions.pages.visit import Forbidden, ForeignForm, Reply, SignInFirst, Visit
from shared.domain.errors import Conflict
from shared.domain.identifiers import as_uuid
from shared.domain.identity.staff import StaffMember
from shared.domain.points.actor import staff_actor
from shared.runtime import acting
from shared.runtime.tokens import digest
from shared.services.identity import change_log, form_posts
from shared.services.identity import staff as staff_service
from shared.services.membership import members
from shared.services.points import staff_limits
from shared.store.kinds.identity import Change


@dataclass(slots=True)
class Office(Visit):
    user: StaffMember
    _counts_once: bool = field(default=False, init=False)

    @property
    def form_id(self) -> str:
        """Drawn when the form was shown, so a double click or a reload posts the same one.

        It is tied to the person and the action, so that another form's id passes for nothing that was done before.
        """
        return str(uuid.uuid5(uuid.NAMESPACE_URL, f"{self.form['formId']} {self.user.id} {self.path}"))

    @property
    def path(self) -> str:
        return str(self.request.event["rawPath"]).rstrip("/")

    @property
    def _fingerprint(self) -> str:
        return digest(self.form_id + self.form.fingerprint)

    def admit(self) -> None:
        self.require_form_token()
        if self.is_post and not as_uuid(self.form["formId"]):
            raise ForeignForm
        acting.act_as(staff_actor(self.user.id, self.user.name, is_limited=not self.user.is_owner))

    def earlier(self) -> Change | None:
        """What this very form has changed already. With other values it is refused, not confirmed and dropped."""
        self._counts_once = True  # A view that asks does not make the change again.
        change = change_log.find(self.tenant, self.form_id)
        if change and not form_posts.is_last(self.tenant, self.user.id, self._fingerprint):
            raise Conflict("This form has been sent before, and nothing was changed this time. Open it anew")
        return change

    def log(self, what: str, member_id: str | None = None) -> None:
        self._log(what, member_id)

    def done(self, path: str, what: str, member_id: str | None = None, *, once: bool = False) -> Reply:
        """Logs the change, and goes on to a page that confirms it. `once` says that it was made under `form_id`."""
        self._counts_once |= once
        return self.redirect(self.home + path, done=self._log(what, member_id))

    def _log(self, what: str, member_id: str | None) -> str:
        """`what` must hold no personal data of a member, so nothing that staff typed freely."""
        change_id = self.form_id
        is_repeat = form_posts.is_repeat(self.tenant, self.user.id, self._fingerprint)
        if not (is_repeat or self._counts_once) and change_log.find(self.tenant, change_id):
            change_id = str(uuid.uuid4())
        change_log.record(self.tenant, change_id, self.user.name, what, member_id)
        return change_id

    def page(self, template: str, status: int | None = None, /, **values: object) -> Reply:
        change_id = as_uuid(self.request.query_value("done") or "")
        change = change_log.find(self.tenant, change_id) if change_id else None
        return Visit.page(self, template, status, user=self.user, done=change, **values)


def staff(visit: Visit) -> Office:
    if not (user := staff_service.signed_in(visit.tenant, visit.session)):
        raise SignInFirst
    office = Office(visit.request, visit.tenant, visit.form, visit.language, visit.in_office, user)
    office.admit()
    return office


def for_a_guest(visit: Visit) -> Office:
    """For a change of the member whom the path names, who must not be the person who makes it."""
    office = staff(visit)
    member_id = unquote(office.path.removeprefix(f"{office.home}/members/").partition("/")[0])
    if not office.user.is_owner and staff_limits.is_own(office.user, members.get(office.tenant, member_id).account):
        raise staff_limits.OwnCard
    return office


def owner(visit: Visit) -> Office:
    office = staff(visit)
    if not office.user.is_owner:
        raise Forbidden("Only an owner can do this")
    return office
