"""What only a browser can tell: that pages hold together when zoomed or given long names, and that a poster prints."""

import re

import httpx
import pytest

from tests.pages.test_stamps_and_ways import CAFE
from tests.support import lambdas
from tests.support.browser import DESKTOP, PHONE, chromium, scan
from tests.support.campaigns import Marketer, stand_in_for_ses
from tests.support.counter import desk_of, hire, tablet_of
from tests.support.pages import Visitor, guest_of, office_of
from tests.support.shop import Shop, ok, reward
from tests.wallet.test_logo import plain, saved, upload

LONG = "Wolfeschlegelsteinhausenbergerdorff" * 5
REFERRAL = {"referrer": {"points": 50}, "newcomer": {"rewardId": "cake"}}

# A word that lies on two lines has two rectangles.
FLAWS = r"""() => {
    const flaws = document.documentElement.scrollWidth > innerWidth ? ['it scrolls sideways'] : [];
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
    for (let text; text = texts.nextNode();) {
        if (text.parentElement.closest('.unseen, .skip')) continue;
        for (const word of text.data.matchAll(/(?<![\p{L}\d])[\p{L}\d]{2,14}(?![\p{L}\d])/gu)) {
            range.setStart(text, word.index), range.setEnd(text, word.index + word[0].length);
            if (range.getClientRects().length > 1 && !/@|\S{25}/.test(text.data)) flaws.push(`${word[0]} is broken`);
        }
    }
    for (const box of document.querySelectorAll('.scrolls'))
        if (box.querySelector("table").offsetWidth > box.clientWidth + 1) flaws.push('a column is out of sight');
    return flaws;
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def browse(browser, http):
    """A page with this visitor's session. Its requests go to the handlers in this process, and to no socket."""
    with browser.new_context(base_url=lambdas.BASE_URL) as context:

        def page_of(visitor):
            def answer(route):
                asked = route.request
                kind = {"content-type": asked.headers["content-type"]} if asked.post_data else None
                answered = visitor.send(asked.method, asked.url, kind, content=asked.post_data)
                while answered.is_redirect:
                    answered = visitor.send("GET", answered.headers["location"])
                route.fulfill(status=answered.status_code, headers=dict(answered.headers), body=answered.content)

            page = context.new_page()
            page.route("**", answer)
            return page

        yield page_of


def flaws_of(page, *widths):
    flaws = []
    for width in widths:
        page.set_viewport_size({"width": width, "height": 640})
        flaws += [f"{httpx.URL(page.url).path} at {width}: {flaw}" for flaw in page.evaluate(FLAWS)]
    return flaws


@pytest.mark.parametrize("language", ["sk", "es"])
def test_no_word_on_a_guests_page_breaks_at_200_per_cent(open_shop, workers, browse, language):
    rewards = [reward("cake", 30, title={"en": "Chocolate cheesecake"}), reward("feast", 9000)]
    shop = open_shop(rewards=rewards, language=language, gifts={"referral": REFERRAL})
    member = shop.enrol(1200, name="Jana Kováčová", email="jana@example.com")
    shop.buy(member, "12.50")
    code, guest = shop.voucher(member, "cake"), guest_of(shop, workers, member)
    page, flaws = browse(guest), []

    paths = [f"/join/{shop.id}{path}" for path in ("", "/sign-in", "/sent?to=crowded")]
    paths += [guest.home + path for path in ("", f"/vouchers/{code}", "/history", "/account", "/add", "/invite")]
    paths.append(f"{guest.home}/rewards")
    for path in paths:
        assert page.goto(path).ok
        flaws += flaws_of(page, 195, 320)
    with page.expect_navigation():
        page.locator("form:has(#picks) button").click()

    assert page.locator(".digits").count() == 1
    assert flaws + flaws_of(page, 195, 320) == []


@pytest.fixture
def shop(open_shop):
    """Whatever can have a name has a long one."""
    venues = [{"id": "old-town", "name": LONG, "currency": "EUR"}]
    return open_shop(venues=venues, rewards=[reward("cake", 30, title={"en": LONG})])


