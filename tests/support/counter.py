"""A cashier at the counter's page, without a browser."""

import re
import tomllib

from tests.support.dev_service import ROOT
from tests.support.pages import Visitor, invite
from tests.support.shop import ok

CAFE = tomllib.loads((ROOT / "examples" / "cafe.toml").read_text())


class Desk(Visitor):
    def __init__(self, shop, **headers):
        super().__init__(shop.http, f"/office/{shop.id}/counter", **headers)

    def scan(self, text):
        return self.open().submit("/find", q=text)

    def sell(self, member, amount, **more):
        return self.scan(member.card).submit("/purchase", amount=amount, **more)

    def switch_to(self, person, pin):
        return self.open("/sign-in").submit("/sign-in", staffId=person["id"], pin=pin)


def hire(shop, name="Karol", role="staff", email=None, **terms):
    person = invite(shop, role, name, email)
    return person | ok(shop.admin("PATCH", f"/staff/{person['id']}", terms))


def desk_of(shop, person=None, venue="old-town", **headers):
    """Signed in by a link, on a device that is not paired."""
    desk = Desk(shop, **headers)
    desk.follow((person or hire(shop))["signInUrl"])
    if desk.open().path.endswith("/venue") and venue:
        desk.open().submit("/venue", venue=venue)
    return desk


def pairing_code(owner, venue="old-town"):
    return re.search(r"\w{4}-\w{4}-\w{4}", owner.open("/devices").submit("/devices", name="Bar", venueId=venue).text)[0]


def tablet_of(shop, owner, venue="old-town"):
    tablet = Desk(shop)
    tablet.open("/pair").submit("/pair", code=pairing_code(owner, venue))
    return tablet


def press(page, ending, **having):
    """Posts the form that has these values."""
    forms = (form for form in page.forms if form.action.endswith(ending))
    form = next(form for form in forms if all(form.values.get(name) == [value] for name, value in having.items()))
    return page.visitor.go("POST", form.action, data=form.values)


def confirm(page):
    seal = next(given["value"] for tag, given in page.tags if given.get("name") == "confirmed")
    return page.submit("/purchase", confirmed=seal)
