import signal
import socket
import time
from pathlib import Path

import pytest

from tests.support.dev_service import dev_service, tillpoints
from tests.support.pages import Visitor
from tests.support.portos import Register
from tests.support.shop import ok


def descendants(pid):
    children = [
        int(child) for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()
    ]
    return children + [below for child in children for below in descendants(child)]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def listening_addresses(pids):
    sockets = {link.readlink().name for pid in pids for link in Path(f"/proc/{pid}/fd").iterdir() if link.exists()}
    rows = (
        line.split() for table in ("tcp", "tcp6") for line in Path(f"/proc/net/{table}").read_text().splitlines()[1:]
    )
    return {row[1].partition(":")[0] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in sockets}


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="needs Linux's /proc to see the child processes")
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGKILL, -9)])
def test_dev_serves_samples_on_loopback_logs_no_secret_and_leaves_no_child(tmp_path, stop, status):
    with dev_service(tmp_path) as service:
        (jana,) = ok(service.shop.admin("GET", "/members", params={"q": "jana@example.com"}))["items"]
        register = Register(service.shop)
        assert ok(register.fetch(jana["cardNumber"]))["customer"]["points"] == jana["points"] > 0
        assert set(service.ready["keys"]["old-town"]) == {"qerko", "portos", "cheerfy", "rbi"}
        front_page = Visitor(service.shop.http, "/").open()
        assert {front_page.visitor.go("GET", link).status for link in front_page.links("/")} == {200}
        family = [service.process.pid, *descendants(service.process.pid)]
        assert listening_addresses(family) == {"0100007F"}

        service.process.send_signal(stop)

        assert service.process.wait(30) == status
    deadline = time.monotonic() + 30
    while any(map(is_running, family)):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    logs = "".join(line for line in service.log.read_text().splitlines() if line.startswith("{"))
    assert "GET /portos/rewards" in logs
    assert not [secret for secret in (register.query["key"], jana["cardNumber"], "jana@") if secret in logs]


def test_dev_says_when_its_port_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = tillpoints("dev", "--port", taken.getsockname()[1])

    assert (run.returncode, "Choose another with --port" in run.stderr) == (1, True)


def test_the_demo_runs_to_its_end():
    run = tillpoints("demo")

    assert run.returncode == 0, run.stderr
    assert "She still has 124 points." in run.stdout
    assert "She pays once, and has 24 points." in run.stdout
