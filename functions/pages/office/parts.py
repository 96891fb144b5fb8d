"""The parts of a programme that have a form, and each form's fields under their headings."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from functions.pages.office.fields import Control, Document, Field, Need
from functions.pages.rendering import LANGUAGES
from shared.domain.basket import ServiceMode
from shared.domain.programme import PhoneUse, Programme
from shared.domain.programme_edits import currencies
from shared.domain.reward import EffectKind, ItemPick
from shared.domain.rules import ExpiryKind
from shared.domain.venue import FiscalCountry
from shared.domain.window import Weekday

Headings = dict[str, list[Field]]

EFFECTS: dict[str, str] = {
    EffectKind.AMOUNT_OFF: "An amount off the bill",
    EffectKind.PERCENT_OFF: "A percentage off the bill",
    EffectKind.ITEM_AMOUNT_OFF: "An amount off one item",
    EffectKind.ITEM_PERCENT_OFF: "A percentage off one item",
    EffectKind.ITEM_PRICE: "One item at a set price",
    EffectKind.ADD_PRODUCT: "A product added",
}
_EXPIRIES: dict[str, str] = {
    "": "Never",
    ExpiryKind.AFTER_DAYS: "Days after they are earned",
    ExpiryKind.MONTH_END: "At a month's end",
    ExpiryKind.INACTIVITY: "Days after the last visit",
}
_PHONE_USES: dict[str, str] = {
    PhoneUse.OFF: "Finds nobody",
    PhoneUse.EARN: "Earns points",
    PhoneUse.SPEND: "Earns and spends points",
}
_FISCAL_COUNTRIES: dict[str, str] = {
    "": "None",
    FiscalCountry.CZ: "Czechia",
    FiscalCountry.SK: "Slovakia",
    FiscalCountry.AT: "Austria",
    FiscalCountry.DE: "Germany",
    FiscalCountry.HU: "Hungary",
}
_ID = Field("id", "Id", hint="Tills and the API use it, so it cannot change. Blank takes it from the name.")
_NO_LIMIT = "Blank for no limit."


@dataclass(frozen=True, slots=True)
class Part:
    title: str
    headings: Callable[[Programme], Headings]
    path: str = ""
    """Where its list is in the programme. Without one, the form edits the programme itself."""
    item: str = ""
    """What one of that list is called."""

    def items_in(self, document: Document) -> list[Document]:
        found: Any = document
        for step in self.path.split("."):
            found = found.get(step, {})
        return list(found)


def _number(name: str, label: str, hint: str = "") -> Field:
    return Field(name, label, Control.NUMBER, hint)


def _per_currency(programme: Programme, name: str, label: str, hint: str = "") -> list[Field]:
    """An amount in a currency that no venue takes is shown too, or a mistyped one could not be removed."""
    in_use = dict.fromkeys([*(venue.currency for venue in programme.venues), *programme.earn.points_per_unit])
    others = dict.fromkeys(code for _, code in currencies.mentions(programme.model_dump(exclude_defaults=True)))
    return [
        Field(f"{name}.{code}", label.format(code), Control.NUMBER, hint, only_if_set=code not in in_use)
        for code in in_use | others
    ]


def _needing(need: Need, *fields: Field) -> list[Field]:
    return [replace(field, needs=need) for field in fields]


def _for_effects(kinds: Iterable[str], *fields: Field) -> list[Field]:
    return _needing(Need(("effect.kind",), "choose a kind that uses it, or clear it", tuple(kinds)), *fields)


def _per_language(name: str, label: str) -> list[Field]:
    return [Field(f"{name}.{code}", f"{label} ({language})") for code, language in LANGUAGES.items()]


def _products(path: str, label: str = "Products") -> list[Field]:
    return [
        Field(f"{path}products", label, Control.WORDS, "The till's ids, with commas between."),
        Field(f"{path}categories", "Or categories", Control.WORDS, "With commas between."),
    ]


def _ticks(name: str, label: str, options: dict[str, str]) -> list[Field]:
    return [Field(name, label, Control.TICKS, "Tick none to allow all.", options)] if options else []


def _window(programme: Programme) -> list[Field]:
    return [
        Field("startsAt", "Starts", Control.MOMENT),
        Field("endsAt", "Ends", Control.MOMENT),
        *_ticks("weekdays", "Days", {day: day[:3].title() for day in Weekday}),
        *_ticks("venues", "Venues", {venue.id: venue.name for venue in programme.venues}),
    ]


def _reward(programme: Programme) -> Headings:
    tiers = {tier.id: tier.name for tier in programme.tiers.levels} if programme.tiers else {}
    picks: dict[str, str] = {ItemPick.CHEAPEST: "The cheapest", ItemPick.DEAREST: "The dearest"}
    by_percent = {EffectKind.PERCENT_OFF, EffectKind.ITEM_PERCENT_OFF}
    amounts = _per_currency(programme, "effect.amount", "Amount in {}", "What comes off, or the set price.")
    return {
        "Title and price": [*_per_language("title", "Title"), _number("pricePoints", "Price in points"), _ID],
        "What the guest gets": [
            Field("effect.kind", "Kind", Control.SELECT, options=EFFECTS),
            *_for_effects(by_percent, _number("effect.percent", "Percentage", "100 makes an item free.")),
            *_for_effects(EFFECTS.keys() - by_percent, *amounts),
            *_for_effects([EffectKind.ADD_PRODUCT], Field("effect.product", "Product to add", hint="The till's id.")),
        ],
        "Which item": _for_effects(
            [EffectKind.ITEM_AMOUNT_OFF, EffectKind.ITEM_PERCENT_OFF, EffectKind.ITEM_PRICE],
            *_products("effect.items."),
            Field("effect.pick", "If several match", Control.SELECT, options=picks, default=ItemPick.CHEAPEST),
        ),
        "Limits": [
            *_per_currency(programme, "minSpend", "Minimum bill in {}"),
            _number("perOrderLimit", "Uses per order", _NO_LIMIT),
            _number("perMemberLimit", "Uses per member", _NO_LIMIT),
            _number("totalLimit", "Uses in all", _NO_LIMIT),
            *_ticks("tiers", "Tiers", tiers),
            Field("membersOnly", "Only for members, even if it costs no points", Control.TICK),
            Field("voucherOnly", "Only with a voucher", Control.TICK),
        ],
        "When and where": [
            *_window(programme),
            *_ticks("serviceModes", "Service", {mode: mode.replace("_", " ").capitalize() for mode in ServiceMode}),
        ],
        "Description and till numbers": [
            *_per_language("description", "Description"),
            Field("externalIds.cheerfy", "Cheerfy promotion number", hint="It goes into a voucher's QR code."),
            Field("externalIds.rbi", "RBI id"),
        ],
    }


def _promotion(programme: Programme) -> Headings:
    return {
        "What it gives": [
            Field("title.en", "Name"),
            _ID,
            _number("multiplier", "Multiplier", "2 doubles the points."),
            _number("bonusPoints", "Bonus points", "Once per purchase."),
        ],
        "When and where": [
            Field("hours.start", "Each day from", Control.TIME),
            Field("hours.end", "Until", Control.TIME, "It may be after midnight."),
            *_window(programme),
        ],
        "Only on some products": _products("items."),
    }


def _venue(_: Programme) -> Headings:
    return {
        "The venue": [
            Field("name", "Name"),
            _ID,
            Field("currency", "Currency", hint="Such as EUR or CZK."),
            Field("country", "Country", hint="For phone numbers, such as CZ. Blank takes the programme's."),
            _number("rate", "Points per unit", "Only for a currency that is new to the programme."),
        ],
        "What its tills call it": [
            Field("externalIds.rbi", "RBI store id"),
            Field("externalIds.cheerfy", "Cheerfy venue id"),
        ],
        "Receipts for payments through Qerko": [
            _number("taxes.default", "Tax in %", "It is included in the prices. None if blank."),
            Field("fiscalisesIn", "Fiscal country", Control.SELECT, "The POS then issues them.", _FISCAL_COUNTRIES),
            Field("taxes.byTag", "Other taxes in %, by an item's tag", Control.RATES, "One a line, such as food: 5"),
        ],
    }


def _product_rule(_: Programme) -> Headings:
    return {"Points for each one paid for": [*_products(""), _number("points", "Points"), _ID]}


def _tier(_: Programme) -> Headings:
    reached = _number("minPoints", "Reached at", "Points earned within the tier period.")
    return {"The tier": [Field("name", "Name"), _ID, reached, _number("multiplier", "Multiplier", "1.25 adds 25%.")]}


def _gift(programme: Programme, path: str) -> list[Field]:
    rewards = {reward.id: programme.text(reward.title, programme.language) for reward in programme.rewards}
    voucher = Field(f"{path}.rewardId", "Voucher", Control.SELECT, options={"": "None"} | rewards)
    days = _number(f"{path}.validDays", "Days to use the voucher", "30 if blank.")
    need = Need((voucher.name,), "choose a voucher, or clear it")
    return [_number(f"{path}.points", "Points"), voucher, *_needing(need, days)]


def _with_a_gift(field: Field, *paths: str) -> Field:
    names = tuple(f"{path}.{name}" for path in paths for name in ("points", "rewardId"))
    return replace(field, needs=Need(names, "give points or a voucher, or clear it"))


def _expiry() -> list[Field]:
    def when(field: Field, *kinds: str) -> Field:
        return replace(field, needs=Need(("expiry.kind",), "change “Points expire”, or clear it", kinds))

    return [
        Field("expiry.kind", "Points expire", Control.SELECT, options=_EXPIRIES, governs=True),
        when(_number("expiry.days", "After how many days"), ExpiryKind.AFTER_DAYS, ExpiryKind.INACTIVITY),
        when(_number("expiry.months", "Or how many months", "For expiry at a month's end."), ExpiryKind.MONTH_END),
        when(_number("expiry.warnDays", "Days of warning", "14 if blank, 0 for none.")),
    ]


def _earning(programme: Programme) -> Headings:
    wait = _number("gifts.birthday.waitDays", "Days to wait after a birthday is entered", "None if blank.")
    return {
        "Points for a purchase": [
            *_per_currency(programme, "earn.pointsPerUnit", "Points per 1 {}"),
            *_per_currency(programme, "earn.minSpend", "Minimum bill in {}"),
            _number("earn.pointsPerVisit", "Points per visit"),
            _number("earn.dailyCap", "Most points in a day", _NO_LIMIT),
            *_products("earn.excluded.", "Products that earn nothing"),
            Field("categories", "Categories", Control.GROUPS, "One a line, such as coffee: espresso, flat-white"),
        ],
        "Expiry": _expiry(),
        "Welcome gift": _gift(programme, "gifts.welcome"),
        "Birthday gift": [*_gift(programme, "gifts.birthday"), _with_a_gift(wait, "gifts.birthday")],
    }


def _returning(programme: Programme) -> Headings:
    newcomer, referrer = "gifts.referral.newcomer", "gifts.referral.referrer"
    away = _number("gifts.winBack.afterDays", "Days away before it comes", "60 if blank.")
    most = _number("gifts.referral.mostPerYear", "Most gifts for one member in a year", "10 if blank.")
    return {
        "Gift for a member who stays away": [*_gift(programme, "gifts.winBack"), _with_a_gift(away, "gifts.winBack")],
        "Gift for a referred friend, after their first purchase": _gift(programme, newcomer),
        "Gift for the member who referred them": [*_gift(programme, referrer), _with_a_gift(most, newcomer, referrer)],
    }


def _settings(programme: Programme) -> Headings:
    period = [_number("tiers.periodDays", "Tier period in days", "365 if blank.")] if programme.tiers else []
    ceiling = "To one card, or in gifts to all cards. Blank for ten times the dearest reward, or 1,000 without one."
    return {
        "The programme": [
            Field("name", "Name"),
            Field("colour", "Colour", Control.COLOUR, default=programme.colour),
            Field("language", "Default language", Control.SELECT, options=LANGUAGES, default=programme.language),
            Field("timezone", "Time zone", hint="Such as Europe/Bratislava."),
            Field("country", "Country", hint="Such as SK. Without one, a phone number needs its country code."),
            Field("privacyUrl", "Privacy notice", hint="Its web address. The page for joining links to it."),
        ],
        "Rules": [
            _number("maxRewardsPerOrder", "Rewards per order", _NO_LIMIT),
            _number("exchangeValidDays", "Days that a bought voucher lasts", "Blank for 30. Then its points go back."),
            *period,
            Field("allowNegativeBalance", "A refund may take a balance below zero", Control.TICK, default=True),
            Field("identifyByEmail", "A kiosk may find a member by e-mail address alone", Control.TICK),
            Field(
                "identifyByPhone",
                "At a till, a phone number",
                Control.SELECT,
                "Anybody may know a guest's number.",
                _PHONE_USES,
                PhoneUse.EARN,
            ),
        ],
        "At the counter": [
            _number("counter.staffCeiling", "Most points that a cashier gives in a day", ceiling),
            *_per_currency(programme, "counter.askAbove", "Ask first above, in {}", "Blank for about 200 euros."),
        ],
        "For the report": _per_currency(programme, "pointValue", "What a point is worth in {}", "Such as 0.05."),
    }


PARTS = {
    "rewards": Part("Rewards", _reward, "rewards", "reward"),
    "earning": Part("Earning", _earning),
    "returning": Part("Win-back and referrals", _returning),
    "promotions": Part("Promotions", _promotion, "promotions", "promotion"),
    "products": Part("Product points", _product_rule, "earn.perProduct", "product rule"),
    "tiers": Part("Tiers", _tier, "tiers.levels", "tier"),
    "venues": Part("Venues", _venue, "venues", "venue"),
    "settings": Part("Settings", _settings),
}
