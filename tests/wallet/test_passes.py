"""What a pass holds, and who gets one."""

import hashlib
import io
import json
import shutil
import subprocess
from datetime import UTC, datetime

import pytest
from PIL import Image

from tests.support import wallets
from tests.support.pages import guest_of
from tests.support.shop import new_id, ok, reward
from tests.support.wallets import fields_of, files_of, pass_in


def apple_pass(shop, member):
    return shop.admin("GET", f"/members/{member.id}/wallet/apple")


def google_link(shop, member):
    return ok(shop.admin("GET", f"/members/{member.id}/wallet/google"))["url"]


def test_an_apple_pass_shows_the_card_in_the_members_language(shop, jana, credentials):
    shop.buy(jana, "500")

    files = files_of(apple_pass(shop, jana))

    described = json.loads(files["pass.json"])
    assert (described["passTypeIdentifier"], described["teamIdentifier"]) == (wallets.PASS_TYPE, wallets.TEAM)
    assert (described["logoText"], described["backgroundColor"]) == ("Blue Door", "rgb(31, 78, 140)")
    assert [(code["format"], code["message"]) for code in described["barcodes"]] == [("PKBarcodeFormatQR", jana.card)]
    assert fields_of(described).items() >= {"points": 620, "tier": "Gold", "name": "Jana Kováčová"}.items()
    assert described["storeCard"]["primaryFields"][0]["changeMessage"] == "Body: %@"
    assert [field["label"] for field in described["storeCard"]["secondaryFields"]] == ["Meno", "Úroveň"]
    assert jana.id.encode() not in files["pass.json"]  # A till takes the id even after the card is replaced.
    assert Image.open(io.BytesIO(files["icon@3x.png"])).size == (114, 114)
    assert pass_in(apple_pass(shop, jana)) == described


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_openssl_verifies_the_signature_and_the_manifest_covers_every_file(shop, jana, apple, tmp_path):
    files = files_of(apple_pass(shop, jana))
    manifest, signature = files.pop("manifest.json"), files.pop("signature")

    def verifies(content):
        (tmp_path / "manifest.json").write_bytes(content)
        command = "openssl cms -verify -binary -inform DER -content manifest.json -CAfile root.pem -purpose any"
        return subprocess.run(command.split(), input=signature, cwd=tmp_path, capture_output=True).returncode == 0

    assert json.loads(manifest) == {name: hashlib.sha1(data).hexdigest() for name, data in files.items()}
    assert (verifies(manifest), verifies(manifest + b" ")) == (True, False)


def test_a_google_link_holds_the_card_and_a_logo_that_anybody_can_fetch(shop, jana, google):
    shop.buy(jana, "500")

    saved = google.save(google_link(shop, jana))

    assert (saved["state"], saved["barcode"]["value"], saved["accountName"]) == ("ACTIVE", jana.card, "Jana Kováčová")
    assert saved["loyaltyPoints"] == {"label": "Body", "balance": {"int": 620}}
    assert saved["secondaryLoyaltyPoints"] == {"label": "Úroveň", "balance": {"string": "Gold"}}
    programme = google.kept["loyaltyClass"][saved["classId"]]
    assert (programme["programName"], programme["hexBackgroundColor"]) == ("Blue Door", "#1f4e8c")
    assert Image.open(io.BytesIO(shop.http.get(programme["programLogo"]["sourceUri"]["uri"]).content)).size == (
        660,
        660,
    )
    assert google.calls == []


def test_long_names_leave_the_link_short_and_reach_google_by_the_queue(open_shop, google, settle):
    shop = open_shop(name="Žluťoučký kůň " * 14)
    link = google_link(shop, shop.enrol(name="Růžena " * 28))
    saved = google.save(link)

    settle()

    assert len(link) <= 1800
    assert saved["accountName"].startswith("Růžena Růžena")


def test_a_stamp_programmes_passes_show_stamps(open_shop, google, settle):
    shop = open_shop(earn={"pointsPerVisit": 1}, rewards=[reward("coffee", 5)])
    member = shop.enrol(7)

    described, saved = pass_in(apple_pass(shop, member)), google.save(google_link(shop, member))
    settle()

    assert fields_of(described).items() >= {"points": 7, "stamps": "●●○○○"}.items()
    assert saved["loyaltyPoints"] == {"label": "Stamps", "balance": {"int": 7}}
    assert saved["textModulesData"][0]["body"] == "2 of 5 · Full cards: 1"
    assert fields_of(pass_in(apple_pass(shop, shop.enrol(5))))["stamps"] == "●●●●●"


def test_the_guest_adds_their_card_by_its_buttons(shop, jana, workers, google):
    guest = guest_of(shop, workers, jana)
    page = guest.open()
    to_apple, to_google = page.links("/wallet/")

    assert "Pridať do Apple Peňaženky" in page.text
    assert fields_of(pass_in(guest.send("GET", to_apple)))["card"] == jana.card
    assert google.save(guest.send("GET", to_google).headers["location"])["barcode"]["value"] == jana.card


@pytest.mark.parametrize("apple", [None, "not a certificate", datetime(2026, 6, 1, tzinfo=UTC)])
def test_without_working_credentials_there_is_no_button_and_no_pass(shop, jana, workers, apple):
    guest = guest_of(shop, workers, jana)
    assert guest.open().links("/wallet/") == []
    assert shop.admin("GET", f"/members/{jana.id}/wallet/google").status_code == 404
    wallets.store(google=wallets.google_json(issuer_id=wallets.ISSUER_ID))
    if apple:
        wallets.store(apple=apple if isinstance(apple, str) else wallets.apple_pem(apple))

    assert guest.open().links("/wallet/") == [f"/card/{shop.id}/wallet/google"]
    assert guest.open("/wallet/apple").status == 404
    assert "no working credentials for Apple Wallet" in ok(apple_pass(shop, jana), 404)["detail"]


def test_only_an_admin_key_gets_a_pass_and_only_of_a_member(shop, jana, credentials):
    assert apple_pass(shop.counter(), jana).status_code == 403
    assert shop.admin("GET", f"/members/{new_id()}/wallet/apple").status_code == 404
    ok(shop.admin("POST", f"/members/{jana.id}/erase"))
    assert apple_pass(shop, jana).status_code == 404
