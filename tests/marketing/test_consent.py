from datetime import timedelta

import pytest

from shared.messaging import mail_stops
from shared.store.kinds.mail import StopReason
from tests.support.books import erase, export, find, rows_of, send_file
from tests.support.marketing import join, raw_mail, subjects
from tests.support.pages import Visitor, guest_of, link_in, office_of, stranger
from tests.support.shop import ok
from tests.support.table import all_items

JANA = "jana@example.com"
ONE_CLICK = {"List-Unsubscribe": "One-Click"}
RELEASE_1_TITLES = [
    *("Card number", "Name", "E-mail", "Birthday", "Language", "Points", "Of which held", "Blocked"),
    *("Tier", "Next expiry", "Expiring then", "Joined", "Consented", "Member id"),
]


@pytest.fixture
def shop(clock, open_shop):
    return open_shop(gifts={"birthday": {"points": 5}})


@pytest.fixture
def jana(shop):
    return shop.enrol(email=JANA, birthday="1990-06-11", marketingConsent=True)


@pytest.fixture
def link(aws, clock, workers, jana):
    """From the header of her birthday's mail."""
    clock.shift(timedelta(days=1))
    workers.sweep()
    [mail] = raw_mail(aws)
    return dict(mail.raw_items())["List-Unsubscribe"].strip("<>")


def agrees(shop, member):
    return shop.read(member)["marketingConsent"]


def patch(shop, member, **changes):
    return shop.admin("PATCH", f"/members/{member.id}", changes)


def test_the_box_is_its_own_and_is_not_ticked(shop, workers):
    form = stranger(shop).open().form(shop.id)
    member, _ = join(shop, workers, JANA)

    assert ("marketing" in form.names, "marketing" in form.values) == (True, False)
    assert (agrees(shop, member), shop.read(member)["marketingConsentAt"]) == (False, None)
    assert ok(shop.admin("GET", f"/members/{member.id}/data"))["consentedAt"]


def test_the_tick_counts_from_when_the_address_is_proven(clock, shop, workers):
    stranger(shop).open().submit(shop.id, email=JANA, consent="on", marketing="on")
    workers.drain()
    [mail] = workers.mail()
    assert "also confirms that you want our news" in mail["text"]
    assert find(shop, JANA) is None

    clock.shift(timedelta(minutes=10))
    Visitor(shop.http, "").follow(link_in(mail))

    assert find(shop, JANA)["marketingConsentAt"] == "2026-06-10T10:10:00Z"


@pytest.mark.parametrize("had", [True, False])
def test_the_join_form_changes_no_members_choice(shop, workers, had):
    member = shop.enrol(email=JANA, marketingConsent=had)

    join(shop, workers, JANA, marketing=None if had else "on")

    assert agrees(shop, member) is had


def test_the_guest_chooses_on_the_card_and_saving_details_leaves_that(shop, workers, jana):
    guest = guest_of(shop, workers, jana)
    opened_earlier = guest.open("/account")
    assert "You agreed to get them by e-mail on 10 Jun 2026" in opened_earlier.text

    page = guest.open("/account").submit("/marketing")
    opened_earlier.submit("/account", name="Jana")
    opened_earlier.submit("/marketing")
    assert not agrees(shop, jana)

    page.submit("/marketing")
    assert agrees(shop, jana)


def test_staff_see_both_consents_and_can_stop_marketing(shop, jana):
    page = office_of(shop, "staff").open(f"/members/{jana.id}")
    assert "Consent to marketing: given on 10 Jun 2026, 12:00" in page.text
    assert "Consent to the card: not recorded" in page.text

    assert "Consent to marketing: withdrawn on" in page.submit("/stop-marketing").text
    assert not agrees(shop, jana)


def test_the_api_keeps_the_first_time_and_notes_the_withdrawal(clock, shop, jana):
    clock.shift(timedelta(hours=1))
    assert ok(patch(shop, jana, marketingConsent=True))["marketingConsentAt"] == "2026-06-10T10:00:00Z"
    assert ok(patch(shop, jana, name="Jana"))["marketingConsent"]

    view = ok(patch(shop, jana, marketingConsent=False))

    assert (view["marketingConsent"], view["marketingWithdrawnAt"]) == (False, "2026-06-10T11:00:00Z")


def test_consent_needs_an_address(shop):
    refused = shop.admin("POST", "/members", {"cardNumber": "7", "marketingConsent": True})

    assert (refused.is_client_error, "marketingConsent" in refused.text, find(shop, "7")) == (True, True, None)


def test_consent_ends_with_the_mailbox(shop, jana):
    assert ok(patch(shop, jana, email="Jana+food@example.com"))["marketingConsent"]
    assert not ok(patch(shop, jana, email="other@example.com"))["marketingConsent"]
    assert ok(patch(shop, jana, email="third@example.com", marketingConsent=True))["marketingConsent"]


def test_in_a_merge_consent_goes_with_the_address_and_the_link_follows(shop, jana, link):
    plastic, other = shop.enrol(), shop.enrol(email="other@example.com")

    assert ok(shop.merge(plastic, jana))["marketingConsentAt"] == "2026-06-10T10:00:00Z"
    assert not ok(shop.merge(other, plastic))["marketingConsent"]

    ok(patch(shop, other, marketingConsent=True))
    shop.http.post(link, data=ONE_CLICK)
    assert not agrees(shop, other)


