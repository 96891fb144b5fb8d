"""The staff, and the log of what they changed."""

from functions.pages.office.gate import Office, owner
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.errors import Conflict, InvalidInput
from shared.domain.identity.staff import Person, Terms
from shared.messaging import mail_stops
from shared.runtime.decoding import parse
from shared.services.identity import change_log, staff
from shared.services.membership import members

pages = Pages("/office/<programme>")


@pages.get("/staff", owner)
def list_staff(office: Office) -> Reply:
    everybody = staff.everybody(office.tenant)
    return office.page("staff", staff=everybody, stops=mail_stops.find_all(person.email for person in everybody))


@pages.post("/staff", owner)
def invite(office: Office) -> Reply:
    with office.form.checking():
        person = office.form.parse(Person)
        if staff.id_for(person.email) == office.user.id and person.role is not office.user.role:
            raise InvalidInput.at("role", "another owner must change your role")
        # The link is mailed, not shown: whoever signs in under a name must have that person's mailbox.
        member = staff.invite_by_mail(office.tenant, person)
        return office.done("/staff", f"Gave {member.name} the role {member.role}")
    return list_staff(office)


@pages.get("/staff/<staff_id>", owner)
def terms_form(office: Office, staff_id: str) -> Reply:
    person = staff.get(office.tenant, staff_id)
    own = members.search(office.tenant, person.own_member_id) if person.own_member_id else []
    if not office.is_post:
        office.form.suggest({"venues": person.venues, "cardNumber": [ledger.account.card_number for ledger in own]})
    return office.page("staff_terms", person=person)


@pages.post("/staff/<staff_id>", owner)
def set_terms(office: Office, staff_id: str) -> Reply:
    form = office.form
    with form.checking():
        pin = {"pin": form["pin"] or None} if form["pin"] or form["noPin"] else {}
        terms = parse(Terms, {"venues": form.all("venues"), "cardNumber": form["cardNumber"] or None} | pin)
        person = staff.set_terms(office.tenant, staff_id, terms)
        where = office.write.venues(person.venues) or "every venue"
        pin_news = "" if not pin else ", with a new PIN" if terms.pin else ", without a PIN"
        return office.done("/staff", f"Let {person.name} work at {where}{pin_news}")
    return terms_form(office, staff_id)


@pages.post("/staff/<staff_id>/remove", owner)
def remove(office: Office, staff_id: str) -> Reply:
    if staff_id == office.user.id:
        raise Conflict("Another owner must remove you")
    if earlier := office.earlier():
        return office.done("/staff", earlier.what)
    return office.done("/staff", f"Removed {staff.remove(office.tenant, staff_id).name} from the staff")


@pages.get("/changes", owner)
def list_changes(office: Office) -> Reply:
    return office.page("changes", changes=change_log.page(office.tenant, cursor=office.request.query_value("cursor")))
