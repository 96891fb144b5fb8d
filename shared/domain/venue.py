"""A restaurant of the group."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from shared.domain.basket import Channel
from shared.domain.countries import Country
from shared.domain.formats import Since
from shared.domain.model import Choice, Input, Label, Number, Slug
from shared.domain.money import Currency

TaxRate = Annotated[Number, Field(ge=0, le=100)]
Host = Annotated[
    str, StringConstraints(strip_whitespace=True, to_lower=True, pattern=r"^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*$")
]


class Taxes(Input):
    """Percentages, included in the prices."""

    default: TaxRate = Decimal(0)
    by_tag: Annotated[
        dict[Label, TaxRate], AfterValidator(lambda rates: {tag.casefold(): rate for tag, rate in rates.items()})
    ] = {}

    def rate_of(self, tags: Iterable[str]) -> Decimal:
        """That of the first tag which has one."""
        return next((self.by_tag[tag] for tag in map(str.casefold, tags) if tag in self.by_tag), self.default)


class FiscalCountry(Choice):
    CZ = "CZ"
    SK = "SK"
    AT = "AT"
    DE = "DE"
    HU = "HU"


def _free(field: str) -> str:
    if field in ("id", "dataType"):
        raise ValueError("is the name of another field of a question")
    return field


class Venue(Input, defer_build=False):
    id: Slug
    name: Label
    currency: Currency
    country: Annotated[Country | None, Since(2)] = None
    """For a phone number that is typed here without its country code."""
    external_ids: dict[Channel, Label] = {}
    rbi_prices_include_tax: Annotated[bool, Since(2)] = False
    """Whether a line's `tax` is part of its `price` at the RBI tills. It matters for an order without payments."""
    taxes: Taxes = Field(default_factory=Taxes)
    fiscalises_in: FiscalCountry | None = None
    """If set, a receipt for a payment at the table is the POS's to supply, by that country's rules."""
    callback_hosts: list[Host] = ["qerko.com"]
    """Where a mailed link may send the guest on to. Subdomains are included."""
    question_text_field: Annotated[str, StringConstraints(pattern=r"^[A-Za-z]{1,40}$"), AfterValidator(_free)] = "text"

    def external_id(self, channel: Channel) -> str:
        """What that protocol's tills call this venue."""
        return self.external_ids.get(channel, self.id)

    def is_called(self, channel: Channel, external_id: str) -> bool:
        # Store 0042 arrives as "0042" from one till and as 42 from the next.
        return self.external_id(channel).lstrip("0").casefold() == external_id.strip().lstrip("0").casefold()
