import re
import uuid
from datetime import timedelta

import pytest

from shared.domain.points.account import Profile
from shared.runtime.settings import settings
from shared.services import programmes
from shared.services.membership import card_mail
from tests.support.campaigns import Marketer
from tests.support.marketing import join, raw_mail, subjects
from tests.support.pages import Visitor, link_in, mailed_link
from tests.support.shop import ok, reward

JANA = "jana@example.com"


def test_a_welcome_gift_is_announced_in_the_guests_language_without_consent(clock, open_shop, workers):
    coffee = reward("coffee") | {"title": {"en": "A coffee", "sk": "Káva"}}
    shop = open_shop(colour="#ffd400", rewards=[coffee], gifts={"welcome": {"points": 3, "rewardId": "coffee"}})

    member = shop.enrol(email=JANA, language="sk")
    workers.drain()

    [mail] = workers.mail()
    assert mail["subject"] == "Darček na privítanie od programu Blue Door"
    assert mail["text"] == (
        "Ďakujeme, že ste sa k nám pridali.\n\nNa kartu sme vám pripísali 3 body.\n\n"
        "Na karte na vás čaká poukaz: Káva\nPlatí do 10. 7. 2026.\n\n"
        f"Otvoriť moju kartu:\n{settings().public_url}/card/{shop.id}?lang=sk\n"
    )
    assert '<html lang="sk">' in mail["html"]
    assert "background:#ffd400;color:#000000" in mail["html"]
    assert shop.read(member)["vouchers"][0]["code"] not in str(mail)


@pytest.mark.parametrize(("consent", "mails"), [(True, ["Happy birthday from Blue Door"]), (False, [])])
def test_the_birthday_gift_comes_to_all_and_its_mail_only_with_consent(clock, open_shop, workers, consent, mails):
    shop = open_shop(gifts={"birthday": {"points": 5}})
    member = shop.enrol(email=JANA, birthday="1990-06-11", marketingConsent=consent)

    clock.shift(timedelta(days=1))
    workers.sweep()
    workers.sweep()

    assert (shop.points(member), subjects(workers, JANA)) == (5, mails)


def test_a_given_voucher_is_announced_once_unless_the_caller_will_or_the_card_is_blocked(shop, workers):
    member = shop.enrol(200, email=JANA)

    for _ in range(2):
        shop.voucher(member, id="sorry")
    shop.voucher(member, announce=False)
    ok(shop.exchange(member))
    shop.block(member)
    shop.voucher(member)

    assert subjects(workers, JANA) == ["A gift from Blue Door"]


def test_without_a_sender_a_gift_leaves_no_dead_letter(monkeypatch, shop, workers):
    monkeypatch.setenv("TILLPOINTS_MAIL_SENDER", "")
    settings.cache_clear()

    shop.voucher(shop.enrol(email=JANA))

    assert workers.jobs() == []


def test_the_owners_words_stay_text_in_the_html_and_the_headers(aws, clock, open_shop, workers):
    name, title = 'Žltý <b>"Dom"</b> & {syn},\nBcc: x@example.com', "<script>{x}</script>"
    gifts = {"birthday": {"rewardId": "odd"}}
    shop = open_shop(name=name, rewards=[reward("odd") | {"title": title}], gifts=gifts)
    shop.enrol(email=JANA, birthday="1990-06-11", marketingConsent=True)

    clock.shift(timedelta(days=1))
    workers.sweep()

    [mail], one_line = raw_mail(aws), name.replace("\n", " ")
    assert [sender.display_name for sender in mail["From"].addresses] == [one_line]
    assert (mail["Subject"], mail["Bcc"]) == (f"Happy birthday from {one_line}", None)
    html = mail.get_body(["html"]).get_content()
    assert ("<b>" in html, "<script>" in html, "&lt;script&gt;{x}" in html) == (False, False, True)


