"""One line's cells become a row to import. What is worth points must be read; a mere detail may be left blank."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import Any

from shared.domain.birthdays import MonthDay
from shared.domain.moving import Row
from shared.domain.points import lots
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Programme
from shared.domain.rules import Tier
from shared.domain.window import day_start
from shared.phones import parse_phone, possible_phone
from shared.spreadsheets import cells, code_pages, dates, own_format
from shared.spreadsheets.cells import DecimalMark
from shared.spreadsheets.columns import IDENTIFYING, Column, folded
from shared.spreadsheets.dates import DateOrder
from shared.spreadsheets.writing import unescaped

Cells = dict[Column, str]

_DETAILS = {
    *(Column.EMAIL, Column.PHONE, Column.BIRTHDAY, Column.JOINED, Column.CONSENTED, Column.NEXT_EXPIRY),
    *(Column.TIER, Column.GRANTED_TIER, Column.TIER_UNTIL, Column.MARKETING, Column.MARKETING_SINCE),
}
_DATES = (
    *(Column.BIRTHDAY, Column.JOINED, Column.CONSENTED, Column.MARKETING, Column.MARKETING_SINCE),
    *(Column.NEXT_EXPIRY, Column.TIER_UNTIL),
)
_WRAPPED_PHONE = re.compile(r'^(?:\'|tel:|=")|"$|(?<=\d{7})\.0$')
_ROWS_NAMED = 50
_DAY = timedelta(days=1)


class Refused(Exception):
    def __init__(self, column: Column | None, message: str) -> None:
        self.column, self.message = column, message


class Notes:
    """What befell rows that go in all the same. Rows with the same note share one line."""

    def __init__(self) -> None:
        self._rows: dict[str, list[int]] = {}

    def add(self, row: int, note: str) -> None:
        self._rows.setdefault(note, []).append(row)

    def lines(self, taken: Sequence[Row]) -> list[str]:
        numbers, lines = {row.row for row in taken}, []
        for note, noted in self._rows.items():
            if rows := [row for row in noted if row in numbers]:
                more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
                lines.append(f"Row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:_ROWS_NAMED]))}{more}: {note}.")
        return lines


class RowReader:
    """Without a programme, tiers and vouchers are taken as they are written."""

    def __init__(
        self,
        lines: Sequence[Cells],
        programme: Programme | None,
        today: date,
        order: DateOrder | None,
        mark: DecimalMark | None,
    ) -> None:
        self.notes = Notes()
        self._programme, self._today, self._mark = programme, today, mark
        self._zone = programme.zone if programme else UTC

        def shown_by(*columns: Column) -> DateOrder | None:
            return dates.order_shown(line.get(column, "") for line in lines for column in columns)

        usual = order or shown_by(*_DATES)

        def order_of(column: Column) -> DateOrder | None:
            return usual or shown_by(column)

        self._says_how_many_expire = any(line.get(Column.EXPIRING_THEN) for line in lines)

        # Beside 1990-03-25, the day of 04-05 is its second number too.
        has_iso = any(re.match(r"\d{4}-", line.get(Column.BIRTHDAY, "")) for line in lines)
        self._birthday = partial(dates.birthday, order=order, today=today)
        self._yearless_order, self._dashes_are_iso = order_of(Column.BIRTHDAY), has_iso
        self._readers: dict[Column, Callable[[str], Any]] = {
            Column.CARD_NUMBER: cells.card_number,
            Column.NAME: cells.name,
            Column.EMAIL: cells.email,
            Column.PHONE: partial(_phone, country=programme.country_at() if programme else None),
            Column.BIRTHDAY: self._read_birthday,
            Column.LANGUAGE: cells.language,
            Column.POINTS: partial(cells.points, mark=mark),
            Column.BLOCKED: cells.is_blocked,
            Column.ACTIVE: cells.is_inactive,
            Column.JOINED: partial(dates.past_moment, order=order_of(Column.JOINED), zone=self._zone, today=today),
            Column.CONSENTED: partial(self._read_consent, order=order_of(Column.CONSENTED)),
            Column.MARKETING: partial(self._read_marketing, order=order_of(Column.MARKETING)),
            Column.MARKETING_SINCE: partial(self._read_marketing, order=order_of(Column.MARKETING_SINCE)),
            Column.NEXT_EXPIRY: partial(dates.last_day, order=order_of(Column.NEXT_EXPIRY)),
            Column.EXPIRING_THEN: partial(cells.points, mark=mark),
            Column.POINTS_BY_LAST_DAY: own_format.by_day,
            Column.TIER: self._read_tier,
            Column.TIER_PROGRESS: self._read_progress,
            Column.GRANTED_TIER: self._read_tier,
            Column.TIER_UNTIL: partial(dates.last_day, order=order_of(Column.TIER_UNTIL)),
            Column.VOUCHERS: self._read_vouchers,
            Column.OTHER_CARDS: own_format.other_cards,
        }

    def read(self, number: int, line: Cells) -> Row:
        line[Column.NAME] = self._legible(number, _whole_name(line))
        line[Column.BIRTHDAY] = _whole_birthday(line)
        read, unread = self._values(line)
        if not any(map(read.get, IDENTIFYING)):
            for column in (Column.EMAIL, Column.PHONE):
                if column in unread:
                    raise Refused(column, unread[column])
            nor_phone = ", nor a phone number" if Column.PHONE in line else ""
            raise Refused(None, f"has neither a card number nor an e-mail address{nor_phone}")
        for column, cause in unread.items():
            self.notes.add(number, f"{column} was left blank, as it {cause}")
        born, points = read.get(Column.BIRTHDAY), read.get(Column.POINTS, 0)
        tier, until = self._grant(number, read)
        return Row(
            row=number,
            card_number=read.get(Column.CARD_NUMBER),
            name=read.get(Column.NAME),
            email=read.get(Column.EMAIL),
            phone=read.get(Column.PHONE),
            other_cards=read.get(Column.OTHER_CARDS) or None,
            birthday=None if isinstance(born, MonthDay) else born,
            birthday_without_year=born if isinstance(born, MonthDay) else None,
            language=read.get(Column.LANGUAGE),
            points=points,
            blocked=bool(read.get(Column.BLOCKED) or read.get(Column.ACTIVE)),
            joined_at=read.get(Column.JOINED),
            consented_at=read.get(Column.CONSENTED),
            marketing_since=self._marketing(number, line, read),
            lots=self._lots(number, read, points) or None,
            earned_by_day=read.get(Column.TIER_PROGRESS) or None,
            granted_tier=tier,
            granted_until=until,
            vouchers=read.get(Column.VOUCHERS) or None,
        )

    def _values(self, line: Cells) -> tuple[dict[Column, Any], dict[Column, str]]:
        """What could be read, and for each detail that could not, the cause."""
        values, unread = {}, {}
        for column, text in line.items():
            if not text or column not in self._readers:
                continue
            if code_pages.REPLACEMENT in text:
                raise Refused(column, "has a letter that was lost in a wrong encoding: save the file as UTF-8")
            if column not in (Column.NAME, Column.POINTS) and cells.is_nothing(text):
                continue
            try:
                values[column] = self._readers[column](unescaped(text))
            except ValueError as error:
                # An option settles an ambiguous birthday, so it is worth importing that row again.
                is_open = column is Column.BIRTHDAY and isinstance(error, dates.AmbiguousDate)
                if column not in _DETAILS or is_open:
                    raise Refused(column, str(error)) from None
                unread[column] = str(error)
        return values, unread

    def _legible(self, number: int, name: str) -> str:
        if repaired := code_pages.ungarbled(name):
            self.notes.add(number, "the name was garbled by a wrong encoding, and was repaired")
        elif code_pages.looks_garbled(name):
            self.notes.add(number, "the name seems garbled, or to have lost letters, before the file was saved")
        return repaired or name

    def _read_birthday(self, text: str) -> date | MonthDay | None:
        is_iso = self._dashes_are_iso and re.fullmatch(r"(0\d|1[0-2])-\d\d", text) and not self._yearless_order
        return self._birthday(text, yearless_order=DateOrder.MONTH_FIRST if is_iso else self._yearless_order)

    def _read_consent(self, text: str, order: DateOrder | None) -> datetime | None:
        if cells.is_yes_or_no(text):
            return day_start(self._today, self._zone) if cells.yes(text) else None
        return dates.past_moment(text, order, self._zone, self._today)

    def _read_marketing(self, text: str, order: DateOrder | None) -> datetime | None:
        if (agrees := cells.subscribed(text)) is not None:
            return day_start(self._today, self._zone) if agrees else None
        if not any(map(str.isdigit, text)):
            raise ValueError("must be yes, no or a date")
        return dates.past_moment(text, order, self._zone, self._today)

    def _marketing(self, number: int, line: Cells, read: Mapping[Column, Any]) -> datetime | None:
        """Beside a column that says whether, a date only says when: it stays after somebody has unsubscribed."""
        since: datetime | None = read.get(Column.MARKETING_SINCE) or read.get(Column.MARKETING)
        if not since or (Column.MARKETING in line and not read.get(Column.MARKETING)):
            return None
        if not read.get(Column.EMAIL):
            self.notes.add(number, "the consent to marketing was left out, as there is no e-mail address")
            return None
        return since

    def _read_tier(self, text: str) -> str:
        if self._programme is None:
            return cells.name(text) or ""
        levels = self._levels
        exact = [tier for tier in levels if tier.id == text]
        for tier in exact or (tier for tier in levels if folded(text) in (folded(tier.id), folded(tier.name))):
            return tier.id
        known = ", ".join(tier.name for tier in levels)
        raise ValueError(f"must be one of: {known}" if known else "names a tier, and the programme has none")

    def _read_progress(self, text: str) -> dict[date, int]:
        """A bare number counts as earned yesterday, where it does not use up today's cap."""
        if "=" in text:
            return {day: points for day, points in own_format.by_day(text).items() if day <= self._today + _DAY}
        points = cells.points(text, self._mark)
        return {self._today - _DAY: points} if points > 0 else {}

    def _read_vouchers(self, text: str) -> list[Voucher]:
        found = own_format.vouchers(text)
        for voucher in found:
            if self._programme and not voucher.reward(self._programme):
                raise ValueError(
                    f"has a voucher for '{voucher.reward_id[:64]}': add that reward to the programme first"
                )
        return found

    @property
    def _levels(self) -> list[Tier]:
        return self._programme.tiers.levels if self._programme and self._programme.tiers else []

    def _lots(self, number: int, read: Mapping[Column, Any], points: int) -> lots.Lots:
        dated: lots.Lots = read.get(Column.POINTS_BY_LAST_DAY, {})
        if not dated and (last_day := read.get(Column.NEXT_EXPIRY)):
            last_day = lots.NEVER if last_day > own_format.LATEST_DAY else last_day
            expiring = read.get(Column.EXPIRING_THEN, 0) if self._says_how_many_expire else points
            lots.add(dated, {last_day: max(expiring, 0)})
        # If the balance is less, the rest was spent, and spending takes what expires first.
        lots.take(dated, lots.total(dated) - max(points, 0))
        if min(dated, default=lots.NEVER) < lots.NEVER and self._programme and not self._programme.expiry:
            self.notes.add(number, "the points are kept for good, as the programme has no expiry")
        elif min(dated, default=lots.NEVER) < self._today:
            self.notes.add(number, "points are past their last day, and expire on arrival")
        return dated

    def _grant(self, number: int, read: Mapping[Column, Any]) -> tuple[str | None, date | None]:
        """A tier that the member's progress does not explain is granted, or they would lose it on arrival."""
        tier_id, until = read.get(Column.GRANTED_TIER) or read.get(Column.TIER), read.get(Column.TIER_UNTIL)
        if not tier_id or (until and until < self._today):
            return None, None
        if until or not (tiers := self._programme and self._programme.tiers):
            return tier_id, until and min(until, own_format.LATEST_DAY)
        first_day = self._today - _DAY * (tiers.period_days - 1)
        earned = sum(points for day, points in read.get(Column.TIER_PROGRESS, {}).items() if day >= first_day)
        if any(tier.id == tier_id and tier.min_points <= earned for tier in tiers.levels):
            return None, None
        until = self._today + _DAY * tiers.period_days
        self.notes.add(number, f"the tier is granted for one tier period, until {until}")
        return tier_id, until


