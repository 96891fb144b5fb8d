"""The owner's day in the back office."""

import pytest

from tests.support.campaigns import refuse
from tests.support.pages import office_of
from tests.support.shop import ok

TYPED = {
    "name": "Spring <b>",
    "mail.en.subject": "We miss you",
    "mail.en.text": "Come back.\r\n\r\n<i>Soon</i>",
    "mail.cs.subject": "Chybíte nám",
    "mail.cs.text": "Přijďte.",
    "voucher.rewardId": "five-off",
    "holdOutPercent": "0",
}


@pytest.fixture
def owner(marketer, shop):
    return office_of(shop, email="olga@example.com")


def test_the_owner_writes_counts_tries_sends_and_sees_the_result_clicking_each_button_twice(
    marketer, shop, workers, ses, owner
):
    jana = marketer.guest("jana")
    marketer.guest("silent", consent=False)
    form = owner.open("/campaigns/new")
    form.submit("/new", TYPED)
    page = form.submit("/new", TYPED)
    assert ("Counting" in page.text, page.response.headers["refresh"]) == (True, "3")

    workers.drain()
    page = owner.go("GET", page.path)
    assert "Match 2 No marketing consent 1 Mail is stopped 0" in page.text
    assert ("<i>Soon</i>" in page.text, "refresh" in page.response.headers) == (True, False)
    for _ in range(2):
        page.submit("/trial")
    workers.drain()
    assert ses.addresses == ["olga@example.com"] * 2

    for _ in range(2):
        assert "0 of about 1 members" in page.submit("/send", sure="on").text
    workers.drain()
    assert (ses.addresses[2:], len(marketer.vouchers(jana))) == (["jana@example.com"], 1)

    shop.buy(jana, "12.50")
    owner.go("GET", page.path).submit("/measure")
    workers.drain()
    assert "Spend per member, EUR Too few to tell €12.50 –" in owner.go("GET", page.path).text
    assert owner.open("/campaigns").text.count("Spring <b>") == 1
    assert owner.open("/changes").text.count("Began to send the campaign") == 1


def test_a_share_that_is_cleared_holds_nobody_out(shop, owner):
    owner.open("/campaigns/new").submit("/new", TYPED | {"holdOutPercent": ""})

    assert ok(shop.admin("GET", "/campaigns"))["items"][0]["holdOutPercent"] == 0


def test_a_mistake_is_shown_at_its_field_and_what_was_typed_is_kept(owner):
    form = owner.open("/campaigns/new")

    page = form.submit("/new", TYPED | {"mail.cs.text": "", "segment.minVisits": "few"})
    assert page.problems == {"mail.cs.text": "Fill this in.", "segment.minVisits": "Must be a whole number."}
    assert page.form("/new").values["mail.en.text"] == [TYPED["mail.en.text"]]

    page = form.submit("/new", TYPED | {"mail.en.subject": "", "mail.en.text": ""})
    assert list(page.problems) == ["mail.en.subject"]


def test_the_form_holds_the_whole_plan_and_an_old_page_cannot_send_a_changed_one(marketer, shop, workers, ses, owner):
    shop.change_programme(tiers={"levels": [{"id": "gold", "name": "Gold", "minPoints": 90}]})
    marketer.guest("jana")
    segment = {"tiers": ["gold"], "withoutTier": True, "maxVisits": 0}
    campaign = marketer.draft(segment=segment, voucher={"rewardId": "small", "validDays": 7})
    before, seen = marketer.read(campaign), owner.open(f"/campaigns/{campaign}")
    assert "Tier Gold or None Visits At most 0 in all" in seen.text

    owner.open(f"/campaigns/{campaign}/edit").submit("/edit", name="Summer")

    assert marketer.read(campaign) == before | {"name": "Summer", "version": 2}
    assert "changed meanwhile" in seen.submit("/send", sure="on").text
    copy = owner.open(f"/campaigns/new?like={campaign}").submit("/new").path.rpartition("/")[2]
    assert marketer.read(copy, "segment", "mail") == (before["segment"], before["mail"])
    for _ in range(2):
        assert "Deleted the campaign" in seen.submit("/delete").text
    assert [found["id"] for found in ok(shop.admin("GET", "/campaigns"))["items"]] == [copy]


def test_a_paused_campaign_says_why_and_can_be_stopped(marketer, shop, ses, owner):
    marketer.guests(2)
    ses.before["guest0@example.com"] = refuse("Throttling")
    campaign = marketer.send(voucher={"rewardId": "small"})
    shop.change_programme(rewards=[])
    marketer.wait(minutes=1)

    page = owner.open(f"/campaigns/{campaign}")

    assert "Sending does not go on: the programme has no reward 'small'." in page.text
    assert "It cannot go on while" in page.submit("/resume").text
    assert "Stopped the campaign" in page.submit("/stop").text


def test_going_back_and_saving_other_words_loses_neither(shop, owner):
    form = owner.open("/campaigns/new")
    form.submit("/new", TYPED)

    page = form.submit("/new", TYPED | {"mail.en.subject": "Second thoughts"})

    assert "Second thoughts" in page.text
    assert len(ok(shop.admin("GET", "/campaigns"))["items"]) == 2
