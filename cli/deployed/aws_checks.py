"""What `tillpoints doctor` asks of AWS. Every call only reads."""

from collections.abc import Callable, Iterator

from cli.deployed.deployment import Deployment
from cli.deployed.findings import Finding, note, ok, wrong
from cli.deployed.mail_checks import check_account, check_sender
from cli.deployed.wallet_credentials import wallets
from functions.catalogue import FUNCTIONS
from functions.naming import LIVE
from functions.spec import FromQueue, FromStream
from shared.store.schema import INDEXES, TTL_ATTRIBUTE

_RUNBOOK = "See docs/operations.md"


def stacks(deployment: Deployment) -> Iterator[Finding]:
    for name in (deployment.names.data_stack, deployment.names.service_stack):
        status = deployment.stack(name)["StackStatus"]
        if status in ("CREATE_COMPLETE", "UPDATE_COMPLETE", "IMPORT_COMPLETE"):
            yield ok(f"{name} is deployed")
        else:
            say = note if status.endswith("IN_PROGRESS") else wrong
            yield say(f"{name} is {status}", "Its events in CloudFormation say why")


def table(deployment: Deployment) -> Iterator[Finding]:
    """A restored table comes without any of these but its indexes."""
    dynamodb, name = deployment.client("dynamodb"), deployment.environment["TILLPOINTS_TABLE"]
    found = dynamodb.describe_table(TableName=name)["Table"]
    backups = dynamodb.describe_continuous_backups(TableName=name)["ContinuousBackupsDescription"]
    recovery = backups.get("PointInTimeRecoveryDescription", {}).get("PointInTimeRecoveryStatus")
    ttl = dynamodb.describe_time_to_live(TableName=name)["TimeToLiveDescription"]
    indexes = {index["IndexName"] for index in found.get("GlobalSecondaryIndexes", [])}
    has = {
        "point-in-time recovery": recovery == "ENABLED",
        "deletion protection": found.get("DeletionProtectionEnabled"),
        "a stream": (found.get("StreamSpecification") or {}).get("StreamEnabled"),
        "TTL": ttl.get("TimeToLiveStatus") in ("ENABLED", "ENABLING") and ttl.get("AttributeName") == TTL_ATTRIBUTE,
    } | {f"the index '{index.name}'": index.name in indexes for index in INDEXES}
    if missing := [what for what, present in has.items() if not present]:
        yield wrong(f"The table {name} lacks {', '.join(missing)}", f"{_RUNBOOK}#backup-and-restore")
    else:
        yield ok(f"The table {name} is protected and backed up")


def workers(deployment: Deployment) -> Iterator[Finding]:
    lambda_, idle = deployment.client("lambda"), []
    for function in FUNCTIONS:
        if any(isinstance(trigger, FromQueue | FromStream) for trigger in function.triggers):
            name = deployment.names.of(function.name)
            # Release 1 fed the function itself.
            answers = (lambda_.list_event_source_mappings(FunctionName=fed) for fed in (f"{name}:{LIVE}", name))
            mappings = (mapping for answer in answers for mapping in answer["EventSourceMappings"])
            if not any(mapping["State"] == "Enabled" for mapping in mappings):
                idle.append(name)
    if idle:
        yield wrong(f"Nothing feeds {', '.join(idle)}", "Enable the trigger in Lambda's console")
    else:
        yield ok("The stream and the queues feed their workers")


def dead_letter_queues(deployment: Deployment) -> Iterator[Finding]:
    pages, names = deployment.client("cloudformation").get_paginator("list_stack_resources"), deployment.names
    listed = (page for stack in (names.data_stack, names.service_stack) for page in pages.paginate(StackName=stack))
    sqs, depth, waiting = deployment.client("sqs"), "ApproximateNumberOfMessages", []
    for resource in (resource for page in listed for resource in page["StackResourceSummaries"]):
        if resource["ResourceType"] == "AWS::SQS::Queue" and "DeadLetters" in resource["LogicalResourceId"]:
            url = resource["PhysicalResourceId"]
            if count := int(sqs.get_queue_attributes(QueueUrl=url, AttributeNames=[depth])["Attributes"][depth]):
                waiting.append(wrong(f"Messages waiting in {url}: {count}", f"{_RUNBOOK}#dead-letter-queues"))
    yield from waiting or [ok("The dead-letter queues are empty")]


def mail(deployment: Deployment) -> Iterator[Finding]:
    if not (sender := deployment.environment.get("TILLPOINTS_MAIL_SENDER")):
        yield wrong("There is no mail sender, so nobody can sign in by mail", "Set mailSender, and deploy again")
        return
    yield check_sender(deployment.client("ses"), sender)
    yield from check_account(deployment.client("sesv2"))


def alarms(deployment: Deployment) -> Iterator[Finding]:
    topic, prefix = deployment.outputs["AlarmTopic"], deployment.names.of("")
    subscriptions = deployment.client("sns").list_subscriptions_by_topic(TopicArn=topic)["Subscriptions"]
    if any(subscription["SubscriptionArn"].startswith("arn:") for subscription in subscriptions):
        yield ok("Alarms reach somebody")
    elif subscriptions:
        yield wrong(f"{subscriptions[0]['Endpoint']} has not confirmed the alarms", "Follow the link in AWS's mail")
    else:
        yield wrong("Alarms reach nobody", "Set alarmAddress, and deploy again")
    firing = deployment.client("cloudwatch").describe_alarms(AlarmNamePrefix=prefix, StateValue="ALARM")
    on = [wrong(f"The alarm {alarm['AlarmName']} is on", alarm["AlarmDescription"]) for alarm in firing["MetricAlarms"]]
    yield from on or [ok("No alarm is on")]


def concurrency(deployment: Deployment) -> Iterator[Finding]:
    """Tills share the quota with the workers, and a new account may run only ten functions at once."""
    limit = deployment.client("lambda").get_account_settings()["AccountLimit"]
    most = limit.get("UnreservedConcurrentExecutions", limit["ConcurrentExecutions"])
    caps = [on.most_at_once for function in FUNCTIONS for on in function.triggers if isinstance(on, FromQueue)]
    needed = sum(caps) + len(FUNCTIONS) - len(caps)  # And one of each other function.
    text = f"Lambda may run {most} functions at once"
    if most >= needed:
        yield ok(text)
    else:
        remedy = f"Tillpoints needs {needed}. Ask for 1,000 of Lambda's 'Concurrent executions' in Service Quotas"
        yield wrong(f"{text}. The workers alone may take {sum(caps)}, and tills would be turned away", remedy)


CHECKS: tuple[Callable[[Deployment], Iterator[Finding]], ...] = (
    stacks,
    table,
    workers,
    dead_letter_queues,
    mail,
    wallets,
    alarms,
    concurrency,
)
