"""The overview's list of what a new owner has left to set up."""

from tests.support.pages import invite, office_of
from tests.support.shop import reward

CAFE = [{"id": "old-town", "name": "Café", "currency": "EUR"}]
TASKS = {
    "earning": "Say what earns points",
    "reward": "Add a reward",
    "privacy": "Link your privacy notice",
    "warnings": "Read the programme's warnings",
    "staff": "Add your staff",
    "rbi": "Connect your RBI tills",
    "cheerfy": "Connect your Cheerfy tills",
    "member": "Enrol the first member",
    "purchase": "Record the first purchase",
}


def left(visitor):
    text = visitor.open().text
    return [task for task, words in TASKS.items() if words in text]


def test_a_cafe_works_through_its_list_and_is_never_asked_for_a_key(open_shop, workers):
    shop = open_shop(venues=CAFE, rewards=[], earn={})
    owner = office_of(shop)
    assert left(owner) == ["earning", "reward", "privacy", "staff", "member", "purchase"]

    shop.change_programme(earn={"pointsPerVisit": 1}, rewards=[reward("coffee", 9)])
    member = shop.enrol(5)
    workers.drain()
    assert left(owner) == ["privacy", "staff", "purchase"]

    shop.buy(member, "3")
    workers.drain()
    assert left(owner) == ["privacy"]
    shop.change_programme(privacyUrl="https://example.com/privacy")
    assert "Left to set up" not in owner.open().text


def test_a_till_is_asked_for_until_each_of_its_venues_has_a_key(shop, owner):
    invite(shop, "staff")
    shop.key("rbi", "brno")
    assert left(owner) == ["privacy", "warnings", "rbi", "cheerfy", "member", "purchase"]

    shop.key("rbi", "old-town")
    shop.key("cheerfy", None)

    assert left(owner) == ["privacy", "warnings", "member", "purchase"]


def test_staff_are_shown_no_list(cashier):
    assert "Left to set up" not in cashier.open().text
