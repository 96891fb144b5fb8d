import pytest

from shared.services.wallet import apple_push, google_api
from tests.support import wallets
from tests.support.shop import ok


@pytest.fixture
def credentials(aws):
    wallets.store(apple=wallets.apple_pem(), google=wallets.google_json(issuer_id=wallets.ISSUER_ID))


@pytest.fixture
def apple(credentials, tmp_path, monkeypatch):
    with wallets.serving(wallets.ApplePush(tmp_path)) as server:
        monkeypatch.setenv("SSL_CERT_FILE", str(server.root_file))
        monkeypatch.setattr(apple_push, "PUSH_URL", server.url)
        yield server


@pytest.fixture
def google(credentials, monkeypatch):
    with wallets.serving(wallets.Google()) as server:
        monkeypatch.setattr(google_api, "API_URL", f"{server.url}/v1")
        monkeypatch.setattr(google_api, "TOKEN_URL", f"{server.url}/token")
        monkeypatch.setattr(google_api, "_tokens", {})
        yield server


@pytest.fixture
def shop(clock, open_shop):
    return open_shop(tiers={"periodDays": 30, "levels": [{"id": "gold", "name": "Gold", "minPoints": 500}]})


@pytest.fixture
def jana(shop):
    return shop.enrol(120, name="Jana Kováčová", email="jana@example.com", language="sk")


@pytest.fixture
def settle(clock, workers):
    """Lets the updates gather, and runs them."""

    def settle(seconds=6):
        workers.drain()
        clock.shift(seconds)
        workers.drain()

    return settle


@pytest.fixture
def iphone(shop, jana, apple):
    phone = wallets.IPhone(shop, jana)
    assert (phone.register().status_code, phone.sync()) == (201, True)
    return phone


@pytest.fixture
def android(shop, jana, google, settle):
    """Jana's object, as Google has it from now on."""
    saved = google.save(ok(shop.admin("GET", f"/members/{jana.id}/wallet/google"))["url"])
    settle()
    google.calls.clear()
    return saved
