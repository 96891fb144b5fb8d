"""Enrolling a guest at the counter, on one screen."""

from functions.pages.counter import drafts
from functions.pages.counter.gate import Counter, at_venue
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.phrases import counter, joining, phone
from shared.protocols.admin.members import NewMember
from shared.runtime.settings import settings
from shared.services.membership import card_mail, members
from shared.services.watch import handouts

_PROBLEMS = {"name": joining.BAD_NAME, "email": joining.BAD_EMAIL, "phone": phone.BAD, "cardNumber": counter.BAD_CARD}

pages = Pages("/office/<programme>/counter")


@pages.get("/new", at_venue)
def enrolment_form(desk: Counter, taken: members.AlreadyEnrolled | None = None) -> Reply:
    if not desk.is_post and drafts.awaits_enrolling(desk, draft := drafts.kept(desk)):
        desk.form.suggest({name: [value] for name, value in draft.items()})
    desk.form.suggest({"language": [desk.language]})
    return drafts.discard(desk, desk.screen("enrol", taken=taken, phone=phone))


@pages.post("/new", at_venue)
def enrol(desk: Counter) -> Reply:
    form = desk.form
    with form.checking():
        new = form.parse(NewMember, birthday=None, birthdayWithoutYear=None)
        profile = new.profile_in(desk.programme.country_at(desk.venue.id))
    form.problems |= {name: words(desk.language) for name, words in _PROBLEMS.items() if name in form.problems}
    if not (form["email"] or form["phone"] or form["cardNumber"] or form["name"]):
        form.problems["email"] = counter.NO_WAY_BACK(desk.language)
    if not form["consent"]:
        form.problems["consent"] = counter.ASK_TO_AGREE(desk.language)
    if form.problems:
        return enrolment_form(desk)
    try:
        ledger = card_mail.enrol(
            desk.tenant, desk.request_id, profile, new.card_number, marketing=bool(form["marketing"])
        )
    except members.AlreadyEnrolled as taken:
        form.problems[taken.field] = counter.TAKEN(desk.language)
        return enrolment_form(desk, taken)
    handouts.note_welcome(desk.tenant, desk.user, ledger)
    desk.log("Enrolled a member", ledger.account.id)
    is_mailed = ledger.account.profile.email and settings().mail_sender
    return desk.redirect(f"{desk.counter}/members/{ledger.account.id}", new="mailed" if is_mailed else "made")
