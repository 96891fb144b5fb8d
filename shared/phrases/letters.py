"""What guests' mails have in common, and the mail that brings a new member their card."""

from shared.domain.language import Language
from shared.domain.programme import Programme
from shared.phrases.phrase import Phrase, points_as_object

WHY_MARKETING = Phrase(
    en="You get this mail because you agreed to news and offers from {programme}.",
    cs="Tento e-mail dostáváte, protože jste souhlasili s novinkami a nabídkami programu {programme}.",
    sk="Tento e-mail dostávate, pretože ste súhlasili s novinkami a ponukami programu {programme}.",
    es="Recibes este correo porque aceptaste recibir novedades y ofertas de {programme}.",
)
UNSUBSCRIBE = Phrase(en="Unsubscribe", cs="Odhlásit odběr", sk="Odhlásiť odber", es="Darme de baja")
PRIVACY = Phrase(
    en="Privacy notice", cs="Ochrana osobních údajů", sk="Ochrana osobných údajov", es="Política de privacidad"
)
YOUR_CARD = Phrase(
    en="Welcome to {programme}. Your card's number is {card}. Show the card whenever you pay.",
    cs="Vítejte v programu {programme}. Číslo vaší karty je {card}. Ukažte kartu při každém placení.",
    sk="Vitajte v programe {programme}. Číslo vašej karty je {card}. Ukážte kartu pri každom platení.",
    es="Te damos la bienvenida a {programme}. El número de tu tarjeta es {card}. Enséñala cada vez que pagues.",
)
WORKS_FOR_A_WEEK = Phrase(
    en="The link works once, within a week. After that, it lets you ask for a new one.",
    cs="Odkaz lze použít jednou a platí týden. Potom si přes něj můžete vyžádat nový.",
    sk="Odkaz sa dá použiť raz a platí týždeň. Potom si cezeň môžete vyžiadať nový.",
    es="El enlace sirve una vez, durante una semana. Después te permite pedir otro.",
)


def amount(programme: Programme, count: int, language: Language) -> str:
    return points_as_object(count, language, programme.in_stamps)
