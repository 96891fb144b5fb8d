"""Campaigns as an operator runs them, against an SES whose limits and answers a test sets."""

from contextlib import contextmanager
from contextvars import Context
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy
from types import SimpleNamespace
from unittest.mock import patch

from botocore.exceptions import ClientError

from shared.runtime import aws
from shared.services import programmes
from shared.services.campaigns import allowance
from shared.services.membership import consents
from tests.support.shop import ok

MAIL = {"en": {"subject": "We miss you", "text": "Come back.\n\nThe terrace is open."}}
VOUCHER = {"rewardId": "five-off", "validDays": 14}


class Ses:
    """It throttles as strictly as its quota says, which the real one does only to a sustained excess."""

    def __init__(self):
        self.rate, self.daily = 14, 50_000
        self.taken, self.throttled = [], 0
        self.before, self.after = {}, {}
        """By address, what happens once just before or just after its mail is taken."""

    @property
    def addresses(self):
        return [mail.to for mail in self.taken]

    def answer(self, operation, params):
        now = datetime.now(UTC)
        today = sum(now - mail.at < timedelta(days=1) for mail in self.taken)
        if operation == "GetSendQuota":
            return {"MaxSendRate": self.rate, "Max24HourSend": self.daily, "SentLast24Hours": today}
        mail = _read(params)
        self.before.pop(mail.to, lambda: None)()
        if sum(now - each.at < timedelta(seconds=1) for each in self.taken) >= self.rate or 0 <= self.daily <= today:
            self.throttled += 1
            refuse("Throttling")()
        self.taken.append(SimpleNamespace(at=now, **vars(mail)))
        self.after.pop(mail.to, lambda: None)()
        return {"MessageId": "taken"}


def refuse(code):
    def fault():
        raise ClientError({"Error": {"Code": code}}, "SendRawEmail")

    return fault


def outside_the_worker(action):
    """For something that happens while the worker is at SES, and that its role need not allow."""
    return lambda: Context().run(action)


def _read(params):
    if "RawMessage" not in params:
        return SimpleNamespace(to=params["Destination"]["ToAddresses"][0], subject=params["Message"]["Subject"]["Data"])
    message = message_from_bytes(params["RawMessage"]["Data"], policy=policy.default)
    text, html = (message.get_body([kind]).get_content().replace("\r\n", "\n") for kind in ("plain", "html"))
    return SimpleNamespace(to=params["Destinations"][0], subject=message["Subject"], text=text, html=html, raw=message)


@contextmanager
def stand_in_for_ses(clock):
    """Waiting for SES moves the test's clock. The functions' roles are still checked."""
    ses, client = Ses(), aws.ses()

    def call(operation, params):
        model = client.meta.service_model.operation_model(operation)
        client.meta.events.emit(f"before-parameter-build.ses.{operation}", params=params, model=model, context={})
        return ses.answer(operation, params)

    with (
        patch.object(client, "_make_api_call", call),
        patch.object(allowance, "time", SimpleNamespace(sleep=clock.shift)),
    ):
        allowance._lately.cache_clear()  # Tests share their minutes.
        yield ses
    allowance._lately.cache_clear()


class Marketer:
    def __init__(self, shop, workers, clock):
        self.shop, self.workers, self.clock = shop, workers, clock

    def guest(self, name, consent=True, **details):
        """Each joins a second after the last, and so has their turn after them."""
        member = self.shop.enrol(email=f"{name}@example.com", **details)
        if consent:
            self.set_consent(member, True)
        self.clock.shift(1)
        return member

    def guests(self, count):
        return [self.guest(f"guest{number}") for number in range(count)]

    def set_consent(self, member, wanted):
        consents.set_marketing(programmes.latest(self.shop.id), member.id, wanted)

    def write(self, **plan):
        return self.shop.admin("POST", "/campaigns", {"name": "Spring", "mail": MAIL, "holdOutPercent": 0} | plan)

    def draft(self, **plan):
        """Its id, once it is counted."""
        campaign_id = ok(self.write(**plan), 201)["id"]
        self.workers.drain()
        return campaign_id

    def ask(self, campaign_id, action, **body):
        return self.shop.admin("POST", f"/campaigns/{campaign_id}/{action}", body)

    def start(self, **plan):
        ok(self.ask(campaign_id := self.draft(**plan), "send"), 202)
        return campaign_id

    def send(self, **plan):
        campaign_id = self.start(**plan)
        self.workers.drain()
        return campaign_id

    def wait(self, **time):
        self.clock.shift(timedelta(**time))
        self.workers.drain()

    def read(self, campaign_id, *fields):
        found = ok(self.shop.admin("GET", f"/campaigns/{campaign_id}"))
        return tuple(found[name] for name in fields) if fields else found

    def result(self, campaign_id):
        ok(self.ask(campaign_id, "measure"), 202)
        self.workers.drain()
        return self.read(campaign_id)["result"]

    def vouchers(self, member):
        return self.shop.read(member)["vouchers"]
