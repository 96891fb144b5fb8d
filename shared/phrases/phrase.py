"""A phrase cannot be written without all four languages."""

from dataclasses import dataclass

from shared.domain.language import Language


@dataclass(frozen=True, slots=True, kw_only=True)
class Phrase:
    en: str
    cs: str
    sk: str
    es: str

    def __call__(self, language: Language, /, **values: object) -> str:
        template: str = getattr(self, language)
        return template.format(**values)


def points(count: int, language: Language, in_stamps: bool = False) -> str:
    """`5 points`. Czech and Slovak have a form of their own for two to four."""
    size, (one, few, many) = abs(count), _STAMPS if in_stamps else _POINTS
    return (one if size == 1 else few if 2 <= size <= 4 else many)(language, count=count)


def points_as_object(count: int, language: Language, in_stamps: bool) -> str:
    """As in "You have 5 points". Only the Slovak for one stamp has another ending there."""
    return points(count, language, in_stamps).replace("pečiatka", "pečiatku")


_POINTS = (
    Phrase(en="{count} point", cs="{count} bod", sk="{count} bod", es="{count} punto"),
    Phrase(en="{count} points", cs="{count} body", sk="{count} body", es="{count} puntos"),
    Phrase(en="{count} points", cs="{count} bodů", sk="{count} bodov", es="{count} puntos"),
)
_STAMPS = (
    Phrase(en="{count} stamp", cs="{count} razítko", sk="{count} pečiatka", es="{count} sello"),
    Phrase(en="{count} stamps", cs="{count} razítka", sk="{count} pečiatky", es="{count} sellos"),
    Phrase(en="{count} stamps", cs="{count} razítek", sk="{count} pečiatok", es="{count} sellos"),
)
