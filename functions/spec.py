"""What a row of the catalogue can say. Plain data: reading the catalogue imports no handler."""

from dataclasses import dataclass
from enum import Enum, auto

from shared.domain.basket import Channel
from shared.store.kinds.jobs import Queue


class Grant(Enum):
    """What a function may touch. Its role allows these and nothing else."""

    GET_ITEMS = auto()
    QUERY_ITEMS = auto()
    SCAN_LIST_INDEX = auto()
    WRITE_ITEMS = auto()
    SEND_JOBS = auto()
    SEND_MAIL = auto()
    READ_MAIL_QUOTA = auto()
    READ_SECRETS = auto()
    READ_WALLET_SECRETS = auto()
    WRITE_SECRETS = auto()


LEDGER = frozenset({Grant.GET_ITEMS, Grant.WRITE_ITEMS})
LEDGER_AND_LISTS = LEDGER | {Grant.QUERY_ITEMS}


@dataclass(frozen=True)
class Route:
    """One partner operation. `body` and `answer` name its models as `module:Class`, for the OpenAPI file."""

    method: str
    path: str
    body: str | None = None
    answer: str | None = None
    query: tuple[str, ...] = ()
    and_below: bool = False
    """Also routes `{proxy+}` below it: for an id with slashes, or to spare a usual last slash the way round."""


@dataclass(frozen=True)
class Mount:
    """Every method at and below a path, for a function that routes by itself."""

    path: str
    and_below: bool = True
    """Not beside a route with a variable there: API Gateway allows one name for a variable in each place."""


@dataclass(frozen=True)
class Unrouted:
    """API Gateway's `$default` route."""


@dataclass(frozen=True)
class FromQueue:
    queue: Queue
    batch_size: int = 10
    most_at_once: int = 10
    """Workers share the account's concurrency with the tills."""


@dataclass(frozen=True)
class FromStream:
    """New and changed items of these kinds."""

    kinds: tuple[str, ...]


@dataclass(frozen=True)
class FromMailReports:
    """What SES reports of the stage's mail: bounces and complaints."""


@dataclass(frozen=True)
class Every:
    minutes: int


@dataclass(frozen=True)
class Direct:
    """Called through Lambda's own API, so IAM guards it and it has no route. `dev` has no IAM, and takes a POST."""

    dev_path: str


Trigger = Route | Mount | Unrouted | FromQueue | FromStream | FromMailReports | Every | Direct


@dataclass(frozen=True)
class Function:
    name: str
    module: str
    """Its `handler` is the entry point."""
    summary: str
    triggers: tuple[Trigger, ...]
    grants: frozenset[Grant] = LEDGER
    channel: Channel | None = None
    """The kind of key that it takes."""
    switch: str | None = None
    """The context setting without which it is not deployed."""
    timeout_s: int = 10
    memory_mb: int = 1024
    """Lambda gives CPU by memory, and a cold start is all CPU."""

    @property
    def serves_tills(self) -> bool:
        return self.channel not in (None, Channel.ADMIN)

    @property
    def takes_http(self) -> bool:
        return any(isinstance(trigger, Route | Mount | Unrouted | Direct) for trigger in self.triggers)

    @property
    def route_keys(self) -> list[tuple[str, str]]:
        """Its API Gateway routes, as a method and a path."""
        keys = []
        for trigger in self.triggers:
            if isinstance(trigger, Route | Mount):
                method = trigger.method if isinstance(trigger, Route) else "ANY"
                keys += [(method, trigger.path + below) for below in ["", "/{proxy+}"][: 1 + trigger.and_below]]
        return keys
