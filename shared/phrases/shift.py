"""The counter's words for its device, its staff and its connection."""

from shared.phrases.phrase import Phrase

COUNTER = Phrase(en="Counter", cs="Pult", sk="Pult", es="Mostrador")
OFFICE = Phrase(en="Back office", cs="Správa", sk="Správa", es="Administración")
SWITCH = Phrase(en="Switch", cs="Vystřídat", sk="Vystriedať", es="Cambiar")
WHERE = Phrase(
    en="Where is this device?",
    cs="Kde je toto zařízení?",
    sk="Kde je toto zariadenie?",
    es="¿Dónde está este dispositivo?",
)
CHANGE_VENUE = Phrase(en="Change venue", cs="Změnit provozovnu", sk="Zmeniť prevádzku", es="Cambiar de local")
NO_VENUE = Phrase(
    en="You have no venue to work at here. Ask the owner.",
    cs="Zde nemáte žádnou provozovnu. Obraťte se na majitele.",
    sk="Tu nemáte žiadnu prevádzku. Obráťte sa na majiteľa.",
    es="Aquí no tienes ningún local asignado. Habla con el propietario.",
)
WHO = Phrase(
    en="Who is at the counter?", cs="Kdo je u pultu?", sk="Kto je pri pulte?", es="¿Quién está en el mostrador?"
)
PIN = Phrase(en="PIN", cs="PIN", sk="PIN", es="PIN")
START = Phrase(en="Start", cs="Začít", sk="Začať", es="Empezar")
WRONG_PIN = Phrase(
    en="That is not the PIN.", cs="To není správný PIN.", sk="To nie je správny PIN.", es="El PIN no es correcto."
)
PIN_LOCKED = Phrase(
    en="Too many wrong PINs. Wait {minutes} min, sign in by mail, or ask the owner for a new PIN.",
    cs="Příliš mnoho chybných PINů. Počkejte {minutes} min, přihlaste se e-mailem, nebo požádejte majitele o nový PIN.",
    sk="Priveľa nesprávnych PIN-ov. "
    "Počkajte {minutes} min, prihláste sa e-mailom alebo požiadajte majiteľa o nový PIN.",
    es="Demasiados PIN erróneos. Espera {minutes} min, entra por correo o pide otro PIN al propietario.",
)
NO_PINS = Phrase(
    en="Nobody here has a PIN yet. The owner sets them under Staff.",
    cs="Nikdo tu zatím nemá PIN. Majitel je nastaví v části Staff.",
    sk="Nikto tu zatiaľ nemá PIN. Majiteľ ich nastaví v časti Staff.",
    es="Aquí nadie tiene PIN todavía. El propietario los asigna en Staff.",
)
CHANGE_PIN = Phrase(en="Set my PIN", cs="Nastavit můj PIN", sk="Nastaviť môj PIN", es="Definir mi PIN")
OLD_PIN = Phrase(en="Present PIN", cs="Současný PIN", sk="Súčasný PIN", es="PIN actual")
NEW_PIN = Phrase(en="New PIN", cs="Nový PIN", sk="Nový PIN", es="PIN nuevo")
PIN_RULE = Phrase(
    en="4 to 8 digits, and not a row such as 1111 or 1234.",
    cs="4 až 8 číslic, ne však řada jako 1111 nebo 1234.",
    sk="4 až 8 číslic, nie však rad ako 1111 alebo 1234.",
    es="De 4 a 8 cifras, y no una serie como 1111 o 1234.",
)
BY_MAIL = Phrase(en="Sign in by mail", cs="Přihlásit se e-mailem", sk="Prihlásiť sa e-mailom", es="Entrar por correo")
PAIR = Phrase(
    en="Pair this device", cs="Spárovat toto zařízení", sk="Spárovať toto zariadenie", es="Vincular este dispositivo"
)
PAIRING_CODE = Phrase(en="Code from the owner", cs="Kód od majitele", sk="Kód od majiteľa", es="Código del propietario")
DEAD_CODE = Phrase(
    en="This code is wrong, used or too old. Ask the owner for another.",
    cs="Kód je chybný, použitý nebo příliš starý. Požádejte majitele o nový.",
    sk="Kód je nesprávny, použitý alebo pristarý. Požiadajte majiteľa o nový.",
    es="El código es erróneo, ya se usó o ha caducado. Pide otro al propietario.",
)
ENDED_UNRECORDED = Phrase(
    en="The session ended, and the purchase was NOT recorded. What you typed is kept: go on, and record it.",
    cs="Přihlášení skončilo a nákup NEBYL zapsán. Zadané údaje zůstaly: pokračujte a zapište ho.",
    sk="Prihlásenie sa skončilo a nákup NEBOL zapísaný. Zadané údaje zostali: pokračujte a zapíšte ho.",
    es="La sesión terminó y la compra NO se registró. Lo escrito se conserva: continúa y regístrala.",
)
ENDED_RECORDED = Phrase(
    en="The session ended, but the purchase WAS recorded. Do not enter it again.",
    cs="Přihlášení skončilo, ale nákup BYL zapsán. Nezadávejte ho znovu.",
    sk="Prihlásenie sa skončilo, ale nákup BOL zapísaný. Nezadávajte ho znova.",
    es="La sesión terminó, pero la compra SÍ se registró. No la repitas.",
)
ENDED_UNENROLLED = Phrase(
    en="The session ended, and the card was NOT made. What you typed is kept: go on, and make it.",
    cs="Přihlášení skončilo a karta NEBYLA založena. Zadané údaje zůstaly: pokračujte a založte ji.",
    sk="Prihlásenie sa skončilo a karta NEBOLA založená. Zadané údaje zostali: pokračujte a založte ju.",
    es="La sesión terminó y la tarjeta NO se creó. Lo escrito se conserva: continúa y créala.",
)
ENDED = Phrase(
    en="The session ended before the last step. Go on, and look at the guest's latest entries.",
    cs="Přihlášení skončilo před posledním krokem. Pokračujte a zkontrolujte poslední záznamy hosta.",
    sk="Prihlásenie sa skončilo pred posledným krokom. Pokračujte a skontrolujte posledné záznamy hosťa.",
    es="La sesión terminó antes del último paso. Continúa y revisa los últimos movimientos del cliente.",
)
GO_ON = Phrase(en="Go on", cs="Pokračovat", sk="Pokračovať", es="Continuar")
OFFLINE = Phrase(
    en="No connection, so this is NOT recorded yet. It is kept here, and is sent once the connection is back.",
    cs="Bez připojení, proto to zatím NENÍ zapsáno. Zůstává to zde a odešle se po obnovení připojení.",
    sk="Bez pripojenia, preto to zatiaľ NIE JE zapísané. Zostáva to tu a odošle sa po obnovení pripojenia.",
    es="Sin conexión: todavía NO se ha registrado. Se conserva aquí y se enviará cuando vuelva la conexión.",
)
NO_ANSWER = Phrase(
    en="No answer came, so we do not know yet whether this is recorded. Do not enter it again: "
    "we keep asking, and it counts once.",
    cs="Odpověď nepřišla, takže zatím nevíme, zda je to zapsáno. Nezadávejte to znovu: "
    "ptáme se dál a započte se to jen jednou.",
    sk="Odpoveď neprišla, takže zatiaľ nevieme, či je to zapísané. Nezadávajte to znova: "
    "pýtame sa ďalej a započíta sa to len raz.",
    es="No hubo respuesta y aún no sabemos si se registró. No lo repitas: seguimos preguntando y solo contará una vez.",
)
NO_SEARCH = Phrase(
    en="No connection. We keep trying.",
    cs="Bez připojení. Zkoušíme to dál.",
    sk="Bez pripojenia. Skúšame to ďalej.",
    es="Sin conexión. Seguimos intentándolo.",
)
STOP_TRYING = Phrase(en="Stop trying", cs="Přestat zkoušet", sk="Prestať skúšať", es="Dejar de intentarlo")
UNSURE = Phrase(
    en="We cannot tell whether this was recorded. Reload this page: it counts only once.",
    cs="Nevíme, zda to bylo zapsáno. Obnovte tuto stránku: započte se to jen jednou.",
    sk="Nevieme, či to bolo zapísané. Obnovte túto stránku: započíta sa to len raz.",
    es="No sabemos si se registró. Recarga esta página: solo contará una vez.",
)
