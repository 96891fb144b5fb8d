"""Making a logo of whatever picture an owner has."""

import io
from contextlib import suppress

from PIL import Image, ImageChops, ImageOps, UnidentifiedImageError

from shared.domain.errors import InvalidInput
from shared.services.wallet.pictures import as_png, is_opaque

MAX_FILE_BYTES = 4 * 1024 * 1024
"""Lambda takes 6 MB, and a file travels in base64."""

_FORMATS = ["PNG", "JPEG", "WEBP"]
_MOST_PIXELS = 50_000_000
_SHORTEST_SIDE = 16
_KEPT_SIDE = 660
"""What Google asks for. Apple's pictures are smaller."""
_TRIMMED_AT_SIDE = 4 * _KEPT_SIDE
"""Trimming makes copies, for which the largest pictures leave no memory."""
_OFF_WHITE = 16
"""Of 255. JPEG leaves specks around what is drawn."""
_MAX_KEPT_BYTES = 200_000
"""In base64, it must fit in one item."""
_TOO_MANY_PIXELS = f"the picture has more than {_MOST_PIXELS // 10**6} million pixels. Make it smaller"
_OTHER_FORMATS = {b"<svg": "an SVG drawing", b"%PDF": "a PDF document", b"ftyphei": "a HEIC photo", b"GIF8": "a GIF"}


def as_logo(data: bytes) -> bytes:
    """A small PNG: upright, without empty margins, and without the file's metadata, such as where it was taken."""
    image = _decoded(data)
    if not (used := image.getchannel("A").getbbox()):
        raise InvalidInput.at("file", "the picture is empty: all of it is transparent")
    image = image.crop(used)
    image.thumbnail((_TRIMMED_AT_SIDE, _TRIMMED_AT_SIDE), Image.Resampling.LANCZOS)
    image = _off_its_sheet(image)
    image.info = {}
    image.thumbnail((_KEPT_SIDE, _KEPT_SIDE), Image.Resampling.LANCZOS)
    png = as_png(image)
    while len(png) > _MAX_KEPT_BYTES:
        png = as_png(image.quantize())
        image.thumbnail((max(image.size) * 4 // 5,) * 2, Image.Resampling.LANCZOS)
    return png


def _off_its_sheet(image: Image.Image) -> Image.Image:
    """A logo is often saved in the middle of a white page. A little of that stays around it."""
    if not is_opaque(image):
        return image
    darkness = ImageChops.invert(image.convert("RGB"))
    if not (drawn := darkness.point(lambda dark: 255 * (dark > _OFF_WHITE)).getbbox()):
        return image
    left, top, right, bottom = drawn
    kept = min(right - left, bottom - top) // 4
    return image.crop(
        (max(left - kept, 0), max(top - kept, 0), min(right + kept, image.width), min(bottom + kept, image.height))
    )


def _decoded(data: bytes) -> Image.Image:
    if not data:
        raise InvalidInput.at("file", "choose a PNG or JPEG file")
    try:
        file = Image.open(io.BytesIO(data), formats=_FORMATS)
        if min(file.size) < _SHORTEST_SIDE:
            raise InvalidInput.at("file", f"the picture must be at least {_SHORTEST_SIDE} pixels high and wide")
        file.draft(None, (2 * _KEPT_SIDE, 2 * _KEPT_SIDE))
        if file.width * file.height > _MOST_PIXELS:
            raise InvalidInput.at("file", _TOO_MANY_PIXELS)
        file.load()
        with suppress(Exception):  # Editors leave faulty metadata beside sound pixels, and Pillow fails in many ways.
            ImageOps.exif_transpose(file, in_place=True)
        # Converting would cut off 16 bits of grey, not scale them.
        image = file.point(lambda grey: grey / 257) if file.mode.startswith("I") else file
        return image.convert("RGBA")
    except UnidentifiedImageError:
        kind = next((name for mark, name in _OTHER_FORMATS.items() if mark in data[:1000]), "not a picture we can read")
        raise InvalidInput.at("file", f"this is {kind}. Save it as PNG or JPEG") from None
    except Image.DecompressionBombError:
        raise InvalidInput.at("file", _TOO_MANY_PIXELS) from None
    except (OSError, ValueError, SyntaxError):
        raise InvalidInput.at("file", "the picture is damaged or cut short. Save it again") from None
