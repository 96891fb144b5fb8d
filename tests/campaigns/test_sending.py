"""Sending: once, within SES's limits, and only to whom it may go at that moment."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import count, pairwise
from types import SimpleNamespace

import pytest

from shared.messaging import mail_stops
from shared.messaging.step_back import MAX_ATTEMPTS
from shared.store.kinds.jobs import Queue
from shared.store.kinds.mail import StopReason
from tests.support import faults
from tests.support.campaigns import VOUCHER, Marketer, outside_the_worker, refuse
from tests.support.cloudwatch import ALARMS
from tests.support.pages import stranger
from tests.support.portos import Register
from tests.support.shop import ok, reward
from tests.support.table import all_items


def addresses(*numbers):
    return [f"guest{number}@example.com" for number in numbers]


def die():
    raise faults.Died


def test_sending_twice_gives_each_member_one_mail_and_one_voucher(marketer, workers, ses):
    guests = marketer.guests(7)
    campaign = marketer.start(voucher=VOUCHER)
    marketer.clock.shift(1)
    marketer.guest("latecomer")
    for _ in range(2):
        ok(marketer.ask(campaign, "send"))
        workers.drain()

    assert ses.addresses == addresses(*range(7))
    assert [len(marketer.vouchers(guest)) for guest in guests] == [1] * 7
    assert (marketer.read(campaign, "state", "mailed", "undelivered"), workers.jobs()) == (("sent", 7, 0), [])


@pytest.mark.parametrize("fault", [faults.die_after, faults.timeout_after])
def test_a_fault_at_any_write_doubles_no_voucher_and_no_mail(marketer, workers, ses, fault):
    guests = marketer.guests(2)
    for write in count():
        ses.taken.clear()
        campaign = marketer.start(voucher=VOUCHER)
        with faults.injected(*[None] * write, fault) as unused, suppress(faults.Died):
            workers.drain(Queue.CAMPAIGNS)
        marketer.wait(minutes=5)

        assert (ses.addresses, marketer.read(campaign, "state", "mailed")) == (addresses(0, 1), ("sent", 2)), write
        assert [len(marketer.vouchers(guest)) for guest in guests] == [write + 1] * 2
        if unused:
            break
    assert write > 6


def test_a_crash_just_after_ses_took_a_mail_repeats_that_mail_alone(marketer, workers, ses):
    guests = marketer.guests(3)
    ses.after["guest1@example.com"] = die
    with pytest.raises(faults.Died):
        marketer.send(voucher=VOUCHER)

    marketer.wait(minutes=5)

    assert ses.addresses == addresses(0, 1, 1, 2)
    assert [len(marketer.vouchers(guest)) for guest in guests] == [1, 1, 1]


def test_throttling_loses_nobody_however_long_it_lasts(marketer, ses):
    guests = marketer.guests(2)
    campaign = marketer.start(voucher=VOUCHER)
    for _ in range(MAX_ATTEMPTS + 1):
        ses.before["guest1@example.com"] = refuse("Throttling")
        marketer.wait(minutes=1)
    assert (ses.addresses, marketer.read(campaign, "state")) == (addresses(0), ("sending",))

    marketer.wait(minutes=1)

    assert (ses.addresses, len(marketer.vouchers(guests[1]))) == (addresses(0, 1), 1)


@pytest.mark.parametrize(("rate", "gap_s"), [(14, 1 / 7), (1, 5)])
def test_the_campaigns_of_two_programmes_share_one_pace(marketer, open_shop, workers, clock, ses, rate, gap_s):
    ses.rate, ses.daily = rate, -1
    marketers = [marketer, Marketer(open_shop(), workers, clock)]
    for each in marketers:
        each.guests(5)
    for each, campaign in [(each, each.draft()) for each in marketers]:
        ok(each.ask(campaign, "send"))

    workers.drain()

    gaps = [(later.at - earlier.at).total_seconds() for earlier, later in pairwise(ses.taken)]
    assert (gaps, ses.throttled) == (pytest.approx([gap_s] * 9, abs=0.001), 0)


def test_in_the_sandbox_half_the_day_is_left_for_sign_in_links_and_waiting_sets_off_no_alarm(
    marketer, shop, workers, ses
):
    marketer.guests(5)
    ses.rate, ses.daily = 1, 200
    ses.taken += [SimpleNamespace(at=datetime.now(UTC) - timedelta(hours=20), to="earlier")] * 97
    campaign = marketer.send()
    assert marketer.read(campaign, "state", "mailed", "waitsForQuota") == ("sending", 3, True)

    marketer.clock.shift(1)
    stranger(shop).open("/sign-in").submit("/sign-in", email="guest4@example.com")
    workers.drain(Queue.LINKS)
    assert (ses.addresses[97:], ses.throttled) == (addresses(0, 1, 2, 4), 0)

    marketer.wait(hours=1)
    [job] = workers.jobs()
    assert (job.attempts, marketer.read(campaign, "mailed")) == (0, (3,))
    assert (job.not_before - job.created_at).total_seconds() < ALARMS["campaigns-age"].at_least / 2
    marketer.wait(hours=4)
    assert marketer.read(campaign, "state", "mailed", "waitsForQuota") == ("sent", 5, False)


CHANGES = {
    "withdraws": lambda marketer, member: marketer.set_consent(member, False),
    "is blocked": lambda marketer, member: marketer.shop.block(member),
    "is erased": lambda marketer, member: ok(marketer.shop.admin("POST", f"/members/{member.id}/erase")),
    "bounces": lambda *_: mail_stops.stop("guest1@example.com", StopReason.BOUNCE),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("is_owed", [False, True], ids=["before their turn", "while their mail waits"])
def test_a_member_is_checked_at_the_moment_of_sending(marketer, ses, change, is_owed):
    member = marketer.guests(3)[1]
    ses.before["guest1@example.com"] = refuse("Throttling")
    if not is_owed:
        ses.after["guest0@example.com"] = outside_the_worker(lambda: CHANGES[change](marketer, member))
    campaign = marketer.send(voucher=VOUCHER)
    if is_owed:
        CHANGES[change](marketer, member)
        marketer.wait(minutes=1)

    assert ses.addresses == addresses(0, 2)
    assert marketer.read(campaign, "state", "mailed", "undelivered") == ("sent", 2, int(is_owed))
    if change == "is erased":
        assert "guest1" not in str(all_items())


@pytest.mark.parametrize(("kept", "gone"), [(0, 1), (1, 0), (0, 2), (2, 0)])
def test_members_who_are_merged_meanwhile_get_one_mail(marketer, shop, ses, kept, gone):
    guests = marketer.guests(3)
    ses.before["guest1@example.com"] = refuse("Throttling")
    marketer.send(voucher=VOUCHER)

    ok(shop.merge(guests[kept], guests[gone]))
    marketer.wait(minutes=1)

    assert ses.addresses == addresses(0, 3 - kept - gone)
    # The member whose mail was throttled had been given theirs.
    assert len(marketer.vouchers(guests[kept])) == 1 + (1 in (kept, gone))


def test_stopping_lets_no_further_mail_out_and_is_for_good(marketer, workers, ses):
    guests = marketer.guests(5)
    campaign = marketer.start(voucher=VOUCHER)
    ses.before["guest1@example.com"] = outside_the_worker(lambda: ok(marketer.ask(campaign, "stop")))

    workers.drain()

    assert (ses.addresses, marketer.read(campaign, "state", "mailed")) == (addresses(0, 1), ("stopped", 2))
    assert [len(marketer.vouchers(guest)) for guest in guests] == [1, 1, 0, 0, 0]
    assert [marketer.ask(campaign, action).status_code for action in ("stop", "send", "resume")] == [200, 409, 409]
    assert workers.jobs() == []


def test_a_reward_that_is_cut_meanwhile_is_given_as_promised_and_a_deleted_one_pauses(marketer, shop, ses):
    guests = marketer.guests(3)
    ses.before["guest0@example.com"] = refuse("Throttling")
    campaign = marketer.send(voucher=VOUCHER)
    shop.change_programme(rewards=[])
    marketer.wait(minutes=1)
    assert marketer.read(campaign, "state", "trouble") == ("paused", "the programme has no reward 'five-off'")
    assert "no reward" in ok(marketer.ask(campaign, "resume"), 409)["detail"]

    shop.add_reward(reward("five-off", 100, {"kind": "amountOff", "amount": {"EUR": "1.00"}}, title="One off"))
    ok(marketer.ask(campaign, "resume"))
    marketer.wait(minutes=1)

    assert (ses.addresses, "One off" in ses.taken[-1].text) == (addresses(0, 1, 2), False)
    assert list(Register(shop).rewards(guests[2])) == list(Register(shop).rewards(guests[0])) != []


def test_a_voucher_ends_with_its_reward_and_the_mail_says_so(marketer, shop, ses):
    shop.add_reward(reward("june", endsAt="2026-06-15"))
    marketer.guests(1)

    marketer.send(voucher={"rewardId": "june"})

    assert "until 15 June 2026" in ses.taken[0].text


def test_one_refused_address_is_passed_over_but_a_run_of_them_pauses(marketer, ses):
    marketer.guests(8)
    ses.before = dict.fromkeys(addresses(0, 2, 3, 4, 5, 6), refuse("MessageRejected"))

    campaign = marketer.send()

    assert marketer.read(campaign, "state", "mailed", "undelivered") == ("paused", 1, 6)
    assert "MessageRejected" in marketer.read(campaign)["trouble"]
    ok(marketer.ask(campaign, "resume"))
    marketer.wait(seconds=1)
    assert (ses.addresses, marketer.read(campaign, "state", "trouble")) == (addresses(1, 7), ("sent", None))


def test_a_campaign_whose_job_was_given_up_says_so_and_can_go_on(marketer, shop, workers, ses):
    marketer.guests(2)
    campaign = marketer.start()
    for _ in range(MAX_ATTEMPTS):
        ses.before["guest1@example.com"] = refuse("AccountSendingPausedException")
        marketer.wait(hours=6)
    state, trouble = marketer.read(campaign, "state", "trouble")
    assert (state, "AccountSendingPaused" in trouble) == ("paused", True)

    ok(shop.admin("DELETE", f"/dead-letters/{workers.jobs()[0].id}"))
    assert marketer.read(campaign, "trouble") == ("its job was discarded",)
    ok(marketer.ask(campaign, "resume"))
    workers.drain()

    assert (ses.addresses, workers.jobs()) == (addresses(0, 1), [])


def test_a_reward_that_ended_meanwhile_and_is_extended_reaches_the_rest(marketer, shop, ses):
    shop.change_programme(rewards=[reward("june", endsAt="2026-06-11")])
    guests = marketer.guests(3)
    ses.before["guest0@example.com"] = refuse("Throttling")
    campaign = marketer.send(voucher={"rewardId": "june"})
    marketer.wait(days=3)
    assert marketer.read(campaign, "state", "trouble") == ("paused", "the reward 'june' has ended")

    shop.change_programme(rewards=[reward("june", endsAt="2026-06-20")])
    ok(marketer.ask(campaign, "resume"))
    marketer.wait(minutes=1)

    assert (ses.addresses, len(marketer.vouchers(guests[2]))) == (addresses(1, 2), 1)
    assert "until 20 June 2026" in ses.taken[-1].text


def test_a_campaign_that_pauses_after_waiting_for_quota_no_longer_says_that_it_waits(marketer, shop, ses):
    marketer.guests(1)
    ses.daily = 100
    campaign = marketer.send(voucher=VOUCHER)
    shop.change_programme(rewards=[])
    ses.daily = 50_000

    marketer.wait(minutes=10)

    assert marketer.read(campaign, "state", "waitsForQuota") == ("paused", False)


def test_a_mailbox_gets_one_mail_and_one_voucher_of_each_campaign(marketer, ses):
    marketer.guest("jana", consent=False)
    members = [marketer.guest(name) for name in ("jana+1", "petr", "jana+2", "Jana+3")]

    for _ in range(2):
        assert marketer.read(marketer.send(voucher=VOUCHER), "state", "mailed", "undelivered") == ("sent", 2, 0)

    assert ses.addresses == ["jana+1@example.com", "petr@example.com"] * 2
    assert [len(marketer.vouchers(member)) for member in members] == [2, 2, 0, 0]