def _phone(text: str, country: str | None) -> str:
    """A whole international number is kept even if the library knows no such range: it may be all that a row has."""
    text = _WRAPPED_PHONE.sub("", text)
    try:
        return parse_phone(text, country)
    except ValueError:
        if number := possible_phone(text, None):
            return number
        raise


def _whole_birthday(line: Cells) -> str:
    """Beside a month, the birthday's own column may hold only the day."""
    day, month, year = (line.get(column, "") for column in (Column.BIRTHDAY, Column.BIRTH_MONTH, Column.BIRTH_YEAR))
    if not (month and re.fullmatch(r"\d\d?", day)):
        return day
    year = year if re.fullmatch(r"\d{4}", year) else ""
    return f"{year or '-'}-{month:0>2}-{day:0>2}" if month.isdigit() else f"{day} {month} {year}"


def _whole_name(line: Cells) -> str:
    """Beside a surname, `Name`, `Jméno` and `Nombre` are the first name."""
    name, first, last = (
        "" if (text := line.get(column, "")) in cells.NO_NAME else text
        for column in (Column.NAME, Column.FIRST_NAME, Column.LAST_NAME)
    )
    if first and last:
        return f"{first} {last}"
    in_name = set(name.replace(",", " ").split())
    return " ".join([first, name, last]).strip() if not in_name >= {*first.split(), *last.split()} else name
