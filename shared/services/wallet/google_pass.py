"""A pass as Google Wallet has it: a class for the programme, an object for the card, and the link that saves both."""

from typing import Any

from shared.domain.programme import Tenant
from shared.phrases import wallet as words
from shared.runtime import clock
from shared.runtime.settings import settings
from shared.services.wallet.google_account import Issuer
from shared.services.wallet.passes import Seen, public_url

Json = dict[str, Any]

_SAVE_URL = "https://pay.google.com/gp/v/save/"
_LONGEST_LINK = 1800
"""Browsers may cut a longer one."""
_LONGEST_NAME = 40
_LARGEST_BALANCE = 2**31 - 1
_BLANK = "-"
"""Google deletes no object, so what must go is overwritten."""


def loyalty_class(issuer: Issuer, tenant: Tenant) -> Json:
    name = tenant.programme.name[:_LONGEST_NAME]
    return {
        "id": _class_id(issuer, tenant),
        "issuerName": name,
        "programName": name,
        "programLogo": {"sourceUri": {"uri": public_url(tenant.logo_path("square"))}},
        "hexBackgroundColor": tenant.programme.colour,
        "reviewStatus": "UNDER_REVIEW",
    }


def loyalty_object(issuer: Issuer, seen: Seen) -> Json:
    """Every field is always there, since a PATCH keeps what it does not name. None clears a field."""
    holder, language = seen.face.holder, seen.face.language
    number = holder.card_number if holder else _BLANK
    points = max(-_LARGEST_BALANCE, min(holder.points, _LARGEST_BALANCE)) if holder else 0
    stamps, tier = (holder.stamps, holder.tier) if holder else (None, None)
    return {
        "id": f"{issuer.id}.{seen.held.serial}",
        "classId": _class_id(issuer, seen.tenant),
        "state": "ACTIVE" if holder else "INACTIVE",
        "accountId": number,
        "accountName": ((holder and holder.name) or _BLANK)[:_LONGEST_NAME],
        "barcode": {"type": "QR_CODE", "value": number, "alternateText": number},
        "loyaltyPoints": {"label": words.balance_label(stamps, language), "balance": {"int": points}},
        "secondaryLoyaltyPoints": tier and {"label": words.TIER(language), "balance": {"string": tier}},
        "textModulesData": stamps
        and [{"id": "stamps", "header": words.STAMP_CARD(language), "body": words.stamps_so_far(stamps, language)}],
        "linksModuleData": {"uris": [{"id": "card", "uri": seen.card_url, "description": words.MORE(language)}]},
    }


def without_nulls(resource: Json) -> Json:
    return {name: value for name, value in resource.items() if value is not None}


def save_link(issuer: Issuer, seen: Seen) -> str:
    """It needs no call to Google. What does not fit in it reaches Google by the pass's first update."""
    card = without_nulls(loyalty_object(issuer, seen))
    payload = {"loyaltyClasses": [loyalty_class(issuer, seen.tenant)], "loyaltyObjects": [card]}
    issued_s = int(clock.now().timestamp())
    claims = {"aud": "google", "typ": "savetowallet", "iat": issued_s, "origins": [public_url()], "payload": payload}
    spare = ["accountName", "secondaryLoyaltyPoints", "textModulesData", "accountId", "linksModuleData"]
    while len(link := _SAVE_URL + issuer.jwt(claims)) > _LONGEST_LINK and spare:
        card.pop(spare.pop(), None)
    return link


def _class_id(issuer: Issuer, tenant: Tenant) -> str:
    """With the stage in it, since several may share an issuer."""
    return f"{issuer.id}.{settings().secrets_path.rpartition('/')[2]}_{tenant.id}"
