"""The five calls that an iPhone makes."""

import pytest

from shared.runtime.telemetry import logger
from tests.support import wallets
from tests.support.wallets import IPhone, fields_of, pass_in


def test_a_device_registers_once_and_gets_no_push_after_it_has_left(shop, jana, iphone, apple, settle):
    iphone.push_token = "ab12"
    assert iphone.register().status_code == 200
    shop.buy(jana, "10")
    settle()

    assert [shop.http.delete(iphone.registration_url, headers=iphone.headers).status_code for _ in "12"] == [200, 200]
    shop.buy(jana, "10")
    settle()

    assert (apple.pushed, iphone.sync()) == (["ab12"], False)


def test_two_changes_within_one_second_are_both_fetched(shop, jana, iphone):
    assert (iphone.sync(), iphone.fetch().status_code) == (False, 304)
    for points in (130, 140):
        shop.buy(jana, "10")

        assert (iphone.sync(), fields_of(iphone.held)["points"]) == (True, points)
        assert (iphone.sync(), iphone.fetch().status_code) == (False, 304)


def test_a_phone_with_two_cards_hears_only_of_the_one_that_changed(shop, jana, iphone):
    other = IPhone(shop, shop.enrol())
    other.registration_url = other.registration_url.replace(other.id, iphone.id)
    other.register()
    both = shop.http.get(iphone.list_url).json()
    shop.buy(jana, "10")

    changed = shop.http.get(iphone.list_url, params={"passesUpdatedSince": both["lastUpdated"]}).json()

    assert (len(both["serialNumbers"]), changed["serialNumbers"]) == (2, [iphone.held["serialNumber"]])


def test_a_pass_opens_only_with_its_own_token_type_and_programme(shop, open_shop, iphone):
    others = IPhone(shop, shop.enrol()).headers
    for method, url in (
        ("GET", iphone.pass_url),
        ("POST", iphone.registration_url),
        ("DELETE", iphone.registration_url),
    ):
        wrong = [(url, {}), (url, others), (url + "0", iphone.headers)]
        wrong += [
            (url.replace(*swap), iphone.headers) for swap in ((shop.id, open_shop().id), ("pass.com", "pass.org"))
        ]
        assert {shop.http.request(method, at, headers=headers).status_code for at, headers in wrong} == {401}
    assert shop.http.get(iphone.list_url.replace(iphone.id, "unknown")).status_code == 204


@pytest.mark.parametrize("body", [{}, {"pushToken": ""}, {"pushToken": "a\nb"}, []])
def test_a_registration_needs_a_push_token(shop, iphone, body):
    assert shop.http.post(iphone.registration_url, json=body, headers=iphone.headers).status_code == 400


def test_the_eleventh_device_takes_the_place_of_the_first(shop, jana, iphone, apple, settle):
    later = [IPhone(shop, jana) for _ in range(10)]
    assert {phone.register().status_code for phone in later} == {201}
    shop.buy(jana, "10")

    settle()

    assert sorted(apple.pushed) == sorted(phone.push_token for phone in later)


def test_a_pass_outlives_its_certificate(shop, iphone):
    iphone.modified = "never"
    wallets.store(apple=None)
    assert iphone.fetch().status_code == 503

    wallets.store(apple=wallets.apple_pem())

    assert pass_in(iphone.fetch()) == iphone.held


def test_a_devices_complaint_is_logged_without_its_ids(shop, iphone, monkeypatch):
    logged = []
    monkeypatch.setattr(logger, "warning", lambda _, **details: logged.extend(details["lines"]))
    line = f"Register task (for device {iphone.id}, card 40010000001 of jana@example.com) met response code 500"

    assert shop.http.post(f"{iphone.held['webServiceURL']}/v1/log", json={"logs": [line]}).status_code == 200

    assert logged == ["Register task (for device …, card … of … met response code 500"]
