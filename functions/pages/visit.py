"""One request for a page, and the answers that it can get."""

import hmac
import uuid
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.shared.cookies import Cookie, SameSite

from functions.pages import rendering
from functions.pages.forms import Form
from shared.domain.errors import Refusal
from shared.domain.language import Language, choose_language
from shared.domain.programme import Programme, Tenant
from shared.runtime.http import Request
from shared.runtime.settings import settings
from shared.runtime.tokens import digest, new_token

Reply = Response[Any]

_COOKIE = "session"
_TIME_TO_PRESS = timedelta(hours=1)


class SignInFirst(Refusal):
    pass


class Forbidden(Refusal):
    pass


class ForeignForm(Forbidden):
    """Posted from another site, or from a page of an earlier session."""


class Interrupted(Exception):
    """From a gate, with the answer that the visitor gets instead."""

    def __init__(self, reply: Reply) -> None:
        self.reply = reply


@dataclass(slots=True)
class Visit:
    request: Request
    tenant: Tenant
    form: Form
    language: Language
    in_office: bool

    @classmethod
    def begin(cls, request: Request, tenant: Tenant, *, in_office: bool) -> "Visit":
        accepted = choose_language(request.headers.get("accept-language"), tenant.programme.language)
        visit = cls(request, tenant, Form(), Language.EN, in_office)
        if visit.at_counter or not in_office:
            visit.language = choose_language(request.query_value("lang") or visit.cookie("lang"), accepted)
        return visit

    @property
    def programme(self) -> Programme:
        return self.tenant.programme

    @property
    def write(self) -> rendering.Writer:
        return rendering.Writer(self.programme, self.language)

    @property
    def home(self) -> str:
        return f"/{'office' if self.in_office else 'card'}/{self.tenant.id}"

    @property
    def counter(self) -> str:
        return f"/office/{self.tenant.id}/counter"

    @property
    def at_counter(self) -> bool:
        return f"{self.request.event['rawPath']}/".startswith(f"{self.counter}/")

    @property
    def entrance(self) -> str:
        return self.home if self.in_office else f"/join/{self.tenant.id}"

    @property
    def source_ip(self) -> str:
        return str(self.request.event["requestContext"]["http"]["sourceIp"])

    @property
    def is_post(self) -> bool:
        return bool(self.request.event["requestContext"]["http"]["method"] == "POST")

    @property
    def session(self) -> str:
        return self.cookie(_COOKIE)

    def cookie(self, wanted: str) -> str:
        cookies = (cookie.partition("=") for cookie in self.request.event.get("cookies") or ())
        return next((value for name, _, value in cookies if name == wanted), "")

    @property
    def form_token(self) -> str:
        """Only a page of this session can know it."""
        return digest(f"form {self.session}")

    def require_own_site(self) -> None:
        """Browsers say where a post comes from. What sends neither header is no browser, and has nobody's cookies."""
        headers = self.request.headers
        if site := headers.get("sec-fetch-site"):
            own = site in ("same-origin", "none")
        else:
            ours = (headers.get("host"), urlsplit(settings().public_url).netloc)
            own = "origin" not in headers or headers["origin"].partition("://")[2] in ours
        if not own:
            raise ForeignForm

    def require_form_token(self) -> None:
        if self.is_post and not hmac.compare_digest(self.form["formToken"].encode(), self.form_token.encode()):
            raise ForeignForm

    def page(self, template: str, status: int | None = None, /, **values: object) -> Reply:
        html = rendering.render(
            f"{'office' if self.in_office else 'guest'}/{template}.html",
            self.programme,
            self.language,
            visit=self,
            form=self.form,
            new_id=uuid.uuid4,
            **values,
        )
        return Response(status or (400 if self.form.problems else 200), "text/html; charset=utf-8", html)

    def redirect(self, path: str, **query: str) -> Reply:
        return Response(303, body="", headers={"location": f"{quote(path)}?{urlencode(query)}".removesuffix("?")})

    def link_page(self, link: str, **values: object) -> Reply:
        """Only a button: mail scanners follow links, but they do not post forms."""
        reply = self.page("link", token=link, **values)
        return reply if self.session else self.with_session(reply, new_token(), _TIME_TO_PRESS)

    def session_from(self, link: str) -> str:
        """The same for one browser, and for no other. A double click discards the answer that spent the link."""
        return digest(f"{link} {self.session or new_token()}")

    def with_session(self, reply: Reply, session: str = "", life: timedelta = timedelta(seconds=-1)) -> Reply:
        return self.with_cookie(reply, _COOKIE, session, life)

    def with_cookie(self, reply: Reply, name: str, value: str = "", life: timedelta = timedelta(seconds=-1)) -> Reply:
        """Without a value, it clears the cookie. Lax, so that a link from a mail finds the visitor signed in."""
        max_age_s = int(life.total_seconds())
        reply.cookies.append(
            Cookie(name, value, self.home, http_only=True, max_age=max_age_s, same_site=SameSite.LAX_MODE)
        )
        return reply
