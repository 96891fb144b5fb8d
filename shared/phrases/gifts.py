"""The mails that announce a gift or a voucher."""

from shared.phrases.phrase import Phrase

POINTS = Phrase(
    en="We have added {points} to your card.",
    cs="Na kartu jsme vám připsali {points}.",
    sk="Na kartu sme vám pripísali {points}.",
    es="Hemos añadido {points} a tu tarjeta.",
)
VOUCHER = Phrase(
    en="A voucher is waiting on your card: {title}",
    cs="Na kartě na vás čeká poukaz: {title}",
    sk="Na karte na vás čaká poukaz: {title}",
    es="Tienes un cupón en tu tarjeta: {title}",
)
VALID_UNTIL = Phrase(
    en="You can use it until {day.day} {day:%B %Y}.",
    cs="Platí do {day.day}. {day.month}. {day.year}.",
    sk="Platí do {day.day}. {day.month}. {day.year}.",
    es="Puedes usarlo hasta el {day:%d/%m/%Y}.",
)

WELCOME_SUBJECT = Phrase(
    en="A welcome gift from {programme}",
    cs="Dárek na uvítanou od programu {programme}",
    sk="Darček na privítanie od programu {programme}",
    es="Un regalo de bienvenida de {programme}",
)
WELCOME = Phrase(
    en="Thank you for joining us.",
    cs="Děkujeme, že jste se k nám přidali.",
    sk="Ďakujeme, že ste sa k nám pridali.",
    es="Gracias por unirte.",
)
BIRTHDAY_SUBJECT = Phrase(
    en="Happy birthday from {programme}",
    cs="{programme} vám přeje vše nejlepší",
    sk="{programme} vám praje všetko najlepšie",
    es="{programme} te desea feliz cumpleaños",
)
BIRTHDAY = Phrase(
    en="We have a gift for your birthday.",
    cs="K narozeninám pro vás máme dárek.",
    sk="K narodeninám pre vás máme darček.",
    es="Tenemos un regalo por tu cumpleaños.",
)
WIN_BACK_SUBJECT = Phrase(
    en="We miss you at {programme}",
    cs="{programme}: chybíte nám",
    sk="{programme}: chýbate nám",
    es="Te echamos de menos en {programme}",
)
WIN_BACK = Phrase(
    en="We have not seen you for a while. Here is something for your next visit.",
    cs="Už jsme vás dlouho neviděli. Máme pro vás něco na příští návštěvu.",
    sk="Už sme vás dlho nevideli. Máme pre vás niečo na ďalšiu návštevu.",
    es="Hace tiempo que no te vemos. Aquí tienes algo para tu próxima visita.",
)
GIFT_SUBJECT = Phrase(
    en="A gift from {programme}",
    cs="Dárek od programu {programme}",
    sk="Darček od programu {programme}",
    es="Un regalo de {programme}",
)
FROM_US = Phrase(
    en="We have something for you.", cs="Máme pro vás dárek.", sk="Máme pre vás darček.", es="Tenemos algo para ti."
)
INVITED = Phrase(
    en="A friend invited you, and you have made your first purchase. Here is the gift that we promised.",
    cs="Přišli jste na doporučení a máte za sebou první nákup. Tady je slíbený dárek.",
    sk="Prišli ste na odporúčanie a máte za sebou prvý nákup. Tu je sľúbený darček.",
    es="Viniste por invitación y ya has hecho tu primera compra. Aquí tienes el regalo prometido.",
)
REFERRED = Phrase(
    en="A friend whom you invited has made their first purchase. Thank you!",
    cs="Někdo, koho jste pozvali, u nás poprvé nakoupil. Děkujeme!",
    sk="Niekto, koho ste pozvali, u nás prvýkrát nakúpil. Ďakujeme!",
    es="Alguien a quien invitaste ha hecho su primera compra. ¡Gracias!",
)
