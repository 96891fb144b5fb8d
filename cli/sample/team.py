"""Two cashiers, and a day of one of them that the owner would want to look into."""

from cli.sample.data import JANA_CARD
from shared.domain.counter import TypedSale
from shared.domain.identity.staff import Person, Terms
from shared.domain.points.actor import staff_actor
from shared.domain.programme import Tenant
from shared.runtime import acting
from shared.services.counter import sales
from shared.services.identity import staff
from shared.services.membership import members

_PIN = "2580"
_FRIENDS_CARD = f"{JANA_CARD[:-2]}20"


def add_sample_team(tenant: Tenant) -> None:
    venue = tenant.programme.venues[0]
    for name, venues in (("Dana Kráľová", []), ("Karol Benko", [venue.id])):
        cashier, _ = staff.invite(tenant, Person(name=name, email=f"{name.split()[0].lower()}@example.com"))
        staff.set_terms(tenant, cashier.id, Terms(venues=venues, pin=_PIN))
    (friend,) = members.search(tenant, _FRIENDS_CARD)
    with acting.scope(staff_actor(cashier.id, cashier.name)):
        for paid_minor in (1840, 2790, 1250, 4410, 2360):
            sales.record(tenant, friend.account.id, f"sample-{paid_minor}", TypedSale(venue, paid_minor, {}))
