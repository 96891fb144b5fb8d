"""The words of a stamp card."""

from shared.domain.language import Language
from shared.domain.programme import Programme
from shared.domain.stamps import is_stamp_programme
from shared.phrases.phrase import Phrase, points

STAMPS = Phrase(en="Stamps", cs="Razítka", sk="Pečiatky", es="Sellos")
STAMPED = Phrase(en="{stamped} of {size}", cs="{stamped} z {size}", sk="{stamped} z {size}", es="{stamped} de {size}")
FULL_CARDS = Phrase(
    en="Full cards: {count}", cs="Plné kartičky: {count}", sk="Plné kartičky: {count}", es="Tarjetas llenas: {count}"
)

_ONE = Phrase(en="{count} stamp", cs="{count} razítko", sk="{count} pečiatka", es="{count} sello")
_FEW = Phrase(en="{count} stamps", cs="{count} razítka", sk="{count} pečiatky", es="{count} sellos")
_MANY = Phrase(en="{count} stamps", cs="{count} razítek", sk="{count} pečiatok", es="{count} sellos")


def stamps(count: int, language: Language) -> str:
    """`5 stamps`. Czech and Slovak have a form of their own for two to four."""
    size = abs(count)
    return (_ONE if size == 1 else _FEW if 2 <= size <= 4 else _MANY)(language, count=count)


def points_or_stamps(programme: Programme, count: int, language: Language) -> str:
    return (stamps if is_stamp_programme(programme) else points)(count, language)
