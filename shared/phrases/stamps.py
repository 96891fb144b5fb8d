"""The words of a stamp card."""

from shared.phrases.phrase import Phrase

STAMPS = Phrase(en="Stamps", cs="Razítka", sk="Pečiatky", es="Sellos")
STAMPED = Phrase(en="{stamped} of {size}", cs="{stamped} z {size}", sk="{stamped} z {size}", es="{stamped} de {size}")
FULL_CARDS = Phrase(
    en="Full cards: {count}", cs="Plné kartičky: {count}", sk="Plné kartičky: {count}", es="Tarjetas llenas: {count}"
)
PITCH = Phrase(
    en="Collect stamps, and a full card gets you a reward. No app, no password.",
    cs="Sbírejte razítka a za plnou kartičku získáte odměnu. Bez aplikace a bez hesla.",
    sk="Zbierajte pečiatky a za plnú kartičku získate odmenu. Bez aplikácie a bez hesla.",
    es="Junta sellos y, con la tarjeta llena, llévate una recompensa. Sin app y sin contraseña.",
)
EXCHANGE_HOW = Phrase(
    en="Exchange stamps for a voucher, and show it at the till. If you do not use it, you get the stamps back.",
    cs="Vyměňte razítka za poukaz a ukažte ho u pokladny. Pokud ho nevyužijete, razítka se vám vrátí.",
    sk="Vymeňte pečiatky za poukaz a ukážte ho pri pokladni. Ak ho nevyužijete, pečiatky sa vám vrátia.",
    es="Canjea sellos por un cupón y muéstralo en caja. Si no lo usas, recuperas los sellos.",
)
PICK_HOW = Phrase(
    en="Pick rewards, if you want any, and type your code at the kiosk. You spend stamps only when you order.",
    cs="Vyberte si odměny, pokud nějaké chcete, a zadejte kód v kiosku. Razítka se odečtou až s objednávkou.",
    sk="Vyberte si odmeny, ak nejaké chcete, a zadajte kód v kiosku. Pečiatky sa odpočítajú až s objednávkou.",
    es="Elige recompensas, si quieres alguna, y escribe tu código en el quiosco. Los sellos solo se gastan al pedir.",
)
EXPIRY = Phrase(en="Expired", cs="Propadlá razítka", sk="Prepadnuté pečiatky", es="Sellos caducados")
