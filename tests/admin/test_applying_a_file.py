"""`programme apply` beside an owner who edits in the browser."""

import io
import json
from contextlib import redirect_stdout

import httpx
import pytest
from typer.testing import CliRunner

from cli import programme_review
from cli.connection import Admin
from cli.main import app
from shared.services import programmes
from shared.services.identity import change_log
from tests.support.pages import office_of
from tests.support.programme_edits import as_release_1_left_it, in_force
from tests.support.shop import new_id, ok, programme, reward


@pytest.fixture
def run(shop, monkeypatch):
    def forward(request):
        with redirect_stdout(io.StringIO()):  # The functions' metrics are not the command's output.
            return shop.http.send(request)

    def connect(admin, url, key):
        headers = {"Authorization": f"Bearer {key}"}
        admin.http = httpx.Client(base_url=shop.http.base_url, transport=httpx.MockTransport(forward), headers=headers)

    monkeypatch.setattr(Admin, "__init__", connect)
    return lambda *words, typed=None: CliRunner().invoke(
        app, ["programme", *map(str, words), "--key", shop.admin_key], typed
    )


@pytest.fixture
def apply(run, tmp_path):
    def write_and_apply(document, *options, name="blue.json", typed=None):
        (tmp_path / name).write_text(json.dumps(document))
        return run("apply", tmp_path / name, *options, typed=typed)

    return write_and_apply


@pytest.fixture
def edit_in_browser(shop):
    def set_price(points="35"):
        office_of(shop).open("/programme/rewards/small").submit("/small", pricePoints=points, action="save")

    return set_price


def priced(points, document=None, **changes):
    return (document or programme()) | {"rewards": [reward("five-off", 100), reward("small", points)], **changes}


def price(shop):
    return in_force(shop)["rewards"][1]["pricePoints"]


def test_a_script_applies_file_after_file_and_is_told_what_changes(shop, apply):
    shop.enrol(30)

    first = apply(priced(40))

    assert "~ rewards[small].pricePoints: 30 -> 40" in first.stdout
    assert "1 member has enough points for 'small' today" in first.stdout
    assert "warning: rewards[0].externalIds.rbi" in first.stderr
    later = [apply(priced(50), name="winter.json"), apply(priced(40)), apply(priced(60), name="tmp123.json")]
    assert ([each.exit_code for each in [first, *later]], price(shop)) == ([0] * 4, 60)


@pytest.mark.parametrize("options", [(), ("--yes",), ("--dry-run",), ("--version", 2)])
def test_an_edit_in_the_browser_is_not_wiped_unasked(shop, apply, edit_in_browser, options):
    edit_in_browser()

    refused = apply(priced(30, name="Red Door"), *options)

    assert (refused.exit_code, price(shop), in_force(shop)["name"]) == (1, 35, "Blue Door")
    assert "rewards[small].pricePoints: 35 -> 30 (edited in version 2, " in refused.stderr
    assert "by Olga, in the browser" in refused.stderr
    assert (apply(priced(30), "--overwrite").exit_code, price(shop)) == (0, 30)


@pytest.mark.parametrize("rewards", [[reward("five-off", 100)], [*programme()["rewards"], reward("new", 5)]])
def test_nor_is_a_reward_that_the_api_added_or_deleted(shop, apply, rewards):
    apply(priced(30, name="Red Door"))
    shop.change_programme(rewards=rewards)

    assert "through the API" in apply(priced(30, name="Green Door")).stderr
    body = {"version": 3, "programme": programme(), "file": {"name": "blue.json"}}
    assert "would wipe edits" in ok(shop.admin("PUT", "/programme", body), 409)["detail"]


def test_a_file_that_has_taken_the_edit_in_may_change_it_later(shop, apply, edit_in_browser):
    edit_in_browser()

    assert "Version 2 is the same already" in apply(priced(35)).stdout
    assert (apply(priced(45)).exit_code, price(shop)) == (0, 45)


def test_another_file_that_has_taken_it_in_does_not_excuse_this_one(shop, apply, edit_in_browser):
    apply(priced(31))
    edit_in_browser()
    assert apply(priced(35, name="Red Door"), name="other.json").exit_code == 0

    assert (apply(priced(31)).exit_code, price(shop)) == (1, 35)


