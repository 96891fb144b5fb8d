"""A unit of work: read, decide, and write all or nothing, on condition that nothing written was changed meanwhile."""

import collections
import secrets
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel

from shared.domain.errors import Refusal
from shared.domain.formats import FIRST_FORMAT
from shared.runtime import telemetry
from shared.runtime.settings import settings
from shared.store import unknown_fields
from shared.store.calls import Patience, Stale, call
from shared.store.items import COUNT_PREFIX, Counter, Item, Key, Ref, with_unknown_attributes
from shared.store.reader import MAX_BATCH, Reader
from shared.store.schema import PARTITION_KEY, TTL_ATTRIBUTE

T = TypeVar("T", bound=BaseModel)
R = TypeVar("R")

MAX_ACTIONS = 100


def transact(programme_id: str, change: Callable[["Work"], R], *, dry_run: bool = False) -> R:
    """Runs `change` and commits what it put. After a conflict it runs again on fresh reads.

    So `change` must have no effect outside its `Work`, and should draw random ids before, not inside: finding its own
    record is how a second run knows that the first one was committed. Raising a `Refusal` writes nothing.
    """
    patience = Patience()
    snapshot: dict[Key, Item | None] = {}
    while True:
        work = Work(programme_id, patience, snapshot)
        try:
            result = change(work)
            if not dry_run:
                work.commit()
        except Refusal:
            if not (snapshot := work.changed_snapshot()):
                raise
        except Stale as conflict:
            snapshot = {}
            telemetry.count("WriteConflicts")
            patience.pause(conflict)
        else:
            return result


