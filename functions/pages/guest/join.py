"""Joining and signing in. No answer here depends on whether an address is a member's."""

from functions.pages import theme
from functions.pages.guest import unsubscribe
from functions.pages.site import Pages, Site, anybody
from functions.pages.visit import Reply, Visit
from shared.domain.points.account import Profile
from shared.phrases import joining, phone
from shared.protocols.admin.members import TypedProfile
from shared.services.identity.passes import MAILED_LINK_LIFE
from shared.services.membership import guest_sessions, invitations
from shared.store.reader import Reader

pages = Pages("/join/<programme>")


@pages.get("", anybody)
def join_form(visit: Visit) -> Reply:
    code = _referral(visit)
    is_invited = invitations.referrer(Reader(visit.tenant.id), visit.tenant, code) is not None
    return visit.page(
        "join", phone=phone, referral=code, invited=invitations.terms(visit.tenant) if is_invited else None
    )


@pages.post("", anybody)
def join(visit: Visit) -> Reply:
    profile = _profile(visit)
    if not visit.form["consent"]:
        visit.form.problems["consent"] = joining.NO_CONSENT(visit.language)
    if not profile or visit.form.problems:
        return join_form(visit)
    has_room = guest_sessions.request_link(
        visit.tenant,
        profile,
        visit.source_ip,
        consents_to_join=True,
        marketing=bool(visit.form["marketing"]),
        referral=_referral(visit),
    )
    return visit.redirect(f"{visit.entrance}/sent", lang=visit.language, to="join" if has_room else "crowded")


@pages.get("/sign-in", anybody)
def sign_in_form(visit: Visit) -> Reply:
    return visit.page("sign_in")


@pages.post("/sign-in", anybody)
def sign_in(visit: Visit) -> Reply:
    if not (profile := _profile(visit)):
        return sign_in_form(visit)
    guest_sessions.request_link(visit.tenant, profile, visit.source_ip, consents_to_join=False)
    return visit.redirect(f"{visit.entrance}/sent", lang=visit.language)


@pages.get("/sent", anybody)
def sent(visit: Visit) -> Reply:
    return visit.page("sent", minutes=MAILED_LINK_LIFE.seconds // 60)


def _referral(visit: Visit) -> str | None:
    """Without what a chat program may have added to the link."""
    return (visit.request.query_value("ref") or "")[: invitations.CODE_LENGTH] or None


def _profile(visit: Visit) -> Profile | None:
    form, profile = visit.form, None
    with form.checking():
        typed = form.parse(TypedProfile, language=visit.language, birthday=None)
        profile = typed.profile_in(visit.programme.country_at())
    if "phone" in form.problems:
        form.problems["phone"] = phone.BAD(visit.language)
    if "name" in form.problems:
        form.problems["name"] = joining.BAD_NAME(visit.language)
    if "email" in form.problems or not form["email"]:
        form.problems["email"] = joining.BAD_EMAIL(visit.language)
    return None if form.problems else profile


site = Site(pages, unsubscribe.pages)
site.resolver.get("/assets/<folder>/<name>")(theme.asset)
handler = site.handle
