"""The hold-out, and what the two groups did afterwards."""

import random
import uuid
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import combinations
from statistics import mean, pstdev

import pytest

from shared.domain.campaigns import outcome as outcomes
from shared.domain.campaigns.campaign import Campaign
from shared.domain.campaigns.outcome import Outcome
from tests.support.campaigns import VOUCHER, outside_the_worker
from tests.support.shop import new_id, ok

NOW = datetime(2026, 6, 10, tzinfo=UTC)


def outcome_of(mailed, held_out):
    outcome = Outcome(at=NOW)
    for group, visits in ((outcome.mailed, mailed), (outcome.held_out, held_out)):
        for count in visits:
            group.add(count, {})
    return outcome


@pytest.fixture
def hold_out(monkeypatch):
    """Rigs the lot."""
    return lambda *members: monkeypatch.setattr(
        Campaign, "holds_out", lambda _, member_id, percent: member_id in [member.id for member in members]
    )


def test_the_lot_holds_out_its_share_and_other_members_each_time():
    draw = random.Random(1)
    members = [str(uuid.UUID(int=draw.getrandbits(128))) for _ in range(10_000)]
    first, second = (
        {member for member in members if campaign.holds_out(member, 10)}
        for campaign in (Campaign(id=name, created_at=NOW) for name in "ab")
    )

    assert (len(first), len(first & second)) == (pytest.approx(1000, abs=90), pytest.approx(100, abs=30))


def test_the_held_out_get_nothing(marketer, ses):
    guests = marketer.guests(24)

    mailed, held_out = marketer.read(marketer.send(voucher=VOUCHER, holdOutPercent=50), "mailed", "heldOut")

    assert (mailed + held_out, 0 < held_out < 24) == (24, True)
    assert [f"guest{n}@example.com" for n, guest in enumerate(guests) if marketer.vouchers(guest)] == ses.addresses


def test_a_mailbox_that_is_held_out_is_not_mailed_under_its_other_address(marketer, ses, hold_out):
    hold_out(marketer.guest("jana"))
    marketer.guest("jana+2")

    assert (marketer.read(marketer.send(), "mailed", "heldOut"), ses.addresses) == ((0, 1), [])


def test_the_result_has_what_each_group_did_since_the_sending(marketer, shop, clock, hold_out):
    keen, other, undone, erased, held, _ = guests = marketer.guests(6)
    hold_out(*guests[4:])
    earlier = shop.buy(keen, 500)
    clock.shift(60)
    campaign = marketer.send(voucher=VOUCHER)
    clock.shift(timedelta(days=1))
    shop.refund(earlier)
    shop.buy(keen, 300, at="2026-06-09T12:00:00Z")
    shop.refund(shop.buy(keen, 30, voucherCodes=[marketer.vouchers(keen)[0]["code"]]), 10)
    shop.buy(keen, 400, venueId="brno")
    shop.buy(other, 12, voucherCodes=[shop.voucher(other)])
    shop.refund(shop.buy(undone, 50, voucherCodes=[marketer.vouchers(undone)[0]["code"]]))
    claim = {"id": new_id(), "venueId": "brno", "voucherCodes": [marketer.vouchers(erased)[0]["code"]]}
    ok(shop.admin("POST", f"/members/{erased.id}/claims", claim))
    ok(shop.admin("POST", f"/members/{erased.id}/erase"))
    shop.buy(held, 9)
    clock.shift(timedelta(days=20))

    result = marketer.result(campaign)

    assert result["mailed"] == {"members": 4, "came": 2, "visits": 3, "spend": {"CZK": "400.00", "EUR": "32.00"}}
    assert result["heldOut"] == {"members": 2, "came": 1, "visits": 1, "spend": {"EUR": "9.00"}}
    assert result["vouchersUsed"] == 2
    visits, euros = result["visitsPerMember"], result["spendPerMember"]["EUR"]
    assert visits == {"mailed": "0.750", "heldOut": "0.500", "difference": "0.250", "margin": None, "verdict": "tooFew"}
    assert (Decimal(euros["mailed"]), Decimal(euros["heldOut"])) == (8, Decimal("4.5"))


def test_a_stopped_campaign_compares_only_those_whose_turn_came(marketer, shop, workers, ses, hold_out):
    guests = marketer.guests(6)
    hold_out(*guests[::2])
    campaign = marketer.start()
    ses.after["guest1@example.com"] = outside_the_worker(lambda: ok(marketer.ask(campaign, "stop")))
    workers.drain()
    for guest in guests:
        shop.buy(guest, 10)

    result = marketer.result(campaign)

    assert result["mailed"] == result["heldOut"] == {"members": 1, "came": 1, "visits": 1, "spend": {"EUR": "10.00"}}


def test_two_participants_who_are_merged_count_once_as_mailed(marketer, shop, hold_out):
    held, mailed = marketer.guests(2)
    hold_out(held)
    campaign = marketer.send()
    shop.buy(mailed, 10)
    ok(shop.merge(held, mailed))
    shop.buy(held, 5)

    result = marketer.result(campaign)

    assert result["mailed"] == {"members": 1, "came": 1, "visits": 2, "spend": {"EUR": "15.00"}}
    assert (result["heldOut"]["members"], result["visitsPerMember"]["heldOut"]) == (0, None)


def test_the_result_renews_itself_for_a_month_and_on_request_for_a_year(marketer, shop, workers, clock):
    [guest] = marketer.guests(1)
    campaign, seen = marketer.send(), []
    for days in (1, 1, 29, 1):
        shop.buy(guest, 10)
        clock.shift(timedelta(days=days))
        workers.sweep()
        seen.append(marketer.read(campaign)["result"]["mailed"]["visits"])

    assert (seen, marketer.result(campaign)["mailed"]["visits"]) == ([1, 2, 3, 3], 4)
    clock.shift(timedelta(days=340))
    assert "over a year old" in ok(marketer.ask(campaign, "measure"), 409)["detail"]


def test_the_margin_is_that_of_every_way_in_which_the_lots_could_fall(monkeypatch):
    monkeypatch.setattr(outcomes, "LEAST_MEMBERS", 0)
    monkeypatch.setattr(outcomes, "LEAST_EXPECTED", 0)
    visits = [0, 0, 1, 0, 4, 2, 0, 0, 9, 1]
    differences = [(sum(visits) - sum(held)) / 7 - mean(held) for held in combinations(visits, 3)]

    assert float(outcome_of(visits[3:], visits[:3]).visits.margin) == pytest.approx(1.96 * pstdev(differences))


@pytest.mark.parametrize(
    ("mailed", "held_out", "verdict"),
    [
        ([1] * 900, [0] * 29, "tooFew"),
        ([1] * 50 + [0] * 850, [0] * 100, "tooFew"),
        ([1] * 270 + [0] * 630, [1] * 25 + [0] * 75, "unclear"),
        ([1] * 270 + [0] * 630, [1] * 15 + [0] * 85, "more"),
        ([1] * 270 + [0] * 630, [1] * 45 + [0] * 55, "less"),
    ],
)
def test_the_verdict(mailed, held_out, verdict):
    assert outcome_of(mailed, held_out).visits.verdict == verdict


def test_a_campaign_that_does_nothing_is_seldom_said_to_work():
    draw = random.Random(2)
    visits = [int(draw.expovariate(0.5)) * (draw.random() < 0.4) for _ in range(500)]
    verdicts = []
    for _ in range(400):
        draw.shuffle(visits)
        verdicts.append(outcome_of(visits[50:], visits[:50]).visits.verdict)

    assert 0.92 < verdicts.count("unclear") / len(verdicts) < 0.98
