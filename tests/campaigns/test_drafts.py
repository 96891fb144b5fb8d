"""Writing a campaign: its segment and count, its mail, and the trial."""

from datetime import timedelta

import pytest

from shared.messaging import mail_stops
from shared.store.kinds.mail import StopReason
from tests.support.books import send_file
from tests.support.campaigns import MAIL, VOUCHER
from tests.support.pages import invite
from tests.support.portos import Register
from tests.support.shop import ok, reward

TIERS = {
    "levels": [{"id": "silver", "name": "Silver", "minPoints": 20}, {"id": "gold", "name": "Gold", "minPoints": 90}]
}
CZECH = {"cs": {"subject": "Chybíte nám", "text": "Přijďte."}}


def test_each_condition_picks_its_members_and_the_count_is_who_gets_mail(marketer, shop, clock, ses):
    shop.change_programme(tiers=TIERS)
    lapsed, regular, refunded, _ = (marketer.guest(name) for name in ("lapsed", "regular", "refunded", "never"))
    shop.buy(lapsed, 100)
    shop.buy(regular, 250, venueId="brno")
    clock.shift(timedelta(days=60))
    shop.buy(regular, 15)
    shop.refund(shop.buy(refunded, 40))
    marketer.guest("new")

    for segment, wanted in [
        ({}, "lapsed regular refunded never new"),
        ({"tiers": ["gold"]}, "lapsed"),
        ({"tiers": ["silver"], "withoutTier": True}, "regular refunded never new"),
        ({"venues": ["brno"]}, "regular"),
        ({"minDaysAway": 60}, "lapsed refunded never"),
        ({"minDaysAway": 60, "minVisits": 1}, "lapsed"),
        ({"maxDaysAway": 59}, "regular"),
        ({"minVisits": 2}, "regular"),
        ({"maxVisits": 0}, "refunded never new"),
    ]:
        ses.taken.clear()
        count = marketer.read(marketer.send(segment=segment))["count"]
        assert ses.addresses == [f"{name}@example.com" for name in wanted.split()], segment
        assert count["reachable"] == len(ses.addresses), segment


def test_a_claimed_reward_or_an_import_ends_an_absence_as_it_does_for_the_win_back_gift(marketer, shop, clock, ses):
    claimed, undone = marketer.guest("claimed"), marketer.guest("undone")
    for member in (claimed, undone):
        shop.buy(member, 200)
    clock.shift(timedelta(days=60))
    for member in (claimed, undone):
        Register(shop).spend(member, "five-off")
    ok(shop.admin("POST", f"/members/{undone.id}/entries/2/undo", {"id": "oops", "reason": "Another guest's"}))
    ok(send_file(shop, "email,points,joined,marketing consent\nimported@example.com,5,2019-01-31,yes\n"))

    for segment, wanted in [({"minDaysAway": 60}, ["undone"]), ({"maxDaysAway": 1}, ["claimed", "imported"])]:
        ses.taken.clear()
        marketer.send(segment=segment)
        assert sorted(ses.addresses) == [f"{name}@example.com" for name in wanted]


def test_the_count_tells_who_matches_but_cannot_be_mailed(marketer, shop, ses):
    kept, merged, blocked, erased, _ = (
        marketer.guest(name) for name in ("kept", "merged", "blocked", "erased", "gone")
    )
    marketer.guest("silent", consent=False)
    shop.enrol(name="No address")
    ok(shop.merge(kept, merged))
    shop.block(blocked)
    ok(shop.admin("POST", f"/members/{erased.id}/erase"))
    mail_stops.stop("gone@example.com", StopReason.BOUNCE)

    count = marketer.read(marketer.send())["count"]

    assert count | {"at": 0} == {"at": 0, "matching": 4, "withoutConsent": 2, "mailStopped": 1, "reachable": 1}
    assert ses.addresses == ["kept@example.com"]


