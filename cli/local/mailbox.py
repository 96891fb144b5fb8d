"""The mail that the embedded SES has taken."""

import urllib3
from starlette.responses import JSONResponse
from starlette.routing import Route


def sent_mail(emulator_url: str) -> list[dict[str, str]]:
    """Oldest first. The emulator keeps no headers."""
    by_account = urllib3.request("GET", f"{emulator_url}/_ministack/ses/messages", timeout=30).json()["messages"]
    return [
        {"to": ", ".join(mail["To"]), "subject": mail["Subject"], "text": mail["BodyText"].replace("\r\n", "\n")}
        | ({"html": mail["BodyHtml"]} if mail["BodyHtml"] else {})
        for mails in by_account.values()
        for mail in mails
    ]


def mail_route(emulator_url: str) -> Route:
    return Route("/_dev/mail", lambda _: JSONResponse(sent_mail(emulator_url)))
