import pytest

from tests.support.counter import desk_of
from tests.support.pages import office_of


@pytest.fixture
def jana(shop):
    return shop.enrol(120, name="Jana Kováčová", email="jana@example.com", phone="+421905123456", cardNumber="400123")


@pytest.fixture
def owner(shop):
    return office_of(shop)


@pytest.fixture
def desk(shop):
    return desk_of(shop)
