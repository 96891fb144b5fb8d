"""Each alarm goes off when its condition is caused. test_stacks.py holds the deployed alarms to these."""

import json
import socket
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
from botocore.exceptions import ClientError

from cli.local import event_sources, invocation
from functions.catalogue import BY_NAME
from functions.qerko import relay
from shared.runtime import aws as clients
from shared.runtime.settings import settings
from shared.services.ticketing import tickets
from shared.store import calls
from shared.store.kinds.jobs import Queue
from tests.queues.test_jobs import fail_with
from tests.queues.test_mail import queue as queue_mail
from tests.support import faults, lambdas, wallets
from tests.support.cheerfy import ticket
from tests.support.cloudwatch import ALARMS, CloudWatch
from tests.support.qerko import connect
from tests.support.rbi import Kiosk
from tests.support.shop import ok

MINUTE = timedelta(minutes=1)
SET_OFF = set()


def sets_off(*entries):
    """Runs the test for each alarm of these entries in the runbook."""
    names = [name for name, alarm in ALARMS.items() if alarm.entry in entries]
    SET_OFF.update(names)
    return pytest.mark.parametrize("alarm", names)


@pytest.fixture
def watch(clock, aws, capsys, monkeypatch):
    watch = CloudWatch(capsys)
    monkeypatch.setattr(lambdas, "invoke", watch.watching(lambdas.invoke))
    return watch


def keep_working(clock, workers, minutes):
    """Yields after each time that the workers have looked."""
    for pause_s in [3, 6, 11, 40] + [60] * (minutes - 1):
        workers.drain()
        yield
        clock.shift(pause_s)


def test_every_alarm_is_set_off_here():
    assert set(ALARMS) == SET_OFF


@sets_off("api-5xx", "failures")
def test_requests_that_fail(watch, shop, member, monkeypatch, alarm):
    monkeypatch.setattr(calls, "BUDGET_S", 0)
    with faults.injected(faults.throttle, on=("BatchGetItem",), forever=True):
        for _ in range(3):
            assert not watch.is_on(alarm)
            shop.admin("GET", f"/members/{member.id}")

    assert watch.is_on(alarm)


@sets_off("api-latency")
def test_a_slow_table(watch, clock, shop, member, alarm):
    kiosk = Kiosk(shop)
    for _ in range(3):
        assert not watch.is_on(alarm)
        clock.shift(5 * MINUTE)
        with faults.injected(faults.meanwhile(lambda: clock.shift(4)), forever=True):
            kiosk.sell(member, 100)

    assert watch.on() == {alarm}


def test_a_bug_in_one_job_is_heard_of_within_a_minute(watch, clock, till, member, workers, monkeypatch):
    monkeypatch.setattr(tickets, "assign", fail_with(KeyError("bug")))
    till.send(ticket(member, 1000))

    assert {"failures"} in [watch.on() for _ in keep_working(clock, workers, minutes=1)]


@pytest.mark.parametrize(("code", "on"), [("AccessDenied", {"failures"}), ("Throttling", set())])
def test_a_refusal_by_ses_is_our_trouble_unless_it_only_slows_us(watch, clock, shop, workers, monkeypatch, code, on):
    monkeypatch.setattr(clients.ses(), "_make_api_call", fail_with(ClientError({"Error": {"Code": code}}, "SendEmail")))
    queue_mail(shop)

    assert set().union(*(watch.on() for _ in keep_working(clock, workers, minutes=1))) == on


@pytest.mark.parametrize("answer", [503, "hang up"])
def test_a_partner_who_is_down_sets_off_nothing(watch, clock, shop, workers, partner, answer):
    partner.otherwise = answer
    ok(shop.admin("POST", "/webhooks", {"url": partner.url}))
    for _ in range(3):
        shop.enrol()

    assert not any(watch.on() for _ in keep_working(clock, workers, minutes=15))
    assert len(partner.received) > 20


@sets_off("dead-letters")
def test_a_partner_who_refuses_for_good(watch, shop, workers, partner, alarm):
    partner.otherwise = 410
    ok(shop.admin("POST", "/webhooks", {"url": partner.url}))
    shop.enrol()

    workers.drain()

    assert watch.on() == {alarm}


@sets_off("worker-errors", "schedule-errors")
def test_a_function_that_cannot_start(watch, clock, monkeypatch, alarm):
    monkeypatch.setattr(invocation, "load_handler", fail_with(ImportError("bug")))
    for _ in range(ALARMS[alarm].periods):
        assert not watch.is_on(alarm)
        clock.shift(ALARMS[alarm].metric.period_minutes * MINUTE)
        with suppress(ImportError):
            lambdas.invoke(ALARMS[alarm].of, {})

    assert watch.on() == {alarm}


