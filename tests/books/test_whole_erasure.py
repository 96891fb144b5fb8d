"""After an erasure no item of the table holds anything of the person, and no earlier way in works."""

import base64
import json
import re
import zlib
from datetime import timedelta

import pytest

from shared.messaging import mail
from shared.messaging.failures import GiveUp
from tests.support import cheerfy
from tests.support.books import erase
from tests.support.pages import Visitor, guest_of, link_in, stranger
from tests.support.partner import partner_server
from tests.support.qerko import Qerko
from tests.support.shop import Member, ok
from tests.support.table import all_items

ADDRESS = "Eva.Mala@example.com"


def everything():
    text = json.dumps(all_items(), ensure_ascii=False)
    packed = re.findall(r'packed\\*":\\*"([\w+/=]+)', text)
    return (text + "".join(zlib.decompress(base64.b64decode(part)).decode() for part in packed)).lower()


def join(shop):
    stranger(shop).open().submit(shop.id, email=ADDRESS, name="Eva Malá", consent="on")


def refuse_mail(**_):
    raise GiveUp("SES answered MessageRejected")


@pytest.mark.parametrize("answer", [410, 503], ids=["dead", "waiting"])
def test_no_job_keeps_or_sends_the_persons_data(clock, open_shop, workers, monkeypatch, answer):
    shop = open_shop(gifts={"welcome": {"rewardId": "small"}})
    with monkeypatch.context() as patch:
        patch.setattr(mail.aws.ses(), "send_email", refuse_mail)
        join(shop)
        workers.drain()
    member, other = shop.enrol(email=ADDRESS.lower(), name="Eva Malá", birthday="1991-02-03"), shop.enrol()
    Qerko(shop).authorize({"number": member.card})
    with partner_server() as partner:
        partner.otherwise = answer
        ok(shop.admin("POST", "/webhooks", {"url": partner.url, "events": ["points.adjusted"]}))
        ok(shop.admin("PUT", "/forwarding/old-town", {"url": partner.url, "token": "t"}))
        ok(
            shop.admin(
                "POST", f"/members/{member.id}/adjustments", {"id": "for Eva Malá", "points": 5, "reason": "Eva"}
            )
        )
        shop.adjust(other, 5)
        sale = cheerfy.ticket(member, 5000)
        cheerfy.Till(shop).send(sale, cheerfy.refund(None, sale, 100, user={"email": ADDRESS, "phone": "0900123456"}))
        workers.drain()
        assert "0900123456" in everything()

        erase(shop, member)

    assert [text for text in ("eva.mala", "malá", member.card, "0900123456", "1991-02") if text in everything()] == []
    assert [job.type for job in workers.jobs() if other.id in job.payload] == ["webhook"]


def test_jobs_that_wait_do_not_send_a_claims_id_or_a_ticket_without_a_card(clock, shop, workers):
    member = shop.enrol(100)
    with partner_server() as partner:
        partner.otherwise = 503
        ok(shop.admin("POST", "/webhooks", {"url": partner.url, "events": ["points.spent", "points.refunded"]}))
        ok(shop.admin("PUT", "/forwarding/old-town", {"url": partner.url, "token": "t"}))
        claim = {"id": "for Eva Malá", "rewardIds": ["small"], "venueId": "old-town"}
        ok(shop.admin("POST", f"/members/{member.id}/claims", claim))
        ok(shop.undo(member))
        sale = cheerfy.ticket(member, 5000)
        early_refund = cheerfy.refund(None, sale, 100, user={"email": ADDRESS})
        cheerfy.Till(shop).send(early_refund, sale, cheerfy.cancelled(sale) | {"user": {"name": "Eva Malá"}})
        workers.drain()

        erase(shop, member)

        assert "malá" not in everything()
        partner.received.clear()
        clock.shift(timedelta(minutes=1))
        workers.drain()
        assert (partner.received, workers.jobs()) == ([], [])


def test_erasing_takes_the_vouchers_and_the_consent(shop, workers):
    join(shop)
    workers.drain()
    Visitor(shop.http, "").follow(link_in(workers.mail()[-1]))
    (found,) = ok(shop.admin("GET", "/members"))["items"]
    code = shop.voucher(member := Member(found["id"], found["cardNumber"]))

    erase(shop, member)

    (account,) = (item["data"]["S"] for item in all_items() if "#account#" in item["pk"]["S"])
    assert [text for text in (code, "consentedAt") if text in account] == []


def test_a_link_for_joining_works_once_and_a_spare_one_not_past_a_new_card(shop, workers):
    for _ in range(2):
        join(shop)
    workers.drain()
    used, spare = map(link_in, workers.mail())
    first, second = Visitor(shop.http, f"/card/{shop.id}"), Visitor(shop.http, f"/card/{shop.id}")
    again = second.go("GET", used)
    first.follow(used)
    assert (again.submit("/link").status, first.is_signed_in, second.is_signed_in) == (410, True, False)

    ok(shop.admin("POST", f"/members/{ok(shop.admin('GET', '/members'))['items'][0]['id']}/card", {}))

    assert (second.follow(spare).status, second.is_signed_in) == (410, False)


def test_sessions_do_not_return_when_an_address_is_changed_back(clock, shop, workers):
    member = shop.enrol(email=ADDRESS)
    guest = guest_of(shop, workers, member)

    for address in ("other@example.com", ADDRESS):
        clock.shift(timedelta(minutes=1))
        ok(shop.admin("PATCH", f"/members/{member.id}", {"email": address}))

    assert (guest.is_signed_in, guest_of(shop, workers, member).is_signed_in) == (False, True)
