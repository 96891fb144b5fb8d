"""The mails that announce a gift or a voucher."""

from shared.phrases.phrase import Phrase

POINTS = Phrase(
    en="We have added {points} to your card.",
    cs="Na kartu jsme vám připsali {points}.",
    sk="Na kartu sme vám pripísali {points}.",
    es="Hemos añadido {points} a tu tarjeta.",
)
VOUCHER = Phrase(
    en="A voucher is waiting on your card: {title}",
    cs="Na kartě na vás čeká poukaz: {title}",
    sk="Na karte na vás čaká poukaz: {title}",
    es="Tienes un vale en tu tarjeta: {title}",
)
VALID_UNTIL = Phrase(
    en="You can use it until {day.day} {day:%B %Y}.",
    cs="Platí do {day.day}. {day.month}. {day.year}.",
    sk="Platí do {day.day}. {day.month}. {day.year}.",
    es="Puedes usarlo hasta el {day:%d/%m/%Y}.",
)
