"""Adding and removing staff, and signing them in by a link."""

from datetime import timedelta
from functools import partial

from shared.domain.errors import InvalidInput, NotFound
from shared.domain.identifiers import canonical_email
from shared.domain.identity.staff import Person, StaffMember, Terms
from shared.domain.model import Model
from shared.domain.programme import Tenant
from shared.messaging import mail_stops
from shared.messaging.mail import Mail
from shared.messaging.outbox import JobType, enqueue
from shared.runtime import pins
from shared.runtime.settings import settings
from shared.runtime.tokens import digest, new_token
from shared.services.identity import link_requests
from shared.services.identity.passes import MAILED_LINK_LIFE, DeadLink, Identity, Passes
from shared.store.items import sortable
from shared.store.kinds.identity import ALL_STAFF, STAFF, STAFF_LINK, STAFF_SESSION, staff_at
from shared.store.kinds.jobs import Queue
from shared.store.kinds.points import card_at
from shared.store.reader import Page, Reader, all_pages
from shared.store.unknown_fields import carry_over
from shared.store.work import Work, transact

INVITATION_LIFE = timedelta(days=3)
SESSION_LIFE = timedelta(hours=12)


def _identity(member: StaffMember) -> Identity:
    """Somebody who is removed and added again does not get the old sessions back."""
    return Identity(member.id, sortable(member.created_at))


LINKS = Passes(STAFF_LINK, _identity)
SESSIONS = Passes(STAFF_SESSION, _identity)


class LinkOrder(Model):
    staff_id: str
    is_invitation: bool = False


MAIL_LINK = JobType("staffLink", Queue.DELIVERIES, LinkOrder)


def id_for(address: str) -> str:
    return digest(canonical_email(address))[:16]


def invite(tenant: Tenant, person: Person) -> tuple[StaffMember, str]:
    """Returns a sign-in link too, so it works before the deployment can send mail."""
    token = new_token()
    mail_stops.lift(person.email)

    def change(work: Work) -> StaffMember:
        member = _put(work, person)
        LINKS.issue(work, token, member, INVITATION_LIFE)
        return member

    return transact(tenant.id, change), _url(tenant, token)


def invite_by_mail(tenant: Tenant, person: Person) -> StaffMember:
    """Either way of adding somebody vouches for their address, so it is mailed again if it was stopped."""
    mail_stops.lift(person.email)

    def change(work: Work) -> StaffMember:
        is_new = not find(work, id_for(person.email))
        member = _put(work, person)
        if is_new:
            enqueue(work, MAIL_LINK, LinkOrder(staff_id=member.id, is_invitation=True))
        return member

    return transact(tenant.id, change)


def page(tenant: Tenant, limit: int = 100, cursor: str | None = None) -> Page[StaffMember]:
    return Reader(tenant.id).under(STAFF, ALL_STAFF, limit=limit, cursor=cursor)


def everybody(tenant: Tenant) -> list[StaffMember]:
    return list(all_pages(lambda cursor: page(tenant, cursor=cursor)))


def get(tenant: Tenant, staff_id: str) -> StaffMember:
    return _require(Reader(tenant.id), staff_id)


def set_terms(tenant: Tenant, staff_id: str, terms: Terms) -> StaffMember:
    """Only those that were given change."""
    given = terms.model_fields_set
    if unknown := [venue_id for venue_id in terms.venues or () if not tenant.programme.find_venue(venue_id)]:
        raise InvalidInput.at("venues", f"the programme has no venue '{unknown[0]}'")
    pin_hash = pins.hashed(terms.pin) if terms.pin else None

    def change(work: Work) -> StaffMember:
        member = _require(work, staff_id)
        if "venues" in given:
            member.venues = terms.venues or []
        if "pin" in given:
            member.pin_hash = pin_hash
        if "card_number" in given:
            if not (card := work.get(card_at(terms.card_number or ""))) and terms.card_number:
                raise InvalidInput.at("cardNumber", "no member has this card")
            member.own_member_id = card.member_id if card else None
        work.put(staff_at(staff_id), member)
        return member

    return transact(tenant.id, change)


def remove(tenant: Tenant, staff_id: str) -> StaffMember:
    def change(work: Work) -> StaffMember:
        member = _require(work, staff_id)
        work.delete(staff_at(staff_id))
        return member

    return transact(tenant.id, change)


def request_link(tenant: Tenant, address: str, source_ip: str) -> None:
    def whose(reader: Reader) -> Identity | None:
        member = find(reader, id_for(address))
        return _identity(member) if member else None

    def queue(work: Work) -> None:
        enqueue(work, MAIL_LINK, LinkOrder(staff_id=id_for(address)), deadline=work.now + MAILED_LINK_LIFE)

    link_requests.request_link(tenant, address, source_ip, queue, whose, may_join=False)


def write_mail(tenant: Tenant, order: LinkOrder) -> Mail | None:
    """Makes the link. None for somebody who has been removed meanwhile."""
    if not (member := find(Reader(tenant.id), order.staff_id)):
        return None
    token, name = new_token(), tenant.programme.name
    life = INVITATION_LIFE if order.is_invitation else MAILED_LINK_LIFE
    transact(tenant.id, lambda work: LINKS.issue(work, token, member, life))
    within = f"{life.days} days" if life.days else f"{life.seconds // 60} minutes"
    text = (
        f"Follow this link to open the back office of {name}:\n\n{_url(tenant, token)}\n\n"
        f"It works once, within {within}. If you did not expect it, do nothing.\n"
    )
    return Mail(to=member.email, sender_name=name, subject=f"Sign in to the {name} back office", text=text)


def invited(tenant: Tenant, link: str) -> StaffMember | None:
    reader = Reader(tenant.id)
    return LINKS.holder(reader, link, partial(find, reader))


def follow(tenant: Tenant, link: str, session: str) -> None:
    """Spends the link on a session with this token. A repeat with the same token changes nothing."""

    def change(work: Work) -> None:
        known = partial(find, work)
        if SESSIONS.holder(work, session, known):
            return
        if not (member := LINKS.holder(work, link, known)):
            raise DeadLink
        LINKS.withdraw(work, link)
        SESSIONS.issue(work, session, member, SESSION_LIFE)
        link_requests.start_afresh(work, _identity(member))

    transact(tenant.id, change)


def signed_in(tenant: Tenant, session: str) -> StaffMember | None:
    reader = Reader(tenant.id)
    return SESSIONS.holder(reader, session, partial(find, reader))


def sign_out(tenant: Tenant, session: str) -> None:
    transact(tenant.id, lambda work: SESSIONS.withdraw(work, session))


def find(reader: Reader, staff_id: str) -> StaffMember | None:
    return reader.get(staff_at(staff_id))


def _require(reader: Reader, staff_id: str) -> StaffMember:
    if member := find(reader, staff_id):
        return member
    raise NotFound("Nobody on the staff has this id")


def _put(work: Work, person: Person) -> StaffMember:
    """A known address gets the new name and role."""
    staff_id = id_for(person.email)
    known = find(work, staff_id)
    kept = dict(known) if known else {"id": staff_id, "created_at": work.now}
    member = StaffMember(**kept | dict(person))
    work.put(staff_at(staff_id), carry_over(known, member))
    return member


def _url(tenant: Tenant, token: str) -> str:
    return f"{settings().public_url}/office/{tenant.id}/link?token={token}"
