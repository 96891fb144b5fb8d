"""A campaign's plan as the fields of a form, and back. A field is named by its path in the admin API's body."""

from functions.pages.forms import Form
from shared.domain.campaigns.plan import Plan, VoucherOffer
from shared.domain.language import Language
from shared.runtime.decoding import parse

NO_TIER = "-"
"""No tier can have this id."""
_RANGES = ("minDaysAway", "maxDaysAway", "minVisits", "maxVisits")


def read(form: Form) -> Plan:
    """A language of which nothing is written is left out."""

    def number(name: str) -> str | None:
        return form.number(name) or None

    tiers = form.all("segment.tiers")
    segment = {
        "tiers": [tier for tier in tiers if tier != NO_TIER],
        "withoutTier": NO_TIER in tiers,
        "venues": form.all("segment.venues"),
    } | {name: number(f"segment.{name}") for name in _RANGES}
    wordings = {code: {part: form[f"mail.{code}.{part}"] or None for part in ("subject", "text")} for code in Language}
    voucher = {"rewardId": form["voucher.rewardId"], "validDays": number("voucher.validDays")}
    typed = {
        "name": form["name"] or None,
        "mail": {str(code): wording for code, wording in wordings.items() if any(wording.values())},
        "segment": segment,
        "voucher": voucher if voucher["rewardId"] else None,
        "holdOutPercent": number("holdOutPercent") or 0,
    }
    return parse(Plan, typed)


def fields_of(plan: Plan | None) -> dict[str, list[str]]:
    values: dict[str, object] = {
        "voucher.validDays": VoucherOffer.model_fields["valid_days"].default,
        "holdOutPercent": Plan.model_fields["hold_out_percent"].default,
    }
    if plan:
        values |= _flat(plan.model_dump(mode="json", exclude_none=True))
        values["segment.tiers"] = [*plan.segment.tiers, *[NO_TIER] * plan.segment.without_tier]
    return {name: value if isinstance(value, list) else [str(value)] for name, value in values.items()}


def _flat(document: dict[str, object], prefix: str = "") -> dict[str, object]:
    flat: dict[str, object] = {}
    for name, value in document.items():
        flat |= _flat(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return flat
