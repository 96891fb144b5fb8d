"""Who is at the counter, and at which venue."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from functions.pages.counter import drafts
from functions.pages.office.gate import Office
from functions.pages.visit import ForeignForm, Interrupted, Reply, Visit
from shared.domain.counter import venues_of
from shared.domain.identity.staff import Device
from shared.domain.venue import Venue
from shared.phrases import counter, shift
from shared.phrases.phrase import Phrase
from shared.runtime.tokens import digest
from shared.services.counter import sales
from shared.services.identity import devices, shifts, staff

DEVICE, SHIFT, VENUE, LANGUAGE = "device", "shift", "venue", "lang"
"""The cookies."""
REMEMBERED_FOR = timedelta(days=400)
"""The longest that a browser keeps one."""


@dataclass(slots=True)
class OnDuty(Office):
    device: Device | None

    @property
    def form_token(self) -> str:
        return digest(f"form {self.session}{self.cookie(SHIFT)}")

    @property
    def request_id(self) -> str:
        """Not tied to the person, so that a post which is sent again after a switch still counts once."""
        return drafts.id_of(self.form)

    @property
    def venues(self) -> list[Venue]:
        return venues_of(self.user, self.programme, self.device)

    def screen(self, template: str, status: int | None = None, /, **values: object) -> Reply:
        return screen(self, template, status, user=self.user, device=self.device, **values)


@dataclass(slots=True)
class Counter(OnDuty):
    venue: Venue

    def screen(self, template: str, status: int | None = None, /, **values: object) -> Reply:
        return OnDuty.screen(self, template, status, venue=self.venue, **values)


def screen(visit: Visit, template: str, status: int | None = None, /, **values: object) -> Reply:
    reply = Visit.page(visit, f"counter/{template}", status, **values)
    if visit.request.query_value("lang"):
        visit.with_cookie(reply, LANGUAGE, visit.language, REMEMBERED_FOR)
    return reply


def on_duty(visit: Visit) -> OnDuty:
    """By a mailed link, or by PIN on a paired device. A PIN ends a link's session, so of the two that is the later."""
    device = devices.paired(visit.tenant, visit.cookie(DEVICE))
    user = staff.signed_in(visit.tenant, visit.session) if visit.session else None
    if device and not user:
        user = shifts.on_duty(visit.tenant, device, visit.cookie(SHIFT))
    if not user:
        raise Interrupted(drafts.keep(visit, visit.redirect(f"{visit.counter}/sign-in")))
    duty = OnDuty(visit.request, visit.tenant, visit.form, visit.language, visit.in_office, user, device)
    try:
        duty.admit()
    except ForeignForm:
        fate = fate_of(visit, drafts.of_post(visit)) or shift.ENDED
        raise Interrupted(drafts.keep(visit, screen(visit, "ended", 403, fate=fate))) from None
    return duty


def at_venue(visit: Visit) -> Counter:
    """It never guesses between venues. A post is for the venue that its page showed, whatever was chosen since."""
    duty = on_duty(visit)
    venues, posted = duty.venues, visit.form["venueId"]
    wanted = posted or (venues[0].id if len(venues) == 1 else visit.cookie(VENUE))
    if not (venue := next((venue for venue in venues if venue.id == wanted), None)):
        raise Interrupted(visit.redirect(f"{visit.counter}/venue", **({"refused": "1"} if posted else {})))
    return Counter(duty.request, duty.tenant, duty.form, duty.language, duty.in_office, duty.user, duty.device, venue)


def fate_of(visit: Visit, draft: Mapping[str, str]) -> Phrase | None:
    """What became of the post that found its session ended. An earlier try of it may have got through."""
    if draft.get("step") == drafts.ENROLMENT:
        return shift.ENDED_UNENROLLED if drafts.awaits_enrolling(visit, draft) else counter.ENROLLED
    if draft.get("step") != "purchase":
        return shift.ENDED if draft else None
    is_recorded = sales.recorded(visit.tenant, draft.get(drafts.ID, ""))
    return shift.ENDED_RECORDED if is_recorded else shift.ENDED_UNRECORDED
