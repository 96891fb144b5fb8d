"""Google's issuer id with a service account's key: reading them, checking them, and signing."""

import base64
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey

from shared.domain.errors import InvalidInput


@dataclass(frozen=True, eq=False, slots=True)
class Issuer:
    id: str
    address: str
    key: RSAPrivateKey

    def json(self) -> str:
        pem = self.key.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        return json.dumps({"issuer_id": self.id, "client_email": self.address, "private_key": pem.decode()})

    def jwt(self, claims: Mapping[str, object]) -> str:
        parts = ({"alg": "RS256", "typ": "JWT"}, {"iss": self.address, **claims})
        signed = ".".join(_encoded(json.dumps(p, separators=(",", ":"), ensure_ascii=False).encode()) for p in parts)
        return f"{signed}.{_encoded(self.key.sign(signed.encode(), PKCS1v15(), hashes.SHA256()))}"


@lru_cache(maxsize=2)
def stored_issuer(text: str) -> Issuer:
    return read_issuer(text.encode())


def read_issuer(key_file: bytes, issuer_id: str | None = None) -> Issuer:
    """From the JSON file that Google gives. As it is stored, that has the `issuer_id` in it."""
    try:
        account = json.loads(key_file)
        address, pem = str(account["client_email"]), account["private_key"].encode()
        key = serialization.load_pem_private_key(pem, None, unsafe_skip_rsa_key_validation=True)
    except (ValueError, TypeError, LookupError, AttributeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, RSAPrivateKey):
        raise InvalidInput.at("", "This is not a service account's JSON key, with client_email and an RSA private_key")
    issuer_id = str(issuer_id or account.get("issuer_id", "")).strip()
    if not re.fullmatch(r"[0-9]{1,20}", issuer_id):
        raise InvalidInput.at("", "The issuer id must be the number that the Google Pay & Wallet Console shows")
    return Issuer(issuer_id, address, key)


def _encoded(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")
