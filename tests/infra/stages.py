"""Synthesizing a stage, and the logical ids that its tests name."""

from shared.store.kinds.jobs import Queue
from tests.infra.assembly import Assembly
from tests.support.cdk import cdk

TABLE = "TableCD117FA1"
QUEUES = {Queue.TICKETS: "Tickets83B11BB2", Queue.DELIVERIES: "DeliveriesBF2F7293", Queue.IMPORTS: "ImportsC5EA4F6F"}
DEAD_LETTER_QUEUES = ["TicketsDeadLettersCC316642", "DeliveriesDeadLetters9E72E000", "ImportsDeadLetters85BEE4D4"]
EVERY_QUEUE = QUEUES | {
    Queue.LINKS: "QueuesLinks76A334EE",
    Queue.JOINING: "QueuesJoining16A44D75",
    Queue.CAMPAIGNS: "QueuesCampaignsADE34642",
}
RESTORED = "arn:aws:dynamodb:eu-central-1:123456789012:table/restored"
SENDER = "loyalty@example.com"


def synthesized(emulator, folder, **context):
    cdk(emulator, folder, "synth", "--quiet", "--strict", **context)
    return Assembly(folder / "out")


def logical_ids(emulator, folder):
    """By stack. A function's version is left out, since each release has its own."""
    stage = synthesized(emulator, folder, relay="true", mailSender=SENDER, alarmAddress="ops@example.com")
    return {
        stack: sorted(name for name, made in template["Resources"].items() if made["Type"] != "AWS::Lambda::Version")
        for stack, template in stage.templates.items()
    }
