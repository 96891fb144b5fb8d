"""What a guest is told because anybody can ask for a link to any address."""

from shared.phrases.phrase import Phrase

USE_THE_NEWEST = Phrase(
    en="Asked more than once? Open the newest mail from us: its link still works.",
    cs="Žádali jste vícekrát? Otevřete nejnovější e-mail od nás: odkaz v něm stále platí.",
    sk="Žiadali ste viackrát? Otvorte najnovší e-mail od nás: odkaz v ňom stále platí.",
    es="¿Lo has pedido más de una vez? Abre nuestro último correo: su enlace sigue sirviendo.",
)
CROWDED = Phrase(
    en="This network is busy",
    cs="Tato síť je vytížená",
    sk="Táto sieť je vyťažená",
    es="Esta red está saturada",
)
JOIN_ANOTHER_WAY = Phrase(
    en="New here? We could not mail you yet. Switch between Wi-Fi and mobile data and try again, or ask our staff.",
    cs="Ještě nemáte kartu? E-mail jsme neposlali. Přepněte mezi Wi-Fi a daty a zkuste to znovu, nebo oslovte obsluhu.",
    sk="Ešte nemáte kartu? E-mail sme neposlali. Prepnite medzi Wi-Fi a dátami a skúste znova alebo oslovte obsluhu.",
    es="¿Aún sin tarjeta? No hemos podido escribirte. Cambia entre wifi y datos y reinténtalo, o pregunta al personal.",
)
JOINING_WITH = Phrase(
    en="This was filled in with your address:",
    cs="S vaší adresou bylo vyplněno:",
    sk="S vašou adresou bolo vyplnené:",
    es="Esto se indicó junto con tu dirección:",
)
ADDRESS_ONLY = Phrase(
    en="Not yours? Join with the address alone",
    cs="To není vaše? Založit kartu jen s adresou",
    sk="Nie je to vaše? Založiť kartu len s adresou",
    es="¿No es tuyo? Únete solo con la dirección",
)
