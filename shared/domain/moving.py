"""Moving members in: a row to import, and what became of a file."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Annotated, Self

from pydantic import Field

from shared.domain.birthdays import MonthDay, OptionalBirthday
from shared.domain.formats import Since
from shared.domain.language import Language
from shared.domain.model import Choice, Model
from shared.domain.points.account import Profile
from shared.domain.points.ledger import Ledger
from shared.domain.points.lots import Lots, add
from shared.domain.points.voucher import Bought, Voucher

MAX_PROBLEMS = 1000
MAX_KEPT_NAMED = 200


class Row(Model):
    """Checked already. It has a card number, an address or a phone number."""

    row: Annotated[int, Field(description="As a spreadsheet numbers it.")]
    card_number: str | None = None
    name: str | None = None
    email: str | None = None
    birthday: date | None = None
    language: Language | None = None
    points: int = 0
    blocked: bool = False
    birthday_without_year: Annotated[OptionalBirthday, Since(2)] = None
    phone: Annotated[str | None, Since(2)] = None
    other_cards: Annotated[list[str] | None, Since(2), Field(description="Those that a merge added.")] = None
    joined_at: Annotated[datetime | None, Since(2)] = None
    consented_at: Annotated[datetime | None, Since(2), Field(description="To having a card.")] = None
    lots: Annotated[Lots | None, Since(2), Field(description="Those of the points whose last day is known.")] = None
    earned_by_day: Annotated[dict[date, int] | None, Since(2), Field(description="Towards a tier.")] = None
    granted_tier: Annotated[str | None, Since(2)] = None
    granted_until: Annotated[date | None, Since(2)] = None
    vouchers: Annotated[list[Voucher] | None, Since(2)] = None
    marketing_since: Annotated[datetime | None, Since(2), Field(description="The consent to marketing.")] = None

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        """A member who moves out. Open orders stay behind, so what they hold is the member's again."""
        account, zone, profile = ledger.account, ledger.programme.zone, ledger.account.profile
        dated, vouchers = dict(account.lots), {code: one.model_copy() for code, one in account.vouchers.items()}
        for hold in account.holds.values():
            add(dated, hold.lots)
            for held in hold.redemptions:
                if held.voucher:
                    unused = held.voucher.model_copy(update={"uses": 0})
                    vouchers.setdefault(unused.code, unused).uses += held.quantity
        for voucher in vouchers.values():
            voucher.given_as = voucher.reward(ledger.programme)
            # Its entry and its place in the stock stay behind.
            voucher.bought = voucher.bought and Bought(entry=0, lots=voucher.bought.lots)
        grant = account.granted_tier if ledger.standing.granted else None
        return cls(
            row=0,
            card_number=account.card_number,
            name=profile.name,
            email=profile.email,
            birthday=profile.date_of_birth,
            birthday_without_year=None if profile.date_of_birth else profile.birthday,
            language=profile.language,
            points=account.balance,
            blocked=account.blocked,
            phone=profile.phone,
            other_cards=account.card_numbers[1:],
            joined_at=account.created_at.astimezone(zone),
            consented_at=account.consented_at and account.consented_at.astimezone(zone),
            marketing_since=account.marketing_since and account.marketing_since.astimezone(zone),
            lots=dated,
            earned_by_day=account.earned_by_day,
            granted_tier=grant.tier_id if grant else None,
            granted_until=grant.last_day if grant else None,
            vouchers=list(vouchers.values()),
        )

    @property
    def born(self) -> date | MonthDay | None:
        return self.birthday or self.birthday_without_year

    @property
    def profile(self) -> Profile:
        return Profile(name=self.name, email=self.email, birthday=self.born, language=self.language, phone=self.phone)


def in_batches(rows: Iterable[Row], most_rows: int, most_bytes: int) -> Iterator[list[Row]]:
    """Rows differ in size, since one may bring a year of tier progress and a hundred vouchers."""
    batch: list[Row] = []
    filled = 0
    for row in rows:
        size = len(row.model_dump_json(exclude_defaults=True).encode())
        if batch and (len(batch) >= most_rows or filled + size > most_bytes):
            yield batch
            batch, filled = [], 0
        batch.append(row)
        filled += size
    if batch:
        yield batch


class RowProblem(Model):
    row: int
    column: Annotated[str | None, Field(description="A field, such as `cardNumber`.")] = None
    message: str
    value: Annotated[str | None, Field(description="Only in the first answer: it is not stored.")] = None

    def __str__(self) -> str:
        where = ", ".join(filter(None, (f"Row {self.row}", self.column)))
        return f"{where}{f' {self.value!r}' if self.value else ''}: {self.message}"


class Tally(Model):
    added: Annotated[int, Field(description="New members. In a dry run, those that would be.")] = 0
    points: Annotated[int, Field(description="Their opening balances.")] = 0
    skipped: Annotated[int, Field(description="Members already, or erased since.")] = 0
    refused: int = 0
    problems: Annotated[list[RowProblem], Field(description=f"At most {MAX_PROBLEMS} of the refused rows.")] = []

    @property
    def settled(self) -> int:
        return self.added + self.skipped + self.refused

    def add(self, other: "Tally") -> None:
        self.added, self.points = self.added + other.added, self.points + other.points
        self.skipped, self.refused = self.skipped + other.skipped, self.refused + other.refused
        if other.problems:
            self.problems = sorted(self.problems + other.problems, key=lambda problem: problem.row)[:MAX_PROBLEMS]


class Reading(Model):
    """How a file was understood."""

    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    header_row: int
    titles: Annotated[list[str], Field(description="All of them, as `column.<field>` takes them.")] = []
    columns: Annotated[dict[str, str], Field(description="The file's title for each field.")]
    ignored_columns: list[str]
    notes: Annotated[list[str], Field(description="What was a judgement, and is worth a look.")]


class ImportState(Choice):
    RUNNING = "running"
    DONE = "done"


class UndoStatus(Model):
    id: Annotated[str, Field(description="The import's.")]
    state: ImportState = ImportState.RUNNING
    removed: int = 0
    points: Annotated[int, Field(description="What the removed members had.")] = 0
    kept: Annotated[int, Field(description="Members who have done something since, or whom staff have changed.")] = 0
    kept_members: Annotated[list[str], Field(description=f"The ids of at most {MAX_KEPT_NAMED} of them.")] = []


class ImportStatus(Tally):
    id: str
    state: ImportState
    dry_run: bool
    rows: int
    undo: Annotated[UndoStatus | None, Field(description="Null unless the import was taken back.")] = None


class StartedImport(ImportStatus):
    reading: Reading
    preview: Annotated[list[Row], Field(description="The first rows that could be read.")]
