import json

import jsonschema_rs
import pytest

from cli.local.sandbox import run_in_sandbox
from functions.catalogue import FUNCTIONS
from functions.openapi.serve import DOCUMENT
from functions.spec import Route
from tests.support.dev_service import ROOT, tillpoints

SPEC = json.loads(DOCUMENT.read_bytes())


def assert_fits(described, body):
    schema = described["content"]["application/json"]["schema"] | {"components": SPEC["components"]}
    jsonschema_rs.Draft202012Validator(schema).validate(json.loads(body) if isinstance(body, str) else body)


def test_there_is_one_event_for_each_function():
    assert {path.stem for path in (ROOT / "events").glob("*.json")} == {function.name for function in FUNCTIONS}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_the_sample_event_works(function):
    event = json.loads((ROOT / "events" / f"{function.name}.json").read_bytes())

    answer = run_in_sandbox(function, event)

    assert isinstance(answer, dict)
    assert not answer.get("batchItemFailures")
    if function.takes_http:
        assert 200 <= answer["statusCode"] < 300, answer
        assert not (answer["body"].startswith("{") and json.loads(answer["body"]).get("error")), answer
    if function.channel and isinstance(route := function.triggers[0], Route):
        operation = SPEC["paths"][route.path][route.method.lower()]
        assert_fits(operation["responses"]["200"], answer["body"])
        if route.body:
            assert_fits(operation["requestBody"], event["body"])


def test_invoke_prints_the_answer_and_logs_apart():
    run = tillpoints("invoke", "rbi-update")

    assert json.loads(run.stdout)["body"]["pointsRedeemed"] == 100
    log, metrics = (json.loads(line) for line in run.stderr.splitlines())
    assert (log["correlation_id"], log["status"]) == ("sample-request", 200)
    assert metrics["Answered"] == [1]


def test_invoke_takes_an_edited_event_whose_body_is_plain_json(tmp_path):
    event = json.loads((ROOT / "events" / "admin-members.json").read_text()) | {"body": {"name": "Zoë"}}
    (tmp_path / "event.json").write_text(json.dumps(event), encoding="utf-16")

    assert json.loads(tillpoints("invoke", "admin-members", tmp_path / "event.json").stdout)["body"]["name"] == "Zoë"


@pytest.mark.parametrize(
    ("function", "content", "complaint"),
    [
        ("nope", "{}", "There is no function 'nope'"),
        ("rbi-updte", "{}", "Did you mean rbi-update?"),
        ("rbi-void", "{", "not valid JSON at line 1"),
        ("rbi-void", '{"identifier": "1"}', "like events/rbi-void.json"),
    ],
)
def test_invoke_names_what_is_wrong(tmp_path, function, content, complaint):
    (tmp_path / "event.json").write_text(content)

    run = tillpoints("invoke", function, tmp_path / "event.json")

    assert run.returncode == 1
    assert complaint in run.stderr