@pytest.fixture
def member(clock, shop):
    member = shop.enrol(120, name=LONG, email=f"{LONG[:60]}@example.com")
    for _ in range(4):  # Enough to look wrong.
        shop.buy(member, "12.50")
    shop.voucher(member, "cake")
    return member


def flaws_at(page, home, paths):
    flaws = []
    for path in paths:
        assert page.goto(home + path).ok, path
        flaws += flaws_of(page, PHONE["width"], DESKTOP["width"])
    return flaws


def test_no_long_name_pushes_a_column_of_the_back_office_out_of_sight(shop, member, workers, clock, browse):
    ok(shop.admin("POST", "/keys", {"protocol": "rbi", "venueId": "old-town", "label": LONG}))
    owner, cashier = office_of(shop, name=LONG), hire(shop, LONG, venues=["old-town"])
    owner.open("/devices").submit("/devices", name=LONG[:60], venueId="old-town")
    shop.change_programme(rewards=[reward("cake", 40, title={"en": LONG})])
    with stand_in_for_ses(clock):
        marketer = Marketer(shop, workers, clock)
        marketer.guest("jana")
        plan = {"name": LONG[:60], "voucher": {"rewardId": "cake"}}
        campaigns = [marketer.draft(**plan), marketer.send(**plan)]

    paths = ["", "/members", f"/members/{member.id}", "/staff", f"/staff/{cashier['id']}", "/devices", "/watch"]
    paths += ["/changes", "/connections/tills", "/logo", "/posters", "/campaigns", "/campaigns/new"]
    paths += [f"/campaigns/{campaign}" for campaign in campaigns]
    paths += [f"/programme/{part}" for part in ("rewards", "venues", "versions", "versions/1")]

    assert flaws_at(browse(owner), owner.home, paths) == []


def test_no_long_name_widens_the_counter(shop, member, browse):
    desk = desk_of(shop, hire(shop, LONG, pin="2580"))
    tablet = tablet_of(shop, office_of(shop))

    flaws = flaws_at(browse(desk), desk.home, ["", f"/members/{member.id}", "/new", "/venue", "/pin", "/pair"])

    assert flaws + flaws_at(browse(tablet), tablet.home, ["/sign-in"]) == []


def test_the_menu_is_one_row_on_a_phone_and_all_in_reach_on_a_small_laptop(shop, browse):
    page = browse(owner := office_of(shop))
    page.goto(owner.home)
    menu = page.get_by_role("navigation", name="Back office")
    shown, entries = menu.get_by_role("link"), menu.locator("a").count()

    page.set_viewport_size({"width": 1280, "height": 560})
    leave = page.get_by_role("button", name="Sign out").bounding_box()
    assert (shown.count(), leave["y"] + leave["height"] <= 560) == (entries, True)

    page.set_viewport_size(PHONE | {"width": 360})
    assert (shown.all_inner_texts(), menu.bounding_box()["height"] < 50) == (["Counter", "Overview", "Members"], True)
    menu.get_by_role("button", name="More").click()
    assert shown.count() == entries
    with page.expect_navigation():
        menu.get_by_role("link", name="Failed deliveries").click()
    assert page.locator("h1").inner_text() == "Failed deliveries"


def test_a_poster_prints_alone_on_one_sheet_and_its_code_scans(http, browse):
    rewards = [reward(name, 9, minSpend={"EUR": "5"}) for name in ("coffee", "cake", "soup")]
    shop = Shop.open(http, CAFE | {"language": "sk", "rewards": rewards, "gifts": {"welcome": {"points": 1}}})
    ok(upload(shop, saved(plain())))
    page = browse(owner := office_of(shop))
    page.goto(f"{owner.home}/posters")

    sheets = [page.pdf(format=paper) for paper in ("A4", "A5", "Letter")]
    page.emulate_media(media="print")
    [scanned] = scan(page)

    assert [len(re.findall(rb"/Type /Page\b", sheet)) for sheet in sheets] == [1, 1, 1]
    assert page.locator("body").inner_text() == page.locator(".poster").inner_text()
    assert page.locator(".poster").evaluate("poster => poster.scrollHeight - poster.clientHeight") == 0
    assert Visitor(http, scanned).open().path == f"/join/{shop.id}"
