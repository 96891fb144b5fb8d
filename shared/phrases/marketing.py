"""Agreeing to marketing and unsubscribing, and inviting a friend."""

from shared.phrases.phrase import Phrase

AGREE = Phrase(
    en="Send me news and offers from {programme} by e-mail (optional). I can stop them at any time.",
    cs="Chci dostávat e-mailem novinky a nabídky programu {programme} (nepovinné). Odběr mohu kdykoli zrušit.",
    sk="Chcem dostávať e-mailom novinky a ponuky programu {programme} (nepovinné). Odber môžem kedykoľvek zrušiť.",
    es="Quiero recibir por correo novedades y ofertas de {programme} (opcional). Puedo darme de baja cuando quiera.",
)
ALSO_CONFIRMS = Phrase(
    en="The link also confirms that you want our news and offers by e-mail. You can stop them on your card.",
    cs="Odkazem také potvrdíte, že chcete e-mailem naše novinky a nabídky. Odběr zrušíte na své kartě.",
    sk="Odkazom tiež potvrdíte, že chcete e-mailom naše novinky a ponuky. Odber zrušíte na svojej karte.",
    es="El enlace también confirma que quieres recibir novedades y ofertas. Puedes darte de baja en tu tarjeta.",
)
NEWS = Phrase(en="News and offers", cs="Novinky a nabídky", sk="Novinky a ponuky", es="Novedades y ofertas")
ON = Phrase(
    en="You agreed to get them by e-mail on {day}.",
    cs="S jejich zasíláním e-mailem jste souhlasili dne {day}.",
    sk="S ich zasielaním e-mailom ste súhlasili dňa {day}.",
    es="Aceptaste recibirlas por correo el {day}.",
)
OFF = Phrase(
    en="We send you none. You only get mail about your card, such as a link to sign in.",
    cs="Žádné vám neposíláme. Dostáváte jen e-maily o své kartě, například odkaz pro přihlášení.",
    sk="Žiadne vám neposielame. Dostávate len e-maily o svojej karte, napríklad odkaz na prihlásenie.",
    es="No te enviamos ninguna. Solo recibes correos sobre tu tarjeta, como el enlace para entrar.",
)
SUBSCRIBE = Phrase(
    en="Send me news and offers by e-mail",
    cs="Chci novinky a nabídky e-mailem",
    sk="Chcem novinky a ponuky e-mailom",
    es="Quiero novedades y ofertas por correo",
)
SURE = Phrase(
    en="Stop news and offers from {programme}? You keep your card and all that is on it.",
    cs="Zrušit odběr novinek a nabídek programu {programme}? Karta i vše na ní vám zůstane.",
    sk="Zrušiť odber noviniek a ponúk programu {programme}? Karta aj všetko na nej vám zostane.",
    es="¿Dejar de recibir novedades y ofertas de {programme}? Conservas tu tarjeta y todo lo que tiene.",
)
UNSUBSCRIBED = Phrase(en="You are unsubscribed", cs="Odběr je zrušen", sk="Odber je zrušený", es="Te has dado de baja")
UNKNOWN_LINK = Phrase(
    en="This link is not complete. Open it from the mail again, or unsubscribe on your card, under Account.",
    cs="Tento odkaz není úplný. Otevřete ho z e-mailu znovu, nebo odběr zrušte na své kartě v části Účet.",
    sk="Tento odkaz nie je úplný. Otvorte ho z e-mailu znova alebo odber zrušte na svojej karte v časti Účet.",
    es="Este enlace está incompleto. Ábrelo de nuevo desde el correo o date de baja en tu tarjeta, en Cuenta.",
)

INVITE = Phrase(en="Invite a friend", cs="Pozvat přátele", sk="Pozvať priateľov", es="Invita a alguien")
HOW = Phrase(
    en="Send a friend this link, or let them scan it. After their first purchase, you both get a gift.",
    cs="Pošlete přátelům tento odkaz, nebo jim ho dejte naskenovat. Po jejich prvním nákupu dostanete dárek oba.",
    sk="Pošlite priateľom tento odkaz alebo im ho dajte naskenovať. Po ich prvom nákupe dostanete darček obaja.",
    es="Envía este enlace o deja que lo escaneen. Tras su primera compra, los dos recibís un regalo.",
)
YOUR_LINK = Phrase(en="Your link", cs="Váš odkaz", sk="Váš odkaz", es="Tu enlace")
FOR_YOU = Phrase(en="For you", cs="Pro vás", sk="Pre vás", es="Para ti")
FOR_THEM = Phrase(en="For your friend", cs="Pro pozvaného", sk="Pre pozvaného", es="Para tu invitado")
LEFT = Phrase(
    en="Only for somebody who has not been a member. Gifts left for you: {left} of {most} a year.",
    cs="Platí jen pro toho, kdo ještě nebyl členem. Zbývající dárky pro vás: {left} z {most} za rok.",
    sk="Platí len pre toho, kto ešte nebol členom. Zostávajúce darčeky pre vás: {left} z {most} za rok.",
    es="Solo para quien no haya sido socio. Regalos que te quedan: {left} de {most} al año.",
)
NONE_LEFT = Phrase(
    en="You have had all the gifts that one year allows. Thank you!",
    cs="Už jste dostali všechny dárky, které lze za rok získat. Děkujeme!",
    sk="Už ste dostali všetky darčeky, ktoré možno za rok získať. Ďakujeme!",
    es="Ya has recibido todos los regalos de un año. ¡Gracias!",
)
INVITED = Phrase(
    en="A friend has invited you. If you are new here, your first purchase brings you a gift: {gift}.",
    cs="Máte pozvánku od přátel. Pokud jste u nás noví, po prvním nákupu dostanete dárek: {gift}.",
    sk="Máte pozvánku od priateľov. Ak ste u nás noví, po prvom nákupe dostanete darček: {gift}.",
    es="Te han invitado. Si es tu primera vez, tu primera compra te trae un regalo: {gift}.",
)