def test_a_fetched_file_knows_the_edits_before_it_and_none_after(shop, run, apply, edit_in_browser):
    edit_in_browser()
    fetched = json.loads(run("show").stdout)
    assert apply(priced(30, fetched | {"$fetched": "2-0ther000"})).exit_code == 1

    applied = apply(priced(30, fetched))

    assert (applied.exit_code, "ignored" in applied.stderr, price(shop)) == (0, False, 30)
    edit_in_browser("36")
    assert (apply(priced(30, fetched)).exit_code, price(shop)) == (1, 36)


@pytest.mark.parametrize("older", [priced(30, colour="#000000"), priced(35, colour="#000000"), priced(36)])
def test_the_first_file_is_still_stale_after_a_fetched_one_was_applied(shop, run, apply, edit_in_browser, older):
    shop.change_programme(colour="#000000")
    edit_in_browser("35")
    edit_in_browser("36")
    assert apply(json.loads(run("show").stdout) | {"name": "Red Door"}, name="fetched.json").exit_code == 0

    refused = apply(older, name="first.json")

    assert (refused.exit_code, refused.stderr.count("(edited in version"), price(shop)) == (1, 1, 36)
    assert apply(priced(50, colour="#000000"), name="a-copy.json").exit_code == 0


def test_a_file_that_is_fetched_later_may_undo_an_edit(shop, run, apply, edit_in_browser):
    assert "$fetched" not in run("show").stdout
    edit_in_browser()
    apply(priced(35, name="Red Door"))

    assert (apply(priced(30, json.loads(run("show").stdout)), name="tmp.json").exit_code, price(shop)) == (0, 30)


def test_an_edit_in_release_1s_browser_is_not_wiped_either(shop, apply, clock):
    shop.change_programme(**priced(35))
    as_release_1_left_it()
    for line in (
        "Changed the programme's settings: Name",
        "Replace the programme (blue)",
        "Changed the reward “small”: Price in points",
        "Changed the programme's earning: no field",
    ):
        clock.shift(60)
        change_log.record(programmes.latest(shop.id), new_id(), "Olga", line)

    refused = apply(priced(30, name="Red Door"))

    assert (refused.exit_code, refused.stderr.count("by Olga, in the browser"), price(shop)) == (1, 1, 35)
    assert apply(priced(35, name="Red Door"), "--dry-run").exit_code == 0
    assert "the same already" in apply(priced(35)).stdout
    assert (apply(priced(30)).exit_code, price(shop)) == (0, 30)


def test_a_key_tells_of_a_till_that_the_file_does_not_name(shop, apply):
    document = programme(venues=[{"id": "brno", "name": "Brno", "currency": "CZK"}])
    assert "warning" not in apply(document).stderr

    ok(shop.admin("POST", "/keys", {"protocol": "rbi", "venueId": "brno"}))

    warning = "has no RBI number, which the tills at Brno need"
    assert warning in apply(document).stderr
    assert warning in ok(shop.admin("GET", "/programme"))["warnings"][0]["message"]
    assert warning in office_of(shop).open("/programme/rewards/small").text


def test_at_a_terminal_it_asks(shop, apply, edit_in_browser, monkeypatch):
    monkeypatch.setattr(programme_review, "is_interactive", lambda: True)
    assert (apply(priced(40), typed="n\n").exit_code, price(shop)) == (1, 30)
    assert (apply(priced(40), "--dry-run").exit_code, price(shop)) == (0, 30)
    edit_in_browser()

    assert "Wipe those edits, and save?" in apply(priced(40), typed="y\n").stdout
    assert price(shop) == 40


def test_a_script_of_release_1_goes_on_after_the_upgrade(shop, apply, edit_in_browser):
    shop.change_programme(name="Then")
    as_release_1_left_it()
    edit_in_browser()

    assert apply(priced(30, name="Now")).exit_code == 1
    assert apply(priced(35, name="Now")).exit_code == 0


def test_the_commands_list_versions_and_go_back(shop, run, apply):
    apply(priced(40))

    assert "Version 3 is in force" in run("restore", 1).stdout
    assert price(shop) == 30
    listed = run("versions", "--limit", 2).stdout.splitlines()
    assert [line.rpartition(", ")[2] for line in listed] == [
        "going back to version 1",
        "  ~ rewards[small].pricePoints: 40 -> 30",
        "from blue.json",
        "  ~ rewards[small].pricePoints: 30 -> 40",
    ]
    assert json.loads(run("show", "--version", 2).stdout)["rewards"][1]["pricePoints"] == 40
    assert "No such version" in run("restore", 9).stderr
