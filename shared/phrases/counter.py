"""The counter's words for serving a guest."""

from shared.phrases.phrase import Phrase

BOX = Phrase(
    en="Card, voucher, phone, name or e-mail",
    cs="Karta, poukaz, telefon, jméno nebo e-mail",
    sk="Karta, poukaz, telefón, meno alebo e-mail",
    es="Tarjeta, cupón, teléfono, nombre o correo",
)
FIND = Phrase(en="Find", cs="Najít", sk="Nájsť", es="Buscar")
CAMERA = Phrase(
    en="Scan with the camera", cs="Načíst fotoaparátem", sk="Načítať fotoaparátom", es="Escanear con la cámara"
)
NO_CAMERA = Phrase(
    en="The camera cannot be used. Allow it in the browser, or type the number.",
    cs="Fotoaparát nelze použít. Povolte ho v prohlížeči, nebo číslo napište.",
    sk="Fotoaparát sa nedá použiť. Povoľte ho v prehliadači alebo číslo napíšte.",
    es="No se puede usar la cámara. Permítela en el navegador o escribe el número.",
)
CLOSE = Phrase(en="Close", cs="Zavřít", sk="Zavrieť", es="Cerrar")
READY = Phrase(
    en="Scan the guest's card",
    cs="Načtěte kartu hosta",
    sk="Načítajte kartu hosťa",
    es="Escanea la tarjeta del cliente",
)
NOBODY = Phrase(
    en="No guest or voucher was found.",
    cs="Nenašel se žádný host ani poukaz.",
    sk="Nenašiel sa žiadny hosť ani poukaz.",
    es="No se ha encontrado ningún cliente ni cupón.",
)
WHICH = Phrase(en="Which guest?", cs="Který host?", sk="Ktorý hosť?", es="¿Qué cliente?")
MORE = Phrase(
    en="There are more. Type more of the name.",
    cs="Je jich více. Napište větší část jména.",
    sk="Je ich viac. Napíšte väčšiu časť mena.",
    es="Hay más. Escribe más letras del nombre.",
)
REPLACED = Phrase(
    en="This card was replaced, and no longer works.",
    cs="Tato karta byla nahrazena a už neplatí.",
    sk="Táto karta bola nahradená a už neplatí.",
    es="Esta tarjeta se sustituyó y ya no funciona.",
)
WITHOUT_CARD = Phrase(
    en="Found without the card. Make sure that it is this guest before you redeem.",
    cs="Nalezeno bez karty. Před uplatněním odměny si hosta ověřte.",
    sk="Nájdené bez karty. Pred uplatnením odmeny si hosťa overte.",
    es="Encontrado sin la tarjeta. Comprueba que es este cliente antes de canjear.",
)
OWN_CARD = Phrase(
    en="This is your own card. A colleague has to serve it.",
    cs="Toto je vaše vlastní karta. Obsloužit ji musí kolega.",
    sk="Toto je vaša vlastná karta. Obslúžiť ju musí kolega.",
    es="Es tu propia tarjeta. Debe atenderla un compañero.",
)
OTHER_VENUE = Phrase(
    en="That is of another venue. Nothing has changed.",
    cs="To patří k jiné provozovně. Nic se nezměnilo.",
    sk="To patrí k inej prevádzke. Nič sa nezmenilo.",
    es="Eso es de otro local. No ha cambiado nada.",
)
CEILING = Phrase(
    en="Not recorded: it is more than staff may give in a day ({points}). An owner can record it.",
    cs="Nezapsáno: je to více, než smí obsluha dát za den ({points}). Zapsat to může majitel.",
    sk="Nezapísané: je to viac, než smie obsluha dať za deň ({points}). Zapísať to môže majiteľ.",
    es="No registrado: supera lo que el personal puede dar al día ({points}). Puede registrarlo un propietario.",
)
AMOUNT = Phrase(
    en="Amount paid, in {currency}",
    cs="Zaplacená částka v {currency}",
    sk="Zaplatená suma v {currency}",
    es="Importe pagado, en {currency}",
)
OPTIONAL = Phrase(en="optional", cs="nepovinné", sk="nepovinné", es="opcional")
BAD_AMOUNT = Phrase(
    en="Type the amount in digits, such as {example}.",
    cs="Napište částku číslicemi, například {example}.",
    sk="Napíšte sumu číslicami, napríklad {example}.",
    es="Escribe el importe en cifras, por ejemplo {example}.",
)
BAD_UNITS = Phrase(
    en="Type a whole number from 0 to {most}.",
    cs="Napište celé číslo od 0 do {most}.",
    sk="Napíšte celé číslo od 0 do {most}.",
    es="Escribe un número entero de 0 a {most}.",
)
NOTHING_SOLD = Phrase(
    en="Add at least one, or type an amount.",
    cs="Přidejte alespoň jeden kus, nebo napište částku.",
    sk="Pridajte aspoň jeden kus alebo napíšte sumu.",
    es="Añade al menos uno o escribe un importe.",
)
ONE_MORE = Phrase(
    en="One more: {product}", cs="O jeden více: {product}", sk="O jeden viac: {product}", es="Uno más: {product}"
)
ONE_LESS = Phrase(
    en="One less: {product}", cs="O jeden méně: {product}", sk="O jeden menej: {product}", es="Uno menos: {product}"
)
RECEIPT = Phrase(en="Receipt no.", cs="Číslo účtenky", sk="Číslo dokladu", es="N.º de recibo")
BAD_RECEIPT = Phrase(
    en="A receipt's number has at most {most} characters.",
    cs="Číslo účtenky má nejvýše {most} znaků.",
    sk="Číslo dokladu má najviac {most} znakov.",
    es="El número de recibo tiene {most} caracteres como máximo.",
)
RECEIPT_USED = Phrase(
    en="This receipt has earned already: {amount}, {moment}. If the till repeats its numbers, add the date.",
    cs="Tato účtenka už byla zapsána: {amount}, {moment}. Pokud pokladna čísla opakuje, připište datum.",
    sk="Tento doklad už bol zapísaný: {amount}, {moment}. Ak pokladnica čísla opakuje, pripíšte dátum.",
    es="Este recibo ya sumó: {amount}, {moment}. Si la caja repite números, añade la fecha.",
)
RECORD = Phrase(en="Record", cs="Zapsat", sk="Zapísať", es="Registrar")
LARGE = Phrase(
    en="Not recorded yet. {sale} at {venue} is unusually much. Is it right?",
    cs="Zatím nezapsáno. {sale} v provozovně {venue} je neobvykle mnoho. Je to správně?",
    sk="Zatiaľ nezapísané. {sale} v prevádzke {venue} je nezvyčajne veľa. Je to správne?",
    es="Aún no registrado. {sale} en {venue} es más de lo habitual. ¿Es correcto?",
)
SAME_AGAIN = Phrase(
    en="Not recorded yet. {sale} was recorded for this guest a moment ago. Is this another purchase?",
    cs="Zatím nezapsáno. {sale} bylo tomuto hostu zapsáno před chvílí. Jde o další nákup?",
    sk="Zatiaľ nezapísané. {sale} bolo tomuto hosťovi zapísané pred chvíľou. Ide o ďalší nákup?",
    es="Aún no registrado. Hace un momento se registró {sale} a este cliente. ¿Es otra compra?",
)
YES_RECORD = Phrase(
    en="Yes, record {sale}", cs="Ano, zapsat {sale}", sk="Áno, zapísať {sale}", es="Sí, registrar {sale}"
)
RECORDED = Phrase(en="Recorded", cs="Zapsáno", sk="Zapísané", es="Registrado")
FORM_USED = Phrase(
    en="This form has been used for something else. Look at the latest entries, and try again.",
    cs="Tento formulář už byl použit k něčemu jinému. Zkontrolujte poslední záznamy a zkuste to znovu.",
    sk="Tento formulár už bol použitý na niečo iné. Skontrolujte posledné záznamy a skúste to znova.",
    es="Este formulario ya se usó para otra cosa. Revisa los últimos movimientos y vuelve a probar.",
)
REDEEM = Phrase(en="Redeem", cs="Uplatnit", sk="Uplatniť", es="Canjear")
REDEEMED = Phrase(en="Redeemed", cs="Uplatněno", sk="Uplatnené", es="Canjeado")
NO_REWARDS = Phrase(
    en="No reward is within reach.",
    cs="Žádná odměna není na dosah.",
    sk="Žiadna odmena nie je na dosah.",
    es="No hay ninguna recompensa a su alcance.",
)
LATEST = Phrase(en="Latest entries", cs="Poslední záznamy", sk="Posledné záznamy", es="Últimos movimientos")
UNDO = Phrase(en="Undo", cs="Zrušit", sk="Zrušiť", es="Deshacer")
YES_UNDO = Phrase(en="Yes, undo", cs="Ano, zrušit", sk="Áno, zrušiť", es="Sí, deshacer")
UNDONE = Phrase(en="Undone", cs="Zrušeno", sk="Zrušené", es="Deshecho")
CANNOT_UNDO = Phrase(
    en="This cannot be undone, or is undone already.",
    cs="Toto nelze zrušit, nebo už to bylo zrušeno.",
    sk="Toto sa nedá zrušiť alebo to už bolo zrušené.",
    es="Esto no se puede deshacer o ya se deshizo.",
)
ENROL = Phrase(en="New guest", cs="Nový host", sk="Nový hosť", es="Nuevo cliente")
MAKE_CARD = Phrase(en="Make the card", cs="Založit kartu", sk="Založiť kartu", es="Crear la tarjeta")
ADDRESS_HINT = Phrase(
    en="We mail the guest their card.",
    cs="Hostu pošleme kartu e-mailem.",
    sk="Hosťovi pošleme kartu e-mailom.",
    es="Le enviamos la tarjeta por correo.",
)
CARD_HINT = Phrase(
    en="Scan a printed card, or leave it blank for a new number.",
    cs="Načtěte tištěnou kartu, nebo nechte prázdné pro nové číslo.",
    sk="Načítajte tlačenú kartu alebo nechajte prázdne pre nové číslo.",
    es="Escanea una tarjeta impresa o déjalo en blanco para un número nuevo.",
)
BAD_CARD = Phrase(
    en="A card number has only letters and digits.",
    cs="Číslo karty obsahuje jen písmena a číslice.",
    sk="Číslo karty obsahuje len písmená a číslice.",
    es="El número de tarjeta solo lleva letras y cifras.",
)
NO_WAY_BACK = Phrase(
    en="Give a name, an address, a phone number or a card, or the guest cannot be found again.",
    cs="Zadejte jméno, e-mail, telefon nebo kartu, jinak hosta znovu nenajdete.",
    sk="Zadajte meno, e-mail, telefón alebo kartu, inak hosťa znova nenájdete.",
    es="Indica un nombre, un correo, un teléfono o una tarjeta; si no, no podrás volver a encontrarlo.",
)
AGREES = Phrase(
    en="The guest agrees that we keep these details for the card.",
    cs="Host souhlasí, že tyto údaje uchováme pro vedení karty.",
    sk="Hosť súhlasí, že tieto údaje uchováme na vedenie karty.",
    es="El cliente acepta que guardemos estos datos para la tarjeta.",
)
ASK_TO_AGREE = Phrase(
    en="Ask the guest, and tick the box.",
    cs="Zeptejte se hosta a políčko zaškrtněte.",
    sk="Opýtajte sa hosťa a políčko zaškrtnite.",
    es="Pregunta al cliente y marca la casilla.",
)
TAKEN = Phrase(
    en="A guest has this already.", cs="Toto už má jiný host.", sk="Toto už má iný hosť.", es="Ya lo tiene un cliente."
)
OPEN_THEIRS = Phrase(en="Open that guest", cs="Otevřít tohoto hosta", sk="Otvoriť tohto hosťa", es="Abrir ese cliente")
ENROLLED = Phrase(en="The card is made.", cs="Karta je založena.", sk="Karta je založená.", es="Tarjeta creada.")
ENROLLED_AND_SENT = Phrase(
    en="The card is made, and is on its way to {address}.",
    cs="Karta je založena a posíláme ji na {address}.",
    sk="Karta je založená a posielame ju na {address}.",
    es="Tarjeta creada. La estamos enviando a {address}.",
)
WANTS_OFFERS = Phrase(
    en="The guest also wants news and offers by e-mail.",
    cs="Host chce dostávat také novinky a nabídky e-mailem.",
    sk="Hosť chce dostávať aj novinky a ponuky e-mailom.",
    es="El cliente también quiere novedades y ofertas por correo.",
)
