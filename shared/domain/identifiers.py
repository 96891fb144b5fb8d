"""Card numbers, codes and addresses, as scanners and people type them."""

import contextlib
import re
import unicodedata
from typing import Annotated
from uuid import UUID

from pydantic import AfterValidator, StringConstraints

PROMOTION_SEPARATOR = "$$$$$"

# A scanner is a keyboard. On a Czech or Slovak layout the digit row types these, and the dash key types "=".
_GARBLED_DIGITS = "+ěščřžýáíéľť"
_DIGIT_ROW = str.maketrans(f"{_GARBLED_DIGITS}=", "123456789025-")
_GARBLED_PROMOTION = re.compile(f"^[{_GARBLED_DIGITS}]+44444")
"""There, a dollar sign types a 4."""
_SEPARATORS = re.compile(r"[\s\-\x00-\x1f\u200b-\u2015\u2212\ufeff]")
_CARD = re.compile(r"[0-9A-Z._/]{1,64}")
_PRINTABLE_CARD = re.compile(r"[0-9A-Za-z._/ -]{1,80}")
_ADDRESS = re.compile(r"[^\s@<>(),;:\"\[\]\\]{1,64}@(?:[\w-]{1,63}\.)+[\w-]{2,63}")


def canonical(scanned: str) -> str:
    """The form in which card numbers and codes are compared."""
    return _SEPARATORS.sub("", as_printed(scanned))


def as_printed(scanned: str) -> str:
    """In capitals, whatever the keyboard's layout. It keeps the dashes, which may tell two receipts apart."""
    return unicodedata.normalize("NFC", scanned).lower().translate(_DIGIT_ROW).upper()


def voucher_code(scanned: str) -> str:
    """Its QR code has a Cheerfy till's promotion number in front."""
    return canonical(_GARBLED_PROMOTION.sub("", scanned).rpartition(PROMOTION_SEPARATOR)[2])


def as_uuid(scanned: str) -> str | None:
    digits = canonical(scanned)
    return str(UUID(digits)) if re.fullmatch("[0-9A-F]{32}", digits) else None


def normal_id(text: str) -> str:
    """A UUID as we write it. Anything else stays as it is, and is simply not found."""
    return as_uuid(text) or text


def canonical_email(address: str) -> str:
    return unicodedata.normalize("NFC", address).strip().lower()


def mailbox_of(address: str) -> str:
    """The same for the many ways of writing one mailbox. Only for gifts: each address is still its own member."""
    name, _, domain = unicodedata.normalize("NFKC", address).strip().casefold().rpartition("@")
    with contextlib.suppress(UnicodeError):
        domain = domain.encode("idna").decode()
    name = name.partition("+")[0]
    return f"{name.replace('.', '')}@gmail.com" if domain in ("gmail.com", "googlemail.com") else f"{name}@{domain}"


def is_card_number(scanned: str) -> bool:
    return _CARD.fullmatch(canonical(scanned)) is not None


def _card_number(text: str) -> str:
    if not is_card_number(text):
        raise ValueError("must be 1 to 64 letters and digits")
    # Kept as it is printed on the card, unless a scanner garbled it.
    return text.strip() if _PRINTABLE_CARD.fullmatch(text.strip()) else canonical(text)


def _email(text: str) -> str:
    address = text.strip()
    if len(address) > 254 or not address.isprintable() or not _ADDRESS.fullmatch(address):
        raise ValueError("must be an e-mail address, such as jana@example.com")
    return address


CardNumber = Annotated[str, AfterValidator(_card_number)]
Email = Annotated[str, AfterValidator(_email)]
Phone = Annotated[str, StringConstraints(pattern=r"^\+[1-9][0-9]{4,18}$")]
"""In E.164. `shared.phones` makes one of what a person typed."""
