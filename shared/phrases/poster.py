"""The poster with which a venue invites its guests to join."""

from shared.phrases.phrase import Phrase

SCAN = Phrase(
    en="Scan it with your phone's camera",
    cs="Naskenujte fotoaparátem telefonu",
    sk="Naskenujte fotoaparátom telefónu",
    es="Escanéalo con la cámara del móvil",
)
MEMBERS_TOO = Phrase(
    en="Already a member? The same code leads to your card.",
    cs="Už kartu máte? Stejný kód vás k ní dovede.",
    sk="Už kartu máte? Rovnaký kód vás k nej dovedie.",
    es="¿Ya tienes tarjeta? El mismo código te lleva a ella.",
)
WELCOME_GIFT = Phrase(
    en="Your welcome gift", cs="Dárek na uvítanou", sk="Darček na privítanie", es="Tu regalo de bienvenida"
)
