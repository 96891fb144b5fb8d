"""The mail before points expire."""

from shared.phrases.phrase import Phrase

SUBJECT = Phrase(
    en="Your {programme} points expire soon",
    cs="Vaše body v programu {programme} brzy propadnou",
    sk="Vaše body v programe {programme} čoskoro prepadnú",
    es="Tus puntos de {programme} caducan pronto",
)
STAMPS_SUBJECT = Phrase(
    en="Your {programme} stamps expire soon",
    cs="Vaše razítka v programu {programme} brzy propadnou",
    sk="Vaše pečiatky v programe {programme} čoskoro prepadnú",
    es="Tus sellos de {programme} caducan pronto",
)
ON_ONE_DAY = Phrase(
    en="You have {points} at {programme} that you can spend only until {day.day} {day:%B %Y}.",
    cs="V programu {programme} máte {points} s platností jen do {day.day}. {day.month}. {day.year}.",
    sk="V programe {programme} máte {points} s platnosťou len do {day.day}. {day.month}. {day.year}.",
    es="Tienes {points} en {programme} con validez solo hasta el {day:%d/%m/%Y}.",
)
OVER_SOME_DAYS = Phrase(
    en="You have {points} at {programme} that expire soon, the first of them after {day.day} {day:%B %Y}.",
    cs="V programu {programme} máte {points} s končící platností. První platí do {day.day}. {day.month}. {day.year}.",
    sk="V programe {programme} máte {points} s končiacou platnosťou. Prvé platia do {day:%d.%m.%Y}.",
    es="Tienes {points} en {programme} que caducan pronto. Los primeros valen hasta el {day:%d/%m/%Y}.",
)
