"""The mail that the embedded SES has taken. It drops the headers, so the runners note them on the way there."""

import json
import os
from email import message_from_bytes, policy
from pathlib import Path
from typing import Any

import urllib3
from starlette.responses import JSONResponse
from starlette.routing import Route

from shared.runtime import aws
from shared.runtime.tokens import digest

HEADERS_FOLDER = "TILLPOINTS_DEV_MAIL_HEADERS"
"""The variable that names where they are noted."""


def sent_mail(emulator_url: str) -> list[dict[str, Any]]:
    """Oldest first."""
    by_account = urllib3.request("GET", f"{emulator_url}/_ministack/ses/messages", timeout=30).json()["messages"]
    return [_listed(mail) for mails in by_account.values() for mail in mails]


def mail_route(emulator_url: str) -> Route:
    return Route("/_dev/mail", lambda _: JSONResponse(sent_mail(emulator_url)))


def note_headers() -> None:
    """Of the mail that this process sends with headers of its own, which is marketing."""

    def note(params: dict[str, Any], **_: Any) -> None:
        message = message_from_bytes(params["RawMessage"]["Data"], policy=policy.default)
        if (html := message.get_body(["html"])) and (file := _file_for(html.get_content())):
            file.write_text(json.dumps({name: value for name, value in message.items() if name.startswith("List-")}))

    aws.ses().meta.events.register("before-parameter-build.ses.SendRawEmail", note)


def _listed(mail: dict[str, Any]) -> dict[str, Any]:
    listed = {"to": ", ".join(mail["To"]), "subject": mail["Subject"], "text": mail["BodyText"].replace("\r\n", "\n")}
    if html := mail["BodyHtml"]:
        listed["html"] = html
        if (file := _file_for(html)) and file.exists():
            listed["headers"] = json.loads(file.read_text())
    return listed


def _file_for(html: str) -> Path | None:
    """The HTML has the same link to unsubscribe, so it tells whose headers they are."""
    return Path(folder, digest(html)) if (folder := os.environ.get(HEADERS_FOLDER)) else None
