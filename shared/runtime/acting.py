"""Who is acting. A gate says so once, and every entry and job that is written after it names them.

Each request, job and due item has a `scope` of its own, so a warm function never takes one caller for the next.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from shared.domain.points.actor import Actor

_actor: ContextVar[Actor | None] = ContextVar("actor", default=None)


@contextmanager
def scope(actor: Actor | None = None) -> Iterator[None]:
    token = _actor.set(actor)
    try:
        yield
    finally:
        _actor.reset(token)


def act_as(actor: Actor) -> None:
    """For the rest of the scope."""
    _actor.set(actor)


def operated_by(operator: str | None) -> None:
    """Adds the cashier whom the till names to its key."""
    if operator and (actor := _actor.get()):
        _actor.set(actor.model_copy(update={"operator": operator}))


def current() -> Actor | None:
    return _actor.get()
