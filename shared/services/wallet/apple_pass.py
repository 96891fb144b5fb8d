"""A pass as Apple Wallet has it: a signed ZIP file of `pass.json` and its pictures."""

import hashlib
import io
import json
import zipfile
from typing import Any

from shared.domain.language import Language
from shared.domain.wallet.faces import Holder
from shared.phrases import card
from shared.phrases import wallet as words
from shared.services.wallet import logos, pictures
from shared.services.wallet.apple_certificate import Signer
from shared.services.wallet.passes import Seen, public_url

Json = dict[str, Any]

_SCALES = {"": 1, "@2x": 2, "@3x": 3}
_ICON_SIDE = 38
_LOGO_BOX = (160, 50)
_STAMPS_IN_A_ROW = 12


def pkpass(signer: Signer, seen: Seen) -> bytes:
    logo, colour = logos.read(seen.tenant), seen.face.colour
    files = {"pass.json": json.dumps(_described(signer, seen), ensure_ascii=False).encode()}
    for suffix, scale in _SCALES.items():
        files[f"icon{suffix}.png"] = pictures.square(logo, colour, _ICON_SIDE * scale)
        files[f"logo{suffix}.png"] = pictures.wide(logo, colour, _LOGO_BOX[0] * scale, _LOGO_BOX[1] * scale)
    manifest = json.dumps({name: hashlib.sha1(data).hexdigest() for name, data in files.items()}).encode()
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (files | {"manifest.json": manifest, "signature": signer.sign(manifest)}).items():
            archive.writestr(name, data)
    return packed.getvalue()


def _described(signer: Signer, seen: Seen) -> Json:
    face, language = seen.face, seen.face.language
    background = pictures.rgb(face.colour)
    described: Json = {
        "formatVersion": 1,
        "passTypeIdentifier": signer.pass_type,
        "teamIdentifier": signer.team,
        "serialNumber": seen.held.serial,
        "authenticationToken": seen.held.token,
        "webServiceURL": public_url(f"/wallet/{seen.tenant.id}"),
        "organizationName": face.programme_name,
        "description": f"{face.programme_name}: {words.LOYALTY_CARD(language)}",
        "logoText": face.programme_name,
        "backgroundColor": f"rgb{background}",
        "foregroundColor": f"rgb{pictures.ink_on(background)}",
        "labelColor": f"rgb{pictures.ink_on(background)}",
        "sharingProhibited": True,
    }
    if not (holder := face.holder):
        notice = {"key": "void", "value": words.VOID(language)}
        return described | {"voided": True, "storeCard": {"secondaryFields": [notice]}}
    # A till's scanner expects Latin-1 unless the number cannot be written in it.
    encoding = "iso-8859-1" if max(map(ord, holder.card_number)) < 256 else "utf-8"
    barcode = {"format": "PKBarcodeFormatQR", "message": holder.card_number, "messageEncoding": encoding}
    fields = _fields(holder, language, seen.card_url)
    return described | {"barcodes": [barcode | {"altText": holder.card_number}], "storeCard": fields}


def _fields(holder: Holder, language: Language, card_url: str) -> Json:
    def field(key: str, label: str, value: object) -> list[Json]:
        return [{"key": key, "label": label, "value": value}] if value else []

    label, stamps = words.balance_label(holder.stamps, language), holder.stamps
    progress: list[Json] = []
    if stamps and stamps.size <= _STAMPS_IN_A_ROW:
        row = "●" * stamps.shown + "○" * (stamps.size - stamps.shown)
        progress = field("stamps", words.stamps_so_far(stamps, language), row)
    elif stamps:
        progress = field("stamps", words.STAMP_CARD(language), words.stamps_so_far(stamps, language))
    return {
        "primaryFields": [{"key": "points", "label": label, "value": holder.points, "changeMessage": f"{label}: %@"}],
        "secondaryFields": field("name", words.NAME(language), holder.name)
        + field("tier", words.TIER(language), holder.tier)
        + progress,
        "backFields": field("card", card.CARD_NUMBER(language), holder.card_number)
        + field("more", words.MORE(language), card_url),
    }
