"""Queries and answers of the calls about the books and about one member's data."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Annotated, Self

from pydantic import Field

from shared.domain.accounting.recount import Recount
from shared.domain.model import Input, Model, Slug
from shared.domain.points.entry import Entry
from shared.domain.points.ledger import Ledger
from shared.protocols.admin.members import EntryView, MemberView

NEXT_CURSOR_HEADER = "x-next-cursor"
UNREADABLE_HEADER = "x-unreadable-members"

_Day = Annotated[date, Field(ge=date(1970, 1, 1), le=date(9000, 1, 1))]


class CursorQuery(Input):
    cursor: str | None = None


class ReportQuery(Input):
    first_day: Annotated[_Day | None, Field(alias="from", description="By default, 29 days before `to`.")] = None
    last_day: Annotated[_Day | None, Field(alias="to", description="Included. By default, today.")] = None
    venue_id: Slug | None = None


class RecountView(Model):
    under_way: bool = False
    stalled: Annotated[bool, Field(description="Under way, but with no progress for ten minutes.")] = False
    started_at: Annotated[datetime | None, Field(description="Null if there has never been one.")] = None
    finished_at: datetime | None = None
    members: Annotated[int, Field(description="How many it has counted so far.")] = 0
    incomplete_members: Annotated[
        list[str], Field(description="Up to 100 members with an entry that is missing or cannot be read.")
    ] = []

    @classmethod
    def of(cls, recount: Recount | None, now: datetime) -> Self:
        if recount is None:
            return cls()
        return cls(
            under_way=not recount.finished_at,
            stalled=recount.is_stalled(now),
            started_at=recount.started_at,
            finished_at=recount.finished_at,
            members=recount.members,
            incomplete_members=recount.incomplete_members,
        )


class MemberDataView(Model):
    programme: str
    member: MemberView
    consented_at: Annotated[datetime | None, Field(description="To having a card. For marketing, see `member`.")]
    entries: Annotated[list[EntryView], Field(description="Oldest first.")]
    next_cursor: Annotated[str | None, Field(description="Pass it as `cursor` for the rest of a long history.")]

    @classmethod
    def of(cls, ledger: Ledger, entries: Iterable[Entry], cursor: str | None = None) -> Self:
        return cls(
            programme=ledger.programme.name,
            member=MemberView.of(ledger),
            consented_at=ledger.account.consented_at,
            entries=[EntryView.of(entry.without_names()) for entry in entries],
            next_cursor=cursor,
        )


class ErasedView(Model):
    id: str
    erased: bool
