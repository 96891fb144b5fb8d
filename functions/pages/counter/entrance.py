"""Getting to work: pairing the device, the PIN, and the venue."""

from functions.pages.counter import drafts
from functions.pages.counter.gate import DEVICE, REMEMBERED_FOR, SHIFT, VENUE, OnDuty, fate_of, on_duty, screen
from functions.pages.site import Pages, anybody
from functions.pages.visit import Reply, Visit
from shared.domain.errors import InvalidInput, RateLimited
from shared.domain.identity.staff import Device, Terms
from shared.phrases import shift
from shared.runtime.decoding import parse
from shared.runtime.tokens import digest, new_token
from shared.services.identity import devices, shifts, staff
from shared.services.identity.passes import DeadLink

pages = Pages("/office/<programme>/counter")


@pages.get("/sign-in", anybody)
def who_is_here(visit: Visit, status: int | None = None) -> Reply:
    device = devices.paired(visit.tenant, visit.cookie(DEVICE))
    roster = shifts.roster(visit.tenant, device) if device else []
    reply = screen(visit, "sign_in", status, device=device, roster=roster, fate=fate_of(visit, drafts.kept(visit)))
    return visit.with_cookie(reply, DEVICE, visit.cookie(DEVICE), REMEMBERED_FOR) if device else reply


@pages.post("/sign-in", anybody)
def begin_shift(visit: Visit) -> Reply:
    device = devices.paired(visit.tenant, visit.cookie(DEVICE))
    if not device or not (token := _shift_for(visit, device, visit.form["staffId"], "pin")):
        return who_is_here(visit, 400)
    return visit.with_cookie(_signed_out(visit, visit.redirect(visit.counter)), SHIFT, token, shifts.LIFE)


@pages.post("/sign-out", on_duty)
def end_shift(duty: OnDuty) -> Reply:
    if duty.device:
        shifts.end(duty.tenant, duty.device, duty.cookie(SHIFT))
    return duty.with_cookie(_signed_out(duty, duty.redirect(f"{duty.counter}/sign-in")), SHIFT)


@pages.get("/pair", anybody)
def pairing_form(visit: Visit) -> Reply:
    visit.form.suggest({"code": [visit.request.query_value("code") or ""]})
    return screen(visit, "pair")


@pages.post("/pair", anybody)
def pair(visit: Visit) -> Reply:
    # The same for a double click, whose first answer is thrown away.
    token = digest(f"{visit.form['code']} {visit.form['formId'] or new_token()}")
    try:
        devices.pair(visit.tenant, visit.form["code"], token)
    except DeadLink:
        visit.form.problems["code"] = shift.DEAD_CODE(visit.language)
        return pairing_form(visit)
    reply = _signed_out(visit, visit.redirect(f"{visit.counter}/sign-in"))
    return visit.with_cookie(reply, DEVICE, token, REMEMBERED_FOR)


@pages.get("/venue", on_duty)
def venue_form(duty: OnDuty) -> Reply:
    return duty.screen("venue", venues=duty.venues)


@pages.post("/venue", on_duty)
def choose_venue(duty: OnDuty) -> Reply:
    if (venue_id := duty.form["venue"]) not in (venue.id for venue in duty.venues):
        return duty.screen("venue", 400, venues=duty.venues)
    return duty.with_cookie(duty.redirect(duty.counter), VENUE, venue_id, REMEMBERED_FOR)


@pages.get("/pin", on_duty)
def pin_form(duty: OnDuty) -> Reply:
    return duty.screen("pin")


@pages.post("/pin", on_duty)
def set_pin(duty: OnDuty) -> Reply:
    """On a shared device it takes the present PIN, since anybody may walk up to a shift that was left open."""
    try:
        terms = parse(Terms, {"pin": duty.form["pin"]})
    except InvalidInput:
        duty.form.problems["pin"] = shift.PIN_RULE(duty.language)
        return pin_form(duty)
    if duty.device and duty.user.pin_hash and not _shift_for(duty, duty.device, duty.user.id, "present"):
        return pin_form(duty)
    staff.set_terms(duty.tenant, duty.user.id, terms)
    duty.log("Set their own PIN")
    reply = duty.redirect(duty.counter, saved="1")
    if duty.device and not duty.session:  # The new PIN has ended the shift.
        token = shifts.begin(duty.tenant, duty.device, duty.user.id, duty.form["pin"])
        return duty.with_cookie(reply, SHIFT, token, shifts.LIFE)
    return reply


def _shift_for(visit: Visit, device: Device, staff_id: str, field: str) -> str | None:
    try:
        return shifts.begin(visit.tenant, device, staff_id, visit.form[field])
    except shifts.WrongPin:
        visit.form.problems[field] = shift.WRONG_PIN(visit.language)
    except RateLimited as limit:
        visit.form.problems[field] = shift.PIN_LOCKED(visit.language, minutes=limit.retry_after_s // 60 + 1)
    return None


def _signed_out(visit: Visit, reply: Reply) -> Reply:
    """A session from a mailed link opens the back office, so it must not stay behind on a shared device."""
    if not visit.session:
        return reply
    staff.sign_out(visit.tenant, visit.session)
    return visit.with_session(reply)
