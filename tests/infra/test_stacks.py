"""The templates of `cdk synth`."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from functions.catalogue import FUNCTIONS
from functions.spec import Every, FromQueue, FromStream
from infra import alarms as designed
from infra.options import Options
from infra.permissions import Resources, statements
from shared.runtime.settings import Settings
from shared.store import schema
from tests.infra import wiring
from tests.infra.stages import DEAD_LETTER_QUEUES, EVERY_QUEUE, QUEUES, RESTORED, SENDER, TABLE, logical_ids
from tests.support.dev_service import ROOT


def referred(text):
    """The logical id at the end of an ARN or a reference."""
    return re.search(r"<(\w+)>$", text)[1]


def listed(value):
    return value if isinstance(value, list) else [value]


def test_what_holds_data_keeps_its_logical_id_and_outlives_its_stack(plain, full):
    """A changed id makes CloudFormation start an empty table or queue. Never change these to make the test pass."""
    for assembly in (plain, full):
        resources = assembly.data["Resources"]
        retained = {
            name for name, r in resources.items() if r.get("DeletionPolicy") == r.get("UpdateReplacePolicy") == "Retain"
        }
        holding = {r["id"] for kind in ("DynamoDB::Table", "SQS::Queue") for r in assembly.all(kind)}
        holding -= {name for name in assembly.service["Resources"] if name.startswith("Queues")}  # Only pointers.

        assert retained == holding == {TABLE, *QUEUES.values(), *DEAD_LETTER_QUEUES}
        assert (
            {group["id"] for group in assembly.all("Logs::LogGroup")}
            == {"FunctionLogs", "AccessLogs"}
            <= set(resources)
        )
    manifest = json.loads((plain.folder / "manifest.json").read_text())
    assert manifest["artifacts"]["tillpoints-prod-data"]["properties"]["terminationProtection"]


def test_the_table_is_the_one_that_the_tests_use_and_is_protected(plain):
    table, local = plain.one("DynamoDB::Table"), schema.table_definition("any")

    for shape in ("BillingMode", "AttributeDefinitions", "KeySchema", "GlobalSecondaryIndexes"):
        assert table[shape] == local[shape]
    assert table["StreamSpecification"]["StreamViewType"] == local["StreamSpecification"]["StreamViewType"]
    assert table["TimeToLiveSpecification"] == {"AttributeName": schema.TTL_ATTRIBUTE, "Enabled": True}
    assert table["PointInTimeRecoverySpecification"]["PointInTimeRecoveryEnabled"]
    assert table["DeletionProtectionEnabled"]


@pytest.mark.parametrize(
    ("which", "stage", "table", "stream", "sender"),
    [
        ("plain", "prod", f"<{TABLE}.Arn>", f"<{TABLE}.StreamArn>", None),
        ("full", "twelveletter", RESTORED, f"{RESTORED}/stream/2026-06-10T10:00:00.000", SENDER),
    ],
)
def test_each_role_allows_exactly_what_the_tests_hold_its_calls_to(request, which, stage, table, stream, sender):
    assembly = request.getfixturevalue(which)
    arn = "arn:<AWS::Partition>:{}:<AWS::Region>:<AWS::AccountId>:{}".format
    at = Resources(
        table=table,
        stream=stream,
        queues={queue: f"<{name}.Arn>" for queue, name in EVERY_QUEUE.items()},
        log_group=arn("logs", f"log-group:/tillpoints/{stage}/functions:*"),
        secrets=arn("ssm", f"parameter/tillpoints/{stage}/*"),
        mail_identities=(arn("ses", "identity/*"), arn("ses", "configuration-set/*")),
        mail_sender=sender,
    )
    for function in (function for function in FUNCTIONS if which == "full" or not function.switch):
        role_arn = assembly.one("Lambda::Function", FunctionName=f"tillpoints-{stage}-{function.name}")["Role"]
        role = assembly.one("IAM::Role", id=referred(role_arn))
        (policy,) = role["Policies"]

        assert "ManagedPolicyArns" not in role
        assert {
            (found["Effect"], action, resource, json.dumps(found.get("Condition")))
            for found in policy["PolicyDocument"]["Statement"]
            for action in listed(found["Action"])
            for resource in listed(found["Resource"])
        } == {
            ("Allow", f"{s.service}:{action}", resource, json.dumps({"StringEquals": s.only_if} if s.only_if else None))
            for s in statements(function, at, tracing=which == "full")
            for action in s.actions
            for resource in s.resources
        }, function.name


def test_no_policy_stands_beside_the_roles(plain, full):
    assert not [
        policy
        for stage in (plain, full)
        for kind in ("Policy", "ManagedPolicy")
        for policy in stage.all(f"IAM::{kind}")
    ]


def test_tracing_is_off_by_default(plain, full):
    assert not any("TracingConfig" in function for function in plain.all("Lambda::Function"))
    assert all(function["TracingConfig"] == {"Mode": "Active"} for function in full.all("Lambda::Function"))


def test_every_row_of_the_catalogue_is_a_function_unless_its_switch_is_off(plain, full):
    assert len(full.all("Lambda::Function")) == len(FUNCTIONS)
    assert {
        (f["FunctionName"], f["Handler"], f["Timeout"], f["MemorySize"], f["Runtime"], *f["Architectures"])
        for f in plain.all("Lambda::Function")
    } == {
        (f"tillpoints-prod-{f.name}", f"{f.module}.handler", f.timeout_s, f.memory_mb, "python3.13", "arm64")
        for f in FUNCTIONS
        if not f.switch
    }


def test_every_function_but_the_tills_has_the_layer_that_draws_and_signs(full):
    layers = [
        f"<{full.one('Lambda::LayerVersion', LayerName=f'tillpoints-twelveletter-{name}')['id']}>"
        for name in ("shared", "extras")
    ]

    for function in FUNCTIONS:
        assert set(wiring.function(full, function.name)["Layers"]) == set(layers[: 1 if function.serves_tills else 2])


def test_functions_are_told_what_their_roles_allow(plain, full):
    def told(assembly):
        variables = assembly.all("Lambda::Function")[0]["Environment"]["Variables"]
        own = {name.removeprefix("TILLPOINTS_").lower(): value for name, value in variables.items()}
        assert own.keys() - Settings.model_fields.keys() == {"powertools_service_name"}
        return Settings.model_validate(own)

    assert (told(plain).table, told(plain).local) == (f"<{TABLE}>", False)
    assert told(full) == Settings(
        table="restored",
        queues=json.dumps({queue: f"<{name}>" for queue, name in EVERY_QUEUE.items()}),
        public_url="https://loyalty.example.com",
        mail_sender=SENDER,
        mail_configuration_set=f"<{full.one('SES::ConfigurationSet')['id']}>",
        release=full.all("Lambda::Version")[0]["Description"],
        secrets_path="/tillpoints/twelveletter",
    )


def test_a_restored_table_leaves_the_data_stacks_exports_alone(plain, full):
    assert full.data["Outputs"].keys() == plain.data["Outputs"].keys()


def test_what_a_release_deployed_keeps_its_logical_id(emulator, tmp_path, plain):
    releases = [json.loads(file.read_text()) for file in sorted(ROOT.glob("tests/releases/*/logical-ids.json"))]
    now = logical_ids(emulator, tmp_path)

    assert [(stack, name) for ids in releases for stack in ids for name in ids[stack] if name not in now[stack]] == []
    # Going back would have to drop a new export while it is in use.
    assert sorted(plain.data["Resources"]) == releases[0]["tillpoints-prod-data"]


def test_the_alarms_are_those_that_the_tests_set_off(full):
    options = Options.of({"stage": "twelveletter", "relay": True, "mailSender": SENDER})
    queues = {queue: f"<{name}.QueueName>" for queue, name in EVERY_QUEUE.items()}
    dead = {
        queue: full.one("SQS::Queue", id=name)["RedrivePolicy"]["deadLetterTargetArn"].replace(".Arn", ".QueueName")
        for queue, name in EVERY_QUEUE.items()
    }
    wanted = list(designed.alarms(designed.Watched(options, f"<{full.one('ApiGatewayV2::Api')['id']}>", queues, dead)))

    assert len(wanted) == len(full.all("CloudWatch::Alarm"))
    for alarm in wanted:
        made, metric = full.one("CloudWatch::Alarm", AlarmName=options.names.of(alarm.name)), alarm.metric
        assert (made["Namespace"], made["MetricName"]) == (metric.namespace, metric.name)
        assert {one["Name"]: one["Value"] for one in made.get("Dimensions", [])} == metric.dimensions
        assert (made.get("Statistic") or made["ExtendedStatistic"]) == metric.statistic
        assert (made["Period"], made["EvaluationPeriods"]) == (60 * metric.period_minutes, alarm.periods)
        assert made["Threshold"] == (alarm.at_least or 1)


def test_variables_in_the_same_place_have_the_same_name(full):
    """API Gateway refuses a route that calls `{id}` what another calls `{memberId}`."""
    paths = [route["RouteKey"].split()[-1] for route in full.all("ApiGatewayV2::Route")]
    variables = {(path[: found.start()], found[0]) for path in paths for found in re.finditer(r"\{\w+\+?\}", path)}

    assert len(dict(variables)) == len(variables), sorted(variables)


def test_workers_are_fed_and_report_failures_one_by_one(full):
    for function in FUNCTIONS:
        for trigger in function.triggers:
            if isinstance(trigger, FromQueue | FromStream):
                mapping = full.one("Lambda::EventSourceMapping", FunctionName=wiring.live(full, function.name))
                assert mapping["FunctionResponseTypes"] == ["ReportBatchItemFailures"]
            match trigger:
                case FromQueue():
                    queue = full.one("SQS::Queue", id=EVERY_QUEUE[trigger.queue])
                    assert mapping["EventSourceArn"] == f"<{queue['id']}.Arn>"
                    assert queue["VisibilityTimeout"] >= 6 * function.timeout_s
                    assert queue["RedrivePolicy"]["maxReceiveCount"] == 50
                case FromStream():
                    pattern = json.loads(mapping["FilterCriteria"]["Filters"][0]["Pattern"])
                    assert pattern == {"dynamodb": {"NewImage": {"kind": {"S": list(trigger.kinds)}}}}
                case Every():
                    assert wiring.schedule(full, function.name).startswith(f"rate({trigger.minutes} minute")
    assert {queue["MessageRetentionPeriod"] for queue in full.all("SQS::Queue")} == {14 * 86400}


def test_the_api_is_throttled_and_its_log_holds_nothing_that_a_caller_wrote(full):
    stage = full.one("ApiGatewayV2::Stage")

    assert stage["DefaultRouteSettings"] == {"ThrottlingRateLimit": 50, "ThrottlingBurstLimit": 100}
    assert "routeKey" in stage["AccessLogSettings"]["Format"]
    logged = stage["AccessLogSettings"]["Format"]
    assert "$context.integrationErrorMessage" in logged
    assert not re.search(r"path|query|header|error\.message|identity", logged, re.IGNORECASE)
    assert {group["RetentionInDays"] for group in full.all("Logs::LogGroup")} == {90}
    assert full.one("ApiGatewayV2::DomainName")["DomainName"] == "loyalty.example.com"


def test_every_alarm_reaches_the_topic_and_has_its_runbook_entry(full):
    alarms = {
        alarm["AlarmName"].removeprefix("tillpoints-twelveletter-"): alarm for alarm in full.all("CloudWatch::Alarm")
    }
    topic = f"<{full.one('SNS::Topic', DisplayName='tillpoints-twelveletter-alarms')['id']}>"
    entries = {alarm["AlarmDescription"].partition("docs/operations.md#")[2] for alarm in alarms.values()}

    assert entries == set(re.findall(r"(?m)^### ([a-z0-9-]+)$", (ROOT / "docs" / "operations.md").read_text()))
    assert all(alarm["AlarmActions"] == [topic] for alarm in alarms.values())
    assert {"Service": "cloudwatch.amazonaws.com"} in wiring.publishers(full, topic)
    assert full.one("SNS::Subscription", TopicArn=topic)["Endpoint"] == "ops@example.com"
    assert all((alarm["TreatMissingData"] == "breaching") is name.endswith("-silent") for name, alarm in alarms.items())
    service = full.all("Lambda::Function")[0]["Environment"]["Variables"]["POWERTOOLS_SERVICE_NAME"]
    for name in ("sweep-silent", "dead-letters"):
        assert alarms[name]["Dimensions"] == [{"Name": "service", "Value": service}]


def test_two_stages_share_no_name(plain, full):
    def names(assembly):
        resources = (r for template in assembly.templates.values() for r in template["Resources"].values())
        given = (value for r in resources for key, value in r["Properties"].items() if re.fullmatch(naming, key))
        exports = (output["Export"]["Name"] for output in assembly.data["Outputs"].values())
        return {name for name in (*given, *exports, *assembly.templates) if not name.startswith("<")}

    naming = "(Alarm|Dashboard|Function|Layer|LogGroup|Queue|Role|Table|Topic|)Name"
    assert len(names(plain)) > len(FUNCTIONS)
    assert names(plain) & names(full) == {"live"}  # An alias is its function's own.


def test_the_stacks_keep_clear_of_the_limits_of_aws(full):
    assert max(len(template["Resources"]) for template in full.templates.values()) <= 300  # Of 500
    assert len(full.all("ApiGatewayV2::Route")) <= 200  # Of 300
    assert max(len(function["FunctionName"]) for function in full.all("Lambda::Function")) <= 64


def test_cdk_nag_ran_and_each_exception_has_its_reason(plain, full):
    for assembly in (plain, full):
        reports = json.loads((assembly.folder / "validation-report.json").read_text())["pluginReports"]
        (nag,) = (report for report in reports if report["pluginName"] == "AwsSolutions")

        assert (nag["conclusion"], nag["violations"]) == ("success", [])
        assert all(excused["reason"] for excused in nag["suppressedViolations"])


def test_cfn_lint_passes(plain, full):
    excused = {"W3005": "The CDK writes a DependsOn for the custom domain, which a reference also implies."}
    command = [Path(sys.executable).with_name("cfn-lint"), "--ignore-checks", *excused, "--regions", "eu-central-1"]
    run = subprocess.run([*command, "--template", *plain.files, *full.files], capture_output=True, text=True)

    assert run.returncode == 0, run.stdout + run.stderr
