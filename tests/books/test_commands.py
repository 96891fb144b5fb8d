"""The commands against a running service, in the order of a programme's life."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.books import audit, command, find, member_file, report, rows_of
from tests.support.dev_service import dev_service
from tests.support.shop import programme


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    with dev_service(tmp_path_factory.mktemp("books"), programme()) as service:
        yield service.shop


def test_members_move_in_and_out(shop, tmp_path):
    before = audit(shop)
    shop.enrol(cardNumber="0001050")
    file, exported = tmp_path / "members.csv", tmp_path / "out.csv"
    file.write_bytes(("Members\n\n" + member_file(1100).replace("0000002,", "1.23E+15,")).encode("cp1250"))

    dry = command(shop, "import", file, "--dry-run")
    assert "Would add: 1,098, with 604,498 points" in dry.stdout
    assert ("Guest Ž3" in dry.stdout, "windows-1250" in dry.stderr, find(shop, "0000001")) == (True, True, None)

    run = command(shop, "import", file)
    assert [line.split(":")[0] for line in run.stdout.splitlines()] == [
        "Row 5, cardNumber '1.23E+15'",
        "Row 1053, points",
        "Added",
    ]
    assert (run.returncode, "1100/1100" in run.stderr) == (1, True)

    assert command(shop, "export", "members", "-o", exported).returncode == 0
    assert sum(int(row["Points"]) for row in rows_of(exported.read_bytes())) == before["balance"] + 604_498
    assert exported.stat().st_mode & 0o077 == 0
    run = command(shop, "audit")
    assert (run.returncode, run.stdout.splitlines()[-1]) == (0, "The books balance.")


def test_the_command_asks_for_a_column_and_undoes_its_import(shop, tmp_path):
    file = tmp_path / "members.csv"
    file.write_text("Card,Points,Points available,Birthday\nu1,900,30,3.5.\nu2,900,40,\n")

    asked = command(shop, "import", file)
    assert (asked.returncode, "column.points: may be 'Points' or 'Points available'" in asked.stderr) == (1, True)
    run = command(shop, "import", file, "--column", "points=Points available")
    assert (find(shop, "u1")["points"], find(shop, "u1")["birthdayWithoutYear"]) == (30, "--05-03")

    undone = command(shop, "undo-import", re.search(r"undo-import (\S+)", run.stderr)[1])
    assert (undone.stdout, find(shop, "u1")) == ("Removed: 2, with 70 points. Kept: 0.\n", None)


def test_one_member_is_exported_and_erased(shop):
    member = shop.enrol(points=9, email="ann@example.com")

    assert json.loads(command(shop, "export", "member", "ann@example.com").stdout)["entries"][0]["points"] == 9
    assert command(shop, "erase", " ", "--yes").returncode == 1
    assert command(shop, "erase", member.card, "--yes").returncode == 0
    assert find(shop, member.id) is None


def test_the_audit_finds_nothing_while_tills_write_and_the_report_catches_up(tmp_path):
    with dev_service(tmp_path, programme()) as service, ThreadPoolExecutor(3) as tills:
        shop = service.shop
        members = [shop.enrol() for _ in range(3)]
        sales = [tills.submit(shop.buy, member, "5.00") for member in members * 20]
        while not all(sale.done() for sale in sales) or audit(shop)["unreportedEntries"]:
            assert audit(shop)["differences"] == []

        assert report(shop)["total"]["outstanding"] == audit(shop)["balance"] == 300
        assert command(shop, "report", "--csv").stdout.splitlines()[-1].endswith(",300,60,300.00")
        assert command(shop, "report").stdout.split()[-7:] == ["Total", "300", "0", "0", "0", "0", "300"]
