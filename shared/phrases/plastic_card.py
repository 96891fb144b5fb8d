"""Adding a plastic card to a guest's account."""

from shared.phrases.phrase import Phrase

ADD = Phrase(
    en="Add a plastic card",
    cs="Přidat plastovou kartu",
    sk="Pridať plastovú kartu",
    es="Añadir una tarjeta de plástico",
)
HOW = Phrase(
    en="Its balance moves here, and both cards work.",
    cs="Její zůstatek se přesune sem a platit budou obě karty.",
    sk="Jej zostatok sa presunie sem a platiť budú obe karty.",
    es="Su saldo pasa aquí y las dos tarjetas funcionan.",
)
AFTER_JOINING = Phrase(
    en="Have a plastic card? Join, and then add it with its balance.",
    cs="Máte plastovou kartu? Zaregistrujte se a pak ji přidejte i se zůstatkem.",
    sk="Máte plastovú kartu? Zaregistrujte sa a potom ju pridajte aj so zostatkom.",
    es="¿Tienes una tarjeta de plástico? Únete y luego añádela con su saldo.",
)
CODE = Phrase(en="Code", cs="Kód", sk="Kód", es="Código")
CODE_HINT = Phrase(
    en="It is printed with the card. If it is not, ask our staff for one.",
    cs="Je vytištěný u karty. Pokud ne, požádejte o něj obsluhu.",
    sk="Je vytlačený pri karte. Ak nie, požiadajte oň obsluhu.",
    es="Viene impreso con la tarjeta. Si no, pídelo al personal.",
)
NOT_PROVED = Phrase(
    en="This number and code do not go together, or the card belongs to another account.",
    cs="Číslo a kód k sobě nepatří, nebo karta patří k jinému účtu.",
    sk="Číslo a kód k sebe nepatria, alebo karta patrí k inému účtu.",
    es="El número y el código no coinciden, o la tarjeta pertenece a otra cuenta.",
)
NOT_NOW = Phrase(
    en="The card cannot be added now. If you have an open order, try again once it is paid. Otherwise ask our staff.",
    cs="Kartu teď nelze přidat. Máte-li otevřenou objednávku, zkuste to po zaplacení. Jinak se obraťte na obsluhu.",
    sk="Kartu teraz nemožno pridať. Ak máte otvorenú objednávku, skúste to po zaplatení. Inak sa obráťte na obsluhu.",
    es="Ahora no se puede añadir. Si tienes un pedido abierto, inténtalo tras pagarlo. Si no, consulta al personal.",
)
