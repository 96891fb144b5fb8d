"""The whole service on loopback: starting its parts, and stopping them."""

import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from cli.console import out
from cli.local import environment, wallet_credentials
from cli.local.data_file import DataFile
from cli.local.emulator import CannotStart, embedded_aws
from cli.local.front_page import front_page_routes
from cli.local.gateway import gateway_app, listen, serving
from cli.local.mailbox import HEADERS_FOLDER, mail_route
from cli.local.pump import pumping
from cli.local.resources import create_resources
from cli.local.runners import Runners, stop_all_runners
from cli.sample.campaigns import add_sample_campaigns
from cli.sample.data import add_sample_members, sample_programme
from cli.sample.team import add_sample_team
from shared.domain.basket import Channel
from shared.domain.programme import Programme, Tenant
from shared.domain.ways_to_spend import DEV_LABEL
from shared.messaging import queues
from shared.runtime import aws
from shared.services import programmes
from shared.services.identity import keys
from shared.services.upgrading import rounds
from shared.store.items import Key, NewerFormat
from shared.store.kinds.jobs import JOB, JobState
from shared.store.kinds.programmes import TENANT

__all__ = ["CannotStart", "Running", "local_service"]

_API_RUNNERS = 8
_BACKFILL_BEFORE_READY_S = 10
"""Enough for a small file. With a large one, the schedule does the rest."""
_STOP_SIGNALS = [number for number in signal.Signals if number.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@dataclass(frozen=True, slots=True)
class Running:
    url: str
    tenant: Tenant
    admin_key: str
    keys: dict[str, dict[str, str]]
    """By venue, then by protocol."""

    def description(self) -> dict[str, object]:
        return {"url": self.url, "adminKey": self.admin_key, "keys": self.keys}

    def wait(self) -> None:
        """Until a signal to stop, which raises `KeyboardInterrupt`."""
        while not threading.Event().wait(1):
            pass


@contextmanager
def local_service(
    port: int, programme: Programme | None, *, quiet: bool = False, data: Path | None = None
) -> Iterator[Running]:
    """Without a programme or stored data, it has the sample programme and its members."""
    data_file = DataFile(data) if data else None
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt_once)
    with ExitStack() as parts:
        listener = parts.enter_context(listen(port))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        emulator = parts.enter_context(embedded_aws())
        environment.enter(
            environment.isolated(emulator.url)
            | {
                "POWERTOOLS_METRICS_DISABLED": "true",
                "POWERTOOLS_LOG_LEVEL": "WARNING" if quiet else "INFO",
                "TILLPOINTS_CACHE_S": "0",  # A changed programme or a revoked key shows at once.
                HEADERS_FOLDER: parts.enter_context(tempfile.TemporaryDirectory(prefix="tillpoints-")),
            }
        )
        throw_away = wallet_credentials.make_credentials()  # While the emulator starts.
        emulator.wait_until_ready()
        create_resources("tillpoints", url)

        parts.callback(stop_all_runners)
        runners = Runners(_API_RUNNERS)
        parts.callback(runners.close)
        warm = runners.warm_up()
        running = _with_keys(url, _open_programme(programme, data_file))
        not_to_keep = wallet_credentials.store(throw_away)
        warm.result()
        if data_file:
            parts.callback(_save, data_file, not_to_keep)
            if data_file.items:
                rounds.take_turn(_BACKFILL_BEFORE_READY_S, at_start_up=True)
        parts.enter_context(pumping())
        dev_routes = [mail_route(emulator.url), *front_page_routes(running.tenant)]
        parts.enter_context(serving(gateway_app(runners, dev_routes), listener))
        yield running


def _open_programme(programme: Programme | None, data_file: DataFile | None) -> Tenant:
    if data_file and (stored := _restore(data_file, programme)):
        return stored
    tenant = programmes.create(programme or sample_programme())
    if programme is None:
        add_sample_members(tenant)
        add_sample_team(tenant)
        add_sample_campaigns(tenant)
    return tenant


def _restore(data_file: DataFile, programme: Programme | None) -> Tenant | None:
    """The file's programme of the given one's name, or if none is given its first."""
    stored = []
    data_file.load()
    try:
        for item in data_file.items:
            if (key := Key.of(item)).kind == TENANT.kind.name:
                stored.append(TENANT.kind.decode(item))
            # The queues are empty again, and the stream carries only new jobs.
            elif key.kind == JOB.name and (job := JOB.decode(item)).state is JobState.QUEUED:
                queues.send(key.programme_id, job)
    except (NewerFormat, KeyError, ValueError) as error:
        raise CannotStart(f"{data_file.path}: cannot read {key.partition}: {error}") from None
    if programme is None:
        return next(iter(stored), None)
    named = (t for t in stored if t.id == programmes.id_for(programme.name) or t.programme.name == programme.name)
    if (tenant := next(named, None)) and tenant.programme != programme:
        out.print("The programme in the data file is in force. To change it, run `tillpoints programme apply`.")
    return tenant


def _save(data_file: DataFile, not_to_keep: list[str]) -> None:
    stop_all_runners()  # A scan that ran beside a commit could see half of it.
    aws.ssm().delete_parameters(Names=not_to_keep)
    try:
        path = data_file.save()
    except OSError as error:
        raise CannotStart(f"Could not save {data_file.path}, which is as it was before: {error.strerror}") from None
    out.print(f"Saved {path}" + ("" if path == data_file.path else f", since {data_file.path.name} changed meanwhile"))


def _with_keys(url: str, tenant: Tenant) -> Running:
    tills = [channel for channel in Channel if channel not in (Channel.ADMIN, Channel.COUNTER)]
    till_keys = {
        venue.id: {str(channel): keys.create(tenant, channel, venue.id, DEV_LABEL)[1] for channel in tills}
        for venue in tenant.programme.venues
    }
    return Running(url, tenant, keys.create(tenant, Channel.ADMIN, label="dev")[1], till_keys)


def _interrupt_once(*_: object) -> None:
    """A second signal must not cut the clean-up short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt
