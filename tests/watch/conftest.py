import pytest

from tests.support.shop import ok


@pytest.fixture
def found(shop, workers):
    def look(field="text"):
        workers.drain()
        return [finding[field] for finding in ok(shop.admin("GET", "/watch"))["items"]]

    return look
