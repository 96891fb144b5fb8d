"""The cashier's day in Chromium, on a phone and a tablet."""

import pytest
import segno
from playwright.sync_api import expect

from tests.support.browser import FLAWS, PHONE, TABLET, chromium
from tests.support.counter import CAFE, hire, pairing_code
from tests.support.dev_service import dev_service
from tests.support.pages import office_of
from tests.support.shop import new_id

expect.set_options(timeout=30_000)

TOO_SMALL = """() => [...document.querySelectorAll('a, button, summary, select, input:not([type=hidden])')]
    .map(control => control.closest('label') ?? control).filter(control => control.checkVisibility())
    .filter(control => Math.min(control.offsetWidth, control.offsetHeight) < 44).map(control => control.outerHTML)"""
SCAN_ENDING_IN_TAB = """(box, card) => {
    box.value = card;
    [...card, 'Tab'].map(key => new KeyboardEvent('keydown', {key, bubbles: true}))
        .forEach(key => box.dispatchEvent(key));
}"""
CAMERA = """(picture) => { navigator.mediaDevices.getUserMedia = async () => {
    const canvas = Object.assign(document.createElement('canvas'), {width: 640, height: 480});
    const context = canvas.getContext('2d');
    setInterval(() => {
        context.fillStyle = '#ddd'; context.fillRect(0, 0, 640, 480); context.fillStyle = '#111';
        picture.forEach((row, y) => row.forEach((dark, x) => dark && context.fillRect(200 + 9 * x, 120 + 9 * y, 9, 9)));
    }, 50);
    return window.camera = canvas.captureStream();
} }"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def cafe(browser, tmp_path_factory):
    with dev_service(tmp_path_factory.mktemp("counter"), CAFE) as service:
        yield service.shop


@pytest.fixture
def open_counter(browser, cafe):
    """On a paired device, with a shift begun. The test fails on any error of the script or the policy."""
    contexts, errors = [], []

    def open_counter(size=PHONE, **options):
        name = f"Karol {new_id()[:4]}"
        hire(cafe, name, pin="7391")
        contexts.append(browser.new_context(viewport=size, locale="en-GB", has_touch=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: "Content Security" in message.text and errors.append(message.text))
        page.goto(f"{cafe.http.base_url}/office/{cafe.id}/counter/pair?code={pairing_code(office_of(cafe), 'corner')}")
        tap(page, "Pair this device")
        page.get_by_label(name).tap()
        page.get_by_label("PIN").fill("7391")
        assert flaws(page) == []
        tap(page, "Start")
        return page

    yield open_counter
    for context in contexts:
        context.close()
    assert errors == []


def tap(page, name):
    page.get_by_role("button", name=name).first.tap()


def scan(page, member):
    expect(page.get_by_role("search").get_by_role("textbox")).to_be_focused()
    page.keyboard.type(member.card + "\n")
    expect(page.locator(".guest")).to_contain_text(member.card)


def flaws(page):
    return page.evaluate(FLAWS) + page.evaluate(TOO_SMALL)


@pytest.mark.parametrize("size", [PHONE, TABLET], ids=["phone", "tablet"])
def test_a_stamp_takes_two_taps_a_reward_one_and_the_next_scan_none(cafe, open_counter, size):
    page = open_counter(size)
    jana, next_guest = cafe.enrol(8, name="Jana Kováčová-Podhradská z Lichtenštejna"), cafe.enrol()
    scan(page, jana)

    tap(page, "One more")
    tap(page, "Record")
    expect(page.get_by_role("status")).to_contain_text("+1 stamp")
    assert flaws(page) == []
    tap(page, "Redeem")
    expect(page.get_by_role("status")).to_contain_text("Your tenth coffee is free")
    page.get_by_text("Undo", exact=True).first.tap()
    assert flaws(page) == []
    tap(page, "Yes, undo")
    expect(page.get_by_role("status")).to_contain_text("Undone")
    assert cafe.points(jana) == 9

    tap(page, "One more")
    page.keyboard.type(next_guest.card + "\n")
    expect(page.locator(".guest")).to_contain_text(next_guest.card)
    page.get_by_role("search").get_by_role("textbox").evaluate(SCAN_ENDING_IN_TAB, jana.card)
    expect(page.locator(".guest")).to_contain_text(jana.card)
    page.get_by_role("link", name="New guest").tap()
    page.get_by_label("Name").fill("Zoë")
    page.get_by_label("The guest agrees").tap()
    assert flaws(page) == []
    tap(page, "Make the card")
    expect(page.get_by_role("heading", level=1)).to_have_text("Zoë")


def test_a_lost_connection_says_what_it_knows_and_the_purchase_counts_once(cafe, open_counter):
    page, member, next_guest = open_counter(), cafe.enrol(), cafe.enrol()
    scan(page, member)

    page.context.set_offline(True)
    tap(page, "One more")
    tap(page, "Record")
    expect(page.get_by_role("alert")).to_contain_text("NOT recorded yet")
    expect(page.get_by_role("spinbutton")).to_have_value("1")
    assert cafe.points(member) == 0

    page.route("**/purchase", lambda route: (route.fetch(max_redirects=0), route.abort()))
    page.context.set_offline(False)
    expect(page.get_by_role("alert")).to_contain_text("do not know yet")
    tap(page, "Record")
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("do not know yet")

    page.unroute_all(behavior="wait")
    expect(page.get_by_role("status")).to_contain_text("Recorded: +1 stamp")

    page.context.set_offline(True)
    page.keyboard.type(next_guest.card + "\n")
    expect(page.get_by_role("alert")).to_contain_text("We keep trying")
    tap(page, "One more")
    tap(page, "Record")
    page.context.set_offline(False)
    expect(page.locator(".guest")).to_contain_text(next_guest.card)
    assert cafe.points(member) == 1


def test_the_camera_reads_a_card_and_is_switched_off(cafe, open_counter):
    page, member = open_counter(), cafe.enrol()
    expect(page.get_by_role("search")).to_be_visible()
    page.evaluate(CAMERA, [list(row) for row in segno.make_qr(member.card).matrix])

    tap(page, "Scan with the camera")

    expect(page.locator(".guest")).to_contain_text(member.card)
    assert page.evaluate("camera.active") is False


def test_it_works_without_the_script(cafe, open_counter):
    page, member = open_counter(java_script_enabled=False), cafe.enrol()
    page.get_by_role("textbox").fill(member.card)
    tap(page, "Find")

    page.get_by_role("spinbutton").fill("2")
    tap(page, "Record")

    expect(page.get_by_role("status")).to_contain_text("+2 stamps")


def test_an_impatient_cashier_loses_neither_the_answer_nor_the_next_scan(cafe, open_counter):
    page, member, next_guest, held = open_counter(), cafe.enrol(), cafe.enrol(), []
    scan(page, member)
    page.clock.set_fixed_time(page.evaluate("Date.now() / 1000"))
    page.route("**/purchase", lambda route: held.append(route))

    tap(page, "One more")
    with page.expect_request("**/purchase"):
        tap(page, "Record")
    page.keyboard.type(next_guest.card + "\n")
    held[0].continue_()
    expect(page.get_by_role("status")).to_contain_text("Recorded: +1 stamp")
    tap(page, "Record")

    assert (page.evaluate("document.body.ariaBusy"), len(held)) == (None, 1)
    expect(page.get_by_role("search").get_by_role("textbox")).to_have_value(next_guest.card)
    page.keyboard.type(next_guest.card + "\n")
    expect(page.locator(".guest")).to_contain_text(next_guest.card)
