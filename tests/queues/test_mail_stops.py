"""Mail that somebody waits for goes apart, and an address that bounces or complains gets no more."""

import json
import os

import pytest

from cli.local import event_sources
from functions.catalogue import BY_NAME
from shared.runtime import aws as clients
from shared.runtime.settings import settings
from shared.store.kinds.jobs import Queue
from tests.queues.test_jobs import fail_with
from tests.queues.test_mail import queue
from tests.support import lambdas
from tests.support.pages import Visitor, invite, office_of, stranger
from tests.support.qerko import Qerko
from tests.support.shop import ok
from tests.support.table import all_items

JANA = "jana@example.com"


def report(**parts):
    return lambdas.invoke("mail-reports", {"Records": [{"Sns": {"Message": json.dumps(parts)}}]})


def bounce(address=JANA, kind="Permanent"):
    return report(eventType="Bounce", bounce={"bounceType": kind, "bouncedRecipients": [{"emailAddress": address}]})


def complain(address=JANA, kind="abuse"):
    recipients = [{"emailAddress": address}]
    return report(complaint={"complainedRecipients": recipients, "complaintFeedbackType": kind})


def ask_for_link(shop, address=JANA):
    stranger(shop).open("/sign-in").submit("/sign-in", email=address)


def test_links_are_mailed_while_no_delivery_moves(shop, workers, partner):
    ok(shop.admin("POST", "/webhooks", {"url": partner.url}))
    shop.enrol(email=JANA)
    invite(shop, email="olga@example.com")
    queue(shop, to="notice@example.com")
    ask_for_link(shop)
    Visitor(shop.http, f"/office/{shop.id}").open("/sign-in").submit("/sign-in", email="olga@example.com")
    assert {item["v"]["N"] for item in all_items() if "Link" in item.get("data", {}).get("S", "")} == {"1"}

    workers.drain(Queue.LINKS)

    assert ([mail["to"] for mail in workers.mail()], partner.received) == ([JANA, "olga@example.com"], [])


def test_the_link_that_adds_a_card_to_qerko_is_mailed_while_no_delivery_moves(shop, workers):
    Qerko(shop).authorize({"number": shop.enrol(email=JANA).card})

    workers.drain(Queue.LINKS)

    assert [mail["to"] for mail in workers.mail()] == [JANA]


def test_a_link_that_release_1_put_on_the_deliveries_queue_is_mailed(clock, shop, workers, monkeypatch):
    shop.enrol(email=JANA)
    ask_for_link(shop)
    workers.miss_stream()
    (job,), worker = workers.jobs(), BY_NAME["worker-deliveries"]
    message = json.dumps({"v": 1, "programmeId": shop.id, "jobId": job.id})
    clients.sqs().send_message(QueueUrl=settings().queues[Queue.DELIVERIES], MessageBody=message)
    batch = event_sources.receive(worker, worker.triggers[0])

    with monkeypatch.context() as patched:
        patched.setattr(clients.ses(), "_make_api_call", fail_with(OSError()))
        assert lambdas.invoke(worker.name, {"Records": batch})["batchItemFailures"]  # Hidden in its own queue.
    clock.shift(10)
    lambdas.invoke(worker.name, {"Records": batch})

    assert ([mail["to"] for mail in workers.mail()], workers.jobs()) == ([JANA], [])


@pytest.mark.parametrize("mailbox", ["bounce", "complaint"])
def test_what_ses_reports_stops_all_mail_to_that_address_and_keeps_no_address(shop, workers, mail_reports, mailbox):
    address = f"{mailbox}@simulator.amazonses.com"
    queue(shop, to=address)
    workers.drain()

    assert lambdas.invoke("mail-reports", mail_reports.next_event()) == {"stopped": 1}

    assert "simulator" not in json.dumps(all_items())
    shop.enrol(email=address)
    queue(shop, to=address.upper())
    ask_for_link(shop, address)
    queue(shop)
    workers.drain()
    assert ([mail["to"] for mail in workers.mail()], workers.jobs()) == ([address, JANA], [])


def test_an_address_is_known_as_ses_spells_it(shop, workers):
    bounce(f"Jana <JANA@{'kaviareň.example'.encode('idna').decode()}>")
    queue(shop, to="jana@kaviareň.example")

    workers.drain()

    assert workers.mail() == []


def test_a_passing_bounce_and_other_news_stop_nothing(shop, workers):
    bounce(kind="Transient")
    bounce(kind="Undetermined")
    complain(kind="not-spam")
    report(eventType="Delivery", delivery={"recipients": [JANA]})
    lambdas.invoke("mail-reports", {"Records": [{"Sns": {"Message": "Successfully validated SNS topic"}}]})
    queue(shop)

    workers.drain()

    assert len(workers.mail()) == 1


def test_the_admin_api_shows_a_stop_and_lifts_it(clock, shop, workers):
    member, other = shop.enrol(email=JANA), shop.enrol()
    bounce()
    assert shop.read(member)["mailStopped"] == {"reason": "bounce", "at": "2026-06-10T10:00:00Z"}
    complain()
    bounce()
    listed = {found["id"]: found["mailStopped"] for found in ok(shop.admin("GET", "/members"))["items"]}
    assert (listed[member.id]["reason"], listed[other.id]) == ("complaint", None)

    for whose in (member, member, other):
        assert ok(shop.admin("DELETE", f"/members/{whose.id}/mail-stop"))["mailStopped"] is None

    assert shop.admin("DELETE", "/members/nobody/mail-stop").status_code == 404
    ask_for_link(shop)
    workers.drain()
    assert len(workers.mail()) == 1


def test_a_corrected_address_is_not_stopped(shop):
    member = shop.enrol(email="jana@exmaple.com")
    bounce("jana@exmaple.com")

    assert ok(shop.admin("PATCH", f"/members/{member.id}", {"email": JANA}))["mailStopped"] is None


@pytest.mark.parametrize(("stop", "said"), [(bounce, "bounced on"), (complain, "reported a mail as spam")])
def test_staff_see_why_a_member_gets_no_mail_and_can_mail_them_again(shop, stop, said):
    path, office = f"/members/{shop.enrol(email=JANA).id}", office_of(shop, "staff")
    stop()
    page = office.open(path)
    assert said in page.text

    assert "gets no mail" not in page.submit("/mail-again").text


def test_adding_somebody_to_the_staff_again_lifts_the_stop_on_their_address(shop, workers):
    def mails_after_asking():
        queue(shop, to=JANA)
        workers.drain()
        return len(workers.mail())

    invite(shop, email=JANA)
    bounce()
    assert mails_after_asking() == 0

    invite(shop, email=JANA)

    assert mails_after_asking() == 1


def test_mail_is_sent_with_the_stages_configuration_set(aws, shop, workers):
    clients.ses().create_configuration_set(ConfigurationSet={"Name": shop.id})
    os.environ["TILLPOINTS_MAIL_CONFIGURATION_SET"] = shop.id
    settings.cache_clear()
    try:
        queue(shop)
        workers.drain()
    finally:
        del os.environ["TILLPOINTS_MAIL_CONFIGURATION_SET"]

    assert [call.params["ConfigurationSetName"] for call in aws if call.operation == "SendEmail"] == [shop.id]
