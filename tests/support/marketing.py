"""Joining as a guest does, and reading mail as it was handed to SES."""

import email
from email.policy import default

from tests.support.books import find
from tests.support.pages import Visitor, link_in, stranger
from tests.support.shop import Member


def join(shop, workers, address, by_link=None, **typed):
    """The member, and their signed-in browser."""
    form = stranger(shop).go("GET", by_link) if by_link else stranger(shop).open()
    form.submit(shop.id, email=address, consent="on", **typed)
    workers.drain()
    guest = Visitor(shop.http, f"/card/{shop.id}")
    guest.follow(link_in(workers.mail()[-1]))
    workers.drain()
    made = find(shop, address)
    return Member(made["id"], made["cardNumber"]), guest


def raw_mail(aws):
    """The emulator keeps no headers."""
    sent = (call.params["RawMessage"]["Data"] for call in aws if call.operation == "SendRawEmail")
    return [email.message_from_bytes(data, policy=default) for data in sent]


def subjects(workers, address):
    workers.drain()
    return [mail["subject"] for mail in workers.mail() if mail["to"] == address]
