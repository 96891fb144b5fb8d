"""A member as our own files write one, so that reading it back loses nothing."""

import json
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from shared.domain.identifiers import is_card_number, voucher_code
from shared.domain.model import MAX_POINTS
from shared.domain.moving import Row
from shared.domain.points.account import MAX_VOUCHERS
from shared.domain.points.lots import NEVER
from shared.domain.points.merging import MAX_MERGED
from shared.domain.points.voucher import Voucher
from shared.domain.reward import Reward
from shared.spreadsheets.cells import card_cell, card_number

LATEST_DAY = date(9000, 1, 1)
_MAX_BOUGHT = 60
"""Each takes an entry in the transaction that opens the account."""
_ON_A_DAY = re.compile(r"(\d{4}-\d\d-\d\d|never)=(\d{1,10})", re.ASCII)
_VOUCHERS: TypeAdapter[list[Voucher]] = TypeAdapter(Annotated[list[Voucher], Field(max_length=MAX_VOUCHERS)])


def cells_of(row: Row) -> dict[str, object]:
    """By their titles."""
    return {
        "Card number": row.card_number and card_cell(row.card_number),
        "Name": row.name,
        "E-mail": row.email,
        "Phone": row.phone,
        "Birthday": row.born and row.born.isoformat(),
        "Language": row.language,
        "Points": row.points,
        "Blocked": "yes" if row.blocked else "no",
        "Joined": _moment(row.joined_at),
        "Consented": _moment(row.consented_at),
        "Card consent at": _moment(row.consented_at),
        "Marketing consent": "yes" if row.marketing_since else "no",
        "Marketing consent at": _moment(row.marketing_since),
        "Other cards": " | ".join(map(card_cell, row.other_cards or ())),
        "Points by last day": by_day_cell(row.lots or {}),
        "Tier progress": by_day_cell(row.earned_by_day or {}),
        "Granted tier": row.granted_tier,
        "Granted until": row.granted_until,
        "Vouchers": _vouchers_cell(row.vouchers) if row.vouchers else None,
    }


def other_cards(text: str) -> list[str]:
    cards = [card for part in text.split("|") if (card := card_number(part.strip()))]
    if len(cards) > MAX_MERGED:
        raise ValueError(f"must be at most {MAX_MERGED} cards")
    return cards


def by_day_cell(points: Mapping[date, int]) -> str:
    return " ".join(f"{'never' if day == NEVER else day}={points[day]}" for day in sorted(points))


def by_day(text: str) -> dict[date, int]:
    points: dict[date, int] = {}
    for part in text.split():
        try:
            found = _ON_A_DAY.fullmatch(part)
            day = NEVER if found and found[1] == "never" else date.fromisoformat(found[1] if found else "")
        except ValueError:
            raise ValueError("must be points by day, such as 2026-12-31=120 2027-01-31=40") from None
        if found and (amount := int(found[2])):
            day = NEVER if day > LATEST_DAY else day
            points[day] = points.get(day, 0) + amount
    if sum(points.values()) > MAX_POINTS:
        raise ValueError(f"must be at most {MAX_POINTS}")
    return points


def _vouchers_cell(vouchers: Sequence[Voucher]) -> str:
    """Terms that are those of the reward's previous voucher are left out, since a spreadsheet's cell is small."""
    written, terms = [], dict[str, Reward | None]()
    for voucher in vouchers:
        repeated = {"given_as"} if terms.get(voucher.reward_id) == voucher.given_as else set()
        written.append(voucher.model_dump(mode="json", exclude_defaults=True, exclude=repeated))
        terms[voucher.reward_id] = voucher.given_as or terms.get(voucher.reward_id)
    # A spreadsheet that splits at semicolons would otherwise find the start of a cell in a title.
    return json.dumps(written, ensure_ascii=False, separators=(",", ":")).replace(";", r"\u003b")


def vouchers(text: str) -> list[Voucher]:
    try:
        found = _VOUCHERS.validate_json(text)
    except ValidationError:
        raise ValueError("must be vouchers as the export writes them") from None
    terms: dict[str, Reward | None] = {}
    for voucher in found:
        voucher.given_as = terms[voucher.reward_id] = voucher.given_as or terms.get(voucher.reward_id)
        voucher.code = voucher_code(voucher.code)
        if not _is_sound(voucher):
            raise ValueError("has a voucher whose code, uses, last day or price cannot be right")
    if len({voucher.code for voucher in found}) < len(found):
        raise ValueError("has one code twice")
    if sum(voucher.bought is not None for voucher in found) > _MAX_BOUGHT:
        raise ValueError(f"has more than {_MAX_BOUGHT} bought vouchers: hand some back, and export again")
    return found


def _is_sound(voucher: Voucher) -> bool:
    end, paid = voucher.expires_at, voucher.bought.lots if voucher.bought else {}
    return (
        is_card_number(voucher.code)
        and 0 < voucher.uses <= (1 if voucher.bought else MAX_POINTS)
        and (end is None or (end.tzinfo is not None and 1970 <= end.year <= LATEST_DAY.year))
        and all(0 < points <= MAX_POINTS and (day == NEVER or 1970 <= day.year < 9000) for day, points in paid.items())
    )


def _moment(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="seconds") if moment else None
