"""Uploading a logo, and where it shows."""

import io
import random

import pytest
from PIL import Image

from shared.services import programmes
from shared.services.wallet import logos
from tests.support.pages import guest_of, office_of
from tests.support.shop import ok
from tests.support.wallets import files_of

RED, WHITE, BLUE_DOOR = (200, 30, 30), (255, 255, 255), (31, 78, 140)


def saved(image, kind="PNG", **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def plain(size=(300, 100), colour=RED):
    return Image.new("RGB", size, colour)


def cut_out(colour):
    """A ring on nothing, with wide margins."""
    image = Image.new("RGBA", (600, 600))
    image.paste(colour, (200, 250, 400, 350))
    image.paste((0, 0, 0, 0), (280, 280, 320, 320))
    return image


def upload(shop, content, content_type="application/octet-stream"):
    return shop.admin("POST", "/logo", content=content, headers={"Content-Type": content_type})


def fetched(shop, url):
    response = shop.http.get(url)
    assert response.headers["content-type"] == "image/png"
    return Image.open(io.BytesIO(response.content))


def middle(image):
    return image.convert("RGB").getpixel((image.width // 2, image.height // 2))


def sideways():
    (exif := Image.Exif()).update({0x0112: 6, 0x013B: "Olga's phone"})
    return saved(plain((100, 300)), "JPEG", exif=exif)


def sideways_with_a_text_for_a_number():
    return sideways().replace(b"\x01\x3b\x00\x02", b"\x01\x28\x00\x02", 1)


@pytest.mark.parametrize(
    ("make", "colour"),
    [
        (lambda: saved(plain()), RED),
        (lambda: saved(plain().quantize()), RED),
        (lambda: saved(Image.new("I;16", (300, 100), 0x8080)), (128, 128, 128)),
        (lambda: saved(Image.new("LA", (300, 100), (90, 255))), (90, 90, 90)),
        (lambda: saved(Image.new("1", (300, 100), 1)), WHITE),
        (lambda: saved(plain((6000, 2000)), "JPEG", progressive=True), RED),
        (lambda: saved(plain().convert("CMYK"), "JPEG"), RED),
        (lambda: saved(plain(), "WEBP"), RED),
        (sideways, RED),
        (sideways_with_a_text_for_a_number, RED),
        (lambda: saved(plain(), exif=b"Exif\0\0left by an editor"), RED),
    ],
)
def test_pictures_as_people_have_them(shop, make, colour):
    logo = ok(upload(shop, make()))

    wide, square = fetched(shop, logo["url"]), fetched(shop, logo["squareUrl"])

    assert (wide.size, square.size, wide.info) == ((450, 150), (660, 660), {})
    assert middle(wide) == middle(square) == pytest.approx(colour, abs=4)


def test_a_photograph_is_made_small_enough_to_keep(shop):
    noise = Image.frombytes("RGB", (700, 700), random.Random(1).randbytes(3 * 700 * 700))

    assert fetched(shop, ok(upload(shop, saved(noise)))["url"]).size == (150, 150)


def test_a_logo_that_is_put_back_shows_in_a_function_that_heard_late_of_its_removal(shop):
    ok(upload(shop, picture := saved(plain((301, 100)))))
    cached = programmes.latest(shop.id)
    ok(shop.admin("DELETE", "/logo"))
    assert logos.read(cached) is None

    logo = ok(upload(shop, picture))

    assert middle(fetched(shop, logo["url"])) == RED


@pytest.mark.parametrize(("ink", "backdrop"), [(WHITE, BLUE_DOOR), ((20, 40, 90), WHITE)])
def test_a_transparent_logo_gets_a_backdrop_on_which_it_shows(shop, ink, backdrop):
    logo = ok(upload(shop, saved(cut_out(ink))))

    assert middle(wide := fetched(shop, logo["url"])) == middle(fetched(shop, logo["squareUrl"])) == backdrop
    assert wide.size == (270, 150)


def test_words_in_the_programmes_colour_show_although_a_bright_emblem_is_larger(shop):
    picture = Image.new("RGBA", (600, 300))
    picture.paste((255, 255, 160), (200, 0, 400, 200))
    for left in range(0, 600, 40):
        picture.paste(BLUE_DOOR, (left, 230, left + 10, 300))

    wide = fetched(shop, ok(upload(shop, saved(picture)))["url"])

    assert wide.convert("RGB").getpixel((30, 30)) == WHITE


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_logo_in_the_middle_of_a_white_page_is_cut_out_of_it(shop, kind):
    page = plain((1240, 1754), WHITE)
    page.paste(RED, (420, 800, 820, 900))

    wide = fetched(shop, ok(upload(shop, saved(page, kind)))["url"])

    assert wide.size == pytest.approx((450, 150), rel=0.1)


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: b"", "choose a PNG or JPEG"),
        (lambda: b'<?xml version="1.0"?><svg/>', "an SVG drawing"),
        (lambda: b"\0\0\0\x18ftypheic", "a HEIC photo"),
        (lambda: b"Hello", "not a picture"),
        (lambda: saved(plain())[:-60], "damaged or cut short"),
        (lambda: saved(plain(), "JPEG")[:-200], "damaged or cut short"),
        (lambda: saved(plain((8, 8))), "at least 16 pixels"),
        (lambda: saved(Image.new("RGBA", (50, 50))), "transparent"),
        (lambda: saved(Image.new("1", (8000, 8000))), "50 million pixels"),
        (lambda: bytes(4 * 2**20 + 1), "larger than 4096 KB"),
    ],
)
def test_a_bad_file_is_named_and_the_logo_stays(shop, make, complaint):
    before = ok(upload(shop, saved(plain())))

    refused = upload(shop, make())

    assert (refused.status_code in (400, 413), complaint in refused.json()["detail"]) == (True, True), refused.text
    assert ok(shop.admin("GET", "/logo")) == before


def test_the_owners_logo_reaches_the_pages_the_mail_and_both_wallets(
    shop, jana, iphone, android, apple, google, workers, settle
):
    owner = office_of(shop)
    refused = owner.open("/logo").submit("/logo", files={"file": ("logo.pdf", b"%PDF-1.7")})
    assert refused.problems == {"file": "This is a PDF document. Save it as PNG or JPEG."}

    page = refused.submit("/logo", files={"file": ("logo.jpg", saved(plain(), "JPEG"))})
    settle()

    logo = ok(shop.admin("GET", "/logo"))
    assert ("Uploaded a logo." in page.text, logo["uploaded"], apple.pushed) == (True, True, [iphone.push_token])
    assert middle(Image.open(io.BytesIO(files_of(iphone.fetch())["logo@2x.png"]))) == pytest.approx(RED, abs=4)
    assert google.kept["loyaltyClass"][android["classId"]]["programLogo"]["sourceUri"]["uri"] == logo["squareUrl"]
    card = guest_of(shop, workers, jana).open()
    assert logo["url"].endswith(next(given["src"] for tag, given in card.tags if tag == "img"))
    assert ("img", {"src": logo["url"][logo["url"].index("/logo/") :], "alt": ""}) in owner.open("/posters").tags
    assert f'<img src="{logo["url"]}"' in workers.mail()[-1]["html"]

    assert "Remove the logo" not in page.submit("/remove").text
    assert middle(fetched(shop, logo["url"])) == WHITE  # The star, for the mail that is out already.
    assert "immutable" not in shop.http.get(logo["url"]).headers["cache-control"]
