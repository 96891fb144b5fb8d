"""Calls to Google Wallet."""

import json
from datetime import datetime, timedelta
from urllib.parse import urlencode

from shared.domain.programme import Tenant
from shared.messaging import outgoing
from shared.messaging.destinations import is_out_of_reach
from shared.messaging.failures import TryAgain
from shared.runtime import clock
from shared.services.wallet.google_account import Issuer
from shared.services.wallet.google_pass import Json, loyalty_class, loyalty_object, without_nulls
from shared.services.wallet.passes import Seen

API_URL = "https://walletobjects.googleapis.com/walletobjects/v1"
TOKEN_URL = "https://oauth2.googleapis.com/token"

_SCOPE = "https://www.googleapis.com/auth/wallet_object.issuer"
_TOKEN_LIFE = timedelta(hours=1)
_TOKEN_USED_FOR = timedelta(minutes=50)
_TIMEOUT_S = 6

_tokens: dict[Issuer, tuple[datetime, str]] = {}


def send_pass(issuer: Issuer, seen: Seen) -> None:
    """Even a void pass is made if Google has none, or an old link could still bring the member's name there."""
    if is_out_of_reach(API_URL):
        return
    card = loyalty_object(issuer, seen)
    if not _patch(issuer, "loyaltyObject", card):
        _insert(issuer, "loyaltyClass", loyalty_class(issuer, seen.tenant))
        if not _insert(issuer, "loyaltyObject", card) and not _patch(issuer, "loyaltyObject", card):
            raise TryAgain("Google says both that it has the pass and that it has not")


def send_class(issuer: Issuer, tenant: Tenant) -> None:
    """Where Google has none, the first pass will bring it."""
    if not is_out_of_reach(API_URL):
        _patch(issuer, "loyaltyClass", loyalty_class(issuer, tenant))


def _patch(issuer: Issuer, kind: str, resource: Json) -> bool:
    answer = _call(issuer, "PATCH", f"{kind}/{resource['id']}", resource)
    return answer.status != 404 and answer.require_success().succeeded


def _insert(issuer: Issuer, kind: str, resource: Json) -> bool:
    answer = _call(issuer, "POST", kind, without_nulls(resource))
    return answer.status != 409 and answer.require_success().succeeded


def _call(issuer: Issuer, method: str, path: str, resource: Json) -> outgoing.Answer:
    bearer = {"authorization": f"Bearer {_token(issuer)}"}
    answer = outgoing.send(method, f"{API_URL}/{path}", json.dumps(resource), bearer, _TIMEOUT_S)
    if answer.status == 401:
        _tokens.clear()
        raise TryAgain(str(answer))
    return answer


def _token(issuer: Issuer) -> str:
    now = clock.now()
    if issuer not in _tokens or _tokens[issuer][0] <= now:
        times = {"iat": int(now.timestamp()), "exp": int((now + _TOKEN_LIFE).timestamp())}
        assertion = issuer.jwt({"scope": _SCOPE, "aud": TOKEN_URL, **times})
        form = urlencode({"grant_type": "urn:ietf:params:oauth:grant-type:jwt-bearer", "assertion": assertion})
        as_form = {"content-type": "application/x-www-form-urlencoded"}
        answer = outgoing.send("POST", TOKEN_URL, form, as_form, _TIMEOUT_S).require_success()
        try:
            _tokens[issuer] = (now + _TOKEN_USED_FOR, json.loads(answer.body)["access_token"])
        except (ValueError, LookupError, TypeError):
            raise TryAgain(f"{answer.host} answered without a token") from None
    return _tokens[issuer][1]
