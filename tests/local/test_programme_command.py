import json

import pytest
from typer.testing import CliRunner

from cli.main import app
from tests.support.dev_service import ROOT, tillpoints
from tests.support.shop import ok, programme, reward


def run(*arguments):
    return CliRunner().invoke(app, ["programme", *map(str, arguments)])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_as_windows_saves_it(tmp_path, encoding):
    saved = tmp_path / "pub.txt"
    saved.write_text((ROOT / "examples" / "pub.toml").read_text(), encoding=encoding, newline="\r\n")

    assert run("show", saved).stdout == run("show", ROOT / "examples" / "pub.toml").stdout
    assert "Sleva 100 Kč" in run("show", saved).stdout


@pytest.mark.parametrize(
    ("content", "status", "said"),
    [
        (
            json.dumps(programme(rewards=[reward("a", "many")])),
            1,
            "rewards[0].pricePoints: Input should be a valid integer",
        ),
        (json.dumps(programme(rewards=[reward("a", totalLimt=5)])), 1, "rewards[0].totalLimt: not a known field"),
        (json.dumps(programme(rewards=[reward("a", photo="a.png")])), 0, "rewards[0].photo: not a known field"),
        ('name = "A"\ntimezone = ', 1, "not valid TOML"),
        ("", 1, "the file is empty"),
        (None, 1, "No such file"),
    ],
)
def test_check_names_what_is_wrong(tmp_path, content, status, said):
    if content is not None:
        (tmp_path / "programme").write_text(content)

    checked = run("check", tmp_path / "programme")

    assert (checked.exit_code, said in checked.stderr) == (status, True), checked.output


def test_show_writes_utf8_whatever_the_locale():
    assert (
        "Sleva 100 Kč"
        in tillpoints("programme", "show", ROOT / "examples" / "pub.toml", PYTHONIOENCODING="ascii").stdout
    )


def test_what_show_prints_can_be_edited_and_applied(live, tmp_path):
    target, file = ["--url", live.http.base_url, "--key", live.admin_key], tmp_path / "programme.json"
    file.write_text(run("show", *target).stdout)
    assert "the same already" in run("apply", file, *target).stdout

    file.write_text(json.dumps(json.loads(file.read_text()) | {"colour": "#112233"}))
    assert "read it again" in run("apply", file, "--version", 9999, *target).stderr
    assert run("apply", file, *target).exit_code == 0
    assert ok(live.admin("GET", "/programme"))["programme"]["colour"] == "#112233"


@pytest.mark.parametrize("command", [["dev", "--port", "0", "--programme"], ["init"]])
def test_nothing_starts_with_a_near_miss(tmp_path, command):
    (file := tmp_path / "programme.json").write_text(json.dumps(programme(rewards=[reward("a", pricePoint=200)])))

    refused = CliRunner().invoke(app, [*command, str(file)])

    assert (refused.exit_code, "did you mean 'pricePoints'?" in refused.stderr) == (1, True), refused.output