def test_marketing_has_the_headers_for_one_click_and_the_link_in_both_bodies(aws, workers, jana, link):
    [mail], [listed] = raw_mail(aws), workers.mail()

    assert mail["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    assert link.startswith("http://")
    assert link in listed["text"]
    assert link.replace("&", "&amp;") in listed["html"]
    assert [text for text in (jana.id, jana.card, JANA) if text in link] == []


@pytest.mark.parametrize(
    "post",
    [
        {"data": ONE_CLICK},
        {"files": {"List-Unsubscribe": (None, "One-Click")}},
        {"data": ONE_CLICK, "headers": {"Origin": "https://mail.example", "Sec-Fetch-Site": "cross-site"}},
    ],
)
def test_one_click_needs_no_cookie_and_gets_no_redirect(shop, jana, link, post):
    answers = [shop.http.post(link, **post) for _ in range(2)]

    assert [(answer.status_code, "set-cookie" in answer.headers) for answer in answers] == [(200, False)] * 2
    assert not agrees(shop, jana)


def test_opening_the_link_changes_nothing_until_the_button_is_pressed(shop, jana, link):
    before = all_items()
    page = Visitor(shop.http, "").go("GET", link)
    assert all_items() == before

    assert "You are unsubscribed" in page.submit("/unsubscribe").text
    assert not agrees(shop, jana)


def test_an_old_mails_link_works_after_a_new_consent_a_new_card_and_a_block(clock, shop, jana, link):
    clock.shift(timedelta(days=800))
    for wanted in (False, True):
        ok(patch(shop, jana, marketingConsent=wanted))
    ok(shop.admin("POST", f"/members/{jana.id}/card", {}))
    shop.block(jana)

    shop.http.post(link, data=ONE_CLICK)

    assert not agrees(shop, jana)


def test_a_link_that_was_cut_short_says_so(shop, jana, link):
    answer = shop.http.post(link.partition("&")[0][:-1], data=ONE_CLICK)

    assert (answer.status_code, "not complete" in answer.text, agrees(shop, jana)) == (404, True, True)


def test_erasing_leaves_no_consent_and_the_link_still_answers(shop, jana, link):
    erase(shop, jana)

    assert "unsubscribeToken" not in str(all_items())
    assert shop.http.post(link, data=ONE_CLICK).status_code == 200


@pytest.mark.parametrize("change", [{"marketingConsent": False}, {"email": "o@example.com", "marketingConsent": True}])
def test_consent_is_checked_again_when_a_queued_mail_is_sent(clock, monkeypatch, shop, workers, jana, change):
    clock.shift(timedelta(days=1))
    with monkeypatch.context() as queue_stands_still:
        queue_stands_still.setattr(workers, "drain", lambda: None)
        workers.sweep()
    assert [job.type for job in workers.jobs()] == ["mail"]

    ok(patch(shop, jana, **change))

    assert (subjects(workers, JANA), workers.jobs()) == ([], [])


@pytest.mark.parametrize(("reason", "stands"), [(StopReason.BOUNCE, True), (StopReason.COMPLAINT, False)])
def test_mailing_again_after_a_complaint_brings_no_marketing_back(shop, jana, reason, stands):
    mail_stops.stop(JANA, reason)

    assert ok(shop.admin("DELETE", f"/members/{jana.id}/mail-stop"))["marketingConsent"] is stands


def test_the_export_keeps_its_columns_and_names_both_consents(open_shop, shop, workers, jana):
    join(shop, workers, "card-only@example.com")

    rows = {row["E-mail"]: row for row in rows_of(export(shop, "members"))}
    moved = open_shop()
    ok(send_file(moved, export(shop, "members")))

    noon, titles = "2026-06-10T12:00:00+02:00", ("Consented", "Card consent at", "Marketing consent")
    assert list(rows[JANA])[: len(RELEASE_1_TITLES)] == RELEASE_1_TITLES
    assert [rows[JANA][title] for title in (*titles, "Marketing consent at")] == ["", "", "yes", noon]
    assert [rows["card-only@example.com"][title] for title in titles] == [noon, noon, "no"]
    assert find(moved, JANA)["marketingConsentAt"] == "2026-06-10T10:00:00Z"
    assert not find(moved, "card-only@example.com")["marketingConsent"]


@pytest.mark.parametrize(
    ("titles", "cells", "since"),
    [
        ("Consented", "2025-01-05T12:00:00+01:00", None),
        ("Consent", "yes", None),
        ("Newsletter", "ano", "2026-06-09T22:00:00Z"),
        ("Newsletter", "no", None),
        ("Newsletter", "weekly", None),
        ("Marketing", "2025-01-05", "2025-01-04T23:00:00Z"),
        ("Email Subscription Status", "Subscribed", "2026-06-09T22:00:00Z"),
        ("Email Subscription Status", "Unsubscribed", None),
        ("Marketing consent,Marketing consent at", "no,2025-01-05", None),
        ("Marketing consent,Marketing consent at", ",2025-01-05", None),
        ("SMS marketing", "yes", None),
    ],
)
def test_only_a_column_about_marketing_mail_brings_consent(shop, titles, cells, since):
    assert ok(send_file(shop, f"Card number,E-mail,{titles}\n7,{JANA},{cells}\n"))["added"] == 1

    assert find(shop, JANA)["marketingConsentAt"] == since


def test_a_full_transaction_of_subscribers_goes_in_and_can_be_undone(shop):
    rows = "".join(f"{1000 + n},g{n}@example.com,5,yes\n" for n in range(40))

    done = ok(send_file(shop, f"Card number,E-mail,Points,Newsletter\n{rows}9,,5,yes\n"))

    assert (done["added"], find(shop, "1039")["marketingConsent"]) == (41, True)
    assert "Row 42: the consent to marketing was left out, as there is no e-mail address." in done["reading"]["notes"]
    assert ok(shop.admin("POST", f"/members/import/{done['id']}/undo"))["removed"] == 41
