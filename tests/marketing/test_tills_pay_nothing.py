import subprocess
import sys

from tests.support.marketing import join
from tests.support.pages import guest_of
from tests.support.rbi import Kiosk
from tests.support.shop import ok

LOAD_THE_TILLS = """
import sys
from functions.catalogue import FUNCTIONS, load_handler
for function in FUNCTIONS:
    if function.channel and function.channel != "admin":
        load_handler(function)
print(*sys.modules)
"""
OURS = ("letters", "marketing", "gifts", "consents", "invitations", "rescheduling", "jinja2", "babel")


def test_no_till_loads_the_code_for_mail_and_gifts():
    loaded = subprocess.run([sys.executable, "-c", LOAD_THE_TILLS], capture_output=True, text=True, check=True).stdout

    assert "shared.services.dining.card_authority" in loaded.split()
    assert [name for name in loaded.split() if set(name.split(".")) & set(OURS)] == []


def test_a_newcomers_first_purchase_makes_the_calls_of_any_other(aws, open_shop, workers):
    gift = {"points": 5}
    plain, shop = open_shop(), open_shop(gifts={"winBack": gift, "referral": {"newcomer": gift, "referrer": gift}})
    [link] = guest_of(shop, workers, shop.enrol(email="jana@example.com")).open("/invite").links("ref=")
    newcomer, _ = join(shop, workers, "eva@example.com", link)

    def calls(order):
        aws.clear()
        ok(order.claim(1000))
        return [(call.operation, len(call.params.get("TransactItems", ()))) for call in aws]

    assert calls(Kiosk(shop).open(newcomer)) == calls(Kiosk(plain).open(plain.enrol()))