def test_a_sign_in_link_is_in_the_members_own_language_and_is_the_only_link(shop, workers):
    shop.enrol(email=JANA, language="es")

    link = mailed_link(shop, workers, JANA)

    [mail] = workers.mail()
    assert (mail["subject"], mail["text"].count("http")) == ("Tu tarjeta de Blue Door", 1)
    assert f'href="{link.replace("&", "&amp;")}"' in mail["html"]


def test_joining_brings_the_link_and_then_the_gifts_mail(open_shop, workers):
    join(open_shop(gifts={"welcome": {"points": 3}}), workers, JANA)

    assert subjects(workers, JANA) == ["Confirm your Blue Door card", "A welcome gift from Blue Door"]


def test_enrolling_at_the_counter_mails_the_card_once_with_a_link_that_lasts_days(clock, shop, workers):
    tenant, member_id = programmes.current(shop.id), str(uuid.uuid4())
    for _ in range(2):
        ledger = card_mail.enrol(tenant, member_id, Profile(email=JANA), "4711", marketing=True)
    card_mail.enrol(tenant, str(uuid.uuid4()), Profile(name="No address"))
    workers.drain()

    [mail] = workers.mail()
    clock.shift(timedelta(days=6))
    card = Visitor(shop.http, "").follow(link_in(mail))
    assert ("4711" in mail["text"], "4711" in card.text, ledger.account.accepts_marketing) == (True, True, True)


def test_a_stamp_programmes_mail_speaks_of_stamps(clock, open_shop, workers):
    shop = open_shop(
        earn={"pointsPerVisit": 1},
        rewards=[reward("coffee", 9)],
        gifts={"welcome": {"points": 1}},
        expiry={"kind": "afterDays", "days": 30, "warnDays": 7},
    )
    shop.enrol(email=JANA, language="sk")
    workers.drain()
    clock.shift(timedelta(days=25))
    workers.sweep()

    welcome, warning = workers.mail()
    assert ("pripísali 1 pečiatku." in welcome["text"], "máte 1 pečiatku s" in warning["text"]) == (True, True)
    assert warning["subject"] == "Vaše pečiatky v programe Blue Door čoskoro prepadnú"


def test_a_gifts_mail_promises_no_day_on_which_its_reward_has_ended(clock, open_shop, workers):
    coffee = reward("coffee", endsAt="2026-06-14")
    shop = open_shop(rewards=[coffee], gifts={"welcome": {"rewardId": "coffee"}})

    shop.enrol(email=JANA)
    clock.shift(timedelta(days=6))
    shop.enrol(email="late@example.com")
    workers.drain()

    [mail] = workers.mail()
    assert "You can use it until 14 June 2026." in mail["text"]


def test_dev_sends_a_campaign_and_shows_its_mail_decoded(clock, shop, workers):
    """The campaigns' own tests use a stand-in for SES."""
    marketer, words = Marketer(shop, workers, clock), {"subject": "Přijďte na zahrádku", "text": "Už je otevřená."}
    marketer.guest("jana")

    marketer.send(mail={"en": words})

    [mail] = workers.mail()
    assert (mail["to"], mail["subject"], mail["text"].split("\n")[0]) == (JANA, *words.values())


def test_a_campaigns_web_addresses_are_links_and_any_blank_line_starts_a_paragraph(clock, shop, workers):
    marketer, text = Marketer(shop, workers, clock), 'Book ("https://example.com/?a=1&b=2").\r\n \r\n\r\nBye <3'
    marketer.guest("jana")

    marketer.send(mail={"en": {"subject": "Terrace", "text": text}})

    [mail], address = workers.mail(), "https://example.com/?a=1&amp;b=2"
    assert f'<p>Book (&quot;<a href="{address}">{address}</a>&quot;).</p><p>Bye &lt;3</p>' in re.sub(
        r"[\r\n]", "", mail["html"]
    )


def test_the_link_to_the_card_asks_a_guest_who_is_signed_out_to_sign_in_in_the_mails_language(shop, workers):
    shop.voucher(shop.enrol(email=JANA, language="cs"))
    workers.drain()

    page = Visitor(shop.http, "").go("GET", workers.mail()[0]["text"].split()[-1])

    assert "Přihlásit se" in page.text
