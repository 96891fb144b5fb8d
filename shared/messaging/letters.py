"""A guest's mail: the same words as text and as plain HTML in the programme's colour, with a link to the card."""

import re
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from shared.domain.language import Language
from shared.domain.points.account import Account
from shared.domain.programme import Programme, Tenant
from shared.messaging.mail import Mail
from shared.phrases import joining, letters
from shared.runtime.settings import settings

# Mail programs drop stylesheets, so the styles are inline.
_PAGE = """<!doctype html>
<html lang="{language}">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{subject}</title></head>
<body style="margin:0;padding:16px;background:#f4f4f5;color:#1c1c1e;font:16px/1.5 Helvetica,Arial,sans-serif">
<div style="max-width:520px;margin:0 auto;overflow-wrap:anywhere">
<div style="padding:20px 24px;border-radius:12px 12px 0 0;font-size:20px;font-weight:bold;{brand}">{logo}{name}</div>
<div style="padding:8px 24px;border-radius:0 0 12px 12px;background:#ffffff">
{body}
</div>
<div style="padding:0 24px;font-size:13px;color:#55555c">
{footer}
</div>
</div>
</body>
</html>
"""
# The attribute is for Outlook, which knows no max-height.
_LOGO = (
    '<img src="{url}" alt="" height="50" '
    'style="display:block;height:auto;max-height:50px;max-width:100%;margin-bottom:8px">'
)
_BUTTON = "display:inline-block;padding:12px 20px;border-radius:8px;font-weight:bold;text-decoration:none"
_WEB_ADDRESS = re.compile(r"""(https?://[^\s<>"“”«»]*[\w/=])""")
"""Without the full stop or bracket after it. Not every mail program makes a link of one in HTML."""


class Link(NamedTuple):
    label: str
    url: str


Paragraph = str | Link
"""A link is shown as a button."""


def language_of(programme: Programme, account: Account) -> Language:
    return account.profile.language or programme.language


def letter(
    tenant: Tenant, account: Account, subject: str, paragraphs: Sequence[Paragraph], *, marketing: bool = False
) -> Mail | None:
    """None if the member must not get it. Write the words in `language_of` the member."""
    address, consent = account.profile.email, account.marketing if marketing else None
    if not (address and account.is_usable) or (marketing and not account.accepts_marketing):
        return None
    language = language_of(tenant.programme, account)
    return compose(tenant, address, language, subject, paragraphs, consent.unsubscribe_token if consent else None)


def compose(
    tenant: Tenant,
    to: str,
    language: Language,
    subject: str,
    paragraphs: Sequence[Paragraph],
    unsubscribe_token: str | None = None,
) -> Mail:
    """For any address, and without asking for consent. The card is linked unless a paragraph does that."""
    programme, base = tenant.programme, settings().public_url.rstrip("/")
    card = f"{base}/card/{tenant.id}"
    body = list(paragraphs)
    if not any(isinstance(part, Link) and part.url.startswith(card) for part in body):
        body.append(Link(joining.OPEN_CARD(language), f"{card}?lang={language}"))
    footer: list[Paragraph] = []
    unsubscribe_url = None
    if unsubscribe_token:
        unsubscribe_url = f"{base}/join/{tenant.id}/unsubscribe?token={unsubscribe_token}&lang={language}"
        why = letters.WHY_MARKETING(language, programme=programme.name)
        footer += [why, Link(letters.UNSUBSCRIBE(language), unsubscribe_url)]
        if programme.privacy_url:
            footer.append(Link(letters.PRIVACY(language), programme.privacy_url))
    brand = f"background:{programme.colour};color:{_ink_on(programme.colour)}"
    html = _PAGE.format(
        language=language,
        subject=escape(subject),
        name=escape(programme.name),
        brand=brand,
        logo=_LOGO.format(url=escape(base + tenant.logo_path())) if tenant.past.logo else "",
        body="\n".join(_as_html(part, f"{_BUTTON};{brand}") for part in body),
        footer="\n".join(_as_html(part, "color:inherit") for part in footer),
    )
    text = "\n\n".join(map(_as_text, [*body, *footer])) + "\n"
    return Mail(
        to=to, sender_name=programme.name, subject=subject, text=text, html=html, unsubscribe_url=unsubscribe_url
    )


def _as_text(part: Paragraph) -> str:
    return f"{part.label}:\n{part.url}" if isinstance(part, Link) else part


def _as_html(part: Paragraph, link_style: str) -> str:
    if isinstance(part, Link):
        return f'<p><a href="{escape(part.url)}" style="{link_style}">{escape(part.label)}</a></p>'
    pieces = map(escape, _WEB_ADDRESS.split(part))
    linked = "".join(f'<a href="{piece}">{piece}</a>' if place % 2 else piece for place, piece in enumerate(pieces))
    return f"<p>{'<br>'.join(linked.splitlines())}</p>"


def _ink_on(colour: str) -> str:
    """Black or white, whichever has more contrast."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in bytes.fromhex(colour[1:]))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else "#ffffff"
