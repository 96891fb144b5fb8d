"""In the templates, each trigger reaches its function's alias, is permitted to, and is made in its turn."""

from functions.catalogue import FUNCTIONS
from tests.infra import wiring


def test_each_route_reaches_its_functions_alias_and_may_call_it(full):
    integrations = {f"integrations/<{found['id']}>": found for found in full.all("ApiGatewayV2::Integration")}
    routes = {route["RouteKey"]: integrations[route["Target"]] for route in full.all("ApiGatewayV2::Route")}

    assert {key: integration["IntegrationUri"] for key, integration in routes.items()} == {
        f"{method} {path}": wiring.live(full, function.name)
        for function in FUNCTIONS
        for method, path in function.route_keys
    } | {"$default": wiring.live(full, "last-slash")}
    for key, integration in routes.items():
        source = wiring.source_arn(full, key)
        permission = wiring.permission(full, integration["IntegrationUri"], "apigateway", source)
        assert permission in full.needs(integration["id"])


def test_release_1s_pattern_did_not_let_the_default_route_in(full):
    pattern = wiring.source_arn(full, "$default").replace("$default/$default", "*/*/*")

    assert wiring.allows(pattern, wiring.source_arn(full, "POST /ticket"))
    assert not wiring.allows(pattern, wiring.source_arn(full, "$default"))


def test_the_api_may_not_call_setup(full):
    own = (wiring.live(full, "setup"), f"<{wiring.function(full, 'setup')['id']}>")

    assert not [permission for permission in full.all("Lambda::Permission") if permission["FunctionName"] in own]


def test_api_gateway_is_asked_for_at_most_three_things_at_once(full):
    for template in full.templates.values():
        kinds = ("AWS::ApiGatewayV2::Route", "AWS::ApiGatewayV2::Integration")
        assert full.most_at_once([name for name, r in template["Resources"].items() if r["Type"] in kinds]) <= 1
    areas = [stack["id"] for stack in full.all("CloudFormation::Stack")]

    assert full.most_at_once(areas) == 3 < len(areas)


def test_lambda_is_asked_for_one_change_to_a_function_at_a_time(full):
    """It refuses a second one with "could not be updated due to a concurrent update operation"."""
    changes = [
        made for kind in ("Version", "Alias", "Permission", "EventInvokeConfig") for made in full.all(f"Lambda::{kind}")
    ]
    for function in FUNCTIONS:
        own = (f"<{wiring.function(full, function.name)['id']}>", wiring.live(full, function.name))

        assert full.most_at_once([made["id"] for made in changes if made["FunctionName"] in own]) == 1, function.name


def test_a_release_is_one_version_of_each_function_and_any_change_makes_another(plain, full):
    for function in FUNCTIONS:
        own = wiring.function(full, function.name)
        version = full.one("Lambda::Version", FunctionName=f"<{own['id']}>")

        assert full.one("Lambda::Alias", FunctionName=f"<{own['id']}>")["FunctionVersion"] == f"<{version['id']}>:7"
        # Lambda refuses a new version of a function that has not changed.
        assert own["Environment"]["Variables"]["TILLPOINTS_RELEASE"] in version["id"]
    assert not {v["id"] for v in plain.all("Lambda::Version")} & {v["id"] for v in full.all("Lambda::Version")}


def test_only_the_named_protocols_are_pinged(plain, full):
    pinged = [f.name for f in FUNCTIONS if f.channel in ("rbi", "cheerfy") or f.name == "last-slash"]

    assert {wiring.schedule(full, name) for name in pinged} == {"rate(5 minutes)"}
    assert (len(plain.all("Events::Rule")), len(full.all("Events::Rule"))) == (3, len(pinged) + 4)
    assert full.service["Outputs"]["KeptWarm"]["Value"] == '["cheerfy", "rbi"]'


def test_bounces_and_complaints_reach_their_function(full):
    destination = full.one("SES::ConfigurationSetEventDestination")["EventDestination"]
    topic, target = destination["SnsDestination"]["TopicARN"], wiring.live(full, "mail-reports")

    assert destination["MatchingEventTypes"] == ["bounce", "complaint"]
    assert {"Service": "ses.amazonaws.com"} in wiring.publishers(full, topic)
    assert full.one("SNS::Subscription", TopicArn=topic)["Endpoint"] == target
    assert wiring.permission(full, target, "sns", topic)
