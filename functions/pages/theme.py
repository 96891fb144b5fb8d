"""The assets, in a programme's colour. The colour is in their path, so a page needs no inline style."""

import re
from importlib import resources

from aws_lambda_powertools.event_handler import Response

from shared.runtime.http import UnknownPath
from shared.runtime.tokens import digest

NEUTRAL = "#3d4451"

_TYPES = {"css": "text/css; charset=utf-8", "svg": "image/svg+xml", "js": "text/javascript; charset=utf-8"}


def _read_files() -> dict[str, str]:
    """A subject keeps its styles in a file of its own. They are served as one, after the common ones."""
    folder = sorted((resources.files("functions.pages") / "assets").iterdir(), key=lambda file: file.name)
    files = {file.name: file.read_text("utf-8") for file in folder if file.name.rpartition(".")[2] in _TYPES}
    styles = [files.pop("style.css"), *(files.pop(name) for name in list(files) if name.endswith(".css"))]
    return files | {"style.css": "".join(styles)}


_FILES = _read_files()
_VERSION = digest("".join(_FILES.values()))[:8]
_FOLDER = re.compile(r"([0-9a-f]{6})-[0-9a-f]{8}")
_READABLE_ON_PAPER = 0.15
"""The lightest colour that has WCAG's contrast of 4.5 on the page's background, and under white text."""


def folder_for(colour: str) -> str:
    return f"/assets/{colour.removeprefix('#').lower()}-{_VERSION}"


def asset(folder: str, name: str) -> Response[str]:
    if name not in _FILES or not (found := _FOLDER.fullmatch(folder)):
        raise UnknownPath
    brand = ink = tuple(bytes.fromhex(found[1]))
    while _luminance(ink) > _READABLE_ON_PAPER:
        ink = tuple(int(channel * 0.95) for channel in ink)
    on_brand = (0, 0, 0) if _luminance(brand) > 0.18 else (255, 255, 255)
    colours = {"#1f4e8c": brand, "#fefefe": on_brand, "#1f4e8d": ink}  # By what stands for each in the files.
    text = re.sub("|".join(colours), lambda stand_in: f"#{bytes(colours[stand_in[0]]).hex()}", _FILES[name])
    return Response(
        200, _TYPES[name.rpartition(".")[2]], text, {"cache-control": "public, max-age=31536000, immutable"}
    )


def _luminance(colour: tuple[int, ...]) -> float:
    shares = (channel / 255 for channel in colour)
    red, green, blue = (share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
