"""One cell's text as a field of a member. A `ValueError` says why it is none."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from pydantic import TypeAdapter, ValidationError

from shared.domain.birthdays import MonthDay
from shared.domain.identifiers import CardNumber, Email
from shared.domain.language import Language
from shared.domain.model import MAX_POINTS, Choice
from shared.spreadsheets import dates
from shared.spreadsheets.columns import folded
from shared.spreadsheets.dates import DateOrder as DateOrder


class DecimalMark(Choice):
    COMMA = "comma"
    POINT = "point"


_NOTHING = {"", "-", "–", "—", "?", "n/a", "#n/a", "na", "null", "none", "nan", "\\n"}
NO_NAME = {"-", "NULL", "N/A", "#N/A"}
"""Fewer than for other cells, since Na and Nan are names."""

_CARD_NUMBER: TypeAdapter[str] = TypeAdapter(CardNumber)
_EMAIL: TypeAdapter[str] = TypeAdapter(Email)
_MAX_NAME = 200
_MAX_NUMBER = 60
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_SCIENTIFIC = re.compile(r"\d+(?:[.,]\d+)?e\+\d+|\d[.,]\d+e\d+", re.IGNORECASE)
_AS_A_NUMBER = re.compile(r"(\d+)[.,]00?|(\d{1,3}(?:,\d{3})+)(?:\.00?)?")
_SUM_ROW = re.compile(r"(?:grand|sub)?totals?|sum|suma|celkem|celkom|spolu|soucet|sucet")

_SPACING = re.compile(
    r"(?:loyalty |reward )?(?:point(?:s|\(s\))?|pts?|bod[a-zůy]*|b|puntos?|ptos?|punkte?|stamps?)\.?$|[\s'’]|[.,]-$",
    re.IGNORECASE,
)
_SIGNED = re.compile(r"\+?([\d.,]+)|[-−–]([\d.,]+)|([\d.,]+)-|\(([\d.,]+)\)", re.ASCII)
_NUMBER = {
    DecimalMark.POINT: re.compile(r"(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d*))?"),
    DecimalMark.COMMA: re.compile(r"(\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?"),
}

_LANGUAGES = {
    Language.EN: "en eng english anglictina anglicky ingles",
    Language.CS: "cs cz ces cze czech cestina cesky checo",
    Language.SK: "sk slk svk slovak slovencina slovenstina slovensky eslovaco",
    Language.ES: "es spa esp spanish espanol castellano spanelstina spanielcina",
}
_LANGUAGE_CALLED = {name: language for language, names in _LANGUAGES.items() for name in names.split()}
_YES = {"yes", "y", "true", "1", "x", "ano", "a", "si", "pravda", "verdadero", "blocked"}
_NO = {"no", "n", "false", "0", "ne", "nie", "nepravda", "falso"}
_SUBSCRIBED = re.compile(r"subscribed|opt(?:ed)?in|prihlasen\w?|suscrit[ao]")
_UNSUBSCRIBED = re.compile(r"(?:un|not|never)subscribed|opt(?:ed)?out|odhlasen\w?|nosuscrit[ao]|baja|pending|unknown")
_LIVE = re.compile(r"a[ck]tiv(?:e|ated|ni|n[ayi]|[ao])?|enabled|valid|ok|open|live|normal|platn[ay]|vigente")
_DEAD = re.compile(
    r"blocked|locked|lost|stolen|suspended|disabled|cancell?ed|closed|deleted|banned|frozen|expired|void|terminated"
    r"|(?:in|ne|de)a[ck]tiv\w*|(?:za)?blokovan\w?|blokace|blokacia|ztracen\w?|straten\w?|zrusen\w?|neplatn\w|gesperrt|baja"
    r"|(?:bloquead|cancelad|perdid|suspendid)[ao]"
)


def is_nothing(text: str) -> bool:
    return text.lower() in _NOTHING


def is_sum_label(text: str) -> bool:
    return text[:1].isalpha() and _SUM_ROW.fullmatch(folded(text)) is not None


def name(text: str) -> str | None:
    if len(text) > _MAX_NAME:
        raise ValueError(f"must have at most {_MAX_NAME} characters")
    return " ".join(_CONTROL.sub(" ", text).split()) or None


def email(text: str) -> str | None:
    return None if is_nothing(text) else _checked(_EMAIL, text.removeprefix("mailto:").strip("<>"))


def card_number(text: str) -> str | None:
    number = _card_text(text)
    return None if number is None else _checked(_CARD_NUMBER, number)


def _checked(kind: TypeAdapter[str], text: str) -> str:
    try:
        return kind.validate_python(text)
    except ValidationError as error:
        raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None


def _card_text(text: str) -> str | None:
    """A leading apostrophe, or `="…"`, is how a spreadsheet is told to leave a number alone."""
    if text.startswith("'"):
        return text[1:]
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    if is_nothing(text):
        return None
    _require_unspoilt(text)
    if number := _AS_A_NUMBER.fullmatch(text):
        return number[1] or number[2].replace(",", "")
    return text


def _require_unspoilt(text: str) -> None:
    if _SCIENTIFIC.fullmatch(text):
        raise ValueError("a spreadsheet turned it into a rounded number: export it again, with the column as text")
    if text.startswith("="):
        raise ValueError("is a formula without its result: open the file in a spreadsheet and save it")


def card_cell(number: str) -> str:
    """The text that `card_number` reads as exactly this number."""
    with suppress(ValueError):
        if card_number(number) == number and not (is_sum_label(number) or is_remark(number)):
            return number
    return f"'{number}"


def is_remark(text: str) -> bool:
    """A footer or a rule below the table, such as `Page 1 of 3` or the last boundary of an uploaded form."""
    in_words = sum(map(str.isalpha, text)) > 3 and (" " in text or text.rstrip(":").isalpha())
    return text.startswith("--") or (in_words and not text.startswith("'"))


def points(text: str, mark: DecimalMark | None) -> int:
    if text in ("-", "–", "—"):
        return 0
    _require_unspoilt(text)
    sign, digits = _signed(text)
    readings = {
        (re.sub("[.,]", "", number[1]), (number[2] or "").rstrip("0"))
        for number in (_NUMBER[possible].fullmatch(digits) for possible in ([mark] if mark else DecimalMark))
        if number
    }
    if not readings and mark and _marks_allowed(digits):
        raise ValueError(f"is not a number with a decimal {mark}, as the others are")
    if not readings:
        raise ValueError("must be a number")
    if len(readings) > 1:
        raise ValueError("could have thousands or decimals: set the option decimal to comma or point")
    whole, fraction = readings.pop()
    if fraction:
        raise ValueError("must be whole points: round the column first")
    if int(whole) > MAX_POINTS:
        raise ValueError(f"must be at most {MAX_POINTS}")
    return sign * int(whole)


def decimal_mark(column: Iterable[str], delimiter: str | None) -> DecimalMark | None:
    """The mark that a column of numbers shows itself to have, as `12,5` and `1.234,00` do and `1,234` does not."""
    proven: set[DecimalMark] = set()
    has_bare = False
    unproven = ""
    for _, digits in map(_signed, set(column)):
        if len(allowed := _marks_allowed(digits)) == 1:
            proven |= allowed
        elif digits.isdigit():
            has_bare = True
        elif allowed:
            unproven += digits[-4:-3]
    if proven:
        return proven.pop() if len(proven) == 1 else None
    # The locale that chose the delimiter chose the marks too. A bare number rules out a format of three decimals.
    grouping, mark = {",": (",", DecimalMark.POINT), ";": (".", DecimalMark.COMMA)}.get(delimiter or "", ("", None))
    return mark if has_bare and set(unproven) == {grouping} else None


def _signed(text: str) -> tuple[int, str]:
    signed = _SIGNED.fullmatch(_SPACING.sub("", text)) if len(text) <= _MAX_NUMBER else None
    return (1 if signed[1] else -1, signed[signed.lastindex or 1]) if signed else (1, "")


def _marks_allowed(digits: str) -> set[DecimalMark]:
    return {mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(digits)}


def birthday(text: str, order: DateOrder | None, today: date) -> date | None:
    """Only one with its year. `dates.birthday` reads the others too."""
    born = None if is_nothing(text) else dates.birthday(text, order, today)
    if isinstance(born, MonthDay):
        raise ValueError("needs a year")
    return born


def language(text: str) -> Language | None:
    """None also for one that we do not speak: that member gets the programme's."""
    return _LANGUAGE_CALLED.get(folded(re.split("[-_]", text)[0]))


def yes(text: str) -> bool:
    if is_nothing(text) or folded(text) in _NO:
        return False
    if folded(text) in _YES:
        return True
    raise ValueError("must be yes or no")


def subscribed(text: str) -> bool | None:
    """None for what is neither a yes nor a no."""
    if _SUBSCRIBED.fullmatch(folded(text)) or _UNSUBSCRIBED.fullmatch(folded(text)):
        return bool(_SUBSCRIBED.fullmatch(folded(text)))
    return yes(text) if is_yes_or_no(text) else None


def is_yes_or_no(text: str) -> bool:
    return folded(text) in _YES - {"blocked"} or folded(text) in _NO


def is_a_status(text: str) -> bool:
    return is_yes_or_no(text) or bool(_LIVE.fullmatch(folded(text)) or _DEAD.fullmatch(folded(text)))


def is_blocked(text: str) -> bool:
    if not is_a_status(text):
        raise ValueError("must be yes or no, or a status such as active or blocked")
    return yes(text) if is_yes_or_no(text) else _DEAD.fullmatch(folded(text)) is not None


def is_inactive(text: str) -> bool:
    """For a column in which yes means that the card works."""
    return not yes(text) if is_yes_or_no(text) else is_blocked(text)
