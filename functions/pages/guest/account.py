"""Coming in by a link, the member's own details, and leaving."""

from functools import partial

from functions.pages import downloads, links
from functions.pages.guest.gate import Guest, member
from functions.pages.site import Pages, anybody
from functions.pages.visit import Reply, Visit
from shared.phrases import birthday, card, joining, phone
from shared.protocols.admin.members import TypedProfile
from shared.services.membership import guest_sessions, members, personal_data

pages = Pages("/card/<programme>")


@pages.get("/link", anybody)
def confirm_link(visit: Visit) -> Reply:
    token = visit.request.query_value("token") or ""
    if guest_sessions.is_live(visit.tenant, token):
        return visit.link_page(token, newcomer=guest_sessions.newcomer_of(visit.tenant, token))
    return links.dead(visit, guest_sessions, _ask_for_another)


@pages.post("/link", anybody)
def follow_link(visit: Visit) -> Reply:
    spend = partial(guest_sessions.follow, address_only=bool(visit.form["addressOnly"]))
    return links.follow(visit, guest_sessions, _ask_for_another, spend)


@pages.get("/account", member)
def show_account(guest: Guest) -> Reply:
    profile = guest.ledger.account.profile
    shown = {"name": profile.name, "phone": profile.phone, "birthday": profile.birthday, "language": guest.language}
    guest.form.suggest({name: [str(value or "")] for name, value in shown.items()})
    return guest.page("account", birthday=birthday, phone=phone)


@pages.post("/account", member)
def save_details(guest: Guest) -> Reply:
    with guest.form.checking():
        typed = guest.form.parse(TypedProfile, dateOrder="dmy")
        profile = typed.profile_in(guest.programme.country_at(), guest.ledger.account.profile.phone)
        try:
            members.edit(guest.tenant, guest.member_id, {name: value for name, value in profile if name != "email"})
        except members.AlreadyEnrolled:
            guest.form.problems["phone"] = phone.TAKEN(guest.language)
            return show_account(guest)
        return guest.redirect(f"{guest.home}/account", done="saved")
    for name, phrase in (("name", joining.BAD_NAME), ("phone", phone.BAD), ("birthday", card.BAD_BIRTHDAY)):
        if name in guest.form.problems:
            guest.form.problems[name] = phrase(guest.language)
    return show_account(guest)


@pages.get("/data", member)
def download_data(guest: Guest) -> Reply:
    return downloads.member_data(guest.tenant, guest.member_id)


@pages.post("/delete", member)
def delete_account(guest: Guest) -> Reply:
    if not guest.form["sure"]:
        guest.form.problems["sure"] = card.NOT_SURE(guest.language)
        return show_account(guest)
    personal_data.erase(guest.tenant, guest.member_id)
    return _leave(guest, guest.redirect(guest.entrance, lang=guest.language, done="deleted"))


@pages.post("/sign-out", member)
def sign_out(guest: Guest) -> Reply:
    return _leave(guest, guest.redirect(f"{guest.entrance}/sign-in", lang=guest.language))


def _leave(guest: Guest, reply: Reply) -> Reply:
    guest_sessions.sign_out(guest.tenant, guest.session)
    return guest.with_session(reply)


def _ask_for_another(visit: Visit) -> Reply:
    visit.form.problems[""] = joining.DEAD_LINK(visit.language)
    return visit.page("sign_in", 410)
