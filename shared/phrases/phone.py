"""What a guest is told about a phone number."""

from shared.phrases.phrase import Phrase

LABEL = Phrase(en="Phone number", cs="Telefonní číslo", sk="Telefónne číslo", es="Número de teléfono")
HINT = Phrase(
    en="Optional. Staff can find you by it when you forget your card.",
    cs="Nepovinné. Obsluha vás podle něj najde, když zapomenete kartu.",
    sk="Nepovinné. Obsluha vás podľa neho nájde, keď zabudnete kartu.",
    es="Opcional. El personal podrá encontrarte con él si olvidas tu tarjeta.",
)
BAD = Phrase(
    en="Check the number, and begin it with + and the country code.",
    cs="Zkontrolujte číslo a začněte znakem + a předvolbou země.",
    sk="Skontrolujte číslo a začnite znakom + a predvoľbou krajiny.",
    es="Revisa el número y empieza por + y el prefijo del país.",
)
TAKEN = Phrase(
    en="This number cannot be added. If it is yours, please ask the staff.",
    cs="Toto číslo nelze přidat. Pokud je vaše, obraťte se prosím na obsluhu.",
    sk="Toto číslo nemožno pridať. Ak je vaše, obráťte sa, prosím, na obsluhu.",
    es="No se puede añadir este número. Si es tuyo, consulta al personal.",
)
ONLY_EARNS = Phrase(
    en="With a phone number you can only earn. Scan your card to get this reward.",
    cs="Na telefonní číslo lze jen sbírat. Pro tuto odměnu načtěte kartu.",
    sk="Na telefónne číslo možno len zbierať. Pre túto odmenu načítajte kartu.",
    es="Con el teléfono solo se acumula. Escanea tu tarjeta para obtener esta recompensa.",
)