@pytest.mark.parametrize(
    ("plan", "complaint"),
    [
        ({"mail": CZECH}, "mail.en.subject: write the mail in the programme's language"),
        ({"mail": MAIL | {"de": MAIL["en"]}}, "mail.de"),
        ({"segment": {"minVisit": 3}}, "segment: has no condition 'minVisit'"),
        ({"segment": {"tiers": ["gold"]}}, "segment.tiers: the programme has no tier 'gold'"),
        ({"segment": {"venues": ["paris"]}}, "segment.venues: the programme has no venue 'paris'"),
        ({"segment": {"minVisits": 3, "maxVisits": 0}}, "segment.maxVisits: must be at least 3"),
        ({"voucher": {"rewardId": "pony"}}, "voucher.rewardId: the programme has no reward 'pony'"),
        ({"holdOutPercent": 51}, "holdOutPercent"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_kept(marketer, shop, plan, complaint):
    assert complaint in ok(marketer.write(**plan), 400)["detail"]
    assert ok(shop.admin("GET", "/campaigns"))["items"] == []


def test_only_what_was_counted_and_seen_can_be_sent(marketer, shop, workers, ses):
    marketer.guest("jana")
    campaign = ok(marketer.write())["id"]
    assert "not been counted" in ok(marketer.ask(campaign, "send"), 409)["detail"]

    def rewrite(**plan):
        return shop.admin("PUT", f"/campaigns/{campaign}", {"name": "Spring", "mail": MAIL} | plan)

    assert ok(rewrite(segment={"minVisits": 1}, version=1))["version"] == 2
    workers.drain()
    assert "Nobody" in ok(marketer.ask(campaign, "send"), 409)["detail"]
    assert "changed meanwhile" in ok(rewrite(version=1), 409)["detail"]
    assert ok(rewrite(holdOutPercent=0))["count"] is None
    workers.drain()
    assert "changed meanwhile" in ok(marketer.ask(campaign, "send", version=2), 409)["detail"]
    assert not ses.taken

    ok(marketer.ask(campaign, "send", version=3))
    assert (rewrite().status_code, shop.admin("DELETE", f"/campaigns/{campaign}").status_code) == (409, 409)


def test_a_deleted_draft_leaves_no_work_and_another_programme_sees_no_campaign(marketer, shop, open_shop, workers):
    campaign = ok(marketer.write())["id"]
    assert open_shop().admin("GET", f"/campaigns/{campaign}").status_code == 404

    ok(shop.admin("DELETE", f"/campaigns/{campaign}"))

    assert (shop.admin("GET", f"/campaigns/{campaign}").status_code, workers.jobs()) == (404, [])


def test_a_member_gets_their_language_or_the_programmes_as_the_owner_saw_it(marketer, shop, ses):
    marketer.guest("czech", language="cs")
    marketer.guest("spanish", language="es")
    english = {"subject": "Fish & <b>chips</b>\r\nBcc: x@example.com", "text": "<script>{name}</script>\n\nTwo"}
    campaign = marketer.send(mail={"en": english} | CZECH, voucher=VOUCHER)

    czech, spanish = ses.taken
    seen = {sample["language"]: sample for sample in ok(shop.admin("GET", f"/campaigns/{campaign}/mail"))["items"]}
    assert (czech.subject, "Platí do 24. 6. 2026" in czech.text) == ("Chybíte nám", True)
    assert (spanish.subject, spanish.raw["Bcc"]) == ("Fish & <b>chips</b> Bcc: x@example.com", None)
    assert "<p>&lt;script&gt;{name}&lt;/script&gt;</p>" in spanish.html
    assert spanish.text.partition("token=")[0] == seen["en"]["text"].partition("token=")[0]
    assert czech.raw["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"


def test_a_trial_goes_only_to_the_staff_and_not_without_end(marketer, shop, workers, ses):
    jana = marketer.guest("jana")
    invite(shop, email="olga@example.com")
    campaign = marketer.draft(mail=MAIL | CZECH, voucher=VOUCHER)
    assert "on the staff" in ok(marketer.ask(campaign, "trial", to="jana@example.com"), 400)["detail"]

    ok(marketer.ask(campaign, "trial", to="Olga@example.com"), 202)
    workers.drain()

    assert sorted(mail.subject for mail in ses.taken) == ["[Trial] Chybíte nám", "[Trial] We miss you"]
    assert (marketer.read(campaign, "state", "mailed"), marketer.vouchers(jana)) == (("draft", 0), [])
    answers = [marketer.ask(campaign, "trial", to="olga@example.com").status_code for _ in range(10)]
    assert answers == [202] * 9 + [429]


def test_the_owner_is_warned_of_too_little_stock_and_too_small_a_hold_out(marketer, shop):
    shop.add_reward({"id": "rare", "title": "Rare", "effect": {"kind": "percentOff", "percent": 5}, "totalLimit": 1})
    marketer.guests(2)

    too_few, stock = marketer.read(marketer.draft(voucher={"rewardId": "rare"}))["warnings"]

    assert ("fewer than 30" in too_few, "total limit of 1" in stock) == (True, True)


def test_the_warning_counts_the_stock_that_is_left(marketer, shop):
    shop.add_reward(reward("rare", totalLimit=2))
    jana, _ = marketer.guests(2)
    campaign = marketer.draft(voucher={"rewardId": "rare"})
    assert len(marketer.read(campaign)["warnings"]) == 1

    shop.buy(jana, 30, voucherCodes=[shop.voucher(jana, "rare")])

    assert "1 left of its total limit of 2" in marketer.read(campaign)["warnings"][1]


@pytest.mark.parametrize(
    ("terms", "segment", "warning"),
    [
        ({"tiers": ["gold"]}, {}, "only for some tiers"),
        ({"tiers": ["gold"]}, {"tiers": ["gold", "silver"]}, "only for some tiers"),
        ({"tiers": ["gold"]}, {"tiers": ["gold"], "withoutTier": True}, "only for some tiers"),
        ({"tiers": ["gold"]}, {"tiers": ["gold"]}, None),
        ({"perMemberLimit": 1}, {}, "limit per member"),
    ],
)
def test_the_owner_is_warned_of_vouchers_that_some_could_not_use(marketer, shop, terms, segment, warning):
    shop.change_programme(tiers=TIERS, rewards=[reward("picky", **terms)])

    warnings = marketer.read(marketer.draft(segment=segment, voucher={"rewardId": "picky"}))["warnings"]

    assert [warning in found for found in warnings] == ([True] if warning else [])


def test_a_voucher_that_would_end_before_its_reward_starts_is_refused(marketer, shop):
    shop.add_reward(reward("july", startsAt="2026-07-01"))

    too_short = marketer.write(voucher={"rewardId": "july", "validDays": 20})

    assert "voucher.validDays: the voucher would end before its reward starts" in ok(too_short, 400)["detail"]
    ok(marketer.write(voucher={"rewardId": "july", "validDays": 21}), 201)
