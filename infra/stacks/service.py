"""Everything that can be made again: the API, the functions and what watches them."""

import json
from collections import defaultdict
from collections.abc import Mapping

from aws_cdk import CfnOutput, RemovalPolicy, Stack
from aws_cdk import aws_lambda as lambda_
from constructs import Construct

from functions.spec import Function
from infra.bundle import Bundle
from infra.cache import ROOT, CannotBuild, fingerprint
from infra.options import Options
from infra.permissions import Resources
from infra.stacks.api import Api
from infra.stacks.area import AreaStack, Surroundings
from infra.stacks.data import DataStack
from infra.stacks.mail import MailReports
from infra.stacks.monitoring import Monitoring
from infra.stacks.queues import JobQueue, job_queue
from shared.store.kinds.jobs import Queue

_MOST_ROUTES = 300
_AREAS_AT_ONCE = 3
"""API Gateway takes ten calls a second from a whole account, and an area makes its calls one after another."""


class ServiceStack(Stack):
    def __init__(self, scope: Construct, options: Options, data: DataStack, bundle: Bundle) -> None:
        names = options.names
        description = f"Tillpoints ({options.stage}): the API, the functions and the alarms"
        super().__init__(scope, names.service_stack, description=description)
        api = Api(self, options, data.access_logs)
        own = Construct(self, "Queues")  # Apart from the areas, one of which may have a queue's name.
        # A lost message loses nothing, since the sweep sends its job again.
        queues = {name: data.job_queues.get(name) or job_queue(own, name, RemovalPolicy.DESTROY) for name in Queue}
        mail = MailReports(self, options) if options.mail_sender else None
        table_name, resources = self._resources(options, data, queues)
        release = _release(options, bundle)
        extras = lambda_.LayerVersion(
            self,
            "Extras",
            layer_version_name=names.of("extras"),
            description="Pictures, signatures and HTTP/2, which no till needs",
            code=lambda_.Code.from_asset(str(bundle.extras)),
        )
        surroundings = Surroundings(
            options=options,
            resources=resources,
            api=api.http,
            logs=data.function_logs,
            runtime=lambda_.Runtime(f"python{options.python}", lambda_.RuntimeFamily.PYTHON),
            code=bundle.code,
            layer=lambda_.LayerVersion(
                self,
                "Shared",
                layer_version_name=names.of("shared"),
                description="Third-party packages and the shared code",
                code=lambda_.Code.from_asset(str(bundle.layer)),
            ),
            environment={
                "POWERTOOLS_SERVICE_NAME": names.service,
                "TILLPOINTS_TABLE": table_name,
                "TILLPOINTS_QUEUES": self.to_json_string({str(name): q.queue.queue_url for name, q in queues.items()}),
                "TILLPOINTS_PUBLIC_URL": api.url,
                "TILLPOINTS_SECRETS_PATH": names.folder,
                "TILLPOINTS_RELEASE": release,
            }
            | ({"TILLPOINTS_MAIL_SENDER": options.mail_sender} if options.mail_sender else {})
            | ({"TILLPOINTS_MAIL_CONFIGURATION_SET": mail.configuration_set.ref} if mail else {}),
            release=release,
            mail_reports_arn=mail.topic.topic_arn if mail else "",
            extras=(extras,),
        )
        areas = [
            AreaStack(self, name.title(), rows, surroundings) for name, rows in _by_area(options.functions).items()
        ]
        for earlier, later in zip(areas, areas[_AREAS_AT_ONCE:], strict=False):
            later.add_stack_dependency(earlier)
        monitoring = Monitoring(self, options, data, api.http, table_name, queues)
        # Or an alarm on a function's silence would go off while the function is still being made.
        monitoring.node.add_dependency(*(area.nested_stack_resource or area for area in areas))

        # `tillpoints init` and `tillpoints doctor` read these.
        CfnOutput(self, "Url", value=api.url)
        CfnOutput(self, "AlarmTopic", value=monitoring.topic.topic_arn)
        CfnOutput(self, "KeptWarm", value=json.dumps(options.keep_warm))

    def _resources(self, options: Options, data: DataStack, queues: Mapping[Queue, JobQueue]) -> tuple[str, Resources]:
        if stream_arn := options.restored_stream_arn:
            table_arn = stream_arn.partition("/stream/")[0]
            table_name = table_arn.partition("/")[2]
        else:
            table_name, table_arn, stream_arn = data.table.table_name, data.table.table_arn, data.table.table_stream_arn
        assert stream_arn
        return table_name, Resources(
            table=table_arn,
            stream=stream_arn,
            queues={name: pair.queue.queue_arn for name, pair in queues.items()},
            log_group=data.function_logs.log_group_arn,
            secrets=self.format_arn(service="ssm", resource=f"parameter{options.names.folder}/*"),
            mail_identities=tuple(
                self.format_arn(service="ses", resource=f"{kind}/*") for kind in ("identity", "configuration-set")
            ),
            mail_sender=options.mail_sender,
        )


def _release(options: Options, bundle: Bundle) -> str:
    """Of all that a function is made from. A version that missed a change would go on running without it."""
    recipe = [*(ROOT / "infra").rglob("*.py"), ROOT / "cdk.json", ROOT / "requirements" / "dev.txt"]
    return fingerprint(recipe, bundle.code.name, bundle.layer.name, options.model_dump_json())


def _by_area(functions: list[Function]) -> dict[str, list[Function]]:
    """By their package, so that adding a function never moves another to a different stack.

    Those that work through others' jobs and entries come first, so that what a release adds waits for them least.
    """
    if (routes := sum(len(set(function.route_keys)) for function in functions) + 1) > _MOST_ROUTES:
        raise CannotBuild(f"The catalogue has {routes} routes, and an HTTP API takes {_MOST_ROUTES}")
    areas: dict[str, list[Function]] = defaultdict(list, workers=[], books=[])
    for function in functions:
        areas[function.module.split(".")[1]].append(function)
    return areas