class Work(Reader):
    def __init__(self, programme_id: str, patience: Patience, snapshot: dict[Key, Item | None]) -> None:
        super().__init__(programme_id, patience)
        self._items |= snapshot
        self._snapshot_size = len(snapshot)
        self._written: dict[Key, Ref[Any]] = {}
        self._guarded: set[Key] = set()
        self._sums: dict[Counter, collections.Counter[str]] = collections.defaultdict(collections.Counter)
        self._ceilings: dict[Counter, tuple[str, int]] = {}
        self._overwritten: dict[Key, Mapping[str, int]] = {}

    def put(self, ref: Ref[T], value: T) -> None:
        """If the item was never read, it must not exist yet. The value is stored as it is at the commit."""
        key = ref.key(self.programme_id)
        self._written[key], self._values[key] = ref, value

    def delete(self, ref: Ref[Any]) -> None:
        """The item must have been read."""
        key = ref.key(self.programme_id)
        self._written[key], self._values[key] = ref, None

    def guard(self, ref: Ref[Any] | Counter) -> None:
        """Commits only if this item, read but not written, is still as it was."""
        self._guarded.add(ref.key(self.programme_id))

    def add(self, counter: Counter, name: str, amount: int, *, at_most: int | None = None) -> None:
        self._sums[counter][name] += amount
        if at_most is not None:
            self._ceilings[counter] = (name, at_most)

    def overwrite(self, counter: Counter, counts: Mapping[str, int]) -> None:
        """Whatever it holds now. With no counts, it is deleted."""
        self._overwritten[counter.key(self.programme_id)] = counts

    @property
    def room(self) -> int:
        """How many more items this transaction can take."""
        return MAX_ACTIONS - len(self._written.keys() | self._guarded) - len(self._sums) - len(self._overwritten)

    def commit(self) -> None:
        # Random and not counted up, so that an item deleted and made again is not taken for the one we read.
        revision = secrets.token_hex(8)
        actions = self.writes(revision)
        if not actions:
            return
        actions += [
            {"ConditionCheck": self._unchanged(key) | {"Key": key.attributes()}}
            for key in self._guarded - self._written.keys()
        ]
        if len(actions) == 1 and self._written and (put := actions[0].get("Put")):
            # Half the price of a transaction. It has no request token, so a resent put recognises its own revision.
            put["ConditionExpression"] += " OR rev = :ours"
            put.setdefault("ExpressionAttributeValues", {})[":ours"] = {"S": revision}
            call("put_item", self._patience, **put)
        else:
            call("transact_write_items", self._patience, TransactItems=actions, ClientRequestToken=revision)

    def writes(self, revision: str) -> list[Item]:
        actions = [self._write(key, ref, revision) for key, ref in self._written.items()]
        actions += [self._update(counter, revision) for counter, sums in self._sums.items() if any(sums.values())]
        return actions + [_overwrite(key, counts, revision) for key, counts in self._overwritten.items()]

    def changed_snapshot(self) -> dict[Key, Item | None]:
        """What was read, as of one instant, if any of it differs by now. Empty if a refusal stands.

        Plain reads are not atomic. A repeat that races its twin can miss the twin's record yet see its debit, and
        would tell the till "not enough points" about a claim that went through.
        """
        keys = list(self._items)
        if not max(self._snapshot_size, 1) < len(keys) <= MAX_BATCH:
            return {}
        snapshot = self._at_one_instant(keys)
        return snapshot if snapshot != self._items else {}

    def _unchanged(self, key: Key) -> Item:
        if item := self._items.get(key):
            condition = {"ConditionExpression": "rev = :read", "ExpressionAttributeValues": {":read": item["rev"]}}
            return {"TableName": settings().table, **condition}
        return {"TableName": settings().table, "ConditionExpression": f"attribute_not_exists({PARTITION_KEY})"}

    def _write(self, key: Key, ref: Ref[Any], revision: str) -> Item:
        if (value := self._values[key]) is None:
            return {"Delete": self._unchanged(key) | {"Key": key.attributes()}}
        # Of any item that was read, since a model may have moved from there to here.
        with_unknown = any(map(unknown_fields.are_in, self._values.values()))
        item = ref.kind.encode(key, value, revision, with_unknown=with_unknown)
        return {"Put": self._unchanged(key) | {"Item": with_unknown_attributes(item, self._items.get(key))}}

    def _update(self, counter: Counter, revision: str) -> Item:
        sums = self._sums[counter]
        slots = {name: f"n{index}" for index, name in enumerate(sums)}
        names = {f"#{slot}": COUNT_PREFIX + name for name, slot in slots.items()}
        values = {f":{slot}": {"N": str(sums[name])} for name, slot in slots.items()} | {":v": {"N": str(FIRST_FORMAT)}}
        expression = f"ADD {', '.join(f'#{slot} :{slot}' for slot in slots.values())} SET v = if_not_exists(v, :v)"
        # So that a reader can tell a counter that went up and down again from one that stood still.
        expression, values[":rev"] = expression + ", rev = :rev", {"S": revision}
        if counter.discard_at:
            names["#ttl"], values[":ttl"] = TTL_ATTRIBUTE, {"N": str(int(counter.discard_at.timestamp()))}
            expression += ", #ttl = :ttl"
        update: Item = {
            "TableName": settings().table,
            "Key": counter.key(self.programme_id).attributes(),
            "UpdateExpression": expression,
            "ExpressionAttributeNames": names,
            "ExpressionAttributeValues": values,
        }
        if counter in self._ceilings:
            name, ceiling = self._ceilings[counter]
            if sums[name] > 0:
                values[":room"] = {"N": str(ceiling - sums[name])}
                update["ConditionExpression"] = f"attribute_not_exists(#{slots[name]}) OR #{slots[name]} <= :room"
        return {"Update": update}


def _overwrite(key: Key, counts: Mapping[str, int], revision: str) -> Item:
    if not counts:
        return {"Delete": {"TableName": settings().table, "Key": key.attributes()}}
    item = key.attributes() | {"v": {"N": str(FIRST_FORMAT)}, "rev": {"S": revision}}
    item |= {COUNT_PREFIX + name: {"N": str(count)} for name, count in counts.items()}
    return {"Put": {"TableName": settings().table, "Item": item}}
