"""The words on a wallet pass, and on the buttons that add one."""

from shared.domain.language import Language
from shared.domain.stamps import StampCard
from shared.phrases import stamps
from shared.phrases.phrase import Phrase

ADD_TO_APPLE = Phrase(
    en="Add to Apple Wallet",
    cs="Přidat do Apple Peněženky",
    sk="Pridať do Apple Peňaženky",
    es="Añadir a Cartera de Apple",
)
ADD_TO_GOOGLE = Phrase(
    en="Add to Google Wallet",
    cs="Přidat do Peněženky Google",
    sk="Pridať do Peňaženky Google",
    es="Añadir a Google Wallet",
)
LOYALTY_CARD = Phrase(en="Loyalty card", cs="Věrnostní karta", sk="Vernostná karta", es="Tarjeta de fidelidad")
NAME = Phrase(en="Name", cs="Jméno", sk="Meno", es="Nombre")
POINTS = Phrase(en="Points", cs="Body", sk="Body", es="Puntos")
STAMP_CARD = Phrase(en="Stamp card", cs="Kartička", sk="Kartička", es="Tarjeta de sellos")
TIER = Phrase(en="Tier", cs="Úroveň", sk="Úroveň", es="Nivel")
MORE = Phrase(en="Rewards and history", cs="Odměny a historie", sk="Odmeny a história", es="Recompensas e historial")
VOID = Phrase(
    en="This card is not valid",
    cs="Tato karta neplatí",
    sk="Táto karta neplatí",
    es="Esta tarjeta no es válida",
)


def balance_label(card: StampCard | None, language: Language) -> str:
    return (stamps.STAMPS if card else POINTS)(language)


def stamps_so_far(card: StampCard, language: Language) -> str:
    """`2 of 9 · Full cards: 1`"""
    stamped = stamps.STAMPED(language, stamped=card.shown, size=card.size)
    return f"{stamped} · {stamps.FULL_CARDS(language, count=card.full_cards)}" if card.full_cards else stamped
