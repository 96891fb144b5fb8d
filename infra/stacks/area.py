"""The functions of one package, each with its own role and its triggers.

A nested stack has 500 resources of its own, yet all of them deploy and roll back together, on one version of the layer.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import cast

from aws_cdk import Aws, CfnResource, Duration, Fn, NestedStack
from aws_cdk import aws_apigatewayv2 as apigatewayv2
from aws_cdk import aws_events as events
from aws_cdk import aws_iam as iam
from aws_cdk import aws_lambda as lambda_
from aws_cdk import aws_logs as logs
from aws_cdk import aws_sns as sns
from constructs import Construct

from functions.naming import LIVE
from functions.spec import Every, FromMailReports, FromQueue, FromStream, Function, Unrouted
from infra.options import Options
from infra.permissions import Resources, Statement, statements
from infra.stacks.nag import excuse, excuse_wildcards
from shared.store.schema import KIND_ATTRIBUTE

_ARCHITECTURES = {"arm64": lambda_.Architecture.ARM_64, "x86_64": lambda_.Architecture.X86_64}
_PING = Every(minutes=5)


@dataclass(frozen=True, slots=True)
class Surroundings:
    """What all functions of a stage have in common."""

    options: Options
    resources: Resources
    api: apigatewayv2.HttpApi
    logs: logs.ILogGroup
    runtime: lambda_.Runtime
    code: Path
    layer: lambda_.ILayerVersion
    environment: Mapping[str, str]
    release: str = ""
    mail_reports_arn: str = ""
    extras: tuple[lambda_.ILayerVersion, ...] = ()


class AreaStack(NestedStack):
    def __init__(self, scope: Construct, name: str, functions: list[Function], around: Surroundings) -> None:
        super().__init__(scope, name, description=f"Tillpoints ({around.options.stage}): the {name} functions")
        code = lambda_.Code.from_asset(str(around.code))
        made = [CatalogueFunction(self, function, code, around) for function in functions]
        _in_turn(part for function in made for part in function.api_parts)  # For API Gateway's quota.


class CatalogueFunction(Construct):
    def __init__(self, scope: Construct, function: Function, code: lambda_.Code, around: Surroundings) -> None:
        super().__init__(scope, function.name)
        self.api_parts: list[CfnResource] = []
        self._lambda_parts: list[CfnResource] = []
        self._around, self._name = around, around.options.names.of(function.name)
        options = around.options
        self._lambda = lambda_.Function(
            self,
            "Function",
            function_name=self._name,
            description=function.summary,
            runtime=around.runtime,
            architecture=_ARCHITECTURES[options.architecture],
            code=code,
            handler=f"{function.module}.handler",
            layers=[around.layer, *([] if function.serves_tills else around.extras)],
            role=self._role(function),
            memory_size=function.memory_mb,
            timeout=Duration.seconds(function.timeout_s),
            environment=around.environment,
            log_group=around.logs,
            tracing=lambda_.Tracing.ACTIVE if options.tracing else None,
        )
        excuse(self._lambda, "L1", "The bundle's wheels and bytecode are for this version, so it moves only with them.")
        self._live = self._publish()
        route_keys = [" ".join(key) for key in function.route_keys] + ["$default"] * (Unrouted() in function.triggers)
        if route_keys:
            self._route(route_keys)
        for trigger in function.triggers:
            match trigger:
                case FromQueue():
                    self._consume(trigger)
                case FromStream():
                    self._follow(trigger)
                case FromMailReports():
                    self._subscribe(around.mail_reports_arn)
                case Every():
                    self._schedule(trigger)
        if options.keeps_warm(function):
            self._schedule(_PING)
        _in_turn(self._lambda_parts)  # Lambda may refuse a change to a function while another is under way.

    def _publish(self) -> str:
        """The ARN that triggers call. A version holds the code, the layer and the settings as one.

        CloudFormation changes those one after another, then moves the alias in one step. It deletes the earlier version
        only when the whole deploy has succeeded, so a failed one can move the alias back.
        """
        name, release = self._lambda.function_name, self._around.release
        version = lambda_.CfnVersion(self, f"Version{release}", function_name=name, description=release)
        number = _qualifier(version.ref)
        return lambda_.CfnAlias(self, "Live", function_name=name, function_version=number, name=LIVE).ref

    def _role(self, function: Function) -> iam.IRole:
        allowed = list(statements(function, self._around.resources, tracing=self._around.options.tracing))
        role = iam.Role(
            self,
            "Role",
            assumed_by=iam.ServicePrincipal("lambda.amazonaws.com"),
            inline_policies={"grants": iam.PolicyDocument(statements=list(map(_in_iam, allowed)))},
        )
        excuse_wildcards(role, allowed)
        # Immutable, so that no construct can add to what the catalogue says.
        arn = f"arn:{Aws.PARTITION}:iam::{Aws.ACCOUNT_ID}:role/{role.role_name}"
        return iam.Role.from_role_arn(self, "RoleByArn", arn, mutable=False)

    def _route(self, route_keys: list[str]) -> None:
        """One integration and one permission for all its routes, where the CDK's own route would add one for each."""
        api = self._around.api
        # Not `*/*/*`: the default route calls as `<api>/$default/$default`, with no method.
        any_route = _arn("execute-api", f"{api.api_id}/*")
        permission = self._permit("LiveFromApigateway", "apigateway", any_route)
        # Release 1's routes call the function itself. Going back to it, they must not find this missing.
        self._permit("FromApigateway", "apigateway", any_route, self._lambda.function_name)
        integration = apigatewayv2.CfnIntegration(
            self,
            "Integration",
            api_id=api.api_id,
            integration_type="AWS_PROXY",
            integration_uri=self._live,
            payload_format_version="2.0",
        )
        integration.add_resource_dependency(permission)
        self.api_parts.append(integration)
        for route_key in dict.fromkeys(route_keys):
            route = apigatewayv2.CfnRoute(
                self,
                route_key.replace("/", " "),
                api_id=api.api_id,
                route_key=route_key,
                target=f"integrations/{integration.ref}",
            )
            excuse(route, "APIG4", "The handler checks the key: each protocol has its own place and error for it.")
            self.api_parts.append(route)

    def _consume(self, trigger: FromQueue) -> None:
        mapping = self._lambda.add_event_source_mapping(
            trigger.queue.title(),
            event_source_arn=self._around.resources.queues[trigger.queue],
            batch_size=trigger.batch_size,
            max_concurrency=trigger.most_at_once,
            report_batch_item_failures=True,
        )
        self._aim(mapping)

    def _follow(self, trigger: FromStream) -> None:
        mapping = self._lambda.add_event_source_mapping(
            "Stream",
            event_source_arn=self._around.resources.stream,
            starting_position=lambda_.StartingPosition.TRIM_HORIZON,
            filters=[{"pattern": json.dumps({"dynamodb": {"NewImage": {KIND_ATTRIBUTE: {"S": trigger.kinds}}}})}],
            batch_size=100,
            report_batch_item_failures=True,
            bisect_batch_on_error=True,
            # A record that keeps failing must not hold up its shard. The sweep sends what is given up here.
            retry_attempts=5,
        )
        self._aim(mapping)

    def _aim(self, mapping: lambda_.EventSourceMapping) -> None:
        """Made on the alias, it would have another logical id, and would read the stream again from its start."""
        cast(lambda_.CfnEventSourceMapping, mapping.node.default_child).function_name = self._live

    def _subscribe(self, topic_arn: str) -> None:
        subscription = sns.CfnSubscription(self, "Reports", topic_arn=topic_arn, protocol="lambda", endpoint=self._live)
        subscription.add_resource_dependency(self._permit("FromSns", "sns", topic_arn))

    def _schedule(self, trigger: Every) -> None:
        # The next run is the retry. Late runs would only pile up on it.
        self._lambda.configure_async_invoke(retry_attempts=0, max_event_age=Duration.minutes(trigger.minutes))
        retries = cast(
            lambda_.CfnEventInvokeConfig, self._lambda.node.find_child("EventInvokeConfig").node.default_child
        )
        retries.qualifier = _qualifier(self._live)
        self._lambda_parts.append(retries)
        # Named, so that it can be permitted before it first fires.
        rule = events.CfnRule(
            self,
            "Schedule",
            name=self._name,
            schedule_expression=events.Schedule.rate(Duration.minutes(trigger.minutes)).expression_string,
            targets=[events.CfnRule.TargetProperty(id="function", arn=self._live)],
        )
        rule.add_resource_dependency(self._permit("FromEvents", "events", _arn("events", f"rule/{self._name}")))

    def _permit(self, name: str, service: str, source_arn: str, target: str | None = None) -> CfnResource:
        permission = lambda_.CfnPermission(
            self,
            name,
            action="lambda:InvokeFunction",
            function_name=target or self._live,
            principal=f"{service}.amazonaws.com",
            source_arn=source_arn,
        )
        self._lambda_parts.append(permission)
        return permission


def _in_turn(resources: Iterable[CfnResource]) -> None:
    for earlier, later in pairwise(resources):
        later.add_resource_dependency(earlier)


def _arn(service: str, resource: str) -> str:
    return f"arn:{Aws.PARTITION}:{service}:{Aws.REGION}:{Aws.ACCOUNT_ID}:{resource}"


def _qualifier(function_arn: str) -> str:
    """From the ARN and not by GetAtt, which ministack cannot answer when a nested stack is deployed again."""
    return Fn.select(7, Fn.split(":", function_arn))


def _in_iam(statement: Statement) -> iam.PolicyStatement:
    return iam.PolicyStatement(
        actions=[f"{statement.service}:{action}" for action in statement.actions],
        resources=list(statement.resources),
        conditions={"StringEquals": dict(statement.only_if)} if statement.only_if else None,
    )
