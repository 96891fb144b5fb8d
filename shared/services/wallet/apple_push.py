"""Apple's push, which only wakes a device. The device then asks the web service what has changed."""

import secrets
import ssl
import tempfile
from collections.abc import Collection
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

from shared.messaging import http2
from shared.messaging.destinations import is_out_of_reach
from shared.messaging.outgoing import Answer
from shared.services.wallet.apple_certificate import Signer

PUSH_URL = "https://api.push.apple.com"

_DEAD_TOKEN = (b"BadDeviceToken", b"DeviceTokenNotForTopic")


def push(signer: Signer, tokens: Collection[str]) -> set[str]:
    """Returns the tokens that Apple no longer knows."""
    if is_out_of_reach(PUSH_URL):
        return set()
    paths = [f"/3/device/{quote(token, safe='')}" for token in tokens]
    answers = http2.post_each(PUSH_URL, paths, b"{}", {"apns-topic": signer.pass_type}, _tls(signer))
    return {token for token, answer in zip(tokens, answers, strict=True) if _is_gone(answer)}


def _is_gone(answer: Answer) -> bool:
    if answer.status == 410 or (answer.status == 400 and any(reason in answer.body for reason in _DEAD_TOKEN)):
        return True
    answer.require_success()
    return False


@lru_cache(maxsize=1)
def _tls(signer: Signer) -> ssl.SSLContext:
    """Python takes a client's key only from a file, so it lies there for a moment, under a password used once."""
    context, password = ssl.create_default_context(), secrets.token_hex().encode()
    context.set_alpn_protocols(["h2"])
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "pass.pem")).write_text(signer.pem(password))
        context.load_cert_chain(file, password=password)
    return context
