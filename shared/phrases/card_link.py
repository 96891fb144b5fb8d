"""What a member reads while adding the card to Qerko: in the app, in the mail, and on the link's page."""

from shared.domain.dining.card_authorization import Verdict
from shared.phrases.phrase import Phrase

TITLE = Phrase(
    en="Add your {programme} card to Qerko",
    cs="Přidání karty {programme} do aplikace Qerko",
    sk="Pridanie karty {programme} do aplikácie Qerko",
    es="Añade tu tarjeta de {programme} a Qerko",
)
MAIL = Phrase(
    en="Somebody asked to add your {programme} card to the Qerko app. If it was you, confirm it here.",
    cs="Někdo požádal o přidání vaší karty {programme} do aplikace Qerko. Pokud jste to byli vy, potvrďte to zde.",
    sk="Niekto požiadal o pridanie vašej karty {programme} do aplikácie Qerko. Ak ste to boli vy, potvrďte to tu.",
    es="Alguien ha pedido añadir tu tarjeta de {programme} a la aplicación Qerko. Si has sido tú, confírmalo aquí.",
)
ANSWER = Phrase(
    en="Confirm or decline", cs="Potvrdit, nebo odmítnout", sk="Potvrdiť alebo odmietnuť", es="Confirmar o rechazar"
)
IF_NOT = Phrase(
    en="If it was not you, you can say so on the same page, or ignore this mail. Do not pass the link on.",
    cs="Pokud ne, můžete to na stejné stránce odmítnout, nebo tento e-mail ignorovat. Odkaz nikomu nepředávejte.",
    sk="Ak nie, môžete to na tej istej stránke odmietnuť alebo tento e-mail ignorovať. Odkaz nikomu neposielajte.",
    es="Si no, puedes indicarlo en la misma página o ignorar este correo. No compartas el enlace.",
)
ASK = Phrase(
    en="Whoever asked will be able to spend the balance of the card ending in {ending}. Was it you?",
    cs="Kdo o to požádal, bude moci utrácet zůstatek karty končící na {ending}. Byli jste to vy?",
    sk="Kto o to požiadal, bude môcť míňať zostatok karty končiacej na {ending}. Boli ste to vy?",
    es="Quien lo haya pedido podrá gastar el saldo de la tarjeta terminada en {ending}. ¿Has sido tú?",
)
CONFIRM = Phrase(en="Yes, add my card", cs="Ano, přidat kartu", sk="Áno, pridať kartu", es="Sí, añadir mi tarjeta")
DECLINE = Phrase(en="This was not me", cs="To jsem nebyl(a) já", sk="To som nebol(a) ja", es="No he sido yo")
DECLINED_TITLE = Phrase(
    en="The card was not added", cs="Karta nebyla přidána", sk="Karta nebola pridaná", es="No se ha añadido la tarjeta"
)
DECLINED = Phrase(
    en="Thank you. Your card is safe, and there is nothing more to do.",
    cs="Děkujeme. Vaše karta je v bezpečí a nic dalšího dělat nemusíte.",
    sk="Ďakujeme. Vaša karta je v bezpečí a nič ďalšie robiť nemusíte.",
    es="Gracias. Tu tarjeta está a salvo y no tienes que hacer nada más.",
)
DEAD_TITLE = Phrase(
    en="This link no longer works",
    cs="Tento odkaz už neplatí",
    sk="Tento odkaz už neplatí",
    es="Este enlace ya no es válido",
)
DEAD = Phrase(
    en="It has been used, or it has expired. If your card is not in the Qerko app, add it there again.",
    cs="Byl už použit, nebo vypršel. Pokud kartu v aplikaci Qerko nevidíte, přidejte ji tam znovu.",
    sk="Bol už použitý alebo vypršal. Ak kartu v aplikácii Qerko nevidíte, pridajte ju tam znova.",
    es="Ya se ha usado o ha caducado. Si tu tarjeta no está en la aplicación Qerko, vuelve a añadirla allí.",
)
TROUBLE_TITLE = Phrase(en="Something went wrong", cs="Něco se pokazilo", sk="Niečo sa pokazilo", es="Algo ha fallado")
TROUBLE = Phrase(
    en="Please open the link again in a moment.",
    cs="Otevřete prosím odkaz za chvíli znovu.",
    sk="Otvorte, prosím, odkaz o chvíľu znova.",
    es="Vuelve a abrir el enlace dentro de un momento.",
)

VERDICTS = {
    Verdict.AUTHORIZED: Phrase(
        en="Your card is added.", cs="Karta je přidána.", sk="Karta je pridaná.", es="Tu tarjeta se ha añadido."
    ),
    Verdict.PENDING: Phrase(
        en="We have mailed a link to the card's owner. Open it to finish.",
        cs="Majiteli karty jsme poslali e-mail s odkazem. Otevřete ho a přidání dokončete.",
        sk="Majiteľovi karty sme poslali e-mail s odkazom. Otvorte ho a pridanie dokončite.",
        es="Hemos enviado un enlace por correo al titular de la tarjeta. Ábrelo para terminar.",
    ),
    Verdict.DECLINED: Phrase(
        en="The card's owner declined.",
        cs="Majitel karty přidání odmítl.",
        sk="Majiteľ karty pridanie odmietol.",
        es="El titular de la tarjeta lo ha rechazado.",
    ),
    Verdict.EXPIRED: Phrase(
        en="The request has expired. Please try again.",
        cs="Žádost vypršela. Zkuste to prosím znovu.",
        sk="Žiadosť vypršala. Skúste to, prosím, znova.",
        es="La solicitud ha caducado. Inténtalo de nuevo.",
    ),
    Verdict.UNKNOWN_CARD: Phrase(
        en="No valid card has this number.",
        cs="Toto číslo nemá žádná platná karta.",
        sk="Toto číslo nemá žiadna platná karta.",
        es="Ninguna tarjeta válida tiene este número.",
    ),
    Verdict.NO_ADDRESS: Phrase(
        en="We have no e-mail address for this card. Ask our staff for a code.",
        cs="K této kartě nemáme e-mailovou adresu. Požádejte obsluhu o kód.",
        sk="K tejto karte nemáme e-mailovú adresu. Požiadajte obsluhu o kód.",
        es="No tenemos un correo para esta tarjeta. Pide un código al personal.",
    ),
    Verdict.WRONG_CODE: Phrase(
        en="The code is wrong, used or expired. Ask our staff for a new one.",
        cs="Kód je chybný, použitý nebo prošlý. Požádejte obsluhu o nový.",
        sk="Kód je nesprávny, použitý alebo vypršal. Požiadajte obsluhu o nový.",
        es="El código es incorrecto, ya se ha usado o ha caducado. Pide otro al personal.",
    ),
    Verdict.TOO_MANY_MAILS: Phrase(
        en="Too many links have been mailed for this card. Try later, or ask our staff for a code.",
        cs="K této kartě jsme poslali příliš mnoho odkazů. Zkuste to později, nebo požádejte obsluhu o kód.",
        sk="K tejto karte sme poslali priveľa odkazov. Skúste to neskôr alebo požiadajte obsluhu o kód.",
        es="Se han enviado demasiados enlaces para esta tarjeta. Inténtalo más tarde o pide un código al personal.",
    ),
}
