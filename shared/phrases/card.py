"""The guest's card, rewards, history and account."""

from shared.phrases.phrase import Phrase

CARD = Phrase(en="Card", cs="Karta", sk="Karta", es="Tarjeta")
REWARDS = Phrase(en="Rewards", cs="Odměny", sk="Odmeny", es="Recompensas")
HISTORY = Phrase(en="History", cs="Historie", sk="História", es="Historial")
ACCOUNT = Phrase(en="Account", cs="Účet", sk="Účet", es="Cuenta")
CARD_NUMBER = Phrase(en="Card number", cs="Číslo karty", sk="Číslo karty", es="Número de tarjeta")
SHOW_AT_TILL = Phrase(
    en="Show this at the till", cs="Ukažte u pokladny", sk="Ukážte pri pokladni", es="Muéstralo en caja"
)
HELD = Phrase(
    en="Set aside for an open order: {points}",
    cs="Rezervováno pro otevřenou objednávku: {points}",
    sk="Rezervované pre otvorenú objednávku: {points}",
    es="Reservado para un pedido abierto: {points}",
)
TO_NEXT_TIER = Phrase(
    en="{points} to {tier}", cs="Do úrovně {tier}: {points}", sk="Do úrovne {tier}: {points}", es="A {points} de {tier}"
)
TOP_TIER = Phrase(
    en="You are in the top tier",
    cs="Jste na nejvyšší úrovni",
    sk="Ste na najvyššej úrovni",
    es="Estás en el nivel más alto",
)
EXPIRES_NEXT = Phrase(
    en="Spend {points} by {day}",
    cs="Využijte {points} do {day}",
    sk="Využite {points} do {day}",
    es="Usa {points} hasta el {day}",
)
WITHIN_REACH = Phrase(en="Within reach", cs="Na dosah", sk="Na dosah", es="A tu alcance")
NEARLY = Phrase(en="Nearly there", cs="Už jen kousek", sk="Už len kúsok", es="Ya casi")
TO_GO = Phrase(en="{points} to go", cs="Ještě {points}", sk="Ešte {points}", es="A solo {points}")
FREE = Phrase(en="Free", cs="Zdarma", sk="Zadarmo", es="Gratis")
FROM_SPEND = Phrase(
    en="On a bill from {amount}",
    cs="Při útratě od {amount}",
    sk="Pri útrate od {amount}",
    es="En cuentas desde {amount}",
)
ONLY_AT = Phrase(en="Only at {venues}", cs="Pouze: {venues}", sk="Iba: {venues}", es="Solo en {venues}")
NO_REWARDS = Phrase(
    en="No reward is within reach yet. Show your card on your next visit.",
    cs="Zatím nemáte na dosah žádnou odměnu. Při příští návštěvě ukažte kartu.",
    sk="Zatiaľ nemáte na dosah žiadnu odmenu. Pri ďalšej návšteve ukážte kartu.",
    es="Aún no tienes recompensas a tu alcance. Muestra la tarjeta en tu próxima visita.",
)
VOUCHERS = Phrase(en="Vouchers", cs="Poukazy", sk="Poukazy", es="Cupones")
VOUCHER = Phrase(en="Voucher", cs="Poukaz", sk="Poukaz", es="Cupón")
SHOW_CODE = Phrase(en="Show the code", cs="Zobrazit kód", sk="Zobraziť kód", es="Ver el código")
VALID_UNTIL = Phrase(en="Valid until {day}", cs="Platí do {day}", sk="Platí do {day}", es="Válido hasta el {day}")
USES_LEFT = Phrase(
    en="Uses left: {count}", cs="Zbývá použití: {count}", sk="Zostáva použití: {count}", es="Usos restantes: {count}"
)
AT_A_KIOSK = Phrase(en="Order at a kiosk", cs="Objednat v kiosku", sk="Objednať v kiosku", es="Pedir en un quiosco")
PICK_HOW = Phrase(
    en="Pick rewards, if you want any, and type your code at the kiosk. You spend points only when you order.",
    cs="Vyberte si odměny, pokud nějaké chcete, a zadejte kód v kiosku. Body se odečtou až s objednávkou.",
    sk="Vyberte si odmeny, ak nejaké chcete, a zadajte kód v kiosku. Body sa odpočítajú až s objednávkou.",
    es="Elige recompensas, si quieres alguna, y escribe tu código en el quiosco. Los puntos solo se gastan al pedir.",
)
GET_CODE = Phrase(en="Get my code", cs="Získat kód", sk="Získať kód", es="Obtener mi código")
YOUR_CODE = Phrase(
    en="Type this at the kiosk", cs="Zadejte v kiosku", sk="Zadajte v kiosku", es="Escríbelo en el quiosco"
)
CODE_LIFE = Phrase(
    en="It works once, within {minutes} minutes.",
    cs="Lze ho použít jednou a platí {minutes} minut.",
    sk="Dá sa použiť raz a platí {minutes} minút.",
    es="Sirve una vez, durante {minutes} minutos.",
)
PICK_AGAIN = Phrase(en="Pick again", cs="Vybrat znovu", sk="Vybrať znova", es="Elegir de nuevo")
NO_HISTORY = Phrase(
    en="Your visits will show here.",
    cs="Zde uvidíte své návštěvy.",
    sk="Tu uvidíte svoje návštevy.",
    es="Aquí verás tus visitas.",
)
WHOLE_HISTORY = Phrase(en="Whole history", cs="Celá historie", sk="Celá história", es="Todo el historial")
OLDER = Phrase(en="Older", cs="Starší", sk="Staršie", es="Anteriores")
PURCHASE = Phrase(en="Visit", cs="Návštěva", sk="Návšteva", es="Visita")
CLAIM = Phrase(en="Reward", cs="Odměna", sk="Odmena", es="Recompensa")
REFUND = Phrase(en="Refund", cs="Vrácení platby", sk="Vrátenie platby", es="Reembolso")
ADJUSTMENT = Phrase(en="Adjustment", cs="Úprava", sk="Úprava", es="Ajuste")
OPENING = Phrase(en="Opening balance", cs="Počáteční zůstatek", sk="Počiatočný zostatok", es="Saldo inicial")
GIFT = Phrase(en="Gift", cs="Dárek", sk="Darček", es="Regalo")
EXPIRY = Phrase(en="Expired", cs="Propadlé body", sk="Prepadnuté body", es="Puntos caducados")
BIRTHDAY = Phrase(
    en="Date of birth (optional)",
    cs="Datum narození (nepovinné)",
    sk="Dátum narodenia (nepovinné)",
    es="Fecha de nacimiento (opcional)",
)
BAD_BIRTHDAY = Phrase(
    en="Enter a date, such as 1990-05-31.",
    cs="Zadejte datum, například 1990-05-31.",
    sk="Zadajte dátum, napríklad 1990-05-31.",
    es="Escribe una fecha, como 1990-05-31.",
)
SAVE = Phrase(en="Save", cs="Uložit", sk="Uložiť", es="Guardar")
SAVED = Phrase(en="Saved.", cs="Uloženo.", sk="Uložené.", es="Guardado.")
SIGN_OUT = Phrase(en="Sign out", cs="Odhlásit se", sk="Odhlásiť sa", es="Cerrar sesión")
DOWNLOAD = Phrase(en="Download my data", cs="Stáhnout moje údaje", sk="Stiahnuť moje údaje", es="Descargar mis datos")
DELETE = Phrase(en="Delete my account", cs="Smazat můj účet", sk="Vymazať môj účet", es="Eliminar mi cuenta")
DELETE_MEANS = Phrase(
    en="Your details are removed, the card stops working, and you lose your balance and vouchers.",
    cs="Vaše údaje odstraníme, karta přestane platit a přijdete o zůstatek i poukazy.",
    sk="Vaše údaje odstránime, karta prestane platiť a prídete o zostatok aj poukazy.",
    es="Se borran tus datos, la tarjeta deja de funcionar y pierdes tu saldo y tus cupones.",
)
DELETE_SURE = Phrase(
    en="I understand that this cannot be undone.",
    cs="Rozumím, že to nelze vrátit zpět.",
    sk="Rozumiem, že sa to nedá vrátiť späť.",
    es="Entiendo que no se puede deshacer.",
)
NOT_SURE = Phrase(
    en="Tick the box to confirm.",
    cs="Potvrďte zaškrtnutím políčka.",
    sk="Potvrďte začiarknutím políčka.",
    es="Marca la casilla para confirmar.",
)
DELETED = Phrase(
    en="Your account is deleted.", cs="Váš účet je smazán.", sk="Váš účet je vymazaný.", es="Tu cuenta se ha eliminado."
)
EXCHANGE = Phrase(en="Exchange for a voucher", cs="Výměna za poukaz", sk="Výmena za poukaz", es="Canje por un cupón")
UNDONE = Phrase(en="Correction", cs="Oprava", sk="Oprava", es="Corrección")
HANDED_BACK = Phrase(en="Voucher returned", cs="Vrácený poukaz", sk="Vrátený poukaz", es="Cupón devuelto")
GET_VOUCHER = Phrase(en="Get a voucher", cs="Získat poukaz", sk="Získať poukaz", es="Obtener un cupón")
EXCHANGE_HOW = Phrase(
    en="Exchange points for a voucher, and show it at the till. If you do not use it, you get the points back.",
    cs="Vyměňte body za poukaz a ukažte ho u pokladny. Pokud ho nevyužijete, body se vám vrátí.",
    sk="Vymeňte body za poukaz a ukážte ho pri pokladni. Ak ho nevyužijete, body sa vám vrátia.",
    es="Canjea puntos por un cupón y muéstralo en caja. Si no lo usas, recuperas los puntos.",
)
PRICE_ROSE = Phrase(
    en="The reward's price has changed. Nothing was taken.",
    cs="Cena odměny se změnila. Nic jsme neodečetli.",
    sk="Cena odmeny sa zmenila. Nič sme neodpočítali.",
    es="El precio de la recompensa ha cambiado. No se ha descontado nada.",
)
HAND_BACK = Phrase(
    en="Hand it back for {points}",
    cs="Vrátit poukaz za {points}",
    sk="Vrátiť poukaz za {points}",
    es="Devolverlo por {points}",
)
PRIVACY = Phrase(
    en="How we use your data",
    cs="Jak zpracováváme vaše údaje",
    sk="Ako spracúvame vaše údaje",
    es="Cómo tratamos tus datos",
)
MERGE = Phrase(en="Cards joined", cs="Spojení karet", sk="Spojenie kariet", es="Tarjetas unidas")
