import pytest

from shared.services.campaigns import audience, measuring
from tests.support.campaigns import Marketer, stand_in_for_ses


@pytest.fixture
def ses(aws, clock):
    with stand_in_for_ses(clock) as stand_in:
        yield stand_in


@pytest.fixture
def marketer(ses, shop, workers, clock, monkeypatch):
    """With pages so short that a handful of members fill several."""
    monkeypatch.setattr(audience, "PAGE", 3)
    monkeypatch.setattr(measuring, "PAGE", 3)
    return Marketer(shop, workers, clock)
