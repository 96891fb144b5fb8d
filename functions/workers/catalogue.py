from functions.admin.catalogue import resource
from functions.spec import LEDGER, LEDGER_AND_LISTS, Every, FromMailReports, FromQueue, FromStream, Function, Grant
from shared.store.kinds.jobs import JOB, Queue

_WITH_SECRETS = LEDGER | {Grant.READ_SECRETS, Grant.WRITE_SECRETS}


def _worker(source: FromQueue, summary: str, grants: frozenset[Grant], timeout_s: int) -> Function:
    return Function(
        f"worker-{source.queue}", "functions.workers.worker", summary, (source,), grants, timeout_s=timeout_s
    )


FUNCTIONS = (
    Function(
        "outbox",
        "functions.workers.outbox",
        "Carry new jobs to their queues",
        (FromStream((JOB.name,)),),
        frozenset({Grant.SEND_JOBS}),
        timeout_s=30,
    ),
    _worker(FromQueue(Queue.TICKETS, most_at_once=50), "Assign accepted tickets", LEDGER, timeout_s=30),
    # One at a time, so that nothing waits in a batch behind a partner who hangs.
    _worker(
        FromQueue(Queue.DELIVERIES, batch_size=1, most_at_once=20),
        "Deliver webhooks, notices, callbacks and forwarded tickets",
        LEDGER | {Grant.SEND_MAIL, Grant.READ_MAIL_QUOTA, Grant.READ_SECRETS},
        timeout_s=60,
    ),
    _worker(
        FromQueue(Queue.LINKS, batch_size=1, most_at_once=5),
        "Mail the links that people are waiting for",
        LEDGER | {Grant.SEND_MAIL},
        timeout_s=30,
    ),
    _worker(
        FromQueue(Queue.JOINING, batch_size=1, most_at_once=2),
        "Mail the links with which newcomers join",
        LEDGER | {Grant.SEND_MAIL},
        timeout_s=30,
    ),
    Function(
        "mail-reports",
        "functions.workers.mail_reports",
        "Stop mailing an address that bounces or complains",
        (FromMailReports(),),
        switch="mail_sender",
        timeout_s=30,
    ),
    # Few at once: new members all go to one key of the list index.
    _worker(FromQueue(Queue.IMPORTS, batch_size=1, most_at_once=2), "Import members", LEDGER_AND_LISTS, timeout_s=120),
    # Two is the least that Lambda takes, and SES's rate leaves no work for more.
    _worker(
        FromQueue(Queue.CAMPAIGNS, batch_size=1, most_at_once=2),
        "Count, send and measure campaigns",
        LEDGER_AND_LISTS | {Grant.SEND_MAIL, Grant.READ_MAIL_QUOTA},
        timeout_s=90,
    ),
    Function(
        "sweep",
        "functions.workers.sweep",
        "Expire what is due, and send again what the stream missed",
        (Every(minutes=1),),
        LEDGER_AND_LISTS | {Grant.SEND_JOBS},
        timeout_s=60,
    ),
    resource("functions.workers.dead_letters", "Dead letters", "/admin/dead-letters"),
    resource(
        "functions.workers.mail_stops", "Mail a member again", "/admin/members/{memberId}/mail-stop", grants=LEDGER
    ),
    resource("functions.workers.webhooks", "Webhooks", "/admin/webhooks", grants=_WITH_SECRETS),
)
