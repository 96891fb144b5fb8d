"""Joining and signing in: the guest's pages and their mails."""

from shared.phrases.phrase import Phrase

OWN_NAME = Phrase(en="English", cs="Čeština", sk="Slovenčina", es="Español")
LANGUAGE = Phrase(en="Language", cs="Jazyk", sk="Jazyk", es="Idioma")
JOIN = Phrase(en="Get your card", cs="Získejte svou kartu", sk="Získajte svoju kartu", es="Consigue tu tarjeta")
PITCH = Phrase(
    en="Collect points on every visit, and spend them on rewards. No app, no password.",
    cs="Sbírejte body za každou návštěvu a měňte je za odměny. Bez aplikace a bez hesla.",
    sk="Zbierajte body za každú návštevu a meňte ich na odmeny. Bez aplikácie a bez hesla.",
    es="Suma puntos en cada visita y cámbialos por recompensas. Sin app y sin contraseña.",
)
EMAIL = Phrase(en="E-mail address", cs="E-mailová adresa", sk="E-mailová adresa", es="Correo electrónico")
NAME = Phrase(en="Name (optional)", cs="Jméno (nepovinné)", sk="Meno (nepovinné)", es="Nombre (opcional)")
CONSENT = Phrase(
    en="I agree that {programme} keeps my details and purchases to run my card. I can delete them at any time.",
    cs="Souhlasím, aby program {programme} uchovával mé údaje a nákupy pro vedení karty. Mohu je kdykoli smazat.",
    sk=(
        "Súhlasím, aby program {programme} uchovával moje údaje a nákupy na vedenie karty. Môžem ich "
        "kedykoľvek vymazať."
    ),
    es="Acepto que {programme} guarde mis datos y compras para gestionar mi tarjeta. Puedo borrarlos cuando quiera.",
)
SEND_LINK = Phrase(en="Send me a link", cs="Poslat odkaz", sk="Poslať odkaz", es="Enviarme un enlace")
HAVE_A_CARD = Phrase(en="Already have a card?", cs="Už kartu máte?", sk="Už kartu máte?", es="¿Ya tienes tarjeta?")
NO_CARD = Phrase(en="No card yet?", cs="Ještě nemáte kartu?", sk="Ešte nemáte kartu?", es="¿Aún no tienes tarjeta?")
SIGN_IN = Phrase(en="Sign in", cs="Přihlásit se", sk="Prihlásiť sa", es="Iniciar sesión")
SIGN_IN_HOW = Phrase(
    en="We will mail you a link that opens your card.",
    cs="Pošleme vám e-mailem odkaz, který otevře vaši kartu.",
    sk="Pošleme vám e-mailom odkaz, ktorý otvorí vašu kartu.",
    es="Te enviaremos por correo un enlace que abre tu tarjeta.",
)
CHECK_MAIL = Phrase(en="Check your mail", cs="Podívejte se do e-mailu", sk="Pozrite si e-mail", es="Revisa tu correo")
SENT = Phrase(
    en="We have sent you a link. It works once, within {minutes} minutes.",
    cs="Poslali jsme vám odkaz. Lze ho použít jednou a platí {minutes} minut.",
    sk="Poslali sme vám odkaz. Dá sa použiť raz a platí {minutes} minút.",
    es="Te hemos enviado un enlace. Sirve una vez, durante {minutes} minutos.",
)
SENT_IF_KNOWN = Phrase(
    en="If that address has a card, a link is on its way. It works once, within {minutes} minutes.",
    cs="Pokud k této adrese patří karta, odkaz je na cestě. Lze ho použít jednou a platí {minutes} minut.",
    sk="Ak k tejto adrese patrí karta, odkaz je na ceste. Dá sa použiť raz a platí {minutes} minút.",
    es="Si esa dirección tiene tarjeta, el enlace está en camino. Sirve una vez, durante {minutes} minutos.",
)
NOTHING_CAME = Phrase(
    en="Nothing there? Look in the spam folder, or ask our staff.",
    cs="Nic nepřišlo? Zkontrolujte spam, nebo se zeptejte obsluhy.",
    sk="Nič neprišlo? Skontrolujte spam alebo sa opýtajte obsluhy.",
    es="¿No ha llegado? Mira en el correo no deseado o pregunta al personal.",
)
ONE_MORE_TAP = Phrase(en="One more tap", cs="Ještě jedno klepnutí", sk="Ešte jedno ťuknutie", es="Un toque más")
STAY_SIGNED_IN = Phrase(
    en="You will stay signed in on this device.",
    cs="Na tomto zařízení zůstanete přihlášeni.",
    sk="Na tomto zariadení zostanete prihlásení.",
    es="Tu sesión quedará abierta en este dispositivo.",
)
OPEN_CARD = Phrase(en="Open my card", cs="Otevřít mou kartu", sk="Otvoriť moju kartu", es="Abrir mi tarjeta")
DEAD_LINK = Phrase(
    en="This link has been used, or has expired. Ask for a new one.",
    cs="Tento odkaz už byl použit, nebo vypršel. Požádejte o nový.",
    sk="Tento odkaz už bol použitý alebo vypršal. Požiadajte o nový.",
    es="Este enlace ya se ha usado o ha caducado. Pide otro.",
)
BAD_EMAIL = Phrase(
    en="Enter an e-mail address, such as jana@example.com.",
    cs="Zadejte e-mailovou adresu, například jana@example.com.",
    sk="Zadajte e-mailovú adresu, napríklad jana@example.com.",
    es="Escribe una dirección de correo, como ana@example.com.",
)
BAD_NAME = Phrase(
    en="A name can have at most 200 characters.",
    cs="Jméno může mít nejvýše 200 znaků.",
    sk="Meno môže mať najviac 200 znakov.",
    es="El nombre puede tener 200 caracteres como máximo.",
)
NO_CONSENT = Phrase(
    en="Without your consent we cannot make you a card.",
    cs="Bez vašeho souhlasu vám kartu založit nemůžeme.",
    sk="Bez vášho súhlasu vám kartu nemôžeme založiť.",
    es="Sin tu consentimiento no podemos crear la tarjeta.",
)
JOIN_SUBJECT = Phrase(
    en="Confirm your {programme} card",
    cs="Potvrďte svou kartu {programme}",
    sk="Potvrďte svoju kartu {programme}",
    es="Confirma tu tarjeta de {programme}",
)
JOIN_TEXT = Phrase(
    en="Follow this link to join {programme} and open your card.",
    cs="Tímto odkazem vstoupíte do programu {programme} a otevřete svou kartu.",
    sk="Týmto odkazom vstúpite do programu {programme} a otvoríte svoju kartu.",
    es="Sigue este enlace para unirte a {programme} y abrir tu tarjeta.",
)
SUBJECT = Phrase(
    en="Your {programme} card", cs="Vaše karta {programme}", sk="Vaša karta {programme}", es="Tu tarjeta de {programme}"
)
TEXT = Phrase(
    en="Follow this link to open your {programme} card.",
    cs="Tímto odkazem otevřete svou kartu {programme}.",
    sk="Týmto odkazom otvoríte svoju kartu {programme}.",
    es="Sigue este enlace para abrir tu tarjeta de {programme}.",
)
WORKS_ONCE = Phrase(
    en="It works once, within {minutes} minutes. If you did not ask for it, do nothing.",
    cs="Lze ho použít jednou a platí {minutes} minut. Pokud jste o něj nežádali, nic nedělejte.",
    sk="Dá sa použiť raz a platí {minutes} minút. Ak ste oň nežiadali, nič nerobte.",
    es="Sirve una vez, durante {minutes} minutos. Si no lo has pedido, no hagas nada.",
)
