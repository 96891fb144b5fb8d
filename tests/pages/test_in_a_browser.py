"""The main journeys in Chromium, against `tillpoints dev` with its sample data."""

import json
import re

import pytest
from playwright.sync_api import expect

from cli.sample.data import JANA_CARD, JANA_VOUCHER
from tests.support.books import find
from tests.support.browser import DESKTOP, FLAWS, PHONE, chromium, scan
from tests.support.dev_service import dev_service
from tests.support.pages import invite, link_in
from tests.support.partner import eventually
from tests.support.rbi import Kiosk
from tests.support.shop import ok

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def dev(browser, tmp_path_factory):
    with dev_service(tmp_path_factory.mktemp("pages")) as service:
        yield service


@pytest.fixture
def page(browser, dev):
    """The test fails if the policy blocks anything, or if anything is asked of another host."""
    messages, requests = [], []
    with browser.new_context(viewport=PHONE, locale="en-GB") as context:
        context.on("console", lambda message: messages.append(message.text))
        context.on("request", lambda request: requests.append(request.url))
        yield context.new_page()
    assert [text for text in messages if "Content Security Policy" in text] == []
    assert [url for url in requests if not url.startswith((dev.ready["url"], "data:"))] == []


@pytest.fixture
def office(page, dev):
    page.set_viewport_size(DESKTOP)
    page.goto(invite(dev.shop)["signInUrl"])
    press(page, "Open the back office")
    return page


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def type_and_enter(page, *keys):
    for field in page.locator("[autofocus]").all()[:1]:
        expect(field).to_be_focused()  # Chromium focuses it a frame after the page has loaded.
    for key in keys:
        page.keyboard.press(key) if key in ("Tab", "Space") else page.keyboard.type(key)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def flaws_from(page):
    """Follows links to one page of each shape, and looks at it on a phone and on a desktop."""
    home, waiting, seen, flaws = page.url, [page.url], set(), []
    for url in waiting:
        is_page = url.startswith(home) and not re.search("/data|/wallet/", url)
        if is_page and (shape := re.sub(r"[\w-]{30,}", "*", url)) not in seen:
            seen.add(shape)
            assert page.goto(url).ok, url
            for size in (DESKTOP, PHONE | {"width": 340}):
                page.set_viewport_size(size)
                flaws += [f"{url} at {size['width']}: {flaw}" for flaw in page.evaluate(FLAWS)]
            waiting += page.eval_on_selector_all("a", "links => links.map(link => link.href.split('#')[0])")
    return len(seen), flaws


