"""The machine's own Chromium, driven by Playwright."""

import io
import os
import shutil
from contextlib import contextmanager

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import sync_playwright

PHONE = {"width": 390, "height": 844}
TABLET = {"width": 1024, "height": 768}
DESKTOP = {"width": 1280, "height": 860}
FLAWS = """() => [
    ...[...document.querySelectorAll('input:not([type=hidden]), select, textarea')]
        .filter(control => !control.labels.length).map(control => `${control.name} has no label`),
    ...[...document.querySelectorAll('[id]')].map(element => element.id)
        .filter((id, index, ids) => ids.indexOf(id) != index).map(id => `${id} is used twice`),
    ...(document.querySelectorAll('h1').length == 1 ? [] : ['it has not one main heading']),
    ...(document.documentElement.scrollWidth > innerWidth ? ['it scrolls sideways'] : []),
]"""

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_MISSING = "The browser tests were skipped: install Chromium, or set CHROMIUM to its path."
# Every name but this machine's fails to resolve, so neither a page nor the browser itself can call out.
_ONLY_LOOPBACK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


@contextmanager
def chromium():
    named = os.environ.get("CHROMIUM")
    path = next(filter(None, map(shutil.which, [named] if named else _NAMES)), None)
    assert path or not named, f"CHROMIUM is {named}, which is not a program"
    if not path:
        pytest.skip(_MISSING)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[_ONLY_LOOPBACK, "--no-proxy-server"])
        yield browser
        browser.close()


def scan(page):
    """What a scanner would read from the screen."""
    return [code.text for code in zxingcpp.read_barcodes(Image.open(io.BytesIO(page.screenshot())))]
