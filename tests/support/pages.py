"""A visitor without a browser: it keeps cookies, follows redirects, and posts the forms that a page really has."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

import httpx

from tests.support.shop import new_id, ok


@dataclass
class HtmlForm:
    action: str
    values: dict = field(default_factory=dict)
    names: set = field(default_factory=set)


class Page(HTMLParser):
    def __init__(self, visitor, response):
        super().__init__()
        self.visitor, self.response, self.status, self.path = visitor, response, response.status_code, response.url.path
        self.forms, self.tags, self.problems = [], [], {}
        self._words, self._open = [], (None, {})
        self.feed(response.text)
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tags.append((tag, given))
        self._open = (tag, given)
        if tag == "form":
            self.forms.append(HtmlForm(given["action"]))
        elif tag in ("input", "select", "textarea", "button") and "name" in given:
            self._name = given["name"]
            self.forms[-1].names.add(self._name)
            if tag == "input" and (given["type"] not in ("checkbox", "radio") or "checked" in given):
                self.forms[-1].values.setdefault(self._name, []).append(given.get("value", "on"))
        elif tag == "option" and ("selected" in given or self._name not in self.forms[-1].values):
            self.forms[-1].values[self._name] = [given["value"]]

    def handle_endtag(self, _):
        self._open = (None, {})

    def handle_data(self, data):
        tag, given = self._open
        self._words.append(data)
        if tag == "textarea":
            self.forms[-1].values[self._name] = [data.replace("\n", "\r\n")]
        if given.get("class") == "problem":
            self.problems[given["id"].removesuffix("-note")] = data

    def form(self, ending):
        return next(form for form in self.forms if form.action.partition("?")[0].endswith(ending))

    def submit(self, ending, typed=None, /, files=None, **more):
        """Posts the form whose action ends so. None clears a box."""
        form, typed = self.form(ending), (typed or {}) | more
        assert set(typed) | set(files or ()) <= form.names
        values = {name: value for name, value in (form.values | typed).items() if value is not None}
        return self.visitor.go("POST", form.action, data=values, files=files)

    def links(self, containing):
        return [given["href"] for tag, given in self.tags if tag == "a" and containing in given["href"]]


class Visitor:
    def __init__(self, http, home, **headers):
        self.http, self.home, self.headers, self.cookie = http, home, headers, None
        self.other_cookies = {}

    def send(self, method, url, headers=None, **options):
        # httpx keeps a Secure cookie from plain http, where browsers make an exception for this machine.
        kept = "; ".join(filter(None, [self.cookie, *self.other_cookies.values()]))
        cookie = {"Cookie": kept} if kept else {}
        response = self.http.request(method, url, headers=self.headers | cookie | (headers or {}), **options)
        for given in (header.partition(";")[0] for header in response.headers.get_list("set-cookie")):
            if (name := given.partition("=")[0]) == "session":
                self.cookie = given
            else:
                self.other_cookies[name] = given
        return response

    def go(self, method, url, **options):
        response = self.send(method, url, **options)
        return self.go("GET", response.headers["location"]) if response.is_redirect else Page(self, response)

    def open(self, path=""):
        return self.go("GET", self.home + path)

    def follow(self, link):
        return self.go("GET", link).submit("/link")

    @property
    def is_signed_in(self):
        return self.send("GET", self.home).status_code == httpx.codes.OK


def link_in(mail):
    return re.search(r"http\S+", mail["text"])[0]


def stranger(shop, **headers):
    return Visitor(shop.http, f"/join/{shop.id}", **headers)


def mailed_link(shop, workers, address):
    stranger(shop).open("/sign-in").submit("/sign-in", email=address)
    workers.drain()
    return link_in(workers.mail()[-1])


def guest_of(shop, workers, member):
    guest = Visitor(shop.http, f"/card/{shop.id}")
    guest.follow(mailed_link(shop, workers, shop.read(member)["email"]))
    return guest


def invite(shop, role="owner", name="Olga", email=None):
    return ok(shop.admin("POST", "/staff", {"name": name, "email": email or f"{new_id()}@example.com", "role": role}))


def office_of(shop, role="owner", **person):
    visitor = Visitor(shop.http, f"/office/{shop.id}")
    visitor.follow(invite(shop, role, **person)["signInUrl"])
    return visitor
