import os
import socket
import uuid
from datetime import UTC, datetime

import pytest
import time_machine
from hypothesis import settings as hypothesis_settings

from cli.local import environment
from cli.local.emulator import embedded_aws
from cli.local.resources import create_resources
from tests.support import lambdas
from tests.support.dev_service import dev_service
from tests.support.direct import in_process
from tests.support.shop import Shop, programme
from tests.support.workers import Workers

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
hypothesis_settings.load_profile("seeded")

# Our own port, on which we never listen: a test that forgets its fixture reaches nobody.
_dead_end = socket.socket()
_dead_end.bind(("127.0.0.1", 0))
environment.enter(environment.isolated(f"http://127.0.0.1:{_dead_end.getsockname()[1]}"))


LONGEST_FILES = (
    "tests/infra/test_deploy.py",
    "tests/infra/test_release.py",
    "tests/simulation/",
    "tests/local/test_docs.py",
    "tests/infra/test_stacks.py",
)
SLOW_PLACES = (
    *("tests/infra/", "tests/local/", "tests/simulation/", "tests/pages/", "tests/counter/"),
    *("tests/wallet/", "tests/campaigns/", "tests/watch/", "tests/marketing/", "tests/books/test_random_days.py"),
    *("tests/books/test_recount.py", "tests/qerko/test_bills.py", "tests/rbi/test_bill.py"),
    *("tests/test_sample_events.py", "tests/test_openapi.py", "tests/qerko/test_waiter.py"),
    *("tests/qerko/test_relay.py", "tests/qerko/test_costs.py", "tests/releases/test_backfills.py"),
)


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="Without the tests that need a server, a browser, CDK or long runs."
    )


def pytest_collection_modifyitems(config, items):
    def is_slow(test):
        return test.nodeid.startswith(SLOW_PLACES) or "live" in test.fixturenames or test.get_closest_marker("slow")

    # The longest come first, or one worker would be left alone with them at the end.
    items.sort(key=lambda test: not test.nodeid.startswith(LONGEST_FILES))
    if config.getoption("--quick"):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [test for test in items if not is_slow(test)]


@pytest.fixture(scope="session")
def emulator():
    with embedded_aws() as emulator:
        emulator.wait_until_ready()
        yield emulator


@pytest.fixture
def aws(emulator):
    """An empty table and queues of this test's own. Returns the list of the AWS calls that functions make."""
    if os.environ.get("AWS_ENDPOINT_URL") != emulator.url:
        environment.enter(environment.isolated(emulator.url))
    os.environ["TILLPOINTS_CACHE_S"] = "0"
    with in_process():
        create_resources(f"test-{uuid.uuid4().hex[:12]}", lambdas.BASE_URL)
        yield lambdas.start_recording()


@pytest.fixture
def http(aws):
    """A client whose requests become API Gateway events for the real handlers, in this process."""
    with lambdas.client() as client:
        yield client


@pytest.fixture
def open_shop(http):
    """Opens the test programme, with these top-level fields replaced."""
    return lambda **changes: Shop.open(http, programme(**changes))


@pytest.fixture
def shop(open_shop):
    return open_shop()


@pytest.fixture
def workers(aws):
    return Workers()


@pytest.fixture
def clock():
    """Wednesday 10 June 2026, noon in Bratislava, standing still. Move it with `shift` and `move_to`."""
    with time_machine.travel(datetime(2026, 6, 10, 10, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture(scope="session")
def live(tmp_path_factory):
    """The test programme on a real `tillpoints dev`, shared by the tests that need sockets or concurrency."""
    with dev_service(tmp_path_factory.mktemp("live"), programme()) as service:
        yield service.shop