def test_dev_lists_the_headers_of_marketing(dev):
    shop = dev.shop
    campaign, person = (ok(shop.admin("GET", path))["items"][-1] for path in ("/campaigns", "/staff"))

    assert shop.admin("POST", f"/campaigns/{campaign['id']}/trial", {"to": person["email"]}).is_success

    mail, *_ = eventually(lambda: [mail for mail in ok(shop.http.get("/_dev/mail")) if "[Trial]" in mail["subject"]])
    assert mail["headers"]["List-Unsubscribe"].strip("<>") in mail["text"].split()
    assert mail["headers"]["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"


def test_the_link_that_dev_prints_opens_a_card_that_scans(page, dev):
    assert dev.ready["cardUrl"] in dev.log.read_text()
    page.goto(dev.ready["cardUrl"])
    type_and_enter(page)

    assert scan(page) == [JANA_CARD]
    assert page.evaluate("document.cookie") == ""
    visited, flaws = flaws_from(page)
    assert (visited, flaws) == (7, [])

    press(page, "Card", "link")
    press(page, "Show the code", "link")
    [coupon] = scan(page)
    number, code = re.fullmatch(r"(\d{1,9})\${5}(\w+)", coupon).groups()
    headers = {"Authorization": f"Token {dev.shop.key('cheerfy')}"}
    ok(dev.shop.http.put(f"/gift-promotion/{code}/", json={"action": 1, "promotion_id": number}, headers=headers))
    assert code == JANA_VOUCHER


def test_a_guest_joins_by_keyboard_spends_at_a_kiosk_and_leaves(page, dev):
    shop = dev.shop
    page.goto(dev.ready["joinUrl"])
    assert page.evaluate(FLAWS) == []
    type_and_enter(page, "Tab", "Tab", "zoe@example.com", "Tab", "Zoë", "Tab", "Tab", "Space")
    [mail] = eventually(lambda: [mail for mail in ok(shop.http.get("/_dev/mail")) if mail["to"] == "zoe@example.com"])
    page.goto(link_in(mail))
    press(page, "Open my card")
    [card] = scan(page)
    ok(shop.admin("POST", "/purchases", {"id": "zoe", "member": card, "venueId": "old-town", "amount": 70}))

    press(page, "Rewards", "link")
    page.get_by_label("A coffee on us").check()
    press(page, "Get my code")
    code = page.locator(".digits").inner_text()
    found = ok(Kiosk(shop).identify(code))
    assert [line["incentiveId"] for line in found["order"]] == ["free-coffee"]

    press(page, "Account", "link")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download my data").click()
    assert json.loads(download.value.path().read_bytes())["member"]["name"] == "Zoë"
    page.locator("summary").click()
    page.get_by_label("I understand").check()
    press(page, "Delete my account")
    assert find(shop, card) is None


def test_the_link_that_dev_prints_opens_an_office_that_fits_every_screen(page, dev):
    eventually(lambda: not ok(dev.shop.admin("GET", "/audit"))["unreportedEntries"])
    page.goto(dev.ready["officeUrl"])
    press(page, "Open the back office")

    heights = page.eval_on_selector_all(".chart rect.earned", "bars => bars.map(bar => bar.getBBox().height)")
    earned = [day["earned"] for day in ok(dev.shop.admin("GET", "/report"))["days"]]
    assert [height / max(heights) for height in heights] == pytest.approx([n / max(earned) for n in earned], abs=0.01)
    visited, flaws = flaws_from(page)
    assert (visited > 25, flaws) == (True, [])


def test_staff_undo_a_purchase_of_the_sample_data(office, dev):
    before = find(dev.shop, "40010000016")
    office.goto(f"{office.url.rstrip('/')}/members/{before['id']}")

    with office.expect_navigation():
        office.get_by_role("row").filter(has_text="Purchase").get_by_role("link", name="Undo").last.click()
    office.get_by_label("Reason").fill("The wrong card")
    press(office, "Undo")

    assert find(dev.shop, "40010000016")["points"] < before["points"]


def test_staff_scan_a_card_and_adjust_it_once_however_often_they_click(office, dev):
    member = dev.shop.enrol(10)
    press(office, "Members", "link")
    expect(office.get_by_role("searchbox")).to_be_focused()
    type_and_enter(office, member.card)

    office.get_by_text("Adjust points").click()
    office.get_by_label("Points", exact=True).fill("-50")
    office.get_by_label("Reason").fill("Cold soup")
    press(office, "Adjust")
    expect(office.get_by_label("Points", exact=True)).to_have_accessible_description(re.compile("has 10 points"))
    office.get_by_label("Points", exact=True).fill("50")
    office.get_by_role("button", name="Adjust").dblclick()

    expect(office.get_by_role("status")).to_have_text("Adjusted the points by +50.")
    office.reload()
    assert dev.shop.points(member) == 60


def test_an_owner_tries_a_promotion_before_saving_it(office, dev):
    press(office, "Programme", "link")
    press(office, "Promotions", "link")
    press(office, "Add a promotion", "link")
    office.get_by_label("Name").fill("Triple Brno")
    office.get_by_label("Multiplier").fill("3")
    office.get_by_role("checkbox", name="Brno").check()
    office.get_by_label("Venue", exact=True).select_option("brno")
    office.get_by_label("Total").first.fill("250")

    type_and_enter(office)
    expect(office.get_by_role("status")).to_contain_text("It would earn 30 points")
    press(office, "Review and save")
    press(office, "Save")

    assert dev.shop.buy(dev.shop.enrol(), "250", venueId="brno")["pointsEarned"] == 30


def test_an_owner_imports_a_file_and_connects_a_till(office, dev):
    press(office, "Import and export", "link")
    content = "Card number;Name;Points\r\n00555;Šárka Černá;150\r\n".encode("utf-16")
    office.get_by_label("File", exact=True).set_input_files(
        {"name": "členové.csv", "mimeType": "text/csv", "buffer": content}
    )
    press(office, "Preview")
    expect(office.get_by_role("rowheader")).to_have_text("Šárka Černá")
    press(office, "Import")

    press(office, "Tills", "link")
    office.get_by_label("Venue").select_option("riverside")
    office.get_by_label("Protocol").select_option("rbi")
    press(office, "Make a key")

    kiosk = Kiosk(dev.shop)
    kiosk.headers = {"x-api-key": office.locator("dd code").first.inner_text()}
    kiosk.till["storeId"] = office.locator("dd code").nth(3).inner_text()
    found = ok(kiosk.identify("00555"))
    assert found["balances"][0]["amount"] == 150
