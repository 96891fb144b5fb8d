"""Templates, and how they write words, numbers, dates and codes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import jinja2
import segno
from babel import dates, numbers
from markupsafe import Markup

from functions.pages import theme
from shared.domain.basket import Channel
from shared.domain.language import Language, Translations
from shared.domain.money import Prices, decimals_of, to_minor, to_units
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Programme
from shared.domain.window import in_zone
from shared.phrases import (
    card,
    counter,
    joining,
    letters,
    marketing,
    mishaps,
    plastic_card,
    shift,
    signing_in,
    spending,
    stamps,
    wallet,
)
from shared.phrases.phrase import Phrase, points

LANGUAGES = {str(language): joining.OWN_NAME(language) for language in Language}
PROTOCOLS: dict[str, str] = {
    Channel.QERKO: "Qerko",
    Channel.PORTOS: "PORTOS",
    Channel.CHEERFY: "Cheerfy",
    Channel.RBI: "RBI",
    Channel.COUNTER: "Counter",
    Channel.ADMIN: "Admin API",
}
_LOCALES = {Language.EN: "en_GB", Language.CS: "cs_CZ", Language.SK: "sk_SK", Language.ES: "es_ES"}


@dataclass(frozen=True, slots=True)
class Writer:
    """`write` in a template: things as a reader of this language expects them, in the programme's time zone."""

    programme: Programme
    language: Language

    @property
    def in_stamps(self) -> bool:
        return self.programme.in_stamps

    def text(self, texts: Translations) -> str:
        return self.programme.text(texts, self.language)

    def reward(self, reward_id: str) -> str:
        """History outlives the programme's rewards and venues, so a missing one is shown by its id."""
        reward = self.programme.find_reward(reward_id)
        return self.text(reward.title) if reward else reward_id

    def voucher(self, voucher: Voucher) -> str:
        reward = voucher.reward(self.programme)
        return self.text(reward.title) if reward else voucher.reward_id

    def venue(self, venue_id: str) -> str:
        venue = self.programme.find_venue(venue_id)
        return venue.name if venue else venue_id

    def venues(self, venue_ids: Iterable[str]) -> str:
        return ", ".join(map(self.venue, venue_ids))

    def number(self, value: int) -> str:
        return numbers.format_decimal(value, locale=_LOCALES[self.language]).replace("-", "−")

    def signed(self, value: int) -> str:
        return ("+" if value > 0 else "") + self.number(value)

    def unit(self, count: int) -> str:
        """The word that follows this number of points: on a stamp card, "stamps"."""
        return points(count, self.language, self.in_stamps).partition(" ")[2]

    def points(self, count: int) -> str:
        return f"{self.number(count)} {self.unit(count)}"

    def money(self, amount_minor: int, currency: str) -> str:
        # The ledger's decimals are ISO 4217's, and for some currencies Babel would round them away.
        exact = numbers.get_currency_precision(currency) >= decimals_of(currency)
        amount, locale = to_units(amount_minor, currency), _LOCALES[self.language]
        written = numbers.format_currency(amount, currency, locale=locale, decimal_quantization=exact)
        return re.sub(r"(?<=[A-Z])(?=\d)", "\N{NO-BREAK SPACE}", written)  # Babel writes CZK250.

    def amount(self, amount_minor: int, currency: str) -> str:
        """As it is typed into a form."""
        return f"{to_units(amount_minor, currency):f}".replace(".", numbers.get_decimal_symbol(_LOCALES[self.language]))

    def prices(self, prices: Prices) -> str:
        return " / ".join(self.money(to_minor(amount, currency), currency) for currency, amount in prices.items())

    def day(self, when: date) -> str:
        day = self._local(when).date() if isinstance(when, datetime) else when
        return dates.format_date(day, locale=_LOCALES[self.language])

    def last_day(self, deadline: datetime) -> str:
        """What ends at midnight was good until the day before."""
        return self.day(deadline - timedelta(microseconds=1))

    def moment(self, when: datetime) -> str:
        return f"{self.day(when)}, {self._local(when):%H:%M}"

    def _local(self, moment: datetime) -> datetime:
        return in_zone(moment, self.programme.zone).astimezone(self.programme.zone)


def qr_code(text: str) -> Markup:
    """Never a Micro QR code, which most scanners do not read. It brings its own white margin."""
    code = segno.make_qr(text, error="m")
    return Markup(code.svg_inline(omitsize=True, light="#fff", svgclass=None, lineclass=None))


_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("functions.pages"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals.update(
    card=card,
    counter=counter,
    shift=shift,
    plastic_card=plastic_card,
    joining=joining,
    letters=letters,
    marketing=marketing,
    mishaps=mishaps,
    signing_in=signing_in,
    spending=spending,
    stamps=stamps,
    wallet=wallet,
    qr_code=qr_code,
    languages=LANGUAGES,
    protocols=PROTOCOLS,
)


def render(template: str, programme: Programme | None, language: Language, /, **values: object) -> str:
    def say(words: Phrase, **filled: object) -> str:
        return words(language, **filled)

    return _templates.get_template(template).render(
        programme=programme,
        language=language,
        assets=theme.folder_for(programme.colour if programme else theme.NEUTRAL),
        say=say,
        write=Writer(programme, language) if programme else None,
        **values,
    )