@sets_off(*(f"{queue}-age" for queue in Queue))
def test_a_queue_that_nothing_reads(watch, clock, alarm):
    queue = alarm.removesuffix("-age")
    clients.sqs().send_message(QueueUrl=settings().queues[queue], MessageBody="{}")
    for wait_s in (0, ALARMS[alarm].at_least - 1, 1):
        assert not watch.on()
        clock.shift(wait_s)
        watch.look_at_queue(queue)

    assert watch.on() == {alarm}


@sets_off("dead-letter-queues")
def test_a_message_that_its_worker_never_settles(watch, alarm):
    sqs, queue = clients.sqs(), ALARMS[alarm].of
    worker, url = BY_NAME[f"worker-{queue}"], settings().queues[queue]
    dead = sqs.create_queue(QueueName=f"{settings().table}-dead")["QueueUrl"]
    arn = sqs.get_queue_attributes(QueueUrl=dead, AttributeNames=["QueueArn"])["Attributes"]["QueueArn"]
    redrive = json.dumps({"deadLetterTargetArn": arn, "maxReceiveCount": 2})
    sqs.set_queue_attributes(QueueUrl=url, Attributes={"RedrivePolicy": redrive})
    sqs.send_message(QueueUrl=url, MessageBody='{"v": 99, "programmeId": "a", "jobId": "b"}')

    while batch := event_sources.receive(worker, worker.triggers[0]):
        result = lambdas.invoke(worker.name, {"Records": batch})
        (failed,) = event_sources.acknowledge(worker.triggers[0], batch, result)
        sqs.change_message_visibility(QueueUrl=url, ReceiptHandle=failed["receiptHandle"], VisibilityTimeout=0)
    watch.look_at_queue(f"{queue}-dead", dead)

    assert watch.on() == {alarm}


@sets_off("stream-age")
def test_a_stream_that_is_read_late(watch, clock, shop, till, member, workers, alarm):
    till.send(ticket(member, 1000))
    shop.buy(member, "10")
    written = event_sources.TableStream().read()[-1]["dynamodb"]["ApproximateCreationDateTime"]

    clock.move_to(datetime.fromtimestamp(written, UTC) + 6 * MINUTE)
    workers.run_stream()

    assert watch.is_on(alarm)


@sets_off("sweep-silent", "relay-silent")
def test_a_schedule_that_stops(watch, clock, alarm):
    lambdas.invoke({"sweep-silent": "sweep", "relay-silent": "qerko-relay"}[alarm], event_sources.scheduled_event())
    clock.shift(14 * MINUTE)
    assert not watch.is_on(alarm)

    clock.shift(MINUTE)

    assert watch.is_on(alarm)


@sets_off("relay-venues")
def test_a_venue_that_the_relay_cannot_connect(watch, clock, shop, monkeypatch, alarm):
    monkeypatch.setattr(relay, "_RESERVE_S", 899.7)
    lambdas.invoke("qerko-relay", {})
    assert not watch.on()
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        connect(shop, f"http://127.0.0.1:{deaf.getsockname()[1]}", relay=True)
        clock.shift(10 * MINUTE)
        lambdas.invoke("qerko-relay", {})

    clock.shift(9 * MINUTE)
    assert watch.on() == {alarm}


@sets_off("mail-bounces", "mail-complaints")
def test_mail_that_comes_back(watch, shop, workers, mail_reports, alarm):
    kind = alarm.removeprefix("mail-").removesuffix("s")
    for mailbox in ["success"] * 19 + [kind]:
        queue_mail(shop, to=f"{mailbox}@simulator.amazonses.com")
    workers.drain()

    reported = [json.loads(event["Records"][0]["Sns"]["Message"]) for event in iter(mail_reports.next_event, None)]
    for name in ("Bounce", "Complaint"):
        share = sum(report["notificationType"] == name for report in reported) / len(workers.mail())
        watch.put("AWS/SES", f"Reputation.{name}Rate", share)

    assert watch.on() == {alarm}


@sets_off("wallet-credentials")
def test_a_pass_certificate_that_is_about_to_end(watch, clock, alarm):
    wallets.store(apple=wallets.apple_pem(datetime.now(UTC) + timedelta(days=31)))
    lambdas.invoke("wallet-certificate", event_sources.scheduled_event())
    assert not watch.on()

    clock.shift(timedelta(days=2))
    lambdas.invoke("wallet-certificate", event_sources.scheduled_event())
    clock.shift(29 * MINUTE)
    assert watch.on() == {alarm}

    wallets.store(apple=wallets.apple_pem(datetime.now(UTC) + timedelta(days=365)))
    lambdas.invoke("wallet-certificate", event_sources.scheduled_event())
    assert not watch.on()
