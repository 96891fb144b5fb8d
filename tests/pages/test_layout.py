"""What only a browser can tell: that pages hold together when zoomed or given long names, and that a poster prints."""

import re

import httpx
import pytest

from tests.pages.test_stamps_and_ways import CAFE
from tests.support import lambdas
from tests.support.browser import DESKTOP, PHONE, chromium, scan
from tests.support.pages import Visitor, guest_of, invite, office_of
from tests.support.shop import Shop, ok, reward

LONG = "Wolfeschlegelsteinhausenbergerdorff" * 5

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
    shop = open_shop(rewards=rewards, language=language)
    member = shop.enrol(1200, name="Jana Kováčová", email="jana@example.com")
    shop.buy(member, "12.50")
    code, guest = shop.voucher(member, "cake"), guest_of(shop, workers, member)
    page, flaws = browse(guest), []

    paths = [f"/join/{shop.id}{path}" for path in ("", "/sign-in", "/sent?to=crowded")]
    paths += [guest.home + path for path in ("", f"/vouchers/{code}", "/history", "/account", "/add", "/rewards")]
    for path in paths:
        assert page.goto(path).ok
        flaws += flaws_of(page, 195, 320)
    with page.expect_navigation():
        page.locator("form:has(#picks) button").click()

    assert page.locator(".digits").count() == 1
    assert flaws + flaws_of(page, 195, 320) == []


def test_no_long_name_pushes_a_column_of_the_back_office_out_of_sight(open_shop, browse):
    venues = [{"id": "old-town", "name": LONG, "currency": "EUR"}]
    shop = open_shop(venues=venues, rewards=[reward("cake", 30, title={"en": LONG})])
    member = shop.enrol(120, name=LONG, email=f"{LONG[:60]}@example.com")
    shop.buy(member, "12.50")
    shop.voucher(member, "cake")
    ok(shop.admin("POST", "/keys", {"protocol": "rbi", "venueId": "old-town", "label": LONG}))
    owner = office_of(shop, name=LONG)
    invite(shop, "staff", name=LONG)
    page, flaws = browse(owner), []

    paths = ["", "/members", f"/members/{member.id}", "/staff", "/changes", "/connections/tills"]
    for path in [*paths, "/programme/rewards", "/programme/venues", "/posters"]:
        assert page.goto(owner.home + path).ok
        flaws += flaws_of(page, PHONE["width"], DESKTOP["width"])

    assert flaws == []


def test_a_poster_prints_alone_on_one_sheet_and_its_code_scans(http, browse):
    shop = Shop.open(http, CAFE | {"gifts": {"welcome": {"points": 1}}})
    page = browse(owner := office_of(shop))
    page.goto(f"{owner.home}/posters")

    sheets = [page.pdf(format=paper) for paper in ("A4", "A5", "Letter")]
    page.emulate_media(media="print")
    [scanned] = scan(page)

    assert [len(re.findall(rb"/Type /Page\b", sheet)) for sheet in sheets] == [1, 1, 1]
    assert page.locator("body").inner_text() == page.locator(".poster").inner_text()
    assert Visitor(http, scanned).open().path == f"/join/{shop.id}"
