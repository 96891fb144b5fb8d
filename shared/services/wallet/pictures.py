"""The logo in the shapes that wallets, pages and mail want. A programme without one gets a star."""

import io
import math
from functools import lru_cache

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageOps, ImageStat

Rgb = tuple[int, ...]

_WHITE, _BLACK = (255, 255, 255), (0, 0, 0)
_LEAST_CONTRAST = 2.5
_STAR_SIDE = 660
_SAMPLED_SIDE = 200


def rgb(colour: str) -> Rgb:
    return tuple(bytes.fromhex(colour[1:]))


def ink_on(background: Rgb) -> Rgb:
    return max(_WHITE, _BLACK, key=lambda ink: _contrast(ink, background))


@lru_cache(maxsize=16)
def square(logo: bytes | None, colour: str, side: int) -> bytes:
    """Opaque, and with room for the circle that Google cuts out of it. A square picture fills it."""
    image = _opened(logo, colour)
    if is_opaque(image) and 0.9 < image.width / image.height < 1.1:
        return as_png(ImageOps.fit(image, (side, side), Image.Resampling.LANCZOS).convert("RGB"))
    shrink = 0.92 * side / math.hypot(*image.size)
    fitted = _fitted(image, round(image.width * shrink), round(image.height * shrink))
    return as_png(_centred(fitted, (side, side), _backdrop(image, rgb(colour))).convert("RGB"))


@lru_cache(maxsize=16)
def wide(logo: bytes | None, colour: str, width: int, height: int) -> bytes:
    """In its own proportions. It brings a backdrop on which it can be seen, and that is the colour if possible."""
    image = _opened(logo, colour)
    if is_opaque(image):
        return as_png(_fitted(image, width, height))
    margin = height // 10
    fitted = _fitted(image, width - 2 * margin, height - 2 * margin)
    plate = _centred(fitted, (fitted.width + 2 * margin, fitted.height + 2 * margin), _backdrop(image, rgb(colour)))
    corners = Image.new("L", (4 * plate.width, 4 * plate.height))
    ImageDraw.Draw(corners).rounded_rectangle((0, 0, *corners.size), radius=6 * margin, fill=255)
    plate.putalpha(corners.reduce(4))
    return as_png(plate)


def as_png(image: Image.Image) -> bytes:
    image.save(written := io.BytesIO(), "PNG")
    return written.getvalue()


def _opened(logo: bytes | None, colour: str) -> Image.Image:
    if logo:
        return Image.open(io.BytesIO(logo), formats=["PNG"]).convert("RGBA")
    star, middle = Image.new("RGBA", (_STAR_SIDE, _STAR_SIDE)), _STAR_SIDE / 2
    corners = ((middle * (0.45 if place % 2 else 1), place * math.pi / 5) for place in range(10))
    points = [(middle + far * math.sin(angle), middle - far * math.cos(angle)) for far, angle in corners]
    ImageDraw.Draw(star).polygon(points, fill=ink_on(rgb(colour)))
    return star.crop(star.getbbox())


def is_opaque(image: Image.Image) -> bool:
    return image.getchannel("A").getextrema()[0] == 255


def _backdrop(image: Image.Image, colour: Rgb) -> Rgb:
    if is_opaque(image):
        # Its edge is its own background.
        return tuple(ImageStat.Stat(image.crop((0, 0, image.width, 1))).median[:3])
    inks = _outline(image)

    def tenths_lost(backdrop: Rgb) -> int:
        lost = sum(count for ink, count in inks.items() if _contrast(ink, backdrop) < _LEAST_CONTRAST)
        return 10 * lost // max(sum(inks.values()), 1)

    return min(colour, _WHITE, _BLACK, key=tenths_lost)


def _outline(image: Image.Image) -> dict[Rgb, int]:
    """How many pixels of each colour touch the backdrop. Their mean would not tell of blue words under a gold sun."""
    small = ImageOps.expand(_fitted(image, _SAMPLED_SIDE, _SAMPLED_SIDE), 1)
    solid = small.getchannel("A").point(lambda alpha: 255 * (alpha > 64))
    edge = ImageChops.subtract(solid, solid.filter(ImageFilter.MinFilter(3)))
    few = small.convert("RGB").convert("P", dither=Image.Dither.NONE)
    palette = few.getpalette() or []
    return {tuple(palette[3 * at : 3 * at + 3]): count for at, count in enumerate(few.histogram(edge)) if count}


def _fitted(image: Image.Image, width: int, height: int) -> Image.Image:
    scale = min(max(width, 1) / image.width, max(height, 1) / image.height)
    size = max(round(image.width * scale), 1), max(round(image.height * scale), 1)
    return image.resize(size, Image.Resampling.LANCZOS)


def _centred(image: Image.Image, size: tuple[int, int], backdrop: Rgb) -> Image.Image:
    canvas = Image.new("RGBA", size, backdrop)
    canvas.alpha_composite(image, ((size[0] - image.width) // 2, (size[1] - image.height) // 2))
    return canvas


def _contrast(first: Rgb, second: Rgb) -> float:
    dark, light = sorted(map(_luminance, (first, second)))
    return (light + 0.05) / (dark + 0.05)


def _luminance(colour: Rgb) -> float:
    red, green, blue = ((channel / 255) ** 2.2 for channel in colour)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
